// The browser's window as it was: the words in their boxes, their heat, the scan path and the pointer.

import { find, set, shape } from "./elements.js";
import { drawResults } from "./listing.js";
import { countBy, latest } from "./tracks.js";

/** @import { Frame, Part, Tracks } from "./tracks.js" */
/** @typedef {{element: SVGElement, heats: [word: number, patch: SVGElement][]}} DrawnPart */

const TRAIL_MS = 5000;
const CLICK_MS = 500;
// Fonts are not recorded. These shares of a word's box suit most, and each word is then fitted to its width.
const [FONT_SHARE, BASELINE_SHARE] = [0.84, 0.79];
// The view stays still until the reader's place comes this near its edge, as a share of its size.
const EDGE_SHARE = 0.1;
const RIGHT_TO_LEFT = /[\p{Script=Hebrew}\p{Script=Arabic}]/u;

export class Stage {
  #tracks;
  #view = find("#view", HTMLElement);
  #window = find("#stage", SVGSVGElement);
  #page = find("#page", SVGSVGElement);
  #text = find("#text", SVGGElement);
  #error = find("#scan-path > circle", SVGCircleElement);
  #saccades = find("#scan-path > polyline", SVGPolylineElement);
  #fixations = find("#scan-path > g", SVGGElement);
  #pointer = find("#pointer", SVGGElement);
  #results = this.#text.appendChild(shape("g", {}));
  #scene = -1;
  #resultScene = -1;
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
    set(this.#window, { viewBox: `0 0 ${width} ${height}`, width, height });
    set(this.#page, { viewBox: `${left} ${top} ${width} ${height}`, width, height });
    const wasEmpty = !this.#drawn.size && !this.#results.hasChildNodes();
    if (scene !== this.#scene) this.#arrange(scene);
    const resultScene = countBy(this.#tracks.listing.scenes, atMs) - 1;
    if (resultScene !== this.#resultScene)
      this.#results.replaceChildren(...drawResults(this.#tracks.listing, resultScene));
    this.#resultScene = resultScene;
    if (wasEmpty) this.centreOnText();
    for (const { heats } of this.#drawn.values()) {
      for (const [word, patch] of heats) set(patch, { "fill-opacity": heat[word].toFixed(2) });
    }
    this.#showPath(atMs, withPath);
    this.#showPointer(atMs);
    const fixation = latest(this.#tracks.fixations, atMs, TRAIL_MS);
    const move = latest(this.#tracks.moves, atMs, TRAIL_MS);
    if (fixation) this.#follow(fixation[2] - left, fixation[3] - top);
    else if (move) this.#follow(move[1], move[2]);
  }

  /** At actual size the view holds only part of the window. This puts the start of the text's column in it. */
  centreOnText() {
    const [view, text] = [this.#view.getBoundingClientRect(), this.#text.getBoundingClientRect()];
    if (!text.width) return;
    const spare = Math.max(this.#view.clientWidth - text.width, 0);
    this.#view.scrollBy(text.left - view.left - spare / 2, text.top - view.top - EDGE_SHARE * view.height);
  }

  /**
   * It moves sideways only if the column does not fit.
   * @param {number} xClientPx
   * @param {number} yClientPx
   */
  #follow(xClientPx, yClientPx) {
    const view = this.#view;
    /** @type {(place: number, start: number, size: number) => number} */
    const showing = (place, start, size) =>
      Math.abs((place - start) / size - 0.5) > 0.5 - EDGE_SHARE ? place - size / 2 : start;
    const fits = this.#text.getBBox().width <= view.clientWidth;
    view.scrollTo(
      fits ? view.scrollLeft : showing(xClientPx, view.scrollLeft, view.clientWidth),
      showing(yClientPx, view.scrollTop, view.clientHeight),
    );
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
    for (const [at, [word, x, y, width, height]] of layouts[layout].entries()) {
      const [opening, text, closing] = words[word];
      // A patch takes in the space up to the next word of its line, on whichever side that is.
      const [, nextX, nextY, nextWidth] = layouts[layout][at + 1] ?? [];
      const isBeside = Math.abs(nextY - y) < height / 2;
      const [left, right] = isBeside ? [Math.min(x, nextX + nextWidth), Math.max(x + width, nextX)] : [x, x + width];
      const patch = shape("rect", { x: left, y, width: right - left, height });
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
