/** Weighs each run of text as prose or as clutter, and adds those up by region. */

import { rawText } from "./passage.js";

/** @import { Region, Run } from "./regions.js" */

/**
 * @typedef {object} Weighed
 * @property {Run} run
 * @property {number} length
 * @property {number} linkShare
 * @property {number} prose
 * @property {number} clutter
 * @property {boolean} isLine Whether it is one of several short lines that read together, as in a poem or a recipe.
 */

export const LINK_LIST_SHARE = 0.6;
const SHORTEST_PROSE = 60;
const LABEL_COST = 0.25;
const FEWEST_LINES = 3;
const SHORTEST_MEAN_LINE = 12;
const DENSE_SCRIPT = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;

/**
 * The length in Latin letters: a Chinese, Japanese or Korean character says about as much as three.
 * @param {string} text
 */
export function lengthOf(text) {
  return text.length + 2 * (text.match(DENSE_SCRIPT)?.length ?? 0);
}

/**
 * @param {Run[]} runs
 * @returns {Generator<void, Weighed[]>}
 */
export function* weighAll(runs) {
  /** @type {Weighed[]} */
  const weighed = [];
  for (const run of runs) yield void weighed.push(weigh(run));
  /** @type {Weighed[]} */
  let lines = [];
  for (const item of [...weighed, null]) {
    const isPlain = item && !item.prose && item.linkShare < LINK_LIST_SHARE;
    if (!isPlain || (lines.length > 0 && !areAlike(lines[0].run.region, item.run.region))) {
      joinLines(lines);
      lines = [];
    }
    if (isPlain && !item.run.region.style.endsWith("heading")) lines.push(item);
  }
  return weighed;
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
  const isProse = linkShare < LINK_LIST_SHARE && plain >= SHORTEST_PROSE;
  const clutter = isProse ? 0 : length - plain + LABEL_COST * plain;
  return { run, length, linkShare, prose: isProse ? plain : 0, clutter, isLine: false };
}

/** @param {Weighed[]} lines */
function joinLines(lines) {
  const length = lines.reduce((sum, line) => sum + line.length, 0);
  if (lines.length < FEWEST_LINES || length < SHORTEST_MEAN_LINE * lines.length) return;
  for (const line of lines)
    Object.assign(line, { prose: line.length * (1 - line.linkShare), clutter: 0, isLine: true });
}

/**
 * @param {Region} one
 * @param {Region} other
 */
export function areAlike({ element: one }, { element: other }) {
  return one.localName === other.localName && one.classList[0] === other.classList[0];
}

/**
 * Each region's sum over all the runs inside it.
 * @param {Region[]} regions
 * @param {Weighed[]} items
 * @param {(item: Weighed) => number} measure
 * @returns {(region: Region) => number}
 */
export function totals(regions, items, measure) {
  /** @type {Map<Region | null, number>} */
  const sums = new Map();
  for (const item of items) sums.set(item.run.region, (sums.get(item.run.region) ?? 0) + measure(item));
  for (const region of regions.toReversed()) {
    const sum = sums.get(region);
    if (sum) sums.set(region.parent, (sums.get(region.parent) ?? 0) + sum);
  }
  return (region) => sums.get(region) ?? 0;
}

/**
 * @param {Region[]} regions
 * @param {(region: Region) => boolean} isChosen
 */
export function withDescendants(regions, isChosen) {
  /** @type {Set<Region>} */
  const found = new Set();
  for (const region of regions) if ((region.parent && found.has(region.parent)) || isChosen(region)) found.add(region);
  return found;
}

/**
 * The region and those round it, from the inside out.
 * @param {Region | null} region
 */
export function outwards(region) {
  const chain = [];
  for (let outer = region; outer; outer = outer.parent) chain.push(outer);
  return chain;
}
