/**
 * A page that arrives whole can be painted before the background has said where its results are. Unless its search is
 * known by then not to move, the whole page waits out of sight for that answer. In a study every page does.
 */

// The next frame is then at 150 ms, on a screen of 60 or 120 Hz.
const HOLD_MS = 145;
const IN_SESSION_MS = 5_000;

let isUnseen = document.readyState === "loading";
let isAnswered = false;
/** @type {Animation | undefined} */
let hiding;

/**
 * Hides an element by an animation that ends by itself. So nothing has to go right for it to come back, not even this
 * script, and the page's elements and layout stay as they are.
 * @param {Element} element
 * @param {CSSNumberish | null} startTime
 */
export function hideBriefly(element, startTime) {
  return Object.assign(element.animate({ opacity: [0, 1] }, { duration: HOLD_MS, easing: "step-end" }), { startTime });
}

/**
 * Hides the whole page, and lets nothing on it be clicked.
 * @param {number} duration
 */
export function hidePage(duration) {
  return document.documentElement.animate({ opacity: [0, 0], pointerEvents: ["none", "none"] }, { duration });
}

/** Whether nothing of this document has been shown yet. */
export function isBlank() {
  return hiding ? hiding.playState === "running" : isUnseen;
}

/** When the page was hidden, if it is. */
export function hiddenSince() {
  return hiding?.startTime ?? null;
}

export function watchFirstFrame() {
  requestAnimationFrame(() => {
    if (!document.body && document.readyState === "loading") return watchFirstFrame();
    const mayMove = Reflect.has(globalThis, "readlightMayMove");
    if (isUnseen && !isAnswered && Reflect.has(globalThis, "readlightInSession")) hiding = hidePage(IN_SESSION_MS);
    else if (isUnseen && !isAnswered && mayMove) hiding = hideBriefly(document.body, document.timeline.currentTime);
    isUnseen = false;
  });
}

export function revealPage() {
  isAnswered = true;
  hiding?.cancel();
}
