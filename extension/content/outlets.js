/** Where a reading's events go: into a visit of the page's own, or from a frame to the page round it. */

import { offerOverlay } from "../overlay/host.js";
import { relay } from "../shared/messages.js";
import { frameIndex, Frames } from "./frames.js";
import { throttled } from "./lifetime.js";
import { watchPointer } from "./pointer.js";
import { Stay } from "./stay.js";

/** @import { Admission } from "../shared/messages.js" */
/** @import { VisitEvent } from "../shared/protocol.js" */
/** @import { Outlet } from "./reading.js" */
/** @import { Hooks } from "./stay.js" */

const SIGN_OF_LIFE_MS = 5_000;

/**
 * @param {Admission} admission
 * @param {string} title
 * @param {Hooks} hooks
 * @returns {Outlet}
 */
export function pageOutlet(admission, title, hooks) {
  const stay = new Stay(admission, "page", title || fileName(), hooks);
  offerOverlay(stay.visit);
  return {
    stay,
    visit: stay.visit,
    readFrames(catalogue, viewport) {
      const frames = new Frames(stay, catalogue, viewport);
      return (elements) => frames.offer(elements);
    },
  };
}

/**
 * @param {Admission} admission
 * @param {string} _title
 * @param {Hooks} hooks
 * @returns {Outlet}
 */
export function frameOutlet({ hostVisit = "" }, _title, { onRefused }) {
  const visit = new Relay(hostVisit, onRefused);
  const { signal } = visit;
  watchPointer(visit, null);
  // The page round the frame hears nothing of the keys and the wheel here.
  const tell = throttled(SIGN_OF_LIFE_MS, signal, () => visit.emit({ kind: "presence", present: true }));
  for (const type of ["wheel", "keydown"])
    addEventListener(type, (e) => e.isTrusted && tell(), { signal, passive: true });
  return { visit };
}

/** A text file has no title. */
function fileName() {
  return document.contentType.includes("html") ? "" : (location.pathname.split("/").at(-1) ?? "");
}

/** Passes events on as they happen. The page stamps them with the time. */
class Relay {
  isHeld = true;
  #key = String(Math.random());
  #lifetime = new AbortController();
  /** @type {VisitEvent[]} */
  #waiting = [];
  #hostVisit;
  #onRefused;

  /**
   * @param {string} hostVisit
   * @param {() => void} onRefused
   */
  constructor(hostVisit, onRefused) {
    this.#hostVisit = hostVisit;
    this.#onRefused = onRefused;
  }

  get signal() {
    return this.#lifetime.signal;
  }

  /** @param {VisitEvent} event */
  emit(event) {
    if (!this.signal.aborted && this.#waiting.push(event) === 1 && !this.isHeld) queueMicrotask(() => this.#send());
  }

  release() {
    this.isHeld = false;
    void this.#send();
  }

  end() {
    this.discard();
  }

  discard() {
    if (this.signal.aborted) return;
    this.#lifetime.abort();
    this.#waiting = [{ kind: "viewport", scroll_x_px: 0, scroll_y_px: 0, shown: [] }];
    if (!this.isHeld) void this.#send();
  }

  async #send() {
    const report = { index: frameIndex(), key: this.#key, visit: this.#hostVisit, events: this.#waiting.splice(0) };
    const isWanted = await relay.send(report).catch(() => false);
    if (!isWanted && !this.signal.aborted) this.#onRefused();
  }
}
