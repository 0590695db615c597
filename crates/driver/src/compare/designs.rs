//! Finds the processes to compare, and answers questions about them.

use super::Model;
use crate::checker::Answer;
use crate::script::unplaced_error;
use crate::{Checker, Diagnostic, Failure, Outcome, Script, Verdict, codes, errors};
use cspcheck_eval::Result as EvalResult;
use cspcheck_lts::{Context, TermId, deferring};
use cspcheck_refine as refine;
use cspcheck_sema::ir::{DefinitionKind, ExprId, ExprKind, Items, SymbolKind};
use rustc_hash::FxHashMap;

/// The number of relations grows with the square of this.
pub const MAX_DESIGNS: usize = 200;

/// The script's own sequence of designs.
const LIST: &str = "Designs";

#[derive(Clone, Debug)]
pub struct Request {
    designs: Vec<String>,
    pub(super) against: Option<String>,
    pub(super) models: Vec<Model>,
}

/// The processes of a request, in one script.
#[derive(Clone, Debug)]
pub struct Designs {
    pub(super) designs: Vec<Design>,
    pub(super) against: Option<Design>,
    /// Whether a design is sure to be the same process in every check, so that passes can be chained.
    pub(super) are_fixed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Design {
    pub name: String,
    expr: ExprId,
    /// Its position, if the expression is a sequence.
    member: Option<usize>,
    /// The same in every model, so that one compiled machine serves them all.
    context: Context,
}

/// It displays as the assertion that would ask it.
#[derive(Clone, Debug)]
pub struct Question(pub(super) Kind);

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Refinement(Design, Model, Design),
    /// Worth only so many states, since it is asked to save other searches.
    DivergenceFree(Design, u64),
}

impl Request {
    /// Each process is CSPm in the script's scope. With no `designs`, they are the script's `Designs`.
    pub fn new(designs: Vec<String>, against: Option<String>, models: &[Model]) -> Request {
        let models = Model::ALL.into_iter().filter(|model| models.contains(model)).collect();
        Request { designs, against, models }
    }

    /// What [`LoadOptions::expressions`](crate::LoadOptions::expressions) must be.
    pub fn expressions(&self) -> Vec<String> {
        let list = self.designs.is_empty().then(|| LIST.to_owned());
        self.designs.iter().cloned().chain(list).chain(self.against.clone()).collect()
    }

    /// Those that show without evaluating anything.
    pub(super) fn mistakes(&self, script: &Script) -> Vec<Diagnostic> {
        let (program, listed) = (&script.analysis.program, self.designs.is_empty());
        if script.has_errors() {
            let unknown = |&expr: &ExprId| matches!(program.exprs[expr].kind, ExprKind::Error);
            let missing = listed && program.expressions.first().is_some_and(unknown);
            return Vec::from_iter(missing.then(|| self.miscounted(0)).flatten());
        }
        let mut mistakes = Vec::new();
        if listed {
            let list = program.expressions[0];
            let found = script.analysis.types.of_expr(program, list);
            if !matches!(found.as_deref(), Some("<Proc>" | "<a>")) {
                mistakes.push(script.mistyped(list, "a sequence of processes"));
            }
        } else {
            mistakes.extend(self.miscounted(self.designs.len()));
        }
        let processes = usize::from(listed)..program.expressions.len();
        mistakes.extend(processes.filter_map(|at| script.process(at).err().map(|error| *error)));
        mistakes
    }

    fn miscounted(&self, count: usize) -> Option<Diagnostic> {
        let message = match count {
            0 => "there are no designs to compare".to_owned(),
            1 if self.against.is_none() => "there is only one design to compare".to_owned(),
            1..=MAX_DESIGNS => return None,
            _ => {
                let message = format!("there are {count} designs, and the most is {MAX_DESIGNS}");
                return Some(unplaced_error(codes::BAD_COMPARISON, message));
            }
        };
        let error = unplaced_error(codes::BAD_COMPARISON, message)
            .with_note(format!("name the processes after the file, or define `{LIST} = <A, B>`"));
        Some(match self.against {
            None => error.with_note("it takes two, or one and `--against SPEC`"),
            Some(_) => error,
        })
    }
}

impl Checker {
    /// Lists the processes of a request.
    ///
    /// # Panics
    /// If the script was not loaded with the request's expressions.
    pub fn designs(&mut self, request: &Request) -> Result<Designs, Failure> {
        if let Some(mistake) = request.mistakes(&self.script).into_iter().next() {
            return Err(Failure::Error(Box::new(mistake)));
        }
        let context =
            if request.models == [Model::Traces] { Context::Traces } else { Context::Failures };
        let script = self.script.clone();
        let design = |expr| Design { name: script.text(expr), expr, member: None, context };
        let mut exprs = script.analysis.program.expressions.clone();
        let against = request.against.as_ref().and_then(|_| exprs.pop()).map(design);
        let mut designs: Vec<_> = match written_members(&script, exprs[0]) {
            _ if !request.designs.is_empty() => exprs.into_iter().map(design).collect(),
            Some(members) => members.iter().copied().map(design).collect(),
            None => self.computed_members(&design(exprs[0]))?,
        };
        if let Some(mistake) = request.miscounted(designs.len()) {
            return Err(Failure::Error(Box::new(mistake)));
        }
        let mut namesakes = FxHashMap::<_, usize>::default();
        for Design { name, .. } in &mut designs {
            let count = namesakes.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                *name = format!("{name} #{count}");
            }
        }
        Ok(Designs { designs, against, are_fixed: !self.chooses })
    }

    /// Answers a question about this script's designs, under the limits of one check.
    pub fn answer(&mut self, question: &Question) -> Outcome {
        let (mut outcome, subject) = match &question.0 {
            Kind::Refinement(specification, model, implementation) => {
                (self.refinement(specification, *model, implementation), implementation)
            }
            Kind::DivergenceFree(design, states) => (self.divergence(design, *states), design),
        };
        if let Verdict::Error(error) = &mut outcome.verdict {
            let span = self.script.analysis.program.exprs[subject.expr].span;
            errors::locate(&mut error.diagnostic, span);
        }
        outcome
    }

    fn computed_members(&mut self, list: &Design) -> Result<Vec<Design>, Failure> {
        self.begin();
        let evaluator = &mut self.terms.evaluator;
        let members = evaluator.processes(list.expr).and_then(|members| {
            // A call has a name only once it is evaluated. Any error recurs when it is checked.
            members.iter().try_for_each(|&it| deferring(evaluator.resolve(it)).map(drop))?;
            Ok(members)
        });
        let members = members.map_err(|error| self.failure_at(error, list.expr))?;
        let design = |(at, process)| {
            let name = self.terms.evaluator.process_name(process);
            let name = name.unwrap_or_else(|| format!("design {}", at + 1));
            Design { name, member: Some(at), ..*list }
        };
        Ok(members.into_iter().enumerate().map(design).collect())
    }

    fn refinement(&mut self, left: &Design, model: Model, right: &Design) -> Outcome {
        let model = match model {
            Model::Traces => refine::Model::Traces,
            Model::Failures => refine::Model::Failures,
            Model::FailuresDivergences => refine::Model::FailuresDivergences,
        };
        self.decide_by(|checker, meter| {
            let (left, right) = (checker.design_term(left)?, checker.design_term(right)?);
            let finding = checker.with_prepared(left, |checker, left| {
                checker.with_prepared(right, |checker, right| {
                    checker.engine(meter).refines(left, right, model)
                })
            });
            finding.map(Answer::Finding)
        })
    }

    fn divergence(&mut self, design: &Design, states: u64) -> Outcome {
        let limit = self.options.max_states;
        self.options.max_states = Some(limit.map_or(states, |limit| limit.min(states)));
        let outcome = self.decide_by(|checker, meter| {
            let term = checker.design_term(design)?;
            let finding = checker
                .with_prepared(term, |checker, it| checker.engine(meter).divergence_free(it));
            finding.map(Answer::Finding)
        });
        // So short a search leaves too little behind to be worth compiling everything again.
        (self.options.max_states, self.overgrown) = (limit, false);
        outcome
    }

    fn design_term(&mut self, design: &Design) -> EvalResult<TermId> {
        let process = match design.member {
            Some(at) => self.terms.evaluator.processes(design.expr)?[at],
            None => self.terms.evaluator.process(design.expr)?,
        };
        self.terms.translate(process, design.context)
    }
}

/// The members of a name that is defined as `<A, B>`, which keep the names that they have there.
fn written_members(script: &Script, list: ExprId) -> Option<&[ExprId]> {
    let program = &script.analysis.program;
    let ExprKind::Symbol(symbol) = program.exprs[list].kind else { return None };
    let SymbolKind::Defined(definition) = program.symbols[symbol].kind else { return None };
    let DefinitionKind::Value { body, .. } = program.definitions[definition].kind else {
        return None;
    };
    match &program.exprs[body].kind {
        ExprKind::Sequence(Items::List(members), statements) if statements.is_empty() => {
            Some(members)
        }
        _ => None,
    }
}

impl std::fmt::Display for Question {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0 {
            Kind::Refinement(left, model, right) => {
                write!(f, "{} [{model}= {}", left.name, right.name)
            }
            Kind::DivergenceFree(design, _) => write!(f, "{} :[divergence free]", design.name),
        }
    }
}
