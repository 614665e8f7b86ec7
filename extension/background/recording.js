/** Lets pages in, queues what they record, and tells them when the rules have changed. */

import { admit, reconsider, record } from "../shared/messages.js";
import { admitSender, termsOf } from "./admission.js";
import { connection } from "./connection.js";
import { expectationOf } from "./preflight.js";
import { outbox } from "./outbox.js";
import { onPreferences, preferences, sessionId } from "./preferences.js";
import { privacyRules } from "./privacy.js";
import { currentStudy } from "./session.js";
import { askToReconsider } from "./tabs.js";

/** @import { Batch } from "../shared/messages.js" */
/** @import { Verdict } from "./admission.js" */

const SHORTEST_IDLE_S = 15;

let announcedRules = "";

admit.handle(async ({ url }, sender) => {
  void connection.open();
  const [zoom, idleState] = await Promise.all([
    chrome.tabs.getZoom(sender.tab.id),
    chrome.idle.queryState(SHORTEST_IDLE_S),
  ]);
  const [verdict, study] = await Promise.all([admitSender(sender, url), currentStudy()]);
  const expectation = verdict.skipReason ? { engine: null, mayMove: false } : await expectationOf(sender.tab.id, url);
  const isOtherSearch = !expectation.engine && !verdict.skipReason && (await privacyRules).isSearch(url);
  const skipReason = isOtherSearch ? "search" : verdict.skipReason;
  return {
    ...verdict,
    ...expectation,
    ...(await termsOf(url)),
    skipReason,
    study,
    zoom,
    locked: idleState === "locked",
  };
});

record.handle(async (batch, sender) => queueBatch(batch, await admitSender(sender, batch.url, batch.events[0].t_ms)));

/**
 * @param {Batch} batch
 * @param {Verdict} verdict
 * @returns {Promise<boolean>} Whether its visit may go on.
 */
export async function queueBatch({ visit, session, events }, { skipReason, page }) {
  const { pausedAtMs } = await preferences();
  // A visit's last events come just after its task or its reader has gone. The companion sorts them by their time.
  if (skipReason && skipReason !== "study") return false;
  const goesOn = !skipReason && session === ((await currentStudy())?.id ?? "");
  const privacy = await privacyRules;
  const admitted = events.filter((event) => pausedAtMs === null || event.t_ms < pausedAtMs);
  for (const event of admitted) {
    if (event.kind === "visit") event.url = page;
    if (event.kind === "search") for (const result of event.results) result.url = privacy.cleanUrl(result.url);
  }
  if (admitted.length > 0) await outbox.add({ visit, url: page, session, events: admitted });
  return goesOn && admitted.length === events.length;
}

onPreferences(async () => {
  const [chosen, id] = await Promise.all([preferences(), sessionId()]);
  const { pausedAtMs, excluded_sites, allowed_sites, session, clock_offset_ms } = chosen;
  const rules = JSON.stringify([pausedAtMs, excluded_sites, allowed_sites, session, clock_offset_ms]);
  if (rules === announcedRules) return;
  announcedRules = rules;
  void askToReconsider();
  const privacy = await privacyRules;
  await outbox.forget((entry) => entry.session === id && privacy.skipReasonOf(entry.url, chosen) !== null);
});

chrome.idle.onStateChanged.addListener(() => askToReconsider({ active: true }));
chrome.tabs.onUpdated.addListener((tabId, { url }) => url && void reconsider.send(tabId, url));
chrome.tabs.onZoomChange.addListener(({ tabId, oldZoomFactor, newZoomFactor }) => {
  if (oldZoomFactor !== newZoomFactor) void reconsider.send(tabId);
});
