/**
 * Keeps a list that may be about to move out of sight for a moment, so that it first shows in its final order.
 *
 * Each result gets an animation that ends by itself. So nothing has to go right for it to come back, not even this
 * script, and the page's elements and layout stay as they are.
 */

import { watchResults } from "./changes.js";

// The frame that shows the results then still comes within 150 ms.
const HOLD_MS = 133;

let isBlank = document.readyState === "loading";
requestAnimationFrame(() => (isBlank = false));

export class Hold {
  /** Whether the companion expects this search to move. It counts only until the first result is drawn. */
  isWanted = false;
  #released = new AbortController();
  /** @type {Map<Element, Animation>} */
  #veils = new Map();
  /** @type {CSSNumberish | null} */
  #startTime = null;
  #read;

  /**
   * @param {string} selector Matches a result.
   * @param {() => Element[]} read Finds this search's results.
   * @param {AbortSignal} pageSignal
   */
  constructor(selector, read, pageSignal) {
    this.#read = read;
    // Taking away what the reader may have seen would be worse than moving it.
    if (!isBlank && read().length > 0) return;
    const signal = AbortSignal.any([pageSignal, this.#released.signal]);
    signal.addEventListener("abort", () => this.#veils.forEach((veil) => veil.cancel()));
    watchResults(selector, () => this.#beforePaint(), signal);
    requestAnimationFrame(() => signal.aborted || this.#beforePaint());
  }

  release() {
    this.#released.abort();
  }

  #beforePaint() {
    const elements = this.#read();
    if (elements.length === 0) return;
    if (!this.isWanted || document.hidden) return this.release();
    this.#startTime ??= document.timeline.currentTime;
    for (const element of elements.filter((each) => !this.#veils.has(each))) {
      const veil = element.animate({ opacity: [0, 1] }, { duration: HOLD_MS, easing: "step-end" });
      // Results that come later share the first one's deadline.
      veil.startTime = this.#startTime;
      veil.onfinish = () => this.release();
      this.#veils.set(element, veil);
    }
  }
}
