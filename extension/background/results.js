/** The background's side of result pages: knows the engines, asks the companion, and remembers what each tab showed. */

import { claims } from "../content/results/engine.js";
import { recall, remember, rerank } from "../content/results/messages.js";
import { admitSender } from "./admission.js";
import { call } from "./companion.js";
import { privacyRules } from "./privacy.js";

/** @import { Engine } from "../content/results/engine.js" */
/** @import { Arrangement, Asked } from "../content/results/messages.js" */
/** @import { PageSender } from "../shared/channel.js" */

// The page stops waiting far sooner, but offers a late answer through its control.
const RERANK_TIMEOUT_MS = 20_000;
const MAX_REMEMBERED = 100;

/** @type {Promise<Engine[]> | undefined} */
let shipped;
let remembering = Promise.resolve();

/**
 * @param {string} url
 * @returns {Promise<Engine | null>} The engine whose result page this is.
 */
export async function engineFor(url) {
  shipped ??= readEngineFile("index").then((names) => Promise.all(names.map(readEngineFile)));
  const address = new URL(url);
  const engine = (await shipped).find((each) => claims(each, address)) ?? null;
  // The models load while the page does.
  if (engine) call("wake", {}, RERANK_TIMEOUT_MS).catch(() => {});
  return engine;
}

rerank.handle(async ({ query, results }, sender) => {
  if ((await admitSender(sender, sender.url)).bar) throw new Error("This page is not recorded.");
  const privacy = await privacyRules;
  const cleaned = results.map((result) => ({ ...result, url: privacy.cleanUrl(result.url) }));
  const { order, ranking } = await call("rerank", { query, results: cleaned }, RERANK_TIMEOUT_MS);
  return { order, ranking };
});

remember.handle(({ arrangement, ...asked }, sender) => {
  const write = async () => {
    const key = await keyOf(asked, sender);
    const others = (await remembered()).filter(([each]) => each !== key);
    await chrome.storage.session.set({ arrangements: [...others, [key, arrangement]].slice(-MAX_REMEMBERED) });
  };
  return (remembering = remembering.then(write, write));
});

recall.handle(async (asked, sender) => new Map(await remembered()).get(await keyOf(asked, sender)) ?? null);

/** @param {string} name */
async function readEngineFile(name) {
  return (await fetch(`/engines/${name}.json`)).json();
}

/**
 * Session storage is kept in memory, outlives the worker, and is closed to content scripts.
 * @returns {Promise<[string, Arrangement][]>}
 */
async function remembered() {
  const { arrangements = [] } = await chrome.storage.session.get("arrangements");
  return /** @type {[string, Arrangement][]} */ (arrangements);
}

/**
 * Titles stand for the results, because an opaque link differs from one load to the next.
 * @param {Asked} asked
 * @param {PageSender} sender
 */
async function keyOf({ query, results }, sender) {
  const text = JSON.stringify([sender.tab.id, new URL(sender.url).host, query, results.map(({ title }) => title)]);
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return btoa(String.fromCharCode(...new Uint8Array(digest)));
}
