/** The popup's switch for the overlay. */

import { chooseOverlay, watchOverlayChoice } from "./choice.js";

const overlaySwitch = /** @type {HTMLInputElement} */ (document.getElementById("overlay"));

watchOverlayChoice((on) => (overlaySwitch.checked = on));
overlaySwitch.addEventListener("change", () => chooseOverlay(overlaySwitch.checked));
