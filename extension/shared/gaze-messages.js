/** Messages about how good gaze is, and about improving it. */

import { fromOwnPage, fromPage } from "./channel.js";

/** @import { PageSender, Sender, ToBackground } from "./channel.js" */
/** @import { Screen } from "./protocol.js" */

/** @typedef {{grade: string, summary: string, advice: string, calibrate: boolean}} Quality */
/** @typedef {{screen: Screen, x: number, y: number}} Place As fractions of the screen. */

/**
 * Null while the camera is off or has failed, or the companion is away.
 * @type {ToBackground<void, Quality | null, Sender>}
 */
export const getGazeQuality = fromOwnPage("getGazeQuality");

/** @type {ToBackground<void, void, Sender>} */
export const openCalibration = fromOwnPage("openCalibration");

/** @type {ToBackground<Place & {t_ms: number}, void, PageSender>} */
export const typedAt = fromPage("typedAt");
