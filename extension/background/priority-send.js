/**
 * Lets the latest reading overtake the outbox's queue, because a search should know of the page read a moment ago.
 * What goes this way is a copy: the queue still delivers every batch, and the companion stores nothing twice.
 */

import { connection } from "./connection.js";

/** @import { StampedEvent } from "../shared/protocol.js" */
/** @import { Entry } from "./outbox.js" */

// The result page, the page before it, and the search that led there.
const VISITS = 3;
// The companion's limit for one message.
const MAX_EVENTS = 5_000;
const TIMEOUT_MS = 30_000;

/** @type {WeakSet<Entry>} */
const sent = new WeakSet();

/**
 * Puts them on the socket and waits for nothing: the companion reads its messages in order.
 * @param {Entry[]} undelivered Oldest first.
 */
export function sendLatest(undelivered) {
  const visits = new Set();
  for (let index = undelivered.length - 1; index >= 0 && visits.size < VISITS; index--) {
    visits.add(undelivered[index].visit);
  }
  for (const visit of [...visits].reverse()) sendVisit(undelivered.filter((entry) => entry.visit === visit));
}

/**
 * All that is undelivered of a visit goes in one message or not at all. Events that the companion stored after a gap
 * would make it refuse those that belong in the gap.
 * @param {Entry[]} entries
 */
function sendVisit(entries) {
  if (entries.every((entry) => sent.has(entry)) || entries.some(({ json }) => !json)) return;
  /** @type {StampedEvent[]} */
  const all = entries.flatMap(({ json = "" }) => JSON.parse(json));
  // A page that is leaving sends again whatever it has not had confirmed.
  const events = [...new Map(all.map((event) => [event.seq, event])).values()].sort((a, b) => a.seq - b.seq);
  if (events.length > MAX_EVENTS) return;
  for (const entry of entries) sent.add(entry);
  const [{ visit, session }] = entries;
  connection
    .request({ type: "events", visit, session, events }, TIMEOUT_MS)
    .catch(() => entries.forEach((entry) => sent.delete(entry)));
}
