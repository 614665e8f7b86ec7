// Shows the dots one after another, and notes when the eyes should have been on each.

import { downMonitor } from "./monitor.js";

/** @import { ShownDot } from "./companion.js" */
/** @typedef {{x: number, y: number, stayMs?: number, settleMs?: number, hint?: string}} Step */

const STAY_MS = 1600;
// The eyes take this long to arrive, and the camera to show it.
const SETTLE_MS = 600;

const [NEAR, FAR] = [0.07, 0.93];
/** @type {Step[]} */
const TEACHING = [
  { x: 0.5, y: 0.5, stayMs: 2600, settleMs: 1600, hint: "Look at the middle of each dot. Esc stops." },
  ...[
    [NEAR, NEAR],
    [0.5, NEAR],
    [FAR, NEAR],
    [FAR, 0.5],
    [FAR, FAR],
    [0.5, FAR],
    [NEAR, FAR],
    [NEAR, 0.5],
  ].map(([x, y]) => ({ x, y })),
  // With the head still, nothing would be learned about turning it.
  { x: 0.5, y: 0.5, stayMs: 5000, settleMs: 2000, hint: "Stay on the dot, and move your head in a small circle." },
];
const CHECKING = [
  { x: 0.25, y: 0.25 },
  { x: 0.8, y: 0.3 },
  { x: 0.7, y: 0.75 },
  { x: 0.2, y: 0.7 },
];

/**
 * @param {HTMLElement} dot
 * @param {HTMLElement} hint
 * @param {AbortSignal} signal
 */
export async function showDots(dot, hint, signal) {
  /** @type {ShownDot[]} */
  const shown = [];
  for (const step of /** @type {Step[]} */ ([...TEACHING, ...CHECKING])) {
    const { x, y, stayMs = STAY_MS, settleMs = SETTLE_MS } = step;
    hint.textContent = step.hint ?? "";
    Object.assign(dot.style, { left: `${x * 100}%`, top: `${y * 100}%` });
    // A shrinking dot draws the eyes to its middle.
    dot.animate({ scale: [1, 0.35] }, { duration: stayMs, easing: "ease-out" });
    const beganMs = Date.now();
    await pause(stayMs, signal);
    signal.throwIfAborted();
    shown.push({ x, y: downMonitor(y), start_ms: beganMs + settleMs, end_ms: Date.now() });
  }
  return { dots: shown.slice(0, TEACHING.length), checks: shown.slice(TEACHING.length) };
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
