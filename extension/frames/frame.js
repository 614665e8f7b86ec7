/** What every extension-owned frame shares. It speaks only to the background, and never listens to its page. */

import { askFromFrame } from "../content/results/messages.js";

const kind = location.pathname.replace(/^.*\/|\.html$/g, "");
const given = new URLSearchParams(location.hash.slice(1));
let isCovered = true;

document.documentElement.style.colorScheme = given.get("scheme") === "dark" ? "dark" : "light";

// Chromium tells whether anything lies over the frame. Other browsers leave `isVisible` out.
new IntersectionObserver(
  (entries) => (isCovered = Reflect.get(entries[entries.length - 1], "isVisible") === false),
  /** @type {IntersectionObserverInit} */ ({ trackVisibility: true, delay: 100 }),
).observe(document.documentElement);

/**
 * Asks for one of the operations that the background serves for this kind of frame.
 * @param {string} operation
 * @param {unknown} [argument]
 */
export function ask(operation, argument) {
  return askFromFrame.send({ kind, ticket: given.get("ticket") ?? "", operation, argument });
}

/**
 * Like `ask`, for an operation that changes something. A page could lay a picture over the frame to steer a click.
 * @param {string} operation
 * @param {unknown} [argument]
 */
export async function change(operation, argument) {
  if (isCovered) throw new Error("Something on the page covers this box, so nothing was changed.");
  return ask(operation, argument);
}

/**
 * Has the page catch up with a change, and the frame's subject with the page.
 * @returns {Promise<boolean>} Whether it could.
 */
export function renew() {
  return ask("renew");
}

/** @param {string} sequel A word for the content script that opened the frame. The page may learn it. */
export function finish(sequel) {
  return ask("finish", sequel);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A passage from the history, with a link to its page and the time of reading.
 * @param {{text: string, title: string, url: string, read_ms: number}} passage
 */
export function passageItem({ text, title, url, read_ms }) {
  const link = Object.assign(document.createElement("a"), { textContent: title || url, dir: "auto" });
  if (/^https?:\/\//.test(url)) Object.assign(link, { href: url, target: "_blank", rel: "noreferrer" });
  const read = new Date(read_ms);
  const time = Object.assign(document.createElement("time"), {
    dateTime: read.toISOString(),
    textContent: read.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
  });
  const source = Object.assign(document.createElement("p"), { className: "source" });
  source.append(link, time);
  const item = Object.assign(document.createElement("li"), { className: "passage" });
  item.append(Object.assign(document.createElement("blockquote"), { textContent: text, dir: "auto" }), source);
  return item;
}
