/** Numbers a visit's passages and sends each text once, however often the page draws it again. */

import { MAX_PASSAGES } from "../shared/protocol.js";

/** @import { Passage } from "./text/passage.js" */
/** @import { Visit } from "./visit.js" */

const PASSAGES_PER_EVENT = 200;
const MAX_VISIT_CHARS = 2_000_000;

export class Catalogue {
  /** @type {Map<Passage, number>} The passages now on the page, in document order, and their numbers. */
  current = new Map();
  /** @type {Map<string, number[]>} A text that stands on the page twice has two numbers. */
  #numbers = new Map();
  #count = 0;
  #chars = 0;
  #visit;

  /** @param {Visit} visit */
  constructor(visit) {
    this.#visit = visit;
  }

  /** @param {Passage[]} passages */
  update(passages) {
    const first = this.#count;
    const texts = [];
    /** @type {Map<string, number>} */
    const occurrences = new Map();
    this.current = new Map();
    for (const passage of passages) {
      const { text } = passage;
      const occurrence = occurrences.get(text) ?? 0;
      const numbers = this.#numbers.get(text) ?? [];
      if (occurrence >= numbers.length) {
        if (this.#count >= MAX_PASSAGES || this.#chars >= MAX_VISIT_CHARS) continue;
        numbers.push(this.#count++);
        this.#numbers.set(text, numbers);
        this.#chars += text.length;
        texts.push(text);
      }
      occurrences.set(text, occurrence + 1);
      this.current.set(passage, numbers[occurrence]);
    }
    for (let start = 0; start < texts.length; start += PASSAGES_PER_EVENT) {
      this.#visit.emit({
        kind: "passages",
        first: first + start,
        texts: texts.slice(start, start + PASSAGES_PER_EVENT),
      });
    }
  }
}
