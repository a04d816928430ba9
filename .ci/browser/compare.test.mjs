// The pages of `quintet compare --html`, used with a mouse, a finger and a keyboard.

import assert from "node:assert/strict";
import { test } from "node:test";

import { withPage } from "./harness.mjs";

/** @typedef {import("./harness.mjs").Page} Page */

/**
 * The middle of the first construct in a dialect's column that has this text.
 * @param {Page} page
 * @param {string} dialect
 * @param {string} text
 * @returns {Promise<{x: number, y: number}>}
 */
function middleOf(page, dialect, text) {
  return page.evaluate((name, wanted) => {
    const marks = [...document.querySelectorAll(`[data-name="${name}"] .mark`)];
    const mark = marks.find((each) => each.textContent === wanted);
    mark.scrollIntoView({ block: "center" });
    const { left, top, width, height } = mark.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2 };
  }, dialect, text);
}

/** @type {(page: Page, place: {x: number, y: number}) => Promise<unknown>} */
const point = (page, place) => page.send("Input.dispatchMouseEvent", { type: "mouseMoved", ...place });

/** @param {Page} page @param {{x: number, y: number}} place */
async function tap(page, place) {
  await page.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [place] });
  await page.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

/** @type {(page: Page) => Promise<boolean>} */
const fits = (page) => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

test("pointing at a construct lights it up in the translations and the IR", () =>
  withPage({ files: { "sum.nial": "n = 4\ndisplay n + 2\n" }, command: ["compare", "sum.nial"] }, async (page) => {
    await point(page, await middleOf(page, "Nial", "n + 2"));
    assert.deepEqual(await page.texts(".lit"), ["n + 2", "n + 2", "n + 2", "(n, 2)+", "n + 2", "n + 2"]);
    await point(page, await middleOf(page, "Dopo", "4"));
    assert.deepEqual(await page.texts(".lit"), Array(6).fill("4"));
    await point(page, { x: 1, y: 1 });
    assert.deepEqual(await page.texts(".lit"), []);
    assert.deepEqual(await page.texts("samp"), Array(5).fill("6\n"));
  }));

test("the keyboard walks a lesson by construct and by line", () =>
  withPage({ command: ["compare", "calls", "--only", "nial,dopo"] }, async (page) => {
    await page.press("Tab", "ArrowRight", "ArrowDown");
    assert.deepEqual(await page.texts(".lit"), ["return w * h", "(w, h)*", "return w * h"]);
    await page.press("ArrowDown", "ArrowRight");
    assert.deepEqual(await page.texts("#counterparts dd"), ["call area(3, 4)", "(3, 4)area", "area(3, 4)"]);
    await page.press("Tab", "ArrowRight");
    assert.deepEqual(await page.texts(".lit"), ["3", "3", "3"], "the next program goes on from the same construct");
    await page.press("ArrowLeft", "ArrowUp");
    assert.equal((await page.texts(".lit"))[1], "(w, h)*");
    await page.press("Escape");
    assert.deepEqual(await page.texts(".lit, #counterparts dd"), []);
  }));

test("on a phone a tap quotes the counterparts, and a second lets go", () =>
  withPage({ command: ["compare", "indexing"] }, async (page) => {
    await page.resize(360, 740);
    await page.send("Emulation.setTouchEmulationEnabled", { enabled: true });
    const place = await middleOf(page, "Nial", "2");
    await tap(page, place);
    assert.deepEqual(await page.texts("#counterparts dd"), ["2", "1", "1", "1", "1", "2"]);
    assert.ok(await fits(page));
    await tap(page, place);
    assert.deepEqual(await page.texts(".lit"), []);
  }));

test("the book's links, matrix and questions work", () =>
  withPage({ command: ["compare", "--all"] }, async (page) => {
    const broken = await page.evaluate(() => [...document.links].filter((link) => !document.querySelector(link.hash)).length);
    assert.equal(broken, 0);
    assert.ok((await page.texts(".lesson")).length >= 20);

    await page.click('[data-name="Dixty"] > [aria-controls="probe-division_negative"]');
    assert.deepEqual(await page.texts(".behind:not([hidden]) .chosen samp"), ["-3\n"]);
    await page.press("Tab", "Enter");
    assert.deepEqual(await page.texts(".behind:not([hidden]) .chosen samp"), ["-4\n"]);
    await page.resize(360, 740);
    assert.ok(await fits(page));
    await page.press("Enter");
    assert.deepEqual(await page.texts(".behind:not([hidden])"), []);

    const question = "#question-argument_list";
    assert.deepEqual(await page.texts(`${question} button`), ["[1, 2]", "[9, 2]"]);
    await page.click(`${question} button`);
    assert.deepEqual(await page.texts(`${question} .verdict`), ["No: that is the result in Dixty, Dopo."]);
    await page.press("Tab", "Enter");
    assert.deepEqual(await page.texts(".choices .right"), ["[9, 2]"]);
    assert.deepEqual(await page.texts("#score"), ["0 of 1 right at the first try."]);
  }));

test("a program's name, text, output and error stay text in a comparison", () => {
  const markup = "</script><!--<img src=x>&amp;";
  const name = "<img src=y>.nial";
  const program = `display "${markup}"\ndisplay {}["<img src=z>"]\n`;
  return withPage({ files: { [name]: program }, command: ["compare", name] }, async (page) => {
    await page.press("Tab", "ArrowRight", "ArrowRight");
    assert.deepEqual(await page.texts("h1"), [name]);
    assert.deepEqual(await page.texts('[data-name="Nial"] :is(.source, samp)'), [program, `${markup}\n`]);
    assert.match((await page.texts(".error"))[0], /<img src=z>/);
    assert.equal((await page.texts("#counterparts dd"))[0], `"${markup}"`);
    assert.deepEqual(await page.texts("img"), []);
  });
});
