/** What the reader sees of a search and can do about it: the control in the corner, and the markers. */

import { afterPaint, documentIs } from "../lifetime.js";
import { Control } from "./control.js";
import { readyStateOf } from "./engine.js";
import { Markers } from "./markers.js";
import { Memories } from "./memories.js";
import { showWhy } from "./why.js";
import { schemeAround } from "./widget.js";

/** @import { Deeper } from "./deeper.js" */
/** @import { WhySubject } from "./messages.js" */
/** @import { Search } from "./search.js" */

const DEEPER_LABELS = { ready: "Look deeper", fetching: "Looking…", failed: "No more could be read. Try again" };

export class Panel {
  #control = new Control();
  #markers = new Markers((index, button) => void this.#explain(index, button));
  #memories;
  #search;
  #deeper;
  #signal;
  #isOpen = false;
  /** @type {Promise<void> | undefined} */
  #opening;

  /**
   * @param {Search} search
   * @param {Deeper} deeper
   * @param {AbortSignal} signal
   */
  constructor(search, deeper, signal) {
    this.#memories = new Memories(search.query, signal);
    this.#search = search;
    this.#deeper = deeper;
    this.#signal = signal;
    signal.addEventListener("abort", () => {
      this.#control.remove();
      this.#markers.show([]);
    });
  }

  get status() {
    const { engine, listing, isOff } = this.#search;
    if (isOff) return "Readlight is off for this search";
    if (!listing.isAltered) return `${engine.title}’s order`;
    return `Reordered by Readlight${listing.hidden.length > 0 ? `, ${listing.hidden.length} hidden` : ""}`;
  }

  draw() {
    const [first] = this.#search.listing.entries;
    if (!first || !this.#search.isSettled || this.#signal.aborted) return;
    if (!this.#isOpen) return void (this.#opening ??= this.#open());
    this.#control.show(this.status, this.#actions(), schemeAround(first.element));
    this.#markers.show(this.#marks());
    const { entries, shown } = this.#search.listing;
    this.#memories.showBeside((entries[shown[0]] ?? first).element, this.#search.isOff);
  }

  /** The results are painted first: the panel and its frame would only hold them up. */
  async #open() {
    await documentIs(readyStateOf(this.#search.engine));
    await afterPaint();
    this.#isOpen = true;
    this.draw();
  }

  #actions() {
    const search = this.#search;
    const { engine, listing, ours, outcome } = search;
    if (search.isOff) return [{ label: "Turn on", run: () => search.setOff(false) }, null];
    const restore = { label: `Restore ${engine.title}’s order`, run: () => search.restore() };
    const apply = search.canApply ? { label: "Reorder", run: () => search.apply() } : null;
    const off = { label: "Keep off for this search", run: () => search.setOff(true) };
    const look = { label: DEEPER_LABELS[this.#deeper.state], run: () => this.#lookDeeper() };
    const second = outcome === "restored" ? off : ours && this.#deeper.next && look;
    return [listing.isAltered ? restore : apply, second];
  }

  /** There are none while two orders are interleaved, since they would tell the reader which is whose. */
  #marks() {
    const { listing, ours } = this.#search;
    if (!ours?.ranking || ours.interleaved) return [];
    // Closing the gap that a hidden result leaves is no move worth an arrow.
    const visible = listing.shown.filter((index) => !listing.hidden.includes(index));
    const before = visible.toSorted((a, b) => a - b);
    return visible.map((index, position) => {
      return { index, element: listing.entries[index].element, rise: before.indexOf(index) - position };
    });
  }

  async #lookDeeper() {
    const looking = this.#deeper.look();
    this.draw();
    await looking;
    this.draw();
  }

  /**
   * @param {number} index
   * @param {HTMLElement} button
   */
  async #explain(index, button) {
    const search = this.#search;
    const entry = search.listing.entries[index];
    const onRenew = async () => {
      const before = search.ours;
      await search.refresh("request");
      return search.ours !== before && search.listing.entries[index] === entry ? this.#subject(index) : null;
    };
    const why = { subject: this.#subject(index), marker: button, result: entry.element, onRenew };
    const sequel = await showWhy(why, this.#signal);
    if (sequel === null) return;
    // A hidden result has no marker to go back to, and the control is the way to see it again.
    if (search.listing.hidden.includes(index)) this.#control.focus();
    else this.#markers.focus(index);
    if (sequel === "off") await search.setOff(true);
  }

  /**
   * @param {number} index
   * @returns {WhySubject}
   */
  #subject(index) {
    const { engine, listing, ours } = this.#search;
    const place = placeOf(index, listing.shown, listing.hidden);
    const ranked = ours ? placeOf(index, ours.order, ours.hidden) : place;
    const { title } = listing.entries[index].result;
    return { ranking: ours?.ranking ?? "", index, place, ranked, title, engine: engine.title };
  }
}

/**
 * @param {number} index
 * @param {number[]} order
 * @param {number[]} hidden
 */
function placeOf(index, order, hidden) {
  return order.filter((each) => !hidden.includes(each)).indexOf(index) + 1 || null;
}
