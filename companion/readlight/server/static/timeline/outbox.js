// Holds a participant's acts until the companion says that it has them.
//
// A request that fails may still have arrived: Chromium rejects every fetch of a page that is being left, and sends it
// anyway. So an act is sent until it is acknowledged, and the companion knows a repeat by its key. Acts wait in
// localStorage, where the session's other pages find them if their own is closed first.

/**
 * @typedef {{interface: string, strip_items: number}} Strip
 * @typedef {{key: string, t_ms: number} & Record<string, unknown>} Act
 * @typedef {{session: string, strip: Strip, act: Act}} Entry
 */

const PREFIX = "timeline-act:";
const SEND_EVERY_MS = 2000;
// Requests that outlive their page may hold 64 KB between them.
const MOST_ACTS = 100;
const MALFORMED = 400;

/** In the order of their keys, which for one page is the order of its acts. @returns {Entry[]} */
function entries() {
  const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
  return names.sort().flatMap((name) => JSON.parse(localStorage.getItem(name) ?? "[]"));
}

/** @param {Entry[]} done */
function remove(done) {
  for (const { act } of done) localStorage.removeItem(PREFIX + act.key);
}

export class Outbox {
  /**
   * @param {string} address
   * @param {string} session
   */
  constructor(address, session) {
    this.address = address;
    this.session = session;
    // Nobody can deliver those any more, and their participant may have withdrawn.
    remove(entries().filter((entry) => entry.session !== session));
  }

  /**
   * @param {Strip} strip
   * @param {Act} act
   */
  add(strip, act) {
    localStorage.setItem(PREFIX + act.key, JSON.stringify({ session: this.session, strip, act }));
  }

  /** @param {(message: string) => void} [complain] */
  async keepSending(complain) {
    for (;;) {
      const fault = await this.send();
      if (fault) complain?.(fault);
      await new Promise((resolve) => setTimeout(resolve, SEND_EVERY_MS));
    }
  }

  /** Until nothing waits. @returns {Promise<string | null>} why it had to stop before that */
  async send() {
    for (let batch; (batch = this.#nextBatch()).length;) {
      const body = JSON.stringify({ session: this.session, ...batch[0].strip, acts: batch.map(({ act }) => act) });
      const response = await fetch(this.address, { method: "POST", body, keepalive: true }).catch(() => null);
      if (response?.ok || response?.status === MALFORMED) remove(batch);
      if (!response?.ok) return (await response?.json().catch(() => null))?.error ?? "Please call the researcher.";
    }
    return null;
  }

  #nextBatch() {
    const waiting = entries().filter(({ session }) => session === this.session);
    const [first] = waiting;
    return waiting.filter(({ strip }) => JSON.stringify(strip) === JSON.stringify(first.strip)).slice(0, MOST_ACTS);
  }
}
