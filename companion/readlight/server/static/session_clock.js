// Counts a task's time down. The companion ends the task, so at zero the page only has to be loaded again.

const TICK_MS = 250;

const clock = document.getElementById("time-left");
const endMs = performance.now() + Number(clock?.dataset.ms);

const timer = setInterval(() => {
  const seconds = Math.max(0, Math.ceil((endMs - performance.now()) / 1000));
  clock?.replaceChildren(`${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  if (seconds > 0) return;
  clearInterval(timer);
  location.reload();
}, TICK_MS);
