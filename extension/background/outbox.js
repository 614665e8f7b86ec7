/** The durable queue of batches. One leaves it only when the companion has stored it, or will never accept it. */

import { CompanionError, connection } from "./connection.js";
import { transact } from "./database.js";

/** @import { StampedEvent } from "../shared/protocol.js" */
/** @typedef {{visit: string, url: string, session: string, events: StampedEvent[]}} Batch */
/** @typedef {{key: number, visit: string, url: string, session: string, events: number, chars: number}} Entry */

const MAX_QUEUED_CHARS = 100_000_000;
const BATCH_TIMEOUT_MS = 30_000;
const RETRY_MS = 2_000;

class Outbox {
  queuedEvents = 0;
  /** Events dropped because the queue was full or the companion refused them, until the user dismisses the count. */
  lostEvents = 0;
  onChange = () => {};
  #chars = 0;
  /** @type {Entry[]} The stored batches without their events, oldest first. */
  #entries = [];
  /** Every change waits for the one before, so batches keep the order in which they arrived. */
  #changes = this.#load();
  /** @type {Promise<void> | null} */
  #delivery = null;

  /**
   * A full queue keeps its old batches, since a visit's later events mean nothing without its first.
   * @param {Batch} batch
   */
  async add(batch) {
    await this.#change(async () => {
      const json = JSON.stringify(batch.events);
      const entry = { ...batch, events: batch.events.length, chars: json.length };
      if (this.#chars + entry.chars <= MAX_QUEUED_CHARS) {
        const key = await transact("batches", "readwrite", (batches) => batches.add({ entry, json })).catch(() => null);
        if (key !== null) return this.#remember({ ...entry, key });
      }
      await this.#setLost(this.lostEvents + entry.events);
    });
    void this.deliver();
  }

  /** Resolves once everything added so far is delivered, or the companion turns out to be away. */
  async deliver() {
    await this.#changes;
    this.#delivery ??= this.#sendAll().finally(() => (this.#delivery = null));
    await this.#delivery;
  }

  /** @param {(entry: Entry) => boolean} isBarred */
  forget(isBarred) {
    return this.#change(async () => {
      for (const entry of this.#entries.filter(isBarred)) await this.#remove(entry);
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
        this.#remember({ ...request.result.value.entry, key: request.result.key });
        request.result.continue();
      };
      return request;
    });
  }

  async #sendAll() {
    while (connection.link === "connected" && this.#entries.length > 0) {
      const entry = this.#entries[0];
      const stored = await transact("batches", "readonly", (batches) => batches.get(entry.key));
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

  /** @param {Entry} entry */
  #remember(entry) {
    this.#entries.push(entry);
    this.#chars += entry.chars;
    this.queuedEvents += entry.events;
  }

  /** @param {Entry} entry */
  async #remove(entry) {
    if (!this.#entries.includes(entry)) return;
    await transact("batches", "readwrite", (batches) => batches.delete(entry.key));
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
