// The user's settings. Their defaults are in package.json.

import * as vscode from "vscode";
import { expand } from "./program";

export const SECTION = "cspcheck";

export interface ServerSettings {
  check: { enabled?: boolean; timeout?: number; maxStates?: number };
  includePaths: string[];
}

export function serverSettings(): ServerSettings {
  const settings = vscode.workspace.getConfiguration(SECTION);
  return {
    check: {
      enabled: settings.get("check.enabled"),
      timeout: settings.get("check.timeout"),
      maxStates: settings.get("check.maxStates"),
    },
    includePaths: settings.get<string[]>("includePaths", []).map((path) => expand(path, workspaceRoot())),
  };
}

export function programSetting(): string {
  return vscode.workspace.getConfiguration(SECTION).get<string>("path", "").trim();
}

export function workspaceRoot(): string | undefined {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
}
