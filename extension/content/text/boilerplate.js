/** Tells from an element's tag, role and names whether it is boilerplate: what surrounds the main text. */

/**
 * Only "frame" is certain, and never read. The rest are guesses, which the text itself or its reader can overrule.
 * @typedef {"frame" | "overlay" | "form" | "comments" | "advertisement" | "navigation" | "aside"} Boilerplate
 */

/** @type {[Boilerplate, string][]} */
const SELECTORS = [
  ["frame", "nav, search, [role=navigation], [role=menu], [role=menubar], [role=toolbar], [role=search]"],
  ["frame", "footer, [role=contentinfo], [role=tooltip]"],
  ["frame", "[data-ad], [data-ad-slot], [data-ad-unit], [data-google-query-id]"],
  ["overlay", "dialog, [role$=dialog], [aria-modal=true]"],
  ["navigation", "header:not(article *, main *, section *, [role=main] *), [role=banner]"],
  ["comments", "[role=comment], [itemprop=comment], [itemtype$=Comment]"],
  ["aside", "aside, [role=complementary]"],
  ["form", "form, [role=form]"],
];
const ANY_SELECTOR = SELECTORS.map(([, selector]) => selector).join();

/** @type {[Boilerplate, RegExp][]} */
const NAMES = [
  ["comments", /\b(comments?|commentlist|disqus|replies|respond|kommentare?|commentaires?|comentarios?)\b/],
  ["advertisement", /\b(ads?|adv|advert\w*|adsbygoogle|adslot|dfp|sponsor\w*|promo|promoted|outbrain|taboola)\b/],
  ["advertisement", /\b(werbung|anzeige|publicite|publicidad)\b/],
  ["navigation", /\b(nav|navbar|navbox|navigation|menu|breadcrumbs?|pagination|pager|toc|toolbar|masthead|topbar)\b/],
  ["navigation", /^((site|global|top) )?header$|\b(footer|foot|copyright)\b/],
  ["overlay", /\b(modal|popup)\b/],
  ["aside", /\b(sidebar|rail|related|recommend\w*|trending|popular|share|sharing|social|tags)\b/],
  ["aside", /\b(cookies?|consent|gdpr|newsletter|subscribe|paywall|noprint|editsection|bio|login|signin|signup)\b/],
];

// Such classes describe the content or the layout's state ("tag-social", "has-sidebar"), not the element's job.
const DESCRIPTIVE_NAME = /^(tag|category|topic|has|no|not|with|without|is|show|hide)[-_]|[:[]/;
const MAX_REMEMBERED = 5_000;

/** @type {Map<string, Boilerplate | null>} A page repeats a few lists of classes thousands of times. */
const byNames = new Map();

/**
 * @param {Element} element
 * @returns {Boilerplate | null}
 */
export function boilerplateOf(element) {
  const marked = element.matches(ANY_SELECTOR) && SELECTORS.find(([, selector]) => element.matches(selector));
  const [classes, id] = [element.getAttribute("class"), element.getAttribute("id")];
  const guess = marked ? marked[0] : ((classes && named(classes)) ?? null) || (id && named(id, element)) || null;
  return guess && element.matches("html, body, main, pre, pre *, code *") ? null : guess;
}

/**
 * @param {string} names
 * @param {Element} [identified] The element, if the name is its id.
 */
function named(names, identified) {
  let boilerplate = byNames.get(names);
  if (boilerplate === undefined) {
    const phrases = names.split(/\s+/).flatMap((name) => (DESCRIPTIVE_NAME.test(name) ? [] : [asWords(name)]));
    boilerplate = NAMES.find(([, pattern]) => phrases.some((phrase) => pattern.test(phrase)))?.[0] ?? null;
    if (byNames.size >= MAX_REMEMBERED) byNames.clear();
    byNames.set(names, boilerplate);
  }
  return boilerplate && identified && isNamedAfterHeading(identified, names) ? null : boilerplate;
}

/**
 * Documentation names a section after its heading, so "related-work" says nothing of its job.
 * @param {Element} element
 * @param {string} id
 */
function isNamedAfterHeading(element, id) {
  const heading = element.closest("h1, h2, h3, h4, h5, h6") ?? element.querySelector("h1, h2, h3, h4");
  return id !== "comments" && (heading === element || asWords(heading?.textContent ?? "") === asWords(id));
}

/** @param {string} name */
export function asWords(name) {
  return name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^a-z]+/g, " ")
    .trim();
}
