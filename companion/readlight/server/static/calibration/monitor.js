// The monitor in physical pixels. A page is not told its zoom, so this is exact only in full screen.

/** @import { Monitor } from "./companion.js" */

/** How many of the units of `window.screen` a CSS pixel covers. Firefox zooms both alike. */
function zoom() {
  if ("mozInnerScreenX" in window) return 1;
  if (document.fullscreenElement) return screen.width / innerWidth;
  // The window's borders make it look zoomed by a few per cent.
  const apparent = outerWidth / innerWidth;
  return Math.abs(apparent - 1) < 0.05 || !apparent ? 1 : apparent;
}

/** @returns {Monitor} */
export function currentMonitor() {
  const scale = devicePixelRatio / zoom();
  const free = /** @type {{availLeft?: number, availTop?: number}} */ (screen);
  return {
    left_screen_px: Math.round((free.availLeft ?? 0) * scale),
    top_screen_px: Math.round((free.availTop ?? 0) * scale),
    width_screen_px: Math.round(screen.width * scale),
    height_screen_px: Math.round(screen.height * scale),
  };
}

/**
 * From a fraction of the full-screen page's height to one of the monitor's. A notch takes a strip off the top.
 * @param {number} y
 */
export function downMonitor(y) {
  return 1 - (1 - y) * Math.min((innerHeight * zoom()) / screen.height, 1);
}
