/** A result page: ties one search to the page's changes, to the panel, and to the visit that records it. */

import { documentIs } from "../lifetime.js";
import { watchBoxes } from "./boxes.js";
import { watchResults } from "./changes.js";
import { Deeper } from "./deeper.js";
import { Hold } from "./hold.js";
import { destination } from "./links.js";
import { preflight } from "./messages.js";
import { Panel } from "./panel.js";
import { readResults } from "./parse.js";
import { isWhole } from "./places.js";
import { Search } from "./search.js";
import { Wait } from "./wait.js";

/** @import { StudyState } from "../../shared/messages.js" */
/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

// A new address for the same search begins a new visit. Waiting for it spares the reader a shuffle there and back.
const HANDOVER_MS = 1_500;
// How long a page that draws its results by script is given to do so.
const DRAWING_MS = 4_000;
// By then a page that was held is on screen, and measuring it delays nothing.
const UNMEASURED_MS = 300;

export class ResultPage {
  #lifetime = new AbortController();
  #deeper;
  /** @type {Hold | null} */
  #hold = null;
  #wait;
  #panel;
  /** @type {(() => void) | null} */
  #measure = null;
  /** @type {Visit | null} */
  #visit = null;
  #recorded = "";
  #returning;
  #stale;
  #mayBeScrolled;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {Engine} engine
   * @param {string} query
   * @param {{returning: boolean, mayBeScrolled: boolean, stale: string, mayMove: boolean, study: StudyState | null}}
   *   arrival `stale` is the `fingerprint` of the search before, whose results a single-page engine shows until it
   *   has the new ones.
   */
  constructor(engine, query, { returning, mayBeScrolled, stale, mayMove, study }) {
    const { signal } = this.#lifetime;
    this.#returning = returning;
    this.#stale = stale;
    this.#mayBeScrolled = mayBeScrolled;
    const onChange = () => this.#present();
    this.#wait = study && new Wait(study.resultDelayMs, onChange, signal);
    this.search = new Search(engine, query, { signal, onChange, wait: this.#wait });
    this.#deeper = new Deeper(this.search, signal);
    this.#panel = study?.isBlind ? null : new Panel(this.search, this.#deeper, signal);
    if (!study) {
      this.#hold = new Hold(engine.result, () => this.#elements(), signal);
      this.#hold.isWanted = mayMove;
      if (!mayMove) void this.#preflight(this.#hold);
    }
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

  /** @param {Visit} visit */
  attend(visit) {
    clearTimeout(this.#timer);
    this.#visit = visit;
    this.#recorded = "";
    this.#measure = null;
    visit.signal.addEventListener("abort", () => {
      if (this.#visit !== visit) return;
      this.#visit = null;
      this.#awaitHandover();
    });
    if (document.readyState === "loading") this.#refresh();
    void documentIs("interactive").then(() => {
      if (this.#visit !== visit) return;
      this.#timer = setTimeout(() => this.#giveUpWaiting(), DRAWING_MS);
      this.#refresh();
      if (this.#wait && this.#saysItIsEmpty()) this.#wait.end();
    });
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

  /** @param {Hold} hold */
  async #preflight(hold) {
    hold.isWanted = await preflight.send({ url: location.href, query: this.search.query }).catch(() => false);
  }

  /** The results on the page, unless they are still those of the search before. */
  #elements() {
    const found = readResults(this.search.engine, document, location.href);
    return this.#stale && this.#stale === fingerprintOf(found) ? [] : found.map(({ element }) => element);
  }

  #refresh() {
    if (!this.#visit) return;
    const { search } = this;
    const isFirst = search.listing.entries.length === 0;
    if (isFirst) {
      const elements = this.#elements();
      if (elements.length === 0 || !isWhole(elements)) return;
      this.#stale = "";
      if (this.#mayBeScrolled && scrollY > 0) {
        this.#returning = true;
        search.noteScrolled();
      }
    }
    const arranged = search.refresh(this.#returning ? "return" : "arrival");
    if (this.#returning && isFirst) void arranged.then(() => this.#deeper.resume());
  }

  #giveUpWaiting() {
    this.#stale = "";
    this.#refresh();
    const { engine, query, listing } = this.search;
    if (listing.entries.length > 0) return;
    this.#wait?.end();
    if (this.#saysItIsEmpty()) return;
    const text = `Readlight could not find the results on this ${engine.title} page, and left it alone.`;
    if (this.#visit) reportUnparsed(this.#visit, engine, query, text);
  }

  #saysItIsEmpty() {
    const { engine, listing } = this.search;
    return listing.entries.length === 0 && Boolean(engine.empty && document.querySelector(engine.empty));
  }

  #present() {
    if (this.search.listing.entries.length === 0 || this.#wait?.isOver === false) return;
    if (this.search.isSettled) this.#hold?.release();
    this.#panel?.draw();
    this.#recordSearch();
    this.#recordBoxes();
    if (this.#panel) this.#visit?.note({ text: `${this.#panel.status}.` });
  }

  #recordBoxes() {
    const visit = this.#visit;
    if (this.#measure || !visit) return this.#measure?.();
    const start = () => {
      const signal = AbortSignal.any([visit.signal, this.#lifetime.signal]);
      if (!signal.aborted) this.#measure = watchBoxes(visit, this.search.listing, signal);
    };
    this.#measure = () => {};
    if (this.#wait) start();
    else setTimeout(start, UNMEASURED_MS);
  }

  #recordSearch() {
    const { engine, query, listing, outcome, ranking } = this.search;
    const search = { engine: engine.name, query, results: listing.results, order: listing.shown, outcome, ranking };
    const recorded = JSON.stringify(search);
    if (recorded !== this.#recorded) this.#visit?.emit({ kind: "search", ...search, waited_ms: this.#wait?.waitedMs });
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
    // The page may not be whole yet, and its visit then still held.
    this.#visit?.release();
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
