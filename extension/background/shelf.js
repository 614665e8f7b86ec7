/** The latest few values of one kind, kept in session storage: in memory, past the worker's sleep, closed to pages. */

import { onSessionChange, sessionId } from "./preferences.js";

/** @template Value */
export class Shelf {
  #name;
  #capacity;
  /** @type {Promise<unknown>} */
  #writing = Promise.resolve();

  /**
   * @param {string} name
   * @param {number} capacity
   */
  constructor(name, capacity) {
    this.#name = name;
    this.#capacity = capacity;
    onSessionChange(() => (this.#writing = this.#writing.then(() => chrome.storage.session.remove(name))));
  }

  /**
   * @param {unknown[]} key
   * @returns {Promise<Value | null>}
   */
  async get(key) {
    await this.#writing;
    return new Map(await this.#read()).get(await digest(key)) ?? null;
  }

  /**
   * @param {unknown[]} key
   * @param {Value} value
   */
  set(key, value) {
    const written = this.#writing.then(async () => {
      const name = await digest(key);
      const others = (await this.#read()).filter(([each]) => each !== name);
      await chrome.storage.session.set({ [this.#name]: [...others, [name, value]].slice(-this.#capacity) });
    });
    this.#writing = written.catch(() => {});
    return written;
  }

  async #read() {
    const stored = await chrome.storage.session.get(this.#name);
    return /** @type {[string, Value][]} */ (stored[this.#name] ?? []);
  }
}

/**
 * One person's key never fits another's value.
 * @param {unknown[]} key
 */
async function digest(key) {
  const bytes = await crypto.subtle.digest(
    "SHA-256",
    new TextEncoder().encode(JSON.stringify([await sessionId(), key])),
  );
  return btoa(String.fromCharCode(...new Uint8Array(bytes)));
}
