/**
 * Which addresses are never recorded, and what is cut from the rest. The rules are the data files in privacy/, and
 * readlight.reading.privacy applies them in the same way.
 */

/** @import { SkipReason, PrivateKind } from "../shared/messages.js" */
/** @typedef {{excluded_sites: string[], allowed_sites: string[]}} SiteLists */

const LANGUAGE = /^\/[a-z]{2}([-_][a-z]{2,4})?(?=\/)/;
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
  #places;

  /**
   * @param {typeof import("../privacy/sites.json")} sites
   * @param {typeof import("../privacy/addresses.json")} addresses
   */
  constructor(sites, addresses) {
    this.#sites = sites;
    this.#addresses = addresses;
    const kinds = Object.entries(sites.private).map(([kind, { places }]) => ({
      kind,
      places: Object.values(places).flat(),
    }));
    const places = [...kinds, { kind: "public", places: sites.public }].flatMap(({ kind, places }) =>
      places.map((place) => {
        const [domain, path] = partition(`${place}/`, "/");
        return { kind, domain, start: `/${path}` };
      }),
    );
    this.#places = Map.groupBy(places, ({ domain }) => domain);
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
   * @returns {SkipReason | null}
   */
  skipReasonOf(url, lists) {
    const site = siteOf(url);
    if (covering(site, lists.excluded_sites).length > 0) return "excluded";
    const kind = lists.allowed_sites.includes(site) ? null : this.privateKindOf(url);
    if (kind) return kind;
    /** @param {{host: string, path: string, topic?: string}} rule */
    const fits = (rule) =>
      matches(rule.host, site) ||
      pathsOf(url).some((path) => matches(rule.path, path) && !this.#isTopic(rule, site, path));
    if (fits(this.#addresses.sign_in)) return "sign-in";
    return fits(this.#addresses.payment) ? "payment" : null;
  }

  /**
   * Whether the address could be of a payment, or of an article about paying. Only the page can tell.
   * @param {string} url
   */
  mayBePayment(url) {
    const isManual = matches(this.#sites.manual_host, siteOf(url));
    return !isManual && pathsOf(url).some((path) => matches(this.#addresses.payment.path, path));
  }

  /**
   * Whether it looks like a list of results, which is not reading. The site need not be a known engine.
   * @param {string} url
   */
  isSearch(url) {
    const { pathname, search } = new URL(url);
    return search !== "" && this.#addresses.search.some((pattern) => matches(pattern, siteOf(url) + pathname + search));
  }

  /**
   * @param {string} url
   * @returns {PrivateKind | null}
   */
  privateKindOf(url) {
    const site = siteOf(url);
    // A service's manual is public, unless the list names that very host.
    const isManual = matches(this.#sites.manual_host, site);
    const paths = pathsOf(url.toLowerCase()).flatMap((path) => [path, path.replace(LANGUAGE, "")]);
    const listed = site
      .split(".")
      .flatMap((_, first, labels) => this.#places.get(labels.slice(first).join(".")) ?? [])
      .filter(({ start }) => paths.some((path) => `${path}/`.startsWith(start)))
      .filter(({ domain, kind }) => domain === site || !isManual || kind === "public" || kind === "sensitive")
      .map(({ kind }) => kind);
    if (listed.includes("public")) return null;
    const addresses = isManual ? [] : paths.filter(Boolean).map((path) => site + path + new URL(url).search);
    const found = Object.entries(this.#sites.private).find(
      ([kind, { host_patterns, address_patterns }]) =>
        listed.includes(kind) ||
        host_patterns.some((pattern) => matches(pattern, site)) ||
        address_patterns.some((pattern) => addresses.some((address) => matches(pattern, address))),
    );
    return found ? /** @type {PrivateKind} */ (found[0]) : null;
  }

  /**
   * An article about paying, or a manual's page about signing in.
   * @param {{path: string, topic?: string}} rule
   * @param {string} site
   * @param {string} path
   */
  #isTopic({ topic }, site, path) {
    const isManual = matches(this.#sites.manual_host, site) && /[^/]\/+[^/]/.test(path);
    return isManual || (topic !== undefined && matches(topic, path));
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
 * The path, and the route that an app keeps in the fragment.
 * @param {string} url
 */
function pathsOf(url) {
  const { pathname, hash } = new URL(url);
  return [pathname, partition(hash.replace(/^#!?/, ""), "?")[0]];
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
