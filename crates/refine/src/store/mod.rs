//! The set of states that a search has seen. Whole states are compared, never fingerprints.
//!
//! It is sharded by hash, and takes states in batches: a batch needs one lock, its cache misses
//! overlap, and a shard grows on its own, so there is no long pause and no doubled peak.

mod pages;
mod quotient;
mod whole;

use crate::cpu::{self, Kernel, Vectors};
use cspcheck_eval::{Budget, Limit};
use cspcheck_lts::Tuning;
use quotient::Quotient;
use std::sync::{Mutex, PoisonError};
use whole::Whole;

const SHARD_BITS: u32 = 4;
pub const SHARDS: usize = 1 << SHARD_BITS;
/// The most states in one call of [`Store::insert`].
pub const BATCH: usize = 1024;

pub struct Store {
    shards: Vec<Shard>,
    /// The bits of a state that its shard does not imply, if they are few enough to quotient.
    key_bits: Option<u32>,
    width: usize,
    vectors: bool,
    budget: Budget,
}

/// Aligned so that two threads never contend for the line that holds a lock.
#[repr(align(128))]
struct Shard(Mutex<Option<Table>>);

enum Table {
    Whole(Whole),
    Quotient(Quotient),
}

/// The low bits of a state follow from its shard and the other bits.
#[inline(always)]
pub fn shard_of(state: &[u64]) -> usize {
    const ODD: u64 = 0xD6E8_FEB8_6659_FD93;
    let first = (state[0] >> SHARD_BITS).wrapping_mul(ODD);
    let hash = state[1..].iter().fold(first, |hash, word| (hash ^ word).wrapping_mul(ODD));
    (hash >> (64 - SHARD_BITS) ^ state[0]) as usize % SHARDS
}

impl Store {
    /// For states of `width` words that use only their first `bits` bits.
    pub fn new(width: usize, bits: u32, tuning: &Tuning, budget: &Budget) -> Store {
        Store {
            shards: (0..SHARDS).map(|_| Shard(Mutex::new(None))).collect(),
            key_bits: (bits < tuning.quotient_bits).then(|| bits.saturating_sub(SHARD_BITS).max(8)),
            width,
            vectors: tuning.vectors,
            budget: budget.clone(),
        }
    }

    /// Adds states that all belong to `shard`, and appends the new ones to `fresh`. Unless it is
    /// told to `wait`, it gives up if the shard is busy, and says so.
    pub fn insert(
        &self,
        shard: usize,
        batch: &[u64],
        fresh: &mut Vec<u64>,
        wait: bool,
    ) -> Result<bool, Limit> {
        let lock = &self.shards[shard].0;
        let mut table = match lock.try_lock() {
            Ok(table) => table,
            Err(_) if wait => lock.lock().unwrap_or_else(PoisonError::into_inner),
            Err(_) => return Ok(false),
        };
        let table = match &mut *table {
            Some(table) => table,
            none => none.insert(Table::Whole(Whole::new(self.width, 0, &self.budget)?)),
        };
        // A slot implies more bits the larger the table, so long keys start out whole.
        if let (Table::Whole(whole), Some(bits)) = (&mut *table, self.key_bits)
            && Quotient::suits(bits, whole.len())
        {
            let mut quotient = Table::Quotient(Quotient::new(bits, &self.budget)?);
            for states in whole.states().chunks(BATCH * self.width) {
                self.insert_into(&mut quotient, states, &mut Vec::new())?;
            }
            *table = quotient;
        }
        self.insert_into(table, batch, fresh).map(|()| true)
    }

    fn insert_into(
        &self,
        table: &mut Table,
        batch: &[u64],
        fresh: &mut Vec<u64>,
    ) -> Result<(), Limit> {
        cpu::dispatch(self.vectors, Insertion { store: self, table, batch, fresh })
    }
}

struct Insertion<'a> {
    store: &'a Store,
    table: &'a mut Table,
    batch: &'a [u64],
    fresh: &'a mut Vec<u64>,
}

impl Kernel for Insertion<'_> {
    type Output = Result<(), Limit>;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> Self::Output {
        let Insertion { store: Store { width, budget, .. }, table, batch, fresh } = self;
        match (table, width) {
            (Table::Quotient(table), 1) => table.insert::<1>(batch, fresh, budget, vectors),
            (Table::Quotient(table), _) => table.insert::<2>(batch, fresh, budget, vectors),
            (Table::Whole(table), 2) => table.insert::<2>(batch, fresh, budget),
            (Table::Whole(table), 3) => table.insert::<3>(batch, fresh, budget),
            (Table::Whole(table), _) => table.insert::<0>(batch, fresh, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use cspcheck_lts::hash_state;
    use std::collections::HashSet;

    #[test]
    fn reports_each_state_once_at_every_key_length() {
        for (bits, vectors) in
            [3, 20, 36, 44, 64, 66, 72, 100, 180].into_iter().zip([true, false].repeat(5))
        {
            let width = u32::div_ceil(bits, 64) as usize;
            let store = Store::new(
                width,
                bits,
                &Tuning { vectors, ..Tuning::default() },
                &Budget::unlimited(),
            );
            // Sparse words make many states that differ in one bit only.
            let word = |draw: u64, at: u64| {
                let sparse =
                    (0..3).fold(0, |word, bit| word | 1 << (hash_state(&[draw, at, bit]) % 64));
                (sparse ^ (draw % 16)) & u64::MAX >> (64 - (u64::from(bits) - 64 * at).min(64))
            };
            let mut expected = HashSet::new();
            for draw in (0..200_000).chain(0..50_000) {
                let state: Vec<_> = (0..width as u64).map(|at| word(draw, at)).collect();
                let mut fresh = Vec::new();
                store.insert(shard_of(&state), &state, &mut fresh, true).unwrap();
                assert_eq!(fresh == state, expected.insert(state), "{bits} bits, draw {draw}");
            }
        }
    }

    #[test]
    fn reports_each_state_once_when_a_batch_overflows_its_table() {
        for bits in [24, 50, 64] {
            let store = Store::new(1, bits, &Tuning::default(), &Budget::unlimited());
            let states = (0..400_000).map(|draw| hash_state(&[draw]) >> (64 - bits));
            let states = states.filter(|&state| shard_of(&[state]) == 0);
            let twice: Vec<_> = states.flat_map(|state| [state; 2]).collect();
            let mut fresh = Vec::new();
            for batch in twice.chunks(BATCH) {
                store.insert(0, batch, &mut fresh, true).unwrap();
            }
            let expected = HashSet::<u64>::from_iter(twice);
            assert_eq!(fresh.len(), expected.len(), "{bits} bits");
            assert_eq!(HashSet::from_iter(fresh), expected, "{bits} bits");
        }
    }
}
