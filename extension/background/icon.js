/** The toolbar icon. Each state differs in shape as well as colour, and is spelled out in the tooltip. */

import { summarise } from "../shared/summary.js";

/** @import { Overview } from "../shared/messages.js" */
/** @import { Look } from "../shared/summary.js" */

const [INK, AMBER, PAPER, GREY, RED] = ["#1d2330", "#f2a516", "#f4f1ea", "#7d8698", "#ff5a4f"];
const GRID = 16;
const OUTER_LINES = "M3.5 4h9M3.5 12h6";
const MIDDLE_LINE = "M3.5 8h9";

/** @type {Record<Look, [path: string, colour: string, width: number][]>} */
const STROKES = {
  recording: [
    [OUTER_LINES, PAPER, 1.6],
    [MIDDLE_LINE, AMBER, 3],
  ],
  paused: [["M5.5 4.5v7M10.5 4.5v7", PAPER, 2.6]],
  excluded: [
    [OUTER_LINES + MIDDLE_LINE, GREY, 1.6],
    ["M3 13L13 3", INK, 4],
    ["M3 13L13 3", PAPER, 1.6],
  ],
  unreachable: [["M8 3.5v5M8 12.4v.1", RED, 2.8]],
  unpaired: [["M5.3 5.6a2.7 2.5 0 1 1 4.2 2.1c-1 .6-1.5 1-1.5 1.8M8 12.7v.1", AMBER, 2]],
};
/** @type {[path: string, colour: string, width: number][]} */
const CAMERA_LIGHT = [
  ["M12.5 3.5v.01", PAPER, 7],
  ["M12.5 3.5v.01", RED, 5],
];

/**
 * @param {Look} look
 * @param {boolean} cameraOn
 * @param {number} sizePx
 */
function drawIcon(look, cameraOn, sizePx) {
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(sizePx, sizePx).getContext("2d"));
  pen.scale(sizePx / GRID, sizePx / GRID);
  pen.fillStyle = INK;
  pen.roundRect(0, 0, GRID, GRID, 3.5);
  pen.fill();
  pen.lineCap = "round";
  for (const [path, colour, width] of [...STROKES[look], ...(cameraOn ? CAMERA_LIGHT : [])]) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke(new Path2D(path));
  }
  return pen.getImageData(0, 0, sizePx, sizePx);
}

/**
 * @param {Overview} overview
 * @param {number} [tabId] Without it, the icon for tabs that have none of their own yet.
 */
export async function showIcon(overview, tabId) {
  const { look, headline } = summarise(overview);
  const cameraOn = ["starting", "on"].includes(overview.camera.status);
  const warnings = [
    overview.lostEvents > 0 && "Some reading was lost",
    overview.camera.status === "failed" && "Camera failed",
    overview.note?.warning && overview.note.text,
  ].filter(Boolean);
  const title = [`Readlight: ${headline}`, cameraOn && "Camera on", ...warnings].filter(Boolean).join(" · ");
  if (title === (await chrome.action.getTitle({ tabId }))) return;
  const imageData = { 16: drawIcon(look, cameraOn, 16), 32: drawIcon(look, cameraOn, 32) };
  await Promise.all([
    chrome.action.setIcon({ tabId, imageData }),
    chrome.action.setBadgeText({ tabId, text: warnings.length > 0 ? "!" : "" }),
    chrome.action.setBadgeBackgroundColor({ tabId, color: AMBER }),
    chrome.action.setTitle({ tabId, title }),
  ]);
}
