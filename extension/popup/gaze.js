/** Says how good gaze is while the camera is switched on, and offers to calibrate when that would help. */

import { getGazeQuality, openCalibration } from "../shared/gaze-messages.js";

const REFRESH_MS = 700;

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

async function keepFresh() {
  const quality = await getGazeQuality.send().catch(() => null);
  const text = quality ? `${quality.summary} ${quality.advice}`.trim() : "";
  // Rewriting the same text would make a screen reader say it again.
  if (element("gaze-quality").textContent !== text) element("gaze-quality").textContent = text;
  element("gaze").hidden = !quality;
  element("calibrate").hidden = !quality?.calibrate;
  setTimeout(keepFresh, REFRESH_MS);
}

element("calibrate").addEventListener("click", () =>
  openCalibration.send().catch((error) => {
    element("error").textContent = error.message;
    element("error").hidden = false;
  }),
);
void keepFresh();
