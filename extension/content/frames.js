/** In the top page: has its large frames read, and takes what they report into its own visit. */

import { framed, hostFrame, readFrames } from "../shared/messages.js";
import { clipOf, isCovered, rounded } from "./layout.js";
import { LONG_ARTICLE, textLength } from "./private-forms.js";

/** @import { Clip, Shown, TextRange, VisitEvent } from "../shared/protocol.js" */
/** @import { Catalogue } from "./catalogue.js" */
/** @import { Stay } from "./stay.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{key: string, numbers: (number | undefined)[], shown: Shown[]}} Source One document in a frame. */

// Advertisements are narrower or lower than this.
const [LEAST_WIDTH_PX, LEAST_HEIGHT_PX] = [340, 140];
// Beside a long article a frame has to fill this much of the window. Smaller ones are videos, maps and the like.
const WINDOW_SHARE = 0.5;

export class Frames {
  /** @type {Map<HTMLIFrameElement, Source | null>} */
  #sources = new Map();
  #stay;
  #catalogue;
  #viewport;

  /**
   * @param {Stay} stay
   * @param {Catalogue} catalogue
   * @param {Viewport} viewport
   */
  constructor(stay, catalogue, viewport) {
    this.#stay = stay;
    this.#catalogue = catalogue;
    this.#viewport = viewport;
    const { signal, key } = stay.visit;
    viewport.inFrames = () => [...this.#sources].flatMap(([frame, source]) => placed(frame, source?.shown ?? []));
    hostFrame.handle((index) => (this.#frameAt(index) ? key : null), signal);
    framed.handle((report) => this.#take(report), signal);
    document.addEventListener("load", ({ target }) => this.#invite([target]), { signal, capture: true });
  }

  /** @param {HTMLIFrameElement[]} frames All that the page has now. */
  offer(frames) {
    const hasArticle = textLength([...this.#catalogue.current.keys()]) >= LONG_ARTICLE;
    const large = frames.filter(({ clientWidth: width, clientHeight: height }) =>
      hasArticle
        ? width * height >= WINDOW_SHARE * innerWidth * innerHeight
        : width >= LEAST_WIDTH_PX && height >= LEAST_HEIGHT_PX,
    );
    const fresh = large.filter((frame) => !this.#sources.has(frame));
    for (const frame of this.#sources.keys()) if (!frame.isConnected) this.#sources.delete(frame);
    for (const frame of fresh) this.#sources.set(frame, null);
    this.#invite(fresh);
  }

  /** @param {unknown[]} wanted */
  #invite(wanted) {
    const frames = [...this.#sources.keys()].filter((frame) => wanted.includes(frame));
    const indices = frames.map((frame) => frameIndex(frame.contentWindow, window));
    if (indices.length > 0) readFrames.send(indices).catch(() => {});
  }

  /** @param {number} index */
  #frameAt(index) {
    return [...this.#sources.keys()].find((frame) => frame.contentWindow === window[index]);
  }

  /**
   * @param {{index: number, key: string, visit: string, events: VisitEvent[]}} report
   * @returns {boolean} Whether it is still wanted.
   */
  #take({ index, key, visit, events }) {
    const frame = this.#frameAt(index);
    if (!frame || visit !== this.#stay.visit.key) return false;
    const known = this.#sources.get(frame);
    const source = known?.key === key ? known : { key, numbers: [], shown: [] };
    this.#sources.set(frame, source);
    for (const event of events) this.#translate(event, frame, source);
    return true;
  }

  /**
   * From the frame's numbers and coordinates to the page's.
   * @param {VisitEvent} event
   * @param {HTMLIFrameElement} frame
   * @param {Source} source
   */
  #translate(event, frame, source) {
    const { visit, presence } = this.#stay;
    /** @type {<Entry extends Shown | TextRange>(entries: Entry[]) => Entry[]} */
    const renumbered = (entries) =>
      entries
        .filter(([number]) => source.numbers[number] !== undefined)
        .map((entry) => Object.assign(entry, { 0: source.numbers[entry[0]] }));
    if (event.kind === "passages") {
      const passages = event.texts.map((text, index) => ({ name: text, text, style: event.styles?.[index] ?? "" }));
      source.numbers.push(...this.#catalogue.numbersOf(passages));
    } else if (event.kind === "words") {
      const passage = source.numbers[event.passage];
      if (passage !== undefined) visit.emit({ ...event, passage });
    } else if (event.kind === "viewport") {
      source.shown = renumbered(event.shown);
      this.#viewport.sampleSoon();
    } else if (event.kind === "selection") {
      visit.emit({ ...event, ranges: renumbered(event.ranges) });
    } else if (event.kind === "pointer" || event.kind === "click") {
      const [x, y] = originOf(frame);
      visit.emit({
        ...event,
        x_client_px: rounded(event.x_client_px + x),
        y_client_px: rounded(event.y_client_px + y),
      });
      presence.noteActivity();
    } else if (event.kind === "presence") {
      presence.noteActivity();
    }
  }
}

/**
 * A frame's place among its host's frames, which is all that a page and a frame of another site both know.
 * @param {Window | null} frame
 * @param {Window} host
 */
export function frameIndex(frame = window, host = parent) {
  return Array.from({ length: host.length }, (_, index) => host[index]).findIndex((each) => each === frame);
}

/** @param {HTMLIFrameElement} frame */
function originOf(frame) {
  const { left, top } = frame.getBoundingClientRect();
  return [left + frame.clientLeft, top + frame.clientTop];
}

/**
 * @param {HTMLIFrameElement} frame
 * @param {Shown[]} shown
 * @returns {Shown[]}
 */
function placed(frame, shown) {
  if (shown.length === 0 || !frame.checkVisibility()) return [];
  const [[x, y], outer] = [originOf(frame), clipOf(frame, new Map())];
  if (isCovered(frame, frame.getBoundingClientRect(), outer)) return [];
  return shown.map(([number, left, top, inner = [0, 0, frame.clientWidth, frame.clientHeight]]) => {
    const clip = inner.map((edge, side) => (side < 2 ? Math.max : Math.min)(outer[side], edge + (side % 2 ? y : x)));
    return [number, rounded(left + x), rounded(top + y), /** @type {Clip} */ (clip.map(rounded))];
  });
}
