/** A result page: ties one search to the page's changes, to the control, and to the visit that records it. */

import { watchResults } from "./changes.js";
import { Control } from "./control.js";
import { destination } from "./links.js";
import { isEngineOrder } from "./order.js";
import { readResults } from "./parse.js";
import { Search } from "./search.js";
import { schemeAround } from "./widget.js";

/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

// A new address for the same search begins a new visit. Waiting for it spares the reader a shuffle there and back.
const HANDOVER_MS = 1_500;
// How long a page that draws its results by script is given to do so.
const DRAWING_MS = 4_000;

export class ResultPage {
  #lifetime = new AbortController();
  #control = new Control();
  /** @type {Visit | null} */
  #visit = null;
  #recorded = "";
  #returning;
  #leftovers;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {Engine} engine
   * @param {string} query
   * @param {{returning: boolean, scrolled: boolean, leftovers: string}} arrival `leftovers` is the `fingerprint` of
   *   the search before, whose results a single-page engine goes on showing until it has the new ones.
   */
  constructor(engine, query, { returning, scrolled, leftovers }) {
    const { signal } = this.#lifetime;
    this.#returning = returning;
    this.#leftovers = leftovers;
    this.search = new Search(engine, query, { scrolled, signal, onChange: () => this.#present() });
    watchResults(engine.result, () => this.#refresh(), signal);
    for (const type of /** @type {const} */ (["click", "auxclick"])) {
      addEventListener(type, (event) => this.#recordClick(event), { capture: true, signal });
    }
    // The handover's timer would otherwise run out while the page lies in the back/forward cache.
    addEventListener("pageshow", () => this.#visit || this.#awaitHandover(), { signal });
  }

  get closed() {
    return this.#lifetime.signal.aborted;
  }

  get fingerprint() {
    return fingerprintOf(this.search.listing.entries);
  }

  /**
   * @param {Visit} visit
   * @param {AbortSignal} signal Ends the visit.
   */
  attend(visit, signal) {
    clearTimeout(this.#timer);
    this.#visit = visit;
    this.#recorded = "";
    this.#timer = setTimeout(() => this.#giveUpWaiting(), DRAWING_MS);
    signal.addEventListener("abort", () => {
      if (this.#visit !== visit) return;
      this.#visit = null;
      this.#awaitHandover();
    });
    this.#refresh();
    this.#present();
  }

  close() {
    clearTimeout(this.#timer);
    this.#visit = null;
    this.#lifetime.abort();
    this.#control.remove();
  }

  #awaitHandover() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.close(), HANDOVER_MS);
  }

  #refresh() {
    if (!this.#visit) return;
    const { engine } = this.search;
    if (this.#leftovers && this.#leftovers === fingerprintOf(readResults(engine, document, location.href))) return;
    this.#leftovers = "";
    this.search.refresh(this.#returning);
  }

  #giveUpWaiting() {
    this.#leftovers = "";
    this.#refresh();
    const { engine, query, listing } = this.search;
    if (listing.entries.length > 0 || (engine.empty && document.querySelector(engine.empty))) return;
    this.#visit?.emit({ kind: "search", engine: engine.name, query, results: [], order: [], outcome: "unparsed" });
    this.#visit?.note({
      text: `Readlight found no results that it can read on this ${engine.title} page.`,
      warning: true,
    });
  }

  #present() {
    const { engine, listing, ours, isApplied } = this.search;
    if (listing.entries.length === 0) return;
    const moved = !isEngineOrder(listing.shown);
    const status = moved ? "Reordered by Readlight" : `${engine.title}’s order`;
    const restore = { label: `Restore ${engine.title}’s order`, run: () => this.search.restore() };
    const apply = ours && !isApplied ? { label: "Reorder", run: () => this.search.apply() } : null;
    this.#control.show(status, [moved ? restore : apply], schemeAround(listing.entries[0].element));
    this.#visit?.note({ text: moved ? `${engine.title}’s results are reordered.` : `Results are in ${status}.` });
    this.#recordSearch();
  }

  #recordSearch() {
    const { engine, query, listing, outcome, ranking } = this.search;
    const search = { engine: engine.name, query, results: listing.results, order: listing.shown, outcome, ranking };
    const recorded = JSON.stringify(search);
    if (recorded !== this.#recorded) this.#visit?.emit({ kind: "search", ...search });
    this.#recorded = recorded;
  }

  /**
   * Site links and thumbnails count for their result. Links that stay with the engine ("Cited by") do not.
   * @param {MouseEvent} event
   */
  #recordClick(event) {
    const { engine, listing } = this.search;
    const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
    const index = listing.indexOf(link);
    if (!event.isTrusted || event.button > 1 || !link || index < 0) return;
    if (!link.matches(engine.link) && !leadsToResult(engine, link, listing.entries[index].result.url)) return;
    this.#visit?.emit({ kind: "result_click", index });
    this.#visit?.flush();
  }
}

/**
 * @param {Engine} engine
 * @param {Element} link
 * @param {string} resultUrl
 */
function leadsToResult(engine, link, resultUrl) {
  const target = URL.parse(destination(engine, link.getAttribute("href") ?? "", location.href, resultUrl) ?? "");
  const result = new URL(resultUrl);
  return target?.host === result.host && (result.host !== location.host || target.pathname === result.pathname);
}

/** @param {{result: {title: string}}[]} found */
function fingerprintOf(found) {
  return found.map(({ result }) => result.title).join("\n");
}
