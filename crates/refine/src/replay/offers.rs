//! What each lane offers in a stable state, and which partners stand in its way.

use super::walk::{BranchId, Kind};
use super::{LaneId, Offer, Walk};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Op, Part, Side, TermId, Terms, deferring, guard_stack, with_event};
use rustc_hash::{FxHashMap, FxHashSet};

/// The work spent on finding out which events a lane can ever perform.
const ALPHABET_WORK: u64 = 20_000;

/// The events that a branch could perform, each with what its operand calls it.
#[derive(Default)]
struct Alphabet {
    events: FxHashMap<EventId, Vec<EventId>>,
    /// Whether there may be others.
    open: bool,
}

struct Survey<'a> {
    walk: &'a Walk,
    alphabets: FxHashMap<BranchId, Alphabet>,
}

impl Walk {
    pub fn offers(&self, terms: &mut Terms) -> Result<Vec<Offer>> {
        let order = self.postorder();
        let mut survey = Survey { walk: self, alphabets: FxHashMap::default() };
        let mut parents = FxHashMap::default();
        for &id in &order {
            let alphabet = survey.alphabet(terms, id)?;
            survey.alphabets.insert(id, alphabet);
            if let Kind::Operator(op, [left, right]) = self.branches[id].kind {
                parents.insert(right, (id, op, Side::Right, left));
                parents.insert(left, (id, op, Side::Left, right));
            }
        }
        let mut offers = Vec::new();
        for &id in &order {
            let Kind::Lane(lane) = self.branches[id].kind else { continue };
            let mut events: Vec<_> =
                terms.row(self.branches[id].term)?.iter().map(|it| it.event).collect();
            events.dedup();
            for event in events {
                terms.spend(1)?;
                // What the event is called at each level, and whether it is possible so far.
                let (mut branch, mut names, mut refused_by) = (id, vec![(event, true)], Vec::new());
                while let Some(&(parent, op, side, sibling)) = parents.get(&branch) {
                    for (name, possible) in std::mem::take(&mut names) {
                        let (mut images, mut joined) = (Vec::new(), true);
                        match (op, terms.part(op, side, name)?) {
                            (Op::Relabel(relabelling), _) => {
                                terms.relabel(relabelling, name, &mut images)?
                            }
                            (_, Part::Alone) => images.push(name),
                            (_, Part::Blocked) => {}
                            (_, Part::Joint { partner, result }) => {
                                joined = survey.offers(terms, sibling, partner)?;
                                survey.refusers(terms, sibling, partner, &mut refused_by)?;
                                images.push(result);
                            }
                        }
                        for image in images.into_iter().filter(|&image| image != EventId::TAU) {
                            names.push((
                                image,
                                possible && joined && survey.offers(terms, parent, image)?,
                            ));
                        }
                    }
                    branch = parent;
                }
                let enabled = names.iter().any(|&(_, possible)| possible);
                refused_by.sort_unstable();
                refused_by.dedup();
                refused_by.retain(|_| !enabled);
                offers.push(Offer { lane, event, enabled, refused_by });
            }
        }
        Ok(offers)
    }
}

impl Survey<'_> {
    fn offers(&self, terms: &mut Terms, id: BranchId, event: EventId) -> Result<bool> {
        Ok(!with_event(terms.row(self.walk.branches[id].term)?, event).is_empty())
    }

    /// Appends the lanes of a branch that could perform an event, and whose refusal blocks it.
    fn refusers(
        &self,
        terms: &mut Terms,
        id: BranchId,
        event: EventId,
        found: &mut Vec<LaneId>,
    ) -> Result<()> {
        let alphabet = &self.alphabets[&id];
        let sources = alphabet.events.get(&event);
        if sources.is_none() && !alphabet.open || self.offers(terms, id, event)? {
            return Ok(());
        }
        match self.walk.branches[id].kind {
            Kind::Lane(lane) => found.push(lane),
            Kind::Operator(op, children) => {
                let knows = |child: &&BranchId| self.alphabets[child].events.contains_key(&event);
                let definite = children.iter().any(|child| knows(&child)) && op.arity() == 2;
                for &child in
                    children[..op.arity()].iter().filter(|child| !definite || knows(child))
                {
                    for &source in sources.map_or(&[event][..], Vec::as_slice) {
                        guard_stack(|| self.refusers(terms, child, source, found))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn alphabet(&self, terms: &mut Terms, id: BranchId) -> Result<Alphabet> {
        let (op, children) = match self.walk.branches[id].kind {
            Kind::Lane(lane) => {
                return lane_alphabet(
                    terms,
                    [self.walk.initial(lane), self.walk.branches[id].term],
                );
            }
            Kind::Operator(op, children) => (op, children),
        };
        let mut alphabet = Alphabet::default();
        let mut images = Vec::new();
        for (child, side) in children[..op.arity()].iter().zip([Side::Left, Side::Right]) {
            alphabet.open |= self.alphabets[child].open;
            for &event in self.alphabets[child].events.keys() {
                match op {
                    // The event may never be reached.
                    Op::Relabel(relabelling) => {
                        _ = deferring(terms.relabel(relabelling, event, &mut images))?
                    }
                    _ if terms.part(op, side, event)? == Part::Blocked => {}
                    _ => images.push(event),
                }
                for image in images.drain(..).filter(|&image| image != EventId::TAU) {
                    let sources = alphabet.events.entry(image).or_default();
                    sources.extend((!sources.contains(&event)).then_some(event));
                }
            }
            terms.spend(alphabet.events.len() as u64)?;
        }
        Ok(alphabet)
    }
}

fn lane_alphabet(terms: &mut Terms, starts: [TermId; 2]) -> Result<Alphabet> {
    let mut events = FxHashMap::default();
    let mut reached = FxHashSet::from_iter(starts);
    let mut queue = std::collections::VecDeque::from(starts);
    let finished = terms.speculate(ALPHABET_WORK, |terms| {
        while let Some(term) = queue.pop_front() {
            let row = deferring(terms.row(term))?.unwrap_or_default();
            events.extend(row.iter().map(|step| (step.event, Vec::new())));
            queue.extend(
                row.iter().map(|step| step.target).filter(|&target| reached.insert(target)),
            );
            let work = 1 + row.len() as u64;
            terms.spend(work)?;
        }
        Ok(())
    })?;
    // Every process is a partner in termination.
    events.insert(EventId::TICK, Vec::new());
    Ok(Alphabet { events, open: finished.is_none() })
}
