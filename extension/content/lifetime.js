/** Timers and long work, each tied to a signal that ends it. */

const SLICE_MS = 8;

/**
 * Runs `start` each time the tab is shown, with a signal that aborts when it is hidden. Hidden tabs then cost nothing.
 * @param {AbortSignal} signal
 * @param {(shown: AbortSignal) => void} start
 */
export function whileVisible(signal, start) {
  /** @type {AbortController | null} */
  let shown = null;
  const update = () => {
    if (document.hidden || signal.aborted) {
      shown?.abort();
      shown = null;
    } else if (!shown) {
      shown = new AbortController();
      start(shown.signal);
    }
  };
  document.addEventListener("visibilitychange", update, { signal });
  signal.addEventListener("abort", update);
  update();
}

/**
 * @param {number} intervalMs
 * @param {AbortSignal} signal
 * @param {() => void} work
 */
export function every(intervalMs, signal, work) {
  const timer = setInterval(work, intervalMs);
  signal.addEventListener("abort", () => clearInterval(timer));
}

/**
 * A function that runs `work` at once, and then at most once an interval. The last call is never dropped.
 * @param {number} intervalMs
 * @param {AbortSignal} signal
 * @param {() => void} work
 */
export function throttled(intervalMs, signal, work) {
  let resting = false;
  let wanted = false;
  const run = () => {
    wanted = resting;
    if (resting || signal.aborted) return;
    resting = true;
    setTimeout(() => {
      resting = false;
      if (wanted) run();
    }, intervalMs);
    work();
  };
  return run;
}

/**
 * Runs a generator to its end, and lets the page have the thread every few milliseconds.
 * @template T
 * @param {Generator<void, T>} steps
 * @param {AbortSignal} signal
 * @returns {Promise<T | undefined>} Undefined if aborted.
 */
export async function inSlices(steps, signal) {
  while (!signal.aborted) {
    const untilMs = performance.now() + SLICE_MS;
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < untilMs);
    await new Promise((resolve) => setTimeout(resolve));
  }
  return undefined;
}

/**
 * @param {"interactive" | "complete"} state
 * @returns {Promise<void>}
 */
export function documentIs(state) {
  return new Promise((resolve) => {
    const check = () => {
      if (document.readyState === state || document.readyState === "complete") resolve();
      else document.addEventListener("readystatechange", check, { once: true });
    };
    check();
  });
}

export async function afterPaint() {
  // A hidden tab gets no animation frames.
  if (!document.hidden) await new Promise((resolve) => requestAnimationFrame(resolve));
  await new Promise((resolve) => setTimeout(resolve));
}
