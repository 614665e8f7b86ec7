/** One search: asks for our order, decides which results may still move, and keeps what is to be recorded. */

import { Engagement } from "./engagement.js";
import { Listing } from "./listing.js";
import { recall, remember, rerank } from "./messages.js";
import { extended, movedWithin, sameOrder } from "./order.js";
import { documentIs } from "./changes.js";
import { readResults } from "./parse.js";

/** @import { Outcome } from "../../shared/protocol.js" */
/** @import { Engine } from "./engine.js" */
/** @import { Ranked } from "./messages.js" */

// After this long the reader may be reading the results without having touched anything.
const PATIENCE_MS = 2_000;

export class Search {
  listing = new Listing();
  /** @type {Ranked | null} The companion's latest answer, whether or not it is shown. */
  ours = null;
  /** @type {Outcome} */
  outcome = "unanswered";
  /** The latest ranking that was shown whole. Clicks are credited to it. */
  ranking = "";
  #engagement;
  #onChange;
  #signal;
  #asking = 0;

  /**
   * @param {Engine} engine
   * @param {string} query
   * @param {{scrolled: boolean, onChange: () => void, signal: AbortSignal}} setting
   */
  constructor(engine, query, { scrolled, onChange, signal }) {
    this.engine = engine;
    this.query = query;
    this.#onChange = onChange;
    this.#signal = signal;
    this.#engagement = new Engagement((target) => this.listing.indexOf(target) >= 0, signal);
    if (scrolled) this.#engagement.sinceMs = performance.now();
    signal.addEventListener("abort", () => this.listing.clear());
  }

  /** Whether our order is what the page shows. */
  get isApplied() {
    const { shown } = this.listing;
    return this.ours !== null && sameOrder(shown, extended(this.ours.order, shown.length));
  }

  /**
   * Reads the page again, and has any new results ranked.
   * @param {boolean} returning Whether the reader has been here before, and should find what they left.
   */
  refresh(returning) {
    const change = this.listing.update(() => readResults(this.engine, document, location.href));
    if (change === "same") return;
    if (change === "replaced") {
      this.ours = null;
      this.ranking = "";
      if (this.outcome !== "restored") this.outcome = "unanswered";
    }
    this.#onChange();
    void this.#arrange(returning && change === "replaced");
  }

  restore() {
    this.#show([], "restored");
  }

  apply() {
    if (!this.ours) return;
    this.ranking = this.ours.ranking;
    this.#show(this.ours.order, "ranked");
  }

  /** @param {boolean} returning */
  async #arrange(returning) {
    const turn = ++this.#asking;
    const asked = { query: this.query, results: this.listing.results };
    // The toolbar icon reports a companion that is away, so the page has nothing to add.
    const earlier = returning ? await recall.send(asked).catch(() => null) : null;
    const ours = earlier ? earlier.ours : await rerank.send(asked).catch(() => null);
    // A framework that takes over the server's HTML pairs elements with its data by position.
    if (this.engine.hydrated) await documentIs("complete");
    if (turn !== this.#asking || this.#signal.aborted) return;
    this.ours = ours ?? this.ours;
    if (earlier) {
      this.ranking = earlier.ranking;
      this.#show(earlier.shown, earlier.outcome);
    } else if (ours && this.outcome !== "restored") {
      this.#offer(ours);
    } else {
      this.#show(this.listing.shown, this.outcome);
    }
  }

  /** @param {Ranked} ours */
  #offer({ order }) {
    const shown = movedWithin(this.listing.shown, order, (index) => this.#mayMove(index));
    if (sameOrder(shown, order)) this.apply();
    else if (this.outcome === "ranked") this.#show(shown, "ranked");
    else this.#show(shown, this.#engagement.sinceMs < Infinity ? "interrupted" : "unanswered");
  }

  /** @param {number} index */
  #mayMove(index) {
    const { element, foundMs } = this.listing.entries[index];
    if (performance.now() - foundMs > PATIENCE_MS && !document.hidden) return false;
    const { sinceMs } = this.#engagement;
    // Results that scrolling brought in can be ordered among themselves until they come into view.
    return sinceMs === Infinity || (foundMs > sinceMs && element.getBoundingClientRect().top >= innerHeight);
  }

  /**
   * @param {number[]} order
   * @param {Outcome} outcome
   */
  #show(order, outcome) {
    this.listing.show(order);
    this.outcome = outcome;
    const arrangement = { shown: this.listing.shown, ours: this.ours, outcome, ranking: this.ranking };
    remember.send({ query: this.query, results: this.listing.results, arrangement }).catch(() => {});
    this.#onChange();
  }
}
