/** Orders are lists of indices into the engine's order, best first. */

/**
 * @param {number[]} first
 * @param {number[]} second
 */
export function sameOrder(first, second) {
  return first.length === second.length && first.every((index, position) => index === second[position]);
}

/** @param {number[]} order */
export function isEngineOrder(order) {
  return order.every((index, position) => index === position);
}

/**
 * Results that came after an order was made follow it, as the engine had them.
 * @param {number[]} order
 * @param {number} count
 */
export function extended(order, count) {
  return Array.from({ length: count }, (_, position) => order[position] ?? position);
}

/**
 * The results that may move share out their own places as `wanted` has them. The others keep theirs.
 * @param {number[]} shown
 * @param {number[]} wanted
 * @param {(index: number) => boolean} mayMove
 */
export function movedWithin(shown, wanted, mayMove) {
  const queue = wanted.filter(mayMove);
  const moving = new Set(queue);
  let next = 0;
  return shown.map((index) => (moving.has(index) ? queue[next++] : index));
}
