/** Reports which passages are on screen and where, and their word boxes when they first show or have reflowed. */

import { HEARTBEAT_MS } from "../shared/protocol.js";
import { Adoption } from "./adoption.js";
import { boundsOf, clipOf, isCovered, rounded, wordBoxesOf } from "./layout.js";
import { every, throttled, whileVisible } from "./lifetime.js";

/** @import { Clip, Shown } from "../shared/protocol.js" */
/** @import { Catalogue } from "./catalogue.js" */
/** @import { Passage } from "./text/passage.js" */
/** @import { Recorder } from "./visit.js" */

const SAMPLE_MS = 200;
// While the page moves faster than this, nobody reads, and word boxes wait for it to slow down.
const SKIMMING_PX = 150;
const LAYOUT_BUDGET_MS = 12;
const MAX_SHOWN = 1_000;
const FEW_PASSAGES = 16;
const STILL_MS = 1_000;
const ADOPTION_SAMPLE_MS = 700;

export class Viewport {
  /** @type {() => Shown[]} What the page's frames show. */
  inFrames = () => [];
  #visit;
  #catalogue;
  #adoption = new Adoption();
  /** @type {Passage[]} */
  #passages = [];
  #mayBeCovered = true;
  #scrolledMs = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #adoptionTimer;
  /** @type {Map<Element, Passage[]>} */
  #byElement = new Map();
  /** @type {Set<Element>} */
  #inView = new Set();
  /** @type {Map<number, string>} The size that each passage had when its words were measured. */
  #measured = new Map();
  #lastSent = "";
  #lastScrollY = scrollY;
  #observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) this.#inView[isIntersecting ? "add" : "delete"](target);
    this.sampleSoon();
  });
  sampleSoon;

  /**
   * @param {Recorder} visit
   * @param {Catalogue} catalogue
   */
  constructor(visit, catalogue) {
    this.#visit = visit;
    this.#catalogue = catalogue;
    const { signal } = visit;
    this.sampleSoon = throttled(SAMPLE_MS, signal, () => this.#sample());
    addEventListener("scroll", this.sampleSoon, { signal, capture: true, passive: true });
    addEventListener("resize", this.sampleSoon, { signal });
    // These open and close dialogs.
    for (const type of ["click", "keyup"]) addEventListener(type, () => setTimeout(this.sampleSoon), { signal });
    // Late images and fonts move text with no event of their own.
    const resizes = new ResizeObserver(this.sampleSoon);
    resizes.observe(document.documentElement);
    whileVisible(signal, (shown) => every(HEARTBEAT_MS, shown, this.sampleSoon));
    signal.addEventListener("abort", () => [resizes, this.#observer].forEach((observer) => observer.disconnect()));
  }

  /** @param {Passage[]} passages All that are on the page now. */
  update(passages) {
    const before = this.#byElement;
    this.#catalogue.update((this.#passages = passages));
    this.#byElement = Map.groupBy(passages, ({ element }) => element);
    for (const element of this.#byElement.keys()) if (!before.has(element)) this.#observer.observe(element);
    for (const element of before.keys()) {
      if (this.#byElement.has(element)) continue;
      this.#observer.unobserve(element);
      this.#inView.delete(element);
    }
    this.#mayBeCovered = true;
    if (before.size > 0) this.sampleSoon();
  }

  #sample() {
    if (document.hidden) return;
    const skimming = Math.abs(scrollY - this.#lastScrollY) > SKIMMING_PX;
    const untilMs = performance.now() + LAYOUT_BUDGET_MS;
    if (scrollY !== this.#lastScrollY) this.#scrolledMs = Date.now();
    const inView = [...this.#inWindow()];
    // Looking costs too much to do it all through a scroll, unless a dialog is open or may just have opened.
    const looks = this.#mayBeCovered || Date.now() - this.#scrolledMs > STILL_MS;
    const onScreen = inView.filter(({ passage, bounds, clip }) => !looks || !isCovered(passage.element, bounds, clip));
    this.#mayBeCovered = onScreen.length < inView.length / 2;
    this.#lastScrollY = scrollY;
    this.#adopt(onScreen.map(({ passage }) => passage));
    /** @type {Shown[]} */
    const shown = [];
    for (const { passage, bounds, clip } of onScreen) {
      const number = this.#catalogue.current.get(passage);
      if (number === undefined) continue;
      const size = `${Math.round(bounds.width)} ${Math.round(bounds.height)}`;
      if (this.#measured.get(number) !== size) {
        if (skimming || (shown.length > 0 && performance.now() > untilMs)) {
          this.sampleSoon();
          continue;
        }
        this.#visit.emit({ kind: "words", passage: number, boxes: wordBoxesOf(passage, bounds) });
        this.#measured.set(number, size);
      }
      const [x, y] = [rounded(bounds.x), rounded(bounds.y)];
      const isClipped = clip[0] > 0 || clip[1] > 0 || clip[2] < innerWidth || clip[3] < innerHeight;
      shown.push(isClipped ? [number, x, y, /** @type {Clip} */ (clip.map(rounded))] : [number, x, y]);
    }
    shown.push(...this.inFrames());
    shown.sort((a, b) => a[0] - b[0]).splice(MAX_SHOWN);
    const viewport = { scroll_x_px: rounded(scrollX), scroll_y_px: rounded(scrollY), shown };
    if (JSON.stringify(viewport) === this.#lastSent) return;
    this.#lastSent = JSON.stringify(viewport);
    this.#visit.emit({ kind: "viewport", ...viewport });
  }

  /** @param {Passage[]} onScreen */
  #adopt(onScreen) {
    const adopted = this.#adoption.review(onScreen, (passage) => this.#catalogue.current.has(passage));
    if (adopted.length > 0) this.#catalogue.update(this.#passages, adopted);
    clearTimeout(this.#adoptionTimer);
    if (this.#adoption.isWaiting) this.#adoptionTimer = setTimeout(this.sampleSoon, ADOPTION_SAMPLE_MS);
  }

  *#inWindow() {
    /** @type {Map<Element, Clip>} */
    const clips = new Map();
    for (const element of this.#inView) {
      if (!element.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
      const clip = clipOf(element, clips);
      const [left, top, right, bottom] = clip;
      for (const passage of near(this.#byElement.get(element) ?? [], top, bottom)) {
        const bounds = boundsOf(passage);
        if (!bounds || bounds.right <= left || bounds.left >= right) continue;
        if (bounds.bottom > top && bounds.top < bottom) yield { passage, bounds, clip };
      }
    }
  }
}

/**
 * One element can hold a whole book. Its passages then run down the page, and bisection finds those in view.
 * @param {Passage[]} passages
 * @param {number} topPx
 * @param {number} bottomPx
 */
function near(passages, topPx, bottomPx) {
  if (passages.length <= FEW_PASSAGES) return passages;
  /** @param {(bounds: DOMRect) => boolean} isBefore */
  const bisect = (isBefore) => {
    let [low, high] = [0, passages.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const bounds = boundsOf(passages[middle]);
      if (bounds && isBefore(bounds)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return passages.slice(
    bisect(({ bottom }) => bottom <= topPx),
    bisect(({ top }) => top < bottomPx),
  );
}
