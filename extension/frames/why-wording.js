/** The sentences of the frame "why" that are not the companion's own. */

/** @import { WhySubject } from "../content/results/messages.js" */
/** @typedef {"pin" | "raise" | "lower" | "hide"} Rule */

/**
 * @typedef {object} Explanation
 * @property {WhySubject} subject
 * @property {string} site
 * @property {Rule | null} rule
 * @property {boolean} disliked Whether it is like a result that the reader asked for less of.
 * @property {boolean} asked_less Whether it is such a result itself.
 * @property {{kind: string, text: string}[]} reasons
 * @property {{text: string, title: string, url: string, read_ms: number}[]} passages
 * @property {number | null} last_read_ms
 */

const DAY_MS = 86_400_000;
const RULE_WORDS = { pin: "pinned", raise: "raised", lower: "lowered", hide: "hid" };
const RULE_EFFECTS = {
  pin: "now comes first",
  raise: "now ranks higher",
  lower: "now ranks lower",
  hide: "is now hidden",
};

/** @param {WhySubject} subject */
export function movement({ index, place }) {
  if (place === null) return "Hidden";
  if (place === index + 1) return `In place ${place}, not moved`;
  return `Moved ${place <= index ? "up" : "down"} from ${index + 1} to ${place}`;
}

/** @param {Explanation} explanation */
export function reasonsOf(explanation) {
  const { subject, rule, disliked, asked_less, reasons } = explanation;
  const { place, ranked } = subject;
  const unapplied = ranked === null ? "Readlight would hide it." : `Readlight would put it in place ${ranked}.`;
  return [
    place !== ranked && unapplied,
    rule && `You ${RULE_WORDS[rule]} this site.`,
    asked_less ? "You asked for less like this." : disliked && "It is like a result that you asked for less of.",
    ...reasons.map(({ text }) => text),
    place === ranked && partOfOthers(explanation),
  ].filter((sentence) => typeof sentence === "string");
}

/**
 * A result's own reasons need not account for its place: it falls when others have more, and rises when they sink.
 * @param {Explanation} explanation
 */
function partOfOthers({ subject: { index, place, engine }, rule, disliked, asked_less, reasons }) {
  if (place === null) return null;
  const isLifted = rule === "pin" || rule === "raise" || reasons.length > 0;
  const isSunk = rule === "lower" || rule === "hide" || disliked || asked_less;
  if (place <= index) return isLifted ? null : "Results above it moved down or were hidden.";
  if (place === index + 1)
    return isLifted || isSunk ? "On balance it kept its place." : `It is where ${engine} put it.`;
  if (isSunk) return null;
  return isLifted ? "Other results had more in their favour." : "It made way for results that moved up.";
}

/** @param {number} readMs */
export function lastRead(readMs) {
  const read = new Date(readMs);
  const midnightOf = (/** @type {Date} */ date) => new Date(date).setHours(0, 0, 0, 0);
  // Rounded, because a day on which the clocks change is not 24 hours long.
  const days = Math.max(0, Math.round((midnightOf(new Date()) - midnightOf(read)) / DAY_MS));
  const time = read.toLocaleTimeString(undefined, { timeStyle: "short" });
  if (days < 2) return `You last read this page ${days ? "yesterday" : "today"} at ${time}.`;
  const date = read.toLocaleDateString(undefined, { dateStyle: "medium" });
  return `You last read this page ${days < 31 ? `${days} days ago` : `on ${date}`}.`;
}

/**
 * @param {string} site
 * @param {Rule | null} rule
 */
export function ruleReceipt(site, rule) {
  return rule ? `${site} ${RULE_EFFECTS[rule]} in all your searches.` : `${site} has no rule now.`;
}
