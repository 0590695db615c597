//! Finding what is enabled without a branch. Each chunk of the state selects the set of candidates
//! that it does not block, and the enabled ones are the intersection of those sets.

use super::Field;
use crate::StateId;

/// Neighbouring fields share a chunk up to this many bits, which keeps the sets in the first cache.
const CHUNK_BITS: u32 = 8;
const MOST_SET_WORDS: usize = 16;
/// The most words of sets for one field.
const MOST_FIELD_WORDS: usize = 1 << 20;

pub(super) struct Sieve {
    /// Each with the position of its first set.
    chunks: Vec<(Field, usize)>,
    sets: Vec<u64>,
    /// A power of two.
    set_words: usize,
}

/// The candidates that a member takes part in, each with the states that allow it.
pub(super) type Guards<'a> = Vec<(usize, &'a [StateId])>;

impl Sieve {
    pub const MOST_CANDIDATES: usize = 64 * MOST_SET_WORDS;

    /// `None` if the sets would be too large.
    pub fn new(candidates: usize, members: Vec<(Field, Guards)>) -> Option<Sieve> {
        let set_words = candidates.div_ceil(64).next_power_of_two();
        let too_wide =
            |(field, _): &(Field, _)| field.mask as usize >= MOST_FIELD_WORDS / set_words;
        if set_words > MOST_SET_WORDS || members.is_empty() || members.iter().any(too_wide) {
            return None;
        }
        let mut everything = vec![0u64; set_words];
        (0..candidates).for_each(|at| everything[at / 64] |= 1 << (at % 64));
        let mut sieve = Sieve { chunks: Vec::new(), sets: Vec::new(), set_words };
        for (field, guards) in members {
            let mut blank = everything.clone();
            guards.iter().for_each(|(at, _)| blank[at / 64] &= !(1 << (at % 64)));
            let mut sets = blank.repeat(field.mask as usize + 1);
            for (at, sources) in guards {
                for source in sources {
                    sets[source.index() * set_words + at / 64] |= 1 << (at % 64);
                }
            }
            sieve.add_field(field, &sets);
        }
        Some(sieve)
    }

    /// Calls `visit` with each enabled candidate in order, for as long as it says to go on.
    #[inline(always)]
    pub fn sift(&self, state: &[u64], mut visit: impl FnMut(usize) -> bool) {
        let mut enabled = [0; MOST_SET_WORDS];
        match self.set_words {
            1 => self.intersect::<1>(state, &mut enabled),
            2 => self.intersect::<2>(state, &mut enabled),
            4 => self.intersect::<4>(state, &mut enabled),
            8 => self.intersect::<8>(state, &mut enabled),
            _ => self.intersect::<MOST_SET_WORDS>(state, &mut enabled),
        }
        for (word, &bits) in enabled[..self.set_words].iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                if !visit(64 * word + bits.trailing_zeros() as usize) {
                    return;
                }
                bits &= bits - 1;
            }
        }
    }

    #[inline(always)]
    fn intersect<const WORDS: usize>(&self, state: &[u64], out: &mut [u64]) {
        let mut enabled = [u64::MAX; WORDS];
        for &(chunk, start) in &self.chunks {
            let set = &self.sets[start + chunk.get(state) as usize * WORDS..][..WORDS];
            for at in 0..WORDS {
                enabled[at] &= set[at];
            }
        }
        out[..WORDS].copy_from_slice(&enabled);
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
}
