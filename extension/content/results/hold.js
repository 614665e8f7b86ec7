/** Keeps a list that may be about to move out of sight for a moment, so that it first shows in its final order. */

import { watchResults } from "./changes.js";
import { hiddenSince, isBlank, hideBriefly } from "./anti-flicker.js";

export class Hold {
  /** Whether the companion expects this search to move. It counts only until the first result is drawn. */
  isWanted = false;
  #released = new AbortController();
  /** @type {Map<Element, Animation>} */
  #hidings = new Map();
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
    if (!isBlank() && read().length > 0) return;
    // Time for which the whole page was hidden counts.
    if (hiddenSince() !== null && read().length > 0) this.#startTime = hiddenSince();
    const signal = AbortSignal.any([pageSignal, this.#released.signal]);
    signal.addEventListener("abort", () => this.#hidings.forEach((each) => each.cancel()));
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
    for (const element of elements.filter((each) => !this.#hidings.has(each))) {
      // Results that come later share the first one's deadline.
      this.#hidings.set(
        element,
        Object.assign(hideBriefly(element, this.#startTime), { onfinish: () => this.release() }),
      );
    }
  }
}
