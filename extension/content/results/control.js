/** The one control on a result page. It floats in a corner, so that its coming and going moves nothing. */

import { createButton, createWidget } from "./widget.js";

/** @typedef {{label: string, run: () => void}} Action */

const STYLE = `
  .widget {
    position: fixed; inset: auto 16px 16px auto; z-index: 2147483646;
    display: flex; flex-wrap: wrap; align-items: center; gap: 2px; max-width: calc(100vw - 56px); padding: 3px 4px 3px 12px;
    background: var(--paper); border: 1px solid var(--line); border-radius: 18px; box-shadow: 0 1px 6px #0000001f;
  }
  .widget::before { content: ""; width: 7px; height: 7px; border-radius: 50%; background: var(--accent); }
  span { padding: 4px 6px; }
  button { padding: 4px 10px; font-weight: 500; }
`;

export class Control {
  #widget = createWidget("readlight-control", STYLE);
  #status = Object.assign(document.createElement("span"), { role: "status" });
  /** @type {HTMLButtonElement[]} Kept from one state to the next, so that the keyboard's focus stays. */
  #buttons = [];
  /** @type {(Action | null)[]} */
  #actions = [];

  constructor() {
    Object.assign(this.#widget.body, { role: "group", ariaLabel: "Readlight", lang: "en" }).append(this.#status);
  }

  /**
   * @param {string} status
   * @param {(Action | null)[]} actions With none, the control is not shown.
   * @param {"light" | "dark"} scheme
   */
  show(status, actions, scheme) {
    const { host, body } = this.#widget;
    if (!actions.some(Boolean)) return this.remove();
    this.#actions = actions;
    // A screen reader announces every write.
    if (this.#status.textContent !== status) this.#status.textContent = status;
    actions.forEach((action, slot) => {
      this.#buttons[slot] ??= body.appendChild(createButton(() => this.#actions[slot]?.run()));
      Object.assign(this.#buttons[slot], { hidden: !action, textContent: action?.label ?? "" });
    });
    body.style.colorScheme = scheme;
    if (!host.isConnected) document.body.append(host);
  }

  focus() {
    this.#buttons.find(({ hidden }) => !hidden)?.focus();
  }

  remove() {
    this.#widget.host.remove();
  }
}
