// The companion's two calibration routes.

/**
 * @typedef {{left_screen_px: number, top_screen_px: number, width_screen_px: number, height_screen_px: number}} Monitor
 * @typedef {{lines: [number, number][][], aspect: number}} Outline
 * @typedef {{advice: string, ready: boolean, outline: Outline | null}} Framing
 * @typedef {{diagonal_in: number, camera_place: string}} Display
 * @typedef {{camera: {status: string, message: string}, framing: Framing | null, display: Display}} View
 * @typedef {{x: number, y: number, start_ms: number, end_ms: number}} ShownDot
 * @typedef {{accuracy: {error_mm: number, error_deg: number}, kept: boolean}} Outcome
 */

/**
 * Each call also holds the camera for two seconds.
 * @param {Monitor} screen
 * @returns {Promise<View>}
 */
export function askFraming(screen) {
  return post("/api/camera/framing", { screen });
}

/**
 * @param {Display & {screen: Monitor, dots: ShownDot[], checks: ShownDot[]}} run
 * @returns {Promise<Outcome>}
 */
export function submitRun(run) {
  return post("/api/camera/calibration", run);
}

/**
 * @param {string} path
 * @param {object} body
 */
async function post(path, body) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, request).catch(() => null);
  if (!response) throw new Error("Readlight is not running.");
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
