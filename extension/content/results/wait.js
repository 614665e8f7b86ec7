/**
 * In a study, a result page stays out of sight until it has its order, and for a fixed delay at least. So a slow
 * ranking is still delivered, and the wait says nothing of the condition.
 */

import { hidePage } from "./anti-flicker.js";

// After this the engine's order is shown, and the search counts as failed. The longest fixed delay is 10 s.
const LIMIT_MS = 15_000;

export class Wait {
  /** @type {number | undefined} From the results' arrival until they were shown. */
  waitedMs;
  /** @type {Animation | null} */
  #cover = null;
  /** @type {number | null} */
  #sinceMs = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #delayMs;
  #onOver;

  /**
   * @param {number} delayMs
   * @param {() => void} onOver
   * @param {AbortSignal} signal
   */
  constructor(delayMs, onOver, signal) {
    this.#delayMs = delayMs;
    this.#onOver = onOver;
    this.#draw();
    signal.addEventListener("abort", () => this.#lift());
  }

  get isOver() {
    return this.#cover === null;
  }

  /** @param {boolean} areNew Whether the results that are being ranked replace those shown, or are the first. */
  expect(areNew) {
    if (this.isOver && !areNew) return;
    if (this.#sinceMs === null) this.#draw();
    this.#sinceMs ??= performance.now();
    this.#endAfter(LIMIT_MS);
  }

  /** @param {boolean} wasRecalled The order is that of an earlier showing, which no condition has to work out. */
  settle(wasRecalled) {
    if (!this.isOver) this.#endAfter(wasRecalled ? 0 : this.#delayMs);
  }

  end() {
    if (this.isOver) return;
    if (this.#sinceMs !== null) this.waitedMs = Math.round(performance.now() - this.#sinceMs);
    this.#lift();
    this.#onOver();
  }

  /** @param {number} totalMs */
  #endAfter(totalMs) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.end(), totalMs - (performance.now() - (this.#sinceMs ?? 0)));
  }

  #draw() {
    this.#cover?.cancel();
    this.#cover = hidePage(2 * LIMIT_MS);
  }

  #lift() {
    clearTimeout(this.#timer);
    this.#cover?.cancel();
    this.#cover = this.#sinceMs = null;
  }
}
