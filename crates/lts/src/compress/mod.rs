//! Functions on whole machines: the compressions, `chase`, `deter` and the watchdogs. Each
//! application is built when its first transition is needed.

mod bisimulation;
mod chase;
mod diamond;
mod normalised;
mod quotient;
mod signatures;

pub(crate) use bisimulation::strong_classes;
pub use quotient::{Equivalence, minimise};

use crate::{
    CompressedId, Context, Determinisation, Explorer, Graph, Lasso, Machine, Normaliser, StateId,
    Term, TermId, Terms, Transition,
};
use chase::Chase;
use cspcheck_eval::{Compression, Error, EventId, ProcId, Result, Watchdog};
use indexmap::IndexMap;
use normalised::{Normalised, View};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Compress(Compression),
    Chase,
    Deter,
    /// The watched events, then the alarm.
    Watchdog(Watchdog, Vec<EventId>, EventId),
}

/// How a run of an application relates to its argument.
pub enum Argument {
    /// The argument has the same behaviour, as far as this context can tell.
    Equivalent(TermId, Context),
    /// See [`Terms::unchase`].
    Chased,
    /// The application behaves in its own way.
    Unrelated,
}

#[derive(Default)]
pub(crate) struct Compressions(IndexMap<(Function, TermId, Context), Application, FxBuildHasher>);

struct Application {
    origin: ProcId,
    body: Body,
}

enum Body {
    Unbuilt,
    /// Taken out, to be built or expanded.
    Busy,
    /// The argument has an error or recurses through this application. Left uncompressed, it fails
    /// only if a search reaches the error.
    Argument,
    Graph(Arc<Graph>),
    Explored(Box<Explorer>),
    Normalised(Box<Normalised>),
    Chased(Box<Chase>),
}

impl Compressions {
    pub fn origin(&self, id: CompressedId) -> ProcId {
        self.0[id.index()].origin
    }

    /// The result of an application that has been built whole.
    pub fn graph(&self, id: CompressedId) -> Option<&Arc<Graph>> {
        match &self.0[id.index()].body {
            Body::Graph(graph) => Some(graph),
            _ => None,
        }
    }
}

impl Terms {
    pub(crate) fn compressed(
        &mut self,
        function: Function,
        argument: TermId,
        context: Context,
        origin: ProcId,
    ) -> TermId {
        let entry = self.compressions.0.entry((function, argument, context));
        let id = CompressedId::new(entry.index());
        entry.or_insert(Application { origin, body: Body::Unbuilt });
        self.intern(Term::Compressed(id, StateId::INITIAL))
    }

    /// The script's process that an application came from, and how to read its runs.
    pub fn argument(&self, id: CompressedId) -> (ProcId, Argument) {
        let (function, term, context) = &self.compressions.0.keys()[id.index()];
        let argument = match function {
            Function::Compress(_) => Argument::Equivalent(*term, *context),
            Function::Chase => Argument::Chased,
            Function::Deter | Function::Watchdog(..) => Argument::Unrelated,
        };
        (self.compressions.origin(id), argument)
    }

    /// The start and the steps of the argument behind a run of `chase` from its initial state.
    pub fn unchase(
        &mut self,
        id: CompressedId,
        run: &Lasso<Transition>,
    ) -> Result<Option<(TermId, Lasso<Transition<TermId>>)>> {
        let initial = self.intern(Term::Compressed(id, StateId::INITIAL));
        crate::deferring(self.row(initial))?;
        self.with_body(id, |terms, body| match body {
            Body::Chased(chase) => chase.unchase(terms, run).map(Some),
            _ => Ok(None),
        })
    }

    pub(crate) fn compressed_row(
        &mut self,
        term: TermId,
        id: CompressedId,
        state: StateId,
    ) -> Result<Vec<Transition<TermId>>> {
        let (origin, argument) =
            (self.compressions.origin(id), self.compressions.0.keys()[id.index()].1);
        let row = self.with_body(id, |terms, body| {
            if let Body::Unbuilt = body {
                *body = terms.build_application(id)?;
            }
            Ok(Some(match body {
                Body::Unbuilt | Body::Busy => {
                    return Err(terms.evaluator.unguarded_recursion(origin));
                }
                Body::Argument => return Ok(None),
                Body::Graph(graph) => graph.row(state).to_vec(),
                Body::Explored(explorer) => explorer.row(terms, state)?.to_vec(),
                Body::Normalised(normalised) => normalised.row(terms, state)?,
                Body::Chased(chase) => chase.row(terms, state)?,
            }))
        })?;
        let Some(row) = row else { return self.alias_row(term, argument) };
        // Other functions keep their argument's τ before a signal, but a watchdog adds rivals to ✓.
        let competes = row.len() > 1
            && matches!(self.compressions.0.keys()[id.index()].0, Function::Watchdog(..));
        let as_term = |Transition { event, target }| match event {
            EventId::TICK => self.termination(competes),
            _ => Transition { event, target: self.intern(Term::Compressed(id, target)) },
        };
        Ok(row.into_iter().map(as_term).collect())
    }

    fn with_body<T>(&mut self, id: CompressedId, act: impl FnOnce(&mut Self, &mut Body) -> T) -> T {
        let mut body = std::mem::replace(&mut self.compressions.0[id.index()].body, Body::Busy);
        let result = act(self, &mut body);
        self.compressions.0[id.index()].body = body;
        result
    }

    fn build_application(&mut self, id: CompressedId) -> Result<Body> {
        let (function, argument, context) = self.compressions.0.keys()[id.index()].clone();
        let explorer = Explorer::new(self, argument)?;
        let (kind, view) = match function {
            Function::Compress(compression) => {
                return match compress(self, compression, argument, explorer, context) {
                    Err(Error::Script(_)) => Ok(Body::Argument),
                    body => body,
                };
            }
            Function::Chase => return Ok(Body::Chased(Box::new(Chase::new(explorer)))),
            Function::Deter => (Determinisation::Representative, View::Failures),
            Function::Watchdog(kind, watched, alarm) => {
                (Determinisation::Failures, View::Watchdog(kind, watched, alarm))
            }
        };
        Ok(Body::Normalised(Box::new(Normalised::new(
            Normaliser::new(argument, explorer, kind),
            view,
        ))))
    }
}

fn compress(
    terms: &mut Terms,
    compression: Compression,
    argument: TermId,
    explorer: Explorer,
    context: Context,
) -> Result<Body> {
    let (kind, view) = match context {
        Context::Traces => (Determinisation::Traces, View::Traces),
        _ => (Determinisation::Failures, View::Failures),
    };
    // Priority sees more than failures, so only the bisimulations are sound under it.
    let sound = context < Context::Priority;
    let equivalence = match compression {
        Compression::LazyNormal if sound => {
            let normalised = Normalised::new(Normaliser::new(argument, explorer, kind), view);
            return Ok(Body::Normalised(Box::new(normalised)));
        }
        Compression::LazyNormal | Compression::LazyEnumerate => {
            return Ok(Body::Explored(Box::new(explorer)));
        }
        Compression::Explicate => return Ok(Body::Graph(Arc::new(explore(terms, explorer)?))),
        Compression::StrongBisimulation => Equivalence::Strong,
        Compression::TauLoopFactor => Equivalence::TauLoop,
        Compression::DelayBisimulation => Equivalence::Delay,
        Compression::WeakBisimulation => Equivalence::Weak,
        Compression::Normal | Compression::Diamond | Compression::Model => Equivalence::Branching,
    };
    let budget = terms.budget().clone();
    let graph = explore(terms, explorer)?;
    let (graph, _) = minimise(&graph, equivalence, &budget)?;
    Ok(Body::Graph(Arc::new(match compression {
        Compression::Normal if sound => {
            let mut normaliser =
                Normaliser::new(argument, Explorer::of(Machine::of_graph(graph)), kind);
            normaliser.complete(terms)?;
            let mut normalised = Normalised::new(normaliser, view);
            let mut result = Graph::default();
            while result.state_count() < normalised.state_count() {
                result.push_row(&mut normalised.row(terms, StateId::new(result.state_count()))?);
            }
            result
        }
        Compression::Diamond | Compression::Model if sound => {
            let eliminated = diamond::eliminate(terms, &graph, context)?;
            let (eliminated, _) = minimise(&eliminated, Equivalence::Strong, &budget)?;
            // Acceptances take states of their own, which can outweigh the gain.
            if eliminated.state_count() <= graph.state_count() { eliminated } else { graph }
        }
        _ => graph,
    })))
}

/// The graph of a machine, or of an equivalent one. The larger it proves, the more effort goes into
/// reducing it first.
fn explore(terms: &mut Terms, mut explorer: Explorer) -> Result<Graph> {
    let mut graph = Graph::default();
    let small = terms.tuning().small_search as usize;
    for (most, effort) in [(4 * small, 1), (50 * small, 16)] {
        if !terms.reduce || explorer.extend(terms, &mut graph, most)? {
            break;
        }
        if let Some(reduced) = explorer.reduced(terms, effort)? {
            (explorer, graph) = (reduced, Graph::default());
        }
    }
    explorer.extend(terms, &mut graph, usize::MAX)?;
    Ok(graph)
}
