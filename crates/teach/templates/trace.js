// Draws one step of a trace. Whatever comes from the program is set as text, never as markup.
"use strict";

/**
 * A slot is a value's text, or the number of an object.
 * @typedef {{label: string, slot: string | number, level: number, changed: boolean}} Entry
 * @typedef {{name: string, depth: number, line: number, variables: Entry[], more: number}} Frame
 * @typedef {{number: number, form: "list" | "table" | "cell", title: string, entries: Entry[],
 *   more: number, is_new: boolean}} HeapObject
 * @typedef {{file: number, line: number, tag: string}} Place
 * @typedef {{place: Place | null, frames: Frame[], objects: HeapObject[], hidden_calls: number,
 *   changes: string[], printed: string}} Step
 */

const HUES = 5;

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{steps: Step[], ending: string, failed: boolean}} */
const { steps, ending, failed } = JSON.parse(byId("data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const jump = /** @type {HTMLInputElement} */ (byId("jump"));
const files = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".file")]);
const last = steps.length - 1;
let current = 0;

/** @type {(tag: string, classes: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

/** @type {(number: number) => string} */
const hue = (number) => `hue-${number % HUES}`;

/** @type {(count: number, what: string) => HTMLElement[]} */
const leftOut = (count, what) => (count > 0 ? [element("p", "note", `… ${count} more ${what}`)] : []);

/** @type {(entry: Entry) => HTMLElement} */
function drawEntry({ label, slot, changed }) {
  const isArrow = typeof slot === "number";
  const value = isArrow ? element("span", `value pointer ${hue(slot)}`, `#${slot}`) : element("span", "value", slot);
  if (isArrow) value.dataset.to = String(slot);
  return element("div", changed ? "entry changed" : "entry", element("span", "label", label), value);
}

/** @type {(frame: Frame, isRunning: boolean) => HTMLElement} */
function drawFrame(frame, isRunning) {
  const waits = !isRunning && frame.line > 0 ? [element("span", "", `at line ${frame.line}`)] : [];
  const box = element("div", isRunning ? "box frame running" : "box frame", element("h3", "", element("span", "", frame.name), ...waits));
  let [scope, level] = [box, 1];
  for (const variable of frame.variables) {
    if (variable.level > level) {
      [scope, level] = [scope.appendChild(element("div", "scope")), variable.level];
    }
    scope.append(drawEntry(variable));
  }
  box.append(...leftOut(frame.more, "variables"));
  return box;
}

/**
 * The objects that these entries lead to, each with those that only it has reached so far.
 * @type {(entries: Entry[], waiting: Map<string | number, HeapObject>) => HTMLElement[]}
 */
function drawObjects(entries, waiting) {
  const claimed = entries.flatMap(({ slot }) => {
    const object = waiting.get(slot);
    waiting.delete(slot);
    return object ? [object] : [];
  });
  return claimed.map((object) => {
    // Arrows leave to the right, so only a list without any can lie in a row.
    const isRow = object.form !== "table" && object.entries.every(({ slot }) => typeof slot === "string");
    const box = element(
      "div",
      `box object ${hue(object.number)}${object.is_new ? " new" : ""}`,
      element("h3", "", element("span", "", `#${object.number}`), element("span", "", object.title)),
      element("div", isRow ? "row" : "", ...object.entries.map(drawEntry)),
      ...(object.entries.length === 0 ? [element("p", "note", "empty")] : leftOut(object.more, "elements")),
    );
    box.id = `object-${object.number}`;
    const children = drawObjects(object.entries, waiting);
    return element("div", "tree", box, ...(children.length > 0 ? [element("div", "children", ...children)] : []));
  });
}

/** @type {(tag: string, attributes: Record<string, string | number>) => SVGElement} */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** @type {() => void} */
function drawArrows() {
  const origin = byId("memory").getBoundingClientRect();
  const unit = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const pointers = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".pointer")]);
  const boxes = [...document.querySelectorAll(".object")].map((box) => box.getBoundingClientRect());
  const arrows = pointers.map((pointer) => {
    const from = (pointer.parentElement ?? pointer).getBoundingClientRect();
    const to = (byId(`object-${pointer.dataset.to}`).firstElementChild ?? pointer).getBoundingClientRect();
    // An arrow that cannot go to the right goes round the boxes in its way, to its object's right side.
    const direction = to.left > from.right ? 1 : -1;
    const [startX, startY] = [from.right + 1 - origin.left, from.top + from.height / 2 - origin.top];
    const [tipX, tipY] = [(direction > 0 ? to.left : to.right) - 2 * direction - origin.left, to.top + to.height / 2 - origin.top];
    const neckX = tipX - 0.6 * unit * direction;
    const [high, low] = [Math.min(from.top, to.top), Math.max(from.bottom, to.bottom)];
    const passed = boxes.filter((box) => box.left < from.right && box.bottom > high && box.top < low);
    const lane = Math.max(...passed.map((box) => box.right)) - origin.left + (0.9 + 0.3 * (Number(pointer.dataset.to) % 3)) * unit;
    const middle = (startX + neckX) / 2;
    const turn = Math.min(0.5 * unit, Math.abs(tipY - startY) / 2);
    const drop = Math.sign(tipY - startY) * turn;
    const route =
      direction > 0
        ? `C${middle},${startY} ${middle},${tipY} ${neckX},${tipY}`
        : `H${lane - turn} q${turn},0 ${turn},${drop} V${tipY - drop} q0,${drop} ${-turn},${drop} H${neckX}`;
    const arrow = shape("g", { class: hue(Number(pointer.dataset.to)) });
    arrow.append(
      shape("circle", { cx: startX, cy: startY, r: 0.25 * unit }),
      shape("path", { class: "shaft", d: `M${startX},${startY} ${route}` }),
      shape("path", { d: `M${tipX},${tipY} L${neckX},${tipY - 0.33 * unit} v${0.66 * unit} z` }),
    );
    return arrow;
  });
  byId("arrows").replaceChildren(...arrows);
}

/**
 * Scrolls a panel, and never the page, so that the controls stay under the finger.
 * @type {(panel: HTMLElement, part: Element | null | undefined) => void}
 */
function reveal(panel, part) {
  if (!part) return;
  const [outer, inner] = [panel.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    panel.scrollTop += inner.top - outer.top - Math.max(0, outer.height - inner.height) / 2;
  }
}

/** @type {(place: Place | null | undefined) => Element | null} */
const lineAt = (place) => (place ? files[place.file].querySelector(`[data-line="${place.line}"]`) : null);

/** @type {(step: Step) => void} */
function drawProgram({ place }) {
  for (const marked of document.querySelectorAll(".file :is(.now, .before)")) marked.classList.remove("now", "before", "failed");
  const before = steps[current - 1]?.place;
  const shown = (place ?? before)?.file ?? 0;
  files.forEach((file, position) => (file.hidden = position !== shown));
  const [line, hasFailed] = [lineAt(place), failed && current === last];
  lineAt(before)?.classList.add("before");
  line?.classList.add("now", ...(hasFailed ? ["failed"] : []));
  line?.querySelectorAll(`[data-tag="${place?.tag}"]`).forEach((mark) => mark.classList.add("now"));
  const where = shown === 0 ? "" : ` of ${files[shown].dataset.name}`;
  byId("status").textContent = current === last ? ending : `Line ${place?.line}${where} runs next`;
  byId("status").classList.toggle("failed", hasFailed);
  reveal(files[shown], line ?? lineAt(before));
}

/** @type {(step: Step) => void} */
function drawMemory(step) {
  const frames = step.frames.map((frame, position) => drawFrame(frame, position === step.frames.length - 1));
  frames.splice(1, 0, ...leftOut(step.hidden_calls, "calls"));
  byId("frames").replaceChildren(...frames);
  const waiting = new Map(step.objects.map((object) => [object.number, object]));
  const objects = drawObjects(step.frames.flatMap((frame) => frame.variables), waiting);
  byId("heap").replaceChildren(...(objects.length > 0 ? objects : [element("span", "faint", "none")]));
  drawArrows();
  reveal(byId("scroller"), frames.at(-1));
}

/**
 * Goes to a step, counted from 0.
 * @type {(wanted: number) => void}
 */
function show(wanted) {
  current = Math.max(0, Math.min(last, Math.trunc(wanted) || 0));
  const step = steps[current];
  slider.value = jump.value = String(current + 1);
  for (const id of ["first", "back"]) byId(id).ariaDisabled = String(current === 0);
  for (const id of ["next", "last"]) byId(id).ariaDisabled = String(current === last);
  drawProgram(step);
  drawMemory(step);
  const changes = step.changes.map((change) => element("li", "", change));
  byId("changes").replaceChildren(...(changes.length > 0 ? changes : [element("li", "faint", step.printed ? "only the output" : "nothing")]));
  const output = byId("output");
  output.replaceChildren(steps.slice(0, current).map(({ printed }) => printed).join(""), element("mark", "", step.printed));
  output.scrollTop = output.scrollHeight;
}

/** @type {Record<string, () => number>} */
const keys = {
  ArrowLeft: () => current - 1,
  ArrowRight: () => current + 1,
  // A presenter's remote control sends these two.
  PageUp: () => current - 1,
  PageDown: () => current + 1,
  Home: () => 0,
  End: () => last,
};

document.addEventListener("keydown", (event) => {
  const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (event.target === jump || isModified || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  show(keys[event.key]());
});
for (const [id, key] of [["first", "Home"], ["back", "ArrowLeft"], ["next", "ArrowRight"], ["last", "End"]]) {
  byId(id).addEventListener("click", () => show(keys[key]()));
}
slider.addEventListener("input", () => show(slider.valueAsNumber - 1));
jump.addEventListener("change", () => show(jump.value === "" ? current : jump.valueAsNumber - 1));
files.forEach((file, position) =>
  file.addEventListener("click", (event) => {
    const line = Number(/** @type {Element} */ (event.target).closest(".line")?.getAttribute("data-line"));
    const visits = [...steps.keys()].filter((at) => steps[at].place?.file === position && steps[at].place?.line === line);
    if (visits.length > 0 && getSelection()?.isCollapsed) show(visits.find((at) => at > current) ?? visits[0]);
  }),
);

/** A link may name a step, as in `trace.html#12`. @type {() => void} */
const showLinkedStep = () => show(Number(location.hash.slice(1)) - 1);
addEventListener("hashchange", showLinkedStep);
addEventListener("resize", drawArrows);
showLinkedStep();
