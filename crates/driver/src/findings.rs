//! Everything that was found out about one script: what the reports render.

use crate::coverage::Covered;
use crate::{Diagnostic, Failure, Outcome, Script, Severity, Verdict, codes};
use rustc_hash::FxHashSet;
use std::time::Duration;

#[derive(Clone)]
#[non_exhaustive]
pub struct Findings {
    pub script: Script,
    /// About the request and not the script, such as a choice of assertions that matches none.
    pub remarks: Vec<Diagnostic>,
    pub prints: Vec<Printed>,
    pub assertions: Vec<Checked>,
    /// If it was asked for, for each assertion that [has it](Script::has_coverage).
    pub coverage: Vec<Covered>,
}

#[derive(Clone, Debug)]
pub struct Printed {
    /// Among the script's `print` statements, from 0.
    pub position: usize,
    pub value: Result<String, Failure>,
}

#[derive(Clone, Debug)]
pub struct Checked {
    /// Among the script's assertions, from 0.
    pub position: usize,
    pub outcome: Outcome,
}

/// The status of several results is the greatest of theirs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Pass,
    Unknown,
    Fail,
    Error,
}

impl Findings {
    pub fn new(script: Script) -> Self {
        let (remarks, prints, assertions, coverage) = Default::default();
        Findings { script, remarks, prints, assertions, coverage }
    }

    /// As [`Script::select`], but it chooses nothing from a script with errors, and adds a remark
    /// when nothing can be chosen for another reason.
    pub fn select(&mut self, patterns: &[String]) -> Vec<usize> {
        if self.script.has_errors() {
            return Vec::new();
        }
        let chosen = self.script.select(patterns);
        self.remarks.extend(match &chosen {
            Ok(chosen) if chosen.is_empty() => {
                let message = format!("`{}` has no assertions to check", self.script.path());
                let warning = Diagnostic::new(Severity::Warning, codes::NO_ASSERTIONS, message);
                Some(warning.with_note("add one to the script, or give one with `--assert`"))
            }
            Ok(_) => None,
            Err(error) => Some((**error).clone()),
        });
        chosen.unwrap_or_default()
    }

    /// Those of loading, then those of evaluation, each once and without the hints for editors.
    pub fn diagnostics(&self) -> Vec<&Diagnostic> {
        let printing = self.prints.iter().filter_map(|printed| match &printed.value {
            Err(Failure::Error(error)) => Some(&**error),
            _ => None,
        });
        let checking =
            self.assertions.iter().filter_map(|checked| match &checked.outcome.verdict {
                Verdict::Error(error) => Some(&error.diagnostic),
                _ => None,
            });
        let mut seen = FxHashSet::default();
        (self.script.diagnostics().iter().chain(&self.remarks).chain(printing).chain(checking))
            .filter(|diagnostic| diagnostic.severity != Severity::Hint && seen.insert(*diagnostic))
            .collect()
    }

    /// Whether the script loaded, and the request made sense.
    pub fn is_loaded(&self) -> bool {
        !self.script.has_errors() && !self.remarks.iter().any(Diagnostic::is_error)
    }

    pub fn status(&self) -> Status {
        let loading = if self.is_loaded() { Status::Pass } else { Status::Error };
        let failures = self.prints.iter().filter_map(|printed| printed.value.as_ref().err());
        let checks = self.assertions.iter().map(|checked| Status::from(&checked.outcome.verdict));
        failures.map(Status::from).chain(checks).fold(loading, Status::max)
    }
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Pass => Status::Pass,
            Verdict::Fail => Status::Fail,
            Verdict::Unknown(_) => Status::Unknown,
            Verdict::Error(_) => Status::Error,
        }
    }
}

impl From<&Failure> for Status {
    fn from(failure: &Failure) -> Self {
        match failure {
            Failure::Error(_) => Status::Error,
            Failure::Unknown(_) => Status::Unknown,
        }
    }
}

impl Outcome {
    /// For a check that its caller gave up, or never began.
    pub fn abandoned(reason: String, elapsed: Duration) -> Outcome {
        let verdict = Verdict::Unknown(reason);
        Outcome { verdict, counterexample: None, statistics: None, elapsed }
    }
}
