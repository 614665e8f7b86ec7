/**
 * Records PDFs. The browsers' viewers tell an extension nothing of their text, their layout or the reader's input, and
 * Firefox runs no content script in its own. So the background times the visit, and the companion reads the file.
 */

import { Catalogue } from "../content/catalogue.js";
import { Visit } from "../content/visit.js";
import { pdfBytes, showsPdf } from "../shared/messages.js";
import { fetchPdf, NOT_A_PDF } from "../shared/pdf.js";
import { HEARTBEAT_MS, MAX_TITLE_CHARS } from "../shared/protocol.js";
import { admitAddress } from "./admission.js";
import { connection } from "./connection.js";
import { BROWSER, readPairing } from "./pairing.js";
import { onSessionChange } from "./preferences.js";
import { queueBatch } from "./recording.js";
import { currentStudy } from "./session.js";

/** @import { PageState, StudyState } from "../shared/messages.js" */
/** @typedef {{title: string, passages: string[], is_whole: boolean}} PdfText */

const IDLE_S = 150;
// A PDF that is passed on the way to another tab is neither fetched nor recorded.
const LOOK_MS = 1_000;
const LOOKS_LIKE_PDF = /\.pdf\b|\/e?pdf(direct|ft)?(\/|\?|\s)/i;

/** @type {Map<number, Pdf>} By tab. */
const open = new Map();
/** @type {Set<string>} Tabs, with their addresses, that another person opened. */
const leftOver = new Set();

/**
 * For a tab in which no page answers. If it holds a PDF, that is recorded from now on.
 * @param {chrome.tabs.Tab} tab
 * @param {() => void} onChange
 * @returns {Promise<PageState | undefined>}
 */
export async function describePdf({ id = -1, url = "", title = "", status }, onChange) {
  const [{ skipReason, page }, study] = await Promise.all([admitAddress(url), currentStudy()]);
  if (skipReason || page !== open.get(id)?.page) close(id);
  if (skipReason) return undefined;
  const isPdf =
    open.has(id) ||
    (BROWSER === "firefox" ? status === "complete" && LOOKS_LIKE_PDF.test(`${url} ${title}`) : await showsPdf.send(id));
  if (!isPdf) return undefined;
  const state = { inCall: false, present: false, screen: null, note: null };
  if (leftOver.has(`${id} ${url}`)) return { ...state, status: "left-over" };
  const pdf = open.get(id) ?? new Pdf(id, url, page, study, onChange);
  open.set(id, pdf);
  pdf.follow();
  return { ...state, status: pdf.status, note: pdf.note ? { text: pdf.note } : null };
}

/** @param {number} tabId */
function close(tabId) {
  open.get(tabId)?.visit.end();
  open.delete(tabId);
}

class Pdf {
  /** @type {PageState["status"]} */
  status = "waiting";
  note = "";
  #isFollowed = false;
  #isPresent = false;
  #isReading = false;
  /** @type {Uint8Array<ArrayBuffer> | undefined} Kept while the companion is away. */
  #bytes;
  #tabId;
  #url;
  #onChange;

  /**
   * @param {number} tabId
   * @param {string} url
   * @param {string} page
   * @param {StudyState | null} study
   * @param {() => void} onChange
   */
  constructor(tabId, url, page, study, onChange) {
    this.#tabId = tabId;
    this.#url = url;
    this.page = page;
    this.#onChange = onChange;
    this.visit = new Visit(page, study, {
      onRefused: () => close(tabId),
      onNote() {},
      deliver: async (batch) => queueBatch(batch, await admitAddress(url, batch.events[0].t_ms)),
    });
    this.visit.emit({ kind: "visit", url: page, title: "", language: "", role: "page", has_layout: false });
    this.visit.signal.addEventListener("abort", () => this.#setPresent(false));
  }

  /** Looks at the tab every second for as long as it is in front. */
  follow() {
    if (this.#isFollowed) return;
    this.#isFollowed = true;
    void this.#whileInFront().finally(() => {
      this.#isFollowed = false;
      this.#setPresent(false);
      this.visit.flush();
    });
  }

  async #whileInFront() {
    for (let seenMs = 0; !this.visit.signal.aborted; seenMs += LOOK_MS) {
      const tab = await chrome.tabs.get(this.#tabId).catch(() => null);
      if (!tab?.active) return;
      const [{ focused }, idle] = await Promise.all([chrome.windows.get(tab.windowId), chrome.idle.queryState(IDLE_S)]);
      this.#setPresent(focused && idle === "active", seenMs % HEARTBEAT_MS === 0);
      if (seenMs >= LOOK_MS && this.status === "waiting" && !this.#isReading) void this.#read(tab.title ?? "");
      await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    }
  }

  /** @param {boolean} present */
  #setPresent(present, isBeat = false) {
    if (present !== this.#isPresent || (present && isBeat)) this.visit.emit({ kind: "presence", present });
    this.#isPresent = present;
  }

  /** @param {string} tabTitle */
  async #read(tabTitle) {
    this.#isReading = true;
    /** @type {PdfText | null} */
    let text = { title: "", passages: [], is_whole: true };
    try {
      this.#bytes ??= await this.#fetch();
      text = connection.link === "connected" ? await extract(this.#bytes) : null;
    } catch (error) {
      this.note = error instanceof Error ? error.message : String(error);
    }
    this.#isReading = false;
    if (!text) return;
    this.#bytes = undefined;
    if (this.note === NOT_A_PDF) {
      this.status = "unsupported";
      this.note = "";
      this.visit.discard();
    } else {
      this.#record(text, tabTitle);
    }
    this.#onChange();
  }

  async #fetch() {
    if (BROWSER === "firefox") return fetchPdf(this.#url, false);
    const { base64, refusal } = (await pdfBytes.send(this.#tabId)) ?? { refusal: "The PDF was closed." };
    if (base64 === undefined) throw new Error(refusal);
    const binary = atob(base64);
    return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  }

  /**
   * @param {PdfText} text
   * @param {string} tabTitle
   */
  #record({ title, passages, is_whole }, tabTitle) {
    this.status = passages.length > 0 ? "recording" : "empty";
    if (!is_whole) this.note = "This PDF is long, so only its first part is saved.";
    // With no title of its own, a tab shows the address, which may have a secret in it.
    const shown = /[?#]/.test(tabTitle) && !tabTitle.includes(" ") ? "" : tabTitle;
    this.visit.emit({ kind: "title", title: (title || shown).slice(0, MAX_TITLE_CHARS) });
    new Catalogue(this.visit).numbersOf(passages.map((text) => ({ name: text, text, style: "" })));
    this.visit.release();
  }
}

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<PdfText | null>} Null if the companion is away. Rejects with its reason if it refuses the file.
 */
async function extract(bytes) {
  const pairing = await readPairing();
  const response = await fetch(`http://127.0.0.1:${pairing?.port}/api/pdf-text`, {
    method: "POST",
    headers: { Authorization: `Bearer ${pairing?.token}`, "Content-Type": "application/pdf" },
    body: bytes,
    redirect: "error",
  }).catch(() => null);
  if (!response || response.status === 503) return null;
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

chrome.tabs.onRemoved.addListener(close);
chrome.tabs.onUpdated.addListener(async (tabId, { url }) => {
  if (url && open.has(tabId) && (await admitAddress(url)).page !== open.get(tabId)?.page) close(tabId);
});
onSessionChange(async () => {
  leftOver.clear();
  for (const tabId of [...open.keys()]) close(tabId);
  for (const { id, url } of await chrome.tabs.query({})) leftOver.add(`${id} ${url}`);
});
