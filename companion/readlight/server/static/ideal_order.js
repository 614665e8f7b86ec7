// Reorders the results by pointer, arrows or keyboard. Each row holds its own field, so the form sends what is seen.

const EDGE_PX = 60;
const SCROLL_PX_PER_FRAME = 12;

const list = document.getElementById("ideal-order");
const draftKey = list?.dataset.draft ?? "";

const rows = () => /** @type {HTMLElement[]} */ ([...(list?.children ?? [])]);
const titleOf = (/** @type {Element} */ row) => row.querySelector("a")?.textContent;

/** @param {Event} event */
function rowAt({ target }) {
  return target instanceof Element ? target.closest("li") : null;
}

/**
 * The others move around the row, since moving the row itself would take the focus from it.
 * @param {HTMLElement} row
 * @param {number} place From 0.
 */
function move(row, place) {
  const all = rows();
  const [from, to] = [all.indexOf(row), Math.max(0, Math.min(place, all.length - 1))];
  if (from === to) return;
  if (to < from) row.after(...all.slice(to, from));
  else row.before(...all.slice(from + 1, to + 1));
  renumber();
  sessionStorage.setItem(draftKey, JSON.stringify(rows().map(({ dataset }) => dataset.index)));
  /** @type {Record<string, unknown>} */
  const values = { title: titleOf(row), number: to + 1, count: all.length };
  const notice = document.getElementById("moved");
  notice?.replaceChildren((notice.dataset.phrase ?? "").replace(/\{(\w+)\}/g, (_, name) => String(values[name])));
}

function renumber() {
  rows().forEach((row, place) => {
    const grip = row.querySelector(".grip");
    grip?.replaceChildren(String(place + 1));
    grip?.setAttribute("aria-label", `${place + 1}: ${titleOf(row)}`);
  });
}

/**
 * @param {HTMLElement} row
 * @param {PointerEvent} start
 */
function drag(row, start) {
  const held = new AbortController();
  let pointerY = start.clientY;
  let hasMoved = false;
  const place = () => {
    const above = rows().filter((other) => {
      const { top, height } = other.getBoundingClientRect();
      return other !== row && top + height / 2 < pointerY;
    });
    move(row, above.length);
  };
  const scrollAtEdges = () => {
    if (held.signal.aborted) return;
    if (hasMoved) {
      scrollBy(0, SCROLL_PX_PER_FRAME * (Number(pointerY > innerHeight - EDGE_PX) - Number(pointerY < EDGE_PX)));
      place();
    }
    requestAnimationFrame(scrollAtEdges);
  };
  const follow = (/** @type {PointerEvent} */ { clientY }) => {
    [pointerY, hasMoved] = [clientY, true];
    place();
  };
  addEventListener("pointermove", follow, { signal: held.signal });
  for (const type of ["pointerup", "pointercancel"])
    addEventListener(type, () => held.abort(), { signal: held.signal });
  held.signal.addEventListener("abort", () => row.classList.remove("held"));
  row.classList.add("held");
  scrollAtEdges();
}

list?.addEventListener("pointerdown", (event) => {
  const row = rowAt(event);
  const isControl = event.target instanceof Element && event.target.closest("a, [data-by]");
  if (row && !isControl && event.button === 0) drag(row, event);
});

list?.addEventListener("click", (event) => {
  const [row, by] = [rowAt(event), event.target instanceof HTMLElement && event.target.dataset.by];
  if (row && by) move(row, rows().indexOf(row) + Number(by));
});

list?.addEventListener("keydown", (event) => {
  const row = rowAt(event);
  if (!row || !(event.target instanceof HTMLButtonElement)) return;
  const from = rows().indexOf(row);
  /** @type {Record<string, number>} */
  const places = { ArrowUp: from - 1, ArrowDown: from + 1, Home: 0, End: Infinity };
  if (!(event.key in places)) return;
  event.preventDefault();
  move(row, places[event.key]);
  row.scrollIntoView({ block: "nearest" });
});

// Ordering twenty results takes minutes, which a reload must not undo.
for (const index of JSON.parse(sessionStorage.getItem(draftKey) ?? "[]")) {
  list?.append(...rows().filter(({ dataset }) => dataset.index === index));
}
renumber();
