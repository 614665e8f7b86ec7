/** Tells the popup how good gaze is, opens the calibration, and passes on where the reader types. */

import { getGazeQuality, openCalibration, typedAt } from "../shared/gaze-messages.js";
import { call } from "./companion.js";
import { connection } from "./connection.js";
import { preferences } from "./preferences.js";

const TIMEOUT_MS = 5_000;

getGazeQuality.handle(async () => {
  const { camera_enabled, camera } = await preferences();
  if (connection.link !== "connected" || !camera_enabled || camera.status === "failed") return null;
  return call("gaze_quality", {}, TIMEOUT_MS).catch(() => null);
});

openCalibration.handle(async () => {
  const { url } = await call("open_calibration", {}, TIMEOUT_MS);
  await chrome.tabs.create({ url });
});

typedAt.handle(async (typing) => {
  if (connection.link !== "connected" || (await preferences()).camera.status !== "on") return;
  await call("typing", typing, TIMEOUT_MS).catch(() => {});
});
