/**
 * Where the companion is, and the token that it accepts: from pairing.json, which `readlight extension` writes, or
 * from a pairing code. Pages and content scripts can reach neither, unlike `chrome.storage.local`.
 */

import { transact } from "./database.js";

/** @typedef {{port: number, token: string, command?: string}} Pairing `command` starts the companion. */

export const BROWSER = location.protocol === "moz-extension:" ? "firefox" : "chromium";
const PAIRING_TIMEOUT_MS = 10_000;

/** @type {Promise<Pairing | null> | undefined} */
let latest;

/** Reads it afresh, since the companion rewrites the file when its port changes. */
export function readPairing() {
  return (latest = choose());
}

export async function pairedPort() {
  return (await (latest ?? readPairing()))?.port;
}

export async function startCommand() {
  return (await (latest ?? readPairing()))?.command ?? "";
}

/**
 * @param {string} code
 * @param {number} port
 */
export async function pairByCode(code, port) {
  if (!Number.isInteger(port) || port < 1 || port > 65535) throw new Error("The port is a number from 1 to 65535.");
  const answer = await fetch(`http://127.0.0.1:${port}/pair`, {
    method: "POST",
    body: new URLSearchParams({ code, browser: BROWSER }),
    redirect: "error",
    signal: AbortSignal.timeout(PAIRING_TIMEOUT_MS),
  })
    .then((response) => response.json())
    .catch(() => ({}));
  if (typeof answer.token !== "string") throw new Error(answer.error ?? `Readlight is not running on port ${port}.`);
  const stored = { port, token: answer.token, command: answer.command, replaces: (await fromFile())?.token };
  await transact("values", "readwrite", (values) => values.put(stored, "pairing"));
}

/** The newer of the two: a code overrides the file as it then was, and a file with a new token overrides the code. */
async function choose() {
  const [file, stored] = await Promise.all([
    fromFile(),
    transact("values", "readonly", (values) => values.get("pairing")).catch(() => undefined),
  ]);
  return stored && stored.replaces === file?.token ? /** @type {Pairing} */ (stored) : file;
}

/** @returns {Promise<Pairing | null>} */
async function fromFile() {
  try {
    const file = await fetch(chrome.runtime.getURL("pairing.json"), { cache: "no-store" });
    const { port, token, command } = await file.json();
    return Number.isInteger(port) && typeof token === "string" ? { port, token, command } : null;
  } catch {
    return null;
  }
}
