// Draws a box on a photo, by pointer or by keys. The form's four numbers are the box; the drawing only follows them.

/** @typedef {[number, number, number, number]} Edges left, top, right and bottom, in per cent */

const MIN_SIDE = 2;
const KEY_STEP = 2;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const stage = byId("stage");
const form = byId("marking");
const fields = [.../** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll(".edges input"))];

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const readBox = () => /** @type {Edges} */ (fields.map((field) => clamp(field.valueAsNumber || 0, 0, 100)));

/** @param {Edges} edges */
function writeBox(edges) {
  fields.forEach((field, index) => (field.valueAsNumber = Math.round(edges[index] * 10) / 10));
  draw();
}

/** @param {Edges} edges */
const isLargeEnough = ([left, top, right, bottom]) => Math.min(right - left, bottom - top) > MIN_SIDE - 1e-6;

function draw() {
  const edges = readBox();
  const [left, top, right, bottom] = edges;
  const sizes = { x: left, y: top, width: right - left, height: bottom - top };
  for (const [name, size] of Object.entries(sizes)) byId("box").setAttribute(name, `${Math.max(size, 0)}%`);
  fields[2].setCustomValidity(isLargeEnough(edges) ? "" : `The box must be at least ${MIN_SIDE} % wide and high.`);
}

/** @param {PointerEvent} event */
function pointOf({ clientX, clientY }) {
  const { left, top, width, height } = stage.getBoundingClientRect();
  return [clamp(((clientX - left) / width) * 100, 0, 100), clamp(((clientY - top) / height) * 100, 0, 100)];
}

stage.addEventListener("pointerdown", (down) => {
  if (down.button !== 0) return;
  const [before, [x, y], drag] = [readBox(), pointOf(down), new AbortController()];
  stage.setPointerCapture(down.pointerId);
  /** @param {PointerEvent} event */
  const follow = (event) => {
    const [toX, toY] = pointOf(event);
    writeBox([Math.min(x, toX), Math.min(y, toY), Math.max(x, toX), Math.max(y, toY)]);
  };
  const finish = () => {
    drag.abort();
    // A click that slipped a little must not cost the box that was there.
    if (!isLargeEnough(readBox())) writeBox(before);
  };
  stage.addEventListener("pointermove", follow, { signal: drag.signal });
  stage.addEventListener("lostpointercapture", finish, { signal: drag.signal });
});

stage.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    // The same press would otherwise reach the name, and send the form.
    event.preventDefault();
    byId("name").focus();
  }
  const arrow = ARROWS[event.key];
  if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const edges = readBox();
  arrow.forEach((direction, axis) => {
    const [start, end] = [edges[axis], edges[axis + 2]];
    const step = clamp(direction * KEY_STEP, event.shiftKey ? start + MIN_SIDE - end : -start, 100 - end);
    edges[axis + 2] += step;
    if (!event.shiftKey) edges[axis] += step;
  });
  writeBox(edges);
  const [left, top, right, bottom] = readBox();
  byId("box-said").textContent = `Left ${left}, top ${top}, right ${right}, bottom ${bottom}`;
});

form.addEventListener("input", draw);
// Going back restores the form's numbers after this script has run.
addEventListener("pageshow", draw);
draw();
