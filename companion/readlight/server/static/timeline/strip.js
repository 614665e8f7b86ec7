// Draws the strip and its axis. Only what can be seen has an element, so a month costs no more than a day.

import { createCard } from "./cards.js";
import { LENS_REACH, clamp, edgesOf, edgesUnder, magnification, placeAt, stacksOf, unstack, xAt } from "./layout.js";

/**
 * @import { Item } from "./cards.js"
 * @import { Lens, Stack } from "./layout.js"
 * @typedef {{position: number, label: string, url: string | null}} Mark
 */

const LENS_PX = 250;
const ROW_ITEM_PX = 168;
const NARROWEST_PX = 4;
const LARGEST_STACK_PX = 56;
const MARK_PX = 52;
// Shares of the strip's height, which an item under the lens fills.
const LOWEST = 0.2;
const EVEN = 0.5;
const HIGHEST = 0.88;

export class Strip {
  /** @type {Lens | null} */
  lens = null;
  /** The item that the pointer or the keys were last on. */
  current = 0;
  /** @type {number[]} */
  sizes = [];
  /** @type {number[]} Without the lens. */
  edges = [];
  /** @type {number[]} */
  #heights = [];
  /** @type {Stack[]} */
  #stacks = [];
  /** @type {Map<number, HTMLElement>} */
  #cards = new Map();
  /** @type {number[]} */
  #inView = [];

  /**
   * @param {{frame: HTMLElement, list: HTMLElement, axis: HTMLElement}} parts
   * @param {{items: Item[], marks: Mark[]}} drawn
   * @param {(position: number) => boolean} isPicked
   * @param {(position: number) => void} onView an item of the scrolling row has come into view
   */
  constructor(parts, { items, marks }, isPicked, onView) {
    this.parts = parts;
    this.items = items;
    this.marks = marks;
    this.isPicked = isPicked;
    this.onView = onView;
    this.scrolls = parts.frame.dataset.interface === "scrolling";
    parts.axis.append(
      ...marks.map(({ label, url }) =>
        Object.assign(document.createElement(url ? "a" : "span"), { textContent: label }, url && { href: url }),
      ),
    );
    this.setSizes(null);
    new ResizeObserver(() => this.setSizes(this.sizes)).observe(parts.frame);
    parts.frame.addEventListener("scroll", () => this.draw());
  }

  /** @param {number[] | null} sizes null for all alike */
  setSizes(sizes) {
    const { frame, list, axis } = this.parts;
    const count = this.items.length;
    const width_px = this.scrolls ? count * ROW_ITEM_PX : Math.min(frame.clientWidth, count * LENS_PX);
    list.style.width = axis.style.width = `${width_px}px`;
    this.sizes = sizes ?? this.items.map(() => 1);
    this.edges = edgesOf(this.sizes, width_px);
    this.#heights = heightsOf(this.sizes);
    const isCrowded = count * NARROWEST_PX > width_px;
    this.#stacks = stacksOf(this.edges, this.sizes, (shown) =>
      isCrowded ? LARGEST_STACK_PX * (this.#heights[shown] / HIGHEST) ** 1.5 : 0,
    );
    this.draw();
  }

  /**
   * Goes to an item as the keys do.
   * @param {number} position
   */
  goTo(position) {
    const { frame } = this.parts;
    const place = (this.current = clamp(position, 0, this.items.length - 1)) + 0.5;
    this.lens = { place, x_px: xAt(this.edges, place) };
    const [left_px, right_px] = this.edges.slice(this.current);
    if (this.scrolls) frame.scrollLeft = clamp(frame.scrollLeft, right_px - frame.clientWidth, left_px);
    this.draw();
  }

  /** The positions worth leaping to, in order: the largest item of each run of enlarged ones. */
  peaks() {
    /** @type {number[]} */
    const peaks = [];
    const enlarged = (EVEN + HIGHEST) / 2;
    this.#heights.forEach((height, position) => {
      if (height < enlarged) return;
      if (!position || this.#heights[position - 1] < enlarged) peaks.push(position);
      else if (height > this.#heights[peaks[peaks.length - 1]]) peaks[peaks.length - 1] = position;
    });
    return peaks;
  }

  draw() {
    const { frame, list } = this.parts;
    const lens = this.scrolls ? null : this.lens;
    const edges = lens ? edgesUnder(this.edges, lens, Math.min(LENS_PX, frame.clientWidth / 2)) : this.edges;
    const stacks = this.#stacksInView();
    const shown = new Set(stacks.map((stack) => stack.shown));
    for (const [position, card] of this.#cards) {
      if (shown.has(position)) continue;
      card.remove();
      this.#cards.delete(position);
    }
    /** @type {HTMLElement | null} */
    let previous = null;
    for (const { position, end, shown } of stacks) {
      /** @type {HTMLElement} */
      const card = this.#cards.get(shown) ?? this.#addCard(shown, previous);
      const height = this.scrolls ? 1 : this.#heights[shown];
      const grown = lens ? magnification(shown - this.current) : 0;
      card.style.left = `${edges[position]}px`;
      card.style.width = `${edges[end] - edges[position]}px`;
      card.style.height = `${100 * (height + (1 - height) * grown)}%`;
      card.ariaSelected = String(this.isPicked(shown));
      card.classList.toggle("current", shown === this.current);
      previous = card;
    }
    if (shown.has(this.current)) list.setAttribute("aria-activedescendant", `item-${this.current}`);
    else list.removeAttribute("aria-activedescendant");
    this.#drawAxis(edges);
    if (this.scrolls) this.#tellViews();
  }

  /** An item is in view once its middle is. Several are told in the order in which they came. */
  #tellViews() {
    const { scrollLeft, clientWidth } = this.parts.frame;
    const [first, end] = [scrollLeft, scrollLeft + clientWidth].map((x) => Math.round(placeAt(this.edges, x)));
    const inView = Array.from({ length: end - first }, (_, at) => first + at);
    const arrived = inView.filter((position) => !this.#inView.includes(position));
    if (first < this.#inView[0]) arrived.reverse();
    this.#inView = inView;
    for (const position of arrived) this.onView(position);
  }

  #stacksInView() {
    const { scrollLeft, clientWidth } = this.parts.frame;
    if (this.scrolls) {
      const [first, last] = [scrollLeft - clientWidth, scrollLeft + 2 * clientWidth].map((x) => placeAt(this.edges, x));
      return this.#stacks.slice(Math.floor(first), Math.floor(last) + 1);
    }
    return this.lens ? unstack(this.#stacks, this.current - LENS_REACH, this.current + LENS_REACH + 1) : this.#stacks;
  }

  /**
   * @param {number} position
   * @param {HTMLElement | null} previous
   */
  #addCard(position, previous) {
    const card = Object.assign(createCard(this.items[position]), {
      id: `item-${position}`,
      role: "option",
      tabIndex: -1,
      ariaPosInSet: String(position + 1),
      ariaSetSize: String(this.items.length),
    });
    if (previous) previous.after(card);
    else this.parts.list.prepend(card);
    this.#cards.set(position, card);
    return card;
  }

  /** @param {number[]} edges */
  #drawAxis(edges) {
    let free_px = 0;
    this.marks.forEach(({ position }, at) => {
      const mark = /** @type {HTMLElement} */ (this.parts.axis.children[at]);
      const fits = edges[position] >= free_px - 1 && edges[position] + MARK_PX <= edges[this.items.length];
      mark.style.left = `${edges[position]}px`;
      mark.classList.toggle("bare", !fits);
      if (fits) free_px = edges[position] + MARK_PX;
    });
  }
}

/**
 * Heights rise with the logarithm of size, since sizes can differ a thousandfold.
 * @param {number[]} sizes
 */
function heightsOf(sizes) {
  const [least, most] = [Math.min(...sizes, 0.3), Math.max(...sizes, 2)];
  return sizes.map((size) => {
    const [bound, height] = size < 1 ? [least, LOWEST] : [most, HIGHEST];
    return EVEN + ((height - EVEN) * Math.log(size)) / Math.log(bound);
  });
}
