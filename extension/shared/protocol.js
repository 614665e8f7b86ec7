/** What the extension says to the companion. It mirrors the package readlight.protocol, which explains each field. */

export const PROTOCOL_VERSION = 1;
export const HEARTBEAT_MS = 3_000;
export const MAX_PASSAGES = 20_000;
export const MAX_TITLE_CHARS = 2_000;
export const MAX_URL_CHARS = 8_192;

/** @typedef {[start: number, end: number, x_px: number, y_px: number, width_px: number, height_px: number]} WordBox */
/** @typedef {[left: number, top: number, right: number, bottom: number]} Clip */
/** @typedef {[passage: number, x_client_px: number, y_client_px: number, clip?: Clip]} Shown */
/** @typedef {[passage: number, start: number, end: number]} TextRange */
/** @typedef {{left_screen_px: number, top_screen_px: number, width_screen_px: number, height_screen_px: number}} Screen */
/** @typedef {"" | "heading" | "subheading" | "item" | "numbered" | "quote" | "code"} Style */
/** @typedef {{url: string, title?: string, snippet?: string}} Result */
/** @typedef {[result: number, x_page_px: number, y_page_px: number, width_px: number, height_px: number]} ResultBox */
/** @typedef {"ranked" | "restored" | "unanswered" | "interrupted" | "unparsed"} Outcome */

/**
 * @typedef {object} WindowPlaced
 * @property {"window"} kind
 * @property {number} width_px
 * @property {number} height_px
 * @property {number} origin_x_screen_px
 * @property {number} origin_y_screen_px
 * @property {number} pixel_ratio
 * @property {Screen} screen
 * @property {boolean} [hidden]
 */

/**
 * @typedef {{kind: "visit", url: string, title: string, language: string, role: "page" | "results", has_layout?: boolean}
 *   | {kind: "title", title: string}
 *   | {kind: "passages", first: number, texts: string[], styles?: Style[]}
 *   | {kind: "words", passage: number, boxes: WordBox[]}
 *   | WindowPlaced
 *   | {kind: "viewport", scroll_x_px: number, scroll_y_px: number, shown: Shown[]}
 *   | {kind: "presence", present: boolean}
 *   | {kind: "pointer" | "click", x_client_px: number, y_client_px: number}
 *   | {kind: "selection", ranges: TextRange[]}
 *   | {kind: "search", engine: string, query: string, results: Result[], order: number[], outcome: Outcome, ranking?: string, waited_ms?: number}
 *   | {kind: "result_boxes", boxes: ResultBox[]}
 *   | {kind: "result_click", index: number}
 * } VisitEvent
 */

/** @typedef {VisitEvent & {seq: number, t_ms: number}} StampedEvent */
/** @typedef {{status: string, message: string}} SensorState */
/** @typedef {{id: string, sites: string[], task: string | null, blind?: boolean, result_delay_ms?: number, engines?: any[]}} Session */

/**
 * @typedef {object} State
 * @property {boolean} camera_enabled
 * @property {SensorState} camera
 * @property {string[]} excluded_sites
 * @property {string[]} allowed_sites
 * @property {Session | null} session
 * @property {number} clock_offset_ms
 * @property {string} [ranking_obstacle] Why no search can be reordered, with the remedy.
 */

/**
 * @typedef {{type: "ack", id: number, value?: any}
 *   | {type: "error", id: number | null, code: string, message: string, retry?: boolean}
 *   | {type: "notice", topic: string, value: any}
 * } Incoming
 */
