/** A study session lends the browser to a participant. All that is recorded or asked is marked with whose it is. */

import { SteadyClock } from "../shared/clock.js";
import { pairedPort } from "./pairing.js";
import { onSessionChange, preferences } from "./preferences.js";
import { covering, siteOf } from "./privacy.js";

/** @import { Sitting } from "../shared/messages.js" */
/** @import { Session } from "../shared/protocol.js" */

let clock = new SteadyClock();

/** @returns {Promise<Sitting | null>} Null while the owner has the browser. */
export async function currentSitting() {
  const { session, clock_offset_ms } = await preferences();
  if (!session) return null;
  clock.catchUp(clock_offset_ms);
  return { id: session.id, task: session.task, clockOffsetMs: clock.offsetMs };
}

/**
 * @param {string} url
 * @param {Session} session
 */
export function isRecordedIn(url, { task, sites }) {
  return task !== null && (sites.includes("*") || covering(siteOf(url), sites).length > 0);
}

/** A dashboard page that is still open shows the data of whoever was here before. */
async function leaveDashboard() {
  const port = await pairedPort();
  for (const { id = -1, url = "", active } of await chrome.tabs.query({})) {
    const address = URL.parse(url);
    if (!address || ![`127.0.0.1:${port}`, `localhost:${port}`].includes(address.host)) continue;
    const isInUse = address.pathname === "/session/monitor" || (active && address.pathname === "/session");
    if (!isInUse) chrome.tabs.update(id, { url: `${address.origin}/session` }).catch(() => {});
  }
}

onSessionChange((id) => {
  clock = new SteadyClock();
  if (id) void leaveDashboard();
});
