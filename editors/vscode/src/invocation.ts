// The command line that runs a student's file. It is started without a shell, so nothing is quoted.

import * as path from "node:path";

export interface Invocation {
  program: string;
  args: string[];
  cwd: string;
}

/** By default a file runs in its own folder, so that it finds the data files beside it. */
export function invocation(program: string, file: string, dialect: string, cwd: string = path.dirname(file)): Invocation {
  // VS Code replaces variables such as ${env:HOME} and ${command:…} everywhere in a task, and
  // offers no way to escape them.
  for (const name of [program, file]) {
    if (name.includes("${")) {
      throw new Error(`VS Code cannot run a path that contains "\${". Rename ${name} and try again.`);
    }
  }
  // The leading "./" keeps a name such as "-h" from being read as an option.
  const name: string = cwd === path.dirname(file) ? `.${path.sep}${path.basename(file)}` : file;
  return { program, args: ["run", "--dialect", dialect, name], cwd };
}
