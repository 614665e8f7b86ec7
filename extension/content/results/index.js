/** Starts the work on a result page. It is called for each visit, and one search can last for several. */

import { invalidSelector } from "./engine.js";
import { reportUnparsed, ResultPage } from "./page.js";
import { readQuery } from "./parse.js";

/** @import { Visit } from "../visit.js" */
/** @import { Engine } from "./engine.js" */

/** @type {ResultPage | undefined} */
let page;

/** @param {{engine: Engine, visit: Visit, signal: AbortSignal}} context */
export function startResults({ engine, visit, signal }) {
  const invalid = invalidSelector(engine);
  if (invalid)
    return reportUnparsed(visit, engine, "", `The file for ${engine.title} has a faulty selector: ${invalid}`);
  const query = readQuery(engine);
  if (!query || signal.aborted) return;
  if (!page || page.closed || page.search.query !== query) {
    const leftovers = page && !page.closed ? page.fingerprint : "";
    const scrolled = !leftovers && scrollY > 0;
    page?.close();
    page = new ResultPage(engine, query, { returning: Boolean(page) || scrolled || cameBack(), scrolled, leftovers });
  }
  page.attend(visit, signal);
}

function cameBack() {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return navigation?.type === "back_forward";
}
