/** Reports where the pointer moves and clicks. Events that the page's scripts make up are ignored. */

import { rounded } from "./layout.js";
import { throttled } from "./lifetime.js";

/** @import { Placement } from "./placement.js" */
/** @import { Recorder } from "./visit.js" */

const SAMPLE_MS = 100;

/**
 * @param {Recorder} visit
 * @param {Placement | null} placement Null in a frame.
 */
export function watchPointer(visit, placement) {
  const options = { signal: visit.signal, capture: true, passive: true };
  /** @type {MouseEvent} */
  let latest;
  /**
   * @param {"pointer" | "click"} kind
   * @param {MouseEvent} event
   */
  const report = (kind, event) => {
    placement?.learnFrom(event);
    visit.emit({ kind, x_client_px: rounded(event.clientX), y_client_px: rounded(event.clientY) });
  };
  const reportMove = throttled(SAMPLE_MS, visit.signal, () => report("pointer", latest));
  /** @param {PointerEvent} event */
  const onMove = (event) => {
    // A finger that drags the page points at nothing.
    if (!event.isTrusted || event.pointerType === "touch") return;
    latest = event;
    reportMove();
  };
  // The press is when the eyes are on the target, and unlike `click` it never comes from the keyboard.
  addEventListener("mousedown", (event) => event.isTrusted && report("click", event), options);
  addEventListener("pointermove", onMove, options);
}
