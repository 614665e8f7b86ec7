/** Decides whether an address may be recorded. A content script runs in the page's process, so its word is checked. */

import { MAX_URL_CHARS } from "../shared/protocol.js";
import { pairedPort } from "./pairing.js";
import { preferences } from "./preferences.js";
import { privacyRules, siteOf } from "./privacy.js";
import { isRecordedIn } from "./session.js";

/** @import { PageSender } from "../shared/channel.js" */
/** @import { SkipReason } from "../shared/messages.js" */
/** @typedef {{skipReason: SkipReason | null, page: string}} Verdict `page` is the cleaned address. */

const LOOPBACK_HOSTS = ["127.0.0.1", "localhost", "[::1]"];

/**
 * @param {string} url
 * @param {number} [atMs] When it was read: what came before a pause is still let in.
 * @returns {Promise<Verdict>}
 */
export async function admitAddress(url, atMs = Infinity) {
  if (!/^https?:\/\//.test(url)) return { skipReason: "unsupported", page: "" };
  const [rules, companionPort] = await Promise.all([privacyRules, pairedPort()]);
  const chosen = await preferences();
  const page = rules.cleanUrl(url).slice(0, MAX_URL_CHARS);
  const { hostname, port } = new URL(url);
  if (LOOPBACK_HOSTS.includes(hostname) && Number(port) === companionPort) return { skipReason: "companion", page };
  const paused = chosen.pausedAtMs !== null && atMs >= chosen.pausedAtMs;
  const skipReason = rules.skipReasonOf(url, chosen) ?? (paused ? "paused" : null);
  return { skipReason: skipReason ?? (chosen.session && !isRecordedIn(url, chosen.session) ? "study" : null), page };
}

/**
 * Only the origin is compared, since the browser's note of the sender's address lags behind single-page navigation.
 * In a frame of the page's own site, that note can still be about:blank.
 * @param {PageSender} sender
 * @param {string} url
 * @param {number} [atMs]
 * @returns {Promise<Verdict>}
 */
export async function admitSender(sender, url, atMs) {
  const isOwn = URL.canParse(url) && [new URL(sender.url).origin, sender.origin].includes(new URL(url).origin);
  return isOwn ? admitAddress(url, atMs) : { skipReason: "unsupported", page: "" };
}

/**
 * What a page needs to know to judge itself.
 * @param {string} url
 */
export async function termsOf(url) {
  const [rules, { allowed_sites }] = await Promise.all([privacyRules, preferences()]);
  return { isIncluded: allowed_sites.includes(siteOf(url)), mayBePayment: rules.mayBePayment(url) };
}
