/** Reports which parts of the main text are selected. Only offsets are sent, so other selected text never is. */

import { throttled } from "./lifetime.js";

/** @import { TextRange } from "../shared/protocol.js" */
/** @import { Catalogue } from "./catalogue.js" */
/** @import { Passage } from "./text/passage.js" */
/** @import { Recorder } from "./visit.js" */

const SAMPLE_MS = 300;
// More than this is "select all", which says nothing of what was read.
const MAX_SELECTED_PASSAGES = 30;

/**
 * @param {Recorder} visit
 * @param {Catalogue} catalogue
 */
export function watchSelection(visit, catalogue) {
  let lastSent = "[]";
  const sample = throttled(SAMPLE_MS, visit.signal, () => {
    const ranges = selectedRanges(catalogue);
    if (JSON.stringify(ranges) === lastSent) return;
    lastSent = JSON.stringify(ranges);
    visit.emit({ kind: "selection", ranges });
  });
  document.addEventListener("selectionchange", sample, { signal: visit.signal });
}

/**
 * @param {Catalogue} catalogue
 * @returns {TextRange[]}
 */
function selectedRanges(catalogue) {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  const range = selection.getRangeAt(0);
  const touched = [];
  for (const [passage, number] of catalogue.current) {
    if (!range.intersectsNode(passage.element) || !passage.isIntact || !overlaps(range, passage)) continue;
    if (touched.push({ passage, number }) > MAX_SELECTED_PASSAGES) return [];
  }
  return touched.flatMap(({ passage, number }) => {
    const places = passage.places();
    /** @param {(typeof places)[number]} place */
    const isSelected = (place) =>
      place !== null &&
      range.isPointInRange(place.node, place.offset) &&
      range.isPointInRange(place.node, place.offset + 1);
    const [start, end] = [places.findIndex(isSelected), places.findLastIndex(isSelected) + 1];
    return start < 0 ? [] : [[number, passage.codePointsBefore(start), passage.codePointsBefore(end)]];
  });
}

/**
 * @param {Range} range
 * @param {Passage} passage
 */
function overlaps(range, { pieces }) {
  return pieces.some(
    ({ node, from, text }) =>
      node &&
      range.intersectsNode(node) &&
      range.comparePoint(node, from) <= 0 &&
      range.comparePoint(node, from + text.length) >= 0,
  );
}
