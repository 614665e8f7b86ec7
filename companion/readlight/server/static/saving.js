// Sends a form marked `data-saves` whenever it changes, and says in the form how that went.

/** One at a time, so that the last change is the one that stays. */
let queue = Promise.resolve();

/**
 * @param {HTMLFormElement} form
 * @param {FormData} body
 * @returns {Promise<string>} Why it was not saved, or nothing.
 */
async function send(form, body) {
  // `keepalive`, because a text field changes just as the user leaves for another page.
  const request = {
    method: "POST",
    body,
    headers: { Accept: "application/json" },
    keepalive: true,
  };
  const answer = await fetch(form.action, request).catch(() => null);
  if (!answer) return "Readlight is not running.";
  if (!answer.ok) return (await answer.json().catch(() => ({}))).error ?? "Reload the page and try again.";
  if (form.closest("[data-changes-menu]")) {
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    document.querySelector(".side nav")?.replaceChildren(...page.querySelectorAll(".side nav a"));
  }
  return "";
}

/** @param {Element} control */
function isChanged(control) {
  if (control instanceof HTMLSelectElement) return !control.selectedOptions[0].defaultSelected;
  if (!(control instanceof HTMLInputElement)) return false;
  return control.checked !== control.defaultChecked || control.value !== control.defaultValue;
}

for (const form of document.querySelectorAll("form[data-saves]")) {
  const [receipt, control] = [form.querySelector(".receipt"), form.querySelector("[id][name]")];
  if (!(form instanceof HTMLFormElement && receipt && control)) continue;
  /** @type {(text: string, fault: string) => void} */
  const report = (text, fault) => {
    receipt.textContent = fault ? `Not saved. ${fault}` : text;
    receipt.classList.toggle("failed", Boolean(fault));
  };
  /** At each key, since a number field that holds letters has no value, and may never count as changed. */
  const check = () => {
    const input = control instanceof HTMLInputElement ? control : null;
    form.querySelector("[data-value]")?.replaceChildren(input?.value ?? "");
    report("", input?.validationMessage ?? "");
    return input?.validity.valid ?? true;
  };
  const save = () => {
    if (!check()) return;
    const body = new FormData(form);
    queue = queue.then(async () => {
      const fault = await send(form, body).catch(String);
      if (check()) report("Saved", fault);
    });
  };
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", check);
  form.addEventListener("change", save);
  // The page can be used before this script has loaded.
  if (isChanged(control)) save();
}
