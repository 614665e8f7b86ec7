// In a study's session, notes what the participant does on the strip, and when.

import { Outbox } from "./outbox.js";

/**
 * @import { Item } from "./cards.js"
 * @typedef {"hover" | "view" | "pick" | "unpick" | "open"} Action
 */

// As in readlight.clock.SteadyClock, which the session runs on.
const SMALLEST_STEP_MS = 250;

export class Journal {
  #pageKey = crypto.randomUUID().replaceAll("-", "").slice(-12);
  #count = 0;
  #origin_ms;
  #skew_ms;

  /**
   * @param {{address: string, session: string, clock_offset_ms: number}} study
   * @param {string} interfaceName
   * @param {Item[]} items
   * @param {(message: string) => void} complain
   */
  constructor({ address, session, clock_offset_ms }, interfaceName, items, complain) {
    this.strip = { interface: interfaceName, strip_items: items.length };
    this.items = items;
    this.#skew_ms = Date.now() - performance.now();
    this.#origin_ms = this.#skew_ms + clock_offset_ms;
    this.outbox = new Outbox(address, session);
    this.outbox.keepSending((fault) => complain(`The study could not record your picks. ${fault}`));
  }

  /**
   * @param {Action} action
   * @param {number} position
   * @param {number} [duration_ms] of a hover that has just ended
   */
  note(action, position, duration_ms) {
    const { kind, id } = this.items[position];
    const key = `${this.#pageKey}-${String(this.#count++).padStart(6, "0")}`;
    this.outbox.add(this.strip, {
      key,
      action,
      kind,
      id,
      position,
      t_ms: this.#now() - (duration_ms ?? 0),
      duration_ms,
    });
  }

  /** For a page that may be about to go. */
  send() {
    this.outbox.send();
  }

  /** On the session's clock, which follows a sleep but carries on when the system's is set back. */
  #now() {
    const step_ms = Date.now() - performance.now() - this.#skew_ms;
    this.#skew_ms += step_ms;
    if (step_ms >= SMALLEST_STEP_MS) this.#origin_ms += step_ms;
    return Math.round(this.#origin_ms + performance.now());
  }
}
