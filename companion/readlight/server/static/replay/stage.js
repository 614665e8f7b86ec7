// The browser's window as it was: the words in their boxes, their heat, the scan path and the pointer.

import { find, set, shape } from "./elements.js";
import { countBy, latest } from "./tracks.js";

/** @import { Frame, Part, Tracks } from "./tracks.js" */
/** @typedef {{element: SVGElement, heats: [word: number, patch: SVGElement][]}} DrawnPart */

const TRAIL_MS = 5000;
const CLICK_MS = 500;
// Fonts are not recorded. These shares of a word's box suit most, and each word is then fitted to its width.
const [FONT_SHARE, BASELINE_SHARE] = [0.84, 0.79];
const HEAT_MARGIN_PX = 3;
const RIGHT_TO_LEFT = /[\p{Script=Hebrew}\p{Script=Arabic}]/u;

export class Stage {
  #tracks;
  #window = find("#stage", SVGSVGElement);
  #page = find("#page", SVGSVGElement);
  #text = find("#text", SVGGElement);
  #error = find("#scan-path > circle", SVGCircleElement);
  #saccades = find("#scan-path > polyline", SVGPolylineElement);
  #fixations = find("#scan-path > g", SVGGElement);
  #pointer = find("#pointer", SVGGElement);
  #scene = -1;
  /** @type {Map<string, DrawnPart>} */
  #drawn = new Map();

  /** @param {Tracks} tracks */
  constructor(tracks) {
    this.#tracks = tracks;
  }

  /**
   * @param {number} atMs
   * @param {Frame} frame
   * @param {Float32Array} heat
   * @param {boolean} withPath
   */
  show(atMs, [, , scene, left, top, width, height], heat, withPath) {
    set(this.#window, { viewBox: `0 0 ${width} ${height}` });
    set(this.#page, { viewBox: `${left} ${top} ${width} ${height}`, width, height });
    if (scene !== this.#scene) this.#arrange(scene);
    for (const { heats } of this.#drawn.values()) {
      for (const [word, patch] of heats) set(patch, { "fill-opacity": heat[word].toFixed(2) });
    }
    this.#showPath(atMs, withPath);
    this.#showPointer(atMs);
  }

  /**
   * Only what is in the window is drawn, however long the page.
   * @param {number} scene
   */
  #arrange(scene) {
    const before = this.#drawn;
    [this.#scene, this.#drawn] = [scene, new Map()];
    for (const part of this.#tracks.scenery.scenes[scene]) {
      const key = String(part);
      if (!this.#drawn.has(key)) this.#drawn.set(key, before.get(key) ?? this.#draw(part));
    }
    for (const [key, { element }] of before) if (!this.#drawn.has(key)) element.remove();
  }

  /**
   * @param {Part} part
   * @returns {DrawnPart}
   */
  #draw([layout, xPagePx, yPagePx, clip]) {
    const { words, layouts } = this.#tracks.scenery;
    const passage = shape("g", { transform: `translate(${xPagePx} ${yPagePx})` });
    const patches = passage.appendChild(shape("g", { class: "heat" }));
    /** @type {DrawnPart["heats"]} */
    const heats = [];
    for (const [word, x, y, width, height] of layouts[layout]) {
      const [opening, text, closing] = words[word];
      const patch = shape("rect", { x: x - HEAT_MARGIN_PX, y, width: width + 2 * HEAT_MARGIN_PX, height, rx: 3 });
      heats.push([word, patches.appendChild(patch)]);
      const line = { y: y + BASELINE_SHARE * height, "font-size": FONT_SHARE * height };
      const [direction, start, end] = RIGHT_TO_LEFT.test(text) ? ["rtl", x + width, x] : ["ltr", x, x + width];
      if (opening) passage.append(shape("text", { ...line, direction, x: start, "text-anchor": "end" }, opening));
      passage.append(shape("text", { ...line, x, textLength: width, lengthAdjust: "spacingAndGlyphs" }, text));
      if (closing) passage.append(shape("text", { ...line, direction, x: end }, closing));
    }
    const element = clip ? clipped(passage, clip) : passage;
    this.#text.append(element);
    return { element, heats };
  }

  /**
   * @param {number} atMs
   * @param {boolean} shown
   */
  #showPath(atMs, shown) {
    const { fixations, errorPx } = this.#tracks;
    const first = Math.max(0, countBy(fixations, atMs - TRAIL_MS) - 1);
    const begun = shown ? fixations.slice(first, countBy(fixations, atMs)) : [];
    const trail = begun.filter(([startMs, durationMs]) => atMs - startMs - durationMs < TRAIL_MS);
    set(this.#saccades, { points: trail.map(([, , x, y]) => `${x},${y}`).join(" ") });
    this.#fixations.replaceChildren(
      ...trail.map(([startMs, durationMs, cx, cy]) => {
        const r = Math.min(24, 3 + Math.sqrt(durationMs) / 3);
        return shape("circle", { cx, cy, r, opacity: 1 - Math.max(0, atMs - startMs - durationMs) / TRAIL_MS });
      }),
    );
    const [, , cx, cy] = trail.at(-1) ?? [0, 0, 0, 0];
    set(this.#error, { cx, cy, r: trail.length ? errorPx : 0 });
  }

  /** @param {number} atMs */
  #showPointer(atMs) {
    const click = latest(this.#tracks.clicks, atMs, CLICK_MS);
    const place = click ?? latest(this.#tracks.moves, atMs);
    set(this.#pointer, { class: click ? "clicked" : "", visibility: place ? "visible" : "hidden" });
    if (place) set(this.#pointer, { transform: `translate(${place[1]} ${place[2]})` });
  }
}

/**
 * An inner drawing hides what lies outside it, as the page's scroll container did.
 * @param {SVGElement} content
 * @param {number[]} rectangle
 */
function clipped(content, [x, y, right, bottom]) {
  const [width, height] = [Math.max(0, right - x), Math.max(0, bottom - y)];
  const container = shape("svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
  container.append(content);
  return container;
}
