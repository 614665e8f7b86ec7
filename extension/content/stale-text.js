/** After single-page navigation the old route stays on screen until the new one has loaded. Its text is held back. */

import { shadowOf } from "./text/visibility.js";

/** @import { Passage } from "./text/passage.js" */

/** Text that is still there after this long belongs to the new address too, as in an endless feed of articles. */
export const ADOPTION_MS = 8_000;

export class StaleText {
  #texts;
  #untilMs = performance.now() + ADOPTION_MS;
  /** @type {WeakMap<Node, string | null>} */
  #privateNodes = new WeakMap();
  /** @type {string | null} */
  #privateTitle = null;

  /** @param {Passage[]} passages */
  constructor(passages) {
    this.#texts = new Set(passages.map(({ text }) => text));
  }

  /** For leaving a route that is not recorded: nothing that is on the page now is ever adopted. */
  static ofPrivateRoute() {
    const staleText = new StaleText([]);
    /** @type {Node[]} */
    const roots = [document];
    for (const root of roots) {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
      for (let node; (node = walker.nextNode());) {
        if (node instanceof Element) roots.push(...[shadowOf(node) ?? []].flat());
        else staleText.#privateNodes.set(node, node.nodeValue);
      }
    }
    staleText.#privateTitle = document.title;
    return staleText;
  }

  /**
   * For leaving an ordinary route, which may itself still show a private one.
   * @param {Passage[]} passages
   */
  followedBy(passages) {
    const next = new StaleText(passages);
    if (passages.length === 0) next.#texts = this.#texts;
    [next.#privateNodes, next.#privateTitle] = [this.#privateNodes, this.#privateTitle];
    return next;
  }

  get followsPrivateRoute() {
    return this.#privateTitle !== null;
  }

  /** The page's title, unless it is still the private route's. */
  get title() {
    return document.title === this.#privateTitle ? "" : document.title;
  }

  /** @param {Passage[]} passages */
  without(passages) {
    if (performance.now() >= this.#untilMs) this.#texts = new Set();
    return passages.filter(
      ({ text, pieces }) =>
        !this.#texts.has(text) &&
        !pieces.some(({ node }) => node && this.#privateNodes.get(node) === node.data && node.data.trim()),
    );
  }
}
