/** The searches for which the reader switched Readlight off: one query on one engine, until the browser closes. */

import { switchOff } from "../content/results/messages.js";
import { SessionCache } from "./session-cache.js";

/** @type {SessionCache<boolean>} */
const switchedOff = new SessionCache("switchedOff", 100);

/**
 * @param {string} url
 * @param {string} query
 */
export async function isSwitchedOff(url, query) {
  return (await switchedOff.get(searchKey(url, query))) === true;
}

/**
 * @param {string} url
 * @param {string} query
 */
export function searchKey(url, query) {
  return [new URL(url).host, query];
}

switchOff.handle(({ query, off }, sender) => switchedOff.set(searchKey(sender.url, query), off));
