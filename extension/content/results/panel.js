/** What the reader sees of a search and can do about it: the control in the corner, and the markers. */

import { Control } from "./control.js";
import { Markers } from "./markers.js";
import { Memories } from "./memories.js";
import { showWhy } from "./why.js";
import { schemeAround } from "./widget.js";

/** @import { Deeper } from "./deeper.js" */
/** @import { Search } from "./search.js" */

const DEEPER_LABELS = { ready: "Look deeper", fetching: "Looking…", failed: "No more could be read. Try again" };

export class Panel {
  #control = new Control();
  #markers = new Markers((index, button) => void this.#explain(index, button));
  #memories;
  #search;
  #deeper;
  #signal;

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
    if (!first || this.#signal.aborted) return;
    this.#control.show(this.status, this.#actions(), schemeAround(first.element));
    this.#markers.show(this.#marks());
    const { entries, shown } = this.#search.listing;
    this.#memories.showBeside((entries[shown[0]] ?? first).element, this.#search.isOff);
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
    return listing.shown
      .map((index, position) => ({ index, element: listing.entries[index].element, rise: index - position }))
      .filter(({ index, rise }) => rise !== 0 || ours.hidden.includes(index));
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
    const { engine, listing, ours } = this.#search;
    const { element, result } = listing.entries[index];
    const place = listing.shown.indexOf(index) + 1;
    const subject = { ranking: ours?.ranking ?? "", index, place, title: result.title, engine: engine.title };
    const sequel = await showWhy(subject, button, element, this.#signal);
    if (sequel === "rerank") await this.#search.refresh("request");
    if (sequel === "off") await this.#search.setOff(true);
  }
}
