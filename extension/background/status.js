/** Keeps the icon and the companion told of the state. Pages are asked each time, since the worker forgets in sleep. */

import { describePage, pageChanged } from "../shared/messages.js";
import { admitAddress } from "./admission.js";
import { isAnyCallOpen, noteCall } from "./calls.js";
import { connection } from "./connection.js";
import { PAGE_TIMEOUT_MS, within } from "./deadline.js";
import { showIcon } from "./icon.js";
import { outbox } from "./outbox.js";
import { startCommand } from "./pairing.js";
import { describePdf } from "./pdfs.js";
import { onPreferences, preferences } from "./preferences.js";
import { siteOf } from "./privacy.js";
import { currentStudy } from "./session.js";

/** @import { Overview, PageState } from "../shared/messages.js" */

export const STATUS_INTERVAL_MS = 20_000;
const SETTLE_MS = 250;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let settling;
let refreshing = false;
let outdated = false;
let shownLostEvents = 0;

/** @param {chrome.tabs.Tab} tab */
export async function describeTab(tab) {
  const described = describePage.send(tab.id ?? -1).then((page) => page ?? describePdf(tab, refreshSoon));
  const page = await within(PAGE_TIMEOUT_MS, described);
  return { page, overview: await overviewOf(tab.url ?? "", page) };
}

/**
 * @param {string} url
 * @param {PageState} [page]
 * @returns {Promise<Overview>}
 */
async function overviewOf(url, page) {
  const { skipReason, page: address } = await admitAddress(url);
  const chosen = await preferences();
  const obstacle = connection.link === "connected" && chosen.ranking_obstacle;
  return {
    link: connection.link,
    linkMessage: connection.refusal,
    startCommand: await startCommand(),
    paused: chosen.pausedAtMs !== null,
    inSession: Boolean(chosen.session),
    status: skipReason ?? page?.status ?? "unloaded",
    site: address && siteOf(address),
    note: obstacle ? { text: obstacle, warning: true } : (page?.note ?? null),
    cameraEnabled: chosen.camera_enabled,
    camera: connection.link === "connected" ? chosen.camera : { status: "off", message: "" },
    queuedEvents: outbox.queuedEvents,
    lostEvents: outbox.lostEvents,
  };
}

export async function refreshStatus() {
  outdated = true;
  if (refreshing) return;
  refreshing = true;
  try {
    while (outdated) {
      outdated = false;
      await publish();
    }
  } finally {
    refreshing = false;
  }
}

async function publish() {
  const study = await currentStudy();
  const general = await overviewOf("");
  await showIcon(general);
  const tabs = await Promise.all(
    (await chrome.tabs.query({ active: true })).map(async (tab) => {
      const described = await describeTab(tab);
      // The tab may have closed meanwhile.
      await showIcon(described.overview, tab.id).catch(() => {});
      return described;
    }),
  );
  shownLostEvents = general.lostEvents;
  if (connection.link !== "connected") return;
  const read = tabs.find(({ page, overview }) => page?.present && overview.status === "recording")?.page;
  const inCall = await isAnyCallOpen();
  const status = {
    type: "status",
    paused: general.paused,
    reading: read !== undefined && !inCall,
    in_call: inCall,
    screen: read?.screen ?? null,
    queued_events: outbox.queuedEvents,
    lost_events: outbox.lostEvents,
    session: study?.id ?? "",
    clock_offset_ms: study?.clockOffsetMs ?? 0,
  };
  connection.request(status, STATUS_INTERVAL_MS).catch((error) => error.retry && connection.reset());
}

/** A page that arrives changes several times, and redrawing the icon for each would take time from its search. */
function refreshSoon() {
  settling ??= setTimeout(() => {
    settling = undefined;
    void refreshStatus();
  }, SETTLE_MS);
}

pageChanged.handle(async (change, { tab }) => {
  if (change.inCall) await noteCall(tab.id);
  refreshSoon();
});
onPreferences(refreshStatus);
connection.onLink(refreshStatus);
outbox.onChange = () => outbox.lostEvents !== shownLostEvents && void refreshStatus();
chrome.tabs.onActivated.addListener(refreshStatus);
chrome.tabs.onRemoved.addListener(refreshStatus);
chrome.tabs.onUpdated.addListener((_, change, tab) => (change.url || (tab.active && change.status)) && refreshSoon());
chrome.tabs.onCreated.addListener(refreshSoon);
