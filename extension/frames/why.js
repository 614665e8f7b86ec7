/** Why a result moved, and what the reader can do about it. */

import { ask, byId, change, finish, passageItem } from "./frame.js";

/** @import { WhySubject } from "../content/results/messages.js" */

/** @type {Record<string, string>} */
const RULE_WORDS = { pin: "pinned", raise: "raised", lower: "lowered", hide: "hid" };

/** @param {unknown} error */
function report(error) {
  byId("problem").textContent = error instanceof Error ? error.message : String(error);
}

/**
 * @param {string} operation
 * @param {unknown} [argument]
 */
function changeAndRerank(operation, argument) {
  change(operation, argument).then(() => finish("rerank"), report);
}

/** @param {WhySubject} subject */
function movement({ index, place }) {
  if (place === index + 1) return `In place ${place}`;
  return `Moved ${place <= index ? "up" : "down"} from ${index + 1} to ${place}`;
}

/** @param {{subject: WhySubject, site: string, rule: string | null, disliked: boolean, passages: any[]}} explanation */
function render({ subject, site, rule, disliked, passages }) {
  const rose = subject.place <= subject.index;
  const reasons = [];
  if (rule) reasons.push(`You ${RULE_WORDS[rule]} this site.`);
  if (disliked) reasons.push("You asked for less like this.");
  if (passages.length > 0)
    reasons.push(rose ? "It is close to what you read:" : "Others came closer, but you read this:");
  if (reasons.length === 0)
    reasons.push(rose ? "Results above it moved down." : "It made way for results that moved up.");
  byId("movement").textContent = movement(subject);
  byId("title").textContent = subject.title;
  byId("reason").textContent = reasons.join(" ");
  byId("passages").replaceChildren(...passages.map(passageItem));
  byId("site").textContent = site;
  byId("less").hidden = passages.length === 0;
  byId("choices").hidden = false;
  for (const button of byId("rules").querySelectorAll("button")) {
    button.ariaPressed = String(button.value === rule);
    button.addEventListener("click", () => changeAndRerank("setRule", button.value === rule ? null : button.value));
  }
}

byId("less").addEventListener("click", () => changeAndRerank("lessLikeThis"));
byId("off").addEventListener("click", () => finish("off").catch(report));
byId("close").addEventListener("click", () => finish("").catch(report));
// On release, so that no part of the key press falls through to the page.
addEventListener("keyup", ({ key }) => key === "Escape" && finish("").catch(report));
ask("explain").then(render, report);
