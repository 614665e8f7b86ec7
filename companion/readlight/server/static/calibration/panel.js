// Drives templates/calibration_panel.html: framing, then the dots, then the measured error.

import { askFraming, submitRun } from "./companion.js";
import { COURSES, pause, showDots } from "./dots.js";
import { currentMonitor } from "./monitor.js";

/** @import { Outcome, Outline, View } from "./companion.js" */

const FRAMING_EVERY_MS = 200;
// A panel that was left open must not keep the camera.
const FRAMING_LIMIT_MS = 5 * 60_000;

const part = (name = "") => /** @type {HTMLElement} */ (document.getElementById(`calibration${name && "-"}${name}`));
const diagonal = /** @type {HTMLInputElement} */ (part("diagonal"));
const place = /** @type {HTMLSelectElement} */ (part("place"));
const course = /** @type {HTMLSelectElement} */ (part("course"));

let framing = new AbortController();

async function frame() {
  framing = new AbortController();
  const { signal } = framing;
  const deadlineMs = Date.now() + FRAMING_LIMIT_MS;
  diagonal.value = "";
  showForm(true);
  part("outcome").hidden = true;
  while (!signal.aborted && (Date.now() < deadlineMs || !part("stage").hidden)) {
    if (document.hasFocus()) await askFraming(currentMonitor()).then(showView, (error) => advise(error.message, "bad"));
    await pause(FRAMING_EVERY_MS, signal);
  }
  if (signal === framing.signal) showForm(false);
}

/** @param {boolean} shown */
function showForm(shown) {
  part("form").hidden = !shown;
  part("begin").hidden = shown;
}

/** @param {View} view */
function showView({ camera, framing: seen, display }) {
  if (seen) advise(seen.advice, seen.ready ? "good" : "");
  else if (camera.status === "off") advise("The camera is off. Switch it on first.", "bad");
  else advise(camera.message, camera.status === "failed" ? "bad" : "");
  drawOutline(seen?.outline ?? null);
  part("face").classList.toggle("ready", Boolean(seen?.ready));
  part("start").toggleAttribute("disabled", !seen?.outline);
  if (seen && !diagonal.value && document.activeElement !== diagonal) {
    diagonal.value = String(display.diagonal_in);
    place.value = display.camera_place;
  }
}

/**
 * @param {string} text
 * @param {string} tone
 * @param {HTMLElement} note
 */
function advise(text, tone, note = part("advice")) {
  // A screen reader would say it again at every change of the node.
  if (note.textContent !== text) note.textContent = text;
  note.className = `note ${tone}`;
  note.hidden = false;
}

/** @param {Outline | null} outline */
function drawOutline(outline) {
  const { lines, aspect } = outline ?? { lines: [], aspect: 0 };
  if (outline) part("face").setAttribute("viewBox", `0 0 ${aspect} 1`);
  const drawn = lines.map((line) => {
    const polyline = document.createElementNS("http://www.w3.org/2000/svg", "polyline");
    polyline.setAttribute("points", line.map(([x, y]) => `${x * aspect},${y}`).join(" "));
    return polyline;
  });
  part("face").replaceChildren(...drawn);
}

async function calibrate() {
  const stage = part("stage");
  const run = new AbortController();
  const stopIfLeft = () => document.fullscreenElement || run.abort(new Error("Stopped. Nothing was changed."));
  document.addEventListener("fullscreenchange", stopIfLeft, { signal: run.signal });
  stage.hidden = false;
  try {
    await stage.requestFullscreen().catch(() => {
      throw new Error("Calibration needs the full screen, and the browser refused it.");
    });
    const shown = await showDots(COURSES[course.value], part("dot"), part("hint"), run.signal);
    const display = { diagonal_in: diagonal.valueAsNumber, camera_place: place.value };
    report(await submitRun({ screen: currentMonitor(), ...display, ...shown }));
  } catch (error) {
    advise(/** @type {Error} */ (error).message, "bad", part("outcome"));
  } finally {
    run.abort();
    framing.abort();
    stage.hidden = true;
    part("hint").textContent = "";
    if (document.fullscreenElement) await document.exitFullscreen();
  }
}

/** @param {Outcome} outcome */
function report(outcome) {
  const { error_mm, error_deg } = outcome.accuracy;
  const error = `On fresh dots the error was ${(error_mm / 10).toFixed(1)} cm (${error_deg.toFixed(1)}°).`;
  const verdict = outcome.kept
    ? "The calibration is saved."
    : "That is too large to use, so nothing was changed. Try again with more light, and follow every dot.";
  advise(`${error} ${verdict}`, outcome.kept ? "good" : "bad", part("outcome"));
  part().dispatchEvent(new CustomEvent("calibrated", { bubbles: true, detail: outcome }));
}

part("begin").addEventListener("click", frame);
part("cancel").addEventListener("click", () => framing.abort());
part("form").addEventListener("submit", (event) => {
  event.preventDefault();
  calibrate();
});
if (new URLSearchParams(location.search).has("calibrate")) {
  // A reload must not take the camera again.
  history.replaceState(null, "", location.pathname);
  frame();
}
