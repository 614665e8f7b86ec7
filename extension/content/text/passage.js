/** A passage: its text with white space collapsed, and the way between that text and the DOM. */

/** @import { Piece, Run } from "./regions.js" */

const LONGEST_CHARS = 800;
const SHORTEST_SPLIT_CHARS = 200;
const SENTENCE_ENDS = /[.!?؟।]["'”’)\]\d[]*\s|[。！？]/g;
const WORD_ENDS = /[\s，、]/g;

export class Passage {
  /**
   * @param {Element} element The block that lays it out.
   * @param {Piece[]} pieces
   */
  constructor(element, pieces) {
    this.element = element;
    this.pieces = pieces;
    this.text = rawText(pieces).replace(/\s+/g, " ").trim();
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
    let afterSpace = true;
    for (const { node, from, text } of this.pieces) {
      for (let index = 0; index < text.length; index++) {
        const isSpace = /\s/.test(text[index]);
        if (!(isSpace && afterSpace)) places.push(node && { node, offset: from + index });
        afterSpace = isSpace;
      }
    }
    return places.slice(0, this.text.length);
  }

  /**
   * The protocol counts code points, where JavaScript counts UTF-16 units.
   * @param {number} index
   */
  codePointsBefore(index) {
    return index - (this.text.slice(0, index).match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
  }
}

/**
 * Cuts a long run into parts of like length, at the end of a sentence where there is one, else of a word.
 * @param {Run} run
 * @returns {Generator<Passage>}
 */
export function* passagesOf({ region, pieces }) {
  const raw = rawText(pieces);
  let [index, pieceStart] = [0, 0];
  for (let start = 0; start < raw.length;) {
    const end = endOfPart(raw, start);
    const part = [];
    while (index < pieces.length && pieceStart < end) {
      const { node, from, text } = pieces[index];
      const skipped = Math.max(0, start - pieceStart);
      part.push({ node, from: from + skipped, text: text.slice(skipped, end - pieceStart) });
      if (pieceStart + text.length > end) break;
      pieceStart += text.length;
      index++;
    }
    const passage = new Passage(region.element, part);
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
 */
function endOfPart(raw, start) {
  const left = raw.length - start;
  if (left <= LONGEST_CHARS) return raw.length;
  const even = left / Math.ceil(left / LONGEST_CHARS);
  const window = raw.slice(start, start + LONGEST_CHARS);
  for (const boundary of [SENTENCE_ENDS, WORD_ENDS]) {
    const ends = [...window.matchAll(boundary)]
      .map((match) => match.index + match[0].length)
      .filter((end) => end >= SHORTEST_SPLIT_CHARS && left - end >= SHORTEST_SPLIT_CHARS);
    if (ends.length > 0) return start + ends.reduce((a, b) => (Math.abs(b - even) < Math.abs(a - even) ? b : a));
  }
  const end = start + Math.floor(even);
  return /[\udc00-\udfff]/.test(raw[end]) ? end - 1 : end;
}
