/** The latest few values of one kind, kept in session storage: in memory, past the worker's sleep, closed to pages. */

import { onSessionChange, sessionId } from "./preferences.js";

/** @template Value */
export class SessionCache {
  #name;
  #capacity;
  /** @type {Promise<Map<string, Value>>} Oldest first. Reading waits for changes to this copy, and never for storage. */
  #values;

  /**
   * @param {string} name
   * @param {number} capacity
   */
  constructor(name, capacity) {
    this.#name = name;
    this.#capacity = capacity;
    this.#values = chrome.storage.session
      .get(name)
      .then((stored) => new Map(/** @type {[string, Value][]} */ (stored[name] ?? [])));
    onSessionChange(() => this.#change(async () => []));
  }

  /**
   * @param {unknown[]} key
   * @returns {Promise<Value | null>}
   */
  async get(key) {
    return (await this.#values).get(await digest(key)) ?? null;
  }

  /**
   * @param {unknown[]} key
   * @param {Value} value
   */
  set(key, value) {
    return this.#change(async (entries) => {
      const name = await digest(key);
      return [...entries.filter(([each]) => each !== name), [name, value]];
    });
  }

  /** @param {(entries: [string, Value][]) => Promise<[string, Value][]>} change */
  async #change(change) {
    this.#values = this.#values.then(async (values) => new Map((await change([...values])).slice(-this.#capacity)));
    await chrome.storage.session.set({ [this.#name]: [...(await this.#values)] });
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
