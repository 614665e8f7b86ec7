/** The quiet mark beside each result. It says only how far it moved, which the page can see for itself. */

import { createButton, createWidget, schemeAround } from "./widget.js";

/** @typedef {{index: number, element: HTMLElement, rise: number}} Mark */
/** @typedef {Mark & {host: HTMLElement, body: HTMLElement, button: HTMLElement}} Marker */

const SIZE_PX = 24;

// Out of the flow, so that it takes no room. Inside its result, so that the tab key reaches it there.
const STYLE = `
  :host { position: absolute !important; width: 0 !important; height: 0 !important; }
  .widget { position: absolute; z-index: 2; }
  button { display: grid; place-items: center; width: ${SIZE_PX}px; height: ${SIZE_PX}px; }
  button::before { content: ""; width: 6px; height: 6px; border: solid; border-width: 2px 0 0 2px; }
  .up::before { transform: translateY(2px) rotate(45deg); }
  .down::before { transform: translateY(-2px) rotate(225deg); }
  .still::before {
    width: 3px; height: 3px; border: 0; border-radius: 50%; background: currentColor; box-shadow: 0 -5px, 0 5px;
    forced-color-adjust: preserve-parent-color;
  }
  :is(.down, .still):not(:hover, :focus-visible) { color: var(--ink); opacity: 0.65; }
`;

export class Markers {
  /** @type {Map<number, Marker>} */
  #markers = new Map();
  #resizes = new ResizeObserver(() => this.#place());
  #onPress;

  /** @param {(index: number, button: HTMLElement) => void} onPress */
  constructor(onPress) {
    this.#onPress = onPress;
  }

  /** @param {Mark[]} marks */
  show(marks) {
    const before = this.#markers;
    this.#markers = new Map(
      marks.map((mark) => [mark.index, { ...(before.get(mark.index) ?? this.#create(mark.index)), ...mark }]),
    );
    for (const [index, { host }] of before) if (!this.#markers.has(index)) host.remove();
    this.#resizes.disconnect();
    for (const { element, rise, host, button } of this.#markers.values()) {
      const way = rise > 0 ? "up" : "down";
      const moved = { className: way, title: `Readlight moved this result ${way} ${Math.abs(rise)}. Why?` };
      Object.assign(button, rise === 0 ? { className: "still", title: "Readlight’s choices for this result" } : moved);
      if (host.parentNode !== element) element.append(host);
      this.#resizes.observe(element);
    }
  }

  /** @param {number} index */
  focus(index) {
    this.#markers.get(index)?.button.focus({ preventScroll: true });
  }

  /** @param {number} index */
  #create(index) {
    const { host, body } = createWidget("readlight-marker", STYLE);
    const button = body.appendChild(createButton(() => this.#onPress(index, button)));
    Object.assign(button, { ariaHasPopup: "dialog", lang: "en" });
    return { host, body, button };
  }

  /** Measures them all before it moves any, so that the page is laid out once. */
  #place() {
    const markers = [...this.#markers.values()];
    const styles = markers.map(({ element, host }) => {
      const [box, origin] = [element.getBoundingClientRect(), host.getBoundingClientRect()];
      const { left, top } = spot(element, box);
      return { left: `${left - origin.left}px`, top: `${top - origin.top}px`, colorScheme: schemeAround(element) };
    });
    markers.forEach(({ body }, position) => Object.assign(body.style, styles[position]));
  }
}

/**
 * In the margin where the result's lines begin, or inside its far corner where that margin is taken or cut off.
 * @param {Element} element
 * @param {DOMRect} box
 */
function spot(element, box) {
  const fromRight = getComputedStyle(element).direction === "rtl";
  const margin = fromRight ? box.right + 2 : box.left - SIZE_PX - 2;
  const corner = fromRight ? box.left : box.right - SIZE_PX;
  return { left: isFree(element, box, margin) ? margin : corner, top: box.top + 4 };
}

/**
 * @param {Element} element
 * @param {DOMRect} box
 * @param {number} left
 */
function isFree(element, box, left) {
  const isTile = box.width < (element.parentElement?.clientWidth ?? 0) / 2 && box.width < 400;
  if (isTile || left + scrollX < 0 || left + SIZE_PX > document.documentElement.scrollWidth) return false;
  for (let outer = element; outer !== document.body && outer.parentElement; outer = outer.parentElement) {
    const { overflowX, contain, contentVisibility } = getComputedStyle(outer);
    if (overflowX === "visible" && !/paint|content|strict/.test(contain) && contentVisibility !== "auto") continue;
    const clip = outer.getBoundingClientRect();
    if (left < clip.left || left + SIZE_PX > clip.right) return false;
  }
  return true;
}
