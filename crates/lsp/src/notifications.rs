//! Notifications from the client. One that is unknown or malformed has no answer, so is dropped.

use crate::includers::EXTENSIONS;
use crate::locations::{FileKey, path_of};
use crate::server::Server;
use gen_lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, Uri,
};
use lsp_server::Notification;
use serde_json::{Value, from_value, json};

impl Server {
    pub fn notice(&mut self, Notification { method, params }: Notification) {
        if let Err(error) = self.act_on(&method, params) {
            eprintln!("cspcheck: ignoring a malformed `{method}`: {error}");
        }
    }

    fn act_on(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            "initialized" => self.watch_files(),
            "textDocument/didOpen" => {
                let document = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                self.workspace.open(document.uri.clone(), document.version, document.text);
                self.want_verdicts(&document.uri);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: document, content_changes } =
                    from_value(params)?;
                let uri = &document.text_document_identifier.uri;
                self.workspace.edit(uri, document.version, content_changes);
            }
            "textDocument/didSave" => {
                let document = from_value::<DidSaveTextDocumentParams>(params)?.text_document;
                self.workspace.invalidate();
                self.want_verdicts(&document.uri);
            }
            "textDocument/didClose" => {
                let document = from_value::<DidCloseTextDocumentParams>(params)?.text_document;
                self.workspace.close(&document.uri);
            }
            "workspace/didChangeWatchedFiles" => self.workspace.invalidate(),
            "workspace/didChangeWorkspaceFolders" => {
                let event = from_value::<DidChangeWorkspaceFoldersParams>(params)?.event;
                let folders = &mut self.workspace.folders;
                folders.retain(|folder| event.removed.iter().all(|it| path_of(&it.uri) != *folder));
                folders.extend(event.added.iter().map(|folder| path_of(&folder.uri)));
                self.workspace.invalidate();
            }
            "workspace/didChangeConfiguration" => self.settings_changed(&params["settings"]),
            "window/workDoneProgress/cancel" => {
                self.checks.cancel_progress(&params["token"], &self.client);
            }
            "$/cancelRequest" => {
                self.checks.cancel_request(&from_value(params["id"].clone())?, &self.client);
            }
            _ => {}
        }
        Ok(())
    }

    fn want_verdicts(&mut self, uri: &Uri) {
        self.refresh();
        let key = FileKey::of_uri(uri);
        for root in &mut self.workspace.roots {
            root.wanted |= root.loaded.file(&key).is_some();
        }
    }

    /// Some clients send the settings, and others only say that they have changed.
    fn settings_changed(&mut self, settings: &Value) {
        if settings.is_null() && self.client.supports("/workspace/configuration") {
            let params = json!({ "items": [{ "section": "cspcheck" }] });
            self.settings_request = Some(self.client.request("workspace/configuration", params));
        } else {
            self.configure(settings);
        }
    }

    fn watch_files(&mut self) {
        if self.client.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            let watchers = EXTENSIONS.map(|it| json!({ "globPattern": format!("**/*.{it}") }));
            let registration = json!({
                "id": "scripts",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": watchers },
            });
            let params = json!({ "registrations": [registration] });
            self.client.request("client/registerCapability", params);
        }
    }
}
