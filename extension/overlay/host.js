/**
 * In the content script: lays the overlay's frame over the page. The page can tell that the overlay is on and no more,
 * because the frame always fills the viewport and everything is drawn inside it.
 */

import { whileVisible } from "../content/lifetime.js";
import { watchOverlayChoice } from "./choice.js";
import { overlaidVisit } from "./messages.js";

/** @import { Visit } from "../content/visit.js" */

// The frame is see-through only while its colour scheme is the same as that of the document inside it.
const FRAME_STYLE = `
  all: initial; position: fixed; top: 0; left: 0; width: 100vw; height: 100vh; z-index: 2147483647;
  color-scheme: light; pointer-events: none;
`;
const HOST_STYLE = ":host { all: initial !important; } @media print { :host { display: none !important; } }";

/** @param {Visit} visit */
export function offerOverlay(visit) {
  whileVisible(visit.signal, (shown) => {
    /** @type {AbortController | null} */
    let lifetime = null;
    const show = (/** @type {boolean} */ on) => {
      if (on && !lifetime) addFrame(visit.key, (lifetime = new AbortController()).signal);
      if (on) return;
      lifetime?.abort();
      lifetime = null;
    };
    watchOverlayChoice(show, shown);
    shown.addEventListener("abort", () => show(false));
  });
}

/**
 * @param {string} visitKey
 * @param {AbortSignal} signal
 */
function addFrame(visitKey, signal) {
  const host = document.createElement("readlight-overlay");
  const style = Object.assign(document.createElement("style"), { textContent: HOST_STYLE });
  const frame = Object.assign(document.createElement("iframe"), {
    src: chrome.runtime.getURL("overlay/frame.html"),
    inert: true,
  });
  frame.style.cssText = FRAME_STYLE;
  host.attachShadow({ mode: "closed" }).append(style, frame);

  // The page knows its own scroll position, so any origin may have it.
  const tellScroll = () => frame.contentWindow?.postMessage({ scrollX, scrollY }, "*");
  frame.addEventListener("load", tellScroll);
  addEventListener("scroll", tellScroll, { signal, passive: true });
  overlaidVisit.handle(() => visitKey, signal);
  signal.addEventListener("abort", () => host.remove());
  document.documentElement.append(host);
}
