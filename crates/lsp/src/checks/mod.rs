//! Schedules evaluation: one background check, one check that the user asked for, and one value
//! for a hover, each in a process of its own.

mod excerpt;
mod process;
mod protocol;
mod requested;
mod worker;

pub use process::WorkerId;
pub use protocol::{Report, Status, Verdict};
pub use worker::work;

use crate::client::Client;
use crate::queries::{Constant, Description};
use crate::server::Event;
use crate::settings::Settings;
use crate::workspace::{Loaded, Root, RootId, Workspace};
use lsp_server::RequestId;
use process::Worker;
use protocol::{Budget, Job, Task};
use requested::Run;
use serde_json::json;
use std::collections::VecDeque;
use std::sync::mpsc::Sender;
use std::time::Duration;

/// Set in the environment of a worker.
pub const WORKER_VARIABLE: &str = "CSPCHECK_LSP_WORKER";

pub const CHECK_COMMAND: &str = "cspcheck.check";
pub const CANCEL_COMMAND: &str = "cspcheck.cancel";

/// A hover waits for its value, so that must be quick or absent.
const HOVER_BUDGET: Budget = Budget { time: Duration::from_millis(500), states: 1 };

pub struct Checks {
    events: Sender<Event>,
    /// Numbers the workers and the progress tokens.
    serial: u64,
    background: Option<Background>,
    /// Only the first runs, since each may use every core and most of the memory.
    requested: VecDeque<Run>,
    hover: Option<Hover>,
    /// The verdicts or the lenses on screen are out of date.
    changed: bool,
}

/// One assertion of a loaded script.
#[derive(Clone, Copy, PartialEq)]
pub struct Subject {
    pub root: RootId,
    pub position: usize,
}

struct Background {
    worker: Worker,
    root: RootId,
    /// The assertions that it has yet to report on.
    pending: VecDeque<usize>,
}

struct Hover {
    worker: Worker,
    request: RequestId,
    description: Description,
}

impl Checks {
    pub fn new(events: Sender<Event>) -> Self {
        let requested = VecDeque::new();
        Checks { events, serial: 0, background: None, requested, hover: None, changed: false }
    }

    /// Starts whatever is waiting and has room.
    pub fn start(&mut self, workspace: &Workspace, settings: &Settings) {
        self.start_requested(workspace);
        if self.background.is_some() || !settings.check {
            return;
        }
        let mut waiting = workspace.roots.iter().map(|root| (root, unchecked(workspace, root)));
        if let Some((root, positions)) = waiting.find(|(_, positions)| !positions.is_empty()) {
            let budget = Budget { time: settings.timeout, states: settings.max_states };
            let pending = positions.clone().into();
            let job = Job::new(workspace, &root.loaded, Task::Check(positions), Some(budget));
            self.background = Some(Background { worker: self.spawn(job), root: root.id, pending });
        }
    }

    /// Answers the hover `request` once the value of its constant is known, or is too slow.
    pub fn evaluate(
        &mut self,
        request: RequestId,
        description: Description,
        root: RootId,
        workspace: &Workspace,
        client: &Client,
    ) {
        self.finish_hover(None, client);
        let constant = workspace.root(root).zip(description.constant.as_ref());
        let job =
            constant.and_then(|(root, constant)| evaluation(workspace, &root.loaded, constant));
        let Some(job) = job else {
            return client.respond(request, Ok(json!(description.hover(None))));
        };
        self.hover = Some(Hover { worker: self.spawn(job), request, description });
    }

    /// Reports from a worker that has been dropped match nothing, and are ignored.
    pub fn receive(
        &mut self,
        from: WorkerId,
        report: Report,
        workspace: &mut Workspace,
        client: &Client,
    ) {
        if self.hover.as_ref().is_some_and(|hover| hover.worker.id == from) {
            let value =
                if let Report::Value(value) = &report { Some(value.as_str()) } else { None };
            self.finish_hover(value, client);
        } else if self.background.as_ref().is_some_and(|background| background.worker.id == from) {
            self.receive_background(report, workspace);
        } else {
            self.receive_requested(from, report, workspace, client);
        }
    }

    fn receive_background(&mut self, report: Report, workspace: &mut Workspace) {
        let Some(mut background) = self.background.take() else { return };
        let (verdict, alive) = match report {
            Report::Verdict(verdict) => (verdict, true),
            // The assertions after this one get a new worker.
            Report::Ended(reason) => (Verdict::unknown(&reason), false),
            Report::Progress(_) | Report::Value(_) => return self.background = Some(background),
        };
        let root = workspace.root_mut(background.root);
        if let Some((root, position)) = root.zip(background.pending.pop_front()) {
            root.verdicts.entry(position).or_insert(verdict);
            self.changed = true;
        }
        self.background = Some(background).filter(|it| alive && !it.pending.is_empty());
    }

    fn finish_hover(&mut self, value: Option<&str>, client: &Client) {
        if let Some(hover) = self.hover.take() {
            client.respond(hover.request, Ok(json!(hover.description.hover(value))));
        }
    }

    /// Stops the work on scripts that are no longer as they were.
    pub fn drop_stale(&mut self, workspace: &Workspace, client: &Client) {
        self.background.take_if(|background| workspace.root(background.root).is_none());
        self.stop_runs(|run| workspace.root(run.subject.root).is_none(), client);
        self.changed = true;
    }

    /// After a change of budget, what was undecided deserves another try.
    pub fn restart_background(&mut self, workspace: &mut Workspace) {
        self.background = None;
        for root in &mut workspace.roots {
            root.verdicts.retain(|_, verdict| verdict.status != Status::Unknown);
        }
        self.changed = true;
    }

    pub fn cancel_all(&mut self, client: &Client) {
        self.background = None;
        self.stop_runs(|_| true, client);
        self.finish_hover(None, client);
    }

    pub fn cancel_request(&mut self, id: &RequestId, client: &Client) {
        self.stop_runs(|run| run.request.as_ref() == Some(id), client);
        if self.hover.as_ref().is_some_and(|hover| hover.request == *id) {
            self.finish_hover(None, client);
        }
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn spawn(&mut self, job: Job) -> Worker {
        self.serial += 1;
        Worker::start(WorkerId(self.serial), job, self.events.clone())
    }
}

fn evaluation(workspace: &Workspace, loaded: &Loaded, constant: &Constant) -> Option<Job> {
    let task = Task::Evaluate(constant.name.clone());
    let mut job = Job::new(workspace, loaded, task, Some(HOVER_BUDGET));
    if loaded.script.has_errors() {
        let texts = excerpt::excerpt(&loaded.script, constant.binding)?;
        job.texts.iter_mut().zip(texts).for_each(|((_, whole), part)| *whole = part);
    }
    Some(job)
}

/// Of a script that is loaded only as context, just the assertions in open files are checked.
fn unchecked(workspace: &Workspace, root: &Root) -> Vec<usize> {
    let loaded = &root.loaded;
    if !root.wanted || loaded.script.has_errors() {
        return Vec::new();
    }
    let is_open = |key| workspace.documents.contains_key(key);
    let assertions = loaded.script.assertions().enumerate();
    assertions
        .filter(|(position, _)| !root.verdicts.contains_key(position))
        .filter(|(_, it)| is_open(&loaded.keys[0]) || is_open(loaded.key(it.span.file)))
        .map(|(position, _)| position)
        .collect()
}
