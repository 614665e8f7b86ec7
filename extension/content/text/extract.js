/** Finds the main text: the region where prose most outweighs links and labels, without the furniture inside it. */

import { passagesOf, rawText } from "./passage.js";
import { readRegions } from "./regions.js";

/** @import { Passage } from "./passage.js" */
/** @import { Region, Run } from "./regions.js" */
/** @typedef {{run: Run, prose: number, clutter: number, linkShare: number}} Weighed */

const SHORTEST_PROSE = 60;
const LINK_LIST_SHARE = 0.6;
const LABEL_COST = 0.25;
// A region gives way to one inside it that has this much of its score: the rest is teasers and small print.
const CORE_SHARE = 0.8;
const LITTLE_PROSE = 150;
const MAIN = "main, [role=main], [itemprop=articleBody]";
const DENSE_SCRIPT = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;

/** @returns {Generator<void, Passage[]>} */
export function* extractMainText() {
  if (!document.body || document.body.isContentEditable) return [];
  const { regions, runs } = yield* readRegions(document.body);
  /** @type {Weighed[]} */
  const weighed = [];
  for (const run of runs) yield void weighed.push(weigh(run));
  const furniture = yield* findFurniture(regions, weighed);
  const content = weighed.filter(({ run }) => !furniture.has(run.region));
  yield;
  const core = findCore(regions, content);
  const inCore = withDescendants(regions, (region) => region === core);
  yield;
  const passages = [];
  for (const run of choose(content, inCore)) {
    for (const passage of passagesOf(run)) yield void passages.push(passage);
  }
  return passages;
}

/**
 * The length in Latin letters: a Chinese, Japanese or Korean character says about as much as three.
 * @param {string} text
 */
export function lengthOf(text) {
  return text.length + 2 * (text.match(DENSE_SCRIPT)?.length ?? 0);
}

/**
 * @param {Run} run
 * @returns {Weighed}
 */
function weigh(run) {
  const text = rawText(run.pieces).replace(/\s+/g, " ").trim();
  const length = lengthOf(text);
  const linkShare = Math.min(1, run.linkChars / text.length);
  const plain = length * (1 - linkShare);
  if (linkShare < LINK_LIST_SHARE && plain >= SHORTEST_PROSE) return { run, linkShare, prose: plain, clutter: 0 };
  return { run, linkShare, prose: 0, clutter: length - plain + LABEL_COST * plain };
}

/**
 * Names mislead: a wrapper called "sidebar-layout" may hold the article, and on a forum the comments are the text.
 * @param {Region[]} regions
 * @param {Weighed[]} weighed
 * @returns {Generator<void, Set<Region>>}
 */
function* findFurniture(regions, weighed) {
  const prose = totals(regions, weighed, (item) => item.prose);
  const proseOf = (/** @type {Region} */ region) => prose.get(region) ?? 0;
  const marked = new Set(regions.filter((region) => region.furniture));
  for (const region of marked) {
    const share = proseOf(region) / proseOf(regions[0]);
    const holds = (/** @type {string} */ selector) => region.element.querySelector(selector) !== null;
    if ((share > 0.1 && holds(MAIN)) || (share > 0.3 && holds("h1"))) marked.delete(region);
    yield;
  }
  for (;;) {
    const furniture = withDescendants(regions, (region) => marked.has(region));
    const left = weighed.filter((item) => item.prose > 0 && !furniture.has(item.run.region));
    const proseLeft = left.reduce((sum, item) => sum + item.prose, 0);
    const isArticle = left.some(({ run }) => run.region.element.closest("article"));
    if (isArticle || proseLeft >= Math.max(LITTLE_PROSE, 0.05 * proseOf(regions[0]))) return furniture;
    const wrapper = [...marked].find((region) => proseOf(region) > 0.5 * proseOf(regions[0]) && !isSurely(region));
    if (!wrapper) return furniture;
    marked.delete(wrapper);
    if (wrapper.furniture === "comments") {
      for (const region of marked) if (region.furniture === "comments") marked.delete(region);
    }
    yield;
  }
}

/** @param {Region} region */
function isSurely({ element }) {
  return element.matches("nav, footer, aside, [role=navigation], [role=contentinfo]");
}

/**
 * @param {Region[]} regions
 * @param {Weighed[]} content
 */
function findCore(regions, content) {
  const prose = totals(regions, content, (item) => item.prose);
  const paragraphs = totals(regions, content, (item) => Math.sign(item.prose));
  // Lists of links inside an article, such as its references, must not count for more than its prose.
  const clutter = totals(regions, content, (item) => item.clutter);
  const scoreOf = (/** @type {Region} */ region) => {
    const good = prose.get(region) ?? 0;
    return good && (good * good) / (good + (clutter.get(region) ?? 0));
  };
  let core = regions.reduce((best, region) => (scoreOf(region) > scoreOf(best) ? region : best), regions[0]);
  const enough = CORE_SHARE * scoreOf(core);
  const inBest = withDescendants(regions, (region) => region === core);
  for (const region of inBest) {
    if (enough > 0 && scoreOf(region) >= enough && (paragraphs.get(region) ?? 0) >= 3) core = region;
  }
  for (let outer = core?.parent; outer; outer = outer.parent) {
    if (outer.element.localName === "article") return outer;
  }
  return paragraphs.get(core) === 1 ? (core.parent ?? core) : core;
}

/**
 * The core without its lists of links, and the headline and lead that often stand just before it.
 * @param {Weighed[]} content
 * @param {Set<Region>} inCore
 */
function choose(content, inCore) {
  const first = content.findIndex(({ run }) => inCore.has(run.region));
  const isHeadline = (/** @type {Weighed} */ { run }) => run.region.element.closest("h1") !== null;
  const hasHeadline = content.some((item) => inCore.has(item.run.region) && isHeadline(item));
  const headline = hasHeadline ? -1 : content.findLastIndex((item, index) => index < first && isHeadline(item));
  const lead = headline < 0 ? [] : content.slice(headline, first).filter((item, index) => index === 0 || item.prose);
  const body = content.filter(({ run }) => inCore.has(run.region));
  return [...(lead.length <= 4 ? lead : lead.slice(0, 1)), ...body]
    .filter((item) => item.linkShare < LINK_LIST_SHARE || isRunningText(item) || isHeadline(item))
    .map(({ run }) => run);
}

/**
 * A sentence that is mostly links, as in an encyclopedia, still has words of its own between them.
 * @param {Weighed} item
 */
function isRunningText({ run, linkShare }) {
  return linkShare < 0.9 && run.linkChars * (1 / linkShare - 1) >= 20;
}

/**
 * Each region's sum over all the runs inside it.
 * @param {Region[]} regions
 * @param {Weighed[]} items
 * @param {(item: Weighed) => number} measure
 */
function totals(regions, items, measure) {
  /** @type {Map<Region | null, number>} */
  const sums = new Map();
  for (const item of items) sums.set(item.run.region, (sums.get(item.run.region) ?? 0) + measure(item));
  for (const region of regions.toReversed()) {
    sums.set(region.parent, (sums.get(region.parent) ?? 0) + (sums.get(region) ?? 0));
  }
  return sums;
}

/**
 * @param {Region[]} regions
 * @param {(region: Region) => boolean} isChosen
 */
function withDescendants(regions, isChosen) {
  /** @type {Set<Region>} */
  const found = new Set();
  for (const region of regions) if (isChosen(region) || (region.parent && found.has(region.parent))) found.add(region);
  return found;
}
