/** Extracts the main text again when the page changes, less and less often while the changes are only cosmetic. */

import { inSlices, whileVisible } from "../lifetime.js";
import { extractMainText } from "./extract.js";

/** @import { Passage } from "./passage.js" */

const SETTLE_MS = 300;
const LONGEST_REST_MS = 30_000;
// New content waits this many times as long as the last extraction took, and other changes ten times that.
const REST_FACTOR = 4;
const SUBSTANTIAL_CHARS = 80;
// An app may draw its next route before it changes the address. Text that replaces most of the page waits for that.
const ROUTE_CHANGE_MS = 1_500;
const OBSERVED = {
  subtree: true,
  childList: true,
  characterData: true,
  attributeFilter: ["class", "style", "hidden", "open", "type", "contenteditable"],
};

/**
 * @param {AbortSignal} signal
 * @param {(passages: Passage[]) => void} onText
 */
export function watchMainText(signal, onText) {
  /** @type {Passage[]} */
  let known = [];
  whileVisible(signal, (shown) => {
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    let [dueMs, costMs, restMs] = [Infinity, 0, SETTLE_MS];
    let [busy, replaced] = [false, false];

    /** @param {number} delayMs */
    const schedule = (delayMs) => {
      dueMs = Math.min(dueMs, performance.now() + delayMs);
      clearTimeout(timer);
      if (!busy && !shown.aborted && dueMs < Infinity) timer = setTimeout(extract, dueMs - performance.now());
    };

    const extract = async () => {
      [busy, dueMs] = [true, Infinity];
      const startMs = performance.now();
      const passages = await inSlices(extractMainText(), shown);
      if (!passages) return;
      costMs = performance.now() - startMs;
      restMs = Math.min(LONGEST_REST_MS, Math.max(2 * restMs, 10 * REST_FACTOR * costMs));
      replaced = !replaced && isMostlyGone(known, passages);
      if (replaced) dueMs = performance.now() + ROUTE_CHANGE_MS;
      else onText((known = passages));
      busy = false;
      schedule(Infinity);
    };

    const soon = () => replaced || schedule(Math.max(SETTLE_MS, REST_FACTOR * costMs));
    const later = () => replaced || schedule(restMs);
    const observer = new MutationObserver((records) => (records.some(addsContent) ? soon() : later()));
    observer.observe(document.documentElement, OBSERVED);
    // A click or a resize can reveal text through styles alone.
    for (const type of ["click", "resize", "load"]) addEventListener(type, soon, { signal: shown });
    shown.addEventListener("abort", () => {
      observer.disconnect();
      clearTimeout(timer);
    });
    schedule(0);
  });
}

/** @param {MutationRecord} record */
function addsContent({ type, target, addedNodes }) {
  return [...(type === "characterData" ? [target] : addedNodes)].some((node) => {
    if (node instanceof Element && node.matches("script, style")) return false;
    if (node instanceof Element && (node.matches("input") || node.querySelector("input, p, h1"))) return true;
    return (node.textContent ?? "").length >= SUBSTANTIAL_CHARS;
  });
}

/**
 * @param {Passage[]} before
 * @param {Passage[]} after
 */
function isMostlyGone(before, after) {
  const texts = new Set(after.map(({ text }) => text));
  return before.filter(({ text }) => !texts.has(text)).length > before.length / 2;
}
