/**
 * The background's side of extension-owned frames. Any page can embed one, so a frame gets nothing without a ticket.
 * A ticket is issued to a content script, names the one subject, and belongs to the first frame of that tab to use it.
 */

import { askFromFrame, frameFinished, issueTicket, renewSubject } from "../content/results/messages.js";
import { SessionCache } from "./session-cache.js";

/** @typedef {Record<string, (subject: any, argument: any) => unknown>} Operations */

/** @type {Map<string, Operations>} */
const kinds = new Map();
/** @type {SessionCache<{ticket: string, subject: unknown, frameId?: number}>} The latest of each kind in each tab. */
const tickets = new SessionCache("tickets", 100);

/**
 * Says what frames/KIND.html may ask. Call it while the background's modules load.
 * @param {string} kind
 * @param {Operations} operations
 */
export function serveFrame(kind, operations) {
  kinds.set(kind, operations);
}

issueTicket.handle(async ({ kind, subject }, sender) => {
  const ticket = crypto.randomUUID();
  await tickets.set([sender.tab.id, kind], { ticket, subject });
  return ticket;
});

askFromFrame.handle(async ({ kind, ticket, operation, argument }, { tab, frameId }) => {
  const key = [tab?.id, kind];
  const issued = await tickets.get(key);
  if (tab?.id === undefined || !issued || issued.ticket !== ticket || (issued.frameId ?? frameId) !== frameId) {
    throw new Error("This frame was not opened by Readlight.");
  }
  if (issued.frameId === undefined) await tickets.set(key, { ...issued, frameId });
  if (operation === "finish") return frameFinished.send(tab.id, { kind, sequel: String(argument) });
  if (operation === "renew") {
    const subject = await renewSubject(kind).send(tab.id);
    // The reader may have opened another frame meanwhile.
    if (subject && (await tickets.get(key))?.ticket === ticket) await tickets.set(key, { ticket, subject, frameId });
    return Boolean(subject);
  }
  return kinds.get(kind)?.[operation](issued.subject, argument);
});
