/** Carries out what the popup asks for. */

import {
  dismissLoss,
  getOverview,
  forget,
  openDashboard,
  pair,
  setCamera,
  setExcluded,
  setPaused,
} from "../shared/messages.js";
import { admitAddress } from "./admission.js";
import { call } from "./companion.js";
import { connection } from "./connection.js";
import { outbox } from "./outbox.js";
import { pairByCode } from "./pairing.js";
import { choose, pause, preferences } from "./preferences.js";
import { covering } from "./privacy.js";
import { describeTab } from "./status.js";

const LOGIN_TIMEOUT_MS = 5_000;
const FORGET_TIMEOUT_MS = 240_000;

/** A choice takes effect here before the companion has heard of it, so the companion's refusal would come too late. */
async function refuseParticipants() {
  if ((await preferences()).session) throw new Error("This is closed while a study session runs.");
}

getOverview.handle(async ({ tabId }) => {
  void connection.open();
  return (await describeTab(await chrome.tabs.get(tabId))).overview;
});

setPaused.handle(({ paused }) => pause(paused));

setExcluded.handle(async ({ site, excluded }) => {
  await refuseParticipants();
  // A site may be excluded through a parent domain, which is then the entry to take off the list.
  const listed = excluded ? [] : covering(site, (await preferences()).excluded_sites);
  for (const entry of listed.length > 0 ? listed : [site]) {
    await choose({ name: "exclude", arguments: { site: entry, excluded } });
  }
});

setCamera.handle(async ({ enabled }) => {
  await refuseParticipants();
  await choose({ name: "camera", arguments: { enabled } });
});

openDashboard.handle(async () => {
  const { url } = await call("login", {}, LOGIN_TIMEOUT_MS);
  await chrome.tabs.create({ url });
});

pair.handle(async ({ code, port }) => {
  await pairByCode(code, port);
  await connection.open();
});

forget.handle(async ({ tabId, whole }) => {
  const { page: url } = await admitAddress((await chrome.tabs.get(tabId)).url ?? "");
  // The queue goes first, so that nothing of the page is stored afterwards.
  await outbox.deliver();
  return call("forget", { url, whole_site: whole === "site" }, FORGET_TIMEOUT_MS);
});

dismissLoss.handle(() => outbox.dismissLoss());
