/**
 * Sorts a page's text. Main text is recorded at once. Side text is the prose round it, such as comments, and is
 * recorded if it holds the reader. The rest is never recorded.
 */

import { findConversations } from "./conversation.js";
import { findCore, surroundingsOf } from "./core.js";
import { isConsentNotice, isOpenedPost } from "./overlays.js";
import { readRegions } from "./regions.js";
import { isResultList, isWorkplaceTool } from "./unread-kinds.js";
import { LINK_LIST_SHARE, outwards, totals, weighAll, withDescendants } from "./weights.js";

/** @import { Region, Rendered, Run } from "./regions.js" */
/** @import { Weighed } from "./weights.js" */
/** @typedef {{run: Run, side: string | null}} Block `side` names the kind of side text, and is null for main text. */

/**
 * @typedef {object} Extraction
 * @property {Block[]} blocks In document order.
 * @property {"conversation" | "workplace" | "search" | null} kind Set if the page is not to be recorded.
 * @property {Rendered["roots"]} roots
 * @property {HTMLIFrameElement[]} frames Those that are not boilerplate.
 */

// A narrower conversation is a box at the edge of a page that is about something else.
const DOCKED_SHARE = 0.35;
const LITTLE_PROSE = 150;

/**
 * @param {boolean} isIncluded Whether the user has asked for this site, private or not.
 * @returns {Generator<void, Extraction>}
 */
export function* extractText(isIncluded) {
  /** @type {Extraction} */
  const nothing = { blocks: [], kind: null, roots: [document], frames: [] };
  if (!isIncluded && isWorkplaceTool()) return { ...nothing, kind: "workplace" };
  if (!document.body || document.body.isContentEditable) return nothing;
  const rendered = yield* readRegions(document.body);
  const { regions, roots } = rendered;
  if (regions.length === 0) return nothing;
  const everything = yield* weighAll(rendered.runs);
  const conversations = isIncluded ? [] : findConversations(rendered, everything);
  yield;
  const unread = withDescendants(
    regions,
    (region) =>
      conversations.includes(region) ||
      region.boilerplate === "frame" ||
      (region.boilerplate !== null && isConsentNotice(region)),
  );
  const weighed = everything.filter(({ run }) => !unread.has(run.region));
  const proseOf = totals(regions, weighed, (item) => item.prose);
  const isWide = (/** @type {Region} */ { element }) => element.clientWidth > DOCKED_SHARE * innerWidth;
  if (conversations.some((region) => isWide(region) || proseOf(regions[0]) < LITTLE_PROSE)) {
    return { ...nothing, roots, kind: "conversation" };
  }
  yield;
  const { core, marked } = yield* findCore(regions, weighed);
  const isOpened = (/** @type {Region} */ each) => each.boilerplate === "overlay" && isOpenedPost(each, proseOf(each));
  const opened = new Set([...marked].filter(isOpened));
  const sideOf = sidesOf(regions, marked, opened);
  const content = weighed.filter(({ run }) => !sideOf.get(run.region));
  if (isResultList(content)) return { ...nothing, roots, kind: "search" };
  yield;
  const main = new Set(choose(content, core, opened, regions));
  const blocks = weighed.flatMap((item) => {
    const side = main.has(item) ? null : (sideOf.get(item.run.region) ?? "outside");
    const isReadable = item.prose > 0 && side !== "overlay" && !(item.isLine && side === "navigation");
    return side === null || isReadable ? [{ run: item.run, side }] : [];
  });
  const frames = rendered.frames.filter(({ region }) => !unread.has(region) && sideOf.get(region) !== "advertisement");
  return { blocks, kind: null, roots, frames: frames.map(({ element }) => element) };
}

/**
 * The kind of the boilerplate that each region is in. A post that was opened over the page starts afresh.
 * @param {Region[]} regions
 * @param {Set<Region>} marked
 * @param {Set<Region>} opened
 */
function sidesOf(regions, marked, opened) {
  /** @type {Map<Region | null, string | null>} */
  const sides = new Map();
  for (const region of regions) {
    const outer = sides.get(region.parent) ?? null;
    const own = marked.has(region) ? region.boilerplate : null;
    if (own !== "overlay") sides.set(region, outer ?? own);
    else if (!opened.has(region)) sides.set(region, outwards(region).some((each) => opened.has(each)) ? outer : own);
  }
  return sides;
}

/**
 * The core without its lists of links, the headline and lead that often stand just before it, short lines near it,
 * and any post that is open over it.
 * @param {Weighed[]} content
 * @param {Region} core
 * @param {Set<Region>} opened
 * @param {Region[]} regions
 */
function choose(content, core, opened, regions) {
  const inCore = withDescendants(regions, (region) => region === core || opened.has(region));
  const surroundings = surroundingsOf(core);
  const near = withDescendants(regions, (region) => region === surroundings);
  const first = content.findIndex(({ run }) => inCore.has(run.region));
  const isHeadline = (/** @type {Weighed} */ { run }) => run.region.element.closest("h1") !== null;
  const hasHeadline = content.some((item) => inCore.has(item.run.region) && isHeadline(item));
  const headline = hasHeadline ? -1 : content.findLastIndex((item, index) => index < first && isHeadline(item));
  const lead = headline < 0 ? [] : content.slice(headline, first).filter((item, index) => index === 0 || item.prose);
  const body = content.filter(({ run, isLine }) => inCore.has(run.region) || (isLine && near.has(run.region)));
  return [...(lead.length <= 4 ? lead : lead.slice(0, 1)), ...body].filter(
    (item) => item.linkShare < LINK_LIST_SHARE || isRunningText(item) || isHeadline(item),
  );
}

/**
 * A sentence that is mostly links, as in an encyclopedia, still has words of its own between them.
 * @param {Weighed} item
 */
function isRunningText({ run, linkShare }) {
  return linkShare < 0.9 && run.linkChars * (1 / linkShare - 1) >= 20;
}
