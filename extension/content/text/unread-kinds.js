/** Pages that are not reading, and that show it by how they are built where their address does not. */

import { LINK_LIST_SHARE } from "./weights.js";

/** @import { Weighed } from "./weights.js" */

// Jira and Confluence at any address once signed in, a private repository on GitHub, and Nextcloud.
const WORKPLACE = `meta:is([name=ajs-remote-user]:not([content=""]), [name=application-name][content=JIRA],
  [name=octolytics-dimension-repository_public][content=false]), head[data-user][data-requesttoken]`;
const SEARCH_BOX = "input:is([type=search], [type=text], :not([type])), textarea[name=q]";
const FEWEST_RESULTS = 3;
const RESULTS_SHARE = 0.6;

export function isWorkplaceTool() {
  return document.querySelector(WORKPLACE) !== null;
}

/**
 * Two of the search box, the title and the address have the same words, and most of the prose is snippets under links.
 * @param {Weighed[]} main
 */
export function isResultList(main) {
  /** @type {string[]} */
  const asked = [];
  // Firefox's content scripts cannot iterate over them.
  new URLSearchParams(location.search).forEach((value) => asked.push(value.trim().toLowerCase()));
  const hasQuery = [...document.querySelectorAll(SEARCH_BOX)].some((box) => {
    // The attribute, or the address: what is being typed on a thread does not make it a list of results.
    const [given, shown] = [box.getAttribute("value"), Reflect.get(box, "value")].map((v) => v?.trim().toLowerCase());
    return (shown && asked.includes(shown)) || (given && document.title.toLowerCase().includes(given));
  });
  const isInTitle = (/** @type {string} */ value) =>
    /\p{L}{2}/u.test(value) && document.title.toLowerCase().startsWith(value);
  if (!hasQuery && !asked.some(isInTitle)) return false;
  const isTitle = (/** @type {Weighed} */ item) => item.linkShare >= LINK_LIST_SHARE;
  const prose = main.flatMap((item, index) => (item.prose ? [main.slice(Math.max(0, index - 3), index)] : []));
  const snippets = prose.filter((before) => before.findLastIndex(isTitle) > before.findLastIndex((item) => item.prose));
  return snippets.length >= Math.max(FEWEST_RESULTS, RESULTS_SHARE * prose.length);
}
