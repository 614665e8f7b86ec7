/** Lets pages in, queues what they record, and tells them when the rules have changed. */

import { admit, reconsider, record } from "../shared/messages.js";
import { admitSender } from "./admission.js";
import { connection } from "./connection.js";
import { outbox } from "./outbox.js";
import { onPreferences, preferences } from "./preferences.js";
import { privacyRules } from "./privacy.js";
import { engineFor } from "./results.js";
import { askToReconsider } from "./tabs.js";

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
  const privacy = await privacyRules;
  const admitted = events.filter((event) => pausedAtMs === null || event.t_ms < pausedAtMs);
  for (const event of admitted) {
    if (event.kind === "visit") event.url = page;
    if (event.kind === "search") for (const result of event.results) result.url = privacy.cleanUrl(result.url);
  }
  if (admitted.length > 0) await outbox.add({ visit, url: page, events: admitted });
  return admitted.length === events.length;
});

onPreferences(async () => {
  const chosen = await preferences();
  const rules = JSON.stringify([chosen.pausedAtMs, chosen.excluded_sites, chosen.allowed_sites]);
  if (rules === announcedRules) return;
  announcedRules = rules;
  void askToReconsider();
  const privacy = await privacyRules;
  await outbox.forget((url) => privacy.barOf(url, chosen) !== null);
});

chrome.idle.onStateChanged.addListener(() => askToReconsider({ active: true }));
chrome.tabs.onUpdated.addListener((tabId, { url }) => url && void reconsider.send(tabId));
chrome.tabs.onZoomChange.addListener(({ tabId, oldZoomFactor, newZoomFactor }) => {
  if (oldZoomFactor !== newZoomFactor) void reconsider.send(tabId);
});
