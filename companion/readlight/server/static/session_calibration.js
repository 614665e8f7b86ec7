// Offers the next step once a calibration is good enough to keep.

addEventListener("calibrated", (event) => {
  if (!(/** @type {CustomEvent<{kept: boolean}>} */ (event).detail.kept)) return;
  document.getElementById("onwards")?.removeAttribute("hidden");
  document.getElementById("trouble")?.setAttribute("hidden", "");
});
