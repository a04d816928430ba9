// Finds the `quintet` program. Only absolute paths are tried, because a relative one would start
// at the open folder, and a downloaded folder could then supply a program of its own.

import { execFile } from "node:child_process";
import * as path from "node:path";
import { promisify } from "node:util";

/** What the search needs to know about the computer. */
export interface System {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  home: string;
}

/** A program that has not told its version by now is taken not to be quintet. */
const VERSION_TIMEOUT_MS: number = 10_000;

/** The path of the first candidate that really is quintet. */
export async function findQuintet(setting: string, system: System): Promise<string | undefined> {
  for (const candidate of candidates(setting, system)) {
    if (await isQuintet(candidate)) {
      return candidate;
    }
  }
  return undefined;
}

/** The paths to try, in order. A setting is the only one, so that a mistake in it gets noticed. */
export function candidates(setting: string, { platform, env, home }: System): string[] {
  const paths: path.PlatformPath = platform === "win32" ? path.win32 : path.posix;
  const isAbsolute = (file: string): boolean => paths.isAbsolute(file);
  if (setting !== "") {
    // Windows puts quotes around a path that is copied with "Copy as path".
    const file: string = setting.replace(/^"(.*)"$/, "$1");
    return [/^~[/\\]/.test(file) ? paths.join(home, file.slice(2)) : file].filter(isAbsolute);
  }
  // An editor that was started from the desktop often lacks cargo's folder in its PATH.
  const cargo: string = paths.join(env.CARGO_HOME || paths.join(home, ".cargo"), "bin");
  const folders: string[] = [...(env.PATH ?? "").split(paths.delimiter), cargo].filter(isAbsolute);
  const name: string = platform === "win32" ? "quintet.exe" : "quintet";
  return folders.map((folder: string): string => paths.join(folder, name));
}

/** The language client shows several errors if it starts the wrong program, so we ask first. */
async function isQuintet(file: string): Promise<boolean> {
  try {
    const { stdout } = await promisify(execFile)(file, ["--version"], { timeout: VERSION_TIMEOUT_MS });
    return /^quintet \d/.test(stdout);
  } catch {
    return false;
  }
}
