/** The background's entry. It runs again each time the browser wakes the worker. */

import "../overlay/feed.js";
import { connection } from "./connection.js";
import "./controls.js";
import "./gaze.js";
import "./history.js";
import "./page-frames.js";
import { sendChanges } from "./preferences.js";
import "./recording.js";
import "./results.js";
import { refreshStatus, STATUS_INTERVAL_MS } from "./status.js";
import { joinOpenTabs } from "./tabs.js";

// While the companion is away the worker may sleep. The alarm wakes it to look again, and to deliver the queue.
chrome.alarms.onAlarm.addListener(() => connection.open());
chrome.runtime.onStartup.addListener(() => connection.open());
void chrome.alarms.create("reconnect", { periodInMinutes: 1 });

setInterval(() => {
  if (connection.link !== "connected") return;
  void refreshStatus();
  void sendChanges();
}, STATUS_INTERVAL_MS);

void connection.open().then(refreshStatus);
void joinOpenTabs();
