/** The one interpreter of the engines' data files: finds the query and the organic results of a page. */

import { MAX_TITLE_CHARS, MAX_URL_CHARS } from "../../shared/protocol.js";
import { asQuery, queryInAddress } from "./engine.js";
import { destination } from "./links.js";

/** @import { Engine } from "./engine.js" */

/** @typedef {{url: string, title: string, snippet: string}} Result */
/** @typedef {{element: HTMLElement, result: Result}} Found */

const MAX_SNIPPET_CHARS = 1_000;

/**
 * A search sent by POST has its query only in the search box. The attribute is read, so typing does not change it.
 * @param {Engine} engine
 */
export function readQuery(engine) {
  const field = engine.query_field ? document.querySelector(engine.query_field) : null;
  return queryInAddress(engine, new URL(location.href)) || asQuery(field?.getAttribute("value"));
}

/**
 * @param {Engine} engine
 * @param {Document} page
 * @param {string} pageUrl
 * @returns {Found[]} In document order.
 */
export function readResults(engine, page, pageUrl) {
  /** @type {Found[]} */
  const cores = [];
  for (const link of page.querySelectorAll(engine.link)) {
    const element = /** @type {HTMLElement | null} */ (link.closest(engine.result));
    if (!element || (engine.skip && link.closest(engine.skip))) continue;
    // A second title inside a result is one of its site links.
    if (cores.some((core) => core.element.contains(element) || element.contains(core.element))) continue;
    const result = describe(engine, element, link, pageUrl);
    if (result) cores.push({ element, result });
  }
  return cores.map(({ element, result }) => {
    const whole = widen(engine, element, cores);
    const snippet = textOf(engine, firstMatch(whole, engine.snippet)).slice(0, MAX_SNIPPET_CHARS).toWellFormed();
    return { element: whole, result: { ...result, snippet } };
  });
}

/**
 * @param {Engine} engine
 * @param {Element} element
 * @param {Element} link
 * @param {string} pageUrl
 * @returns {Result | null}
 */
function describe(engine, element, link, pageUrl) {
  const displayed = textOf(engine, firstMatch(element, engine.address));
  const url = destination(engine, link.getAttribute("href") ?? "", pageUrl, displayed);
  const title =
    textOf(engine, firstMatch(link, engine.heading) ?? link) ||
    link.getAttribute("title") ||
    link.querySelector("img")?.alt;
  if (!url || !title) return null;
  return { url: url.slice(0, MAX_URL_CHARS), title: title.slice(0, MAX_TITLE_CHARS).toWellFormed(), snippet: "" };
}

/**
 * The outermost wrapper that holds this result and neither another nor a block, so that its site links move with it.
 * @param {Engine} engine
 * @param {HTMLElement} core
 * @param {Found[]} cores
 */
function widen(engine, core, cores) {
  let whole = core;
  for (;;) {
    const outer = /** @type {HTMLElement | null | undefined} */ (whole.parentElement?.closest(engine.result));
    if (!outer || cores.some(({ element }) => element !== core && outer.contains(element))) return whole;
    const blocks = engine.skip ? [...outer.querySelectorAll(engine.skip)] : [];
    if (blocks.some((block) => !whole.contains(block))) return whole;
    whole = outer;
  }
}

/**
 * @param {Element} element
 * @param {string | undefined} selector
 */
function firstMatch(element, selector) {
  return selector ? [...element.querySelectorAll(selector)].find((match) => match.textContent?.trim()) : undefined;
}

/**
 * @param {Engine} engine
 * @param {Element | undefined} element
 */
function textOf(engine, element) {
  const omitted = engine.omit ? `style, script, ${engine.omit}` : "style, script";
  /** @type {(node: Node) => string} */
  const gather = (node) => {
    if (node.nodeType === Node.TEXT_NODE) return node.nodeValue ?? "";
    if (!(node instanceof Element) || node.matches(omitted)) return "";
    const text = Array.from(node.childNodes, gather).join("");
    return node.matches("br, div, p, li, td") ? ` ${text} ` : text;
  };
  return element ? gather(element).replace(/\s+/g, " ").trim() : "";
}
