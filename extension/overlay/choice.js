/** Whether the overlay is switched on. The popup and the content scripts both read it from the browser's storage. */

const KEY = "overlay";

/** @param {boolean} on */
export function chooseOverlay(on) {
  return chrome.storage.local.set({ [KEY]: on });
}

/**
 * Calls `listener` with the choice now, and after every change.
 * @param {(on: boolean) => void} listener
 * @param {AbortSignal} [signal]
 */
export function watchOverlayChoice(listener, signal) {
  /** @param {Record<string, chrome.storage.StorageChange>} changes */
  const onChanged = (changes) => KEY in changes && listener(changes[KEY].newValue === true);
  chrome.storage.local.onChanged.addListener(onChanged);
  // After an update, a content script that is left behind has no `chrome.storage`.
  signal?.addEventListener("abort", () => chrome.storage?.local.onChanged.removeListener(onChanged));
  void chrome.storage.local.get(KEY).then((kept) => signal?.aborted || listener(kept[KEY] === true));
}
