// How one item looks: a visit as a title card in its site's colour, a photo as its thumbnail.

/**
 * @typedef {{kind: "visit" | "photo", id: number, when: string, url: string, title?: string, site?: string,
 *   picture?: string}} Item
 */

// A sweep across a month passes thousands of photos, and only those that stay in view are worth fetching.
const PICTURE_DELAY_MS = 60;

/** @param {Item} item */
export function nameOf(item) {
  return item.kind === "visit" ? `${item.title}, ${item.site}, ${item.when}` : `Photo, ${item.when}`;
}

/**
 * A link to the item's own page.
 * @param {Item} item
 */
export function createCard(item) {
  const card = Object.assign(document.createElement("a"), { href: item.url, draggable: false });
  card.className = `item ${item.kind}`;
  card.ariaLabel = nameOf(item);
  if (item.picture) {
    const picture = Object.assign(new Image(), { alt: "", draggable: false });
    setTimeout(() => card.isConnected && (picture.src = item.picture ?? ""), PICTURE_DELAY_MS);
    card.append(picture);
  } else {
    card.style.setProperty("--hue", String(hueOf(item.site ?? "")));
    card.append(line("title", item.title), " ", line("site", item.site), " ");
  }
  card.append(line("when", item.when));
  return card;
}

/**
 * @param {string} className
 * @param {string} [textContent]
 */
function line(className, textContent = "") {
  return Object.assign(document.createElement("span"), { className, textContent, dir: "auto" });
}

/** @param {string} site */
function hueOf(site) {
  return [...site].reduce((hue, letter) => (hue * 31 + (letter.codePointAt(0) ?? 0)) % 359, 0);
}
