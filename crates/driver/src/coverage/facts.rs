//! What the transitions of some states show: the events that happen, and the components that move.

use cspcheck_eval::{EventId, ProcId, Result};
use cspcheck_lts::{Effect, Op, Term, TermId, Terms, deferring, guard_stack, with_event};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Facts {
    /// Under every name that each has, from its components up to where it is hidden.
    pub events: FxHashSet<EventId>,
    /// An application of a function, such as `chase`, inside which no step can be seen.
    pub opaque: Option<ProcId>,
    started: IndexSet<(Seat, TermId), FxBuildHasher>,
    moved: FxHashSet<(Seat, TermId)>,
    followed: FxHashSet<(Seat, TermId, EventId)>,
    seats: IndexSet<(Seat, usize), FxBuildHasher>,
    networks: FxHashMap<TermId, bool>,
}

/// A path down through parallel operators, which tells apart two copies of one process.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Seat(Option<usize>);

const TOP: Seat = Seat(None);

impl Facts {
    pub fn new(terms: &mut Terms, initial: TermId) -> Result<Facts> {
        let mut facts = Facts::default();
        facts.start(terms, TOP, initial)?;
        Ok(facts)
    }

    /// Takes in every transition of a reachable state.
    pub fn learn(&mut self, terms: &mut Terms, state: TermId) -> Result<()> {
        let events = terms.row(state)?.iter().map(|step| step.event).collect();
        self.follow(terms, TOP, state, events)
    }

    pub fn is_opaque(&self) -> bool {
        self.opaque.is_some()
    }

    /// Each component as it starts, with whether it ever moves.
    pub fn components(&self) -> impl Iterator<Item = (TermId, bool)> {
        self.started.iter().map(|component| (component.1, self.moved.contains(component)))
    }

    /// Follows down to the components every way in which a term performs one of these events.
    fn follow(
        &mut self,
        terms: &mut Terms,
        seat: Seat,
        term: TermId,
        mut events: Vec<EventId>,
    ) -> Result<()> {
        events.retain(|&event| self.followed.insert((seat, term, event)));
        if events.is_empty() {
            return Ok(());
        }
        events.sort_unstable();
        self.events.extend(&events);
        self.moved.insert((seat, term));
        terms.row(term)?;
        if let Some(body) = terms.alias(term) {
            return guard_stack(|| self.follow(terms, seat, body, events));
        }
        match terms.get(term) {
            Term::Apply(op, operands) => {
                let mut premises = [Vec::new(), Vec::new()];
                for derivation in terms.derivations(op, operands)? {
                    if events.binary_search(&derivation.event).is_err() {
                        continue;
                    }
                    for (events, premise) in premises.iter_mut().zip(derivation.premises) {
                        events.extend(premise.map(|step| step.event));
                    }
                    if let Effect::Becomes(next) = derivation.effect
                        && (self.is_network(terms, term)? || self.is_network(terms, next)?)
                    {
                        self.start(terms, seat, next)?;
                    }
                }
                for (side, events) in premises.into_iter().enumerate() {
                    let seat = self.seat(seat, op, side);
                    guard_stack(|| self.follow(terms, seat, operands[side], events))?;
                }
            }
            Term::Compressed(id, _) => self.opaque = Some(terms.argument(id).0),
            _ => {
                let row = terms.row(term)?.to_vec();
                for step in events.into_iter().flat_map(|event| &row[with_event(&row, event)]) {
                    if self.is_network(terms, step.target)? {
                        self.start(terms, seat, step.target)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// `STOP` and `SKIP` are not counted, since nobody expects anything of them.
    fn start(&mut self, terms: &mut Terms, seat: Seat, term: TermId) -> Result<()> {
        let is_network = self.is_network(terms, term)?;
        match (terms.alias(term), terms.get(term)) {
            (Some(body), _) if is_network => guard_stack(|| self.start(terms, seat, body))?,
            (_, Term::Apply(op, operands)) if is_network => {
                for (side, &operand) in operands[..op.arity()].iter().enumerate() {
                    let seat = self.seat(seat, op, side);
                    guard_stack(|| self.start(terms, seat, operand))?;
                }
            }
            _ if term == TermId::STOP || term == TermId::SKIP => {}
            _ => _ = self.started.insert((seat, term)),
        }
        Ok(())
    }

    /// Whether several components are running in a term, or in what it stands for.
    fn is_network(&mut self, terms: &mut Terms, term: TermId) -> Result<bool> {
        if terms.is_concurrent(term) {
            return Ok(true);
        }
        if let Some(&known) = self.networks.get(&term) {
            return Ok(known);
        }
        let within = match terms.get(term) {
            Term::Apply(op, operands) => operands[..op.arity()].to_vec(),
            _ => {
                deferring(terms.row(term))?;
                Vec::from_iter(terms.alias(term))
            }
        };
        let mut found = false;
        for inner in within {
            found = found || guard_stack(|| self.is_network(terms, inner))?;
        }
        self.networks.insert(term, found);
        Ok(found)
    }

    fn seat(&mut self, seat: Seat, op: Op, side: usize) -> Seat {
        match op {
            Op::Parallel(_) => Seat(Some(self.seats.insert_full((seat, side)).0)),
            _ => seat,
        }
    }
}
