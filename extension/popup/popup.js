/** The popup: shows the state of the tab under it, and passes the user's choices to the background. */

import { dismissLoss, getOverview, openDashboard, setCamera, setExcluded, setPaused } from "../shared/messages.js";
import { isExcluded, summarise } from "../shared/summary.js";

/** @import { Overview } from "../shared/messages.js" */

const REFRESH_MS = 500;
/** @type {Record<string, string>} */
const CAMERA_STATES = {
  waiting: "Runs only while you read a recorded page.",
  starting: "Starting…",
  on: "On. No picture is stored.",
  failed: "The camera failed.",
};

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const cameraSwitch = /** @type {HTMLInputElement} */ (element("camera"));
/** @type {Overview | undefined} */
let overview;
let questions = 0;

/**
 * Rewriting the same text would make a screen reader say it again.
 * @param {string} id
 * @param {string} text The element is hidden if there is none.
 */
function show(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
  element(id).hidden = !text;
}

/** @param {Overview} overview */
function cameraMessage({ cameraEnabled, camera, link }) {
  if (!cameraEnabled && camera.status !== "on") return "Off. With it, Readlight sees which passages you look at.";
  if (link !== "connected") return "Starts when the companion is back.";
  return camera.message || (CAMERA_STATES[camera.status] ?? CAMERA_STATES.waiting);
}

/** @param {Overview} overview */
function render(overview) {
  const { look, headline, detail } = summarise(overview);
  const { link, queuedEvents, lostEvents, note } = overview;
  document.body.dataset.look = look;
  document.body.toggleAttribute("data-session", overview.inSession);
  show("headline", headline);
  show("detail", detail);
  show("command", overview.startCommand);
  element("start").hidden = link !== "unreachable" || !overview.startCommand;
  show("queue", link !== "connected" && queuedEvents > 0 ? `Events waiting: ${queuedEvents.toLocaleString()}` : "");
  show("note", note?.text ?? "");
  element("note").classList.toggle("warning", note?.warning ?? false);
  show("lost", `Events lost: ${lostEvents.toLocaleString()}. The queue was full, or the companion refused them.`);
  element("loss").hidden = lostEvents === 0;
  show("pause", overview.paused ? "Resume" : "Pause");
  show("site", overview.site);
  show("exclude", isExcluded(overview.status) ? "Include again" : "Exclude this site");
  element("site-row").hidden = !overview.site || overview.status === "companion";
  element("forget-row").hidden = element("site-row").hidden || link !== "connected";
  element("pairing").hidden = link !== "unpaired";
  cameraSwitch.checked = overview.cameraEnabled;
  show("camera-message", cameraMessage(overview));
  element("camera-message").classList.toggle("warning", overview.camera.status === "failed");
  element("dashboard").toggleAttribute("disabled", link !== "connected");
}

async function refresh() {
  const question = ++questions;
  const [{ id: tabId = -1 }] = await chrome.tabs.query({ active: true, currentWindow: true });
  const answer = await getOverview.send({ tabId });
  if (question === questions) render((overview = answer));
}

/** @param {unknown} error */
function showError(error) {
  show("error", error instanceof Error ? error.message : String(error));
}

/**
 * @param {string} id
 * @param {(overview: Overview) => Promise<void>} act
 */
function onClick(id, act) {
  element(id).addEventListener("click", () => {
    show("error", "");
    questions++;
    if (overview) act(overview).then(refresh).catch(showError);
  });
}

async function keepFresh() {
  await refresh().catch(showError);
  setTimeout(keepFresh, REFRESH_MS);
}

onClick("pause", ({ paused }) => setPaused.send({ paused: !paused }));
onClick("exclude", (shown) => setExcluded.send({ site: shown.site, excluded: !isExcluded(shown.status) }));
onClick("camera", () => setCamera.send({ enabled: cameraSwitch.checked }));
onClick("dashboard", () => openDashboard.send());
onClick("dismiss", () => dismissLoss.send());
void keepFresh();
