/** "You read this before". With no match it stays blank, and tells nobody. */

import { ask, byId, finish, passageItem } from "./frame.js";

/** @import { Hit } from "../background/history.js" */

// A click on the blank part was meant for the page, so the frame gets out of the way.
addEventListener("click", ({ target }) => {
  if (target === byId("open")) void finish("open");
  else if (target === byId("close") || !byId("card").contains(/** @type {Node} */ (target))) void finish("close");
});
addEventListener("keyup", ({ key }) => key === "Escape" && void finish("close"));

/** @type {Hit[] | null} Null if the feature is off or the companion is away. */
const hits = await ask("find").catch(() => null);
if (!hits) await finish("close").catch(() => {});
else if (hits.length > 0) {
  byId("passages").append(
    ...hits.map((hit) =>
      passageItem({ text: hit.snippet, title: hit.title || hit.url, url: hit.link, read_ms: hit.visited_ms }),
    ),
  );
  byId("open").append(` · ${hits.length}`);
  byId("open").hidden = byId("card").hidden = false;
}
