/** Forgets the page or the site under the popup, after asking once. */

import { forget } from "../shared/messages.js";

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {"page" | "site"} */
let whole = "page";

/**
 * @param {string} message
 * @param {boolean} asking
 */
function showStatus(message, asking = false) {
  element("forget-message").textContent = message;
  element("forget-choices").hidden = asking;
  element("forget-confirm").hidden = !asking;
}

for (const choice of /** @type {const} */ (["page", "site"])) {
  element(`forget-${choice}`).addEventListener("click", () => {
    whole = choice;
    showStatus(`Erase every visit to this ${choice}? This cannot be undone.`, true);
    element("forget-no").focus();
  });
}

element("forget-no").addEventListener("click", () => {
  showStatus("");
  element(`forget-${whole}`).focus();
});

element("forget-yes").addEventListener("click", async () => {
  showStatus("Forgetting…");
  const [{ id: tabId = -1 }] = await chrome.tabs.query({ active: true, currentWindow: true });
  try {
    showStatus(`${await forget.send({ tabId, whole })} A new visit is recorded again, unless you exclude the site.`);
  } catch (error) {
    showStatus(error instanceof Error ? error.message : String(error));
  }
});
