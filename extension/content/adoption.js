/** Side text becomes main text once it has held the reader, whatever its class is called. */

/** @import { Passage } from "./text/passage.js" */

const ADOPTED_AFTER_MS = 2_000;
// A box in the margin is on screen all the while that the article beside it is read, so being there is not enough.
const SCREEN_SHARE = 1 / 3;

export class Adoption {
  /** @type {Map<string, number>} By name, since when each passage has been a candidate. */
  #sinceMs = new Map();

  get isWaiting() {
    return this.#sinceMs.size > 0;
  }

  /**
   * @param {Passage[]} onScreen
   * @param {(passage: Passage) => boolean} isRecorded
   * @returns {Passage[]} Those to record from now on.
   */
  review(onScreen, isRecorded) {
    if (!this.isWaiting && !onScreen.some(({ side }) => side)) return [];
    const [nowMs, before, selection] = [performance.now(), this.#sinceMs, getSelection()];
    const charsOf = (/** @type {Passage[]} */ passages) => passages.reduce((sum, { text }) => sum + text.length, 0);
    const isSelected = (/** @type {Passage} */ { element }) =>
      selection?.isCollapsed === false && element.contains(selection.focusNode);
    const candidates = [...Map.groupBy(onScreen, ({ side }) => side).values()]
      .flatMap((kind) => (charsOf(kind) >= SCREEN_SHARE * charsOf(onScreen) ? kind : kind.filter(isSelected)))
      .filter((passage) => passage.side && !isRecorded(passage));
    this.#sinceMs = new Map(candidates.map(({ name }) => [name, before.get(name) ?? nowMs]));
    return candidates.filter(({ name }) => nowMs - (before.get(name) ?? nowMs) >= ADOPTED_AFTER_MS);
  }
}
