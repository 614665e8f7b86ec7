/** An engine's data file, and which addresses it claims. docs/using/engines.md explains each field. */

/**
 * @typedef {object} Engine
 * @property {string} name
 * @property {string} title
 * @property {string[]} hosts
 * @property {string[]} [endings]
 * @property {string} path
 * @property {string} [unless]
 * @property {string[]} query_parameters
 * @property {string} [query_field]
 * @property {string} result
 * @property {string} [skip]
 * @property {string} link
 * @property {string} [heading]
 * @property {string} [snippet]
 * @property {string} [omit]
 * @property {string} [address]
 * @property {{pattern: string, encoding?: "percent" | "base64"}[]} [wrapped]
 * @property {string} [trim]
 * @property {string} [empty]
 * @property {string} [next]
 * @property {boolean} [hydrated]
 */

const MAX_QUERY_CHARS = 2_000;

/**
 * @param {Engine} engine
 * @param {URL} url
 */
export function claims(engine, url) {
  return (
    servesHost(engine, url) &&
    new RegExp(engine.path).test(url.pathname) &&
    !(engine.unless && new RegExp(engine.unless).test(url.href)) &&
    Boolean(engine.query_field || queryInAddress(engine, url))
  );
}

/**
 * @param {Engine} engine
 * @param {URL} url
 */
export function queryInAddress(engine, url) {
  return engine.query_parameters.map((name) => asQuery(url.searchParams.get(name))).find(Boolean) ?? "";
}

/** @param {string | null | undefined} text */
export function asQuery(text) {
  return (text ?? "").trim().slice(0, MAX_QUERY_CHARS).toWellFormed();
}

/**
 * When elements may be added to its page without confusing the parser or a framework.
 * @param {Engine} engine
 */
export function readyStateOf(engine) {
  return engine.hydrated ? "complete" : "interactive";
}

/**
 * Only a browser can tell whether a selector in the user's own file is valid.
 * @param {Engine} engine
 */
export function invalidSelector(engine) {
  const { query_field, result, skip, link, heading, snippet, omit, address, empty, next } = engine;
  return [query_field, result, skip, link, heading, snippet, omit, address, empty, next].find((selector) => {
    try {
      if (selector) document.documentElement.matches(selector);
      return false;
    } catch {
      return true;
    }
  });
}

/**
 * Endings are listed and not guessed, because whoever owns a look-alike host could otherwise test a reader's interests.
 * @param {Engine} engine
 * @param {URL} url
 */
function servesHost({ hosts, endings }, url) {
  const names = endings?.length ? hosts.flatMap((host) => endings.map((ending) => `${host}.${ending}`)) : hosts;
  return names.some((name) => (name.startsWith("*.") ? url.host.endsWith(name.slice(1)) : url.host === name));
}
