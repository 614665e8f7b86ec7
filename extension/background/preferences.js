/**
 * What the user chose: pause, excluded sites and the camera. The companion owns the last two. A change made here takes
 * effect at once, and is kept until the companion has acknowledged it.
 */

import { CompanionError, connection } from "./connection.js";
import { transact } from "./database.js";

/** @import { State } from "../shared/protocol.js" */
/** @typedef {{name: "camera", arguments: {enabled: boolean}} | {name: "exclude", arguments: {site: string, excluded: boolean}}} Change */

const CHANGE_TIMEOUT_MS = 10_000;

const kept = {
  /** @type {number | null} */
  pausedAtMs: null,
  /** @type {State} */
  state: {
    camera_enabled: false,
    camera: { status: "off", message: "" },
    excluded_sites: [],
    allowed_sites: [],
    session: null,
    clock_offset_ms: 0,
  },
  /** @type {(Change & {session: string})[]} The owner's wait here until a study session is over. */
  unsent: [],
};
const loaded = transact("values", "readonly", (values) => values.get("preferences")).then((saved) =>
  Object.assign(kept, saved),
);
/** @type {(() => void)[]} */
const listeners = [];
/** @type {((id: string) => void)[]} */
const sessionListeners = [];
let sending = false;

/** @param {() => void} listener */
export function onPreferences(listener) {
  listeners.push(listener);
}

/** @param {(id: string) => void} listener Called when the browser passes to another person. */
export function onSessionChange(listener) {
  sessionListeners.push(listener);
}

/** The study session that has the browser, or "" for the owner. */
export async function sessionId() {
  await loaded;
  return keptSessionId();
}

function keptSessionId() {
  return kept.state.session?.id ?? "";
}

function dueChanges() {
  return kept.unsent.filter(({ session }) => session === keptSessionId());
}

/** @returns {Promise<State & {pausedAtMs: number | null}>} */
export async function preferences() {
  await loaded;
  return { ...dueChanges().reduce(applied, kept.state), pausedAtMs: kept.pausedAtMs };
}

/** @param {boolean} paused */
export function pause(paused) {
  return update(() => (kept.pausedAtMs = paused ? (kept.pausedAtMs ?? Date.now()) : null));
}

/** @param {Change} change */
export async function choose(change) {
  await update(() => kept.unsent.push({ ...change, session: keptSessionId() }));
  void sendChanges();
}

/**
 * @param {State} state
 * @param {Change} change
 * @returns {State}
 */
function applied(state, change) {
  if (change.name === "camera") return { ...state, camera_enabled: change.arguments.enabled };
  const { site, excluded } = change.arguments;
  const others = (/** @type {string[]} */ sites) => sites.filter((other) => other !== site);
  // Taking back one's own exclusion of a social site does not let its direct messages in.
  const isIncluded = !excluded && !state.excluded_sites.includes(site);
  return {
    ...state,
    excluded_sites: [...others(state.excluded_sites), ...(excluded ? [site] : [])],
    allowed_sites: [...others(state.allowed_sites), ...(isIncluded ? [site] : [])],
  };
}

/** @param {() => unknown} change */
async function update(change) {
  await loaded;
  change();
  for (const listener of listeners) listener();
  await transact("values", "readwrite", (values) => values.put(kept, "preferences"));
}

/** Tells the companion of the changes made while it was away, in their order. */
export async function sendChanges() {
  await loaded;
  if (sending) return;
  sending = true;
  try {
    while (connection.link === "connected" && dueChanges().length > 0) {
      const [change] = dueChanges();
      const stateBefore = kept.state;
      let accepted = true;
      try {
        await connection.request({ type: "call", ...change }, CHANGE_TIMEOUT_MS);
      } catch (error) {
        if (!(error instanceof CompanionError) || error.retry) return;
        accepted = false;
      }
      await update(() => {
        kept.unsent = kept.unsent.filter((other) => other !== change);
        // The notice of the new state may come after the acknowledgement. An exclusion must hold in between.
        if (accepted && kept.state === stateBefore) kept.state = applied(kept.state, change);
      });
    }
  } finally {
    sending = false;
  }
}

/** @param {State} state */
function adopt(state) {
  const before = keptSessionId();
  kept.state = state;
  if (keptSessionId() === before) return;
  kept.unsent = kept.unsent.filter(({ session }) => !session);
  for (const listener of sessionListeners) listener(keptSessionId());
}

connection.onNotice("state", (state) => update(() => adopt(state)).then(sendChanges));
connection.onLink(sendChanges);
