//! Checks one script at many values of its constants.
//!
//! A [`Sweep`] decides what to run and what the runs show. Its caller loads and checks, so that it
//! can show progress and stop when it likes:
//!
//! ```
//! # use cspcheck_driver::{*, sweep::*};
//! let text = "N = 0\nchannel c : {0..9}\nassert c?x:{0..N} -> STOP [T= c.3 -> STOP";
//! let input = Input::from_reader("n.csp".as_ref(), text.as_bytes(), &LoadOptions::default());
//! let mut sweep = Sweep::new(Vec::new(), Some("N=0..9".parse()?))?;
//! while let Some(settings) = sweep.pending() {
//!     let mut findings = Findings::new(input.load(&settings));
//!     let mut checker = Checker::new(&findings.script, Options::default()).expect("it loads");
//!     findings.assertions.push(Checked { position: 0, outcome: checker.check(0) });
//!     sweep.record(findings);
//! }
//! assert_eq!(sweep.searches()[0].answer, Answer::Least(3));
//! # Ok::<(), SweepError>(())
//! ```

mod values;

pub use values::{Dimension, Interval};

use crate::script::unplaced_error;
use crate::{Diagnostic, Findings, Status, Verdict, codes};
use std::fmt;

/// The most combinations of values. Every run is kept until the report is written.
pub const MAX_COMBINATIONS: usize = 10_000;

/// Constants, each with the expression that replaces it.
pub type Settings = Vec<(String, String)>;

pub struct Sweep {
    over: Vec<Dimension>,
    least: Option<Interval>,
    combinations: usize,
    /// The next run: a combination, and a value of the interval if there is one.
    combination: usize,
    candidate: i64,
    runs: Vec<Run>,
    searches: Vec<Search>,
}

#[non_exhaustive]
pub struct Run {
    pub settings: Settings,
    pub findings: Findings,
}

/// The search for a least value, at one combination of the other constants.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    pub settings: Settings,
    pub answer: Answer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions hold here, and one fails at each smaller value.
    Least(i64),
    /// One fails at every value.
    None,
    /// Nothing is known at `undecided`, the least value at which none is known to fail.
    Unknown { undecided: i64, holds_at: Option<i64> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SweepError(String);

impl Sweep {
    /// Runs every combination of `over`, the last varying fastest. With `least`, each combination
    /// tries the interval upwards until the assertions hold. Bisection would be wrong for a
    /// property that is not monotone.
    pub fn new(over: Vec<Dimension>, least: Option<Interval>) -> Result<Sweep, SweepError> {
        let combinations = (over.iter())
            .try_fold(1usize, |count, dimension| count.checked_mul(dimension.values().len()))
            .filter(|&count| count <= MAX_COMBINATIONS)
            .ok_or_else(SweepError::too_many)?;
        let candidate = least.as_ref().map_or(0, |interval| *interval.range().start());
        let (runs, searches) = (Vec::new(), Vec::new());
        let sweep = Sweep { over, least, combinations, combination: 0, candidate, runs, searches };
        let names: Vec<&str> = sweep.names().collect();
        match names.iter().enumerate().find(|(place, name)| names[..*place].contains(name)) {
            Some((_, name)) => Err(SweepError(format!("`{name}` is swept twice"))),
            None => Ok(sweep),
        }
    }

    /// The constants that vary, in the order of each run's settings.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.over.iter().map(Dimension::name).chain(self.least.as_ref().map(Interval::name))
    }

    pub fn over(&self) -> &[Dimension] {
        &self.over
    }

    pub fn least(&self) -> Option<&Interval> {
        self.least.as_ref()
    }

    /// If the script loads with each of these, every name and value has the right type. Loading
    /// them first finds a mistake before any long check does.
    pub fn probes(&self) -> Vec<Settings> {
        let first = self.settings(0, self.least.as_ref().map(|least| *least.range().start()));
        let mut probes = vec![first.clone()];
        for (place, dimension) in self.over.iter().enumerate() {
            let is_integer = |value: &str| value.parse::<i64>().is_ok();
            let mut tried_integer = is_integer(&first[place].1);
            for value in &dimension.values()[1..] {
                if !(is_integer(value) && std::mem::replace(&mut tried_integer, true)) {
                    let mut probe = first.clone();
                    probe[place].1.clone_from(value);
                    probes.push(probe);
                }
            }
        }
        probes
    }

    /// The settings of the next run, until the sweep is complete.
    pub fn pending(&self) -> Option<Settings> {
        let candidate = self.least.as_ref().map(|_| self.candidate);
        (self.combination < self.combinations).then(|| self.settings(self.combination, candidate))
    }

    /// Takes what was found with the [pending](Self::pending) settings.
    pub fn record(&mut self, findings: Findings) {
        let Some(settings) = self.pending() else { return };
        let holds = holds(&findings);
        self.runs.push(Run { settings, findings });
        let Some(range) = self.least.as_ref().map(Interval::range) else {
            self.combination += 1;
            return;
        };

        let (value, last) = (self.candidate, self.candidate == *range.end());
        let below = match self.searches.drain(self.combination..).next().map(|s| s.answer) {
            Some(Answer::Unknown { undecided, .. }) if undecided < value => Some(undecided),
            _ => None,
        };
        let answer = match (holds, below) {
            (Some(true), None) => Answer::Least(value),
            (Some(true), Some(undecided)) => Answer::Unknown { undecided, holds_at: Some(value) },
            (Some(false), None) if last => Answer::None,
            (Some(false), None) => Answer::Unknown { undecided: value + 1, holds_at: None },
            (_, below) => Answer::Unknown { undecided: below.unwrap_or(value), holds_at: None },
        };
        self.searches.push(Search { settings: self.settings(self.combination, None), answer });
        if holds == Some(true) || last {
            (self.combination, self.candidate) = (self.combination + 1, *range.start());
        } else {
            self.candidate += 1;
        }
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// One for each combination that was begun, and none without an interval.
    pub fn searches(&self) -> &[Search] {
        &self.searches
    }

    /// A failed assertion is a finding. Only a search that finds no value is a failure.
    pub fn status(&self) -> Status {
        let checks = self.runs.iter().flat_map(|run| &run.findings.assertions);
        let undecided = checks
            .map(|checked| Status::from(&checked.outcome.verdict))
            .any(|status| status == Status::Unknown);
        let answers = self.searches.iter().map(|search| match search.answer {
            Answer::Least(_) => Status::Pass,
            Answer::None => Status::Fail,
            Answer::Unknown { .. } => Status::Unknown,
        });
        if self.runs.iter().any(|run| run.findings.status() == Status::Error) {
            Status::Error
        } else if self.pending().is_some() || (undecided && self.least.is_none()) {
            answers.fold(Status::Unknown, Status::max)
        } else {
            answers.max().unwrap_or_default()
        }
    }

    fn settings(&self, mut combination: usize, candidate: Option<i64>) -> Settings {
        let mut settings = Settings::new();
        for dimension in self.over.iter().rev() {
            let values = dimension.values();
            settings
                .push((dimension.name().to_owned(), values[combination % values.len()].clone()));
            combination /= values.len();
        }
        settings.reverse();
        let searched = self.least.as_ref().zip(candidate);
        settings
            .extend(searched.map(|(least, value)| (least.name().to_owned(), value.to_string())));
        settings
    }
}

/// One failure settles it, whatever became of the other assertions.
fn holds(findings: &Findings) -> Option<bool> {
    let verdicts = || findings.assertions.iter().map(|checked| &checked.outcome.verdict);
    if verdicts().any(|verdict| matches!(verdict, Verdict::Fail)) {
        return Some(false);
    }
    (findings.status() == Status::Pass && verdicts().len() > 0).then_some(true)
}

impl SweepError {
    /// For a script with nothing to check.
    pub fn no_assertions(path: &str) -> Self {
        SweepError(format!("`{path}` has no assertions to sweep; give one with `--assert`"))
    }

    fn too_many() -> Self {
        SweepError(format!("a sweep may have at most {MAX_COMBINATIONS} combinations of values"))
    }
}

impl fmt::Display for SweepError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SweepError {}

impl From<SweepError> for Diagnostic {
    fn from(error: SweepError) -> Self {
        unplaced_error(codes::BAD_SWEEP, error.0)
    }
}
