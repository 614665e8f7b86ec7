/** The background's side of result pages: asks the companion, and remembers what each tab showed. */

import { recall, recallDepth, remember, rememberDepth, rerank } from "../content/results/messages.js";
import { admitSender } from "./admission.js";
import { call } from "./companion.js";
import { serveFrame } from "./frames.js";
import { preferences } from "./preferences.js";
import { covering, privacyRules } from "./privacy.js";
import { SessionCache } from "./session-cache.js";
import { isSwitchedOff, searchKey } from "./switches.js";

/** @import { Arrangement, Asked, Depth, WhySubject } from "../content/results/messages.js" */
/** @import { PageSender } from "../shared/channel.js" */

// The page stops waiting far sooner, but offers a late answer through its control.
const CALL_TIMEOUT_MS = 20_000;
// Session storage holds 10 MB in all.
const MAX_DEPTH_CHARS = 1_500_000;

/** @type {SessionCache<Arrangement>} */
const arrangements = new SessionCache("arrangements", 100);
/** @type {SessionCache<Depth>} */
const depths = new SessionCache("depths", 2);

rerank.handle(async ({ query, results }, sender) => {
  if ((await admitSender(sender, sender.url)).skipReason) throw new Error("This page is not recorded.");
  if (await isSwitchedOff(sender.url, query)) return "off";
  const privacy = await privacyRules;
  const cleaned = results.map((result) => ({ ...result, url: privacy.cleanUrl(result.url) }));
  const answer = await call("rerank", { query, results: cleaned }, CALL_TIMEOUT_MS);
  // Named one by one, so that nothing else which the companion says can reach the page's process.
  const { order, ranking, hidden = [], interleaved = false } = answer;
  return { order, ranking, hidden, interleaved };
});

remember.handle(async ({ arrangement, ...asked }, sender) =>
  arrangements.set(await pageKey(asked, sender), arrangement),
);
recall.handle(async (asked, sender) => arrangements.get(await pageKey(asked, sender)));
recallDepth.handle(async (asked, sender) => depths.get(await pageKey(asked, sender)));
rememberDepth.handle(async ({ depth, ...asked }, sender) => {
  if (depth.markup.join("").length <= MAX_DEPTH_CHARS) await depths.set(await pageKey(asked, sender), depth);
});

serveFrame("why", {
  explain: async (subject) => ({ subject, ...(await aboutResult("explain", subject)) }),
  lessLikeThis: (subject) => aboutResult("less_like_this", subject),
  undoLessLikeThis: (subject) => aboutResult("undo_less_like_this", subject),
  async setRule(subject, { site, rule }) {
    // The frame names the site, since a rule that it takes back may have been for a domain above the result's own.
    const own = (await aboutResult("explain", subject)).site;
    if (covering(own, [site]).length === 0) throw new Error("That is not this result's site.");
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
 * Titles stand for the results, because an opaque link differs from one load to the next. An order must not
 * pass from one of a study's tasks to another, whose condition may differ.
 * @param {Asked} asked
 * @param {PageSender} sender
 */
async function pageKey({ query, results }, sender) {
  const { session } = await preferences();
  return [session?.task, sender.tab.id, ...searchKey(sender.url, query), results.map(({ title }) => title)];
}
