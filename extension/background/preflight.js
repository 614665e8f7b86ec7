/** Asks the companion about a search while its page is still on its way, so that the page knows whether to wait. */

import { claims, queryInAddress } from "../content/results/engine.js";
import { preflight } from "../content/results/messages.js";
import { admitAddress, admitSender } from "./admission.js";
import { call } from "./companion.js";
import { connection } from "./connection.js";
import { findEngine } from "./engines.js";
import { preferences } from "./preferences.js";
import { isSwitchedOff } from "./switches.js";

/** @import { Engine } from "../content/results/engine.js" */

/**
 * What is known of the page that a tab set out for.
 * @typedef {object} Navigation
 * @property {string} url
 * @property {Promise<Engine | null>} engine
 * @property {boolean} [isReached]
 * @property {() => void} [unmark]
 * @property {string} [query]
 * @property {Promise<boolean>} [answer]
 * @property {boolean} [mayMove] The answer, once it has come.
 */

const TIMEOUT_MS = 20_000;
const MARKED_MS = 5_000;

/** @type {Map<number, Navigation>} */
const navigations = new Map();

/**
 * The engine whose result page this is, and whether its results are already known to be worth holding back.
 * @param {number} tabId
 * @param {string} url
 */
export async function expectationOf(tabId, url) {
  const navigation = navigationAt(tabId, url);
  const engine = await (navigation?.engine ?? engineAt(url));
  return { engine, mayMove: navigation?.mayMove === true && connection.link === "connected" };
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
function navigationAt(tabId, url) {
  // A single-page engine may come back to an address long after its answer came.
  if (navigations.get(tabId)?.isReached && navigations.get(tabId)?.url !== url) navigations.delete(tabId);
  const navigation = navigations.get(tabId);
  return navigation?.url === url ? Object.assign(navigation, { isReached: true }) : undefined;
}

/** @param {{tabId: number, frameId: number, url: string}} details */
async function lookAhead({ tabId, frameId, url }) {
  if (frameId !== 0 || !/^https?:/.test(url)) return;
  /** @type {Navigation} */
  const navigation = { url, engine: engineAt(url) };
  navigations.get(tabId)?.unmark?.();
  navigations.set(tabId, navigation);
  const [engine, { skipReason }, { session }] = await Promise.all([
    navigation.engine,
    admitAddress(url),
    preferences(),
  ]);
  // A study holds every result page back, whatever the answer.
  if (!engine || skipReason || session) return;
  // A search sent by POST has no query here. Asking still gets the models loaded.
  navigation.query = queryInAddress(engine, new URL(url));
  navigation.answer = askMayMove(url, navigation.query);
  // Marking takes as long as the answer, and a quick page would outrun the two in a row.
  const isAwaited = navigation.query && !navigation.isReached && navigations.get(tabId) === navigation;
  if (isAwaited && connection.link === "connected") navigation.unmark = mark(url);
  navigation.mayMove = (await navigation.answer) && navigation.query !== "";
  if (!navigation.mayMove) navigation.unmark?.();
}

/**
 * Has content/may-move.js run on the page at this address, for a few seconds. If that fails, the page still hears of
 * the answer, only later.
 * @param {string} url
 * @returns {() => void} Ends it sooner.
 */
function mark(url) {
  // Firefox takes no port in a pattern.
  const { protocol, hostname, pathname, search } = new URL(url);
  const [id, matches] = [crypto.randomUUID(), [`${protocol}//${hostname}${pathname}${search}`]];
  const registered = chrome.scripting.registerContentScripts([
    { id, matches, js: ["content/may-move.js"], runAt: "document_start", persistAcrossSessions: false },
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
async function askMayMove(url, query) {
  if (await isSwitchedOff(url, query)) return false;
  const answer = await call("foresee", { query }, TIMEOUT_MS).catch(() => null);
  return answer?.may_move === true;
}

preflight.handle(async ({ url, query }, sender) => {
  if ((await admitSender(sender, url)).skipReason) return false;
  const navigation = navigationAt(sender.tab.id, url);
  const isAsked = navigation?.query === query && navigation.answer;
  return (await (isAsked || askMayMove(url, query))) && connection.link === "connected";
});

chrome.tabs.onRemoved.addListener((tabId) => navigations.delete(tabId));

// Firefox's store package has the second permission in place of the first: readlight.server.packages says why.
if (chrome.webNavigation) chrome.webNavigation.onBeforeNavigate.addListener(lookAhead);
else {
  const pages = { urls: ["http://*/*", "https://*/*"], types: /** @type {["main_frame"]} */ (["main_frame"]) };
  chrome.webRequest.onBeforeRequest.addListener((request) => void lookAhead(request), pages);
}
