// Where items lie on the strip. An array of edges has one more entry than there are items, in pixels from the left.

/**
 * @typedef {{place: number, x_px: number}} Lens `place` counts items from the left, so 2.5 is the middle of the third.
 * @typedef {{position: number, end: number, shown: number}} Stack Neighbours drawn as the one that is `shown`.
 */

export const LENS_REACH = 5;
const LENS_FALLOFF = 0.5;
const LENS_SHARE_OF_SIDE = 0.6;
const AIMED_PX_PER_ITEM = 14;

/**
 * Each item gets room in proportion to its size.
 * @param {number[]} sizes
 * @param {number} width_px
 */
export function edgesOf(sizes, width_px) {
  const scale = width_px / sum(sizes);
  let edge = 0;
  return [0, ...sizes.map((size) => (edge += size * scale))];
}

/**
 * @param {number[]} edges
 * @param {number} x_px
 */
export function placeAt(edges, x_px) {
  const position = clamp(
    edges.findLastIndex((edge) => edge <= x_px),
    0,
    edges.length - 2,
  );
  return position + clamp((x_px - edges[position]) / (edges[position + 1] - edges[position]), 0, 0.999);
}

/**
 * @param {number[]} edges
 * @param {number} place
 */
export function xAt(edges, place) {
  const position = Math.floor(place);
  return edges[position] + (place - position) * (edges[position + 1] - edges[position]);
}

/**
 * The lens after the pointer has gone to `x_px`. The way that is left to the strip's end covers the items that are
 * left, so the lens does not jump when sizes change under it. A pointer that aims moves it by single items, even where
 * several share a pixel.
 * @param {number[]} edges
 * @param {Lens} lens
 * @param {number} x_px
 * @param {boolean} isAiming
 * @returns {Lens}
 */
export function moveLens(edges, lens, x_px, isAiming) {
  const moved_px = x_px - lens.x_px;
  const [from_px, end_px] = [xAt(edges, lens.place), moved_px > 0 ? edges[edges.length - 1] : 0];
  if (!moved_px || lens.x_px === end_px) return { ...lens, x_px };
  const place = placeAt(edges, from_px + (moved_px * (end_px - from_px)) / (end_px - lens.x_px));
  const most = isAiming && x_px !== end_px ? Math.abs(moved_px) / AIMED_PX_PER_ITEM : Infinity;
  return { place: clamp(place, lens.place - most, lens.place + most), x_px };
}

/**
 * How much the lens enlarges an item, from 1 at its centre to 0 out of its reach.
 * @param {number} distance in items
 */
export function magnification(distance) {
  return Math.abs(distance) > LENS_REACH ? 0 : LENS_FALLOFF ** Math.abs(distance);
}

/**
 * The fish-eye: the item under the pointer is at least `lens_px` wide, and each side makes room as best it can.
 * @param {number[]} edges
 * @param {Lens} lens
 * @param {number} lens_px
 */
export function edgesUnder(edges, { place, x_px }, lens_px) {
  const widths = edges.slice(1).map((edge, position) => edge - edges[position]);
  const [centre, strip_px] = [Math.floor(place), edges[widths.length]];
  const centre_px = Math.max(widths[centre], lens_px);
  // A narrow item is crossed in a few pixels, so following the pointer within it would make its picture shake.
  const within = widths[centre] / centre_px;
  const share = within * (place - centre) + ((1 - within) * x_px) / strip_px;
  const left_px = clamp(x_px - share * centre_px, 0, strip_px - centre_px);
  const right_px = left_px + centre_px;
  const before = fitSide(widths.slice(0, centre).reverse(), left_px, lens_px);
  const after = fitSide(widths.slice(centre + 1), strip_px - right_px, lens_px);
  return [...before.map((reach) => left_px - reach).reverse(), ...after.map((reach) => right_px + reach)];
}

/**
 * Edges on one side of the lens, measured outwards from it.
 * @param {number[]} widths
 * @param {number} room_px
 * @param {number} lens_px
 */
function fitSide(widths, room_px, lens_px) {
  const gains = widths.map((width, at) => Math.max(lens_px * magnification(at + 1) - width, 0));
  const gained_px = Math.min(sum(gains), room_px * LENS_SHARE_OF_SIDE);
  const [squeeze, granted] = [(room_px - gained_px) / sum(widths), gained_px / (sum(gains) || 1)];
  let edge = 0;
  return [0, ...widths.map((width, at) => (edge += width * squeeze + gains[at] * granted))];
}

/**
 * Joins neighbours that are too narrow to see. A stack shows its largest item, and is as wide as that one deserves.
 * @param {number[]} edges
 * @param {number[]} sizes
 * @param {(position: number) => number} narrowest_px
 */
export function stacksOf(edges, sizes, narrowest_px) {
  /** @type {Stack[]} */
  const stacks = [];
  sizes.forEach((size, position) => {
    const last = stacks.at(-1);
    if (!last || edges[position] - edges[last.position] >= narrowest_px(last.shown)) {
      stacks.push({ position, end: position + 1, shown: position });
      return;
    }
    last.end = position + 1;
    if (size > sizes[last.shown]) last.shown = position;
  });
  return stacks;
}

/**
 * The stacks, with every item from `first` up to `end` taken out to stand alone.
 * @param {Stack[]} stacks
 * @param {number} first
 * @param {number} end
 */
export function unstack(stacks, first, end) {
  return stacks.flatMap((stack) => {
    const [from, to] = [Math.max(stack.position, first), Math.min(stack.end, end)];
    if (from >= to) return [stack];
    const cuts = [stack.position, ...Array.from({ length: to - from + 1 }, (_, at) => from + at), stack.end];
    return cuts
      .slice(1)
      .map((end, at) => ({ position: cuts[at], end, shown: clamp(stack.shown, cuts[at], end - 1) }))
      .filter((part) => part.end > part.position);
  });
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/** @param {number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}
