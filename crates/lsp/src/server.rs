//! The main loop, and the life of a session.

use crate::checks::{Checks, Report, WorkerId};
use crate::client::{Client, Refusal};
use crate::diagnostics::Published;
use crate::locations::path_of;
use crate::queries::Outlines;
use crate::settings::Settings;
use crate::workspace::Workspace;
use crate::{checks, transport};
use gen_lsp_types::{MessageType, Uri};
use lsp_server::{ErrorCode, Message, Request, RequestId};
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

pub enum Event {
    Message(Message),
    /// With the id to answer.
    Malformed(Value, ErrorCode, String),
    Worker(WorkerId, Report),
    Disconnected,
}

pub struct Server {
    pub client: Client,
    pub settings: Settings,
    pub workspace: Workspace,
    pub checks: Checks,
    pub outlines: Outlines,
    /// The `workspace/configuration` request that awaits its answer.
    pub settings_request: Option<RequestId>,
    published: Published,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

/// Gives whether the client shut the server down before it left.
pub fn serve() -> bool {
    let (sender, events) = mpsc::channel();
    let mut server = Server {
        client: Client::default(),
        settings: Settings::default(),
        workspace: Workspace::default(),
        checks: Checks::new(sender.clone()),
        outlines: Outlines::default(),
        settings_request: None,
        published: Published::default(),
        phase: Phase::New,
    };
    std::thread::spawn(move || transport::read_messages(std::io::stdin().lock(), &sender));
    loop {
        // Edits that arrive faster than they can be analysed are analysed together.
        let event = events.try_recv().or_else(|_| {
            server.survive(Server::settle);
            events.recv()
        });
        match event {
            Ok(Event::Message(Message::Notification(it))) if it.method == "exit" => break,
            Ok(Event::Disconnected) | Err(_) => break,
            Ok(event) => _ = server.survive(|server| server.handle(event)),
        }
    }
    server.phase == Phase::ShutDown
}

impl Server {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Message::Request(request)) => self.serve_request(request),
            Event::Malformed(id, code, reason) => self.client.reject(id, code, reason),
            _ if self.phase != Phase::Running => {}
            Event::Message(Message::Notification(notification)) => self.notice(notification),
            Event::Message(Message::Response(response)) => {
                if self.settings_request.take_if(|id| *id == response.id).is_some() {
                    self.configure(&response.response_result.unwrap_or_default()[0]);
                }
            }
            Event::Worker(worker, report) => {
                // A verdict must not be recorded against text that has since been edited.
                self.refresh();
                self.checks.receive(worker, report, &mut self.workspace, &self.client);
            }
            Event::Disconnected => {}
        }
    }

    fn serve_request(&mut self, request: Request) {
        let id = request.id.clone();
        let refuse = |code, reason: &str| Some(Err(Refusal(code, reason.into())));
        let answer = match (self.phase, request.method.as_str()) {
            (Phase::New, "initialize") => Some(self.initialize(&request.params)),
            (Phase::New, _) => refuse(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` was sent before"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.checks.cancel_all(&self.client);
                Some(Ok(Value::Null))
            }
            _ => {
                let answer = self.survive(|server| {
                    server.refresh();
                    server.answer(request)
                });
                answer.unwrap_or_else(|| refuse(ErrorCode::InternalError, "cspcheck has a bug"))
            }
        };
        if let Some(answer) = answer {
            self.client.respond(id, answer);
        }
    }

    /// Reads the parameters by hand: a capability that is not understood must not end the session.
    fn initialize(&mut self, params: &Value) -> Result<Value, Refusal> {
        if !params.is_object() {
            return Err(Refusal(ErrorCode::InvalidParams, "the parameters are no object".into()));
        }
        self.client = Client::new(params["capabilities"].clone());
        let listed = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        for folder in uris.filter_map(Value::as_str).map(|uri| path_of(&Uri(uri.into()))) {
            if !self.workspace.folders.contains(&folder) {
                self.workspace.folders.push(folder);
            }
        }
        self.configure(&params["initializationOptions"]);
        self.phase = Phase::Running;
        let info = json!({ "name": "cspcheck", "version": env!("CARGO_PKG_VERSION") });
        Ok(json!({ "capabilities": capabilities(), "serverInfo": info }))
    }

    pub fn configure(&mut self, json: &Value) {
        let before = self.settings.clone();
        for complaint in self.settings.update(json) {
            self.client.show(MessageType::Warning, complaint);
        }
        if self.settings != before {
            self.workspace.include_paths.clone_from(&self.settings.include_paths);
            self.workspace.invalidate();
            self.checks.restart_background(&mut self.workspace);
        }
    }

    /// Loads what has changed, stops the checks that this makes stale, and tells the client.
    pub fn refresh(&mut self) {
        if let Some(edited) = self.workspace.refresh() {
            self.published.update(&self.workspace, &self.client, &edited);
            self.checks.drop_stale(&self.workspace, &self.client);
        }
    }

    /// What is done whenever no message is waiting.
    fn settle(&mut self) {
        if self.phase != Phase::Running {
            return;
        }
        self.refresh();
        self.checks.start(&self.workspace, &self.settings);
        if self.checks.take_changed() {
            self.published.update(&self.workspace, &self.client, &Default::default());
            if self.client.supports("/workspace/codeLens/refreshSupport") {
                self.client.request("workspace/codeLens/refresh", Value::Null);
            }
        }
    }

    /// A bug costs one answer rather than the session. The panic is logged to standard error.
    fn survive<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).ok()
    }
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": { "includeText": false } },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": [":", "\"", "/"] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "codeActionProvider": true,
        "codeLensProvider": { "resolveProvider": false },
        "executeCommandProvider": { "commands": [checks::CHECK_COMMAND, checks::CANCEL_COMMAND] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}
