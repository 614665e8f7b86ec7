// Delivers the acts that a timeline's tab was closed on.

import { Outbox } from "./timeline/outbox.js";

const { outbox = "", session = "" } = document.getElementById("main")?.dataset ?? {};
new Outbox(outbox, session).keepSending();
