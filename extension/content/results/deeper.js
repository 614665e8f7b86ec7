/** "Look deeper": takes the results of the engine's next pages into this one. It fetches only at the reader's click. */

import { documentIs } from "../lifetime.js";
import { readyStateOf } from "./engine.js";
import { MAX_RESULTS } from "./listing.js";
import { recallDepth, rememberDepth } from "./messages.js";
import { readResults } from "./parse.js";

/** @import { Engine } from "./engine.js" */
/** @import { Asked, Depth, PageRequest } from "./messages.js" */
/** @import { Search } from "./search.js" */

// More requests at once look like a robot, and get the reader a puzzle to solve.
const PAGES_PER_CLICK = 2;
const FETCH_TIMEOUT_MS = 10_000;
const ACTIVE = "script, noscript, iframe, frame, object, embed, link, meta, base";

export class Deeper {
  /** @type {"ready" | "fetching" | "failed"} */
  state = "ready";
  /** @type {Depth | null} */
  #depth = null;
  /** @type {Asked | undefined} The search as the page came, by which it is known on the way back. */
  #shallow;
  #search;
  #signal;

  /**
   * @param {Search} search
   * @param {AbortSignal} signal
   */
  constructor(search, signal) {
    this.#search = search;
    this.#signal = signal;
  }

  /** @returns {PageRequest | null} */
  get next() {
    if (this.#search.listing.entries.length >= MAX_RESULTS) return null;
    return this.#depth ? this.#depth.next : nextRequest(this.#search.engine, document, location.href);
  }

  async look() {
    if (this.state === "fetching") return;
    this.state = "fetching";
    this.#shallow ??= this.#search.asked;
    const found = await this.#fetchPages();
    if (this.#signal.aborted) return;
    if (found) {
      this.#depth = { markup: [...(this.#depth?.markup ?? []), ...found.markup], next: found.next };
      rememberDepth.send({ ...this.#shallow, depth: this.#depth }).catch(() => {});
      this.#insert(found.markup);
      await this.#search.refresh("request");
    }
    this.state = found ? "ready" : "failed";
  }

  /** Puts back, without fetching, what the reader had taken in before leaving this page. */
  async resume() {
    await documentIs(readyStateOf(this.#search.engine));
    this.#shallow = this.#search.asked;
    this.#depth = await recallDepth.send(this.#shallow).catch(() => null);
    if (!this.#depth || this.#signal.aborted) return;
    this.#insert(this.#depth.markup);
    await this.#search.refresh("return");
  }

  /** @returns {Promise<Depth | null>} Null if not even one page could be read. */
  async #fetchPages() {
    const { engine, listing } = this.#search;
    const seen = new Set(listing.results.map(({ url }) => url));
    /** @type {Depth | null} */
    let depth = null;
    let next = this.next;
    const markup = [];
    for (let count = 0; next && count < PAGES_PER_CLICK; count++) {
      const page = await fetchPage(next, this.#signal).catch(() => null);
      const found = page ? readResults(engine, page, next.url) : [];
      if (!page || found.length === 0) break;
      for (const { element, result } of found) {
        if (seen.has(result.url) || listing.entries.length + markup.length >= MAX_RESULTS) continue;
        seen.add(result.url);
        markup.push(inertMarkup(element));
      }
      next = nextRequest(engine, page, next.url);
      depth = { markup, next };
    }
    return depth;
  }

  /** @param {string[]} markup */
  #insert(markup) {
    const { entries, shown } = this.#search.listing;
    const last = shown.map((index) => entries[index].element).findLast((element) => element.isConnected);
    const elements = markup.flatMap((each) => elementOf(each) ?? []);
    last?.after(...elements);
    this.#signal.addEventListener("abort", () => elements.forEach((element) => element.remove()));
  }
}

/**
 * @param {Engine} engine
 * @param {Document} page
 * @param {string} pageUrl
 * @returns {PageRequest | null} What the engine's own "next" link or form would send, if it stays with the engine.
 */
function nextRequest(engine, page, pageUrl) {
  const next = engine.next ? page.querySelector(engine.next) : null;
  const url = next && URL.parse(next.getAttribute("href") ?? next.getAttribute("action") ?? "", pageUrl);
  if (!url || url.origin !== location.origin) return null;
  if (!(next instanceof HTMLFormElement)) return { url: url.href };
  const fields = new URLSearchParams(Array.from(new FormData(next), ([name, value]) => [name, String(value)]));
  if (next.getAttribute("method")?.toLowerCase() === "post") return { url: url.href, body: fields.toString() };
  url.search = fields.toString();
  return { url: url.href };
}

/**
 * A parsed document runs no script and loads nothing.
 * @param {PageRequest} request
 * @param {AbortSignal} signal
 */
async function fetchPage({ url, body }, signal) {
  const response = await fetch(url, {
    ...(body === undefined ? {} : { method: "POST", body: new URLSearchParams(body) }),
    headers: { Accept: "text/html" },
    mode: "same-origin",
    signal: AbortSignal.any([signal, AbortSignal.timeout(FETCH_TIMEOUT_MS)]),
  });
  return response.ok ? new DOMParser().parseFromString(await response.text(), "text/html") : null;
}

/**
 * The engine's own markup, so that the page's styles fit it, without anything that would run. It goes through text
 * because Chromium keeps a handler whose attribute is removed by a content script.
 * @param {Element} element
 */
function inertMarkup(element) {
  const holder = element.ownerDocument.createElement("div");
  holder.append(element.cloneNode(true));
  for (const active of holder.querySelectorAll(ACTIVE)) active.remove();
  for (const each of holder.querySelectorAll("*")) {
    for (const name of each.getAttributeNames()) if (name.startsWith("on")) each.removeAttribute(name);
  }
  return holder.getHTML();
}

/** @param {string} markup */
function elementOf(markup) {
  // Only inside a template does a table's row parse without its table.
  const page = new DOMParser().parseFromString(`<template>${markup}</template>`, "text/html");
  return page.querySelector("template")?.content.firstElementChild;
}
