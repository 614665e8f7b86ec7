/** Whether the tab is in front with a person at it. */

import { HEARTBEAT_MS } from "../shared/protocol.js";
import { every, whileVisible } from "./lifetime.js";

/** @import { Visit } from "./visit.js" */

// A full screen of text takes a slow reader about this long, with no need to touch anything.
const IDLE_MS = 150_000;
const SIGNS_OF_LIFE = ["pointermove", "pointerdown", "wheel", "keydown", "focus"];

export class Presence {
  present = false;
  #visit;
  #onChange;
  #locked = false;
  #activeMs = Date.now();

  /**
   * @param {Visit} visit
   * @param {() => void} onChange
   */
  constructor(visit, onChange) {
    this.#visit = visit;
    this.#onChange = onChange;
    const { signal } = visit;
    /** @param {Event} event */
    const onActivity = ({ isTrusted, type, target }) => {
      // A page's script can move the focus between its elements with nobody there.
      if (!isTrusted || (type === "focus" && target !== window)) return;
      this.noteActivity();
    };
    for (const type of SIGNS_OF_LIFE) addEventListener(type, onActivity, { signal, capture: true, passive: true });
    // When the focus goes to a frame of this page, `hasFocus` is false for a moment.
    addEventListener("blur", () => setTimeout(() => this.#update()), { signal });
    // Chromium drops messages from a page that is entering the back/forward cache, so `pagehide` is too late.
    const beforeLeaving = () => {
      this.#update({ beat: true });
      visit.flush();
    };
    addEventListener("beforeunload", beforeLeaving, { signal });
    whileVisible(signal, (shown) => {
      this.#activeMs = Date.now();
      every(HEARTBEAT_MS, shown, () => this.#update({ beat: true }));
      shown.addEventListener("abort", () => this.#update());
      this.#update();
    });
  }

  noteActivity() {
    this.#activeMs = Date.now();
    if (!this.present) this.#update();
  }

  /** @param {boolean} locked */
  setLocked(locked) {
    this.#locked = locked;
    this.#update();
  }

  #update({ beat = false } = {}) {
    const inFront = !this.#visit.signal.aborted && !document.hidden && document.hasFocus() && !this.#locked;
    const present = inFront && Date.now() - this.#activeMs < IDLE_MS;
    const changed = present !== this.present;
    this.present = present;
    if (changed || (beat && present)) this.#visit.emit({ kind: "presence", present });
    if (!changed) return;
    if (!present) this.#visit.flush();
    this.#onChange();
  }
}
