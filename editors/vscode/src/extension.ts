// Runs `cspcheck lsp`. The server does the rest, its code lenses' commands included.

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient } from "vscode-languageclient/node";
import { findProgram } from "./program";
import { SECTION, programSetting, serverSettings, workspaceRoot } from "./settings";

let client: LanguageClient | undefined;
/** Restarts take turns, so that two servers never run at once. */
let restarts: Promise<void> = Promise.resolve();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("cspcheck", { log: true });
  const restart = (): Promise<void> => (restarts = restarts.then(stop).then(() => start(log)));
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("cspcheck.restartServer", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(`${SECTION}.path`)) {
        await restart();
      } else if (change.affectsConfiguration(SECTION)) {
        await restarts;
        const settings = { [SECTION]: serverSettings() };
        await client?.sendNotification(DidChangeConfigurationNotification.type, { settings });
      }
    }),
  );
  await restart();
}

export function deactivate(): Promise<void> {
  return restarts.then(stop);
}

async function start(log: vscode.LogOutputChannel): Promise<void> {
  const setting = programSetting();
  const command = findProgram(setting, workspaceRoot());
  if (command === undefined) {
    void advise(
      setting === ""
        ? "cspcheck is not on the PATH. Install it with `cargo install --path crates/cspcheck` in its source folder, or set cspcheck.path."
        : `The setting cspcheck.path is "${setting}", which is not a program. Correct it, or clear it to use the PATH.`,
    );
    return;
  }
  const starting = new LanguageClient(
    SECTION,
    "cspcheck",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ language: "cspm", scheme: "file" }, { language: "cspm", scheme: "untitled" }],
      initializationOptions: serverSettings,
      outputChannel: log,
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch (error) {
    void advise(`"${command} lsp" did not start (${String(error)}). Check that cspcheck.path names cspcheck.`);
  }
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // This fails only for a server that has already died or hung, and the client then kills it.
  await running?.stop().catch(() => undefined);
}

async function advise(message: string): Promise<void> {
  const [settings, retry] = ["Open Settings", "Try Again"];
  const choice = await vscode.window.showErrorMessage(message, settings, retry);
  if (choice === settings) {
    await vscode.commands.executeCommand("workbench.action.openSettings", `${SECTION}.path`);
  } else if (choice === retry) {
    await vscode.commands.executeCommand("cspcheck.restartServer");
  }
}
