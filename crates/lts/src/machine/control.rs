//! Operators that change shape, above a network too large to interpret.
//!
//! The control field holds a term with a hole where the network runs. Each of its edges happens
//! either by itself or together with one event of the network. When a term starts another network,
//! that one takes over the same bits.

use super::plan;
use super::shape::{ComponentId, Components, Shape};
use super::table::Table;
use crate::graph::{LazyRows, tidy};
use crate::{Op, StateId, Term, TermId, Terms, Transition, guard_stack, with_event};
use cspcheck_eval::{EventId, Result};
use index_vec::define_index_type;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

define_index_type! { pub struct HoleId = u32; }

/// Past these, further networks are interpreted. Each new hole restarts a search.
const MOST_HOLES: usize = 256;
const DEEPEST_HOLE: usize = 6;
/// How far down a term a network is looked for.
const LONGEST_SPINE: usize = 256;

pub(crate) struct Control {
    depth: usize,
    states: IndexSet<(TermId, Option<HoleId>), FxBuildHasher>,
    rows: LazyRows<Edge>,
    /// By the term that each network starts as.
    holes: IndexMap<TermId, Hole, FxBuildHasher>,
    alphabet: FxHashSet<EventId>,
    /// The states whose rows lack edges for events that their network has since gained.
    outdated: Vec<StateId>,
    /// Its rows with numbered edges, once it is a member of a network beside those of its hole.
    pub table: Option<Table>,
}

struct Hole {
    shape: Shape,
    /// The sorted events of the network, for which the rows have edges.
    alphabet: Vec<EventId>,
}

/// Rows are sorted, so the edges that need no network come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub via: Option<EventId>,
    pub event: EventId,
    pub target: StateId,
    /// Whether the network runs on. Otherwise its bits are cleared.
    pub keeps: bool,
}

impl Control {
    pub fn new(depth: usize) -> Control {
        let (states, rows, holes, alphabet) = Default::default();
        Control { depth, states, rows, holes, alphabet, outdated: Vec::new(), table: None }
    }

    #[inline]
    pub fn row(&self, state: StateId) -> Option<&[Edge]> {
        self.rows.get(state.index())
    }

    pub fn hole(&self, state: StateId) -> Option<HoleId> {
        self.states[state.index()].1
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.holes.values().map(|hole| &hole.shape)
    }

    pub fn shape_in(&self, state: StateId) -> Option<&Shape> {
        Some(&self.holes[self.hole(state)?.index()].shape)
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn is_complete(&self) -> bool {
        self.rows.filled() == self.states.len() && self.outdated.is_empty()
    }

    pub fn alphabet(&self) -> &FxHashSet<EventId> {
        &self.alphabet
    }

    pub fn term(&self, terms: &mut Terms, state: StateId, filling: Option<TermId>) -> TermId {
        let context = self.states[state.index()].0;
        filling.map_or(context, |filling| fill(terms, context, filling))
    }
}

/// Notes the events of a hole's network, and gives the existing rows edges for any new ones.
pub(super) fn learn(
    terms: &mut Terms,
    components: &mut Components,
    id: ComponentId,
    hole: HoleId,
    alphabet: Vec<EventId>,
) -> Result<()> {
    let control = components.control_mut(id);
    if control.holes[hole.index()].alphabet != alphabet {
        control.holes[hole.index()].alphabet = alphabet;
        for state in (0..control.state_count()).map(StateId::new) {
            if control.hole(state) == Some(hole) && control.row(state).is_some() {
                control.outdated.push(state);
            }
        }
    }
    while let Some(&state) = components.control(id).outdated.last() {
        expand(terms, components, id, state)?;
        components.control_mut(id).outdated.pop();
    }
    Ok(())
}

pub(super) fn expand(
    terms: &mut Terms,
    components: &mut Components,
    id: ComponentId,
    state: StateId,
) -> Result<()> {
    let control = components.control(id);
    let (context, hole) = control.states[state.index()];
    let alphabet = hole.map_or(&[][..], |hole| &control.holes[hole.index()].alphabet);
    let mut edges = Vec::new();
    for (Transition { event, target }, via) in lift(terms, context, alphabet)? {
        let keeps = terms.has_hole(target);
        let target = match keeps {
            true => StateId::new(components.control_mut(id).states.insert_full((target, hole)).0),
            false => enter(terms, components, id, target)?,
        };
        edges.push(Edge { via, event, target, keeps });
    }
    tidy(&mut edges);
    let control = components.control_mut(id);
    control.alphabet.extend(edges.iter().map(|edge| edge.event));
    let work = 1 + edges.len() as u64;
    control.rows.fill(state.index(), edges);
    terms.spend(work)
}

/// The control state for a term that has no hole yet.
pub(super) fn enter(
    terms: &mut Terms,
    components: &mut Components,
    id: ComponentId,
    term: TermId,
) -> Result<StateId> {
    let control = components.control(id);
    if let Some(known) = control.states.get_index_of(&(term, None)) {
        return Ok(StateId::new(known));
    }
    let depth = control.depth;
    let mut state = (term, None);
    if let Some((context, network)) = find_hole(terms, depth, term)? {
        let mut hole = control.holes.get_index_of(&network);
        if hole.is_none() && components.holes < MOST_HOLES {
            let before = components.ids().count();
            components.holes += 1;
            let planned = components.compile(terms, network, depth + 1).and_then(|shape| {
                let alphabet = plan::plan(terms, components, &shape)?.alphabet(components);
                Ok(Hole { shape, alphabet })
            });
            let planned = planned.inspect_err(|_| components.truncate(before))?;
            hole = Some(components.control_mut(id).holes.insert_full(network, planned).0);
        }
        state = hole.map_or(state, |hole| (context, Some(HoleId::new(hole))));
    }
    Ok(StateId::new(components.control_mut(id).states.insert_full(state).0))
}

/// Splits a term into a context and the first large network that is running in it.
pub(super) fn find_hole(
    terms: &mut Terms,
    depth: usize,
    term: TermId,
) -> Result<Option<(TermId, TermId)>> {
    if depth >= DEEPEST_HOLE { Ok(None) } else { split(terms, term, LONGEST_SPINE) }
}

fn split(terms: &mut Terms, term: TermId, reach: usize) -> Result<Option<(TermId, TermId)>> {
    let Term::Apply(op, operands) = terms.get(term) else { return Ok(None) };
    if !terms.is_concurrent(term) || reach == 0 {
        return Ok(None);
    }
    let mut core = term;
    while let Term::Apply(Op::Relabel(_), [inner, _]) = terms.get(core) {
        core = inner;
    }
    if let Term::Apply(Op::Parallel(_) | Op::Prioritise(_), _) = terms.get(core) {
        return Ok(terms.is_large(term)?.then_some((TermId::HOLE, term)));
    }
    for side in 0..op.arity() {
        if let Some((context, network)) = split(terms, operands[side], reach - 1)? {
            let mut operands = operands;
            operands[side] = context;
            return Ok(Some((terms.apply(op, operands), network)));
        }
    }
    Ok(None)
}

fn fill(terms: &mut Terms, context: TermId, filling: TermId) -> TermId {
    match terms.get(context) {
        Term::Hole => filling,
        Term::Apply(op, operands) if terms.has_hole(context) => {
            let operands = operands.map(|operand| guard_stack(|| fill(terms, operand, filling)));
            terms.apply(op, operands)
        }
        _ => context,
    }
}

type Lifted = (Transition<TermId>, Option<EventId>);

/// The transitions of a context whose hole offers all of `alphabet`, each with the event of the
/// hole that it needs. No operator between the hole and the top can see what the hole refuses.
fn lift(terms: &mut Terms, context: TermId, alphabet: &[EventId]) -> Result<Vec<Lifted>> {
    let (op, operands) = match terms.get(context) {
        Term::Hole => {
            let target = |event| if event == EventId::TICK { TermId::STOP } else { TermId::HOLE };
            let offer = |&event| (Transition { event, target: target(event) }, Some(event));
            return Ok(alphabet.iter().map(offer).collect());
        }
        Term::Apply(op, operands) if terms.has_hole(context) => (op, operands),
        _ => return Ok(terms.row(context)?.iter().map(|&step| (step, None)).collect()),
    };
    let side = usize::from(!terms.has_hole(operands[0]));
    let inner = guard_stack(|| lift(terms, operands[side], alphabet))?;
    let steps: Vec<_> = inner.iter().map(|&(step, _)| step).collect();
    let mut rows = [steps.clone(), terms.row(operands[1 - side])?.to_vec()];
    rows[0].dedup();
    rows.swap(0, side);
    let mut lifted = Vec::new();
    for derivation in terms.derive(op, [&rows[0], &rows[1]])? {
        let target = terms.target(op, operands, &derivation);
        let step = Transition { event: derivation.event, target };
        match derivation.premises[side] {
            None => lifted.push((step, None)),
            Some(premise) => {
                let sources = inner[with_event(&steps, premise.event)].iter();
                lifted.extend(sources.filter(|it| it.0 == premise).map(|&(_, via)| (step, via)));
            }
        }
    }
    terms.spend(lifted.len() as u64)?;
    tidy(&mut lifted);
    Ok(lifted)
}
