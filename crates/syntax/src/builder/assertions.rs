//! Assertions, with their properties and options.

use super::Builder;
use crate::ast::*;
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};
use std::mem::discriminant;

/// A property or an option, such as `:[has trace]: <a>`.
pub struct Check {
    /// Without the arguments.
    pub span: Span,
    pub arguments: Vec<ExprId>,
}

enum Meaning {
    Property(Property),
    Option(OptionKind),
}

const PHRASES: [&str; 10] = [
    "deadlock free",
    "divergence free",
    "livelock free",
    "deterministic",
    "has trace",
    "symmetric",
    "partial order reduce",
    "tau priority",
    "tau priority over",
    "symmetry reduce",
];

impl Builder<'_> {
    /// The layout pass adds the texts.
    pub fn assertion(
        &mut self,
        negation: Option<Kind>,
        subject: ExprId,
        refinement: Option<(Model, ExprId)>,
        checks: Vec<Check>,
    ) -> DeclKind {
        let mut property = refinement.map(|(model, implementation)| Property::Refinement {
            model,
            specification: subject,
            implementation,
        });
        let mut options: Vec<AssertionOption> = Vec::new();
        for check in checks {
            let end = check.arguments.last().map_or(check.span, |&last| self.tree[last].span);
            let span = check.span.to(end);
            let problem = match (self.meaning(subject, check), &property) {
                (Ok(Meaning::Property(first)), None) => {
                    property = Some(first);
                    continue;
                }
                (Ok(Meaning::Option(kind)), Some(_))
                    if options.iter().all(|old| discriminant(&old.kind) != discriminant(&kind)) =>
                {
                    options.push(AssertionOption { span, kind });
                    continue;
                }
                (Ok(Meaning::Option(_)), Some(_)) => "this option is given twice".into(),
                (Ok(Meaning::Option(_)), None) => {
                    "expected a refinement or a property before this option".into()
                }
                (Ok(Meaning::Property(_)), _) => "an assertion can check only one thing".into(),
                (Err(problem), _) => problem,
            };
            self.error(codes::INVALID_ASSERTION, span, problem);
        }
        if property.is_none() && !self.is_damaged() {
            let message = "FDR4 would refuse this boolean assertion";
            let warning = Diagnostic::warning(codes::NOT_FDR4, self.whole_span(), message)
                .with_note("to check a process, add a refinement `[T= Q` or `:[deadlock free]`");
            self.diagnostics.push(warning);
        }
        self.assert(negation.is_some(), property.unwrap_or(Property::Boolean(subject)), options)
    }

    fn meaning(&mut self, process: ExprId, check: Check) -> Result<Meaning, String> {
        let Check { span, arguments } = check;
        let (phrase, mode) = self.split_check(span)?;
        let written = mode.as_ref().map(|mode| mode.text.as_str());
        let model = |allowed: &[&str]| match written {
            Some(name) if !allowed.contains(&name) => {
                Err(format!("`{phrase}` takes `[{}]`, not `[{name}]`", allowed.join("]` or `[")))
            }
            Some("T") => Ok(Some(Model::Traces)),
            Some("F") => Ok(Some(Model::Failures)),
            Some(_) => Ok(Some(Model::FailuresDivergences)),
            None => Ok(None),
        };
        Ok(match (phrase.as_str(), &arguments[..], written) {
            ("deadlock free", [], _) => {
                Meaning::Property(Property::DeadlockFree { model: model(&["F", "FD"])?, process })
            }
            ("deterministic", [], _) => {
                Meaning::Property(Property::Deterministic { model: model(&["F", "FD"])?, process })
            }
            ("divergence free" | "livelock free", [], Some("F")) => {
                let message = "FDR4 would refuse `[F]` here; divergence is checked in `[FD]`";
                self.warn(span, message);
                Meaning::Property(Property::DivergenceFree { model: None, process })
            }
            ("divergence free" | "livelock free", [], _) => {
                Meaning::Property(Property::DivergenceFree { model: model(&["FD"])?, process })
            }
            ("has trace", ..) => {
                let (model, trace) = (model(&["T", "F", "FD"])?, self.trace(&arguments)?);
                Meaning::Property(Property::HasTrace { model, process, trace })
            }
            ("symmetric", _, None) => {
                Meaning::Property(Property::Symmetric { process, types: arguments })
            }
            ("partial order reduce", [], _) => {
                model(&["precise", "hybrid", "fast"])?;
                Meaning::Option(OptionKind::PartialOrderReduce(mode))
            }
            ("tau priority" | "tau priority over", &[events], None) => {
                Meaning::Option(OptionKind::TauPriority(events))
            }
            ("tau priority" | "tau priority over", _, None) => {
                return Err("expected one set of events, as in `:[tau priority]: {tock}`".into());
            }
            ("symmetry reduce", _, None) => Meaning::Option(OptionKind::SymmetryReduce(arguments)),
            _ => return Err(misuse(&phrase)),
        })
    }

    /// The words of a property, and the name in its inner brackets.
    fn split_check(&self, span: Span) -> Result<(String, Option<Name>), String> {
        let text = self.text[span.range()].trim_end_matches(':');
        if text.matches('[').count() != text.matches(']').count() {
            return Err("this `:[` has no closing `]`".into());
        }
        let inner = &text[2..text.len() - 1];
        let (words, mode) = inner.split_once('[').unwrap_or((inner, ""));
        let phrase = words.replace('-', " ").split_whitespace().collect::<Vec<_>>().join(" ");
        let mode = mode.trim_start();
        let start = span.start + 2 + (inner.len() - mode.len()) as u32;
        let length = mode.trim_end().trim_end_matches(']').trim_end().len() as u32;
        Ok((phrase, (!mode.is_empty()).then(|| self.name(start, start + length))))
    }

    fn trace(&self, arguments: &[ExprId]) -> Result<Vec<ExprId>, String> {
        if let &[only] = arguments
            && let ExprKind::Sequence(Items::List(events), statements) = &self.tree[only].kind
            && !events.is_empty()
            && statements.is_empty()
        {
            return Ok(events.clone());
        }
        Err("expected a list of one or more events, as in `:[has trace]: <a, b>`".into())
    }

    pub(super) fn broken_assertion(&mut self, kind: DeclKind) -> DeclKind {
        let parts = match kind {
            DeclKind::Assert(assertion) => match assertion.property {
                Property::Refinement { specification, implementation, .. } => {
                    vec![specification, implementation]
                }
                Property::DeadlockFree { process, .. }
                | Property::DivergenceFree { process, .. }
                | Property::Deterministic { process, .. }
                | Property::HasTrace { process, .. }
                | Property::Symmetric { process, .. }
                | Property::Boolean(process) => vec![process],
            },
            _ => Vec::new(),
        };
        let error = self.expr((ExprKind::Error(parts), self.whole_span()));
        self.assert(false, Property::Boolean(error), Vec::new())
    }

    fn assert(&self, negated: bool, property: Property, options: Vec<AssertionOption>) -> DeclKind {
        let (span, text, reprinted) = (self.whole_span(), String::new(), String::new());
        DeclKind::Assert(Box::new(Assertion { span, text, reprinted, negated, property, options }))
    }
}

fn misuse(phrase: &str) -> String {
    let start: String = phrase.to_lowercase().chars().take(40).collect();
    let nearest = PHRASES.iter().map(|known| (strsim::osa_distance(&start, known), *known)).min();
    match nearest {
        Some((_, known)) if known == phrase => format!("expected nothing more after `{phrase}`"),
        Some((0..=5, known)) => format!("unknown property `{phrase}`: did you mean `{known}`?"),
        _ => format!(
            "unknown property `{phrase}`: expected `deadlock free`, `divergence free`, \
             `deterministic` or `has trace`"
        ),
    }
}
