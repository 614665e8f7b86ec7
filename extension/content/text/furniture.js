/** Tells from an element's tag, role and names whether it is page furniture: what surrounds the main text. */

/** @typedef {"navigation" | "advertisement" | "comments" | "aside"} Furniture */

/** @type {[Furniture, string][]} */
const SELECTORS = [
  ["navigation", "nav, search, [role=navigation], [role=menu], [role=menubar], [role=toolbar], [role=search]"],
  ["navigation", "header:not(article *, main *, section *, [role=main] *), [role=banner]"],
  ["advertisement", "[data-ad], [data-ad-slot], [data-ad-unit], [data-google-query-id]"],
  ["comments", "[role=comment], [itemprop=comment], [itemtype$=Comment]"],
  ["aside", "aside, footer, dialog, [role=complementary], [role=contentinfo], [role$=dialog], [role=tooltip]"],
];

/** @type {[Furniture, RegExp][]} */
const NAMES = [
  ["comments", /\b(comments?|commentlist|disqus|replies|respond|kommentare?|commentaires?|comentarios?)\b/],
  ["advertisement", /\b(ads?|adv|advert\w*|adsbygoogle|adslot|dfp|sponsor\w*|promo|promoted|outbrain|taboola)\b/],
  ["advertisement", /\b(werbung|anzeige|publicite|publicidad|cookies?|consent|gdpr|newsletter|subscribe|paywall)\b/],
  ["navigation", /\b(nav|navbar|navbox|navigation|menu|breadcrumbs?|pagination|pager|toc|toolbar|masthead|topbar)\b/],
  ["navigation", /^((site|global|top) )?header$/],
  ["aside", /\b(footer|foot|sidebar|rail|related|recommend\w*|trending|popular|share|sharing|social|tags)\b/],
  ["aside", /\b(modal|popup|copyright|noprint|editsection|bio|login|signin|signup)\b/],
];

// Such classes describe the content or the layout's state ("tag-social", "has-sidebar"), not the element's job.
const DESCRIPTIVE_NAME = /^(tag|category|topic|has|no|not|with|without|is|show|hide)[-_]|[:[]/;

/**
 * @param {Element} element
 * @returns {Furniture | null}
 */
export function furnitureOf(element) {
  if (element.matches("html, body, main, pre, pre *, code *")) return null;
  const marked = SELECTORS.find(([, selector]) => element.matches(selector));
  if (marked) return marked[0];
  const names = [...element.classList, ownId(element)].filter((name) => name && !DESCRIPTIVE_NAME.test(name));
  const phrases = names.map(asWords);
  return NAMES.find(([, pattern]) => phrases.some((phrase) => pattern.test(phrase)))?.[0] ?? null;
}

/**
 * Documentation names a section after its heading, so "related-work" says nothing of its job.
 * @param {Element} element
 */
function ownId(element) {
  const id = element.getAttribute("id") ?? "";
  if (!id || element.matches("h1, h2, h3, h4, h5, h6")) return "";
  const heading = element.querySelector(":scope > :is(h1, h2, h3, h4)")?.textContent ?? "";
  return id !== "comments" && asWords(heading) === asWords(id) ? "" : id;
}

/** @param {string} name */
function asWords(name) {
  return name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^a-z]+/g, " ")
    .trim();
}
