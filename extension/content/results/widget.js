/** What the extension's own pieces of a page have in common: a shadow root, colours that suit the page, and buttons. */

const STYLE = `
  :host { all: initial; }
  [hidden] { display: none !important; }
  .widget {
    --paper: light-dark(#ffffff, #26282c);
    --ink: light-dark(#50555c, #b9bec6);
    --line: light-dark(#d9dce1, #45484f);
    --accent: light-dark(#96570a, #f2b75c);
    --wash: light-dark(#fbf1e0, #3a3428);
    color: var(--ink);
    direction: ltr;
    font: 13px/20px system-ui, sans-serif;
  }
  button { all: unset; border-radius: 14px; color: var(--accent); cursor: pointer; }
  button:hover { background: var(--wash); }
  button:focus-visible { outline: 2px solid var(--accent); }
  @media print { .widget { display: none !important; } }
`;

/**
 * The page can read an open root, so nothing from the history may go into one.
 * @param {string} tag
 * @param {string} css
 * @param {ShadowRootMode} [mode]
 */
export function createWidget(tag, css, mode = "open") {
  const host = document.createElement(tag);
  const body = Object.assign(document.createElement("div"), { className: "widget" });
  const style = Object.assign(document.createElement("style"), { textContent: STYLE + css });
  host.attachShadow({ mode }).append(style, body);
  return { host, body };
}

/**
 * Engines have a theme setting of their own, so the colour of the page's text decides and not the system's theme.
 * @param {Element} element
 * @returns {"light" | "dark"}
 */
export function schemeAround(element) {
  const [red, green, blue] = (getComputedStyle(element).color.match(/[\d.]+/g) ?? []).map(Number);
  return 0.299 * red + 0.587 * green + 0.114 * blue > 140 ? "dark" : "light";
}

/**
 * A button that the page's scripts cannot press.
 * @param {() => void} onPress
 */
export function createButton(onPress) {
  const button = Object.assign(document.createElement("button"), { type: "button" });
  button.addEventListener("click", (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (event.isTrusted) onPress();
  });
  return button;
}
