/** The messages between a result page and the background. None of them carries anything from the history. */

import { fromPage } from "../../shared/channel.js";

/** @import { PageSender, ToBackground } from "../../shared/channel.js" */
/** @import { Outcome } from "../../shared/protocol.js" */
/** @import { Result } from "./parse.js" */

/** @typedef {{query: string, results: Result[]}} Asked */
/** @typedef {{order: number[], ranking: string}} Ranked */

/**
 * What a result page showed, so that it can show the same when the reader comes back.
 * @typedef {{shown: number[], ours: Ranked | null, outcome: Outcome, ranking: string}} Arrangement
 */

/** @type {ToBackground<Asked, Ranked, PageSender>} */
export const rerank = fromPage("rerank");

/** @type {ToBackground<Asked & {arrangement: Arrangement}, void, PageSender>} */
export const remember = fromPage("remember");

/** @type {ToBackground<Asked, Arrangement | null, PageSender>} */
export const recall = fromPage("recall");
