/** What all recorded pages have in common: a visit with its presence, window and pointer. */

import { MAX_TITLE_CHARS } from "../shared/protocol.js";
import { Placement } from "./placement.js";
import { watchPointer } from "./pointer.js";
import { Presence } from "./presence.js";
import { watchTyping } from "./typing.js";
import { Visit } from "./visit.js";

/** @import { Admission, Note } from "../shared/messages.js" */
/** @typedef {{onChange: () => void, onRefused: () => void}} Hooks */

const MAX_LANGUAGE_CHARS = 35;

export class Stay {
  /** @type {Note | null} */
  note = null;
  #title;

  /**
   * The visit starts out held: nothing is sent until its `release`.
   * @param {Admission} admission
   * @param {"page" | "results"} role
   * @param {string} title
   * @param {Hooks} hooks
   */
  constructor({ page, zoom, locked, study }, role, title, { onChange, onRefused }) {
    const onNote = (/** @type {Note | null} */ note) => {
      this.note = note;
      onChange();
    };
    this.visit = new Visit(page, study, { onRefused, onNote });
    this.#title = title;
    const language = document.documentElement.lang.slice(0, MAX_LANGUAGE_CHARS);
    this.visit.emit({ kind: "visit", url: page, title: title.slice(0, MAX_TITLE_CHARS), language, role });
    this.placement = new Placement(this.visit, zoom, onChange);
    this.presence = new Presence(this.visit, onChange);
    this.presence.setLocked(locked);
    watchPointer(this.visit, this.placement);
    watchTyping(this.visit.signal, this.placement);
  }

  /** @param {Admission} admission */
  adjust({ zoom, locked, study }) {
    this.visit.setClock(study);
    this.placement.setZoom(zoom);
    this.presence.setLocked(locked);
  }

  /** @param {string} title */
  retitle(title) {
    if (!title || title === this.#title) return;
    this.#title = title;
    this.visit.emit({ kind: "title", title: title.slice(0, MAX_TITLE_CHARS) });
  }
}
