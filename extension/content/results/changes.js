/** Tells when a page may have added, removed or rewritten results. */

/**
 * Calls back before the next paint, so that an order which the page undoes is put back unseen.
 * @param {string} selector Matches a result.
 * @param {() => void} onChange Its own changes to the page are not reported.
 * @param {AbortSignal} signal
 */
export function watchResults(selector, onChange, signal) {
  let due = false;
  const report = () => {
    lastCall.disconnect();
    if (!due || signal.aborted) return;
    due = false;
    onChange();
    observer.takeRecords();
  };
  // A page that draws inside an animation frame is painted before the next one. Resize observers still come in time.
  const lastCall = new ResizeObserver(report);
  /** @param {MutationRecord} record */
  const concernsResults = ({ target, addedNodes }) =>
    (target instanceof Element ? target : target.parentElement)?.closest(selector) ||
    [...addedNodes].some((node) => node instanceof Element && (node.matches(selector) || node.querySelector(selector)));
  const observer = new MutationObserver((records) => {
    // While the page is being parsed, whatever comes after the list shows that it is whole.
    if (due || !(document.readyState === "loading" || records.some(concernsResults))) return;
    due = true;
    // A hidden tab gets no animation frames.
    if (document.hidden) setTimeout(report);
    else requestAnimationFrame(report);
    lastCall.observe(document.documentElement);
  });
  observer.observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ["href"] });
  signal.addEventListener("abort", () => observer.disconnect());
}
