// Finds the cspcheck program.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, isAbsolute, join, resolve } from "node:path";

/** `setting` is a path, a bare name to search for, or empty for the usual name. */
export function findProgram(setting: string, root: string | undefined): string | undefined {
  const name = setting === "" ? "cspcheck" : setting;
  const places = basename(name) === name ? searchPath().map((folder) => join(folder, name)) : [expand(name, root)];
  const suffixes = process.platform === "win32" ? [".exe", ""] : [""];
  return places.flatMap((place) => suffixes.map((suffix) => place + suffix)).find(isProgram);
}

/** Makes a path from the settings absolute. */
export function expand(path: string, root: string | undefined): string {
  const expanded = path.replace(/^~(?=$|[/\\])/, homedir).replace(/^\$\{workspaceFolder\}/, ".");
  return resolve(root ?? homedir(), expanded);
}

function searchPath(): string[] {
  // An editor that is started from the desktop often lacks the shell's additions to the PATH.
  const cargo = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
  // A relative entry would let an opened folder supply the program.
  return [...(process.env.PATH ?? "").split(delimiter), cargo].filter((folder) => isAbsolute(folder));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
