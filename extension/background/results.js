/** The background's side of result pages: asks the companion, and remembers what each tab showed. */

import { recall, recallDepth, remember, rememberDepth, rerank, switchOff } from "../content/results/messages.js";
import { admitSender } from "./admission.js";
import { call } from "./companion.js";
import { findEngine } from "./engines.js";
import { serveFrame } from "./frames.js";
import { privacyRules } from "./privacy.js";
import { Shelf } from "./shelf.js";

/** @import { Arrangement, Asked, Depth, WhySubject } from "../content/results/messages.js" */
/** @import { PageSender } from "../shared/channel.js" */

// The page stops waiting far sooner, but offers a late answer through its control.
const CALL_TIMEOUT_MS = 20_000;
// Session storage holds 10 MB in all.
const MAX_DEPTH_CHARS = 1_500_000;

/** @type {Shelf<Arrangement>} */
const arrangements = new Shelf("arrangements", 100);
/** @type {Shelf<Depth>} */
const depths = new Shelf("depths", 2);
/** @type {Shelf<boolean>} */
const switchedOff = new Shelf("switchedOff", 100);

/**
 * The engine whose result page this is, or null.
 * @param {string} url
 */
export async function engineFor(url) {
  const engine = await findEngine(url);
  // The models load while the page does.
  if (engine) call("wake", {}, CALL_TIMEOUT_MS).catch(() => {});
  return engine;
}

rerank.handle(async ({ query, results }, sender) => {
  if ((await admitSender(sender, sender.url)).bar) throw new Error("This page is not recorded.");
  if (await switchedOff.get(searchKey(query, sender))) return "off";
  const privacy = await privacyRules;
  const cleaned = results.map((result) => ({ ...result, url: privacy.cleanUrl(result.url) }));
  const answer = await call("rerank", { query, results: cleaned }, CALL_TIMEOUT_MS);
  // Named one by one, so that nothing else which the companion says can reach the page's process.
  const { order, ranking, hidden = [], interleaved = false } = answer;
  return { order, ranking, hidden, interleaved };
});

switchOff.handle(({ query, off }, sender) => switchedOff.set(searchKey(query, sender), off));
remember.handle(({ arrangement, ...asked }, sender) => arrangements.set(pageKey(asked, sender), arrangement));
recall.handle((asked, sender) => arrangements.get(pageKey(asked, sender)));
recallDepth.handle((asked, sender) => depths.get(pageKey(asked, sender)));
rememberDepth.handle(async ({ depth, ...asked }, sender) => {
  if (depth.markup.join("").length <= MAX_DEPTH_CHARS) await depths.set(pageKey(asked, sender), depth);
});

serveFrame("why", {
  explain: async (subject) => ({ subject, ...(await aboutResult("explain", subject)) }),
  lessLikeThis: (subject) => aboutResult("less_like_this", subject),
  async setRule(subject, rule) {
    const { site } = await aboutResult("explain", subject);
    await call("site_rule", { site, rule }, CALL_TIMEOUT_MS);
  },
});

/**
 * @param {string} name
 * @param {WhySubject} subject
 */
function aboutResult(name, { ranking, index }) {
  return call(name, { ranking, index }, CALL_TIMEOUT_MS);
}

/**
 * @param {string} query
 * @param {PageSender} sender
 */
function searchKey(query, sender) {
  return [new URL(sender.url).host, query];
}

/**
 * Titles stand for the results, because an opaque link differs from one load to the next.
 * @param {Asked} asked
 * @param {PageSender} sender
 */
function pageKey({ query, results }, sender) {
  return [sender.tab.id, ...searchKey(query, sender), results.map(({ title }) => title)];
}
