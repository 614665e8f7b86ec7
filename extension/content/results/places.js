/** Puts the elements of results in each other's places. */

import { documentIs } from "../lifetime.js";

export class Places {
  /** @type {HTMLElement[] | null} While the page's elements may not be moved: the order in which they are drawn. */
  #drawn = null;
  /** @type {HTMLElement[]} */
  #shifted = [];
  /** @type {WeakSet<Element>} */
  #watched = new WeakSet();
  #resizes = new ResizeObserver(() => this.#drawn && this.arrange(this.#drawn));

  /**
   * @param {boolean} isHydrated A framework that takes over the server's HTML pairs elements with its data by
   *   position. So until the page has loaded they stay where they are, and are only drawn in their new places.
   */
  constructor(isHydrated) {
    if (!isHydrated || document.readyState === "complete") return;
    this.#drawn = [];
    void documentIs("complete").then(() => {
      const wanted = this.#drawn ?? [];
      this.#drawn = null;
      this.#resizes.disconnect();
      this.arrange(wanted);
    });
  }

  /**
   * Deals the results out over the places that results hold now. Whatever stands between them stays.
   * @param {HTMLElement[]} elements
   */
  arrange(elements) {
    const wanted = elements.filter((element) => element.isConnected);
    for (const element of this.#shifted.splice(0)) element.style.removeProperty("translate");
    if (this.#drawn) this.#draw(wanted);
    else deal(wanted);
  }

  /**
   * Tries the order out and takes it back within one task, where no script of the page sees it.
   * @param {HTMLElement[]} wanted
   */
  #draw(wanted) {
    const standing = inDocumentOrder(wanted);
    this.#drawn = standing.some((element, position) => element !== wanted[position]) ? wanted : [];
    if (this.#drawn.length === 0) return;
    const pieces = piecesOf(listOf(wanted), wanted);
    const before = pieces.map((piece) => piece.getBoundingClientRect());
    deal(wanted);
    const after = pieces.map((piece) => piece.getBoundingClientRect());
    deal(standing);
    pieces.forEach((piece, position) => {
      if (!this.#watched.has(piece)) this.#resizes.observe(piece);
      this.#watched.add(piece);
      const [x, y] = [after[position].x - before[position].x, after[position].y - before[position].y];
      if (x === 0 && y === 0) return;
      piece.style.translate = `${x}px ${y}px`;
      this.#shifted.push(piece);
    });
  }
}

/**
 * Whether the parser has passed the end of the list. Engines send much after it, and a search need not wait for that.
 * @param {HTMLElement[]} results
 */
export function isWhole(results) {
  if (document.readyState !== "loading") return true;
  /** @type {Element | null} */
  let outer = results.length > 1 ? listOf(results) : null;
  while (outer && outer !== document.body && !outer.nextSibling) outer = outer.parentElement;
  return outer !== null && outer !== document.body;
}

/** @param {HTMLElement[]} wanted */
function deal(wanted) {
  const moves = inDocumentOrder(wanted)
    .map((occupant, position) => ({ occupant, element: wanted[position], place: new Text() }))
    .filter(({ occupant, element }) => occupant !== element);
  const focused = document.activeElement;
  for (const { occupant, place } of moves) occupant.before(place);
  for (const { element, place } of moves) place.replaceWith(element);
  if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus({ preventScroll: true });
}

/** @param {HTMLElement[]} elements */
function inDocumentOrder(elements) {
  return elements.toSorted((a, b) => (a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1));
}

/**
 * The innermost element that holds them all.
 * @param {HTMLElement[]} results
 */
function listOf(results) {
  let list = results[0];
  while (list.parentElement && !results.every((result) => list.contains(result))) list = list.parentElement;
  return list;
}

/**
 * The results, and the blocks between them, which shift when results of unequal height trade places.
 * @param {HTMLElement} element
 * @param {HTMLElement[]} results
 * @returns {HTMLElement[]}
 */
function piecesOf(element, results) {
  if (!results.some((result) => result !== element && element.contains(result))) return [element];
  return [...element.children].flatMap((child) => (child instanceof HTMLElement ? piecesOf(child, results) : []));
}
