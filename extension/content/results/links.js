/** Where a result's link really leads. */

/** @import { Engine } from "./engine.js" */

/**
 * @param {Engine} engine
 * @param {string} href As the page has it.
 * @param {string} pageUrl
 * @param {string} displayed The address as the engine prints it, for a link that cannot be decoded.
 * @returns {string | null} Null if it is not a link to a web page.
 */
export function destination(engine, href, pageUrl, displayed) {
  const link = webAddress(href, pageUrl);
  if (!link) return null;
  for (const { pattern, encoding } of engine.wrapped ?? []) {
    const match = new RegExp(pattern).exec(link);
    if (match) return webAddress(decode(match[1] ?? "", encoding)) ?? fromBreadcrumbs(displayed) ?? link;
  }
  return engine.trim ? link.replace(new RegExp(engine.trim), "") : link;
}

/**
 * @param {string} text
 * @param {string} [base]
 */
function webAddress(text, base) {
  const url = text ? URL.parse(text, base) : null;
  return url && /^https?:$/.test(url.protocol) ? url.href : null;
}

/**
 * @param {string} text
 * @param {"percent" | "base64"} [encoding]
 */
function decode(text, encoding) {
  try {
    const plain = decodeURIComponent(text);
    if (encoding !== "base64") return plain;
    const bytes = atob(plain.replaceAll("-", "+").replaceAll("_", "/"));
    return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return "";
  }
}

/**
 * Reads "example.org › guides › Bir...". The path stops at the first step that was shortened or is a caption.
 * @param {string} displayed
 */
function fromBreadcrumbs(displayed) {
  const [site, ...steps] = displayed.split("›").map((part) => part.trim());
  if (!/^(https?:\/\/)?[\p{L}\d-]+(\.[\p{L}\d-]+)*\.\p{L}{2,}(\/\S*)?$/u.test(site)) return null;
  const cut = steps.findIndex((step) => /\s|…|\.\.\./.test(step));
  const address = [site, ...(cut < 0 ? steps : steps.slice(0, cut))].join("/");
  return webAddress(/^https?:/.test(address) ? address : `https://${address}`);
}
