/** Whether a video call is open in any tab. The camera is then left to it. */

import { describePage } from "../shared/messages.js";
import { PAGE_TIMEOUT_MS, within } from "./deadline.js";
import { privacyRules } from "./privacy.js";

/** @type {Promise<Set<number>>} The tabs whose pages have told of live video. The worker forgets in sleep. */
const told = chrome.storage.session.get("calls").then(({ calls }) => new Set(/** @type {number[]} */ (calls ?? [])));

/** @param {number} tabId */
export async function noteCall(tabId) {
  const tabIds = await told;
  if (!tabIds.has(tabId)) await chrome.storage.session.set({ calls: [...tabIds.add(tabId)] });
}

export async function isAnyCallOpen() {
  const [tabs, rules, tabIds] = await Promise.all([chrome.tabs.query({ discarded: false }), privacyRules, told]);
  const addresses = tabs.flatMap(({ url, pendingUrl }) => [url ?? "", pendingUrl ?? ""]);
  if (addresses.some((url) => /^https?:/.test(url) && rules.privateKindOf(url) === "call")) return true;
  for (const tabId of tabIds) {
    if ((await within(PAGE_TIMEOUT_MS, describePage.send(tabId)))?.inCall) return true;
    tabIds.delete(tabId);
  }
  return false;
}
