/** The history in the browser: the address-bar keyword, and the answers for "You read this before". */

import { call } from "./companion.js";
import { serveFrame } from "./frames.js";

/** @typedef {{url: string, title: string, site: string, snippet: string, link: string, visited_ms: number}} Hit */

const TIMEOUT_MS = 20_000;
const TYPING_PAUSE_MS = 120;
const MAX_QUERY_CHARS = 1_000;
const PROMPT = "Search your reading history";
const AWAY = "Readlight is not running, so your history cannot be searched";

/** @type {AbortController | undefined} */
let typing;

serveFrame("memories", { find: (query) => call("read_before", asked(query), TIMEOUT_MS) });

void chrome.omnibox.setDefaultSuggestion({ description: PROMPT });

chrome.omnibox.onInputChanged.addListener(async (text, suggest) => {
  typing?.abort();
  const { signal } = (typing = new AbortController());
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  if (signal.aborted) return;
  /** @type {Hit[] | null} */
  const hits = await call("search_history", asked(text), TIMEOUT_MS).catch(() => null);
  if (signal.aborted) return;
  void chrome.omnibox.setDefaultSuggestion({ description: hits ? PROMPT : AWAY });
  suggest((hits ?? []).map((hit) => ({ content: hit.link, description: describe(hit) })));
});

chrome.omnibox.onInputEntered.addListener(async (text, disposition) => {
  typing?.abort();
  // A chosen suggestion arrives as its address.
  const { url } = /^https?:\/\/\S+$/.test(text) ? { url: text } : await historyLink(text);
  if (!url) return;
  if (disposition === "currentTab") await chrome.tabs.update({ url });
  else await chrome.tabs.create({ url, active: disposition === "newForegroundTab" });
});

/**
 * With the companion away there is nowhere to go, and the address bar has said so.
 * @param {string} text
 * @returns {Promise<{url?: string}>}
 */
function historyLink(text) {
  return call("history_link", asked(text), TIMEOUT_MS).catch(() => ({}));
}

/** @param {string} text */
function asked(text) {
  return { query: text.slice(0, MAX_QUERY_CHARS).toWellFormed() };
}

/**
 * Chromium reads a description as XML, and Firefox as plain text.
 * @param {Hit} hit
 */
function describe({ title, url, site }) {
  const name = (title || url).replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ");
  if (location.protocol === "moz-extension:") return `${name} – ${site}`;
  return `${name.replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`)} <dim>–</dim> <url>${site}</url>`;
}
