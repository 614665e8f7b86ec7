/** Lets pages in, queues what they record, and tells them when the rules have changed. */

import { admit, reconsider, record } from "../shared/messages.js";
import { admitSender } from "./admission.js";
import { connection } from "./connection.js";
import { outbox } from "./outbox.js";
import { onPreferences, preferences } from "./preferences.js";
import { privacyRules } from "./privacy.js";
import { engineFor } from "./results.js";

const WEB_PAGES = ["http://*/*", "https://*/*"];
const SHORTEST_IDLE_S = 15;

let announcedRules = "";

admit.handle(async ({ url }, sender) => {
  void connection.open();
  const [verdict, zoom, idleState] = await Promise.all([
    admitSender(sender, url),
    chrome.tabs.getZoom(sender.tab.id),
    chrome.idle.queryState(SHORTEST_IDLE_S),
  ]);
  return { ...verdict, zoom, locked: idleState === "locked", engine: verdict.bar ? null : await engineFor(url) };
});

record.handle(async ({ visit, url, events }, sender) => {
  const { bar, page } = await admitSender(sender, url, events[0].t_ms);
  const { pausedAtMs } = await preferences();
  if (bar) return false;
  const admitted = events
    .filter((event) => pausedAtMs === null || event.t_ms < pausedAtMs)
    .map((event) => (event.kind === "visit" ? { ...event, url: page } : event));
  if (admitted.length > 0) await outbox.add({ visit, url: page, events: admitted });
  return admitted.length === events.length;
});

onPreferences(async () => {
  const chosen = await preferences();
  const rules = JSON.stringify([chosen.pausedAtMs, chosen.excluded_sites, chosen.allowed_sites]);
  if (rules === announcedRules) return;
  announcedRules = rules;
  void askToReconsider({});
  const privacy = await privacyRules;
  await outbox.forget((url) => privacy.barOf(url, chosen) !== null);
});

chrome.idle.onStateChanged.addListener(() => askToReconsider({ active: true }));
chrome.tabs.onUpdated.addListener((tabId, { url }) => url && void reconsider.send(tabId));
chrome.tabs.onZoomChange.addListener(({ tabId, oldZoomFactor, newZoomFactor }) => {
  if (oldZoomFactor !== newZoomFactor) void reconsider.send(tabId);
});

/** @param {chrome.tabs.QueryInfo} query */
async function askToReconsider(query) {
  for (const { id } of await chrome.tabs.query({ ...query, url: WEB_PAGES, discarded: false })) {
    if (id !== undefined) void reconsider.send(id);
  }
}

/** Chromium gives no content script to tabs that were open before the extension was installed, updated or enabled. */
export async function joinOpenTabs() {
  if ((await chrome.storage.session.get("joined")).joined) return;
  await chrome.storage.session.set({ joined: true });
  const tabs = await chrome.tabs.query({ url: WEB_PAGES, discarded: false });
  const files = ["content/loader.js"];
  // Some tabs refuse, such as the browser's own store and error pages. The icon shows them as not recorded.
  await Promise.allSettled(tabs.map(({ id = -1 }) => chrome.scripting.executeScript({ target: { tabId: id }, files })));
}
