//! Runs the checks of one script.

use crate::explain::Explainer;
use crate::{
    CheckError, Diagnostic, Options, Outcome, Progress, Script, Statistics, Termination, Verdict,
    errors, memory,
};
use cspcheck_eval::{Budget, Error, Evaluator, Result as EvalResult};
use cspcheck_lts::{Context, TermId, Terms, deferring};
use cspcheck_refine::{Counts, Engine, Finding, Meter, Model, Prepared};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::{self, ExprId, ExprKind, Property};
use rayon::{ThreadPool, ThreadPoolBuilder};
use rustc_hash::FxHashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);
/// What earlier checks compiled is dropped once it takes this fraction of the memory limit.
const CACHE_SHARE: u64 = 4;
/// The events of a larger channel are numbered as they are met.
const MOST_NUMBERED: usize = 4096;
const NUMBERING_WORK: u64 = 20_000;

/// Keeps what it has evaluated and compiled from one check to the next. It stays on one thread.
pub struct Checker {
    pub(crate) script: Script,
    pub(crate) options: Options,
    pub(crate) terms: Terms,
    prepared: FxHashMap<TermId, Prepared>,
    pub(crate) covered: FxHashMap<TermId, crate::coverage::Coverage>,
    pub(crate) pool: Option<ThreadPool>,
    /// Whether the last check ran into a limit, and so may have left a great deal behind.
    pub(crate) overgrown: bool,
    /// Whether the script uses a function that makes an arbitrary choice.
    pub(crate) chooses: bool,
}

/// Why an expression has no value.
#[derive(Clone, Debug)]
pub enum Failure {
    Error(Box<Diagnostic>),
    /// A limit was reached.
    Unknown(String),
}

impl Checker {
    /// `None` if the script has errors.
    pub fn new(script: &Script, options: Options) -> Option<Checker> {
        if script.has_errors() {
            return None;
        }
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        // The caller's thread searches too, and does so alone if no other can be started.
        let others = options.threads.unwrap_or_else(cores).saturating_sub(1);
        let pool = (others > 0).then(|| ThreadPoolBuilder::new().num_threads(others).build().ok());
        Some(Checker {
            terms: new_terms(script, &options),
            script: script.clone(),
            options,
            prepared: FxHashMap::default(),
            covered: FxHashMap::default(),
            pool: pool.flatten(),
            overgrown: false,
            chooses: script.analysis.program.exprs.iter().any(|expr| {
                matches!(
                    expr.kind,
                    ExprKind::Builtin(Builtin::Chase | Builtin::ChaseNocache | Builtin::Deter)
                )
            }),
        })
    }

    /// Checks the assertion at this position, counted from 0.
    ///
    /// # Panics
    /// If the script has no such assertion.
    pub fn check(&mut self, assertion: usize) -> Outcome {
        let analysis = self.script.analysis.clone();
        let ir::Assertion { property, tau_priority, negated, span, .. } =
            &analysis.program.assertions[assertion];
        let mut outcome = self.decide(property, *tau_priority);
        let subject = crate::coverage::subject(&analysis.program.assertions[assertion]);
        if let Some((found, subject)) = outcome.counterexample.as_mut().zip(subject) {
            let evaluator = &mut self.terms.evaluator;
            found.process =
                evaluator.process(subject).ok().and_then(|it| evaluator.process_name(it));
        }
        match &mut outcome.verdict {
            verdict @ Verdict::Pass if *negated => *verdict = Verdict::Fail,
            verdict @ Verdict::Fail if *negated => *verdict = Verdict::Pass,
            Verdict::Error(error) => errors::locate(&mut error.diagnostic, *span),
            _ => {}
        }
        outcome
    }

    /// The value, as CSPm, of one of `LoadOptions::expressions`.
    ///
    /// # Panics
    /// If there is no such expression.
    pub fn eval(&mut self, expression: usize) -> Result<String, Failure> {
        self.show(self.script.analysis.program.expressions[expression])
    }

    /// The value, as CSPm, of one of the script's `print` statements.
    ///
    /// # Panics
    /// If the script has no such statement.
    pub fn print(&mut self, statement: usize) -> Result<String, Failure> {
        let print = &self.script.analysis.program.prints[statement];
        match print.errors.iter().find(|error| error.is_error()) {
            Some(error) => Err(Failure::Error(Box::new(error.clone()))),
            None => self.show(print.expr),
        }
    }

    /// Frees what earlier work left behind if it is too much to keep, and says whether it did. Each
    /// check begins so. Call it first if the allocator must then be told to return the memory, since
    /// the limit is on what the whole process holds.
    pub fn shed(&mut self) -> bool {
        let max_memory = self.options.max_memory.or_else(memory::default_limit);
        let crowded = || max_memory.is_some_and(|max| Budget::resident_bytes() > max / CACHE_SHARE);
        let sheds = std::mem::take(&mut self.overgrown) || !self.prepared.is_empty() && crowded();
        if sheds {
            self.prepared.clear();
            self.covered.clear();
            self.terms = new_terms(&self.script, &self.options);
        }
        sheds
    }

    /// Decides a property, under a budget of its own.
    pub(crate) fn decide(&mut self, property: &Property, tau_priority: Option<ExprId>) -> Outcome {
        self.decide_by(|checker, meter| checker.find(property, tau_priority, meter))
    }

    pub(crate) fn decide_by(
        &mut self,
        find: impl FnOnce(&mut Self, &Meter) -> EvalResult<Answer>,
    ) -> Outcome {
        let budget = self.begin();
        let meter = Meter::default();
        let listener = self.options.progress.clone();
        let (verdict, counterexample) = thread::scope(|scope| {
            let (_running, finished) = mpsc::channel::<()>();
            if let Some(listener) = listener {
                let (meter, budget) = (&meter, &budget);
                // Without its thread there is no progress to see, and the check is the same.
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
                    while finished.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout)
                    {
                        listener(&Progress {
                            statistics: statistics(meter.read().unwrap_or_default()),
                            memory_bytes: Budget::resident_bytes(),
                            elapsed: budget.elapsed(),
                        });
                    }
                });
            }
            let (error, trace) = match find(self, &meter) {
                Ok(Answer::Verdict(verdict)) => return (verdict, None),
                Ok(Answer::Finding(Finding::Holds)) => return (Verdict::Pass, None),
                Ok(Answer::Finding(Finding::Violated(found))) => {
                    let program = &self.script.analysis.program;
                    let counterexample =
                        Explainer::new(&mut self.terms).counterexample(program, *found);
                    return (Verdict::Fail, Some(counterexample));
                }
                Ok(Answer::Finding(Finding::Unconfirmed)) => {
                    return (Verdict::Unknown(UNCONFIRMED.into()), None);
                }
                Ok(Answer::Finding(Finding::Erroneous(error, trace))) => {
                    (error, Some(Explainer::new(&mut self.terms).events(&trace)))
                }
                Err(error) => (error, None),
            };
            let verdict = match self.failure(error) {
                Failure::Error(diagnostic) => {
                    Verdict::Error(Box::new(CheckError { diagnostic: *diagnostic, trace }))
                }
                Failure::Unknown(reason) => Verdict::Unknown(reason),
            };
            (verdict, None)
        });
        let statistics = meter.read().map(statistics);
        Outcome { verdict, counterexample, statistics, elapsed: budget.elapsed() }
    }

    fn find(
        &mut self,
        property: &Property,
        priority: Option<ExprId>,
        meter: &Meter,
    ) -> EvalResult<Answer> {
        let finding = match *property {
            Property::Boolean(expr) => {
                let holds = self.terms.evaluator.boolean(expr)?;
                return Ok(Answer::Verdict(if holds { Verdict::Pass } else { Verdict::Fail }));
            }
            Property::Unsupported { ref reason, .. } => {
                return Ok(Answer::Verdict(Verdict::Unknown(reason.clone())));
            }
            Property::Refinement { model, specification, implementation } => {
                let specification = self.term(specification, priority, model)?;
                let implementation = self.term(implementation, priority, model)?;
                self.with_prepared(specification, |checker, specification| {
                    checker.with_prepared(implementation, |checker, implementation| {
                        checker.engine(meter).refines(specification, implementation, convert(model))
                    })
                })
            }
            Property::DeadlockFree { model, process } => {
                let term = self.term(process, priority, model)?;
                self.with_prepared(term, |checker, it| {
                    checker.engine(meter).deadlock_free(it, convert(model))
                })
            }
            Property::DivergenceFree { process } => {
                let term = self.term(process, priority, ir::Model::FailuresDivergences)?;
                self.with_prepared(term, |checker, it| checker.engine(meter).divergence_free(it))
            }
            Property::Deterministic { model, process } => {
                let term = self.term(process, priority, model)?;
                self.with_prepared(term, |checker, it| {
                    checker.engine(meter).deterministic(it, convert(model))
                })
            }
            Property::HasTrace { model, process, ref trace } => {
                let events = trace.iter().map(|&event| self.terms.evaluator.event(event));
                let trace = events.collect::<EvalResult<Vec<_>>>()?;
                let term = self.term(process, priority, model)?;
                self.engine(meter).has_trace(term, &trace, convert(model))
            }
        };
        finding.map(Answer::Finding)
    }

    fn term(
        &mut self,
        expr: ExprId,
        priority: Option<ExprId>,
        model: ir::Model,
    ) -> EvalResult<TermId> {
        let context = if model == ir::Model::Traces { Context::Traces } else { Context::Failures };
        self.term_in(context, expr, priority)
    }

    pub(crate) fn term_in(
        &mut self,
        context: Context,
        expr: ExprId,
        priority: Option<ExprId>,
    ) -> EvalResult<TermId> {
        let mut process = self.terms.evaluator.process(expr)?;
        if let Some(events) = priority {
            process = self.terms.evaluator.tau_priority(process, events)?;
        }
        self.terms.translate(process, context)
    }

    pub(crate) fn with_prepared<T>(
        &mut self,
        term: TermId,
        act: impl FnOnce(&mut Self, &mut Prepared) -> T,
    ) -> T {
        let mut prepared = self.prepared.remove(&term).unwrap_or_else(|| Prepared::new(term));
        let result = act(self, &mut prepared);
        self.prepared.insert(term, prepared);
        result
    }

    pub(crate) fn engine<'a>(&'a mut self, meter: &'a Meter) -> Engine<'a> {
        Engine { terms: &mut self.terms, pool: self.pool.as_ref(), meter }
    }

    fn show(&mut self, expr: ExprId) -> Result<String, Failure> {
        self.begin();
        self.terms.evaluator.show(expr).map_err(|error| self.failure_at(error, expr))
    }

    /// Starts the clock for one piece of work. Terms from before it may be gone.
    pub(crate) fn begin(&mut self) -> Budget {
        // Which τ `chase` takes depends on how events are numbered and on how far tables are filled.
        // Neither may follow from earlier checks, nor from the other side of this one.
        self.overgrown |= self.chooses;
        self.shed();
        let budget = self.resume();
        if self.chooses {
            // A limit that stops this stops the work that follows too.
            let _ =
                self.terms.speculate(NUMBERING_WORK, |terms| number_events(&mut terms.evaluator));
        }
        budget
    }

    /// Starts the clock again, and keeps every term.
    pub(crate) fn resume(&mut self) -> Budget {
        let max_memory = self.options.max_memory.or_else(memory::default_limit);
        let Options { timeout, max_states, ref cancelled, .. } = self.options;
        let budget = Budget::new(timeout, max_states, max_memory, cancelled.clone());
        self.terms.set_budget(budget.clone());
        budget
    }

    pub(crate) fn failure(&mut self, error: Error) -> Failure {
        match error {
            Error::Script(error) => {
                Failure::Error(Box::new(errors::diagnostic(&self.script, &error)))
            }
            Error::Limit(limit, cause) => {
                self.overgrown = true;
                let cause = cause.map(|cause| cause.to_string());
                Failure::Unknown(errors::reason(limit, cause.or_else(|| self.terms.growth())))
            }
        }
    }
}

const UNCONFIRMED: &str = "the search found a fault that its replay did not confirm, \
                           which is a defect of cspcheck; please report it";

pub(crate) enum Answer {
    /// Reached without a search.
    Verdict(Verdict),
    Finding(Finding),
}

fn new_terms(script: &Script, options: &Options) -> Terms {
    let evaluator = Evaluator::new(script.analysis.clone(), Budget::unlimited());
    let mut terms =
        Terms::new(evaluator, options.termination == Termination::Signal, options.tuning);
    terms.reduce = !options.no_reduce;
    terms
}

/// Numbers events in CSPm's own order.
fn number_events(evaluator: &mut Evaluator) -> EvalResult<()> {
    (0..evaluator.channels().len()).try_for_each(|channel| {
        deferring(evaluator.channel_events(channel, MOST_NUMBERED)).map(drop)
    })
}

fn convert(model: ir::Model) -> Model {
    match model {
        ir::Model::Traces => Model::Traces,
        ir::Model::Failures => Model::Failures,
        ir::Model::FailuresDivergences => Model::FailuresDivergences,
    }
}

fn statistics(Counts { states, transitions, depth }: Counts) -> Statistics {
    Statistics { states, transitions, depth }
}
