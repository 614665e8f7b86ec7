// What the user has picked and lingered on. It lives in the tab's history entry, so Back and Reload bring it back.

/**
 * @import { Item } from "./cards.js"
 * @import { Journal } from "./journal.js"
 * @typedef {[position: number, duration_ms: number]} Hover
 * @typedef {[position: number, hovers_before: number]} Click
 */

// The lens crosses many items on its way, too quickly for any to be seen.
const SHORTEST_HOVER_MS = 50;

export class Trail {
  /** @type {Map<number, number>} The hovers before each pick, by position, in the order of picking. */
  picks = new Map();
  /** @type {Hover[]} */
  #hovers = [];
  /** @type {{position: number, since_ms: number} | null} */
  #stay = null;

  /**
   * @param {Item[]} items
   * @param {{hovers: number, hover_ms: number}} limits
   * @param {Journal | null} journal
   */
  constructor(items, limits, journal) {
    this.journal = journal;
    this.items = items;
    this.limits = limits;
    // By address and not by position, since items may have come or gone.
    const positions = new Map(items.map((item, position) => [item.url, position]));
    /** @type {{picks?: [string, number][], hovers?: [string, number][]}} */
    const { picks = [], hovers = [] } = history.state ?? {};
    /** @type {(pairs: [string, number][]) => [number, number][]} */
    const placed = (pairs) =>
      pairs.flatMap(([url, value]) => (positions.has(url) ? [[positions.get(url) ?? 0, value]] : []));
    this.picks = new Map(placed(picks));
    this.#hovers = placed(hovers);
  }

  /** @param {number | null} position null when the lens leaves the strip */
  hover(position) {
    if (position === this.#stay?.position) return;
    const ended = this.#stayAsHover();
    if (this.#stay && ended && ended[1] >= SHORTEST_HOVER_MS) {
      this.#hovers.push(ended);
      this.journal?.note("hover", ended[0], Math.round(performance.now() - this.#stay.since_ms));
    }
    this.#stay = position === null ? null : { position, since_ms: performance.now() };
  }

  /**
   * Picks the item, or takes the pick back.
   * @param {number} position
   */
  toggle(position) {
    if (!this.picks.delete(position)) this.picks.set(position, this.#hovers.length);
    this.journal?.note(this.picks.has(position) ? "pick" : "unpick", position);
    this.#save();
  }

  clear() {
    for (const position of this.picks.keys()) this.journal?.note("unpick", position);
    this.picks.clear();
    this.#hovers = [];
    this.#save();
  }

  /** @returns {{clicks: Click[], hovers: Hover[]}} */
  feedback() {
    const ongoing = this.#stayAsHover();
    const hovers = ongoing ? [...this.#hovers, ongoing] : this.#hovers;
    const dropped = Math.max(hovers.length - this.limits.hovers, 0);
    return {
      clicks: [...this.picks].map(([position, before]) => [position, Math.max(before - dropped, 0)]),
      hovers: hovers.slice(dropped),
    };
  }

  /** @returns {Hover | null} */
  #stayAsHover() {
    if (!this.#stay) return null;
    return [this.#stay.position, Math.min(Math.round(performance.now() - this.#stay.since_ms), this.limits.hover_ms)];
  }

  #save() {
    const { clicks, hovers } = this.feedback();
    /** @param {[number, number][]} pairs */
    const named = (pairs) => pairs.map(([position, value]) => [this.items[position].url, value]);
    history.replaceState({ picks: named(clicks), hovers: named(hovers) }, "");
  }
}
