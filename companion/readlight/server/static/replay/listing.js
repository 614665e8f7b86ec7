// The results of a result page, each in its recorded box. Their words have no boxes, so they flow as they will.

import { shape } from "./elements.js";

/** @import { Listing } from "./tracks.js" */

/**
 * @param {Listing} listing
 * @param {number} scene
 */
export function drawResults({ cards, scenes }, scene) {
  return (scenes[scene]?.[1] ?? []).map(([card, x, y, width, height]) => {
    const [, title, snippet] = cards[card];
    const text = Object.assign(document.createElement("div"), { dir: "auto" });
    text.append(Object.assign(document.createElement("b"), { textContent: title }), snippet);
    const box = shape("foreignObject", { class: "result", x, y, width, height });
    box.append(text);
    return box;
  });
}
