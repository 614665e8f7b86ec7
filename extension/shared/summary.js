/** The state in words, the same for the icon's tooltip and the popup. */

/** @import { Overview } from "./messages.js" */
/** @typedef {"recording" | "paused" | "excluded" | "unreachable" | "unpaired"} Look */

/** @type {Record<Overview["status"], string>} */
const REASONS = {
  recording: "What you read here shapes your next searches.",
  waiting: "Waiting for the page to load.",
  paused: "Nothing is recorded or reordered, in any tab.",
  excluded: "You excluded this site.",
  sensitive: "Banks, mail and health portals are excluded unless you include them.",
  conversation: "Direct messages and AI chats are excluded unless you include them.",
  workplace: "Workplace tools and shared documents are excluded unless you include them.",
  call: "Video calls are excluded unless you include them. The camera stays free while one is open.",
  search: "This is a list of results that Readlight does not reorder, and it does not count as reading.",
  empty: "Readlight found no text to read here. Only the address, the title and the time are recorded.",
  billing: "This looks like a page about your payments, and those are never recorded.",
  "sign-in": "Sign-in pages are never recorded.",
  payment: "Payment pages are never recorded.",
  companion: "Readlight does not record its own pages.",
  study: "A study records only its own sites, and only during a task.",
  "left-over": "This page was opened for another person or study task. Reload it to record it.",
  unsupported: "Only ordinary web pages are recorded.",
  unloaded: "Readlight is not running in this tab. Reloading the page may help.",
};

/**
 * @param {Overview} overview
 * @returns {{look: Look, headline: string, detail: string}}
 */
export function summarise({ link, linkMessage, paused, status }) {
  if (paused) return { look: "paused", headline: "Paused", detail: REASONS.paused };
  if (link === "unpaired") {
    const remedy = "Get a pairing code from the dashboard's Set-up page, under Settings.";
    return { look: "unpaired", headline: "Not paired", detail: `${linkMessage} ${remedy}`.trim() };
  }
  if (link === "unreachable") {
    const page = status === "recording" ? "Your reading is kept in the browser until then." : REASONS[status];
    return {
      look: "unreachable",
      headline: "Companion unreachable",
      detail: `Readlight is not running on this computer. ${page}`,
    };
  }
  if (status === "recording") return { look: "recording", headline: "Recording", detail: REASONS.recording };
  const headline = status === "empty" ? "Nothing to read" : isExcluded(status) ? "Excluded" : "Not recorded";
  return { look: "excluded", headline, detail: REASONS[status] };
}

/**
 * Whether one click would include it.
 * @param {Overview["status"]} status
 */
export function isExcluded(status) {
  return ["excluded", "sensitive", "conversation", "workplace", "call"].includes(status);
}
