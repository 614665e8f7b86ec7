// Asks the companion for sizes after each click: first the MAP estimate, then the sampler's.

/**
 * @import { Item } from "./cards.js"
 * @import { Click, Hover } from "./trail.js"
 * @typedef {{clicks: Click[], hovers: Hover[]}} Feedback
 * @typedef {"even" | "map" | "sampled"} Estimate
 */

export class Learner {
  /** @type {Feedback | null} */
  #latest = null;
  /** @type {Promise<unknown>} */
  #sampling = Promise.resolve();

  /**
   * @param {string} address
   * @param {Item[]} items
   * @param {(sizes: number[] | null, estimate: Estimate) => void} show
   * @param {(message: string) => void} complain
   */
  constructor(address, items, show, complain) {
    this.address = address;
    this.keys = items.map(({ kind, id }) => [kind, id]);
    this.show = show;
    this.complain = complain;
  }

  /** Has the companion get ready, so that the first click is as quick as the rest. */
  prepare() {
    return this.#ask({ clicks: [], hovers: [] }, false);
  }

  /** @param {Feedback} feedback */
  async learn(feedback) {
    this.#latest = feedback;
    if (!feedback.clicks.length) {
      this.show(null, "even");
    } else if (await this.#estimate(feedback, "map")) {
      // One run at a time: of the clicks made during a run, only the last gets its own.
      this.#sampling = this.#sampling.then(() => feedback === this.#latest && this.#estimate(feedback, "sampled"));
    }
  }

  /**
   * Whether the sizes came, and are still wanted.
   * @param {Feedback} feedback
   * @param {Estimate} estimate
   */
  async #estimate(feedback, estimate) {
    const sizes = await this.#ask(feedback, estimate === "sampled");
    if (!sizes || feedback !== this.#latest) return false;
    this.show(sizes, estimate);
    return true;
  }

  /**
   * @param {Feedback} feedback
   * @param {boolean} sampled
   * @returns {Promise<number[] | null>}
   */
  async #ask(feedback, sampled) {
    const body = JSON.stringify({ ...feedback, items: this.keys, sampled });
    const response = await fetch(this.address, { method: "POST", body }).catch(() => null);
    const answer = await response?.json().catch(() => null);
    if (response?.ok && answer) return answer;
    this.complain(`Sizes cannot follow your picks. ${answer?.error ?? "Readlight is not running."}`);
    return null;
  }
}
