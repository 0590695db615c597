//! The fast form of a small network. Rules are split until each has a constant effect on the state.
//! Then each chunk of the state selects the set of rules that it does not block, and the enabled
//! rules are the intersection of those sets.

use super::table::Table;
use super::{Field, Rule};
use crate::StateId;
use cspcheck_eval::EventId;
use rustc_hash::FxHashMap;

/// Neighbouring fields share a chunk up to this many bits, which keeps the sets in the first cache.
const CHUNK_BITS: u32 = 8;
const MOST_FIELD_BITS: u32 = 14;
const MOST_SET_WORDS: usize = 16;

pub(super) struct Dense {
    /// Each with the position of its first set.
    chunks: Vec<(Field, usize)>,
    sets: Vec<u64>,
    /// A power of two.
    set_words: usize,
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
        let most = most.min(64 * MOST_SET_WORDS);
        let too_wide =
            |(_, field): &(_, Field)| field.word > 1 || field.mask >> MOST_FIELD_BITS != 0;
        if rules.len() > most || most == 0 || tables.is_empty() || tables.iter().any(too_wide) {
            return None;
        }
        let moves: Vec<_> = tables.iter().map(|(table, _)| moves(table)).collect();
        let mut effects = Vec::new();
        // For each member, the effects that it takes part in, with the states that allow them.
        let mut guards: Vec<Vec<(usize, &[StateId])>> = vec![Vec::new(); tables.len()];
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

        let set_words = effects.len().div_ceil(64).next_power_of_two();
        let mut everything = vec![0u64; set_words];
        (0..effects.len()).for_each(|effect| everything[effect / 64] |= 1 << (effect % 64));
        let mut dense = Dense {
            chunks: Vec::new(),
            sets: Vec::new(),
            set_words,
            effects,
            confluent: confluent_effects,
        };
        for (&(_, field), guards) in tables.iter().zip(guards) {
            let mut blank = everything.clone();
            guards.iter().for_each(|(effect, _)| blank[effect / 64] &= !(1 << (effect % 64)));
            let mut sets = blank.repeat(field.mask as usize + 1);
            for (effect, sources) in guards {
                for source in sources {
                    sets[source.index() * set_words + effect / 64] |= 1 << (effect % 64);
                }
            }
            dense.add_field(field, &sets);
        }
        Some(dense)
    }

    /// Extends the last chunk with a field if it fits there, and otherwise starts a new one.
    fn add_field(&mut self, field: Field, sets: &[u64]) {
        let bits = |field: Field| field.mask.count_ones();
        let adjoins = |last: Field| {
            let next = last.word == field.word && last.shift + bits(last) == field.shift;
            field.mask == 0 || next && bits(last) + bits(field) <= CHUNK_BITS
        };
        match self.chunks.last_mut() {
            Some((last, start)) if adjoins(*last) => {
                let low = self.sets.split_off(*start);
                for high in sets.chunks(self.set_words) {
                    self.sets
                        .extend(low.iter().zip(high.iter().cycle()).map(|(low, high)| low & high));
                }
                last.mask |= field.mask << bits(*last);
            }
            _ => {
                self.chunks.push((field, self.sets.len()));
                self.sets.extend(sets);
            }
        }
    }

    /// `WIDTH` is the length of the state: 1 or 2.
    #[inline(always)]
    pub fn visit<const WIDTH: usize>(&self, state: &[u64], mut visit: impl FnMut(EventId, &[u64])) {
        let mut source = [0; WIDTH];
        source.copy_from_slice(state);
        let mut enabled = [0; MOST_SET_WORDS];
        match self.set_words {
            1 => self.intersect::<WIDTH, 1>(source, &mut enabled),
            2 => self.intersect::<WIDTH, 2>(source, &mut enabled),
            4 => self.intersect::<WIDTH, 4>(source, &mut enabled),
            8 => self.intersect::<WIDTH, 8>(source, &mut enabled),
            _ => self.intersect::<WIDTH, MOST_SET_WORDS>(source, &mut enabled),
        }
        for (word, &bits) in enabled[..self.set_words].iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                let index = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let Effect { keep, value, event } = &self.effects[index];
                let mut next = source;
                for at in 0..WIDTH.min(2) {
                    next[at] = next[at] & keep[at] | value[at];
                }
                visit(*event, &next);
                if index < self.confluent {
                    return;
                }
            }
        }
    }

    #[inline(always)]
    fn intersect<const WIDTH: usize, const WORDS: usize>(
        &self,
        state: [u64; WIDTH],
        out: &mut [u64],
    ) {
        let mut enabled = [u64::MAX; WORDS];
        for &(chunk, start) in &self.chunks {
            let word = if chunk.word == 0 { state[0] } else { state[WIDTH - 1] };
            let value = (word >> chunk.shift) as u32 & chunk.mask;
            let set = &self.sets[start + value as usize * WORDS..][..WORDS];
            for at in 0..WORDS {
                enabled[at] &= set[at];
            }
        }
        out[..WORDS].copy_from_slice(&enabled);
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
