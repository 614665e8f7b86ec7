/** The results of one search: keeps the engine's order, and which element shows each result while the page changes. */

import { extended, isEngineOrder } from "./order.js";
import { Places } from "./places.js";

/** @import { Found, Result } from "./parse.js" */

/** @typedef {Found & {foundMs: number}} Entry */

export const MAX_RESULTS = 300;
const RANK = "data-readlight-rank";

export class Listing {
  /** @type {Entry[]} In the engine's order. A result that the page removes keeps its index. */
  entries = [];
  /** @type {number[]} */
  shown = [];
  /** @type {number[]} */
  hidden = [];
  /** @type {Set<HTMLElement>} */
  #concealed = new Set();
  #places;

  /** @param {boolean} isHydrated */
  constructor(isHydrated) {
    this.#places = new Places(isHydrated);
  }

  get results() {
    return this.entries.map(({ result }) => result);
  }

  /** Whether the page differs from what the engine made. */
  get isAltered() {
    return !isEngineOrder(this.shown) || this.hidden.length > 0;
  }

  /**
   * Brings the listing up to date with the page, and the page back to the shown order if it was drawn again.
   * @param {() => Found[]} read
   * @returns {"same" | "grown" | "replaced"}
   */
  update(read) {
    const found = read();
    if (found.length === 0) return "same";
    const known = this.#recognise(found);
    const before = this.entries.length;
    if (known) {
      known.forEach((entry, position) => entry && (entry.element = found[position].element));
      this.#add(found.filter((_, position) => !known[position]));
    } else {
      // A framework that reuses elements has filled them in the order in which it made them.
      this.clear();
      this.#add(read());
    }
    this.entries.forEach(({ element }, index) => element.setAttribute(RANK, String(index + 1)));
    this.show(this.shown, this.hidden);
    if (!known) return "replaced";
    return this.entries.length > before ? "grown" : "same";
  }

  /**
   * @param {number[]} order
   * @param {number[]} hidden
   */
  show(order, hidden) {
    this.#hide(hidden);
    this.shown = extended(order, this.entries.length);
    this.#places.arrange(this.shown.map((index) => this.entries[index].element));
  }

  /**
   * @param {EventTarget | null} target
   * @returns {number} The index of the result that holds it, or -1.
   */
  indexOf(target) {
    return target instanceof Node ? this.entries.findIndex(({ element }) => element.contains(target)) : -1;
  }

  /** Leaves the page as the engine made it. */
  clear() {
    if (!isEngineOrder(this.shown)) this.show([], []);
    this.#hide([]);
    for (const { element } of this.entries) element.removeAttribute(RANK);
    this.entries = [];
    this.shown = [];
  }

  /** @param {number[]} hidden */
  #hide(hidden) {
    for (const element of this.#concealed) element.style.removeProperty("display");
    this.hidden = hidden;
    this.#concealed = new Set(hidden.map((index) => this.entries[index].element));
    for (const element of this.#concealed) element.style.setProperty("display", "none", "important");
  }

  /** @param {Found[]} found */
  #add(found) {
    const foundMs = performance.now();
    this.entries.push(...found.slice(0, MAX_RESULTS - this.entries.length).map((each) => ({ ...each, foundMs })));
  }

  /**
   * @param {Found[]} found
   * @returns {(Entry | undefined)[] | null} Each one's entry, or null if this is another set of results.
   */
  #recognise(found) {
    const byElement = new Map(this.entries.map((entry) => [entry.element, entry]));
    const lost = this.entries.filter((entry) => !found.some(({ element }) => element === entry.element));
    const known = found.map(({ element, result }) => {
      const index = lost.findIndex((entry) => entry.result.url === result.url && entry.result.title === result.title);
      return byElement.get(element) ?? (index < 0 ? undefined : lost.splice(index, 1)[0]);
    });
    if (!known.some(Boolean)) return null;
    if (known.some((entry, position) => entry && !resembles(entry.result, found[position].result))) return null;
    // While nothing has been moved, the page's own order is the engine's, wherever it inserts a result.
    const indices = known.map((entry) => (entry ? this.entries.indexOf(entry) : Infinity));
    const ascending = indices.every((index, position) => position === 0 || indices[position - 1] <= index);
    return ascending || !isEngineOrder(this.shown) ? known : null;
  }
}

/**
 * One of the two is enough: engines rewrite a link as it is pressed, and a translator rewrites titles.
 * @param {Result} first
 * @param {Result} second
 */
function resembles(first, second) {
  return first.url === second.url || first.title === second.title;
}
