/**
 * Gives "You read this before" its place on a result page. The frame's size and position depend
 * on the page alone, so the page cannot tell whether anything is drawn in it.
 */

import { createFrame } from "./frame.js";
import { createWidget, schemeAround } from "./widget.js";

const WIDTH_PX = 320;
const HEIGHT_PX = 320;
const GAP_PX = 32;
const OCCUPANTS = "a, button, input, select, img, video, canvas, iframe, p, h1, h2, h3";
// Where the margin is taken, the frame is a small button above Readlight's control until it is opened.
const STYLE = `
  iframe { position: absolute; z-index: 99; width: ${WIDTH_PX}px; height: ${HEIGHT_PX}px; border: 0; }
  iframe.corner { position: fixed; inset: auto 16px 60px auto !important; z-index: 2147483645; }
  iframe.corner:not(.open) { width: 176px; height: 32px; }
`;

export class Memories {
  #widget = createWidget("readlight-memories", STYLE, "closed");
  #query;
  #signal;
  /** @type {Element | undefined} */
  #result;
  /** @type {HTMLIFrameElement | undefined} */
  #frame;

  /**
   * @param {string} query
   * @param {AbortSignal} signal Ends the search.
   */
  constructor(query, signal) {
    this.#query = query;
    this.#signal = signal;
  }

  /**
   * @param {Element} result The first on screen.
   * @param {boolean} isOff
   */
  showBeside(result, isOff) {
    this.#widget.body.hidden = isOff;
    if (isOff) return;
    // It fails only when the extension has been updated or removed.
    if (!this.#result) this.#open(schemeAround(result)).catch(() => {});
    this.#result = result;
    this.#place();
  }

  /** @param {"light" | "dark"} scheme */
  async #open(scheme) {
    const { host, body } = this.#widget;
    const observer = new ResizeObserver(() => this.#place());
    const close = () => {
      observer.disconnect();
      host.remove();
    };
    const frame = await createFrame({
      kind: "memories",
      subject: this.#query,
      title: "From your reading history",
      scheme,
      onFinished: (sequel) => (sequel === "open" ? frame.classList.add("open") : close()),
      signal: this.#signal,
    });
    if (this.#signal.aborted) return;
    // A frame is see-through only while its colour scheme is the same as that of the document inside it.
    frame.style.colorScheme = scheme;
    this.#frame = body.appendChild(frame);
    this.#signal.addEventListener("abort", close);
    document.documentElement.append(host);
    observer.observe(document.documentElement);
  }

  #place() {
    if (!this.#frame?.isConnected || !this.#result?.isConnected) return;
    const { left, right, top } = this.#result.getBoundingClientRect();
    const x = getComputedStyle(document.body).direction === "rtl" ? left - GAP_PX - WIDTH_PX : right + GAP_PX;
    this.#frame.classList.toggle("corner", !isFree(new DOMRect(x, top, WIDTH_PX, HEIGHT_PX)));
    Object.assign(this.#frame.style, { left: `${x + scrollX}px`, top: `${top + scrollY}px` });
  }
}

/**
 * Even an empty frame takes the clicks on what lies under it.
 * @param {DOMRect} area
 */
function isFree(area) {
  if (area.left < 0 || area.right > document.documentElement.clientWidth) return false;
  return ![...document.querySelectorAll(OCCUPANTS)].some((element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const overlaps = left < area.right && right > area.left && top < area.bottom && bottom > area.top;
    return overlaps && element.checkVisibility({ visibilityProperty: true });
  });
}
