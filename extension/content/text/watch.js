/** Extracts the text again when the page changes, less and less often while the changes are only cosmetic. */

import { inSlices, whileVisible } from "../lifetime.js";
import { Drafts } from "./drafts.js";
import { extractText } from "./extract.js";
import { shadowOf } from "./visibility.js";

/** @import { Extraction } from "./extract.js" */
/** @import { Passage } from "./passage.js" */
/** @typedef {Omit<Extraction, "blocks"> & {passages: Passage[]}} PageText */

const SETTLE_MS = 300;
const LONGEST_REST_MS = 30_000;
// New content waits this many times as long as the last extraction took, and other changes ten times that.
const REST_FACTOR = 4;
const SUBSTANTIAL_CHARS = 80;
// An app may draw its next route before it changes the address. Text that replaces most of the page waits for that.
const ROUTE_CHANGE_MS = 1_500;
// Nothing tells of a shadow tree that is attached late, so a new page is looked at again a few times.
const SECOND_LOOKS_MS = [1_000, 2_000, 2_000, 3_000, 4_000, 6_000];
const FEW_PASSAGES = 8;
const OBSERVED = {
  subtree: true,
  childList: true,
  characterData: true,
  attributeFilter: ["class", "style", "hidden", "open", "type", "contenteditable"],
};

/**
 * @param {AbortSignal} signal
 * @param {boolean} isIncluded Whether the user has asked for this site, private or not.
 * @param {(text: PageText) => void} onText Also called when passages have settled.
 */
export function watchText(signal, isIncluded, onText) {
  const drafts = new Drafts();
  const secondLooksMs = [...SECOND_LOOKS_MS];
  let emptyHosts = 0;
  /** @type {PageText | undefined} */
  let known;
  whileVisible(signal, (shown) => {
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let settling;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let looking;
    let [dueMs, costMs, restMs] = [Infinity, 0, SETTLE_MS];
    let [busy, replaced] = [false, false];

    /** @param {number} delayMs */
    const schedule = (delayMs) => {
      dueMs = Math.min(dueMs, performance.now() + delayMs);
      clearTimeout(timer);
      if (!busy && !shown.aborted && dueMs < Infinity) timer = setTimeout(extract, dueMs - performance.now());
    };

    const report = () => {
      clearTimeout(settling);
      if (!known || replaced) return;
      const drafted = drafts.settle();
      if (drafted.isOutdated) soon();
      if (drafted.dueMs < Infinity) settling = setTimeout(report, drafted.dueMs - Date.now());
      onText(known);
    };

    const extract = async () => {
      [busy, dueMs] = [true, Infinity];
      const startMs = performance.now();
      const found = await inSlices(extractText(isIncluded), shown);
      const passages = found && (await inSlices(drafts.take(found.blocks), shown));
      if (!passages) return;
      costMs = performance.now() - startMs;
      restMs = Math.min(LONGEST_REST_MS, Math.max(2 * restMs, 10 * REST_FACTOR * costMs));
      for (const root of found.roots.slice(1)) observer.observe(root, OBSERVED);
      replaced = !replaced && !found.kind && isMostlyGone(known?.passages ?? [], passages);
      if (replaced) dueMs = performance.now() + ROUTE_CHANGE_MS;
      else known = { ...found, passages };
      report();
      busy = false;
      schedule(Infinity);
      lookAgain(passages.length < FEW_PASSAGES);
    };

    /** @param {boolean} isBare */
    const lookAgain = (isBare) => {
      clearTimeout(looking);
      if (secondLooksMs.length === 0) return;
      looking = setTimeout(() => {
        secondLooksMs.shift();
        const hosts = [...document.querySelectorAll(":empty")].filter(shadowOf).length;
        if (isBare || hosts > emptyHosts) soon();
        else lookAgain(isBare);
        emptyHosts = hosts;
      }, secondLooksMs[0]);
    };

    const soon = () => replaced || schedule(Math.max(SETTLE_MS, REST_FACTOR * costMs));
    const later = () => replaced || schedule(restMs);
    const observer = new MutationObserver((records) => (records.some(addsContent) ? soon() : later()));
    observer.observe(document.documentElement, OBSERVED);
    // A click or a resize can reveal text through styles alone.
    for (const type of ["click", "resize", "load"]) addEventListener(type, soon, { signal: shown });
    shown.addEventListener("abort", () => {
      observer.disconnect();
      for (const each of [timer, settling, looking]) clearTimeout(each);
    });
    schedule(0);
  });
}

/** @param {MutationRecord} record */
function addsContent({ type, target, addedNodes }) {
  return [...(type === "characterData" ? [target] : addedNodes)].some((node) => {
    if (node instanceof Element && node.matches("script, style")) return false;
    if (node instanceof Element && (node.matches("input, iframe") || node.querySelector("input, iframe, p, h1")))
      return true;
    return (node.textContent ?? "").length >= SUBSTANTIAL_CHARS;
  });
}

/**
 * @param {Passage[]} before
 * @param {Passage[]} after
 */
function isMostlyGone(before, after) {
  const texts = new Set(after.map(({ text }) => text));
  const settled = before.filter(({ isSettled, side }) => isSettled && !side);
  return settled.filter(({ text }) => !texts.has(text)).length > settled.length / 2;
}
