/** Reaches the content scripts of the open tabs. */

import { reconsider } from "../shared/messages.js";

const WEB_PAGES = ["http://*/*", "https://*/*"];

/** @param {chrome.tabs.QueryInfo} query */
export async function askToReconsider(query = {}) {
  for (const { id } of await chrome.tabs.query({ ...query, url: WEB_PAGES, discarded: false })) {
    if (id !== undefined) void reconsider.send(id);
  }
}

/** Chromium gives no content script to tabs that were open before the extension was installed, updated or enabled. */
export async function joinOpenTabs() {
  if ((await chrome.storage.session.get("joined")).joined) return;
  await chrome.storage.session.set({ joined: true });
  const tabs = await chrome.tabs.query({ url: WEB_PAGES, discarded: false });
  const files = ["content/joined.js"];
  // Some tabs refuse, such as the browser's own store and error pages. The icon shows them as not recorded.
  await Promise.allSettled(tabs.map(({ id = -1 }) => chrome.scripting.executeScript({ target: { tabId: id }, files })));
}
