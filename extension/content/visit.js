/** One stay on one page: numbers its events, stamps them with the time, and hands them to the background in batches. */

import { SteadyClock } from "../shared/clock.js";
import { record } from "../shared/messages.js";

/** @import { Batch, Note, StudyState } from "../shared/messages.js" */
/** @import { StampedEvent, VisitEvent } from "../shared/protocol.js" */

/** @typedef {Pick<Visit, "emit" | "signal" | "isHeld" | "release" | "end" | "discard">} Recorder Also a frame's. */

const BATCH_MS = 1_000;
// Keeps a batch far below the companion's limit of 4 MB, and its copying far below a frame or two.
const BATCH_CHARS = 200_000;

export class Visit {
  key = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  #url;
  #session;
  /** @type {SteadyClock | undefined} Outside a study, the system's clock is used as it is. */
  #clock;
  #hooks;
  #lifetime = new AbortController();
  /** @type {{event: StampedEvent, chars: number}[]} */
  #unconfirmed = [];
  #nextSeq = 0;
  #lastMs = 0;
  #inFlight = 0;
  #closed = false;
  #held = true;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {string} url
   * @param {StudyState | null} study
   * @param {object} hooks
   * @param {() => void} hooks.onRefused
   * @param {(note: Note | null) => void} hooks.onNote
   * @param {(batch: Batch) => Promise<boolean>} [hooks.deliver] For a visit that the background itself keeps.
   */
  constructor(url, study, hooks) {
    this.#url = url;
    this.#session = study?.id ?? "";
    this.#hooks = hooks;
    this.setClock(study);
  }

  /** @param {StudyState | null} study */
  setClock(study) {
    if (study) (this.#clock ??= new SteadyClock()).catchUp(study.clockOffsetMs);
  }

  /** Aborted when the visit ends. Its listeners may still emit. */
  get signal() {
    return this.#lifetime.signal;
  }

  /** Events gather in the page until `release`. A visit that ends before then leaves no trace. */
  get isHeld() {
    return this.#held;
  }

  release() {
    this.#held = false;
    this.flush();
  }

  /** @param {VisitEvent} event */
  emit(event) {
    if (this.#closed) return;
    this.#lastMs = Math.max(this.#lastMs, this.#clock?.now() ?? Date.now());
    const stamped = { ...event, seq: this.#nextSeq++, t_ms: this.#lastMs };
    let json = JSON.stringify(stamped);
    // A page can hold half of a surrogate pair, which is not valid in UTF-8 and would get the whole batch refused.
    if (json.includes("\\ud")) json = JSON.stringify(stamped, (_, v) => (typeof v === "string" ? v.toWellFormed() : v));
    this.#unconfirmed.push({ event: JSON.parse(json), chars: json.length });
    this.#schedule();
  }

  /** Sends everything now, for when the page may be about to go. The companion skips events that it already has. */
  flush() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#held) return;
    /** @type {StampedEvent[]} */
    let events = [];
    let batchChars = 0;
    for (const { event, chars } of this.#unconfirmed) {
      if (events.length > 0 && batchChars + chars > BATCH_CHARS) {
        void this.#send(events);
        [events, batchChars] = [[], 0];
      }
      events.push(event);
      batchChars += chars;
    }
    if (events.length > 0) void this.#send(events);
  }

  /** @param {Note | null} note A line for the popup, for as long as the visit lasts. */
  note(note) {
    if (!this.#closed) this.#hooks.onNote(note);
  }

  end() {
    if (this.signal.aborted) return;
    this.#lifetime.abort();
    this.#closed = true;
    this.flush();
  }

  /** Ends the visit and drops what has not been sent. */
  discard() {
    this.#closed = true;
    this.#unconfirmed = [];
    this.#lifetime.abort();
  }

  #schedule() {
    if (this.#inFlight === 0 && this.#unconfirmed.length > 0) this.#timer ??= setTimeout(() => this.flush(), BATCH_MS);
  }

  /** @param {StampedEvent[]} events */
  async #send(events) {
    this.#inFlight++;
    try {
      const { deliver = record.send } = this.#hooks;
      if (await deliver({ visit: this.key, url: this.#url, session: this.#session, events })) {
        const sent = new Set(events);
        this.#unconfirmed = this.#unconfirmed.filter(({ event }) => !sent.has(event));
      } else {
        const wasOpen = !this.signal.aborted;
        this.discard();
        if (wasOpen) this.#hooks.onRefused();
      }
    } catch {
      // The worker was stopped in mid-message, and the events go again. With no id, the extension itself is gone.
      if (!chrome.runtime?.id) this.discard();
    } finally {
      this.#inFlight--;
      this.#schedule();
    }
  }
}
