/** Opens the frame that says why a result is where it is, beside its marker. */

import { createFrame } from "./frame.js";
import { createWidget, schemeAround } from "./widget.js";

/** @import { WhySubject } from "./messages.js" */

const WIDTH_PX = 400;
const HEIGHT_PX = 420;
const GAP_PX = 8;

// In the top layer, the page cannot fade, clip or shift the frame by styling the elements around it.
const STYLE = `
  .widget {
    position: absolute; inset: auto; margin: 0; padding: 0; overflow: hidden;
    background: var(--paper); border: 1px solid var(--line); border-radius: 12px; box-shadow: 0 6px 24px #00000038;
  }
  iframe {
    display: block; border: 0;
    width: min(${WIDTH_PX}px, 100vw - ${4 * GAP_PX}px); height: min(${HEIGHT_PX}px, 100vh - ${4 * GAP_PX}px);
  }
`;

/**
 * @param {object} why
 * @param {WhySubject} why.subject
 * @param {HTMLElement} why.marker
 * @param {Element} why.result
 * @param {() => Promise<WhySubject | null>} why.onRenew Ranks the page again, while the frame stays open.
 * @param {AbortSignal} pageSignal
 * @returns {Promise<string | null>} Once it is closed from inside: "off" or "". Null if the reader went elsewhere.
 */
export async function showWhy({ subject, marker, result, onRenew }, pageSignal) {
  const { host, body } = createWidget("readlight-why", STYLE, "closed");
  const lifetime = new AbortController();
  const signal = AbortSignal.any([pageSignal, lifetime.signal]);
  const scheme = schemeAround(result);
  /** @type {string | null} */
  let sequel = null;
  /** @param {string} chosen */
  const onFinished = (chosen) => {
    sequel = chosen;
    lifetime.abort();
  };
  const title = "About this result";
  const frame = await createFrame({ kind: "why", subject, title, scheme, onFinished, onRenew, signal });
  if (signal.aborted) return null;

  body.popover = "auto";
  Object.assign(body.style, placeBeside(marker), { colorScheme: scheme });
  body.append(frame);
  body.addEventListener("toggle", () => body.matches(":popover-open") || lifetime.abort());
  frame.addEventListener("load", () => frame.focus({ preventScroll: true }));
  document.body.append(host);
  body.showPopover();

  await new Promise((resolve) => signal.addEventListener("abort", resolve));
  host.remove();
  return sequel;
}

/** @param {Element} marker */
function placeBeside(marker) {
  const box = marker.getBoundingClientRect();
  /** @type {(wantedPx: number, roomPx: number) => number} */
  const fit = (wantedPx, roomPx) => Math.max(GAP_PX, Math.min(wantedPx, roomPx - 3 * GAP_PX));
  return {
    left: `${scrollX + fit(box.right + GAP_PX, innerWidth - WIDTH_PX)}px`,
    top: `${scrollY + fit(box.bottom, innerHeight - HEIGHT_PX)}px`,
  };
}
