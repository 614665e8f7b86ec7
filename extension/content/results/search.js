/** One search: asks for our order, decides which results may still move, and keeps what is to be recorded. */

import { Engagement } from "./engagement.js";
import { Listing } from "./listing.js";
import { recall, remember, rerank, switchOff } from "./messages.js";
import { extended, movedWithin, sameOrder } from "./order.js";
import { readResults } from "./parse.js";

/** @import { Outcome } from "../../shared/protocol.js" */
/** @import { Engine } from "./engine.js" */
/** @import { Ranked } from "./messages.js" */
/** @import { Wait } from "./wait.js" */

/** @typedef {"arrival" | "return" | "request"} Occasion Only at the reader's request may anything move at any time. */

// After this long the reader may be reading the results without having touched anything.
const PATIENCE_MS = 2_000;
const ASK_AGAIN_MS = 500;

export class Search {
  /** @type {Outcome} */
  outcome = "unanswered";
  /** The latest ranking that was shown whole. Clicks are credited to it. */
  ranking = "";
  /** Whether asking for an order has come to an end yet, with an answer or without. */
  isSettled = false;
  /** @type {Ranked | "off" | null} */
  #answer = null;
  #engagement;
  #onChange;
  #signal;
  #wait;
  #asking = 0;

  /**
   * @param {Engine} engine
   * @param {string} query
   * @param {{onChange: () => void, signal: AbortSignal, wait: Wait | null}} setting Only a study has a `wait`.
   */
  constructor(engine, query, { onChange, signal, wait }) {
    this.engine = engine;
    this.query = query;
    this.listing = new Listing(engine.hydrated ?? false);
    this.#onChange = onChange;
    this.#signal = signal;
    this.#wait = wait;
    this.#engagement = new Engagement((target) => this.listing.indexOf(target) >= 0, signal);
    signal.addEventListener("abort", () => this.listing.clear());
  }

  /** The companion's latest answer, whether or not it is shown. */
  get ours() {
    return this.#answer === "off" ? null : this.#answer;
  }

  get isOff() {
    return this.#answer === "off";
  }

  /** Whether applying our order would change the page. */
  get canApply() {
    const { ours, listing } = this;
    return ours !== null && !this.#agrees(ours, listing.shown, listing.hidden);
  }

  get asked() {
    return { query: this.query, results: this.listing.results };
  }

  /**
   * Reads the page again, and has any new results ranked.
   * @param {Occasion} occasion
   */
  async refresh(occasion) {
    const change = this.listing.update(() => readResults(this.engine, document, location.href));
    if (change === "replaced") {
      this.#answer = null;
      this.ranking = "";
      if (this.outcome !== "restored") this.outcome = "unanswered";
    }
    if (change !== "same") this.#wait?.expect(change === "replaced");
    // The question goes first, so that the companion works while the page is drawn.
    const arranged = (change !== "same" || occasion === "request") && this.#arrange(occasion);
    this.#onChange();
    await arranged;
  }

  /** The page was scrolled before its results were found, so the reader is among them already. */
  noteScrolled() {
    this.#engagement.sinceMs = Math.min(this.#engagement.sinceMs, performance.now());
  }

  restore() {
    this.#show([], [], "restored");
  }

  apply() {
    if (!this.ours) return;
    this.ranking = this.ours.ranking;
    this.#show(this.ours.order, this.ours.hidden, "ranked");
  }

  /**
   * Holds for this query on this engine, its later pages included, until the browser closes.
   * @param {boolean} off
   */
  async setOff(off) {
    await switchOff.send({ query: this.query, off });
    if (!off) this.#answer = null;
    await this.#arrange("request");
  }

  /** @param {Occasion} occasion */
  async #arrange(occasion) {
    const turn = ++this.#asking;
    // The toolbar icon reports a companion that is away, so the page has nothing to add.
    const earlier = occasion === "return" ? await recall.send(this.asked).catch(() => null) : null;
    const answer = earlier ? earlier.answer : await this.#ask(turn);
    if (turn !== this.#asking || this.#signal.aborted) return;
    this.isSettled = true;
    this.#wait?.settle(Boolean(earlier));
    // Once a participant has seen the engine's order, the search has failed, even if ours turns out the same.
    const isMissed = this.#wait?.isOver && this.outcome === "unanswered";
    this.#answer = answer ?? this.#answer;
    if (earlier) {
      this.ranking = earlier.ranking;
      this.#show(earlier.shown, earlier.hidden, earlier.outcome);
    } else if (answer === "off") {
      this.restore();
    } else if (answer && occasion === "request") {
      this.apply();
    } else if (answer && this.outcome !== "restored" && !isMissed) {
      this.#offer(answer);
    } else {
      this.#show(this.listing.shown, this.listing.hidden, this.outcome);
    }
  }

  /**
   * While a study waits, a companion that is away or restarting is asked again.
   * @param {number} turn
   */
  async #ask(turn) {
    for (;;) {
      const answer = await rerank.send(this.asked).catch(() => null);
      if (answer || !this.#isHeld || turn !== this.#asking) return answer;
      await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
    }
  }

  get #isHeld() {
    return this.#wait?.isOver === false;
  }

  /** @param {Ranked} ours */
  #offer(ours) {
    const { listing } = this;
    const free = new Set(ours.order.filter((index) => this.#mayMove(index)));
    const shown = movedWithin(listing.shown, ours.order, (index) => free.has(index));
    const hidden = shown.filter((index) => (free.has(index) ? ours : listing).hidden.includes(index));
    if (this.#agrees(ours, shown, hidden)) this.apply();
    else if (this.outcome === "ranked") this.#show(shown, hidden, "ranked");
    else this.#show(shown, hidden, this.#engagement.sinceMs < Infinity ? "interrupted" : "unanswered");
  }

  /**
   * @param {Ranked} ours
   * @param {number[]} shown
   * @param {number[]} hidden
   */
  #agrees(ours, shown, hidden) {
    return (
      sameOrder(shown, extended(ours.order, shown.length)) &&
      shown.every((index) => hidden.includes(index) === ours.hidden.includes(index))
    );
  }

  /** @param {number} index */
  #mayMove(index) {
    if (this.#isHeld) return true;
    const { element, foundMs } = this.listing.entries[index];
    if (performance.now() - foundMs > PATIENCE_MS && !document.hidden) return false;
    // In a study, nothing moves on screen once the wait is over.
    const sinceMs = this.#wait ? -Infinity : this.#engagement.sinceMs;
    // Results that scrolling brought in can be ordered among themselves until they come into view.
    return sinceMs === Infinity || (foundMs > sinceMs && element.getBoundingClientRect().top >= innerHeight);
  }

  /**
   * @param {number[]} order
   * @param {number[]} hidden
   * @param {Outcome} outcome
   */
  #show(order, hidden, outcome) {
    this.listing.show(order, hidden);
    this.outcome = outcome;
    const arrangement = { shown: this.listing.shown, hidden, answer: this.#answer, outcome, ranking: this.ranking };
    remember.send({ ...this.asked, arrangement }).catch(() => {});
    this.#onChange();
  }
}
