/** Starts the work on a result page. It is called for each visit, and one search can last for several. */

import { documentIs } from "../lifetime.js";
import { hidePage, isBlank } from "./anti-flicker.js";
import { invalidSelector } from "./engine.js";
import { reportUnparsed, ResultPage } from "./page.js";
import { readQuery } from "./parse.js";

/** @import { StudyState } from "../../shared/messages.js" */
/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

const PARSING_MS = 15_000;

/** @type {ResultPage | undefined} */
let page;

/**
 * @param {{engine: Engine, mayMove: boolean, study: StudyState | null}} admission
 * @param {Visit} visit
 */
export async function startResults({ engine, mayMove, study }, visit) {
  const invalid = invalidSelector(engine);
  if (invalid)
    return reportUnparsed(visit, engine, "", `The file for ${engine.title} has a faulty selector: ${invalid}`);
  if (!readQuery(engine)) {
    const covered = study && hidePage(PARSING_MS);
    await documentIs("interactive");
    covered?.cancel();
  }
  const query = readQuery(engine);
  if (!query || visit.signal.aborted) return;
  if (!page || page.closed || page.search.query !== query) {
    const stale = page && !page.closed ? page.fingerprint : "";
    const returning = Boolean(page) || arrivedBy("back_forward");
    // Asking for the scroll position has the page laid out first, so it is spared where it must be at the top. A
    // single-page engine has yet to go there.
    const mayBeScrolled =
      !stale && (returning || (!isBlank() && document.readyState !== "loading") || arrivedBy("reload"));
    page?.close();
    page = new ResultPage(engine, query, { returning, mayBeScrolled, stale, mayMove, study });
  }
  page.attend(visit);
}

/** @param {NavigationTimingType} type */
function arrivedBy(type) {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return navigation?.type === type;
}
