/** The engines that the extension knows: the user's own, which the companion serves, and those in engines/. */

import { claims } from "../content/results/engine.js";
import { connection } from "./connection.js";

/** @import { Engine } from "../content/results/engine.js" */

// Every page waits for this answer, so a busy companion is passed over for the copy kept from last time.
const ADDED_TIMEOUT_MS = 200;

/** @type {Promise<Engine[]> | undefined} */
let shipped;

/**
 * @param {string} url
 * @returns {Promise<Engine | null>}
 */
export async function findEngine(url) {
  shipped ??= readEngineFile("index").then((names) => Promise.all(names.map(readEngineFile)));
  const [own, added] = await Promise.all([shipped, addedEngines()]);
  const kept = own.filter(({ name }) => !added.some((engine) => engine.name === name));
  const address = new URL(url);
  return [...added, ...kept].find((engine) => claims(engine, address)) ?? null;
}

/** @returns {Promise<Engine[]>} */
async function addedEngines() {
  const [fresh, { engines = "[]" }] = await Promise.all([
    connection.request({ type: "call", name: "engines" }, ADDED_TIMEOUT_MS).catch(() => null),
    chrome.storage.local.get("engines"),
  ]);
  if (fresh && JSON.stringify(fresh) !== engines) void chrome.storage.local.set({ engines: JSON.stringify(fresh) });
  return fresh ?? JSON.parse(String(engines));
}

/** @param {string} name */
async function readEngineFile(name) {
  return (await fetch(`/engines/${name}.json`)).json();
}
