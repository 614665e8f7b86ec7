/** The messages of result pages and their frames. Only `askFromFrame` carries anything from the history. */

import { fromOwnPage, fromPage, toPage } from "../../shared/channel.js";

/** @import { PageSender, Sender, ToBackground, ToPage } from "../../shared/channel.js" */
/** @import { Outcome } from "../../shared/protocol.js" */
/** @import { Result } from "./parse.js" */

/** @typedef {{query: string, results: Result[]}} Asked */
/** @typedef {{order: number[], hidden: number[], ranking: string, interleaved: boolean}} Ranked */

/**
 * What a result page showed, so that it can show the same when the reader comes back.
 * @typedef {object} Arrangement
 * @property {number[]} shown
 * @property {number[]} hidden
 * @property {Ranked | "off" | null} answer
 * @property {Outcome} outcome
 * @property {string} ranking
 */

/** @typedef {{url: string, body?: string}} PageRequest A request with a body is sent by POST. */
/** @typedef {{markup: string[], next: PageRequest | null}} Depth The results taken from the engine's next pages. */

/**
 * What the frame "why" is about. Places count from 1, and a hidden result has none.
 * @typedef {object} WhySubject
 * @property {string} ranking
 * @property {number} index
 * @property {number | null} place Where it is shown.
 * @property {number | null} ranked Where the ranking has it, which differs while the engine's order is shown.
 * @property {string} title
 * @property {string} engine
 */

/**
 * Whether the results of this query may be reordered.
 * @type {ToBackground<{url: string, query: string}, boolean, PageSender>}
 */
export const preflight = fromPage("preflight");

/** @type {ToBackground<Asked, Ranked | "off", PageSender>} */
export const rerank = fromPage("rerank");

/** @type {ToBackground<{query: string, off: boolean}, void, PageSender>} */
export const switchOff = fromPage("switchOff");

/** @type {ToBackground<Asked & {arrangement: Arrangement}, void, PageSender>} */
export const remember = fromPage("remember");

/** @type {ToBackground<Asked, Arrangement | null, PageSender>} */
export const recall = fromPage("recall");

/** @type {ToBackground<Asked & {depth: Depth}, void, PageSender>} */
export const rememberDepth = fromPage("rememberDepth");

/** @type {ToBackground<Asked, Depth | null, PageSender>} */
export const recallDepth = fromPage("recallDepth");

/**
 * Answered with the ticket that lets one frame of that kind, in this tab, ask about the subject.
 * @type {ToBackground<{kind: string, subject: unknown}, string, PageSender>}
 */
export const issueTicket = fromPage("issueTicket");

/** @type {ToBackground<{kind: string, ticket: string, operation: string, argument?: unknown}, any, Sender>} */
export const askFromFrame = fromOwnPage("askFromFrame");

/**
 * A frame is done, and says what its page should do next.
 * @type {ToPage<{kind: string, sequel: string}, void>}
 */
export const frameFinished = toPage("frameFinished");

/**
 * A frame of this kind changed something. Its page catches up, and answers with the subject as it is then, or null.
 * @param {string} kind
 * @returns {ToPage<void, unknown>}
 */
export function renewSubject(kind) {
  return toPage(`renewSubject ${kind}`);
}
