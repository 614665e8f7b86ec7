/** Asks the companion about a search while its page is still on its way, so that the page knows whether to wait. */

import { claims, queryInAddress } from "../content/results/engine.js";
import { foresee } from "../content/results/messages.js";
import { admitAddress, admitSender } from "./admission.js";
import { call } from "./companion.js";
import { connection } from "./connection.js";
import { findEngine } from "./engines.js";
import { preferences } from "./preferences.js";
import { isSwitchedOff } from "./switches.js";

/** @import { Engine } from "../content/results/engine.js" */

/**
 * What is known of the page that a tab set out for.
 * @typedef {object} Prospect
 * @property {string} url
 * @property {Promise<Engine | null>} engine
 * @property {boolean} [isReached]
 * @property {() => void} [unmark]
 * @property {string} [query]
 * @property {Promise<boolean>} [forecast]
 * @property {boolean} [mayMove] The forecast, once it has come.
 */

const TIMEOUT_MS = 20_000;
const MARKED_MS = 5_000;

/** @type {Map<number, Prospect>} */
const prospects = new Map();

/**
 * The engine whose result page this is, and whether its results are already known to be worth holding back.
 * @param {number} tabId
 * @param {string} url
 */
export async function expectationOf(tabId, url) {
  const prospect = prospectAt(tabId, url);
  const engine = await (prospect?.engine ?? engineAt(url));
  return { engine, mayMove: prospect?.mayMove === true && connection.link === "connected" };
}

/** @param {string} url */
async function engineAt(url) {
  const [found, { session }] = await Promise.all([findEngine(url), preferences()]);
  return session?.engines?.find((engine) => claims(engine, new URL(url))) ?? found;
}

/**
 * @param {number} tabId
 * @param {string} url
 */
function prospectAt(tabId, url) {
  // A single-page engine may come back to an address long after its forecast was made.
  if (prospects.get(tabId)?.isReached && prospects.get(tabId)?.url !== url) prospects.delete(tabId);
  const prospect = prospects.get(tabId);
  return prospect?.url === url ? Object.assign(prospect, { isReached: true }) : undefined;
}

/** @param {{tabId: number, frameId: number, url: string}} navigation */
async function lookAhead({ tabId, frameId, url }) {
  if (frameId !== 0 || !/^https?:/.test(url)) return;
  /** @type {Prospect} */
  const prospect = { url, engine: engineAt(url) };
  prospects.get(tabId)?.unmark?.();
  prospects.set(tabId, prospect);
  const [engine, { bar }, { session }] = await Promise.all([prospect.engine, admitAddress(url), preferences()]);
  // A study holds every result page back, whatever the forecast.
  if (!engine || bar || session) return;
  // A search sent by POST has no query here. Asking still gets the models loaded.
  prospect.query = queryInAddress(engine, new URL(url));
  prospect.forecast = forecast(url, prospect.query);
  // Marking takes as long as the forecast, and a quick page would outrun the two in a row.
  const isAwaited = prospect.query && !prospect.isReached && prospects.get(tabId) === prospect;
  if (isAwaited && connection.link === "connected") prospect.unmark = mark(url);
  prospect.mayMove = (await prospect.forecast) && prospect.query !== "";
  if (!prospect.mayMove) prospect.unmark?.();
}

/**
 * Has content/foreseen.js run on the page at this address, for a few seconds. If that fails, the page still hears of
 * the forecast, only later.
 * @param {string} url
 * @returns {() => void} Ends it sooner.
 */
function mark(url) {
  // Firefox takes no port in a pattern.
  const { protocol, hostname, pathname, search } = new URL(url);
  const [id, matches] = [crypto.randomUUID(), [`${protocol}//${hostname}${pathname}${search}`]];
  const registered = chrome.scripting.registerContentScripts([
    { id, matches, js: ["content/foreseen.js"], runAt: "document_start", persistAcrossSessions: false },
  ]);
  const timer = setTimeout(unmark, MARKED_MS);
  function unmark() {
    clearTimeout(timer);
    registered.then(() => chrome.scripting.unregisterContentScripts({ ids: [id] })).catch(() => {});
  }
  registered.catch(unmark);
  return unmark;
}

/**
 * @param {string} url
 * @param {string} query
 * @returns {Promise<boolean>}
 */
async function forecast(url, query) {
  if (await isSwitchedOff(url, query)) return false;
  const answer = await call("foresee", { query }, TIMEOUT_MS).catch(() => null);
  return answer?.may_move === true;
}

foresee.handle(async ({ url, query }, sender) => {
  if ((await admitSender(sender, url)).bar) return false;
  const prospect = prospectAt(sender.tab.id, url);
  const isAsked = prospect?.query === query && prospect.forecast;
  return (await (isAsked || forecast(url, query))) && connection.link === "connected";
});

chrome.tabs.onRemoved.addListener((tabId) => prospects.delete(tabId));

// Firefox's store package has the second permission in place of the first: readlight.server.packages says why.
if (chrome.webNavigation) chrome.webNavigation.onBeforeNavigate.addListener(lookAhead);
else {
  const pages = { urls: ["http://*/*", "https://*/*"], types: /** @type {["main_frame"]} */ (["main_frame"]) };
  chrome.webRequest.onBeforeRequest.addListener((request) => void lookAhead(request), pages);
}
