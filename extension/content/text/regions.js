/** Reads the rendered page into a tree of regions (block-level elements) and the runs of text that each lays out. */

import { furnitureOf } from "./furniture.js";
import { hidesContents, hidesOwnText, isOffLimits } from "./visibility.js";

/** @import { Furniture } from "./furniture.js" */
/** @typedef {{node: Text | null, from: number, text: string}} Piece Part of a text node, or a gap such as a line break. */
/** @typedef {{region: Region, pieces: Piece[], linkChars: number}} Run */
/** @typedef {{element: Element, parent: Region | null, furniture: Furniture | null}} Region */

const SHORT_CELL_CHARS = 120;
const DROP_CAP_CHARS = 2;
/** @type {Piece} */
const GAP = { node: null, from: 0, text: " " };

/**
 * Both lists are in document order, so a region comes before those inside it.
 * @param {Element} root
 * @returns {Generator<void, {regions: Region[], runs: Run[]}>}
 */
export function* readRegions(root) {
  const reader = new Reader();
  yield* reader.read(root, null, false);
  return reader;
}

class Reader {
  /** @type {Region[]} */
  regions = [];
  /** @type {Run[]} */
  runs = [];
  /** @type {Run | null} */
  #run = null;
  #afterBreak = false;

  /**
   * @param {Element} element
   * @param {Region | null} outer
   * @param {boolean} inLink
   * @returns {Generator<void, void>}
   */
  *read(element, outer, inLink) {
    if (isOffLimits(element)) return;
    const style = getComputedStyle(element);
    if (hidesContents(element, style)) return;
    if (element.localName === "br") {
      this.#breakLine();
      return;
    }
    const furniture = furnitureOf(element) ?? (style.position === "fixed" ? "aside" : null);
    let region = outer;
    if (!region || furniture || !flowsInline(element, style)) {
      region = { element, parent: outer, furniture };
      this.regions.push(region);
    } else if (style.display === "table-cell") {
      this.#run?.pieces.push(GAP);
    }
    const interrupted = this.#run;
    if (region !== outer) this.#run = null;
    const isLink = inLink || element.matches("a[href]:not(:is(h1, h2, h3, h4) [href^='#'])");
    const showsText = !hidesOwnText(style);
    for (const child of renderedChildren(element)) {
      if (child instanceof Element) yield* this.read(child, region, isLink);
      else if (child instanceof Text && showsText) this.#addText(child, region, isLink, style);
    }
    // Furniture inside a line, such as an "edit" link, does not end the paragraph around it.
    if (region !== outer) this.#run = style.display.startsWith("inline") ? interrupted : null;
    yield;
  }

  /** Old pages part their paragraphs with two line breaks. */
  #breakLine() {
    if (this.#afterBreak) this.#run = null;
    this.#run?.pieces.push(GAP);
    this.#afterBreak = true;
  }

  /**
   * @param {Text} node
   * @param {Region} region
   * @param {boolean} isLink
   * @param {CSSStyleDeclaration} style
   */
  #addText(node, region, isLink, style) {
    const keepsBlankLines = node.data.includes("\n") && /^(pre|break-spaces)/.test(style.whiteSpace);
    let from = 0;
    for (const text of keepsBlankLines ? node.data.split(/(?<=\n[ \t]{0,80}\n)/) : [node.data]) {
      if (from > 0) this.#run = null;
      const chars = text.trim().length;
      if (chars > 0) {
        if (!this.#run) this.runs.push((this.#run = { region, pieces: [], linkChars: 0 }));
        if (isLink) this.#run.linkChars += chars;
        this.#afterBreak = false;
      }
      this.#run?.pieces.push({ node, from, text });
      from += text.length;
    }
  }
}

/**
 * The short cells of a table row read as one line, and a floated initial belongs to its word.
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 */
function flowsInline(element, style) {
  if (/^(inline|contents|ruby|math)/.test(style.display) || element.closest("math")) return true;
  if (style.display === "table-cell") return (element.textContent ?? "").length <= SHORT_CELL_CHARS;
  return style.float !== "none" && (element.textContent ?? "").length <= DROP_CAP_CHARS;
}

/**
 * @param {Element} element
 * @returns {Node[]}
 */
function renderedChildren(element) {
  if (element instanceof HTMLDetailsElement && !element.open) return [...element.querySelectorAll(":scope > summary")];
  if (element instanceof HTMLSlotElement && element.assignedNodes().length > 0) return element.assignedNodes();
  return [...(element.shadowRoot ?? element).childNodes];
}
