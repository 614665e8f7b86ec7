/** Gets the bytes of a PDF that a tab is showing: from the browser's cache if it can, and otherwise by asking again. */

const MAX_BYTES = 30_000_000;
const TIMEOUT_MS = 60_000;
export const NOT_A_PDF = "This is not a PDF.";

/**
 * @param {string} url
 * @param {boolean} isOwnOrigin Only then may the cache alone be asked.
 * @returns {Promise<Uint8Array<ArrayBuffer>>} Rejects with a reason for the user.
 */
export async function fetchPdf(url, isOwnOrigin) {
  const done = new AbortController();
  const signal = AbortSignal.any([done.signal, AbortSignal.timeout(TIMEOUT_MS)]);
  const ask = (/** @type {RequestInit} */ options) =>
    fetch(url, { credentials: "include", redirect: "error", signal, ...options }).catch(() => null);
  const cached = isOwnOrigin ? await ask({ cache: "only-if-cached", mode: "same-origin" }) : null;
  const response = cached?.ok ? cached : await ask({ cache: "force-cache" });
  try {
    if (!response?.ok || !response.body) throw new Error("The site did not give this PDF a second time.");
    if (/^(text|image|video|audio)\/|json/.test(response.headers.get("Content-Type") ?? "")) throw new Error(NOT_A_PDF);
    const reader = response.body.getReader();
    const chunks = [];
    let size = 0;
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      size += step.value.length;
      if (Math.max(size, Number(response.headers.get("Content-Length"))) > MAX_BYTES) {
        throw new Error(`This PDF is larger than ${MAX_BYTES / 1e6} MB.`);
      }
      chunks.push(step.value);
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  } finally {
    done.abort();
  }
}
