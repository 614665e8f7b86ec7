/** Calls the companion's operations by name. */

import { CompanionError, connection } from "./connection.js";
import { within } from "./deadline.js";
import { outbox } from "./outbox.js";
import { sessionId } from "./preferences.js";

/**
 * The latest reading goes just ahead of the call, so that a search sees it.
 * @param {string} name
 * @param {Record<string, unknown>} args
 * @param {number} timeoutMs
 * @returns {Promise<any>} Rejects with a CompanionError if the companion is away, refuses, or takes too long.
 */
export async function call(name, args, timeoutMs) {
  const deadlineMs = performance.now() + timeoutMs;
  // Taken first: if the browser passes to another person meanwhile, the companion refuses the call.
  const session = await sessionId();
  if (!(await within(timeoutMs, connection.open()))) throw new CompanionError("The companion cannot be reached.", true);
  await outbox.hurry();
  return connection.request({ type: "call", name, arguments: args, session }, deadlineMs - performance.now());
}
