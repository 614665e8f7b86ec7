/** What the extractor may not read: anything a person types into, and anything a person cannot see. */

const UNREAD = new Set(
  `script style noscript template iframe object embed svg canvas video audio rt rp annotation
   input textarea select button label output fieldset datalist`.split(/\s+/),
);
const TYPED_INTO = `[contenteditable]:not([contenteditable=false]), [role=textbox], [role=searchbox], [role=combobox],
  [role=form], .monaco-editor, .CodeMirror, .cm-editor, .ace_editor`;
// ASP.NET wraps the whole page in one form.
const WHOLE_PAGE = "main, [role=main], article h1, input[name=__VIEWSTATE]";
const OFF_PAGE_PX = -900;

/** @param {Element} element */
export function isOffLimits(element) {
  if (element.localName === "form") return !element.querySelector(WHOLE_PAGE) || element.matches(TYPED_INTO);
  return UNREAD.has(element.localName) || element.matches(TYPED_INTO);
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
