//! What operators do to events: sets, synchronisation and relabelling.

use super::{Op, Terms};
use crate::graph::tidy;
use cspcheck_eval::{EventId, EventSetId, RenamingId, Result};
use index_vec::define_index_type;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

define_index_type! { pub struct SetId = u32; }
define_index_type! { pub struct SyncId = u32; }

/// An alphabet is listed up to this size, so that the union of many takes one look-up.
const MOST_LISTED: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// How an operand performs an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Alone,
    Blocked,
    /// Together with the other operand's `partner`.
    Joint {
        partner: EventId,
        result: EventId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relabelling {
    Hide(SetId),
    /// Blocks what is outside the set.
    Restrict(SetId),
    Rename(RenamingId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Synchronisation {
    Interleave,
    Shared(SetId),
    Alphabets([SetId; 2]),
    /// For each side, its linked events with their partners, sorted.
    Links([Vec<(EventId, EventId)>; 2]),
}

/// The union of some events and of some of the evaluator's sets or their complements.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Set {
    listed: Vec<EventId>,
    /// Each with whether its members are inside.
    symbolic: Vec<(EventSetId, bool)>,
}

#[derive(Default)]
pub(super) struct Events {
    sets: IndexSet<Set, FxBuildHasher>,
    synchronisations: IndexSet<Synchronisation, FxBuildHasher>,
    alphabets: FxHashMap<EventSetId, SetId>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    members: FxHashMap<(SetId, EventId), bool>,
}

impl Terms {
    pub fn part(&mut self, op: Op, side: Side, event: EventId) -> Result<Part> {
        let joint = Part::Joint { partner: event, result: event };
        let shared = match op {
            _ if event == EventId::TAU => None,
            Op::Choice(set) | Op::Interrupt(set) => set,
            Op::Parallel(_) if event == EventId::TICK => return Ok(joint),
            Op::Parallel(sync) => match &self.events.synchronisations[sync.index()] {
                Synchronisation::Interleave => None,
                &Synchronisation::Shared(set) => Some(set),
                &Synchronisation::Alphabets(alphabets) => {
                    if !self.contains(alphabets[side as usize], event)? {
                        return Ok(Part::Blocked);
                    }
                    Some(alphabets[1 - side as usize])
                }
                Synchronisation::Links(links) => {
                    let links = &links[side as usize];
                    return Ok(match links.binary_search_by_key(&event, |link| link.0) {
                        Ok(at) => Part::Joint { partner: links[at].1, result: EventId::TAU },
                        Err(_) => Part::Alone,
                    });
                }
            },
            _ => None,
        };
        Ok(match shared {
            Some(set) if self.contains(set, event)? => joint,
            _ => Part::Alone,
        })
    }

    /// Appends what an event becomes.
    pub fn relabel(
        &mut self,
        relabelling: Relabelling,
        event: EventId,
        images: &mut Vec<EventId>,
    ) -> Result<()> {
        match relabelling {
            _ if event <= EventId::TICK => images.push(event),
            Relabelling::Hide(set) if self.contains(set, event)? => images.push(EventId::TAU),
            Relabelling::Restrict(set) if !self.contains(set, event)? => {}
            Relabelling::Rename(renaming) => self.evaluator.rename(renaming, event, images)?,
            _ => images.push(event),
        }
        Ok(())
    }

    pub(super) fn contains(&mut self, id: SetId, event: EventId) -> Result<bool> {
        let set = &self.events.sets[id.index()];
        let listed = set.listed.binary_search(&event).is_ok();
        if listed || set.symbolic.is_empty() || event <= EventId::TICK {
            return Ok(listed);
        }
        if let Some(&known) = self.events.members.get(&(id, event)) {
            return Ok(known);
        }
        let mut found = false;
        for &(part, inside) in &set.symbolic {
            found = found || self.evaluator.contains(part, event)? == inside;
        }
        self.events.members.insert((id, event), found);
        Ok(found)
    }

    pub(super) fn set(&mut self, set: EventSetId) -> SetId {
        self.intern_set(Set { listed: Vec::new(), symbolic: vec![(set, true)] })
    }

    pub(super) fn complement(&mut self, set: EventSetId) -> SetId {
        self.intern_set(Set { listed: Vec::new(), symbolic: vec![(set, false)] })
    }

    pub(super) fn alphabet(&mut self, set: EventSetId) -> Result<SetId> {
        if let Some(&known) = self.events.alphabets.get(&set) {
            return Ok(known);
        }
        let id = match self.evaluator.members(set, MOST_LISTED)? {
            Some(listed) => self.intern_set(Set { listed, symbolic: Vec::new() }),
            None => self.set(set),
        };
        self.events.alphabets.insert(set, id);
        Ok(id)
    }

    pub(super) fn union(&mut self, left: SetId, right: SetId) -> SetId {
        if let Some(&known) = self.events.unions.get(&(left, right)) {
            return known;
        }
        let mut both = self.events.sets[left.index()].clone();
        both.listed.extend(&self.events.sets[right.index()].listed);
        both.symbolic.extend(&self.events.sets[right.index()].symbolic);
        let id = self.intern_set(both);
        self.events.unions.insert((left, right), id);
        id
    }

    pub(super) fn parallel(&mut self, synchronisation: Synchronisation) -> Op {
        Op::Parallel(SyncId::new(self.events.synchronisations.insert_full(synchronisation).0))
    }

    fn intern_set(&mut self, mut set: Set) -> SetId {
        tidy(&mut set.listed);
        tidy(&mut set.symbolic);
        SetId::new(self.events.sets.insert_full(set).0)
    }
}
