//! The transition system of a process, as plain data.

use crate::explain::Explainer;
use crate::{Checker, Failure, State};
use cspcheck_eval::{EventId, Result as EvalResult};
use cspcheck_lts::{
    self as lts, Context, Determinisation, Equivalence, Explorer, NodeId, Normaliser, StateId,
    TermId, Terms, minimise,
};
use cspcheck_refine::Walk;
use cspcheck_sema::ir::ExprId;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    pub form: Form,
    /// Whether to name the states and the hidden events, which is slow for a large graph.
    pub named: bool,
    /// Give up once the result is known to have more states.
    pub most_states: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Every state and every step.
    #[default]
    Plain,
    /// The quotient by divergence-preserving branching bisimulation.
    Minimised,
    /// One state for each future that a trace can have. It has the same traces, stable failures and
    /// divergences.
    Normalised,
}

/// States are numbered breadth first, from 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Graph {
    pub states: Vec<Node>,
    /// Sorted by source.
    pub transitions: Vec<Edge>,
    /// The names that transitions refer to.
    pub events: Vec<String>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// If names were asked for, where each component is. A merged state has those of one member,
    /// and a normal form has none.
    pub components: Vec<State>,
    /// For a normal form: unless it is sure to offer all its events, the least sets that it may
    /// offer when stable. Each event is an index into [`Graph::events`].
    pub acceptances: Option<Vec<Vec<usize>>>,
    /// For a normal form: whether it can diverge.
    pub divergent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    pub source: usize,
    /// An index into [`Graph::events`]. For a hidden step, what was hidden if that is known, or `τ`.
    pub event: usize,
    pub hidden: bool,
    pub target: usize,
}

impl Checker {
    /// The graph of one of `LoadOptions::expressions`, under the limits of one check. It is `None`
    /// if it has more states than the request allows.
    ///
    /// # Panics
    /// If there is no such expression.
    pub fn graph(&mut self, expression: usize, request: Request) -> Result<Option<Graph>, Failure> {
        let expr = self.script.process(expression).map_err(Failure::Error)?;
        self.begin();
        build(&mut self.terms, expr, request).map_err(|error| self.failure_at(error, expr))
    }
}

fn build(terms: &mut Terms, expr: ExprId, request: Request) -> EvalResult<Option<Graph>> {
    let process = terms.evaluator.process(expr)?;
    let term = terms.translate(process, Context::Failures)?;
    let mut explorer = Explorer::new(terms, term)?;
    let most = request.most_states.unwrap_or(usize::MAX);
    let mut builder = Builder { terms, graph: Graph::default(), events: IndexSet::default() };
    let fits = match request.form {
        Form::Normalised => builder.normal_form(term, explorer, most)?,
        Form::Plain if !is_within(builder.terms, &mut explorer, most)? => false,
        Form::Plain | Form::Minimised => builder.transition_system(explorer, request, most)?,
    };
    let Builder { terms, graph, events } = builder;
    let events = events.into_iter().map(|event| terms.evaluator.event_name(event)).collect();
    Ok(fits.then_some(Graph { events, ..graph }))
}

/// Stops early, since the process may be infinite.
fn is_within(terms: &mut Terms, explorer: &mut Explorer, most: usize) -> EvalResult<bool> {
    let mut expanded = 0;
    while most < usize::MAX && expanded < explorer.state_count() && explorer.state_count() <= most {
        explorer.row(terms, StateId::new(expanded))?;
        expanded += 1;
    }
    Ok(explorer.state_count() <= most)
}

struct Builder<'a> {
    terms: &'a mut Terms,
    graph: Graph,
    events: IndexSet<EventId, FxBuildHasher>,
}

impl Builder<'_> {
    fn transition_system(
        &mut self,
        mut explorer: Explorer,
        request: Request,
        most: usize,
    ) -> EvalResult<bool> {
        let mut graph = explorer.graph(self.terms)?;
        let mut members: Vec<_> = graph.states().collect();
        if request.form == Form::Minimised {
            let (quotient, classes) =
                minimise(&graph, Equivalence::Branching, self.terms.budget())?;
            // The last member is the likeliest to be past the τs that were merged away.
            graph.states().for_each(|state| members[classes[state.index()].index()] = state);
            graph = quotient;
        }
        if graph.state_count() > most {
            return Ok(false);
        }
        let order = self.add(&graph)?;
        if request.named {
            let term = |state: &StateId| explorer.term(self.terms, members[state.index()]);
            let terms: Vec<_> = order.iter().map(term).collect();
            self.name_states(&terms)?;
            if request.form == Form::Plain {
                self.name_hidden_events(&terms)?;
            }
        }
        Ok(true)
    }

    fn normal_form(&mut self, term: TermId, explorer: Explorer, most: usize) -> EvalResult<bool> {
        let mut normaliser = Normaliser::new(term, explorer, Determinisation::Failures);
        normaliser.complete(self.terms)?;
        let form = normaliser.form();
        if form.node_count() > most {
            return Ok(false);
        }
        let nodes: Vec<_> =
            (0..form.node_count()).filter_map(|it| form.node(NodeId::new(it))).collect();
        let mut graph = lts::Graph::default();
        for node in &nodes {
            let as_state = |step: &lts::Transition<NodeId>| lts::Transition {
                event: step.event,
                target: StateId::new(step.target.index()),
            };
            graph.push_row(&mut node.row.iter().map(as_state).collect());
        }
        for (state, old) in self.add(&graph)?.into_iter().enumerate() {
            let node = nodes[old.index()];
            let mut sets: Vec<Vec<_>> = node
                .acceptances()
                .map(|set| node.accepted(set).map(|it| it.event).collect())
                .collect();
            let is_sure = matches!(&sets[..], [only] if only.len() == node.row.len());
            let evaluator = &self.terms.evaluator;
            sets.iter_mut().for_each(|set| set.sort_by(|&a, &b| evaluator.compare_events(a, b)));
            let number =
                |set: Vec<_>| set.into_iter().map(|it| self.events.insert_full(it).0).collect();
            let mut sets: Vec<Vec<usize>> = sets.into_iter().map(number).collect();
            sets.sort();
            let (acceptances, divergent) = ((!is_sure).then_some(sets), node.is_divergent());
            self.graph.states[state] = Node { components: Vec::new(), acceptances, divergent };
        }
        Ok(true)
    }

    /// Numbers the states in the script's order of events, and returns them in that order.
    fn add(&mut self, graph: &lts::Graph) -> EvalResult<Vec<StateId>> {
        let bytes =
            graph.state_count() * size_of::<Node>() + graph.transitions().len() * size_of::<Edge>();
        self.terms.budget().reserve(bytes as u64)?;
        self.graph.transitions.reserve_exact(graph.transitions().len());
        let mut order = IndexSet::<_, FxBuildHasher>::from_iter([StateId::INITIAL]);
        let mut source = 0;
        while let Some(&state) = order.get_index(source) {
            let mut row = graph.row(state).to_vec();
            row.sort_by(|a, b| self.terms.evaluator.compare_events(a.event, b.event));
            self.terms.spend(1)?;
            self.graph.transitions.extend(row.into_iter().map(|step| Edge {
                source,
                event: self.events.insert_full(step.event).0,
                hidden: step.event == EventId::TAU,
                target: order.insert_full(step.target).0,
            }));
            source += 1;
        }
        self.graph.states.resize(order.len(), Node::default());
        Ok(order.into_iter().collect())
    }

    fn name_states(&mut self, terms: &[TermId]) -> EvalResult<()> {
        for (node, &term) in self.graph.states.iter_mut().zip(terms) {
            let lanes = Walk::new(self.terms, term).running();
            self.terms.spend(lanes.len() as u64)?;
            let mut explainer = Explainer::new(self.terms);
            node.components = lanes.into_iter().map(|(_, term)| explainer.state(term)).collect();
        }
        Ok(())
    }

    fn name_hidden_events(&mut self, terms: &[TermId]) -> EvalResult<()> {
        for edge in self.graph.transitions.iter_mut().filter(|edge| edge.hidden) {
            let taken = lts::Transition { event: EventId::TAU, target: terms[edge.target] };
            if let Some(step) = Walk::new(self.terms, terms[edge.source]).step(self.terms, taken)? {
                edge.event = self.events.insert_full(step.event).0;
            }
        }
        Ok(())
    }
}
