/** A passage: its text as a reader sees it, and the way between that text and the DOM. */

/** @import { Block } from "./extract.js" */
/** @import { Piece } from "./regions.js" */

const LONGEST_CHARS = 800;
const SHORTEST_SPLIT_CHARS = 200;
const SENTENCE_ENDS = /[.!?؟।]["'”’)\]\d[]*\s|[。！？]/g;
const LINE_ENDS = /\n/g;
const WORD_ENDS = /[\s，、]/g;
// Soft hyphens and other hints on where to break a line.
const UNSEEN = /[\u00ad\u200b\u2060\ufeff]/g;

export class Passage {
  /** False while the page may still be writing it. */
  isSettled = true;
  /** @type {number[] | undefined} Where its surrogate pairs start. */
  #pairs;

  /**
   * @param {Block} block
   * @param {Piece[]} pieces
   */
  constructor({ run, side }, pieces) {
    /** The block that lays it out. */
    this.element = run.region.element;
    this.style = run.region.style;
    this.side = side;
    this.pieces = pieces;
    const seen = rawText(pieces).replace(UNSEEN, "");
    this.text =
      this.style === "code"
        ? seen
            .replace(/^\s*\n/, "")
            .trimEnd()
            .replaceAll("\xa0", " ")
        : seen.replace(/\s+/g, " ").trim();
    /** What it is known by. A passage with a clock in it keeps its first text as its name. */
    this.name = this.text;
  }

  /** False once the page has removed or rewritten any of it. */
  get isIntact() {
    return this.pieces.every(({ node, from, text }) => !node || (node.isConnected && node.data.startsWith(text, from)));
  }

  /**
   * Where each UTF-16 unit of `text` is in the DOM. A space that stands for a line break has no place.
   * @returns {({node: Text, offset: number} | null)[]}
   */
  places() {
    const places = [];
    const isCode = this.style === "code";
    let afterSpace = true;
    for (const { node, from, text } of this.pieces) {
      for (let index = 0; index < text.length; index++) {
        const isAscii = text[index] > " " && text[index] <= "~";
        if (!isAscii && text[index].search(UNSEEN) === 0) continue;
        const isSpace = !isAscii && /\s/.test(text[index]);
        if (isCode || !(isSpace && afterSpace)) places.push(node && { node, offset: from + index });
        afterSpace = isSpace;
      }
    }
    const blank = isCode
      ? (rawText(this.pieces)
          .replace(UNSEEN, "")
          .match(/^\s*\n/)?.[0].length ?? 0)
      : 0;
    return places.slice(blank, blank + this.text.length);
  }

  /**
   * The protocol counts code points, where JavaScript counts UTF-16 units.
   * @param {number} index
   */
  codePointsBefore(index) {
    this.#pairs ??= [...this.text.matchAll(/[\u{10000}-\u{10ffff}]/gu)].map((match) => match.index);
    return index - this.#pairs.filter((start) => start < index).length;
  }
}

/**
 * Where to cut a long run into parts of like length: at the end of a sentence, or a line of code, else of a word.
 * @param {string} raw
 * @param {boolean} isCode
 * @param {number[]} made Cuts that stay as they are.
 */
export function cutsIn(raw, isCode, made) {
  const cuts = [...made];
  for (let start = made.at(-1) ?? 0; start < raw.length; cuts.push(start)) {
    start = endOfPart(raw, start, [isCode ? LINE_ENDS : SENTENCE_ENDS, WORD_ENDS]);
  }
  return cuts;
}

/**
 * @param {Block} block
 * @param {number[]} cuts
 * @returns {Generator<Passage>}
 */
export function* passagesOf(block, cuts) {
  const { pieces } = block.run;
  let [index, pieceStart, start] = [0, 0, 0];
  for (const end of cuts) {
    const part = [];
    while (index < pieces.length && pieceStart < end) {
      const { node, from, text } = pieces[index];
      const skipped = Math.max(0, start - pieceStart);
      part.push({ node, from: from + skipped, text: text.slice(skipped, end - pieceStart) });
      if (pieceStart + text.length > end) break;
      pieceStart += text.length;
      index++;
    }
    const passage = new Passage(block, part);
    if (/[\p{L}\p{N}]/u.test(passage.text)) yield passage;
    start = end;
  }
}

/** @param {Piece[]} pieces */
export function rawText(pieces) {
  return pieces.map(({ text }) => text).join("");
}

/**
 * @param {string} raw
 * @param {number} start
 * @param {RegExp[]} boundaries
 */
function endOfPart(raw, start, boundaries) {
  const left = raw.length - start;
  if (left <= LONGEST_CHARS) return raw.length;
  const even = left / Math.ceil(left / LONGEST_CHARS);
  const window = raw.slice(start, start + LONGEST_CHARS);
  for (const boundary of boundaries) {
    const ends = [...window.matchAll(boundary)]
      .map((match) => match.index + match[0].length)
      .filter((end) => end >= SHORTEST_SPLIT_CHARS && left - end >= SHORTEST_SPLIT_CHARS);
    if (ends.length > 0) return start + ends.reduce((a, b) => (Math.abs(b - even) < Math.abs(a - even) ? b : a));
  }
  const end = start + Math.floor(even);
  return /[\udc00-\udfff]/.test(raw[end]) ? end - 1 : end;
}
