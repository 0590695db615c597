//! What passes between the server and a worker, as one line of JSON each.

use crate::workspace::{Loaded, Workspace};
use cspcheck_driver::{FileId, Span};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

/// It holds the very texts that the server analysed, so that a verdict is about what is on screen.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub path: PathBuf,
    pub texts: Vec<(PathBuf, String)>,
    pub include_dirs: Vec<PathBuf>,
    pub task: Task,
    /// `None` when the user has asked for the check.
    pub budget: Option<Budget>,
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// The assertions at these positions, in order.
    Check(Vec<usize>),
    Evaluate(String),
}

/// For each assertion or expression.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Budget {
    pub time: Duration,
    pub states: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Progress(String),
    /// Of the next assertion.
    Verdict(Verdict),
    Value(String),
    /// The last report, which the server's side makes up. It says why any work is left undone.
    Ended(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub summary: String,
    /// The counterexample or the error, in full.
    pub detail: String,
    pub places: Vec<Place>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Pass,
    Fail,
    Unknown,
    Error,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Place {
    pub file: usize,
    pub start: u32,
    pub end: u32,
    pub message: String,
}

impl Job {
    pub fn new(workspace: &Workspace, loaded: &Loaded, task: Task, budget: Option<Budget>) -> Job {
        let text = |source: cspcheck_driver::SourceFile| {
            (loaded.key(source.id).path().to_owned(), source.text.to_owned())
        };
        Job {
            path: loaded.script.path().into(),
            texts: loaded.script.sources().map(text).collect(),
            include_dirs: workspace.include_dirs(),
            task,
            budget,
        }
    }
}

impl Verdict {
    pub fn unknown(reason: &str) -> Verdict {
        let summary = format!("undecided: {reason}");
        Verdict { status: Status::Unknown, summary, detail: String::new(), places: Vec::new() }
    }

    pub fn message(&self) -> String {
        format!("{}\n{}", self.summary, self.detail).trim_end().to_owned()
    }
}

impl Status {
    /// As in the command line's JSON.
    pub fn name(self) -> &'static str {
        match self {
            Status::Pass => "pass",
            Status::Fail => "fail",
            Status::Unknown => "unknown",
            Status::Error => "error",
        }
    }
}

impl Place {
    pub fn new(span: Span, message: &str) -> Place {
        Place { file: span.file.index(), start: span.start, end: span.end, message: message.into() }
    }

    pub fn span(&self) -> Span {
        Span { file: FileId::new(self.file), start: self.start, end: self.end }
    }
}
