// What every dashboard page may use: parts that stay current, copy and back buttons, and forms that ask first.

import "./saving.js";

const REFRESH_MS = 1500;

/**
 * Keeps an element in step with the server-rendered fragment at its `data-live` address.
 * @param {HTMLElement} element
 */
async function keepCurrent(element) {
  let shown = "";
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    // Replacing the part that has the focus would throw a keyboard user back to the top.
    if (document.hidden || element.querySelector(":focus-visible")) continue;
    const html = await fetchFragment(element.dataset.live ?? "");
    // eslint-disable-next-line no-restricted-properties -- the server's templates have escaped all text in it
    if (html !== shown) element.innerHTML = shown = html;
  }
}

/** @param {string} address */
async function fetchFragment(address) {
  const response = await fetch(address).catch(() => null);
  if (response?.ok) return response.text();
  const cause = response ? "Readlight could not bring this up to date. Reload the page." : "Readlight is not running.";
  return `<p class="note bad">${cause}</p>`;
}

for (const element of document.querySelectorAll("[data-live]")) {
  if (element instanceof HTMLElement) keepCurrent(element);
}

document.addEventListener("click", async ({ target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  if ("back" in target.dataset) history.back();
  if ("copy" in target.dataset) {
    await navigator.clipboard.writeText(target.previousElementSibling?.textContent ?? "");
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = "Copy"), 2000);
  }
});

document.addEventListener("submit", (event) => {
  const question = event.target instanceof HTMLFormElement && event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// Going back must not bring up the owner's page from memory while a study's participant has the browser.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
