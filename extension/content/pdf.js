/** In Chromium's PDF viewer: hands the file to the background. Only the page can reach the copy in its own cache. */

import { pageChanged, pdfBytes, showsPdf } from "../shared/messages.js";
import { fetchPdf } from "../shared/pdf.js";

// A multiple of three, so that the parts' base 64 can be joined.
const CHUNK_BYTES = 3 * 8_192;

export function offerPdf() {
  showsPdf.handle(() => true);
  pageChanged.send({ inCall: false }).catch(() => {});
  pdfBytes.handle(() =>
    fetchPdf(location.href, true).then(
      (bytes) => ({ base64: asBase64(bytes) }),
      (error) => ({ refusal: error.message }),
    ),
  );
}

/** @param {Uint8Array} bytes */
function asBase64(bytes) {
  const chunks = [];
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    chunks.push(btoa(String.fromCharCode(...bytes.subarray(start, start + CHUNK_BYTES))));
  }
  return chunks.join("");
}
