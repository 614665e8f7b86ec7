/** Records an ordinary page, or a frame in one, once it has proved not to be private. */

import { Catalogue } from "./catalogue.js";
import { ADOPTION_MS } from "./stale-text.js";
import { every, whileVisible } from "./lifetime.js";
import { isArticle, LONG_ARTICLE, privateFormOf, SHORT_ARTICLE, textLength } from "./private-forms.js";
import { watchSelection } from "./selection.js";
import { watchText } from "./text/watch.js";
import { Viewport } from "./viewport.js";

/** @import { Admission, PageSkipReason } from "../shared/messages.js" */
/** @import { StaleText } from "./stale-text.js" */
/** @import { Hooks, Stay } from "./stay.js" */
/** @import { Passage } from "./text/passage.js" */
/** @import { PageText } from "./text/watch.js" */
/** @import { Recorder } from "./visit.js" */

/**
 * Where the events go: to a visit of the page's own, or from a frame to the page round it.
 * @typedef {object} Outlet
 * @property {Recorder} visit
 * @property {Stay} [stay]
 * @property {(catalogue: Catalogue, viewport: Viewport) => (frames: HTMLIFrameElement[]) => void} [readFrames]
 */

/**
 * Apps draw their forms late. The less text a page has, the longer its events are held in case one appears. Only time
 * on screen counts, so a page that was passed on the way to another leaves no trace.
 */
const HOLD_MS = { longArticle: 1_000, shortArticle: 2_500, other: 6_000 };
const HOLD_STEP_MS = 250;

export class Reading {
  /** @type {PageSkipReason | null} */
  skipReason = null;
  /** @type {Passage[]} The text on screen, with what the previous route left. */
  passages = [];
  /** @type {(Outlet & {catalogue: Catalogue, viewport: Viewport, offer?: (frames: HTMLIFrameElement[]) => void, seenMs: number}) | null} */
  #open = null;
  /** @type {PageText | null} The latest extraction, which may belong to an address that is not admitted yet. */
  #pending = null;
  #lifetime = new AbortController();
  #admission;
  #url;
  #staleText;
  #hooks;
  #makeOutlet;

  /**
   * @param {Admission} admission
   * @param {StaleText} staleText
   * @param {Hooks} hooks
   * @param {(admission: Admission, title: string, hooks: Hooks) => Outlet} makeOutlet
   */
  constructor(admission, staleText, hooks, makeOutlet) {
    this.#admission = admission;
    this.#staleText = staleText;
    this.#hooks = hooks;
    this.#makeOutlet = makeOutlet;
    this.#url = location.href;
    const { signal } = this.#lifetime;
    watchText(signal, admission.isIncluded, (text) => {
      this.#pending = text;
      this.#review();
    });
    setTimeout(() => this.#review(), ADOPTION_MS);
    // The person is about to type, perhaps into a form that only a change of style has revealed.
    addEventListener("focusin", ({ target }) => target instanceof HTMLInputElement && this.#checkSkipReason(), {
      signal,
    });
    for (const type of ["blur", "beforeunload"]) addEventListener(type, () => this.#releaseEarly(), { signal });
    document.addEventListener("visibilitychange", () => document.hidden && this.#releaseEarly(), { signal });
  }

  get stay() {
    return this.#open?.stay;
  }

  /** Whether the page has had time to show its text, and has none. */
  get isEmpty() {
    return this.#open !== null && this.#open.catalogue.chars === 0 && this.#open.seenMs >= HOLD_MS.shortArticle;
  }

  /** @param {Admission} admission For the same page, though perhaps with another fragment. */
  adjust(admission) {
    this.#admission = admission;
    this.stay?.adjust(admission);
    if (this.#url === location.href) return;
    this.#url = location.href;
    this.#review();
  }

  end() {
    this.#releaseEarly();
    this.#lifetime.abort();
    this.#open?.visit.end();
  }

  #isCurrent() {
    return !this.#lifetime.signal.aborted && location.href === this.#url;
  }

  #review() {
    if (!this.#pending || !this.#isCurrent()) return;
    this.passages = this.#pending.passages;
    if (this.#checkSkipReason()) return;
    const own = this.#staleText.without(this.passages);
    if (!this.#open && own.length === 0 && this.passages.length > 0) return;
    const { stay, viewport, offer } = (this.#open ??= this.#begin());
    stay?.retitle(this.#staleText.title);
    viewport.update(own.filter(({ isSettled }) => isSettled));
    offer?.(this.#pending.frames);
    this.#hooks.onChange();
  }

  #begin() {
    const outlet = this.#makeOutlet(this.#admission, this.#staleText.title, this.#hooks);
    const catalogue = new Catalogue(outlet.visit);
    const viewport = new Viewport(outlet.visit, catalogue);
    const open = { ...outlet, catalogue, viewport, offer: outlet.readFrames?.(catalogue, viewport), seenMs: 0 };
    watchSelection(outlet.visit, catalogue);
    const holding = new AbortController();
    whileVisible(AbortSignal.any([outlet.visit.signal, holding.signal]), (shown) => {
      every(HOLD_STEP_MS, shown, () => {
        open.seenMs += HOLD_STEP_MS;
        const length = this.#length();
        const kind = length >= LONG_ARTICLE ? "longArticle" : length >= SHORT_ARTICLE ? "shortArticle" : "other";
        if (open.seenMs >= HOLD_MS[kind]) this.#release();
        if (!outlet.visit.isHeld) holding.abort();
        this.#hooks.onChange();
      });
    });
    return open;
  }

  /** Of the text that is waiting to be sent, that of the page's frames included. */
  #length() {
    const catalogue = this.#open?.catalogue;
    return catalogue ? Math.max(catalogue.chars, textLength([...catalogue.current.keys()])) : 0;
  }

  #release() {
    if (this.#open?.visit.isHeld && !this.#checkSkipReason()) this.#open?.visit.release();
  }

  /** The person is leaving, and their next search should know of an article, though they had it open only briefly. */
  #releaseEarly() {
    if ((this.#open?.seenMs ?? 0) >= HOLD_MS.longArticle && this.#length() >= SHORT_ARTICLE) this.#release();
  }

  /** @returns {boolean} Whether the page is not to be recorded. If so, what has not been sent is dropped. */
  #checkSkipReason() {
    if (!this.#pending || !this.#isCurrent()) return this.skipReason !== null;
    const skipReason = this.#lastingSkipReason() ?? this.#skipReasonOf(this.#pending);
    if (skipReason) {
      this.#open?.visit.discard();
      this.#open = null;
    }
    if (skipReason !== this.skipReason) this.#hooks.onChange();
    this.skipReason = skipReason;
    return skipReason !== null;
  }

  /**
   * A receipt follows a payment at the same address, and a chat may hide its box while it answers. What the route
   * before left says nothing of this one.
   */
  #lastingSkipReason() {
    const lasts = this.skipReason === "payment" || this.skipReason === "conversation";
    return lasts && !this.#staleText.followsPrivateRoute ? this.skipReason : null;
  }

  /**
   * @param {PageText} text
   * @returns {PageSkipReason | null}
   */
  #skipReasonOf({ kind, passages, roots }) {
    const main = passages.filter(({ side }) => !side);
    return kind ?? privateFormOf(main, roots) ?? (this.#admission.mayBePayment && !isArticle(main) ? "billing" : null);
  }
}
