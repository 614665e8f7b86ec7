// The demo's result page: it shows the ranking, and tells the companion while the visitor has an article open.

import { post } from "./companion.js";

/** @type {typeof import("../../../../../extension/content/results/why.js")} */
const { showWhy } = await import(`${location.origin}/demo/extension/content/results/why.js`);

const BEAT_MS = 1000;
// Long enough to see the engine's order before it changes.
const FIRST_LOOK_MS = 900;
const MOVE_MS = 600;

const list = /** @type {HTMLElement} */ (document.getElementById("results"));
const state = /** @type {HTMLElement} */ (document.getElementById("state"));
const plain = /** @type {HTMLInputElement} */ (document.getElementById("plain"));
const results = [...list.querySelectorAll("li")];
const articles = [...document.querySelectorAll("details")];
const enginesOrder = results.map((_, index) => index);
const secondsRead = articles.map(() => 0);

/** @type {{order: number[], hidden: number[], ranking: string}} */
let ranked = { order: enginesOrder, hidden: [], ranking: "" };
/** @type {{article: number, visit: string, atMs: number} | null} */
let reading = null;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const rankedOrder = () => ranked.order.filter((index) => !ranked.hidden.includes(index));
const shownOrder = () => (plain.checked ? enginesOrder : rankedOrder());
/** @param {number} index */
const buttonOf = (index) => /** @type {HTMLElement} */ (results[index].querySelector("button"));

/** @param {string} text */
function tell(text) {
  if (state.textContent !== text) state.textContent = text;
}

function show() {
  const order = shownOrder();
  const tops = results.map((result) => result.offsetTop);
  const focused = document.activeElement;
  if (order.some((index, place) => list.children[place] !== results[index])) {
    list.prepend(...order.map((index) => results[index]));
    if (focused instanceof HTMLElement && list.contains(focused)) focused.focus({ preventScroll: true });
  }
  results.forEach((result, index) => {
    const rise = index - order.indexOf(index);
    const move = rise === 0 ? "" : `${rise > 0 ? "↑ Up" : "Down"} ${Math.abs(rise)} · `;
    result.hidden = !order.includes(index);
    Object.assign(buttonOf(index), { hidden: !ranked.ranking, textContent: `${move}Why?` });
    buttonOf(index).classList.toggle("lit", rise > 0);
  });
  if (!matchMedia("(prefers-reduced-motion)").matches) {
    results.forEach((result, index) => {
      const from = tops[index] - result.offsetTop;
      if (from) result.animate({ translate: [`0 ${from}px`, "0 0"] }, { duration: MOVE_MS, easing: "ease-in-out" });
    });
  }
  const isMoved = enginesOrder.some((index) => order[index] !== index);
  tell(isMoved ? "Reordered by Readlight." : "In the engine's order.");
}

async function rank() {
  ranked = await post("ranking");
  show();
}

/** @param {number} index */
function subjectOf(index) {
  /** @param {number[]} order */
  const placeIn = (order) => order.indexOf(index) + 1 || null;
  const title = results[index].querySelector("h2")?.textContent ?? "";
  const places = { place: placeIn(shownOrder()), ranked: placeIn(rankedOrder()) };
  return { ranking: ranked.ranking, index, title, engine: "the engine", ...places };
}

/** @param {number} index */
async function explain(index) {
  const onRenew = () => rank().then(() => subjectOf(index));
  const why = { subject: subjectOf(index), marker: buttonOf(index), result: results[index], onRenew };
  const sequel = await showWhy(why, new AbortController().signal);
  if (sequel === "off") plain.checked = true;
  show();
  if (sequel !== null || document.activeElement === document.body) buttonOf(index).focus({ preventScroll: true });
}

/** Reports the article that is open, if any, and the end of one that no longer is. */
async function beat() {
  const open = document.hidden ? -1 : articles.findIndex((article) => article.open);
  if (!reading && open < 0) return;
  reading ??= { article: open, visit: crypto.randomUUID(), atMs: performance.now() };
  const { article, visit, atMs } = reading;
  secondsRead[article] += (performance.now() - atMs) / 1000;
  reading = article === open ? { article, visit, atMs: performance.now() } : null;
  const textContent = `read for ${Math.floor(secondsRead[article])} s`;
  Object.assign(articles[article].querySelector(".tag") ?? {}, { hidden: false, textContent });
  await post("presence", { article, visit, present: article === open });
  await rank();
}

plain.addEventListener("change", show);
for (const article of articles) {
  article.addEventListener("toggle", () => getComputedStyle(article).position === "fixed" && list.scrollIntoView());
}
for (const index of enginesOrder) buttonOf(index).addEventListener("click", () => explain(index));

/** @param {Error} error */
const report = (error) => tell(error.message);
await Promise.all([post("ranking"), pause(FIRST_LOOK_MS)]).then(([first]) => ((ranked = first), show()), report);
for (;;) await Promise.all([beat().catch(report), pause(BEAT_MS)]);
