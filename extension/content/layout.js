/** Measures where a passage and its words are drawn. */

/** @import { Clip, WordBox } from "../shared/protocol.js" */
/** @import { Passage } from "./text/passage.js" */

// The browser updates every live range on each change to the DOM, so one serves all measurements.
const range = new Range();
/** @type {Intl.Segmenter | undefined} Made at first use: its data takes a while to load, and the page would wait. */
let words;

/** @param {number} lengthPx */
export function rounded(lengthPx) {
  return Math.round(lengthPx * 10) / 10;
}

/**
 * The box round the passage's text. Its top left corner is the passage's origin. Null if it is not drawn.
 * @param {Passage} passage
 */
export function boundsOf(passage) {
  if (!passage.isIntact) return null;
  const [first, last] = [passage.pieces.find(({ node }) => node), passage.pieces.findLast(({ node }) => node)];
  if (!first?.node || !last?.node) return null;
  range.setStart(first.node, first.from);
  range.setEnd(last.node, last.from + last.text.length);
  // A range cannot cross the edge of a shadow tree.
  const bounds = (range.collapsed ? passage.element : range).getBoundingClientRect();
  return bounds.width > 0 && bounds.height > 0 ? bounds : null;
}

/**
 * Intl.Segmenter finds the words of scripts that have no spaces. A word broken over two lines gets its wider part.
 * @param {Passage} passage
 * @param {DOMRect} bounds
 */
export function wordBoxesOf(passage, bounds) {
  const places = passage.places();
  /** @type {WordBox[]} */
  const boxes = [];
  words ??= new Intl.Segmenter(undefined, { granularity: "word" });
  for (const { segment, index, isWordLike } of words.segment(passage.text)) {
    const [first, last] = [places[index], places[index + segment.length - 1]];
    if (!isWordLike || !first || !last) continue;
    range.setStart(first.node, first.offset);
    range.setEnd(last.node, last.offset + 1);
    const parts = [...range.getClientRects()];
    if (parts.length === 0) continue;
    const oneLine = parts.every((part) => part.top < parts[0].bottom - 1 && part.bottom > parts[0].top + 1);
    const box =
      oneLine && parts.length > 1 ? range.getBoundingClientRect() : parts.reduce((a, b) => (b.width > a.width ? b : a));
    const start = passage.codePointsBefore(index);
    const [x, y, width, height] = [box.x - bounds.x, box.y - bounds.y, box.width, box.height].map(rounded);
    boxes.push([start, start + [...segment].length, x, y, width, height]);
  }
  return boxes;
}

/**
 * The part of the viewport that the scroll containers round an element let through.
 * @param {Element | null} element
 * @param {Map<Element, Clip>} known Shared between the passages of one viewport, which have most ancestors in common.
 * @returns {Clip}
 */
export function clipOf(element, known) {
  if (!element || element === document.documentElement) return [0, 0, innerWidth, innerHeight];
  let clip = known.get(element);
  if (clip) return clip;
  const style = getComputedStyle(element);
  clip = clipOf(style.position === "fixed" ? null : renderedParent(element), known);
  // The body hands its overflow on to the viewport, unless the root has its own.
  const handedOn = element === document.body && getComputedStyle(document.documentElement).overflow === "visible";
  if (style.overflow !== "visible" && !handedOn && !["inline", "contents"].includes(style.display)) {
    const box = element.getBoundingClientRect();
    const [left, top, right, bottom] = clip;
    clip = [left, top, right, bottom];
    if (style.overflowX !== "visible") [clip[0], clip[2]] = [Math.max(left, box.left), Math.min(right, box.right)];
    if (style.overflowY !== "visible") [clip[1], clip[3]] = [Math.max(top, box.top), Math.min(bottom, box.bottom)];
  }
  known.set(element, clip);
  return clip;
}

/**
 * Whether a dialog, or something else that is laid over the page, hides the middle of what would be visible.
 * @param {Element} element
 * @param {DOMRect} bounds
 * @param {Clip} clip
 */
export function isCovered(element, bounds, [left, top, right, bottom]) {
  const x = (Math.max(left, bounds.left) + Math.min(right, bounds.right)) / 2;
  const y = (Math.max(top, bounds.top) + Math.min(bottom, bounds.bottom)) / 2;
  let hit = document.elementFromPoint(x, y);
  if (hit === element) return false;
  for (let inner; (inner = hit?.shadowRoot?.elementFromPoint(x, y)) && inner !== hit;) hit = inner;
  const own = new Set();
  for (let outer = /** @type {Element | null} */ (element); outer; outer = renderedParent(outer)) own.add(outer);
  for (; hit && !own.has(hit); hit = renderedParent(hit)) {
    if (hit.matches("dialog, [role$=dialog]") || /fixed|sticky/.test(getComputedStyle(hit).position)) return true;
  }
  return false;
}

/** @param {Element} element */
function renderedParent({ assignedSlot, parentElement, parentNode }) {
  return assignedSlot ?? parentElement ?? (parentNode instanceof ShadowRoot ? parentNode.host : null);
}
