//! The checks that the user asks for, which have no budget but show progress and can be cancelled.

use super::process::{Worker, WorkerId};
use super::protocol::{Job, Report, Task, Verdict};
use super::{Checks, Subject};
use crate::client::{Client, Refusal};
use crate::workspace::Workspace;
use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

pub struct Run {
    pub subject: Subject,
    /// The request to answer when it ends.
    pub request: Option<RequestId>,
    token: Option<Value>,
    worker: Option<Worker>,
}

impl Checks {
    /// `awaited` is the request and its progress token, if the client gave one.
    pub fn request(
        &mut self,
        subject: Subject,
        awaited: Option<(RequestId, Value)>,
        workspace: &Workspace,
        client: &mut Client,
    ) {
        self.cancel(subject, client);
        let (request, mut token) = awaited.unzip();
        if token.is_none() && client.supports("/window/workDoneProgress") {
            self.serial += 1;
            token = Some(json!(format!("cspcheck/{}", self.serial)));
            client.request("window/workDoneProgress/create", json!({ "token": token }));
        }
        let run = Run { subject, request, token, worker: None };
        let root = workspace.root(subject.root);
        let text = root.map_or("", |root| root.loaded.script.assertion(subject.position).text);
        let title = format!("Checking {text}");
        run.show(client, json!({ "kind": "begin", "title": title, "cancellable": true }));
        self.requested.push_back(run);
        self.changed = true;
    }

    pub fn is_requested(&self, subject: Subject) -> bool {
        self.requested.iter().any(|run| run.subject == subject)
    }

    pub fn cancel(&mut self, subject: Subject, client: &Client) {
        self.stop_runs(|run| run.subject == subject, client);
    }

    pub fn cancel_progress(&mut self, token: &Value, client: &Client) {
        self.stop_runs(|run| run.token.as_ref() == Some(token), client);
    }

    pub(super) fn start_requested(&mut self, workspace: &Workspace) {
        let next = self.requested.front().filter(|run| run.worker.is_none());
        if let Some(Subject { root, position }) = next.map(|run| run.subject)
            && let Some(root) = workspace.root(root)
        {
            let job = Job::new(workspace, &root.loaded, Task::Check(vec![position]), None);
            self.requested[0].worker = Some(self.spawn(job));
        }
    }

    pub(super) fn receive_requested(
        &mut self,
        from: WorkerId,
        report: Report,
        workspace: &mut Workspace,
        client: &Client,
    ) {
        let is_sender = |run: &&Run| run.worker.as_ref().is_some_and(|worker| worker.id == from);
        let Some(run) = self.requested.front().filter(is_sender) else { return };
        let verdict = match report {
            Report::Progress(message) => {
                let report = json!({ "kind": "report", "message": message, "cancellable": true });
                return run.show(client, report);
            }
            Report::Value(_) => return,
            Report::Verdict(verdict) => verdict,
            Report::Ended(reason) => Verdict::unknown(&reason),
        };
        run.show(client, json!({ "kind": "end", "message": verdict.summary }));
        if let Some(request) = run.request.clone() {
            let result = json!({ "verdict": verdict.status.name(), "message": verdict.message() });
            client.respond(request, Ok(result));
        }
        if let Some(root) = workspace.root_mut(run.subject.root) {
            root.verdicts.insert(run.subject.position, verdict);
        }
        self.requested.pop_front();
        self.changed = true;
    }

    pub(super) fn stop_runs(&mut self, stops: impl Fn(&Run) -> bool, client: &Client) {
        for run in self.requested.iter().filter(|run| stops(run)) {
            run.show(client, json!({ "kind": "end", "message": "cancelled" }));
            if let Some(request) = run.request.clone() {
                let refusal = Refusal(ErrorCode::RequestCanceled, "the check was cancelled".into());
                client.respond(request, Err(refusal));
            }
            self.changed = true;
        }
        self.requested.retain(|run| !stops(run));
    }
}

impl Run {
    fn show(&self, client: &Client, progress: Value) {
        if let Some(token) = &self.token {
            client.progress(token, progress);
        }
    }
}
