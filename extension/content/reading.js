/** Records an ordinary page, once it has proved to be no sign-in or payment page. */

import { offerOverlay } from "../overlay/host.js";
import { Catalogue } from "./catalogue.js";
import { ADOPTION_MS } from "./leftovers.js";
import { LONG_ARTICLE, privateFormOf, SHORT_ARTICLE, textLength } from "./private-forms.js";
import { watchSelection } from "./selection.js";
import { Stay } from "./stay.js";
import { watchMainText } from "./text/watch.js";
import { Viewport } from "./viewport.js";

/** @import { Admission, PrivateForm } from "../shared/messages.js" */
/** @import { Leftovers } from "./leftovers.js" */
/** @import { Hooks } from "./stay.js" */
/** @import { Passage } from "./text/passage.js" */

/** Apps draw their forms late. The less text a page has, the longer its events are held in case one appears. */
const HOLD_MS = { longArticle: 500, shortArticle: 2_500, other: 6_000 };

export class Reading {
  /** @type {PrivateForm | null} */
  privateForm = null;
  /** @type {Passage[]} The main text on screen, with what the previous route left. */
  passages = [];
  /** @type {{stay: Stay, catalogue: Catalogue, viewport: Viewport, sinceMs: number} | null} */
  #open = null;
  /** @type {Passage[] | null} The latest extraction, which may belong to an address that is not admitted yet. */
  #pending = null;
  #lifetime = new AbortController();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #holdTimer;
  #admission;
  #url;
  #leftovers;
  #hooks;

  /**
   * @param {Admission} admission
   * @param {Leftovers} leftovers
   * @param {Hooks} hooks
   */
  constructor(admission, leftovers, hooks) {
    this.#admission = admission;
    this.#leftovers = leftovers;
    this.#hooks = hooks;
    this.#url = location.href;
    const { signal } = this.#lifetime;
    watchMainText(signal, (passages) => {
      this.#pending = passages;
      this.#review();
    });
    setTimeout(() => this.#review(), ADOPTION_MS);
    // The person is about to type, perhaps into a form that only a change of style has revealed.
    addEventListener("focusin", ({ target }) => target instanceof HTMLInputElement && this.#checkForms(), { signal });
    for (const type of ["blur", "beforeunload"]) addEventListener(type, () => this.#releaseEarly(), { signal });
    document.addEventListener("visibilitychange", () => document.hidden && this.#releaseEarly(), { signal });
  }

  get stay() {
    return this.#open?.stay;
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
    this.stay?.visit.end();
  }

  #isCurrent() {
    return !this.#lifetime.signal.aborted && location.href === this.#url;
  }

  #review() {
    if (!this.#pending || !this.#isCurrent()) return;
    this.passages = this.#pending;
    if (this.#checkForms()) return;
    const own = this.#leftovers.without(this.passages);
    if (!this.#open && own.length === 0 && this.passages.length > 0) return;
    const { stay, catalogue, viewport, sinceMs } = (this.#open ??= this.#begin());
    stay.retitle(this.#leftovers.title);
    catalogue.update(own);
    viewport.update();
    this.#hooks.onChange();
    if (!stay.visit.isHeld) return;
    const length = textLength(own);
    const kind = length >= LONG_ARTICLE ? "longArticle" : length >= SHORT_ARTICLE ? "shortArticle" : "other";
    clearTimeout(this.#holdTimer);
    this.#holdTimer = setTimeout(() => this.#release(), sinceMs + HOLD_MS[kind] - performance.now());
  }

  #begin() {
    const stay = new Stay(this.#admission, "page", this.#leftovers.title, this.#hooks);
    const catalogue = new Catalogue(stay.visit);
    watchSelection(stay.visit, catalogue);
    offerOverlay(stay.visit);
    return { stay, catalogue, viewport: new Viewport(stay.visit, catalogue), sinceMs: performance.now() };
  }

  #release() {
    if (this.stay?.visit.isHeld && !this.#checkForms()) this.stay?.visit.release();
  }

  /** The person is leaving, and their next search should know of an article, however briefly they had it open. */
  #releaseEarly() {
    if (textLength([...(this.#open?.catalogue.current.keys() ?? [])]) >= SHORT_ARTICLE) this.#release();
  }

  /** @returns {boolean} Whether the page is private. If so, what has not been sent is dropped. */
  #checkForms() {
    if (!this.#pending || !this.#isCurrent()) return this.privateForm !== null;
    // A receipt follows a payment at the same address. The form of the route before says nothing of this one.
    const staysPrivate = this.privateForm === "payment" && !this.#leftovers.followsPrivateRoute;
    const form = staysPrivate ? "payment" : privateFormOf(this.passages);
    if (form) {
      this.stay?.visit.discard();
      this.#open = null;
    }
    if (form !== this.privateForm) this.#hooks.onChange();
    this.privateForm = form;
    return form !== null;
  }
}
