// Runs a file as a task. Unlike a plain terminal, a task's terminal needs no shell to stay open
// after the program has ended.

import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { invocation } from "./invocation";

const TASK_SOURCE: string = "quintet";

let running: { execution: vscode.TaskExecution; ended: Promise<void> } | undefined;

export async function run(quintet: string, document: vscode.TextDocument): Promise<void> {
  const dialect: string = document.languageId;
  // Saving an untitled document asks for a name, and the student may cancel that.
  const mustSave: boolean = document.isDirty || document.isUntitled;
  const file: vscode.Uri | undefined = mustSave ? await vscode.workspace.save(document.uri) : document.uri;
  if (file === undefined) {
    return;
  }
  // A window with no open folder may start terminals only in the home folder.
  const folder: string | undefined = vscode.workspace.workspaceFolders?.length ? undefined : homedir();
  const { program, args, cwd } = invocation(quintet, file.fsPath, dialect, folder);
  const task: vscode.Task = new vscode.Task(
    { type: "process" },
    vscode.TaskScope.Workspace,
    path.basename(file.fsPath),
    TASK_SOURCE,
    new vscode.ProcessExecution(program, args, { cwd }),
  );
  task.presentationOptions = { clear: true, echo: false, focus: true };
  // An earlier run may still be waiting for input, or be stuck in an endless loop.
  running?.execution.terminate();
  await running?.ended;
  await vscode.tasks.executeTask(task);
}

/**
 * Keeps `running` up to date. VS Code's own list, `taskExecutions`, will not do: it also holds a
 * run that never started because the student did not trust the folder, and that run never ends.
 */
export function watchRuns(): vscode.Disposable {
  return vscode.tasks.onDidStartTask(({ execution }: vscode.TaskStartEvent): void => {
    if (execution.task.source === TASK_SOURCE) {
      running = { execution, ended: endOf(execution) };
    }
  });
}

function endOf(execution: vscode.TaskExecution): Promise<void> {
  return new Promise((resolve: () => void): void => {
    const listener: vscode.Disposable = vscode.tasks.onDidEndTask((event: vscode.TaskEndEvent): void => {
      if (event.execution === execution) {
        running = undefined;
        listener.dispose();
        resolve();
      }
    });
  });
}
