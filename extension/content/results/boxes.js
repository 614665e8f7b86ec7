/** Reports how far a result page is scrolled, and where each of its results is drawn. */

import { rounded } from "../layout.js";
import { throttled } from "../lifetime.js";

/** @import { ResultBox } from "../../shared/protocol.js" */
/** @import { Visit } from "../visit.js" */
/** @import { Listing } from "./listing.js" */

const SAMPLE_MS = 100;

/**
 * Measuring has the page laid out, so this is for once the results are on screen.
 * @param {Visit} visit
 * @param {Listing} listing
 * @param {AbortSignal} signal
 * @returns {() => void} Measures again, for when results have moved.
 */
export function watchBoxes(visit, listing, signal) {
  let [sentBoxes, sentScroll] = ["", ""];
  const sample = throttled(SAMPLE_MS, signal, () => {
    if (document.hidden) return;
    const boxes = listing.entries.flatMap(({ element }, index) => boxOf(element, index));
    const scroll = { scroll_x_px: rounded(scrollX), scroll_y_px: rounded(scrollY) };
    const [newBoxes, newScroll] = [JSON.stringify(boxes), JSON.stringify(scroll)];
    if (newBoxes !== sentBoxes) visit.emit({ kind: "result_boxes", boxes });
    if (newBoxes !== sentBoxes || newScroll !== sentScroll) visit.emit({ kind: "viewport", ...scroll, shown: [] });
    [sentBoxes, sentScroll] = [newBoxes, newScroll];
  });
  addEventListener("scroll", sample, { signal, capture: true, passive: true });
  addEventListener("resize", sample, { signal });
  document.addEventListener("visibilitychange", sample, { signal });
  // Late images and fonts move results with no event of their own.
  const resizes = new ResizeObserver(sample);
  resizes.observe(document.documentElement);
  signal.addEventListener("abort", () => resizes.disconnect());
  sample();
  return sample;
}

/**
 * In whole pixels, since fractions waver as the page scrolls.
 * @param {Element} element
 * @param {number} index
 * @returns {ResultBox[]} None if it is not drawn.
 */
function boxOf(element, index) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const { round } = Math;
  return width && height ? [[index, round(x + scrollX), round(y + scrollY), round(width), round(height)]] : [];
}
