// The wristband page: uploads what is dropped or chosen, and follows its preview and its import.

const POLL_MS = 400;

const form = /** @type {HTMLFormElement} */ (document.getElementById("upload"));
const zone = /** @type {HTMLElement} */ (form.querySelector(".drop"));
const picker = /** @type {HTMLInputElement} */ (form.querySelector("[type=file]"));
const state = /** @type {HTMLElement} */ (document.getElementById("import-state"));

/** @typedef {{path: string, file: File}} Dropped */

/**
 * @param {FileSystemEntry} entry
 * @returns {AsyncGenerator<Dropped>}
 */
async function* filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    yield { path: entry.fullPath.slice(1), file };
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  // Chromium hands over a folder's entries a hundred at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return;
    for (const child of entries) yield* filesIn(child);
  }
}

/** @param {DataTransfer} transfer */
async function droppedFiles(transfer) {
  // The items are gone after the first await.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  /** @type {Dropped[]} */
  const found = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) for await (const dropped of filesIn(entry)) found.push(dropped);
    else if (file) found.push({ path: file.name, file });
  }
  return found;
}

/**
 * @param {string} text
 * @param {string} className
 */
function showStatus(text, className) {
  state.replaceChildren(Object.assign(document.createElement("p"), { textContent: text, className }));
}

/** @param {Dropped[]} files */
async function upload(files) {
  showStatus("Copying…", "note");
  // A blob of files is read from disk as it is sent, so its size does not matter.
  const body = new Blob(files.flatMap(({ path, file }) => [`${JSON.stringify({ path, size: file.size })}\n`, file]));
  const response = await fetch(`${form.action}?preview`, { method: "POST", body });
  if (response.ok) await follow();
  else showStatus((await response.json()).error, "note bad");
}

async function follow() {
  do {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const { body } = await fetchPage(form.action);
    const [shown, fresh] = [state, body].map((parent) => parent.querySelector("progress"));
    // Replacing the Cancel button between press and release would lose the click.
    if (shown && fresh) shown.value = fresh.value;
    else state.replaceChildren(...body.childNodes);
  } while (state.querySelector("progress"));
  state.scrollIntoView({ block: "nearest" });
  if (state.querySelector(".good")) {
    const page = await fetchPage("/wrist");
    document.getElementById("day")?.replaceWith(page.getElementById("day") ?? "");
  }
}

/** @param {string} address */
async function fetchPage(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function explainFailure() {
  showStatus("The files could not be read, or Readlight is not running. Importing them again is safe.", "note bad");
}

picker.addEventListener("change", () => {
  const files = [...(picker.files ?? [])].map((file) => ({ path: file.name, file }));
  // Lets the same file be chosen again.
  picker.value = "";
  if (files.length > 0) upload(files).catch(explainFailure);
});

// On the whole page: a drop that just misses the zone would otherwise make the browser open the file.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  zone.classList.add("ready");
});
document.addEventListener("dragleave", () => zone.classList.remove("ready"));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  zone.classList.remove("ready");
  droppedFiles(event.dataTransfer).then(upload).catch(explainFailure);
});
form.addEventListener("submit", (event) => event.preventDefault());

// What is imported is what was previewed, so a changed option needs a new preview first.
state.addEventListener("input", () => {
  state.querySelector("#confirm")?.setAttribute("disabled", "");
  state.querySelector("#preview-again")?.classList.add("primary");
});

document.getElementById("scan")?.addEventListener("submit", ({ submitter }) => {
  if (submitter instanceof HTMLButtonElement) Object.assign(submitter, { disabled: true, textContent: "Looking…" });
});

if (state.querySelector("progress")) follow().catch(explainFailure);
