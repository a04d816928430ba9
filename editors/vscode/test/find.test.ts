import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { test, type TestContext } from "node:test";
import { candidates, findQuintet, type System } from "../src/find";

function linux(env: NodeJS.ProcessEnv, home: string = "/home/student"): System {
  return { platform: "linux", env, home };
}

test("PATH comes before cargo's folder", (): void => {
  assert.deepEqual(candidates("", linux({ PATH: "/a:/b" })), ["/a/quintet", "/b/quintet", "/home/student/.cargo/bin/quintet"]);
  assert.deepEqual(candidates("", linux({ CARGO_HOME: "/cargo" })), ["/cargo/bin/quintet"]);
});

test("a setting is the only candidate, and may start at the home folder", (): void => {
  assert.deepEqual(candidates("/my tools/quintet", linux({ PATH: "/a" })), ["/my tools/quintet"]);
  assert.deepEqual(candidates("~/bin/quintet", linux({})), ["/home/student/bin/quintet"]);
});

test("Windows has its own names and separators", (): void => {
  const windows: System = { platform: "win32", env: { PATH: "C:\\a;." }, home: "C:\\student" };
  assert.deepEqual(candidates("", windows), ["C:\\a\\quintet.exe", "C:\\student\\.cargo\\bin\\quintet.exe"]);
  assert.deepEqual(candidates('"C:\\my tools\\quintet.exe"', windows), ["C:\\my tools\\quintet.exe"]);
});

test("the open folder cannot choose the program", (): void => {
  assert.deepEqual(candidates("", linux({ PATH: ".::bin", CARGO_HOME: "cargo" })), []);
  assert.deepEqual(candidates("./quintet", linux({})), []);
  assert.deepEqual(candidates("quintet", linux({})), []);
  const manifest = JSON.parse(readFileSync("package.json", "utf8")) as {
    contributes: { configuration: { properties: Record<string, { scope: string }> } };
  };
  assert.equal(manifest.contributes.configuration.properties["quintet.path"].scope, "machine");
});

test("only a program that says it is quintet is found", { skip: process.platform === "win32" }, async (t: TestContext): Promise<void> => {
  const home: string = mkdtempSync(path.join(tmpdir(), "quintet-"));
  t.after((): void => rmSync(home, { recursive: true }));
  const install = (folder: string, version: string, mode: number): string => {
    const file: string = path.join(home, folder, "quintet");
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\necho ${version}\n`, { mode });
    return file;
  };
  const other: string = install("other", "another 1.0", 0o755);
  install("unrunnable", "quintet 0.1.0", 0o644);
  const system: System = linux({ PATH: `${home}/missing:${home}/other:${home}/unrunnable` }, home);
  assert.equal(await findQuintet("", system), undefined);

  const real: string = install(".cargo/bin", "quintet 0.1.0", 0o755);
  assert.equal(await findQuintet("", system), real);
  assert.equal(await findQuintet(other, system), undefined);
  assert.equal(await findQuintet(home, system), undefined);
});
