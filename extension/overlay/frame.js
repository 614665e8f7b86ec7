/** Draws the gaze dot and the heat. This document has the extension's origin, so the page under it cannot read it. */

import { PORT_NAME } from "./messages.js";

/** @import { WindowPlaced } from "../shared/protocol.js" */
/** @import { Gaze, Heat, Scroll, Update } from "./messages.js" */

// As long as a sample stands in the companion, which bridges a blink.
const HOLD_MS = 500;
const RECONNECT_MS = 1_000;
const COOL_HUE = 52;
const HOT_HUE = 12;

const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("heat"));
const dot = /** @type {HTMLElement} */ (document.getElementById("gaze"));
/** @type {Heat | null} */
let heat = null;
/** @type {Scroll} */
let scroll = { scrollX: 0, scrollY: 0 };
/** @type {ReturnType<typeof setTimeout> | undefined} */
let holdTimer;

/** The picture is blurred, so one canvas pixel for each CSS pixel is enough on any screen. */
function drawHeat() {
  [canvas.width, canvas.height] = [innerWidth, innerHeight];
  const context = canvas.getContext("2d");
  if (!heat || !context) return;
  const heightPx = heat.word_height_px;
  context.translate(-scroll.scrollX, -scroll.scrollY);
  for (const [xPagePx, yPagePx, widthPx, warmth] of heat.spots) {
    context.fillStyle = `hsl(${COOL_HUE + (HOT_HUE - COOL_HUE) * warmth} 100% 50% / ${Math.sqrt(warmth)})`;
    // Each box takes in the gaps around its word, so that a passage reads as one patch.
    const [paddedWidthPx, paddedHeightPx] = [widthPx + 0.3 * heightPx, 1.3 * heightPx];
    context.fillRect(xPagePx - paddedWidthPx / 2, yPagePx - paddedHeightPx / 2, paddedWidthPx, paddedHeightPx);
  }
}

/**
 * @param {Gaze} gaze
 * @param {WindowPlaced} placed
 */
function moveDot({ x, y, error, screen }, { origin_x_screen_px, origin_y_screen_px, pixel_ratio }) {
  if (x === null || y === null) return;
  const xClientPx = (screen.left_screen_px + x * screen.width_screen_px - origin_x_screen_px) / pixel_ratio;
  const yClientPx = (screen.top_screen_px + y * screen.height_screen_px - origin_y_screen_px) / pixel_ratio;
  dot.style.transform = `translate(${xClientPx}px, ${yClientPx}px)`;
  dot.style.width = dot.style.height = `${(2 * (error ?? 0) * screen.width_screen_px) / pixel_ratio}px`;
  dot.hidden = Math.min(x, y) < 0 || Math.max(x, y) > 1;
  clearTimeout(holdTimer);
  holdTimer = setTimeout(() => (dot.hidden = true), HOLD_MS);
}

/** @param {Update} update */
function receive(update) {
  if (update.gaze && heat?.window) moveDot(update.gaze, heat.window);
  if (!update.heat) return;
  heat = update.heat;
  drawHeat();
}

/** The port closes whenever the browser puts the background to sleep. */
function connect() {
  const port = chrome.runtime.connect({ name: PORT_NAME });
  port.onMessage.addListener(receive);
  port.onDisconnect.addListener(() => setTimeout(connect, RECONNECT_MS));
}

addEventListener("message", ({ data }) => {
  scroll = { scrollX: Number(data?.scrollX), scrollY: Number(data?.scrollY) };
  drawHeat();
});
addEventListener("resize", drawHeat);
connect();
