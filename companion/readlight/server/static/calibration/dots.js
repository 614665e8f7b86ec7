// Shows the dots one after another, and notes when the eyes should have been on each.

import { downMonitor } from "./monitor.js";

/** @import { ShownDot } from "./companion.js" */
/** @typedef {{x: number, y: number, stayMs?: number, settleMs?: number, hint?: string}} Step */
/** @typedef {{stayMs: number, settleMs: number, teaching: Step[], checking: Step[]}} Course */

const [NEAR, FAR] = [0.07, 0.93];
const HINT = "Look at the middle of each dot. Esc stops.";
const steps = (/** @type {number[][]} */ ...places) => places.map(([x, y]) => ({ x, y }));

/**
 * The eyes take `settleMs` to arrive at a dot, and the camera to show it.
 * @type {Record<string, Course>}
 */
export const COURSES = {
  quick: {
    stayMs: 1150,
    settleMs: 550,
    teaching: [
      { x: 0.5, y: 0.5, stayMs: 1900, settleMs: 1300, hint: HINT },
      ...steps([NEAR, NEAR], [FAR, NEAR], [FAR, FAR], [NEAR, FAR]),
    ],
    checking: steps([0.2, 0.3], [0.5, 0.85], [0.8, 0.3]),
  },
  thorough: {
    stayMs: 1600,
    settleMs: 600,
    teaching: [
      { x: 0.5, y: 0.5, stayMs: 2600, settleMs: 1600, hint: HINT },
      ...steps([NEAR, NEAR], [0.5, NEAR], [FAR, NEAR], [FAR, 0.5], [FAR, FAR], [0.5, FAR], [NEAR, FAR], [NEAR, 0.5]),
      // With the head still, nothing would be learned about turning it.
      { x: 0.5, y: 0.5, stayMs: 5000, settleMs: 2000, hint: "Stay on the dot, and move your head in a small circle." },
    ],
    checking: steps([0.25, 0.25], [0.8, 0.3], [0.7, 0.75], [0.2, 0.7]),
  },
};

/**
 * @param {Course} course
 * @param {HTMLElement} dot
 * @param {HTMLElement} hint
 * @param {AbortSignal} signal
 */
export async function showDots(course, dot, hint, signal) {
  /** @type {ShownDot[]} */
  const shown = [];
  for (const step of [...course.teaching, ...course.checking]) {
    const { x, y, stayMs = course.stayMs, settleMs = course.settleMs } = step;
    hint.textContent = step.hint ?? "";
    Object.assign(dot.style, { left: `${x * 100}%`, top: `${y * 100}%` });
    // A shrinking dot draws the eyes to its middle.
    dot.animate({ scale: [1, 0.35] }, { duration: stayMs, easing: "ease-out" });
    const beganMs = Date.now();
    await pause(stayMs, signal);
    signal.throwIfAborted();
    shown.push({ x, y: downMonitor(y), start_ms: beganMs + settleMs, end_ms: Date.now() });
  }
  return { dots: shown.slice(0, course.teaching.length), checks: shown.slice(course.teaching.length) };
}

/**
 * Ends early on abort.
 * @param {number} ms
 * @param {AbortSignal} signal
 * @returns {Promise<unknown>}
 */
export function pause(ms, signal) {
  return new Promise((resolve) => {
    const end = () => resolve(signal.removeEventListener("abort", end));
    signal.addEventListener("abort", end);
    setTimeout(end, signal.aborted ? 0 : ms);
  });
}
