import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";
import { invocation } from "../src/invocation";

const FOLDER: string = path.resolve("my course");

for (const name of ["a.nial", "two words.v", `it's "x".dx`, "$(echo x); `y` & z.dopo", "--help", "-"]) {
  test(`the name ${name} is one argument, and no option`, (): void => {
    assert.deepEqual(invocation("/bin/quintet", path.join(FOLDER, name), "nibla"), {
      program: "/bin/quintet",
      args: ["run", "--dialect", "nibla", `.${path.sep}${name}`],
      cwd: FOLDER,
    });
  });
}

test("from another folder, the file is named by its full path", (): void => {
  const file: string = path.join(FOLDER, "-h");
  const { args, cwd } = invocation("/bin/quintet", file, "nial", "/home");
  assert.deepEqual([args.at(-1), cwd], [file, "/home"]);
});

test("a path that VS Code would read as a variable is refused", (): void => {
  assert.throws((): unknown => invocation("/bin/quintet", "/a/${env:HOME}.nial", "nial"), /Rename/);
  assert.throws((): unknown => invocation("/bin/quintet", "/${command:x}/a.nial", "nial"), /Rename/);
  assert.throws((): unknown => invocation("/${cwd}/quintet", "/a.nial", "nial"), /Rename/);
});
