/** The page's side of an extension-owned frame, the only place on a page where text from the history may appear. */

import { frameFinished, issueTicket, renewSubject } from "./messages.js";

/**
 * Makes the frame frames/KIND.html. Put it in a closed shadow root, and give it a size that does not depend on what
 * it shows, because the page can measure it.
 * @param {object} frame
 * @param {string} frame.kind
 * @param {unknown} frame.subject All that the frame may ask about.
 * @param {string} frame.title
 * @param {"light" | "dark"} frame.scheme
 * @param {(sequel: string) => void} frame.onFinished
 * @param {() => Promise<unknown>} [frame.onRenew] Catches up with a change made in the frame, and gives the new subject.
 * @param {AbortSignal} frame.signal
 */
export async function createFrame({ kind, subject, title, scheme, onFinished, onRenew, signal }) {
  const ticket = await issueTicket.send({ kind, subject });
  frameFinished.handle((finished) => {
    if (finished.kind === kind) onFinished(finished.sequel);
  }, signal);
  if (onRenew) renewSubject(kind).handle(onRenew, signal);
  const src = `${chrome.runtime.getURL(`frames/${kind}.html`)}#${new URLSearchParams({ ticket, scheme })}`;
  return Object.assign(document.createElement("iframe"), { src, title });
}
