// Opens a page that quintet has written in headless Chromium, and drives it over the DevTools
// protocol. Every test also fails on a console error, or on a request for anything but the page.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const QUINTET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/quintet");
const PATIENCE_MS = 60_000;

const FLAGS = [
  "--headless",
  "--remote-debugging-pipe",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Chromium refuses to start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** @type {Record<string, number>} */
const KEY_CODES = { Tab: 9, Enter: 13, PageUp: 33, PageDown: 34, End: 35, Home: 36, ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40 };

/**
 * Runs quintet in a fresh folder that holds `files`, and hands the `page.html` that it writes to `use`.
 * @param {{files?: Record<string, string>, command: string[]}} making
 * @param {(page: Page) => Promise<void>} use
 * @returns {Promise<void>}
 */
export async function withPage({ files = {}, command }, use) {
  const folder = mkdtempSync(join(tmpdir(), "quintet-browser-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    execFileSync(QUINTET, [...command, "--html", "page.html"], { cwd: folder, stdio: "pipe" });
    const page = new Page(join(folder, "profile"));
    try {
      const url = pathToFileURL(join(folder, "page.html")).href;
      await page.open(url);
      await use(page);
      assert.deepEqual(page.errors, [], "the console has errors");
      assert.deepEqual(page.requests.filter((other) => other !== url && !other.startsWith("data:")), []);
    } finally {
      await page.close();
    }
  } finally {
    // Chromium's children may still be writing. Unlike `rmSync`, `rm` lists the folder anew at each try.
    await rm(folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

export class Page {
  /** @type {string[]} */
  errors = [];
  /** @type {string[]} */
  requests = [];
  /** Who waits for a reply's number or an event's name. @type {Map<number | string, (message: any) => void>} */
  #waiting = new Map();
  #count = 0;
  /** @type {string | undefined} */
  #session;
  /** @type {import("node:child_process").ChildProcess} */
  #browser;
  /** @type {Promise<unknown>} */
  #exit;

  /** @param {string} profile */
  constructor(profile) {
    const flags = [...FLAGS, `--user-data-dir=${profile}`, "about:blank"];
    this.#browser = spawn(process.env.CHROMIUM ?? "chromium", flags, { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
    this.#exit = once(this.#browser, "exit");
    let unread = "";
    const replies = /** @type {import("node:stream").Readable} */ (this.#browser.stdio[4]);
    replies.setEncoding("utf8").on("data", (/** @type {string} */ chunk) => {
      const messages = (unread + chunk).split("\0");
      unread = messages.pop() ?? "";
      messages.forEach((message) => this.#receive(JSON.parse(message)));
    });
  }

  /** @param {{id?: number, method: string, params: any}} message */
  #receive(message) {
    const { id, method, params } = message;
    this.#waiting.get(id ?? method)?.(message);
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
    const isError =
      method === "Runtime.exceptionThrown" ||
      (method === "Runtime.consoleAPICalled" && params.type === "error") ||
      (method === "Log.entryAdded" && params.entry.level === "error");
    if (isError) this.errors.push(JSON.stringify(params));
  }

  /** @param {number | string} key @returns {Promise<any>} */
  #await(key) {
    return new Promise((fulfil, reject) => {
      const timer = setTimeout(() => reject(new Error(`Chromium did not answer: ${key}`)), PATIENCE_MS);
      this.#waiting.set(key, (message) => {
        clearTimeout(timer);
        if (message.error) reject(new Error(message.error.message));
        else fulfil(message.result);
      });
    });
  }

  /** Any command of the protocol. @param {string} method @param {object} [params] @returns {Promise<any>} */
  send(method, params = {}) {
    const id = ++this.#count;
    const commands = /** @type {import("node:stream").Writable} */ (this.#browser.stdio[3]);
    commands.write(`${JSON.stringify({ id, method, params, sessionId: this.#session })}\0`);
    return this.#await(id);
  }

  /** @param {string} url */
  async open(url) {
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    this.#session = (await this.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await this.send(`${domain}.enable`);
    await this.resize(1280, 720);
    await Promise.all([this.#await("Page.loadEventFired"), this.send("Page.navigate", { url })]);
  }

  async close() {
    this.#browser.kill();
    await this.#exit;
  }

  /**
   * Runs a function in the page. Its arguments and its result travel as JSON.
   * @template Result
   * @param {(...values: any[]) => Result} work
   * @param {unknown[]} values
   * @returns {Promise<Result>}
   */
  async evaluate(work, ...values) {
    const expression = `(${work})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true });
    assert.equal(exceptionDetails, undefined);
    return result.value;
  }

  /** The text of each element that matches. @param {string} selector @returns {Promise<string[]>} */
  texts(selector) {
    return this.evaluate((css) => [...document.querySelectorAll(css)].map((found) => found.textContent ?? ""), selector);
  }

  /** @param {string[]} keys names such as "ArrowRight", or single characters */
  async press(...keys) {
    for (const key of keys) {
      const text = key === "Enter" ? "\r" : key.length === 1 ? key : undefined;
      await this.send("Input.dispatchKeyEvent", { type: "keyDown", key, text, windowsVirtualKeyCode: KEY_CODES[key] });
      await this.send("Input.dispatchKeyEvent", { type: "keyUp", key, windowsVirtualKeyCode: KEY_CODES[key] });
    }
  }

  /** @param {string} selector @param {number} [across] how far from its left edge, from 0 to 1 */
  async click(selector, across = 0.5) {
    const { left, top, width, height } = await this.evaluate((css) => {
      const target = document.querySelector(css);
      target.scrollIntoView({ block: "nearest" });
      return target.getBoundingClientRect().toJSON();
    }, selector);
    for (const type of ["mousePressed", "mouseReleased"]) {
      await this.send("Input.dispatchMouseEvent", { type, x: left + width * across, y: top + height / 2, button: "left", clickCount: 1 });
    }
  }

  /** @param {number} width @param {number} height */
  async resize(width, height) {
    await this.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
  }

  /** @param {"light" | "dark"} value */
  async prefer(value) {
    await this.send("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value }] });
  }
}
