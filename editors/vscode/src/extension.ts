// VS Code calls `activate` when the first file in one of the five languages is opened.

import * as vscode from "vscode";
import { run, watchRuns } from "./run";
import { DIALECTS, Server, SETTING, setting } from "./server";

let server: Server;
let hasReportedMissing: boolean = false;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  server = new Server();
  context.subscriptions.push(
    vscode.commands.registerCommand("quintet.run", runCommand),
    watchRuns(),
    vscode.workspace.onDidChangeConfiguration(async (event: vscode.ConfigurationChangeEvent): Promise<void> => {
      if (event.affectsConfiguration(SETTING)) {
        await connect();
      }
    }),
  );
  await connect();
}

export function deactivate(): Promise<void> {
  return server.stop();
}

/** The settings page saves a path while it is being typed, so a failure is reported only once. */
async function connect(): Promise<void> {
  if ((await server.refresh()) !== undefined) {
    hasReportedMissing = false;
  } else if (!hasReportedMissing) {
    void reportMissing();
  }
}

/** The button in an editor's title passes that editor's file. The key passes nothing. */
async function runCommand(uri?: vscode.Uri): Promise<void> {
  const document: vscode.TextDocument | undefined =
    uri instanceof vscode.Uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  if (document === undefined || !DIALECTS.includes(document.languageId)) {
    return;
  }
  // Looking again finds a quintet that has been installed in the meantime.
  const quintet: string | undefined = await server.refresh();
  if (quintet === undefined) {
    void reportMissing();
    return;
  }
  await run(quintet, document).catch((error: Error): void => void vscode.window.showErrorMessage(error.message));
}

async function reportMissing(): Promise<void> {
  hasReportedMissing = true;
  const problem: string =
    setting() === ""
      ? "quintet was not found. If it is installed, put its full path in the setting."
      : `The setting ${SETTING} is "${setting()}", which is not the full path of quintet. Correct it or clear it.`;
  const advice: string =
    'To install quintet, install Rust and a C compiler, then run "cargo install --locked --path crates/quintet" ' +
    "in the folder with quintet's source code.";
  if (await vscode.window.showErrorMessage(`${problem} ${advice}`, "Open Setting")) {
    // In a remote window, such as one in WSL, the setting is on the remote machine's page.
    const page: string = vscode.env.remoteName === undefined ? "openSettings" : "openRemoteSettings";
    await vscode.commands.executeCommand(`workbench.action.${page}`, { query: SETTING });
  }
}
