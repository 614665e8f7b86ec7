/** In the background: feeds gaze and heat to the overlay's frames. */

import { call } from "../background/companion.js";
import { connection } from "../background/connection.js";
import { overlaidVisit, PORT_NAME } from "./messages.js";

const CALL_TIMEOUT_MS = 30_000;
const SHORTEST_REST_MS = 1_000;
const LONGEST_REST_MS = 5_000;
// Heat is worked out from the whole visit each time, so a long visit is asked about less often.
const REST_PER_WORK = 5;

/** @type {Set<chrome.runtime.Port>} */
const frames = new Set();

// Only the frame is fed, and only while its tab's content script has an overlay up.
chrome.runtime.onConnect.addListener(async (port) => {
  const { tab, url } = port.sender ?? {};
  if (port.name !== PORT_NAME) return;
  let open = true;
  const close = () => {
    open = false;
    if (frames.delete(port) && frames.size === 0) watchGaze();
  };
  port.onDisconnect.addListener(close);
  // `runtime.getURL` would give the one-off address by which the content script reaches the frame.
  const tabId = url === `${location.origin}/overlay/frame.html` ? tab?.id : undefined;
  while (open) {
    const visit = tabId !== undefined && (await overlaidVisit.send(tabId));
    if (!visit || !open) break;
    if (!frames.has(port) && frames.add(port).size === 1) watchGaze();
    const startMs = performance.now();
    // With the companion away, the icon says so, and the overlay is blank.
    const heat = await call("heat", { visit }, CALL_TIMEOUT_MS).catch(() => ({ window: null, spots: [] }));
    if (open) port.postMessage({ heat });
    const restMs = Math.max(SHORTEST_REST_MS, REST_PER_WORK * (performance.now() - startMs));
    await new Promise((resolve) => setTimeout(resolve, Math.min(restMs, LONGEST_REST_MS)));
  }
  close();
  port.disconnect();
});

function watchGaze() {
  if (connection.link !== "connected") return;
  const watch = { type: "call", name: "watch_gaze", arguments: { on: frames.size > 0 } };
  // If the connection breaks, the next one is asked again.
  connection.request(watch, CALL_TIMEOUT_MS).catch(() => {});
}

connection.onLink(() => frames.size > 0 && watchGaze());
connection.onNotice("gaze", (gaze) => frames.forEach((port) => port.postMessage({ gaze })));
