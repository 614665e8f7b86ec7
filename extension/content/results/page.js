/** A result page: ties one search to the page's changes, to the panel, and to the visit that records it. */

import { watchResults } from "./changes.js";
import { Deeper } from "./deeper.js";
import { destination } from "./links.js";
import { Panel } from "./panel.js";
import { readResults } from "./parse.js";
import { Search } from "./search.js";

/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

// A new address for the same search begins a new visit. Waiting for it spares the reader a shuffle there and back.
const HANDOVER_MS = 1_500;
// How long a page that draws its results by script is given to do so.
const DRAWING_MS = 4_000;

export class ResultPage {
  #lifetime = new AbortController();
  #deeper;
  #panel;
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
    this.#deeper = new Deeper(this.search, signal);
    this.#panel = new Panel(this.search, this.#deeper, signal);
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
  }

  close() {
    clearTimeout(this.#timer);
    this.#visit = null;
    this.#lifetime.abort();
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
    const wasEmpty = this.search.listing.entries.length === 0;
    const arranged = this.search.refresh(this.#returning ? "return" : "arrival");
    if (this.#returning && wasEmpty && this.search.listing.entries.length > 0) {
      void arranged.then(() => this.#deeper.resume());
    }
  }

  #giveUpWaiting() {
    this.#leftovers = "";
    this.#refresh();
    const { engine, query, listing } = this.search;
    if (listing.entries.length > 0 || (engine.empty && document.querySelector(engine.empty))) return;
    const text = `Readlight could not find the results on this ${engine.title} page, and left it alone.`;
    if (this.#visit) reportUnparsed(this.#visit, engine, query, text);
  }

  #present() {
    if (this.search.listing.entries.length === 0) return;
    this.#panel.draw();
    this.#recordSearch();
    this.#visit?.note({ text: `${this.#panel.status}.` });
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
    const link = event.target instanceof Element ? event.target.closest("a[href], readlight-marker") : null;
    const index = listing.indexOf(link);
    if (!event.isTrusted || event.button > 1 || !(link instanceof HTMLAnchorElement) || index < 0) return;
    if (!link.matches(engine.link) && !leadsToResult(engine, link, listing.entries[index].result.url)) return;
    this.#visit?.emit({ kind: "result_click", index });
    this.#visit?.flush();
  }
}

/**
 * Shows in the popup, on the toolbar icon and in the dashboard.
 * @param {Visit} visit
 * @param {Engine} engine
 * @param {string} query
 * @param {string} text
 */
export function reportUnparsed(visit, engine, query, text) {
  visit.emit({ kind: "search", engine: engine.name, query, results: [], order: [], outcome: "unparsed" });
  visit.note({ text, warning: true });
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
