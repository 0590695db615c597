//! The fastest form of a small network. Rules are split until each has a constant effect on the state.

use super::sieve::{Guards, Sieve};
use super::table::Table;
use super::{Field, Rule};
use crate::StateId;
use cspcheck_eval::EventId;
use rustc_hash::FxHashMap;

/// A larger table has too many targets for its rules to be split.
const MOST_STATES: usize = 1 << 12;

pub(super) struct Dense {
    sieve: Sieve,
    effects: Vec<Effect>,
    /// If one of the first so many effects is enabled, only that one is taken.
    confluent: usize,
}

#[derive(Clone, Copy)]
struct Effect {
    keep: [u64; 2],
    value: [u64; 2],
    event: EventId,
}

/// The states from which one event leads to one target, or (with none) stays where it is.
type Move = (Option<StateId>, Vec<StateId>);

impl Dense {
    /// `None` if the network is too large for this form.
    pub fn new(
        tables: &[(&Table, Field)],
        rules: &[Rule],
        confluent: usize,
        most: usize,
    ) -> Option<Dense> {
        let most = most.min(Sieve::MOST_CANDIDATES);
        let too_wide =
            |(table, field): &(&Table, Field)| field.word > 1 || table.state_count() > MOST_STATES;
        if rules.len() > most || tables.iter().any(too_wide) {
            return None;
        }
        let moves: Vec<_> = tables.iter().map(|(table, _)| moves(table)).collect();
        let mut effects = Vec::new();
        let mut guards = vec![Guards::new(); tables.len()];
        let mut confluent_effects = 0;
        for (index, rule) in rules.iter().enumerate() {
            let options = |&(member, event): &(super::MemberId, EventId)| {
                moves[member.index()].get(&event).map_or(&[][..], Vec::as_slice)
            };
            let count =
                rule.parts.iter().try_fold(1usize, |n, part| n.checked_mul(options(part).len()))?;
            if count > most - effects.len() {
                return None;
            }
            for mut choice in 0..count {
                let mut effect = Effect { keep: [u64::MAX; 2], value: [0; 2], event: rule.event };
                for part in &rule.parts {
                    let (target, sources) = &options(part)[choice % options(part).len()];
                    choice /= options(part).len();
                    guards[part.0.index()].push((effects.len(), sources));
                    if let Some(target) = target {
                        tables[part.0.index()].1.set(&mut effect.keep, 0);
                        tables[part.0.index()].1.set(&mut effect.value, target.raw());
                    }
                }
                effects.push(effect);
            }
            if index < confluent {
                confluent_effects = effects.len();
            }
        }
        let members = tables.iter().map(|&(_, field)| field).zip(guards).collect();
        Some(Dense {
            sieve: Sieve::new(effects.len(), members)?,
            effects,
            confluent: confluent_effects,
        })
    }

    /// `WIDTH` is the length of the state: 1 or 2.
    #[inline(always)]
    pub fn visit<const WIDTH: usize>(&self, state: &[u64], mut visit: impl FnMut(EventId, &[u64])) {
        let mut source = [0; WIDTH];
        source.copy_from_slice(state);
        self.sieve.sift(
            state,
            #[inline(always)]
            |index| {
                let Effect { keep, value, event } = &self.effects[index];
                let mut next = source;
                for at in 0..WIDTH.min(2) {
                    next[at] = next[at] & keep[at] | value[at];
                }
                visit(*event, &next);
                index >= self.confluent
            },
        );
    }
}

fn moves(table: &Table) -> FxHashMap<EventId, Vec<Move>> {
    let mut steps = Vec::new();
    for source in (0..table.state_count()).map(StateId::new) {
        for step in table.row(source).unwrap_or_default() {
            steps.push((step.event, (step.target != source).then_some(step.target), source));
        }
    }
    steps.sort_unstable();
    let mut moves = FxHashMap::<_, Vec<Move>>::default();
    for group in steps.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let sources = group.iter().map(|&(_, _, source)| source).collect();
        moves.entry(group[0].0).or_default().push((group[0].1, sources));
    }
    moves
}
