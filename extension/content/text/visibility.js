/** What the extractor may not read: anything a person types into, and anything a person cannot see. */

const UNREAD = new Set(
  `script style noscript template iframe frame object embed svg canvas video audio rt rp annotation
   input textarea select button output datalist`.split(/\s+/),
);
export const CODE_EDITOR = ".monaco-editor, .CodeMirror, .cm-editor, .ace_editor";
const WRITABLE = `:is([contenteditable]:not([contenteditable=false]), textarea:not([readonly], [disabled]),
  [role=textbox]:not(textarea, [contenteditable=false]), [role=searchbox], [role=combobox]):not([aria-readonly=true])`;
const LINE_NUMBERS = `.cm-gutters, .CodeMirror-gutters, .CodeMirror-gutter-wrapper, .CodeMirror-measure, .ace_gutter,
  .margin-view-overlays, .linenos, .lineno`;
const SPECIAL = `[contenteditable], [role], form, label, fieldset, ${CODE_EDITOR}, ${LINE_NUMBERS}`;
const FIELDS = "input:not([type=hidden], [type=submit], [type=button], [type=checkbox]), select, textarea";
// ASP.NET wraps the whole page in one form.
const WHOLE_PAGE = "main, [role=main], article h1, input[name=__VIEWSTATE]";
// Forums wrap their posts in forms. One that is there to be filled in has less text than this for each field.
const CHARS_PER_FIELD = 150;
const OFF_PAGE_PX = -900;

/** @param {Element} element */
export function isOffLimits(element) {
  if (UNREAD.has(element.localName)) return true;
  if (!element.matches(SPECIAL)) return false;
  if (element.matches(`${WRITABLE}, ${LINE_NUMBERS}`)) return true;
  if (element.matches(CODE_EDITOR)) return element.querySelector(WRITABLE) !== null;
  // A recipe's ingredients can be ticked off.
  if (element.localName === "label") return !element.matches("li *") || element.matches("form *");
  if (!element.matches("form, fieldset, [role=form]") || element.querySelector(WHOLE_PAGE)) return false;
  const fields = [...element.querySelectorAll(FIELDS)].filter((field) => field.checkVisibility());
  return (element.textContent ?? "").length < CHARS_PER_FIELD * fields.length;
}

/**
 * An extension may enter a closed shadow tree, which a reader sees like any other. Each browser has its own way.
 * @param {Element} element
 * @returns {ShadowRoot | null}
 */
export function shadowOf(element) {
  const { localName, shadowRoot } = element;
  if (localName.startsWith("readlight-")) return null;
  if (shadowRoot || !localName.includes("-") || !(element instanceof HTMLElement)) return shadowRoot;
  return (
    Reflect.get(chrome, "dom")?.openOrClosedShadowRoot(element) ??
    Reflect.get(element, "openOrClosedShadowRoot") ??
    null
  );
}

/**
 * Whether the element hides all that is in it, by any of the usual means, those for screen readers included.
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 */
export function hidesContents(element, style) {
  if (style.display === "none" || style.opacity === "0" || style.contentVisibility === "hidden") return true;
  if (style.display === "contents" || element === document.body) return false;
  const clips = style.overflow !== "visible";
  if (!clips && style.position === "static") return false;
  if (/^rect\([01]px, [01]px, [01]px/.test(style.getPropertyValue("clip"))) return true;
  const { width, height, right, bottom } = element.getBoundingClientRect();
  if (clips && style.display !== "inline" && (width <= 1 || height <= 1)) return true;
  const movedAway = parseFloat(style.left) < OFF_PAGE_PX || parseFloat(style.top) < OFF_PAGE_PX;
  return movedAway && (right + scrollX <= 0 || bottom + scrollY <= 0);
}

/**
 * These properties are inherited, and a child can undo them, so they hide only the element's own text.
 * @param {CSSStyleDeclaration} style
 */
export function hidesOwnText(style) {
  return style.visibility !== "visible" || parseFloat(style.fontSize) < 2 || parseFloat(style.textIndent) < OFF_PAGE_PX;
}
