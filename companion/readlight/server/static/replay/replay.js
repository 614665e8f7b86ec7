// The replay's controls, and the one time that the stage and the lanes all show.

import { find } from "./elements.js";
import { lane } from "./lane.js";
import { listMeasures } from "./measures.js";
import { Stage } from "./stage.js";
import { heatAt, latest } from "./tracks.js";

/** @import { Series, Tracks } from "./tracks.js" */

/** @type {Record<string, number>} */
const KEY_STEPS_MS = { ArrowLeft: -1000, ArrowDown: -1000, ArrowRight: 1000, ArrowUp: 1000 };
// A hidden tab gets no frames. Coming back to it must not skip ahead.
const LONGEST_FRAME_MS = 250;

const player = find("#player", HTMLElement);
const playButton = find("#play", HTMLButtonElement);
const slider = find("#slider", HTMLInputElement);
const speed = find("#speed", HTMLSelectElement);
const heat = find("#heat", HTMLSelectElement);
const showPath = find("#show-path", HTMLInputElement);
const [time, clock] = [find("#time", HTMLElement), find("#clock", HTMLElement)];

/** @type {Tracks} */
const tracks = JSON.parse(player.dataset.tracks ?? "");
const { frames } = tracks.scenery;
const stage = new Stage(tracks);
/** @type {Series} */
const scrolling = { holdMs: Infinity, points: frames.map(([atMs, , , , topPagePx]) => [atMs, topPagePx]) };
const lanes = [
  lane("scrolling", tracks, scrolling, { leastRange: 500, format: (px) => `${Math.round(px)} px`, downward: true }),
  lane("concentration", tracks, tracks.concentration, { leastRange: 0.3, format: (weight) => weight.toFixed(2) }),
  lane("heart-rate", tracks, tracks.heartRate, { leastRange: 10, format: (bpm) => `${Math.round(bpm)} bpm` }),
];

let nowMs = 0;
let animation = 0;

/** @param {number} ms */
function minutes(ms) {
  return `${Math.floor(ms / 60_000)}:${String(Math.floor(ms / 1000) % 60).padStart(2, "0")}`;
}

/** @param {number} atMs */
function show(atMs) {
  nowMs = Math.min(Math.max(atMs, 0), tracks.lengthMs);
  const frame = latest(frames, nowMs) ?? frames[0];
  const heatMs = { whole: tracks.lengthMs, off: 0 }[heat.value] ?? nowMs;
  stage.show(nowMs, frame, heatAt(tracks, heatMs), showPath.checked);
  for (const moveTo of lanes) moveTo(nowMs);
  slider.valueAsNumber = nowMs;
  slider.ariaValueText = `${minutes(nowMs)} of ${minutes(tracks.lengthMs)}`;
  time.textContent = `${minutes(nowMs)} / ${minutes(tracks.lengthMs)}`;
  const localMs = frame[1] + nowMs - frame[0] + tracks.utcOffsetMin * 60_000;
  clock.textContent = `By the reader's clock, ${new Date(localMs).toISOString().slice(11, 21)}`;
}

function pause() {
  cancelAnimationFrame(animation);
  animation = 0;
  playButton.textContent = "Play";
}

function play() {
  if (nowMs >= tracks.lengthMs) show(0);
  playButton.textContent = "Pause";
  let lastMs = performance.now();
  animation = requestAnimationFrame(function advance() {
    const elapsedMs = performance.now() - lastMs;
    lastMs += elapsedMs;
    show(nowMs + Math.min(elapsedMs, LONGEST_FRAME_MS) * Number(speed.value));
    if (nowMs < tracks.lengthMs) animation = requestAnimationFrame(advance);
    else pause();
  });
}

function toggle() {
  if (animation) pause();
  else play();
}

slider.max = String(tracks.lengthMs);
slider.addEventListener("input", () => show(slider.valueAsNumber));
slider.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " ") toggle();
  else if (event.key in KEY_STEPS_MS) show(nowMs + KEY_STEPS_MS[event.key] / (event.shiftKey ? 10 : 1));
  else return;
  event.preventDefault();
});
playButton.addEventListener("click", toggle);
for (const option of [heat, showPath]) option.addEventListener("change", () => show(nowMs));
find("#zoom", HTMLSelectElement).addEventListener("change", () => {
  stage.centreOnText();
  show(nowMs);
});

listMeasures(tracks.measures, (atMs) => {
  pause();
  show(atMs);
  player.scrollIntoView({ block: "nearest" });
  slider.focus({ preventScroll: true });
});
show(0);
