/** Starts the work on a result page. It is called for each visit, and one search can last for several. */

import { documentIs } from "../lifetime.js";
import { invalidSelector } from "./engine.js";
import { reportUnparsed, ResultPage } from "./page.js";
import { readQuery } from "./parse.js";

/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

/** @type {ResultPage | undefined} */
let page;

/**
 * @param {{engine: Engine, mayMove: boolean}} admission
 * @param {Visit} visit
 */
export async function startResults({ engine, mayMove }, visit) {
  const invalid = invalidSelector(engine);
  if (invalid)
    return reportUnparsed(visit, engine, "", `The file for ${engine.title} has a faulty selector: ${invalid}`);
  if (!readQuery(engine)) await documentIs("interactive");
  const query = readQuery(engine);
  if (!query || visit.signal.aborted) return;
  if (!page || page.closed || page.search.query !== query) {
    const leftovers = page && !page.closed ? page.fingerprint : "";
    const returning = Boolean(page) || cameBack();
    page?.close();
    page = new ResultPage(engine, query, { returning, leftovers, mayMove });
  }
  page.attend(visit);
}

function cameBack() {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return navigation?.type === "back_forward";
}
