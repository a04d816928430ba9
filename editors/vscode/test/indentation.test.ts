import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";

const EXTENSIONS: Record<string, string> = { nial: ".nial", dixty: ".dx", nibla: ".nibla", dopo: ".dopo", vanilla: ".v" };

/** Comments that span lines are laid out freely, so the examples are compared without them. */
const BLOCK_COMMENTS: Record<string, RegExp> = { nial: /^ *\$[^$]*\$/gm, dopo: /^ *#[^#]*#/gm };

/** Indents a program from scratch by the language's two rules, and expects the same text back. */
function check(dialect: string, program: string): void {
  const json: string = readFileSync(`languages/${dialect}.jsonc`, "utf8").replace(/^ *\/\/.*/gm, "");
  const { indentationRules: rules } = JSON.parse(json) as { indentationRules: Record<string, string> };
  const unit: string = /^ +/m.exec(program)?.[0] ?? "  ";
  let depth: number = 0;
  const lines: string[] = program.split(/\r?\n/).map((line: string): string => {
    depth -= Number(new RegExp(rules.decreaseIndentPattern).test(line));
    const indented: string = unit.repeat(depth) + line.trimStart();
    depth += Number(new RegExp(rules.increaseIndentPattern).test(line));
    return indented.trimEnd();
  });
  assert.deepEqual(lines, program.split(/\r?\n/));
}

for (const [dialect, extension] of Object.entries(EXTENSIONS)) {
  test(`the examples in ${dialect} keep their indentation`, (): void => {
    const folder: string = path.join("../../examples", dialect);
    const names: string[] = readdirSync(folder, { recursive: true, encoding: "utf8" });
    const programs: string[] = names.filter((name: string): boolean => name.endsWith(extension));
    assert.notEqual(programs.length, 0);
    for (const name of programs) {
      check(dialect, readFileSync(path.join(folder, name), "utf8").replace(BLOCK_COMMENTS[dialect] ?? "", ""));
    }
  });
}

test("a block on one line does not indent the next", (): void => {
  check("nial", "if a then display 1 stop\nb");
  check("nibla", "if(a == 1) print 1 else print 2 endif\nb");
  check("nibla", "fun f if(a == 1) print 1 endif,\n  b\nendfun");
  check("vanilla", "lambda f = [](): 1 end\nb");
});

test("strings and comments neither open nor close a block", (): void => {
  check("nial", 'while a != "\\" stop" # stop\n  b # [\n  c\nstop');
  check("nibla", 'if(a == "endif\\") # endif\n  b # (\n  c\nendif');
  check("vanilla", "if a == '#': # why\n    b # note:\n    c\nendif");
  check("dixty", "if (a == '#') { <# why #>\n    b # {\n    c\n}");
  check("dopo", '# why # (a, "#")= ? { # why #\n  b # { #\n  c\n}');
});

test("a name that starts like a keyword is a name", (): void => {
  check("nial", "try\n  counter = 1\n  stopped = 1\ncatch Error\n  define = 1\nelse\n  a\nstop");
  check("nibla", "loop(a < 1)\n  funds = 1,\n  elsewhere = 1\nendloop");
  check("vanilla", "while a:\n    end? = true\n    ending = 1\nendwhile");
});
