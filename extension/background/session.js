/** A study session lends the browser to a participant. All that is recorded or asked is marked with whose it is. */

import { SteadyClock } from "../shared/clock.js";
import { pairedPort } from "./pairing.js";
import { onPreferences, onSessionChange, preferences } from "./preferences.js";
import { covering, siteOf } from "./privacy.js";

/** @import { StudyState } from "../shared/messages.js" */
/** @import { Session } from "../shared/protocol.js" */

/** @type {chrome.scripting.RegisteredContentScript} */
const MARK = {
  id: "in-session",
  matches: ["http://*/*", "https://*/*"],
  js: ["content/in-session.js"],
  runAt: "document_start",
  persistAcrossSessions: false,
};

let clock = new SteadyClock();
/** @type {Session | null | undefined} Undefined when the worker has just started. */
let followed;
let following = Promise.resolve();

/** @returns {Promise<StudyState | null>} Null while the owner has the browser. */
export async function currentStudy() {
  const { session, clock_offset_ms } = await preferences();
  if (!session) return null;
  clock.catchUp(clock_offset_ms);
  const { id, task, blind = false, result_delay_ms = 0 } = session;
  return { id, task, clockOffsetMs: clock.offsetMs, isBlind: blind, resultDelayMs: result_delay_ms };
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

/** A task that its time limit ends leaves the participant in another tab. */
async function returnToSession() {
  const port = await pairedPort();
  const addresses = ["127.0.0.1", "localhost"].map((host) => `http://${host}:${port}/session`);
  const tabs = (await chrome.tabs.query({})).filter(({ url = "" }) => addresses.includes(url));
  const { id, windowId } = tabs.find(({ active }) => active) ?? tabs[0] ?? {};
  if (id === undefined) return;
  await Promise.all([chrome.tabs.update(id, { active: true }), chrome.windows.update(windowId, { focused: true })]);
}

async function follow() {
  const [before, { session }] = [followed, await preferences()];
  followed = session;
  if (before?.task && before.id === session?.id && !session.task) await returnToSession();
  if (before !== undefined && Boolean(before) === Boolean(session)) return;
  // Either fails if it has been done already.
  if (session) await chrome.scripting.registerContentScripts([MARK]);
  else await chrome.scripting.unregisterContentScripts({ ids: [MARK.id] });
}

onPreferences(() => (following = following.then(follow).catch(() => {})));

onSessionChange((id) => {
  clock = new SteadyClock();
  if (id) void leaveDashboard();
});
