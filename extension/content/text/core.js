/** Finds the region where prose most outweighs links and labels, and overrules the names that hide part of it. */

import { asWords } from "./boilerplate.js";
import { areAlike, outwards, totals, withDescendants } from "./weights.js";

/** @import { Region } from "./regions.js" */
/** @import { Weighed } from "./weights.js" */

// A region gives way to one inside it that has this much of its score: the rest is teasers and small print.
const CORE_SHARE = 0.8;
const LITTLE_PROSE = 150;
// Under a post shorter than this, the comments are what one came for.
const SHORT_POST = 500;
// Body text has at most this much clutter for its prose. Teasers, with their linked headings, have more.
const BODY_CLUTTER = 0.15;
const MAIN = "main, [role=main], [itemprop=articleBody]";
const THREAD_ADDRESS =
  /\/(comments|questions?|issues|pull|merge_requests|discussions?|t|threads?|topics?|forums?|status)\/.|(show|view)(thread|topic)|\/item\?id=|^(forums?|discuss|community)\./i;
const THREAD_MARKUP =
  "[itemtype$=QAPage], [itemtype$=DiscussionForumPosting], meta[name=generator][content^=Discourse]";
const POST_NAME = /\b(post|message|answer|reply)\b/;

/**
 * @param {Region[]} regions
 * @param {Weighed[]} weighed Without what is certainly no main text.
 * @returns {Generator<void, {core: Region, marked: Set<Region>}>} `marked` are the regions that stay boilerplate.
 */
export function* findCore(regions, weighed) {
  const [root] = regions;
  const marked = new Set(regions.filter((region) => region.boilerplate));
  const unmarked = () => {
    const boilerplate = withDescendants(regions, (region) => marked.has(region));
    return weighed.filter(({ run }) => !boilerplate.has(run.region));
  };
  const proseOf = totals(regions, weighed, (item) => item.prose);
  const isBody = bodyTest(regions, weighed);
  const inComments = withDescendants(regions, (region) => region.boilerplate === "comments");
  const uncommented = weighed.filter(({ run }) => !inComments.has(run.region));
  const ownProseOf = totals(regions, uncommented, (item) => item.prose);
  yield;
  // A wrapper called "sidebar-layout" may hold the article.
  for (const region of marked) {
    const share = proseOf(region) / proseOf(root);
    const holds = (/** @type {string} */ selector) => region.element.querySelector(selector) !== null;
    const isMost = region.boilerplate !== "overlay" && ownProseOf(region) > 0.5 * ownProseOf(root) && isBody([region]);
    if (isMost || (share > 0.1 && holds(MAIN)) || (share > 0.3 && holds("h1"))) marked.delete(region);
  }
  yield;
  const isDiscussion =
    looksLikeThread() || sumOfProse(unmarked()) < Math.min(SHORT_POST, proseOf(root) - ownProseOf(root));
  for (const region of marked) {
    if (isDiscussion && (region.boilerplate === "comments" || region.boilerplate === "form")) marked.delete(region);
  }
  for (const region of marked) {
    const isAll = proseOf(region) > 0.5 * proseOf(root) && sumOfProse(unmarked()) < LITTLE_PROSE;
    if (isAll) marked.delete(region);
  }
  yield;
  let core = bestRegion(regions, unmarked());
  const misnamed = misnamedNear(core, regions, marked, isBody);
  for (const region of misnamed) marked.delete(region);
  yield;
  const content = unmarked();
  if (misnamed.length > 0) core = bestRegion(regions, content);
  const contentOf = totals(regions, content, (item) => item.prose);
  if (!isDiscussion && !isOneOfPosts(core, regions, contentOf)) return { core, marked };
  const whole = outwards(core).find((each) => contentOf(each) === contentOf(root) || each.element.matches(MAIN));
  return { core: whole ?? root, marked };
}

/**
 * The article, or failing that a little more than the core.
 * @param {Region} core
 */
export function surroundingsOf(core) {
  const chain = outwards(core);
  return chain.find(({ element }) => element.matches(`article, ${MAIN}`)) ?? chain[Math.min(2, chain.length - 1)];
}

export function looksLikeThread() {
  return (
    THREAD_ADDRESS.test(location.host + location.pathname + location.search) || !!document.querySelector(THREAD_MARKUP)
  );
}

/** @param {Weighed[]} items */
function sumOfProse(items) {
  return items.reduce((sum, item) => sum + item.prose, 0);
}

/**
 * Whether regions, taken together, read as an article does: in several paragraphs, with little between them.
 * @param {Region[]} regions
 * @param {Weighed[]} weighed
 */
function bodyTest(regions, weighed) {
  const proseOf = totals(regions, weighed, (item) => item.prose);
  const clutterOf = totals(regions, weighed, (item) => item.clutter);
  const paragraphsOf = totals(regions, weighed, (item) => (item.isLine ? 0.25 : Math.sign(item.prose)));
  return (/** @type {Region[]} */ group) => {
    const sum = (/** @type {typeof proseOf} */ measure) => group.reduce((total, each) => total + measure(each), 0);
    return sum(paragraphsOf) >= 2 && sum(clutterOf) <= BODY_CLUTTER * sum(proseOf);
  };
}

/**
 * Parts of the article with a name such as "paywall". Those of one name are judged together.
 * @param {Region} core
 * @param {Region[]} regions
 * @param {Set<Region>} marked
 * @param {(group: Region[]) => boolean} isBody
 */
function misnamedNear(core, regions, marked, isBody) {
  const surroundings = surroundingsOf(core);
  const near = withDescendants(regions, (region) => region === surroundings);
  const doubtful = [...marked].filter(
    (region) => near.has(region) && region.boilerplate === "aside" && !region.element.matches("aside, [role]"),
  );
  const groups = Map.groupBy(doubtful, ({ element }) => element.getAttribute("class") ?? element);
  return [...groups.values()].filter(isBody).flat();
}

/**
 * @param {Region[]} regions
 * @param {Weighed[]} content
 */
function bestRegion(regions, content) {
  const proseOf = totals(regions, content, (item) => item.prose);
  const paragraphsOf = totals(regions, content, (item) => Math.sign(item.prose));
  // Lists of links inside an article, such as its references, must not count for more than its prose.
  const clutterOf = totals(regions, content, (item) => item.clutter);
  const scoreOf = (/** @type {Region} */ region) => {
    const good = proseOf(region);
    return good && (good * good) / (good + clutterOf(region));
  };
  let core = regions.reduce((best, region) => (scoreOf(region) > scoreOf(best) ? region : best), regions[0]);
  const enough = CORE_SHARE * scoreOf(core);
  for (const region of withDescendants(regions, (each) => each === core)) {
    if (enough > 0 && scoreOf(region) >= enough && paragraphsOf(region) >= 3) core = region;
  }
  const article = outwards(core.parent).find(({ element }) => element.localName === "article");
  return article ?? (paragraphsOf(core) === 1 ? (core.parent ?? core) : core);
}

/**
 * One long post can outweigh all the replies that stand beside it.
 * @param {Region} core
 * @param {Region[]} regions
 * @param {(region: Region) => number} proseOf
 */
function isOneOfPosts(core, regions, proseOf) {
  const posts = outwards(core).filter(
    ({ element }) => element.localName === "article" || POST_NAME.test(asWords(element.classList[0] ?? "")),
  );
  return posts.some((post) =>
    regions.some((other) => other.parent === post.parent && other !== post && proseOf(other) && areAlike(post, other)),
  );
}
