/** Why a result is where it is, and what the reader can do about it. A choice is confirmed here, and can be undone. */

import { ask, byId, change, finish, passageItem, renew } from "./frame.js";
import { lastRead, movement, reasonsOf, ruleReceipt } from "./why-wording.js";

/** @import { Explanation, Rule } from "./why-wording.js" */
/** @typedef {{operation: string, argument?: unknown, receipt: string}} Choice */

const LESS = { operation: "lessLikeThis", receipt: "This result and others like it now rank lower." };
const NOT_LESS = { operation: "undoLessLikeThis", receipt: "You no longer ask for less like this." };

const ruleButtons = [...byId("rules").querySelectorAll("button")];
let isBusy = false;

/** @param {unknown} error */
function report(error) {
  byId("problem").textContent = error instanceof Error ? error.message : String(error);
}

/**
 * @param {string} site
 * @param {Rule | null} rule
 * @returns {Choice}
 */
function ruling(site, rule) {
  return { operation: "setRule", argument: { site, rule }, receipt: ruleReceipt(site, rule) };
}

/**
 * @param {Choice} choice
 * @param {Choice} [opposite] What takes it back.
 */
async function choose({ operation, argument, receipt }, opposite) {
  // The second half of a double click would take back the first.
  if (isBusy) return;
  isBusy = true;
  byId("problem").textContent = "";
  try {
    await change(operation, argument);
    const isShown = await renew();
    await explain().catch(report);
    byId("done").textContent = isShown ? receipt : `${receipt} This page could not be ranked again.`;
    // The keyboard's focus would be lost with the button.
    if (!opposite) byId("close").focus();
    Object.assign(byId("undo"), { hidden: !opposite, onclick: opposite && (() => choose(opposite)) });
  } catch (error) {
    report(error);
  } finally {
    isBusy = false;
  }
}

async function explain() {
  /** @type {Explanation} */
  const explanation = await ask("explain");
  const { subject, site, rule, asked_less, passages, last_read_ms } = explanation;
  const item = (/** @type {string} */ textContent) => Object.assign(document.createElement("li"), { textContent });
  byId("movement").textContent = movement(subject);
  byId("title").textContent = subject.title;
  byId("last-read").textContent = last_read_ms === null ? "" : lastRead(last_read_ms);
  byId("reasons").replaceChildren(...reasonsOf(explanation).map(item));
  byId("passages").replaceChildren(...passages.map(passageItem));
  byId("site").textContent = site;
  byId("less").textContent = asked_less ? "Undo “Less like this”" : "Less like this";
  byId("less").onclick = () => (asked_less ? choose(NOT_LESS, LESS) : choose(LESS, NOT_LESS));
  for (const button of ruleButtons) {
    const own = /** @type {Rule} */ (button.value);
    button.ariaPressed = String(own === rule);
    button.onclick = () => choose(ruling(site, own === rule ? null : own), ruling(site, rule));
  }
  byId("choices").hidden = false;
}

byId("off").addEventListener("click", () => finish("off").catch(report));
byId("close").addEventListener("click", () => finish("").catch(report));
// On release, so that no part of the key press falls through to the page.
addEventListener("keyup", ({ key }) => key === "Escape" && finish("").catch(report));
explain().catch(report);
