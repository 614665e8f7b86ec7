// One signal drawn along the whole replay, under the slider, with its value at the present moment.

import { find, set } from "./elements.js";
import { latest } from "./tracks.js";

/** @import { Series, Tracks } from "./tracks.js" */
/** @typedef {{leastRange: number, format: (value: number) => string, downward?: boolean}} Scale */

const [WIDTH, HEIGHT] = [1000, 100];

/**
 * Draws it, and returns the function that moves it to a time. `leastRange` keeps a steady signal looking steady.
 * @param {string} id
 * @param {Tracks} tracks
 * @param {Series} series
 * @param {Scale} scale
 * @returns {(atMs: number) => void}
 */
export function lane(id, { lengthMs, resumesAtMs }, { holdMs, points }, { leastRange, format, downward }) {
  if (!points.length) {
    find(`#${id} svg`, SVGSVGElement).remove();
    find(`#${id} .absent`, HTMLElement).hidden = false;
    return () => {};
  }
  const x = (/** @type {number} */ atMs) => ((WIDTH * Math.min(atMs, lengthMs)) / lengthMs).toFixed(1);
  const upright = (/** @type {number} */ atMs) => `M${x(atMs)} 0V${HEIGHT}`;
  const low = points.reduce((least, [, value]) => Math.min(least, value), Infinity);
  const high = points.reduce((most, [, value]) => Math.max(most, value), -Infinity);
  const slope = ((downward ? 0.9 : -0.9) * HEIGHT) / Math.max(high - low, leastRange);
  const trace = points.map(([atMs, value], index) => {
    const joined = index > 0 && atMs - points[index - 1][0] <= holdMs;
    const y = (HEIGHT / 2 + slope * (value - (low + high) / 2)).toFixed(1);
    return `${joined ? "L" : "M"}${x(atMs)} ${y}H${x(Math.min(atMs + holdMs, points[index + 1]?.[0] ?? lengthMs))}`;
  });
  set(find(`#${id} .trace`, SVGPathElement), { d: trace.join("") });
  set(find(`#${id} .breaks`, SVGPathElement), { d: resumesAtMs.map(upright).join("") });

  const [now, reading] = [find(`#${id} .now`, SVGPathElement), find(`#${id} .reading`, HTMLElement)];
  return (atMs) => {
    const point = latest(points, atMs, holdMs);
    reading.textContent = point ? format(point[1]) : "none";
    set(now, { d: upright(atMs) });
  };
}
