/** Messages inside the extension. Result pages and the overlay declare their own, and protocol.js the companion's. */

import { fromFrame, fromOwnPage, fromPage, toFrames, toPage } from "./channel.js";

/** @import { PageSender, Sender, ToBackground, ToPage } from "./channel.js" */
/** @import { Screen, SensorState, StampedEvent, VisitEvent } from "./protocol.js" */

/** @typedef {"sign-in" | "payment"} PrivateForm */
/** @typedef {"sensitive" | "conversation" | "workplace" | "call"} PrivateKind What the shipped list excludes. */
/** @typedef {PrivateForm | "billing" | "conversation" | "workplace" | "search"} PageSkipReason What a page itself can show. */
/** @typedef {"study" | "left-over"} StudySkipReason */
/** @typedef {"paused" | "excluded" | "companion" | "unsupported" | PrivateKind | PageSkipReason | StudySkipReason} SkipReason */
/** @typedef {"connected" | "unreachable" | "unpaired"} Link */

/**
 * A study session, as a page knows it.
 * @typedef {{id: string, task: string | null, clockOffsetMs: number, isBlind: boolean, resultDelayMs: number}} StudyState
 */

/**
 * @typedef {object} Admission
 * @property {SkipReason | null} skipReason Why not to record.
 * @property {boolean} isIncluded Whether the user has asked for this site, private or not.
 * @property {boolean} mayBePayment Whether the address suits a bill as well as an article about paying.
 * @property {string} [hostVisit] For a frame, the key of the visit to the page round it.
 * @property {StudyState | null} study
 * @property {any} engine The search engine whose result page this is, or null.
 * @property {boolean} mayMove Whether the companion has said already that this search may be reordered.
 * @property {string} page The cleaned address. While it stays the same, so does the visit.
 * @property {number} zoom
 * @property {boolean} locked Whether the screen is locked.
 */

/**
 * @typedef {object} PageState
 * @property {"waiting" | "recording" | "empty" | SkipReason} status
 * @property {boolean} inCall
 * @property {boolean} present
 * @property {Screen | null} screen
 * @property {Note | null} note
 */

/** @typedef {{visit: string, url: string, session: string, events: StampedEvent[]}} Batch */

/** @typedef {{text: string, warning?: boolean}} Note A line for the popup. A warning also marks the icon. */

/**
 * @typedef {object} Overview
 * @property {Link} link
 * @property {string} linkMessage The companion's reason, if it refused the connection.
 * @property {string} startCommand What to type to start the companion, if it has told.
 * @property {boolean} paused
 * @property {boolean} inSession Whether a study's participant has the browser.
 * @property {PageState["status"] | "unloaded"} status
 * @property {string} site
 * @property {Note | null} note
 * @property {boolean} cameraEnabled
 * @property {SensorState} camera
 * @property {number} queuedEvents
 * @property {number} lostEvents
 */

/** @type {ToBackground<{url: string}, Admission, PageSender>} */
export const admit = fromPage("admit");

/**
 * Answered once the events are in the durable queue, or with false if the page may no longer be recorded.
 * @type {ToBackground<Batch, boolean, PageSender>}
 */
export const record = fromPage("record");

/** @typedef {{index: number, key: string, visit: string, events: VisitEvent[]}} FrameReport */

/**
 * Has the frames at these places in the window read.
 * @type {ToBackground<number[], void, PageSender>}
 */
export const readFrames = fromPage("readFrames");

/** @type {ToBackground<{url: string, index: number}, Admission, PageSender>} */
export const admitFrame = fromFrame("admitFrame");

/**
 * Answered with the key of the page's visit, if it wants that frame read.
 * @type {ToPage<number, string | null>}
 */
export const hostFrame = toPage("hostFrame");

/**
 * A frame's events pass through the background, where no page's scripts can see them. Answered with whether to go on.
 * @type {ToBackground<FrameReport, boolean, PageSender>}
 */
export const relay = fromFrame("relay");

/** @type {ToPage<FrameReport, boolean>} */
export const framed = toPage("framed");

/** @type {ToPage<void, boolean>} */
export const showsPdf = toPage("showsPdf");

/** @type {ToPage<void, {base64?: string, refusal?: string}>} */
export const pdfBytes = toPage("pdfBytes");

/** @type {ToBackground<{inCall: boolean}, void, PageSender>} */
export const pageChanged = fromPage("pageChanged");

/**
 * Something that `admit` answers has changed, so the page should ask again. If it is the address, that is named.
 * @type {ToPage<string | void, void>}
 */
export const reconsider = toFrames("reconsider");

/** @type {ToPage<void, PageState>} */
export const describePage = toPage("describePage");

/** @type {ToBackground<{tabId: number}, Overview, Sender>} */
export const getOverview = fromOwnPage("getOverview");

/** @type {ToBackground<{paused: boolean}, void, Sender>} */
export const setPaused = fromOwnPage("setPaused");

/** @type {ToBackground<{site: string, excluded: boolean}, void, Sender>} */
export const setExcluded = fromOwnPage("setExcluded");

/** @type {ToBackground<{enabled: boolean}, void, Sender>} */
export const setCamera = fromOwnPage("setCamera");

/** @type {ToBackground<void, void, Sender>} */
export const openDashboard = fromOwnPage("openDashboard");

/** @type {ToBackground<void, void, Sender>} */
export const dismissLoss = fromOwnPage("dismissLoss");

/** @type {ToBackground<{code: string, port: number}, void, Sender>} */
export const pair = fromOwnPage("pair");

/**
 * Answers with what was forgotten, in words.
 * @type {ToBackground<{tabId: number, whole: "page" | "site"}, string, Sender>}
 */
export const forget = fromOwnPage("forget");
