// The tables of reading measures. Words are listed one passage at a time, as an hour's reading has thousands.

import { find } from "./elements.js";

/** @import { PassageRows, Row } from "./tracks.js" */

const EXCERPT_CHARS = 70;

/** @param {string} text */
function excerpt(text) {
  const characters = [...text];
  return characters.length > EXCERPT_CHARS ? `${characters.slice(0, EXCERPT_CHARS).join("")}…` : text;
}

/** @param {number | boolean | null} value */
function figure(value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return value === null ? "–" : Math.round(value).toLocaleString("en");
}

/**
 * @param {Row} row
 * @param {(atMs: number) => void} goTo
 */
function tableRow([text, firstAtMs, coarse, measures], goTo) {
  const name = document.createElement(firstAtMs === null ? "span" : "button");
  Object.assign(name, { textContent: excerpt(text), dir: "auto", className: "region" });
  if (firstAtMs !== null) name.addEventListener("click", () => goTo(firstAtMs));
  const heading = Object.assign(document.createElement("th"), { scope: "row" });
  heading.append(name);
  if (coarse)
    heading.append(Object.assign(document.createElement("span"), { textContent: "coarse", className: "tag" }));
  const row = document.createElement("tr");
  row.append(heading);
  for (const value of measures) row.insertCell().textContent = figure(value);
  return row;
}

/**
 * @param {PassageRows[]} passages
 * @param {(atMs: number) => void} goTo
 */
export function listMeasures(passages, goTo) {
  if (!passages.length) return;
  const [chooser, wordRows] = [find("#passage", HTMLSelectElement), find("#word-rows", HTMLElement)];
  /** @param {number} index */
  function listWords(index) {
    chooser.selectedIndex = index;
    wordRows.replaceChildren(...passages[index][1].map((row) => tableRow(row, goTo)));
  }
  chooser.append(...passages.map(([[text]]) => new Option(excerpt(text))));
  chooser.addEventListener("change", () => listWords(chooser.selectedIndex));
  find("#passage-rows", HTMLElement).append(
    ...passages.map(([row], index) =>
      tableRow(row, (atMs) => {
        listWords(index);
        goTo(atMs);
      }),
    ),
  );
  listWords(0);
}
