/** Numbers a visit's passages and sends each text once, however often the page draws it again. */

import { MAX_PASSAGES } from "../shared/protocol.js";

/** @import { Style } from "../shared/protocol.js" */
/** @import { Passage } from "./text/passage.js" */
/** @import { Recorder } from "./visit.js" */

const PASSAGES_PER_EVENT = 200;
const MAX_VISIT_CHARS = 2_000_000;

export class Catalogue {
  /** @type {Map<Passage, number>} The passages now on the page that have been sent, and their numbers. */
  current = new Map();
  /** How much text has been sent. */
  chars = 0;
  /** @type {Map<string, number[]>} A text that stands on the page twice has two numbers. */
  #numbers = new Map();
  #count = 0;
  #visit;

  /** @param {Recorder} visit */
  constructor(visit) {
    this.#visit = visit;
  }

  /**
   * Side text is left out until it is adopted.
   * @param {Passage[]} passages
   * @param {Passage[]} adopted
   */
  update(passages, adopted = []) {
    const wanted = passages.filter((each) => !each.side || this.#numbers.has(each.name) || adopted.includes(each));
    const numbers = this.numbersOf(wanted);
    this.current = new Map();
    for (const [index, number] of numbers.entries()) if (number !== undefined) this.current.set(wanted[index], number);
  }

  /**
   * Sends the texts that are new. Those past the visit's limits get no number.
   * @param {{name: string, text: string, style: Style}[]} passages
   */
  numbersOf(passages) {
    const first = this.#count;
    /** @type {typeof passages} */
    const fresh = [];
    /** @type {Map<string, number>} */
    const occurrences = new Map();
    const found = passages.map((passage) => {
      const occurrence = occurrences.get(passage.name) ?? 0;
      const numbers = this.#numbers.get(passage.name) ?? [];
      if (occurrence >= numbers.length && this.#count < MAX_PASSAGES && this.chars < MAX_VISIT_CHARS) {
        this.#numbers.set(passage.name, numbers);
        numbers.push(this.#count++);
        this.chars += passage.text.length;
        fresh.push(passage);
      }
      occurrences.set(passage.name, occurrence + 1);
      return numbers.at(occurrence);
    });
    for (let start = 0; start < fresh.length; start += PASSAGES_PER_EVENT) {
      const some = fresh.slice(start, start + PASSAGES_PER_EVENT);
      const styles = some.some(({ style }) => style) ? some.map(({ style }) => style) : [];
      this.#visit.emit({ kind: "passages", first: first + start, texts: some.map(({ text }) => text), styles });
    }
    return found;
  }
}
