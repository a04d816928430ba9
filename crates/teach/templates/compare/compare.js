"use strict";
// Lights up counterparts: the marks that share a tag within one comparison.
// Pointing is a preview. A tap, a click or a key chooses, and the choice stays.

const counterparts = /** @type {HTMLElement} */ (document.getElementById("counterparts"));
/** @type {HTMLElement | null} */
let chosen = null;

/**
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(root, selector) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * @param {EventTarget | null} target
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
function around(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/**
 * The marks with this one's tag, without those that lie inside another of them.
 * @param {HTMLElement} mark
 * @param {ParentNode | null} root
 * @returns {HTMLElement[]}
 */
function alike(mark, root = around(mark, ".comparison")) {
  const selector = `[data-tag="${mark.dataset.tag}"]`;
  return root ? all(root, selector).filter((each) => !around(each.parentElement, selector)) : [];
}

/**
 * The innermost construct here that another dialect has too, or else the innermost.
 * @param {EventTarget | null} target
 * @returns {HTMLElement | null}
 */
function constructAt(target) {
  const innermost = around(target, ".mark");
  const own = around(target, ".panel");
  for (let mark = innermost; mark; mark = around(mark.parentElement, ".mark")) {
    if (alike(mark).some((each) => !own?.contains(each) && !around(each, ".core"))) return mark;
  }
  return innermost;
}

/** @param {HTMLElement | null} mark */
function light(mark) {
  for (const each of all(document, ".lit")) each.classList.remove("lit");
  for (const each of mark ? alike(mark) : []) each.classList.add("lit");
}

/** @param {HTMLElement | null} mark */
function choose(mark) {
  chosen = mark;
  light(mark);
  counterparts.replaceChildren();
  const comparison = around(mark, ".comparison");
  if (!mark || !comparison) return;
  for (const panel of all(comparison, ".panel")) {
    const text = alike(mark, panel).map((each) => each.textContent?.trim()).join(" ");
    const entry = counterparts.appendChild(document.createElement("div"));
    entry.appendChild(document.createElement("dt")).textContent = panel.dataset.name ?? "";
    entry.appendChild(document.createElement("dd")).textContent =
      text.length > 60 ? `${text.slice(0, 60)}…` : text || "–";
  }
}

/**
 * Where each construct of a listing starts, in reading order.
 * @param {HTMLElement} listing
 * @returns {HTMLElement[]}
 */
function stops(listing) {
  /** @type {Map<string | undefined, HTMLElement>} */
  const firsts = new Map();
  for (const mark of all(listing, ".mark")) {
    if (!firsts.has(mark.dataset.tag)) firsts.set(mark.dataset.tag, mark);
  }
  return [...firsts.values()];
}

/**
 * Left and right go by construct, up and down by line.
 * @param {HTMLElement} listing
 * @param {string} key
 * @returns {HTMLElement | undefined}
 */
function stepped(listing, key) {
  const marks = stops(listing);
  const inHere = chosen && around(chosen, ".comparison")?.contains(listing);
  const at = inHere ? marks.findIndex((mark) => mark.dataset.tag === chosen?.dataset.tag) : -1;
  if (at < 0) return marks[0];
  /** @type {(mark: HTMLElement) => number} */
  const line = (mark) => Number(around(mark, ".line")?.dataset.line);
  const here = line(marks[at]);
  if (key === "ArrowRight") return marks[at + 1];
  if (key === "ArrowLeft") return marks[at - 1];
  if (key === "ArrowDown") return marks.find((mark) => line(mark) > here);
  const above = marks.filter((mark) => line(mark) < here).map(line).pop();
  return marks.find((mark) => line(mark) === above);
}

for (const listing of all(document, ".comparison .source")) {
  listing.tabIndex = 0;
  listing.setAttribute("role", "group");
  listing.setAttribute("aria-label", `${around(listing, ".panel")?.dataset.name} program`);
  listing.setAttribute("aria-describedby", "help");
}

document.addEventListener("pointerover", (event) => {
  if (event.pointerType !== "touch") light(constructAt(event.target) ?? chosen);
});

document.addEventListener("pointerup", (event) => {
  const mark = constructAt(event.target);
  choose(mark === chosen ? null : mark);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") choose(null);
  const listing = around(event.target, ".comparison .source");
  const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!listing || isModified || !event.key.startsWith("Arrow")) return;
  const mark = stepped(listing, event.key);
  if (!mark) return;
  event.preventDefault();
  choose(mark);
  mark.scrollIntoView({ block: "nearest", inline: "nearest" });
});
