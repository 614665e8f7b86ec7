/** The form by which an extension from a store is paired. */

import { pair } from "../shared/messages.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("pairing"));
const outcome = /** @type {HTMLElement} */ (document.getElementById("pairing-error"));

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const given = new FormData(form);
  outcome.textContent = "";
  try {
    await pair.send({ code: String(given.get("code")), port: Number(given.get("port")) });
  } catch (error) {
    outcome.textContent = error instanceof Error ? error.message : String(error);
  }
});
