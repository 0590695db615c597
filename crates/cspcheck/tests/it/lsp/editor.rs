//! A small editor. It names files by their paths in a scratch folder, and places by their text.

use super::connection::{Connection, position, uri};
use crate::support::Folder;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::ops::Range;
use std::path::PathBuf;

/// The file that most tests work in.
pub const MAIN: &str = "s.csp";

pub struct Editor {
    pub server: Connection,
    pub folder: Folder,
    /// All that the server has sent.
    pub received: Vec<Value>,
    /// By URI.
    buffers: BTreeMap<String, String>,
    version: u64,
}

impl Editor {
    /// With `text` open as [`MAIN`], and no background checks.
    pub fn with(text: &str) -> Editor {
        let mut editor = Editor::in_folder(Folder::new());
        editor.open(MAIN, text);
        editor
    }

    pub fn in_folder(folder: Folder) -> Editor {
        Editor::configured(folder, json!({ "check": { "enabled": false } }))
    }

    pub fn configured(folder: Folder, settings: Value) -> Editor {
        let capabilities = json!({
            "window": { "workDoneProgress": true },
            "workspace": { "configuration": true, "codeLens": { "refreshSupport": true } },
            "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } },
        });
        let mut editor = Editor::uninitialized(folder);
        let root = editor.uri("");
        editor.ask(
            "initialize",
            json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": settings }),
        );
        editor.server.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialized(folder: Folder) -> Editor {
        let mut command = folder.command(&["lsp"]);
        command.env("XDG_CACHE_HOME", folder.path(".cache"));
        let server = Connection::new(command.stderr(File::create(folder.path(".log")).unwrap()));
        Editor { server, folder, received: Vec::new(), buffers: BTreeMap::new(), version: 0 }
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { uri(&self.root().join(name)) }
    }

    fn root(&self) -> PathBuf {
        self.folder.path("").canonicalize().unwrap()
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// Of the buffer, or else of the file.
    pub fn text(&self, name: &str) -> String {
        let on_disk = || fs::read_to_string(self.root().join(self.name(&self.uri(name)))).unwrap();
        self.buffers.get(&self.uri(name)).cloned().unwrap_or_else(on_disk)
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).into()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.buffers.insert(self.uri(name), text.into());
        let document = json!({ "uri": self.uri(name), "languageId": "cspm", "version": self.version, "text": text });
        self.server.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn open_file(&mut self, name: &str) {
        self.open(name, &self.text(name));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(&self.uri(name));
        self.server.notify("textDocument/didClose", self.document(name));
    }

    pub fn save(&mut self, name: &str) {
        fs::write(self.folder.path(name), self.text(name)).unwrap();
        self.server.notify("textDocument/didSave", self.document(name));
    }

    /// Replaces the first `old`.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) -> u64 {
        let start = find(&self.text(name), old);
        self.splice(name, start..start + old.len(), new)
    }

    /// Gives the new version.
    pub fn splice(&mut self, name: &str, bytes: Range<usize>, new: &str) -> u64 {
        let uri = self.uri(name);
        let text = self.buffers.get_mut(&uri).unwrap();
        let range =
            json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes, new);
        self.version += 1;
        let params = json!({
            "textDocument": { "uri": uri, "version": self.version },
            "contentChanges": [{ "range": range, "text": new }],
        });
        self.server.notify("textDocument/didChange", params);
        self.version
    }

    /// Carries out a `WorkspaceEdit`, opening the files that it needs.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            if !self.buffers.contains_key(uri) {
                self.open_file(uri);
            }
            let text = self.text(uri);
            let mut edits: Vec<_> =
                list(edits).iter().map(|it| (bytes(&text, &it["range"]), it)).collect();
            edits.sort_by_key(|(bytes, _)| bytes.start);
            for (bytes, edit) in edits.into_iter().rev() {
                self.splice(uri, bytes, string(&edit["newText"]));
            }
        }
    }

    /// The place of the `‸` in `context`, which without it is in the file.
    pub fn place(&self, name: &str, context: &str) -> Value {
        let text = self.text(name);
        let offset = find(&text, &context.replace('‸', "")) + find(context, "‸");
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position(&text, offset) })
    }

    /// Sends `textDocument/QUERY` for a place in [`MAIN`].
    pub fn query(&mut self, query: &str, context: &str) -> Value {
        self.ask(&format!("textDocument/{query}"), self.place(MAIN, context))
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.try_ask(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// Gives the whole response.
    pub fn try_ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.server.request(method, params);
        self.response(id)
    }

    pub fn response(&mut self, id: u64) -> Value {
        let answers = |it: &Value| it["id"] == id && it.get("method").is_none();
        let earlier = self.received.iter().rfind(|it| answers(it)).cloned();
        earlier.unwrap_or_else(|| self.next(answers))
    }

    /// Reads on, up to a message that is `wanted`.
    pub fn next(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let Some(message) = self.server.receive() else {
                let last = &self.received[self.received.len().saturating_sub(4)..];
                panic!("the server is silent after {}\n{}", json!(last), self.log());
            };
            self.received.push(message.clone());
            if wanted(&message) {
                return message;
            }
        }
    }

    /// What is on screen once the server has read all that was sent. It publishes before it answers.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("textDocument/codeLens", self.document(name));
        self.on_screen(name)
    }

    pub fn on_screen(&self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let last = self.received.iter().rfind(|it| it["params"]["uri"] == uri);
        last.map_or_else(Vec::new, |it| list(&it["params"]["diagnostics"]).to_vec())
    }

    /// Each diagnostic whose code starts with `class`, as its code and the text under it.
    pub fn marks(&mut self, name: &str, class: &str) -> Vec<String> {
        let (mut diagnostics, text) = (self.diagnostics(name), self.text(name));
        diagnostics.retain(|it| string(&it["code"]).starts_with(class));
        diagnostics.sort_by_key(|it| bytes(&text, &it["range"]).start);
        let mark =
            |it: &Value| format!("{} {}", string(&it["code"]), &text[bytes(&text, &it["range"])]);
        diagnostics.iter().map(mark).collect()
    }

    pub fn errors(&mut self, name: &str) -> Vec<String> {
        self.marks(name, "E")
    }

    /// A `Location` as `FILE:LINE TEXT`, with lines from 1.
    pub fn show(&self, location: &Value) -> String {
        let (uri, range) = (string(&location["uri"]), &location["range"]);
        let (text, line) = (self.text(uri), range["start"]["line"].as_u64().unwrap() + 1);
        format!("{}:{line} {}", self.name(uri), &text[bytes(&text, range)])
    }

    pub fn show_all(&self, locations: &Value) -> Vec<String> {
        list(locations).iter().map(|location| self.show(location)).collect()
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.path(".log")).unwrap()
    }
}

impl Drop for Editor {
    /// The server outlives its panics, so only its log tells of them.
    fn drop(&mut self) {
        assert!(std::thread::panicking() || !self.log().contains("panicked"), "{}", self.log());
    }
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no array"))
}

#[track_caller]
pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

#[track_caller]
pub fn assert_has(value: &Value, part: &str) {
    assert!(string(value).contains(part), "no `{part}` in {value}");
}

/// Panics at a position that is not in `text`.
pub fn bytes(text: &str, range: &Value) -> Range<usize> {
    let offset = |wanted: &Value| {
        let lines = text.split_inclusive('\n').take(wanted["line"].as_u64().unwrap() as usize);
        let mut offsets =
            (lines.map(str::len).sum()..=text.len()).filter(|&it| text.is_char_boundary(it));
        offsets.find(|&it| position(text, it) == *wanted).unwrap_or_else(|| panic!("no {wanted}"))
    };
    offset(&range["start"])..offset(&range["end"])
}

fn find(text: &str, part: &str) -> usize {
    text.find(part).unwrap_or_else(|| panic!("no `{part}` in:\n{text}"))
}
