// The timeline page: joins the pointer and the keys to the strip, the trail and the learner.

import { createCard, nameOf } from "./cards.js";
import { Journal } from "./journal.js";
import { clamp, moveLens, placeAt } from "./layout.js";
import { Learner } from "./learner.js";
import { Strip } from "./strip.js";
import { Trail } from "./trail.js";

/** @import { Item } from "./cards.js" */

const AIMING_PX_PER_MS = 0.2;
const LEAPS_PER_STRIP = 20;

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [frame, list] = [part("frame"), part("strip")];
const drawn = JSON.parse(part("drawn").textContent ?? "");
/** @type {Item[]} */
const items = drawn.items;

const journal = drawn.journal ? new Journal(drawn.journal, frame.dataset.interface ?? "", items, complain) : null;
const trail = new Trail(items, drawn.limits, journal);
const strip = new Strip(
  { frame, list, axis: part("axis") },
  drawn,
  (position) => trail.picks.has(position),
  (position) => journal?.note("view", position),
);
const learner =
  frame.dataset.interface === "learning" ? new Learner(frame.dataset.sizes ?? "", items, showSizes, complain) : null;

/** When the pointer last moved on the strip, or null while it does not hold the lens. @type {number | null} */
let moved_ms = null;

/**
 * @param {number[] | null} sizes
 * @param {string} estimate
 */
function showSizes(sizes, estimate) {
  part("fault").hidden = true;
  frame.dataset.estimate = estimate;
  strip.setSizes(sizes);
}

/** @param {string} textContent */
function complain(textContent) {
  Object.assign(part("fault"), { textContent, hidden: false });
}

function showCurrent() {
  const { title = "Photo", site, when, url } = items[strip.current];
  trail.hover(strip.current);
  Object.assign(part("current"), { textContent: title, href: url, hidden: false });
  part("about").textContent = [site, when].filter(Boolean).join(" · ");
}

function showPicks() {
  const entries = [...trail.picks.keys()].map((position) => {
    const remove = Object.assign(document.createElement("button"), { textContent: "×" });
    remove.ariaLabel = `Remove the pick: ${nameOf(items[position])}`;
    remove.addEventListener("click", () => {
      toggle(position);
      list.focus({ preventScroll: true });
    });
    const entry = document.createElement("li");
    entry.append(createCard(items[position]), remove);
    return entry;
  });
  part("picks").replaceChildren(...entries);
  part("invitation").hidden = entries.length > 0;
  part("clear").hidden = !entries.length;
  strip.draw();
  learner?.learn(trail.feedback());
}

/** @param {number} position */
function toggle(position) {
  trail.toggle(position);
  part("news").textContent = `${trail.picks.has(position) ? "Picked" : "No longer picked"}: ${nameOf(items[position])}`;
  showPicks();
}

function open() {
  journal?.note("open", strip.current);
  leave();
  location.assign(items[strip.current].url);
}

function leave() {
  trail.hover(null);
  journal?.send();
}

/** @param {number} position */
function goTo(position) {
  moved_ms = null;
  strip.goTo(position);
  showCurrent();
}

/** @param {1 | -1} direction */
function leap(direction) {
  const onward = strip.peaks().filter((position) => (position - strip.current) * direction > 0);
  goTo(onward.at(direction > 0 ? 0 : -1) ?? strip.current + direction * Math.ceil(items.length / LEAPS_PER_STRIP));
}

/**
 * The position of the card on which an event fell, if any.
 * @param {Event} event
 */
function targetOf({ target }) {
  const card = target instanceof Element ? target.closest(".item") : null;
  return card && Number(card.ariaPosInSet) - 1;
}

/** @param {PointerEvent} event */
function follow(event) {
  const { edges, lens } = strip;
  const x_px = clamp(event.clientX - list.getBoundingClientRect().left, 0, edges[items.length]);
  if (lens && moved_ms !== null && !strip.scrolls) {
    const isAiming = Math.abs(x_px - lens.x_px) < AIMING_PX_PER_MS * Math.min(event.timeStamp - moved_ms, 100);
    strip.lens = moveLens(edges, lens, x_px, isAiming);
  } else {
    // The lens lands on the card that was aimed at. A stack, or a lens left by the keys, draws it off its own place.
    const place = placeAt(edges, x_px);
    const aimedAt = targetOf(event) ?? Math.floor(place);
    strip.lens = { place: aimedAt + (place % 1), x_px };
  }
  moved_ms = event.timeStamp;
  strip.current = Math.floor(strip.lens.place);
  strip.draw();
  showCurrent();
}

function putLensAway() {
  strip.lens = moved_ms = null;
  trail.hover(null);
  strip.draw();
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => goTo(strip.current - 1),
  ArrowRight: () => goTo(strip.current + 1),
  Home: () => goTo(0),
  End: () => goTo(items.length - 1),
  PageUp: () => leap(-1),
  PageDown: () => leap(1),
  " ": () => toggle(strip.current),
  Enter: open,
};

list.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(KEYS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key]();
});
list.addEventListener("focus", () => list.matches(":focus-visible") && moved_ms === null && goTo(strip.current));
list.addEventListener("blur", () => moved_ms === null && putLensAway());
list.addEventListener("pointermove", follow);
list.addEventListener("pointerdown", follow);
list.addEventListener("pointerleave", ({ pointerType }) => {
  // A finger leaves whenever it is lifted, and its lens stays for the tap that follows.
  if (pointerType === "touch") moved_ms = null;
  else if (moved_ms !== null) putLensAway();
});
// The focus belongs on the list: a card that had it could be taken away by the next movement.
list.addEventListener("focusin", () => list.focus({ preventScroll: true }));
list.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  // A screen reader clicks a card without moving any pointer to it.
  if (!event.detail) goTo(targetOf(event) ?? strip.current);
  // The first half of a double click may have taken a pick back.
  if (event.detail < 2 || !trail.picks.has(strip.current)) toggle(strip.current);
  if (event.detail > 1) open();
});
part("clear").addEventListener("click", () => {
  trail.clear();
  showPicks();
  list.focus({ preventScroll: true });
});
part("current").addEventListener("click", () => journal?.note("open", strip.current));
document.addEventListener("visibilitychange", leave);
window.addEventListener("pagehide", leave);

learner?.prepare();
showPicks();
