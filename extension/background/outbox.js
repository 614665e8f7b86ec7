/** The durable queue of batches. One leaves it only when the companion has stored it, or will never accept it. */

import { CompanionError, connection } from "./connection.js";
import { transact } from "./database.js";
import { sendLatest } from "./priority-send.js";

/** @import { Batch } from "../shared/messages.js" */

/**
 * A batch, with the number of its events in their place.
 * @typedef {object} Entry
 * @property {string} visit
 * @property {string} url
 * @property {string} session
 * @property {number} events
 * @property {number} chars
 * @property {number} [key] In the database, once it is stored.
 * @property {string} [json] Its events, while it is among the latest.
 */

const MAX_QUEUED_CHARS = 100_000_000;
// This much fits into one message to the companion, in any script.
const MAX_AT_HAND_CHARS = 1_000_000;
const BATCH_TIMEOUT_MS = 30_000;
const RETRY_MS = 2_000;

class Outbox {
  queuedEvents = 0;
  /** Events dropped because the queue was full or the companion refused them, until the user dismisses the count. */
  lostEvents = 0;
  onChange = () => {};
  #chars = 0;
  /** @type {Entry[]} The stored batches, oldest first. */
  #entries = [];
  /** @type {Set<Entry>} Those that wait to be stored. */
  #arriving = new Set();
  /** @type {Entry[]} Those that still have their `json`, oldest first. */
  #atHand = [];
  #loaded = this.#load();
  /** Every change waits for the one before, so batches keep the order in which they arrived. */
  #changes = this.#loaded;
  /** @type {Promise<void> | null} */
  #delivery = null;

  /**
   * A full queue keeps its old batches, since a visit's later events mean nothing without its first.
   * @param {Batch} batch
   */
  async add(batch) {
    const json = JSON.stringify(batch.events);
    const summary = { ...batch, events: batch.events.length, chars: json.length };
    const entry = this.#keepAtHand({ ...summary }, json);
    this.#arriving.add(entry);
    await this.#change(async () => {
      const store = (/** @type {IDBObjectStore} */ batches) => batches.add({ entry: summary, json });
      const fits = this.#chars + entry.chars <= MAX_QUEUED_CHARS;
      const key = fits ? await transact("batches", "readwrite", store).catch(() => null) : null;
      this.#arriving.delete(entry);
      if (key === null) await this.#setLost(this.lostEvents + entry.events);
      else this.#remember(Object.assign(entry, { key }));
    });
    void this.deliver();
  }

  /** Resolves once everything added so far is delivered, or the companion turns out to be away. */
  async deliver() {
    await this.#changes;
    this.#delivery ??= this.#sendAll().finally(() => (this.#delivery = null));
    await this.#delivery;
  }

  /** Sends the latest visits at once, past the backlog and whether or not they are stored yet. */
  async hurry() {
    await this.#loaded;
    sendLatest([...this.#entries, ...this.#arriving]);
  }

  /** @param {(entry: Entry) => boolean} isExcluded */
  forget(isExcluded) {
    return this.#change(async () => {
      for (const entry of this.#entries.filter(isExcluded)) await this.#remove(entry);
    });
  }

  dismissLoss() {
    return this.#change(() => this.#setLost(0));
  }

  async #load() {
    this.lostEvents = (await transact("values", "readonly", (values) => values.get("lostEvents"))) ?? 0;
    await transact("batches", "readonly", (batches) => {
      const request = batches.openCursor();
      request.onsuccess = () => {
        if (!request.result) return;
        const { entry, json } = request.result.value;
        this.#remember(this.#keepAtHand({ ...entry, key: request.result.key }, json));
        request.result.continue();
      };
      return request;
    });
  }

  async #sendAll() {
    while (connection.link === "connected" && this.#entries.length > 0) {
      const entry = this.#entries[0];
      const stored = await transact("batches", "readonly", (batches) => batches.get(entry.key ?? -1));
      let refused = false;
      try {
        if (stored)
          await connection.request(
            { type: "events", visit: entry.visit, session: entry.session, events: JSON.parse(stored.json) },
            BATCH_TIMEOUT_MS,
          );
      } catch (error) {
        if (!(error instanceof CompanionError) || error.retry) {
          setTimeout(() => this.deliver(), RETRY_MS);
          return;
        }
        console.warn(`The companion refused ${entry.events} events: ${error.message}`);
        refused = true;
      }
      await this.#change(async () => {
        await this.#remove(entry);
        if (refused) await this.#setLost(this.lostEvents + entry.events);
      });
    }
  }

  /**
   * @template T
   * @param {() => Promise<T>} work
   */
  #change(work) {
    const done = this.#changes.then(work).finally(() => this.onChange());
    this.#changes = done.then(() => {}, console.error);
    return done;
  }

  /**
   * @param {Entry} entry
   * @param {string} json
   */
  #keepAtHand(entry, json) {
    this.#atHand.push(Object.assign(entry, { json }));
    let chars = this.#atHand.reduce((sum, each) => sum + each.chars, 0);
    while (chars > MAX_AT_HAND_CHARS) {
      const [oldest] = this.#atHand.splice(0, 1);
      chars -= oldest.chars;
      delete oldest.json;
    }
    return entry;
  }

  /** @param {Entry} entry */
  #remember(entry) {
    this.#entries.push(entry);
    this.#chars += entry.chars;
    this.queuedEvents += entry.events;
  }

  /** @param {Entry} entry */
  async #remove(entry) {
    if (!this.#entries.includes(entry)) return;
    await transact("batches", "readwrite", (batches) => batches.delete(entry.key ?? -1));
    this.#atHand = this.#atHand.filter((other) => other !== entry);
    this.#entries.splice(this.#entries.indexOf(entry), 1);
    this.#chars -= entry.chars;
    this.queuedEvents -= entry.events;
  }

  /** @param {number} count */
  async #setLost(count) {
    this.lostEvents = count;
    await transact("values", "readwrite", (values) => values.put(count, "lostEvents")).catch(console.error);
  }
}

export const outbox = new Outbox();
connection.onLink(() => outbox.deliver());
