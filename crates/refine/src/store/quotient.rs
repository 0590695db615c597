//! A table that stores only the bits of a key that its place does not imply (after Cleary, "Compact
//! hash tables using bidirectional linear probing", 1984).
//!
//! A key is scrambled by a bijection. Its high bits choose a home among the cache lines, and its
//! low bits, the *tag*, are stored there or in one of the next few lines. Two keys with one tag
//! have homes further apart than any key may stray, so a tag and its place determine the key.

use super::SHARD_BITS;
use super::pages::{LINE, Pages, grown};
use crate::cpu::{Line, Vectors, prefetch};
use cspcheck_eval::{Budget, Limit};

/// A key lies within `reach` lines of its home. With less than this, tables would overflow early.
const LEAST_REACH: usize = 48;
const MOST_REACH: usize = 256;
/// How many keys ahead of the probe the prefetch runs. A power of two.
const LEAD: usize = 128;

pub struct Quotient {
    pages: Pages,
    shape: Shape,
    len: usize,
    /// The keys of a batch whose homes were full, each with its place in the batch.
    strays: Vec<(usize, Key)>,
}

#[derive(Clone, Copy)]
struct Shape {
    key_bits: u32,
    /// The lines that can be a home. Another `reach` follow them.
    homes: usize,
    reach: usize,
    /// Whether slots have 32 bits rather than 64. One bit of each marks it as taken.
    narrow: bool,
}

/// A scrambled key.
#[derive(Clone, Copy, Default)]
struct Key {
    home: usize,
    /// Its low 64 bits.
    low: u64,
}

impl Quotient {
    /// Whether the smallest table for such keys is of a size with this many of them.
    pub fn suits(key_bits: u32, len: usize) -> bool {
        least_lines(key_bits, 63) <= len.max(1)
    }

    pub fn new(key_bits: u32, budget: &Budget) -> Result<Quotient, Limit> {
        Self::with_bytes(key_bits, least_lines(key_bits, 63).max(4) * LINE, budget)
    }

    fn with_bytes(key_bits: u32, bytes: usize, budget: &Budget) -> Result<Quotient, Limit> {
        let pages = Pages::new(bytes, budget)?;
        let lines = pages.bytes() / LINE;
        let narrow = least_lines(key_bits, 31) <= lines;
        let spare = MOST_REACH.min(lines / 2);
        let homes = lines - spare;
        let apart = match key_bits.checked_sub(tag_bits(narrow)) {
            None | Some(0) => usize::MAX,
            Some(implied) => homes >> implied,
        };
        let reach = spare.min(apart.saturating_sub(2));
        Ok(Quotient {
            pages,
            shape: Shape { key_bits, homes, reach, narrow },
            len: 0,
            strays: Vec::new(),
        })
    }

    #[inline(always)]
    pub fn insert<const WIDTH: usize>(
        &mut self,
        batch: &[u64],
        fresh: &mut Vec<u64>,
        budget: &Budget,
        vectors: impl Vectors,
    ) -> Result<(), Limit> {
        let states = batch.as_chunks::<WIDTH>().0;
        loop {
            let slots = self.shape.homes * if self.shape.narrow { 16 } else { 8 };
            if 5 * self.len <= 4 * slots {
                let before = fresh.len();
                let done = match self.shape.narrow {
                    true => self.probe_all::<WIDTH, true>(states, fresh, vectors),
                    false => self.probe_all::<WIDTH, false>(states, fresh, vectors),
                };
                self.len += (fresh.len() - before) / WIDTH;
                if done {
                    return Ok(());
                }
            }
            self.grow(budget, vectors)?;
        }
    }

    /// Whether every state found room. If not, the batch can be repeated: none is new twice.
    #[inline(always)]
    fn probe_all<const WIDTH: usize, const NARROW: bool>(
        &mut self,
        states: &[[u64; WIDTH]],
        fresh: &mut Vec<u64>,
        vectors: impl Vectors,
    ) -> bool {
        let shape = self.shape;
        let lines = self.pages.words().as_chunks_mut().0;
        let mut keys = [Key::default(); LEAD];
        for (key, state) in keys.iter_mut().zip(states) {
            *key = shape.scramble(state);
            prefetch(&lines[key.home]);
        }
        self.strays.clear();
        for (index, state) in states.iter().enumerate() {
            let key = keys[index % LEAD];
            if let Some(later) = states.get(index + LEAD) {
                keys[index % LEAD] = shape.scramble(later);
                prefetch(&lines[keys[index % LEAD].home]);
            }
            match probe::<NARROW>(lines, key, 1, vectors) {
                Some(true) => fresh.extend(*state),
                Some(false) => {}
                // The next lines are not in the cache yet, so this key waits for the others.
                None => {
                    lines[key.home + 1..].iter().take(2).for_each(prefetch);
                    self.strays.push((index, key));
                }
            }
        }
        for &(index, key) in &self.strays {
            match probe::<NARROW>(lines, key, shape.reach, vectors) {
                Some(true) => fresh.extend(states[index]),
                Some(false) => {}
                None => return false,
            }
        }
        true
    }

    #[inline(always)]
    fn grow(&mut self, budget: &Budget, vectors: impl Vectors) -> Result<(), Limit> {
        let mut bytes = self.pages.bytes();
        loop {
            // Halving the slots makes room by itself.
            let narrows =
                !self.shape.narrow && least_lines(self.shape.key_bits, 31) <= bytes / LINE;
            bytes = if narrows { bytes + LINE } else { grown(bytes) };
            let mut larger = Self::with_bytes(self.shape.key_bits, bytes, budget)?;
            let moved = match (self.shape.narrow, larger.shape.narrow) {
                (true, _) => self.move_to::<true, true>(&mut larger, vectors),
                (false, true) => self.move_to::<false, true>(&mut larger, vectors),
                (false, false) => self.move_to::<false, false>(&mut larger, vectors),
            };
            if moved {
                (self.pages, self.shape) = (larger.pages, larger.shape);
                return Ok(());
            }
            bytes = grown(bytes);
        }
    }

    /// Rebuilds each key from its place and its tag. Both tables are passed through in order.
    #[inline(always)]
    fn move_to<const FROM_NARROW: bool, const TO_NARROW: bool>(
        &mut self,
        larger: &mut Quotient,
        vectors: impl Vectors,
    ) -> bool {
        let (Shape { key_bits, homes, .. }, to) = (self.shape, larger.shape);
        let targets = larger.pages.words().as_chunks_mut().0;
        let tag_mask = (1u64 << tag_bits(FROM_NARROW).min(key_bits)) - 1;
        for (position, line) in self.pages.words().as_chunks::<8>().0.iter().enumerate() {
            // No key in this line exceeds `highest`, and none is a whole tag's range below it.
            let next_home = (position + 1).min(homes) as u128;
            let highest = ((next_home << key_bits) / homes as u128 + slack(key_bits))
                .min((1 << key_bits) - 1);
            let taken = vectors.matches::<FROM_NARROW>(line, 0).trailing_zeros() as usize;
            for slot in 0..taken.min(if FROM_NARROW { 16 } else { 8 }) {
                let tag = match FROM_NARROW {
                    true => u64::from(bytemuck::cast_ref::<Line, [u32; 16]>(line)[slot]),
                    false => line[slot],
                };
                let key = match key_bits <= tag_bits(FROM_NARROW) {
                    true => u128::from(tag & tag_mask),
                    false => highest - u128::from((highest as u64).wrapping_sub(tag) & tag_mask),
                };
                let key =
                    Key { home: to.home((key << (128 - key_bits) >> 64) as u64), low: key as u64 };
                if probe::<TO_NARROW>(targets, key, to.reach, vectors).is_none() {
                    return false;
                }
            }
        }
        true
    }
}

impl Shape {
    #[inline(always)]
    fn scramble<const WIDTH: usize>(self, state: &[u64; WIDTH]) -> Key {
        // The key is the state without the bits that its shard implies.
        let (mut low, mut extra) = (state[0] >> SHARD_BITS, 0);
        if WIDTH == 2 {
            extra = state[WIDTH - 1] >> SHARD_BITS;
            low = (low | state[WIDTH - 1] << (64 - SHARD_BITS))
                ^ extra.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        // Each step is a bijection on the top `key_bits` bits of a word.
        let unused = 64u32.saturating_sub(self.key_bits);
        let mut top = (low << unused).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        top ^= top >> ((64 - unused) / 2) & u64::MAX << unused;
        top = top.wrapping_mul(0x94D0_49BB_1331_11EB);
        let low = if WIDTH == 2 { top << self.key_bits.saturating_sub(64) | extra } else { top };
        Key { home: self.home(top), low: low >> unused }
    }

    /// `top` is the first 64 bits of a scrambled key.
    #[inline(always)]
    fn home(self, top: u64) -> usize {
        ((u128::from(top) * self.homes as u128) >> 64) as usize
    }
}

/// Whether the key was new, or `None` if there is no room for it. Lines fill from the front.
#[inline(always)]
fn probe<const NARROW: bool>(
    lines: &mut [Line],
    key: Key,
    reach: usize,
    vectors: impl Vectors,
) -> Option<bool> {
    let tag = key.low | 1 << tag_bits(NARROW);
    for line in &mut lines[key.home..key.home + reach] {
        if vectors.matches::<NARROW>(line, tag) != 0 {
            return Some(false);
        }
        let empty = vectors.matches::<NARROW>(line, 0);
        if empty != 0 {
            let slot = empty.trailing_zeros() as usize;
            match NARROW {
                true => bytemuck::cast_mut::<Line, [u32; 16]>(line)[slot % 16] = tag as u32,
                false => line[slot % 8] = tag,
            }
            return Some(true);
        }
    }
    None
}

#[inline(always)]
const fn tag_bits(narrow: bool) -> u32 {
    if narrow { 31 } else { 63 }
}

/// A home depends only on a key's first 64 bits, so a longer key can pass its bound by this much.
fn slack(key_bits: u32) -> u128 {
    1 << key_bits.saturating_sub(64)
}

/// The fewest lines with which tags of this length are enough.
fn least_lines(key_bits: u32, tag_bits: u32) -> usize {
    match key_bits.saturating_sub(tag_bits) {
        0 => 0,
        implied @ ..24 => ((LEAST_REACH + 2) << implied) + MOST_REACH,
        _ => usize::MAX,
    }
}
