/** Where the viewport is on the desktop, which the companion needs to put a gaze point on a word. */

import { HEARTBEAT_MS } from "../shared/protocol.js";
import { rounded } from "./layout.js";
import { every, throttled, whileVisible } from "./lifetime.js";

/** @import { Place } from "../shared/gaze-messages.js" */
/** @import { Screen } from "../shared/protocol.js" */
/** @import { Visit } from "./visit.js" */

const SAMPLE_MS = 200;
// Pointer events round their screen position, so smaller differences are noise.
const NOISE_PX = 3;
// Brave adds up to this much to the position and sizes that it makes up.
const FAKED_PX = 8;
// A window that covers this much of the screen's free width and height is in its place whatever that is said to be.
const MAXIMISED = 0.9;

export class Placement {
  /** @type {Screen | null} */
  screen = null;
  #visit;
  #onScreenChange;
  #zoom;
  /** @type {{shape: string, x: number, y: number} | null} The viewport's offset in the window, as the pointer showed it. */
  #inset = null;
  #lastSent = "";
  #sampleSoon;

  /**
   * @param {Visit} visit
   * @param {number} zoom
   * @param {() => void} onScreenChange
   */
  constructor(visit, zoom, onScreenChange) {
    this.#visit = visit;
    this.#zoom = zoom;
    this.#onScreenChange = onScreenChange;
    const { signal } = visit;
    this.#sampleSoon = throttled(SAMPLE_MS, signal, () => this.#sample());
    addEventListener("resize", this.#sampleSoon, { signal });
    whileVisible(signal, (shown) => {
      // Moving a window fires no event.
      every(HEARTBEAT_MS, shown, this.#sampleSoon);
      this.#sampleSoon();
    });
  }

  /** @param {number} zoom */
  setZoom(zoom) {
    this.#zoom = zoom;
    this.#sampleSoon();
  }

  /**
   * A pointer event has both screen and client coordinates, so it shows the origin even beside a side panel.
   * @param {MouseEvent} event
   */
  learnFrom(event) {
    const x = event.screenX - event.clientX * this.#zoom - screenX;
    const y = event.screenY - event.clientY * this.#zoom - screenY;
    const known = this.#knownInset();
    const fits = (/** @type {number} */ inset, /** @type {number} */ room) =>
      inset > -NOISE_PX && inset < room + NOISE_PX;
    if (!fits(x, outerWidth - innerWidth * this.#zoom) || !fits(y, outerHeight - innerHeight * this.#zoom)) return;
    if (Math.hypot(x - known.x, y - known.y) < NOISE_PX) return;
    this.#inset = { shape: windowShape(), x, y };
    this.#sampleSoon();
  }

  /**
   * @param {number} x In the viewport.
   * @param {number} y
   * @returns {Place | null} Null if that is unknown, or off the screen.
   */
  onScreen(x, y) {
    const { origin_x_screen_px, origin_y_screen_px, pixel_ratio, screen, hidden } = this.#placed();
    const across = (origin_x_screen_px + x * pixel_ratio - screen.left_screen_px) / screen.width_screen_px;
    const down = (origin_y_screen_px + y * pixel_ratio - screen.top_screen_px) / screen.height_screen_px;
    return !hidden && [across, down].every((part) => part >= 0 && part <= 1) ? { screen, x: across, y: down } : null;
  }

  /** With no pointer to go by, the window's borders are taken to be equal, and its toolbars to be at the top. */
  #knownInset() {
    if (this.#inset?.shape === windowShape()) return this.#inset;
    const border = Math.max(0, outerWidth - innerWidth * this.#zoom) / 2;
    // Anything wider than a border is a side panel, which is on the right by default.
    const x = border > 16 ? 0 : border;
    return { x, y: Math.max(0, outerHeight - innerHeight * this.#zoom - x) };
  }

  #placed() {
    // Firefox tells the origin outright, and zooms its screen coordinates with the page. Chromium does neither.
    const firefox = /** @type {{mozInnerScreenX?: number, mozInnerScreenY?: number}} */ (window);
    const scale = firefox.mozInnerScreenX === undefined ? devicePixelRatio / this.#zoom : devicePixelRatio;
    const inset = this.#knownInset();
    return {
      width_px: innerWidth,
      height_px: innerHeight,
      origin_x_screen_px: rounded((firefox.mozInnerScreenX ?? screenX + inset.x) * scale),
      origin_y_screen_px: rounded((firefox.mozInnerScreenY ?? screenY + inset.y) * scale),
      pixel_ratio: devicePixelRatio,
      screen: monitorBounds(scale),
      hidden: isPlaceHidden(),
    };
  }

  #sample() {
    const placed = this.#placed();
    if (JSON.stringify(placed) === this.#lastSent) return;
    this.#lastSent = JSON.stringify(placed);
    this.#visit.emit({ kind: "window", ...placed });
    if (JSON.stringify(placed.screen) === JSON.stringify(this.screen)) return;
    this.screen = placed.screen;
    this.#onScreenChange();
  }
}

/**
 * Brave, and Firefox when it resists fingerprinting, claim a window with no toolbars in the screen's corner. Wayland
 * tells no program where it is, so there the browser gives its true size, and the corner as its place.
 */
function isPlaceHidden() {
  const isSlight = (/** @type {number} */ px) => px >= 0 && px <= FAKED_PX;
  if (!isSlight(screenX) || !isSlight(screenY) || matchMedia("(display-mode: fullscreen)").matches) return false;
  const hasNoToolbars = isSlight(outerWidth - innerWidth) && isSlight(outerHeight - innerHeight);
  if (hasNoToolbars && ("brave" in navigator || "mozInnerScreenX" in window)) return true;
  const isMaximised = outerWidth >= MAXIMISED * screen.availWidth && outerHeight >= MAXIMISED * screen.availHeight;
  return !isMaximised && (hasNoToolbars || navigator.userAgent.includes("Linux"));
}

function windowShape() {
  return [outerWidth, outerHeight, innerWidth, innerHeight].join();
}

/**
 * @param {number} scale
 * @returns {Screen}
 */
function monitorBounds(scale) {
  const edges = /** @type {{left?: number, top?: number, availLeft?: number, availTop?: number}} */ (screen);
  // Chromium tells only where the usable area starts. An offset that a dock or menu bar explains is not the monitor's.
  const start = (usableStart = 0, /** @type {number} */ barsPx) =>
    usableStart >= 0 && usableStart <= barsPx ? 0 : usableStart;
  return {
    left_screen_px: Math.round((edges.left ?? start(edges.availLeft, screen.width - screen.availWidth)) * scale),
    top_screen_px: Math.round((edges.top ?? start(edges.availTop, screen.height - screen.availHeight)) * scale),
    width_screen_px: Math.max(1, Math.round(screen.width * scale)),
    height_screen_px: Math.max(1, Math.round(screen.height * scale)),
  };
}
