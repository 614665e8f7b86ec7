/** The content script's entry: asks the background about each address that the page takes, and records accordingly. */

import { admit, admitFrame, describePage, pageChanged, reconsider } from "../shared/messages.js";
import { isInCall, watchCalls } from "./calls.js";
import { frameIndex } from "./frames.js";
import { StaleText } from "./stale-text.js";
import { documentIs } from "./lifetime.js";
import { frameOutlet, pageOutlet } from "./outlets.js";
import { claimed } from "./ownership.js";
import { offerPdf } from "./pdf.js";
import { Reading } from "./reading.js";
import { revealPage, watchFirstFrame } from "./results/anti-flicker.js";
import { startResults } from "./results/index.js";
import { Stay } from "./stay.js";

/** @import { Admission, PageState } from "../shared/messages.js" */

const RETRY_MS = 2_000;
// Storing a result page's visit takes processor time, which its ranking needs first.
const HEAD_START_MS = 250;
const IS_FRAME = window !== top;
const READABLE = /html|^text\/(plain|(x-)?markdown|x-rst)$/;
const UNRECORDED_ROUTES = ["sign-in", "payment", "billing", "conversation", "workplace", "call", "search"];
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])$/;

/** @type {{admission: Admission, reading?: Reading, results?: Stay} | null} */
let current = null;
let staleText = new StaleText([]);
/** @type {StaleText | null} Taken at the moment of navigation, in case the address turns out to be another page's. */
let staleTextIfNewPage = null;
let seenUrl = location.href;
let questions = 0;
let announced = "";

const hooks = {
  onChange: () => queueMicrotask(announce),
  onRefused() {
    stop();
    void follow();
  },
};

/** @returns {PageState} */
function pageState() {
  const stay = current?.results ?? current?.reading?.stay;
  const recording = current?.reading?.isEmpty ? "empty" : "recording";
  return {
    status: current?.admission.skipReason ?? current?.reading?.skipReason ?? (stay ? recording : "waiting"),
    inCall: isInCall(),
    present: stay?.presence.present ?? false,
    screen: stay?.placement.screen ?? null,
    note: stay?.note ?? null,
  };
}

function announce() {
  if (IS_FRAME) return;
  const state = JSON.stringify(pageState());
  // If this is lost, the background still asks every 20 seconds.
  if (state !== announced) pageChanged.send({ inCall: isInCall() }).catch(() => {});
  announced = state;
}

function stop() {
  current?.reading?.end();
  current?.results?.visit.end();
  current = null;
}

/** @param {boolean} isReplacement Whether the page rewrote its history entry, and did not add one. */
function noteNavigation(isReplacement) {
  if (location.href === seenUrl) return;
  const onlyQueryChanged = isReplacement && new URL(seenUrl).pathname === location.pathname && !location.hash;
  seenUrl = location.href;
  if (UNRECORDED_ROUTES.includes(pageState().status)) staleTextIfNewPage = StaleText.ofPrivateRoute();
  else staleTextIfNewPage = staleText.followedBy(onlyQueryChanged ? [] : (current?.reading?.passages ?? []));
}

async function follow() {
  noteNavigation(false);
  const [question, url] = [++questions, location.href];
  const admission = await (IS_FRAME ? admitFrame.send({ url, index: frameIndex() }) : admit.send({ url })).catch(
    () => null,
  );
  // Results are ranked as soon as they are there. Any other page is read once it is whole.
  if (!admission?.engine) {
    revealPage();
    await documentIs("interactive");
  }
  if (question !== questions) return;
  if (!admission) {
    // With no id, the extension was updated or removed, and this script is left over.
    if (chrome.runtime?.id) setTimeout(follow, RETRY_MS);
    else stop();
  } else if (url !== location.href) {
    await follow();
  } else {
    const skipReason = isDashboard()
      ? "companion"
      : isInCall() && !admission.isIncluded
        ? "call"
        : admission.skipReason;
    obey(claimed({ ...admission, skipReason }));
    revealPage();
  }
}

/** @param {Admission} admission */
function obey(admission) {
  const samePage = admission.page === current?.admission.page;
  if (current && !samePage && staleTextIfNewPage) staleText = staleTextIfNewPage;
  staleTextIfNewPage = null;
  const terms = (/** @type {Admission} */ each) => [each.skipReason, each.isIncluded, each.hostVisit].join();
  if (current && samePage && terms(admission) === terms(current.admission)) {
    (current.reading ?? current.results)?.adjust(admission);
    return;
  }
  stop();
  current = { admission };
  hooks.onChange();
  if (admission.skipReason !== null) return;
  if (admission.engine) {
    const stay = (current.results = new Stay(admission, "results", document.title, hooks));
    void startResults(admission, stay.visit);
    void documentIs("interactive").then(() => {
      stay.retitle(document.title);
      setTimeout(() => stay.visit.release(), HEAD_START_MS);
    });
  } else {
    current.reading = new Reading(admission, staleText, hooks, IS_FRAME ? frameOutlet : pageOutlet);
  }
}

/** The background knows the port of its own companion, but not that of a demo or of another home. */
function isDashboard() {
  return LOOPBACK.test(location.hostname) && !!document.querySelector("meta[name=application-name][content=Readlight]");
}

async function start() {
  // A prerendered page may never be opened.
  if (Reflect.get(document, "prerendering")) {
    await new Promise((resolve) => document.addEventListener("prerenderingchange", resolve, { once: true }));
  }
  void follow();
  if (!IS_FRAME) {
    watchFirstFrame();
    describePage.handle(pageState);
    watchCalls(() => follow().then(announce));
  }
  reconsider.handle((url) => void (url === seenUrl || follow()));
  // Where the Navigation API is missing, the background notices the new address a moment later.
  Reflect.get(window, "navigation")?.addEventListener("currententrychange", (/** @type {any} */ event) => {
    if (location.href === seenUrl) return;
    noteNavigation(event.navigationType === "replace");
    void follow();
  });
  addEventListener("pagehide", ({ isTrusted }) => {
    if (!isTrusted) return;
    questions++;
    stop();
  });
  addEventListener("pageshow", ({ persisted }) => persisted && follow());
  // A frozen tab may have missed a pause.
  document.addEventListener("visibilitychange", () => document.hidden || follow());
}

// The mark lives in the extension's own world, where the page cannot see it, and stops a second injection from
// counting everything twice.
if (!Reflect.has(globalThis, "readlightStarted")) {
  Reflect.set(globalThis, "readlightStarted", true);
  if (READABLE.test(document.contentType)) void start();
  else if (document.contentType === "application/pdf") offerPdf();
}
