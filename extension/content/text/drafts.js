/** Follows text that a page is still writing, so that a streamed answer or a paragraph with a clock is stored once. */

import { cutsIn, passagesOf, rawText } from "./passage.js";

/** @import { Block } from "./extract.js" */
/** @import { Passage } from "./passage.js" */

/**
 * What is known of one block's text.
 * @typedef {object} Draft
 * @property {string} raw
 * @property {Element} element
 * @property {number} index Among the page's blocks.
 * @property {number[]} cuts
 * @property {number} settledCuts How many of them end passages that have settled.
 * @property {string[]} names Of the passages that have settled.
 * @property {number} dueMs When it will have been unchanged for long enough.
 * @property {number} rewrites
 */

const WAIT_MS = { atLoad: 400, later: 700, inMidSentence: 4_000 };
const ENDS_SENTENCE = /[.!?:…؟।。！？]["'”’)\]\d[]*$/;
const TICK_CHARS = 24;
const TICK_SHARE = 0.25;
// More comparisons than this mean another page, and not an edit.
const MOST_PAIRS = 10_000;

export class Drafts {
  /** @type {Map<string, Draft>} */
  #byText = new Map();
  /** @type {{draft: Draft, passages: Passage[]}[]} */
  #current = [];
  /** @type {Map<Element, number>} The length of all the text in each element whose text is waiting. */
  #lengths = new Map();

  /**
   * @param {Block[]} blocks
   * @returns {Generator<void, Passage[]>} They may not have settled yet.
   */
  *take(blocks) {
    const raws = blocks.map(({ run }) => rawText(run.pieces).trimEnd());
    const present = new Set(raws);
    let gone = [...this.#byText.values()].filter(({ raw }) => !present.has(raw));
    if (gone.length * (raws.length - this.#byText.size + gone.length) > MOST_PAIRS) gone = [];
    const dueMs = Date.now() + (this.#byText.size === 0 ? WAIT_MS.atLoad : WAIT_MS.later);
    /** @type {Map<string, Draft>} */
    const byText = new Map();
    const current = [];
    const lengths = new Map();
    for (const [index, block] of blocks.entries()) {
      const [raw, { element, style }] = [raws[index], block.run.region];
      const draft =
        byText.get(raw) ??
        this.#byText.get(raw) ??
        successor({ raw, element, index, cuts: [], settledCuts: 0, names: [], dueMs, rewrites: 0 }, gone);
      Object.assign(draft, { element, index, cuts: cutsIn(raw, style === "code", draft.cuts) });
      if (draft.settledCuts < draft.cuts.length && !lengths.has(element)) lengths.set(element, lengthIn(element));
      byText.set(raw, draft);
      yield void current.push({ draft, passages: [...passagesOf(block, draft.cuts)] });
    }
    [this.#byText, this.#current, this.#lengths] = [byText, current, lengths];
    return current.flatMap(({ passages }) => passages);
  }

  /**
   * Marks the passages that have settled.
   * @returns {{dueMs: number, isOutdated: boolean}} When to ask again, and whether the page has changed meanwhile.
   */
  settle() {
    const nowMs = Date.now();
    let [dueMs, isOutdated] = [Infinity, false];
    /** @type {Map<Element, boolean>} */
    const grown = new Map();
    const isUnchanged = (/** @type {Passage} */ { element, isIntact }) => {
      if (!grown.has(element)) grown.set(element, lengthIn(element) !== this.#lengths.get(element));
      return isIntact && !grown.get(element);
    };
    for (const { draft, passages } of this.#current) {
      if (draft.settledCuts < draft.cuts.length) {
        // The second test is for a clock that was put back.
        if (nowMs < draft.dueMs && draft.dueMs - nowMs <= WAIT_MS.inMidSentence) dueMs = Math.min(dueMs, draft.dueMs);
        else if (draft.rewrites === 0 && !passages.every(isUnchanged)) isOutdated = true;
        else Object.assign(draft, { settledCuts: draft.cuts.length, names: passages.map(({ name }) => name) });
      }
      for (const [index, passage] of passages.entries()) {
        passage.isSettled = index < draft.names.length;
        passage.name = draft.names[index] ?? passage.name;
      }
    }
    return { dueMs, isOutdated };
  }
}

/** @param {Element} element */
function lengthIn(element) {
  return element.textContent?.length ?? 0;
}

/**
 * New text takes over from the text that it continues, or that it repeats but for a tick.
 * @param {Draft} draft
 * @param {Draft[]} gone
 * @returns {Draft}
 */
function successor(draft, gone) {
  const { raw, element, index } = draft;
  const begun = gone.find((earlier) => raw.startsWith(earlier.raw) && !/^\d+$/.test(raw.slice(earlier.raw.length)));
  if (begun) {
    const dueMs = ENDS_SENTENCE.test(raw) ? draft.dueMs : Date.now() + WAIT_MS.inMidSentence;
    const { settledCuts, names } = begun;
    return { ...draft, cuts: begun.cuts.slice(0, settledCuts), settledCuts, names, dueMs };
  }
  const before = gone.find((earlier) => earlier.element === element) ?? gone.find((earlier) => earlier.index === index);
  if (!before) return draft;
  const change = changeBetween(before.raw, raw);
  const onlyNumbers = before.raw.replace(/[\d.,:+-]+/g, "") === raw.replace(/[\d.,:+-]+/g, "");
  if (!onlyNumbers && change.length > 2 * Math.min(TICK_CHARS, TICK_SHARE * raw.length)) return draft;
  // A word that changes once is a correction.
  const isTick = onlyNumbers || /\d/.test(change) || before.rewrites > 0;
  if (!isTick) return { ...draft, rewrites: 1 };
  const cuts = cutsIn(raw, false, []);
  const settledCuts = before.settledCuts === before.cuts.length ? cuts.length : 0;
  return { ...draft, cuts, settledCuts, names: before.names, dueMs: before.dueMs, rewrites: before.rewrites + 1 };
}

/**
 * What was taken out and what was put in, between the start and the end that two texts share.
 * @param {string} one
 * @param {string} other
 */
function changeBetween(one, other) {
  const shorter = Math.min(one.length, other.length);
  let [head, tail] = [0, 0];
  while (head < shorter && one[head] === other[head]) head++;
  while (head + tail < shorter && one.at(-1 - tail) === other.at(-1 - tail)) tail++;
  return one.slice(head, one.length - tail) + other.slice(head, other.length - tail);
}
