// What studies/replay/tracks.py sends. Every track is in order of `atMs`, the time since the replay's start.

/**
 * @typedef {[word: number, xPx: number, yPx: number, widthPx: number, heightPx: number]} Box
 * @typedef {[layout: number, xPagePx: number, yPagePx: number, clipPagePx: number[] | null]} Part
 * @typedef {[atMs: number, tMs: number, scene: number, leftPagePx: number, topPagePx: number, widthPx: number,
 *   heightPx: number]} Frame
 * @typedef {[atMs: number, xClientPx: number, yClientPx: number]} Pointer
 * @typedef {{holdMs: number, points: [atMs: number, value: number][]}} Series
 * @typedef {{fullHeat: number, stepMs: number, steps: [word: number, heat: number][][]}} Warming
 * @typedef {[text: string, firstAtMs: number | null, coarse: boolean, measures: (number | boolean | null)[]]} Row
 * @typedef {[passage: Row, words: Row[]]} PassageRows
 * @typedef {{cards: [engineRank: number, title: string, snippet: string][], scenes: [atMs: number, boxes: Box[]][]}}
 *   Listing
 *
 * @typedef {object} Tracks
 * @property {number} lengthMs
 * @property {number} utcOffsetMin
 * @property {number[]} resumesAtMs
 * @property {{words: [opening: string, text: string, closing: string][], layouts: Box[][], scenes: Part[][],
 *   frames: Frame[]}} scenery
 * @property {Listing} listing
 * @property {Warming} warming
 * @property {number} errorPx
 * @property {[atMs: number, durationMs: number, xPagePx: number, yPagePx: number][]} fixations
 * @property {Pointer[]} moves
 * @property {Pointer[]} clicks
 * @property {Series} concentration
 * @property {Series} heartRate
 * @property {PassageRows[]} measures
 */

/**
 * How many rows of a track have begun by a time.
 * @param {(number[] | [number, ...unknown[]])[]} track
 * @param {number} atMs
 */
export function countBy(track, atMs) {
  let [low, high] = [0, track.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (track[middle][0] <= atMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The latest row, unless it is older than `holdMs`.
 * @template {number[]} T
 * @param {T[]} track
 * @param {number} atMs
 * @returns {T | undefined}
 */
export function latest(track, atMs, holdMs = Infinity) {
  const row = track[countBy(track, atMs) - 1];
  return row && atMs - row[0] <= holdMs ? row : undefined;
}

/**
 * Each word's heat at a time, from 0 to 1. Within a step it rises evenly.
 * @param {Tracks} tracks
 * @param {number} atMs
 */
export function heatAt({ warming: { fullHeat, stepMs, steps }, scenery }, atMs) {
  const heat = new Float32Array(scenery.words.length);
  for (let step = 0; step < steps.length && step * stepMs < atMs; step++) {
    const scale = Math.min(1, atMs / stepMs - step) / fullHeat;
    for (const gain of steps[step]) heat[gain[0]] += gain[1] * scale;
  }
  return heat;
}
