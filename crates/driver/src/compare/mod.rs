//! Orders designs by refinement, or holds each of them to one specification.
//!
//! A [`Comparison`] decides which questions need a search. Its caller has a [`Checker`] answer them,
//! so that it can show progress and stop when it likes:
//!
//! ```
//! # use cspcheck_driver::{*, compare::*};
//! let text = "channel a, b\nLoose = a -> STOP |~| b -> STOP\nTight = a -> STOP";
//! let request = Request::new(vec!["Loose".into(), "Tight".into()], None, &Model::ALL);
//! let mut options = LoadOptions::default();
//! options.expressions = request.expressions();
//! let script = Script::from_text("d.csp".as_ref(), text, &options);
//! let mut checker = Checker::new(&script, Options::default()).expect("it loads");
//! let mut comparison = Comparison::new(script, Vec::new(), &request);
//! comparison.decide(checker.designs(&request), |question| checker.answer(question));
//! let order = comparison.order(Model::Failures);
//! assert_eq!((order.covers[0].specification, order.covers[0].implementation), (0, 1));
//! ```
//!
//! [`Checker`]: crate::Checker

mod designs;
mod inference;
mod order;

pub use designs::{Designs, MAX_DESIGNS, Question, Request};
pub use order::{Cover, Order};

use crate::sweep::Settings;
use crate::{Failure, Findings, Outcome, Script, Status, Verdict};
use std::fmt;

/// What was found at one setting of the constants.
#[derive(Clone)]
#[non_exhaustive]
pub struct Comparison {
    pub settings: Settings,
    /// The script and its diagnostics. It has no assertions.
    pub findings: Findings,
    /// Their names, which are distinct. There are none if they could not be listed.
    pub designs: Vec<String>,
    /// Why the designs could not be listed, if that is no error.
    pub undecided: Option<String>,
    /// The specification that each design is held to. Without one, they are held to each other.
    pub against: Option<String>,
    /// Weakest first.
    pub models: Vec<Model>,
    /// Sorted by model, then specification, then implementation.
    pub relations: Vec<Relation>,
}

/// Whether one design refines another, or the common specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    pub model: Model,
    /// An index into [`Comparison::designs`], or `None` for [`Comparison::against`].
    pub specification: Option<usize>,
    pub implementation: usize,
    pub outcome: Outcome,
    /// How a pass follows from others, if it does.
    pub inference: Option<Inference>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// The same pair passes in this stronger model.
    Model(Model),
    /// This design refines the specification, and is refined by the implementation.
    Through(usize),
}

/// It displays as `T`, `F` or `FD`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
}

impl Comparison {
    /// The script must have been loaded with [`Request::expressions`], and with `settings`.
    pub fn new(script: Script, settings: Settings, request: &Request) -> Comparison {
        let mut findings = Findings::new(script);
        findings.remarks = request.mistakes(&findings.script);
        Comparison {
            settings,
            findings,
            designs: Vec::new(),
            undecided: None,
            against: request.against.clone(),
            models: request.models.clone(),
            relations: Vec::new(),
        }
    }

    /// Settles every relation, and calls `answer` for those that do not follow from others.
    pub fn decide(
        &mut self,
        designs: Result<Designs, Failure>,
        answer: impl FnMut(&Question) -> Outcome,
    ) {
        match designs {
            Err(Failure::Error(error)) => self.findings.remarks.push(*error),
            Err(Failure::Unknown(reason)) => self.undecided = Some(reason),
            Ok(designs) => {
                self.relations = inference::relations(&designs, &self.models, answer);
                self.designs = designs.designs.into_iter().map(|design| design.name).collect();
                for relation in &self.relations {
                    if let Verdict::Error(error) = &relation.outcome.verdict {
                        self.findings.remarks.push(error.diagnostic.clone());
                    }
                }
            }
        }
    }

    pub fn relation(
        &self,
        model: Model,
        specification: Option<usize>,
        implementation: usize,
    ) -> Option<&Relation> {
        let key = |it: &Relation| (it.model, it.specification, it.implementation);
        let found =
            self.relations.binary_search_by_key(&(model, specification, implementation), key);
        found.ok().map(|at| &self.relations[at])
    }

    /// The names of a relation's specification and implementation.
    pub fn names(&self, relation: &Relation) -> (&str, &str) {
        let specification = relation.specification.map(|design| &self.designs[design]);
        let specification = specification.or(self.against.as_ref()).map_or("", String::as_str);
        (specification, &self.designs[relation.implementation])
    }

    /// A failure is a finding, so the status is a pass when every relation was decided.
    pub fn status(&self) -> Status {
        let undecided =
            |relation: &Relation| matches!(relation.outcome.verdict, Verdict::Unknown(_));
        match self.undecided.is_some() || self.relations.iter().any(undecided) {
            true => self.findings.status().max(Status::Unknown),
            false => self.findings.status(),
        }
    }
}

impl Model {
    pub const ALL: [Model; 3] = [Model::Traces, Model::Failures, Model::FailuresDivergences];
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Model::Traces => "T",
            Model::Failures => "F",
            Model::FailuresDivergences => "FD",
        })
    }
}
