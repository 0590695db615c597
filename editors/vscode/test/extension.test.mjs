// Runs the extension against stand-ins for the editor and the language client.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { compileFunction } from "node:vm";

const defaults = JSON.parse(readFileSync("package.json", "utf8")).contributes.configuration.properties;

/** Activates it in a new folder that holds `programs`, and whose `bin` is the whole PATH. */
async function open(context, programs, settings = {}) {
  const root = mkdtempSync(join(tmpdir(), "cspcheck-"));
  context.after(() => rmSync(root, { recursive: true }));
  for (const program of programs) {
    mkdirSync(dirname(join(root, program)), { recursive: true });
    writeFileSync(join(root, program), "", { mode: 0o755 });
  }
  Object.assign(process.env, { PATH: join(root, "bin"), CARGO_HOME: join(root, "cargo") });
  const editor = { root, clients: [], errors: [] };
  class LanguageClient {
    sent = [];
    constructor(_id, _name, server, options) {
      editor.clients.push(Object.assign(this, { server, options }));
    }
    async start() {
      if (this.server.command.endsWith("broken")) throw new Error("it exited");
      this.running = true;
    }
    stop = async () => (this.running = false);
    sendNotification = async (_type, parameters) => this.sent.push(parameters);
  }
  const vscode = {
    commands: { registerCommand() {} },
    window: { createOutputChannel() {}, showErrorMessage: async (text) => void editor.errors.push(text) },
    workspace: {
      workspaceFolders: [{ uri: { fsPath: root } }],
      getConfiguration: (section) => ({ get: (key) => settings[key] ?? defaults[`${section}.${key}`].default }),
      onDidChangeConfiguration(listener) {
        editor.set = (key, value) => {
          settings[key] = value;
          return listener({ affectsConfiguration: (section) => `cspcheck.${key}`.startsWith(section) });
        };
      },
    },
  };
  const modules = { vscode, "vscode-languageclient/node": { LanguageClient, DidChangeConfigurationNotification: {} } };
  const module = {};
  const load = compileFunction(readFileSync("out/extension.js", "utf8"), ["module", "require"]);
  load(module, (name) => modules[name] ?? createRequire(import.meta.url)(name));
  await module.exports.activate({ subscriptions: [] });
  return editor;
}

test("runs the program on the PATH, with the default settings", async (context) => {
  const { root, clients } = await open(context, ["bin/cspcheck", "cargo/bin/cspcheck"]);
  assert.deepEqual(clients[0].server, { command: join(root, "bin/cspcheck"), args: ["lsp"] });
  const check = { enabled: true, timeout: 2, maxStates: 1000000 };
  assert.deepEqual(clients[0].options.initializationOptions(), { check, includePaths: [] });
});

test("falls back on Cargo's folder", async (context) => {
  const { root, clients } = await open(context, ["cargo/bin/cspcheck"]);
  assert.equal(clients[0].server.command, join(root, "cargo/bin/cspcheck"));
});

test("says what to do when there is no server, and recovers", async (context) => {
  const editor = await open(context, ["tools/broken", "tools/cspcheck"]);
  assert.match(editor.errors[0], /not on the PATH.*cargo install.*cspcheck\.path/);
  await editor.set("path", "./tools");
  assert.match(editor.errors[1], /"\.\/tools", which is not a program/);
  await editor.set("path", "tools/broken");
  assert.match(editor.errors[2], /did not start.*it exited/);
  await editor.set("path", "${workspaceFolder}/tools/cspcheck");
  assert.equal(editor.errors.length, 3);
  assert.equal(editor.clients.at(-1).running, true);
});

test("leaves one server running after quick changes of path", async (context) => {
  const editor = await open(context, ["bin/cspcheck", "bin/other"]);
  await Promise.all([editor.set("path", "cspcheck"), editor.set("path", "other")]);
  assert.deepEqual(editor.clients.map((client) => client.running), [false, false, true]);
});

test("sends other changes to the running server", async (context) => {
  const editor = await open(context, ["bin/cspcheck"], { "check.enabled": false });
  await editor.set("includePaths", ["lib"]);
  const cspcheck = { check: { enabled: false, timeout: 2, maxStates: 1000000 }, includePaths: [join(editor.root, "lib")] };
  assert.deepEqual(editor.clients.map((client) => client.sent), [[{ settings: { cspcheck } }]]);
});
