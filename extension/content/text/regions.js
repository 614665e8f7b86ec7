/** Reads the rendered page into a tree of regions (block-level elements) and the runs of text that each lays out. */

import { boilerplateOf } from "./boilerplate.js";
import { CODE_EDITOR, hidesContents, hidesOwnText, isOffLimits, shadowOf } from "./visibility.js";

/** @import { Style } from "../../shared/protocol.js" */
/** @import { Boilerplate } from "./boilerplate.js" */
/** @typedef {{node: Text | null, from: number, text: string}} Piece Part of a text node, or a gap such as a line break. */
/** @typedef {{region: Region, pieces: Piece[], linkChars: number}} Run */
/** @typedef {{element: Element, parent: Region | null, boilerplate: Boilerplate | null, style: Style}} Region */

/**
 * @typedef {object} Rendered
 * @property {Region[]} regions In document order, so a region comes before those inside it.
 * @property {Run[]} runs In document order.
 * @property {(Document | ShadowRoot)[]} roots
 * @property {{element: HTMLIFrameElement, region: Region}[]} frames
 */

const SHORT_CELL_CHARS = 120;
const DROP_CAP_CHARS = 2;
/** @type {Piece} */
const GAP = { node: null, from: 0, text: " " };
/** @type {Piece} */
const NEW_LINE = { node: null, from: 0, text: "\n" };
/** @type {Record<string, Style>} */
const STYLES = { h1: "heading", h2: "heading", h3: "subheading", h4: "subheading", h5: "subheading", h6: "subheading" };

/**
 * @param {Element} root
 * @returns {Generator<void, Rendered>}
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
  /** @type {Rendered["roots"]} */
  roots = [document];
  /** @type {Rendered["frames"]} */
  frames = [];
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
    const { localName } = element;
    if (outer && (localName === "iframe" || localName === "frame")) {
      this.frames.push({ element: /** @type {HTMLIFrameElement} */ (element), region: outer });
    }
    if (isOffLimits(element)) {
      if (localName === "form") this.#findRoots(element);
      return;
    }
    const style = getComputedStyle(element);
    if (hidesContents(element, style)) return;
    const inCode = outer?.style === "code";
    if (localName === "br") {
      this.#breakLine(inCode);
      return;
    }
    const boilerplate = inCode ? null : style.position === "fixed" ? overlayOf(element) : boilerplateOf(element);
    let region = outer;
    if (!region || boilerplate || (!inCode && !flowsInline(element, style))) {
      region = { element, parent: outer, boilerplate, style: styleOf(element, outer) };
      this.regions.push(region);
    } else if (style.display === "table-cell") {
      this.#run?.pieces.push(GAP);
    }
    const interrupted = this.#run;
    if (region !== outer) this.#run = null;
    const isLink = inLink || (localName === "a" && element.matches("[href]:not(:is(h1, h2, h3, h4) [href^='#'])"));
    const showsText = !hidesOwnText(style);
    for (const child of this.#renderedChildren(element)) {
      if (child instanceof Element) yield* this.read(child, region, isLink);
      else if (child instanceof Text && showsText) this.#addText(child, region, isLink, style);
    }
    // Boilerplate inside a line, such as an "edit" link, does not end the paragraph around it.
    if (region !== outer) this.#run = style.display.startsWith("inline") ? interrupted : null;
    // An editor draws each line of code as a block.
    else if (inCode && !/^(inline|contents|table-cell)/.test(style.display) && !this.#afterBreak) this.#breakLine(true);
    yield;
  }

  /**
   * A form that is not read may still hold a password field in a component.
   * @param {Element | ShadowRoot} outer
   */
  #findRoots(outer) {
    for (const shadow of [...outer.querySelectorAll("*")].flatMap((element) => shadowOf(element) ?? [])) {
      this.roots.push(shadow);
      this.#findRoots(shadow);
    }
  }

  /**
   * Old pages part their paragraphs with two line breaks.
   * @param {boolean} inCode
   */
  #breakLine(inCode) {
    if (this.#afterBreak && !inCode) this.#run = null;
    this.#run?.pieces.push(NEW_LINE);
    this.#afterBreak = true;
  }

  /**
   * @param {Text} node
   * @param {Region} region
   * @param {boolean} isLink
   * @param {CSSStyleDeclaration} style
   */
  #addText(node, region, isLink, style) {
    const inCode = region.style === "code";
    const keepsBlankLines = node.data.includes("\n") && /^(pre|break-spaces)/.test(style.whiteSpace);
    let from = 0;
    for (const text of keepsBlankLines ? node.data.split(/(?<=\n[ \t]{0,80}\n)/) : [node.data]) {
      if (from > 0) this.#run = null;
      const chars = text.trim().length;
      if (chars > 0) {
        if (!this.#run) this.runs.push((this.#run = { region, pieces: [], linkChars: 0 }));
        if (isLink && !inCode) this.#run.linkChars += chars;
        this.#afterBreak = false;
      }
      if (inCode && text.endsWith("\n")) this.#afterBreak = true;
      this.#run?.pieces.push({ node, from, text });
      from += text.length;
    }
  }

  /**
   * @param {Element} element
   * @returns {Node[]}
   */
  #renderedChildren(element) {
    if (element instanceof HTMLDetailsElement && !element.open)
      return [...element.querySelectorAll(":scope > summary")];
    if (element instanceof HTMLSlotElement && element.assignedNodes().length > 0) return element.assignedNodes();
    const shadow = shadowOf(element);
    if (shadow) this.roots.push(shadow);
    return [...(shadow ?? element).childNodes];
  }
}

/**
 * @param {Element} element One that stays put while the page scrolls.
 * @returns {Boilerplate}
 */
function overlayOf(element) {
  return boilerplateOf(element) === "frame" ? "frame" : "overlay";
}

/**
 * @param {Element} element
 * @param {Region | null} outer
 * @returns {Style}
 */
function styleOf(element, outer) {
  const { localName, parentElement } = element;
  // A browser shows a text file as one `pre`.
  if (localName === "pre") return document.contentType.includes("html") ? "code" : "";
  if (localName === "li") return parentElement?.localName === "ol" ? "numbered" : "item";
  if (localName === "blockquote") return "quote";
  if (localName === "div" && element.matches(CODE_EDITOR)) return "code";
  if (Object.hasOwn(STYLES, localName)) return STYLES[localName];
  // A list of posts is layout, and their paragraphs are not its items.
  const isInherited = localName === "p" || outer?.style === "quote" || outer?.style.endsWith("heading");
  return isInherited ? (outer?.style ?? "") : "";
}

/**
 * The short cells of a table row read as one line, and a floated initial belongs to its word. PDF.js places each line
 * of a paragraph by itself.
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 */
function flowsInline(element, style) {
  if (/^(inline|contents|ruby|math)/.test(style.display) || element.closest("math")) return true;
  if (style.position === "absolute" && element.matches(".textLayer span")) return true;
  if (style.display === "table-cell") return (element.textContent ?? "").length <= SHORT_CELL_CHARS;
  return style.float !== "none" && (element.textContent ?? "").length <= DROP_CAP_CHARS;
}
