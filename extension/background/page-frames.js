/** Starts the content script in the frames that a page asks for, and carries their events to it. */

import { admitFrame, framed, hostFrame, readFrames, reconsider, relay } from "../shared/messages.js";
import { admitAddress, admitSender, termsOf } from "./admission.js";
import { privacyRules } from "./privacy.js";
import { currentStudy } from "./session.js";

/** Runs in every frame of the tab. */
function placeInTopPage() {
  return parent === top ? Array.from({ length: parent.length }, (_, index) => parent[index]).indexOf(window) : -1;
}

readFrames.handle(async (indices, { tab }) => {
  const everywhere = { target: { tabId: tab.id, allFrames: true }, injectImmediately: true };
  const places = await chrome.scripting.executeScript({ ...everywhere, func: placeInTopPage });
  const frameIds = places.filter(({ result = -1 }) => indices.includes(result)).map(({ frameId }) => frameId);
  if (frameIds.length === 0) return;
  await chrome.scripting.executeScript({ target: { tabId: tab.id, frameIds }, files: ["content/joined.js"] });
  // A frame that was read for the page's previous route has the script already.
  await reconsider.send(tab.id);
});

admitFrame.handle(async ({ url, index }, sender) => {
  // A frame that the page wrote itself has no address of its own.
  const hasAddress = /^https?:/.test(url);
  const address = hasAddress ? url : (sender.tab.url ?? "");
  const [verdict, hostVisit, study, rules] = await Promise.all([
    hasAddress ? admitSender(sender, url) : admitAddress(address),
    hostFrame.send(sender.tab.id, index),
    currentStudy(),
    privacyRules,
  ]);
  const skipReason = verdict.skipReason ?? (!hostVisit ? "unsupported" : rules.isSearch(address) ? "search" : null);
  const unused = { engine: null, mayMove: false, zoom: 1, locked: false };
  return { ...verdict, ...unused, ...(await termsOf(address)), skipReason, study, hostVisit: hostVisit ?? "" };
});

relay.handle(async (report, { tab }) => (await framed.send(tab.id, report)) === true);
