/**
 * Which addresses are never recorded, and what is cut from the rest. The rules are the data files in privacy/, and
 * readlight.reading.privacy applies them in the same way.
 */

/** @import { Bar } from "../shared/messages.js" */
/** @typedef {{excluded_sites: string[], allowed_sites: string[]}} SiteLists */

const ROUTE = /^#!?\/[^=]+$/;
const NESTED_PARAMETER = /[?&#]([^?&#=]+)=([^?&#]*)/g;

/** @param {string} url */
export function siteOf(url) {
  return new URL(url).hostname.replace(/^www\.|\.$/g, "");
}

/**
 * The domains that are the site, or a parent of it.
 * @param {string} site
 * @param {string[]} domains
 */
export function covering(site, domains) {
  return domains.filter((domain) => site === domain || site.endsWith(`.${domain}`));
}

class Privacy {
  #sites;
  #addresses;

  /**
   * @param {typeof import("../privacy/sites.json")} sites
   * @param {typeof import("../privacy/addresses.json")} addresses
   */
  constructor(sites, addresses) {
    this.#sites = sites;
    this.#addresses = addresses;
  }

  /** @param {string} url */
  cleanUrl(url) {
    const { protocol, hostname, port, pathname, search, hash } = new URL(url);
    const [route, routeQuery] = partition(hash, "?");
    const fragment = ROUTE.test(route) ? this.#cleanPath(route) + this.#cleanQuery(routeQuery) : "";
    const host = hostname.replace(/\.$/, "") + (port && `:${port}`);
    return `${protocol}//${host}${this.#cleanPath(pathname)}${this.#cleanQuery(search.slice(1))}${fragment}`;
  }

  /**
   * @param {string} url
   * @param {SiteLists} lists
   * @returns {Bar | null}
   */
  barOf(url, lists) {
    const site = siteOf(url);
    if (covering(site, lists.excluded_sites).length > 0) return "excluded";
    if (!lists.allowed_sites.includes(site) && this.#isSensitive(site)) return "sensitive";
    const { pathname, hash } = new URL(url);
    const paths = [pathname, partition(hash.replace(/^#!?/, ""), "?")[0]];
    /** @param {{host: string, path: string}} rule */
    const fits = (rule) => matches(rule.host, site) || paths.some((path) => matches(rule.path, path));
    if (fits(this.#addresses.sign_in)) return "sign-in";
    return fits(this.#addresses.payment) ? "payment" : null;
  }

  /** @param {string} site */
  #isSensitive(site) {
    const { domains, host_patterns, not_sensitive } = this.#sites;
    if (covering(site, not_sensitive).length > 0) return false;
    const listed = covering(site, Object.values(domains).flat()).length > 0;
    return listed || host_patterns.some((pattern) => matches(pattern, site));
  }

  /** @param {string} path */
  #cleanPath(path) {
    const { path_session, signed_token } = this.#addresses;
    return path.replace(new RegExp(path_session, "gi"), "").replace(new RegExp(signed_token, "gi"), "");
  }

  /** @param {string} query */
  #cleanQuery(query) {
    const kept = query.split("&").filter((pair) => pair && !this.#isUnwanted(pair));
    return kept.length > 0 ? `?${kept.join("&")}` : "";
  }

  /** @param {string} pair */
  #isUnwanted(pair) {
    // Byte by byte, because decodeURIComponent throws on addresses that are not in UTF-8.
    const decoded = pair.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    const [name, value] = partition(decoded, "=");
    return (
      matches(this.#addresses.tracking_parameter, name) ||
      matches(this.#addresses.signed_token, decoded) ||
      this.#isSecret(name, value) ||
      [...value.matchAll(NESTED_PARAMETER)].some((nested) => this.#isSecret(nested[1], nested[2]))
    );
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  #isSecret(name, value) {
    const { secret_parameter, secret_if_opaque_parameter, opaque_value } = this.#addresses;
    return (
      matches(secret_parameter, name) || (matches(secret_if_opaque_parameter, name) && matches(opaque_value, value))
    );
  }
}

/**
 * @param {string} pattern
 * @param {string} text
 */
function matches(pattern, text) {
  return new RegExp(pattern, "i").test(text);
}

/**
 * @param {string} text
 * @param {string} separator
 */
function partition(text, separator) {
  const [before, ...after] = text.split(separator);
  return [before, after.join(separator)];
}

/** @param {string} name */
async function readRules(name) {
  return (await fetch(chrome.runtime.getURL(`privacy/${name}.json`))).json();
}

export const privacyRules = Promise.all([readRules("sites"), readRules("addresses")]).then(
  ([sites, addresses]) => new Privacy(sites, addresses),
);
