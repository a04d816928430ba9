// The page of `quintet trace --html`, used with a keyboard and a mouse.

import assert from "node:assert/strict";
import { test } from "node:test";

import { withPage } from "./harness.mjs";

const files = { "two.nial": "xs = [1, 2]\nys = xs\nys[1] = 9\ndisplay xs\n" };
const command = ["trace", "two.nial"];

/** @type {(page: import("./harness.mjs").Page) => Promise<string>} */
const status = async (page) => (await page.texts("#status"))[0];

test("keys, the slider, the step box and a click on a line all move through the run", () =>
  withPage({ files, command }, async (page) => {
    assert.equal(await status(page), "Line 1 runs next");
    await page.press("ArrowLeft", "ArrowRight", "ArrowRight");
    assert.deepEqual(await page.texts(".line.now"), ["ys[1] = 9\n"]);
    await page.press("End", "ArrowRight");
    assert.equal(await status(page), "The program has ended.");
    assert.deepEqual(await page.texts("#output"), ["[9, 2]\n"]);
    await page.press("Home");
    assert.deepEqual(await page.texts("#output"), [""]);

    await page.press("Tab", "Tab", "Tab", "Enter");
    assert.equal(await status(page), "Line 2 runs next");
    await page.press("Tab", "Tab", "ArrowRight");
    assert.equal(await status(page), "Line 3 runs next", "the slider moves by one step");
    await page.press("Tab", "4", "Enter");
    assert.equal(await status(page), "Line 4 runs next");
    assert.deepEqual(await page.texts("#changes li"), ["#1 becomes [9, 2]"]);
    await page.press("9", "9", "Enter");
    assert.equal(await status(page), "The program has ended.");

    await page.click("#slider", 0.5);
    assert.equal(await status(page), "Line 3 runs next");
    await page.click('[data-line="2"]');
    assert.equal(await status(page), "Line 2 runs next");
  }));

test("two names for one list point at one box, on a phone and in the dark too", () =>
  withPage({ files, command }, async (page) => {
    await page.resize(360, 740);
    await page.press("End");
    assert.deepEqual(await page.texts(".pointer"), ["#1", "#1"]);
    assert.deepEqual(await page.texts(".object .value"), ["9", "2"]);
    assert.equal((await page.texts("#arrows g")).length, 2);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await page.prefer("light");
    const light = await background();
    await page.prefer("dark");
    assert.notEqual(await background(), light);
  }));

test("a copy is another box", () =>
  withPage({ files, command: [...command, "--with", "assignment=copy"] }, async (page) => {
    await page.press("End");
    assert.deepEqual(await page.texts(".pointer"), ["#1", "#2"]);
    assert.deepEqual(await page.texts(".object .value"), ["1", "2", "9", "2"]);
  }));

test("a program's name, text, values, output and error stay text", () => {
  const markup = "</script><!--<img src=x onerror=document.title=1>&amp;";
  const name = "<img src=y>.nial";
  const program = `t = "${markup}"\nd = {t: [t]}\ndisplay t\ndisplay d["<img src=z>"]\n`;
  return withPage({ files: { [name]: program }, command: ["trace", name] }, async (page) => {
    await page.press("ArrowRight", "ArrowRight", "End");
    assert.deepEqual(await page.texts("h1"), [name]);
    assert.deepEqual(await page.texts(".source"), [program]);
    assert.deepEqual(await page.texts("#output"), [`${markup}\n`]);
    assert.ok((await page.texts(".object .label")).includes(`"${markup}"`));
    assert.match(await status(page), /on line 4: .*<img src=z>/);
    assert.deepEqual(await page.texts("img"), []);
  });
});
