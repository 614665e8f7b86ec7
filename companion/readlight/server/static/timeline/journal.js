// In a study's session, tells the companion what the participant does on the strip.

/**
 * @import { Item } from "./cards.js"
 * @typedef {"hover" | "pick" | "unpick" | "open"} Action
 * @typedef {{action: Action, position: number, since_ms: number, duration_ms?: number}} Act
 */

const SEND_EVERY_MS = 2000;
// A request that outlives its page may hold 64 KB.
const MOST_ACTS = 400;

export class Journal {
  /** @type {Act[]} */
  #unsent = [];

  /**
   * @param {string} address
   * @param {string} interfaceName
   * @param {Item[]} items
   * @param {(message: string) => void} complain
   */
  constructor(address, interfaceName, items, complain) {
    this.address = address;
    this.strip = { interface: interfaceName, strip_items: items.length };
    this.items = items;
    this.complain = complain;
    setInterval(() => this.send(), SEND_EVERY_MS);
  }

  /**
   * @param {Action} action
   * @param {number} position
   * @param {number} [duration_ms] of a hover that has just ended
   */
  note(action, position, duration_ms) {
    this.#unsent.push({ action, position, since_ms: performance.now() - (duration_ms ?? 0), duration_ms });
  }

  /** What cannot be delivered waits for the next time. */
  async send() {
    const sent = this.#unsent.splice(0, MOST_ACTS);
    if (!sent.length) return;
    const acts = sent.map(({ since_ms, ...act }) => {
      const { kind, id } = this.items[act.position];
      return { ...act, kind, id, age_ms: Math.round(performance.now() - since_ms) };
    });
    const body = JSON.stringify({ ...this.strip, acts });
    const response = await fetch(this.address, { method: "POST", body, keepalive: true }).catch(() => null);
    if (response?.ok) return;
    if (!response || response.status >= 500) this.#unsent.unshift(...sent);
    const answer = await response?.json().catch(() => null);
    this.complain(`The study could not record your picks. ${answer?.error ?? "Please call the researcher."}`);
  }
}
