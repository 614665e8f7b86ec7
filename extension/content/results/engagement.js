/** Notices when the reader begins to point at, scroll or step through the results. From then on they stay put. */

// A hand on a mouse, or a knock on the desk, moves the pointer by less than this.
const TREMOR_PX = 4;
const SCROLL_KEYS = new Set(["ArrowDown", "ArrowUp", "PageDown", "PageUp", "End", " "]);

export class Engagement {
  /** When it began, on the clock of `performance.now`. */
  sinceMs = Infinity;

  /**
   * @param {(target: EventTarget | null) => boolean} isResult
   * @param {AbortSignal} signal
   */
  constructor(isResult, signal) {
    /**
     * @template {keyof WindowEventMap} Type
     * @param {Type} type
     * @param {(event: WindowEventMap[Type]) => boolean} counts
     */
    const watch = (type, counts) => {
      /** @param {WindowEventMap[Type]} event */
      const listener = (event) => {
        if (this.sinceMs === Infinity && event.isTrusted && counts(event)) this.sinceMs = performance.now();
      };
      addEventListener(type, listener, { capture: true, passive: true, signal });
    };

    // Browsers send a move for a resting pointer when the page beneath it changes, so only distance tells.
    /** @type {PointerEvent | undefined} */
    let first;
    watch("pointermove", (event) => {
      first ??= event;
      const travelledPx = Math.hypot(event.screenX - first.screenX, event.screenY - first.screenY);
      return Math.max(travelledPx, Math.hypot(event.movementX, event.movementY)) > TREMOR_PX && isResult(event.target);
    });
    watch("pointerdown", (event) => isResult(event.target));
    watch("focusin", (event) => isResult(event.target));
    watch("wheel", () => true);
    watch("touchmove", () => true);
    watch("keydown", (event) => SCROLL_KEYS.has(event.key) && !isTyping(event.target));
    // Dragging the scroll bar sends nothing else. A page that jumps to its top for a new search is not the reader.
    watch("scroll", (event) => event.target === document && scrollY > TREMOR_PX);
  }
}

/** @param {EventTarget | null} target */
function isTyping(target) {
  return target instanceof Element && target.matches("input, textarea, select, [contenteditable]");
}
