// Keeps one `quintet lsp` running, from the program that the setting leads to.

import { homedir } from "node:os";
import * as vscode from "vscode";
import { type DocumentFilter, LanguageClient } from "vscode-languageclient/node";
import { findQuintet } from "./find";

/** The language ids in package.json, which are also quintet's names for the dialects. */
export const DIALECTS: string[] = ["nial", "dixty", "nibla", "dopo", "vanilla"];

/** Its scope in package.json is "machine", so a folder's own settings cannot change it. */
export const SETTING: string = "quintet.path";

export class Server {
  private readonly log: vscode.LogOutputChannel = vscode.window.createOutputChannel("quintet", { log: true });
  private client: LanguageClient | undefined;
  private program: string | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** Looks for quintet, starts or replaces the server if need be, and returns quintet's path. */
  refresh(): Promise<string | undefined> {
    // Calls take turns, or two quick changes of the setting could leave two servers running.
    const turn: Promise<string | undefined> = this.queue.then((): Promise<string | undefined> => this.update());
    this.queue = turn;
    return turn;
  }

  async stop(): Promise<void> {
    const client: LanguageClient | undefined = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: Error): void => this.log.error(error));
  }

  private async update(): Promise<string | undefined> {
    const program = await findQuintet(setting(), { platform: process.platform, env: process.env, home: homedir() });
    if (program !== this.program) {
      this.program = program;
      await this.stop();
      if (program !== undefined) {
        await this.start(program);
      }
    }
    return program;
  }

  private async start(program: string): Promise<void> {
    const documentSelector = DIALECTS.flatMap((language: string): DocumentFilter[] => [
      { language, scheme: "file" },
      { language, scheme: "untitled" },
    ]);
    this.client = new LanguageClient(
      "quintet",
      { command: program, args: ["lsp"] },
      { documentSelector, outputChannel: this.log },
    );
    // The client tells the student about a failed start itself.
    await this.client.start().catch((error: Error): void => this.log.error(error));
  }
}

export function setting(): string {
  // The settings file is free text, so the value need not be a string.
  const value: unknown = vscode.workspace.getConfiguration().get(SETTING);
  return typeof value === "string" ? value.trim() : "";
}
