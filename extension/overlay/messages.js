/** The overlay's messages. Gaze and heat go from the background to the frame, and never pass through the page. */

import { toPage } from "../shared/channel.js";

/** @import { ToPage } from "../shared/channel.js" */
/** @import { Screen, WindowPlaced } from "../shared/protocol.js" */

/** @typedef {{x: number | null, y: number | null, error: number | null, screen: Screen}} Gaze Fractions of the screen. */
/** @typedef {[x_page_px: number, y_page_px: number, width_px: number, heat: number]} Spot */
/** @typedef {{window: WindowPlaced | null, word_height_px: number, spots: Spot[]}} Heat */
/** @typedef {{gaze?: Gaze, heat?: Heat}} Update What the background posts on the frame's port. */
/** @typedef {{scrollX: number, scrollY: number}} Scroll What the content script posts to the frame. */

export const PORT_NAME = "overlay";

/**
 * The key of the visit that the tab shows an overlay for. A tab with no overlay does not answer.
 * @type {ToPage<void, string>}
 */
export const overlaidVisit = toPage("overlaidVisit");
