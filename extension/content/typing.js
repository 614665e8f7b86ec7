/** Tells where the caret is while the reader types, for calibrating gaze. No key is sent, and nothing is stored. */

import { typedAt } from "../shared/gaze-messages.js";

/** @import { Placement } from "./placement.js" */

const SAMPLE_MS = 3_000;
// The first keys come before the eyes have settled, so a report needs a key this recently before it.
const FLOWING_MS = 1_000;
// A letter's mean width in font sizes, and a line's usual height.
const LETTER_EMS = 0.5;
const LINE_EMS = 1.3;

/**
 * @param {AbortSignal} signal
 * @param {Placement} placement
 */
export function watchTyping(signal, placement) {
  let keyMs = -Infinity;
  let sentMs = -Infinity;
  /** @param {Event} event */
  const onInput = (event) => {
    if (!event.isTrusted || !(event instanceof InputEvent) || !event.inputType.endsWith("Text")) return;
    const isFlowing = event.timeStamp - keyMs < FLOWING_MS;
    keyMs = event.timeStamp;
    if (!isFlowing || keyMs - sentMs < SAMPLE_MS) return;
    sentMs = keyMs;
    const caret = caretIn(event.composedPath()[0]);
    const place = caret && placement.onScreen(caret.x, caret.y);
    if (place) typedAt.send({ ...place, t_ms: Date.now() }).catch(() => {});
  };
  addEventListener("input", onInput, { signal, capture: true, passive: true });
}

/**
 * A form field does not tell where its caret is. That can be estimated while the text is one line that fits.
 * @param {EventTarget} field
 * @returns {{x: number, y: number} | null}
 */
function caretIn(field) {
  if (field instanceof HTMLElement && field.isContentEditable) {
    const box = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0).getClientRects()[0] : null;
    return box ? { x: box.x, y: box.y + box.height / 2 } : null;
  }
  const isLine = field instanceof HTMLInputElement && ["text", "search"].includes(field.type);
  if (!isLine && !(field instanceof HTMLTextAreaElement)) return null;
  const [box, style] = [field.getBoundingClientRect(), getComputedStyle(field)];
  const [emPx, before] = [parseFloat(style.fontSize), field.value.slice(0, field.selectionEnd ?? 0)];
  const x = box.x + parseFloat(style.paddingLeft) + before.length * LETTER_EMS * emPx;
  if (x > box.right || before.includes("\n") || style.direction !== "ltr" || !/start|left/.test(style.textAlign)) {
    return null;
  }
  return { x, y: box.y + (isLine ? box.height / 2 : parseFloat(style.paddingTop) + (LINE_EMS * emPx) / 2) };
}
