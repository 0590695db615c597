//! Successors on their way to the store.
//!
//! They are first written end to end, and sorted into shards afterwards. Writing each straight to its
//! shard makes every later read wait for the hash, on a processor that does not guess past a write.

use crate::store::{BATCH, SHARDS, Store, shard_of};
use cspcheck_eval::Limit;

/// The most states that are sorted at once.
const STAGE: usize = BATCH / 4;
/// Spare room after each batch, which keeps their ends in different sets of the cache.
const GAP: usize = 24;

#[derive(Default)]
pub(super) struct Outbox {
    /// A quarter of a batch long.
    stage: Vec<u64>,
    batches: Vec<u64>,
    /// In words: where each shard's batch ends, and how far apart they start.
    ends: [usize; SHARDS],
    stride: usize,
    /// The states that proved new.
    pub fresh: Vec<u64>,
    pub limit: Option<Limit>,
}

impl Outbox {
    /// Small searches do not pay for large batches. It must be empty.
    pub fn prepare(&mut self, width: usize, states: u64) {
        let staged = if states > 2000 { STAGE } else { 8 };
        if self.stage.len() < staged * width {
            self.stage = vec![0; staged * width];
            self.stride = (4 * staged + GAP) * width;
            self.batches = vec![0; SHARDS * self.stride];
            self.ends = std::array::from_fn(|shard| shard * self.stride);
        }
    }

    /// The caller counts the `staged` words, so that they can stay in a register.
    #[inline(always)]
    pub fn post<const WIDTH: usize>(&mut self, store: &Store, staged: &mut usize, state: &[u64]) {
        self.stage[*staged..][..state.len()].copy_from_slice(state);
        *staged += state.len();
        if *staged == self.stage.len() {
            self.sort::<WIDTH>(store, std::mem::take(staged), state.len());
        }
    }

    /// `WIDTH` is `width`, or 0.
    #[inline(never)]
    pub fn sort<const WIDTH: usize>(&mut self, store: &Store, staged: usize, width: usize) {
        let width = if WIDTH == 0 { width } else { WIDTH };
        let (batches, mut ends) = (&mut self.batches[..], self.ends);
        // Eight shards to a word, so that each is at hand without a read.
        let mut shards = [0u64; STAGE / 8];
        let groups = self.stage[..staged].chunks(8 * width);
        for (packed, states) in shards.iter_mut().zip(groups.clone()) {
            let shards = states.chunks_exact(width).rev().map(shard_of);
            *packed = shards.fold(0, |packed, shard| packed << 8 | shard as u64);
        }
        for (mut packed, states) in shards.into_iter().zip(groups) {
            for state in states.chunks_exact(width) {
                let end = &mut ends[packed as usize % SHARDS];
                batches[*end..*end + width].copy_from_slice(state);
                *end += width;
                packed >>= 8;
            }
        }
        self.ends = ends;
        // A shard that is busy is waited for only when its batch might overflow.
        for shard in 0..SHARDS {
            let words = self.ends[shard] - shard * self.stride;
            if words >= 2 * self.stage.len() {
                self.flush(store, shard, words > 3 * self.stage.len());
            }
        }
    }

    pub fn empty(&mut self, store: &Store) {
        for wait in [false, true] {
            (0..SHARDS).for_each(|shard| self.flush(store, shard, wait));
        }
    }

    fn flush(&mut self, store: &Store, shard: usize, wait: bool) {
        let batch = &self.batches[shard * self.stride..self.ends[shard]];
        if !batch.is_empty() && self.limit.is_none() {
            match store.insert(shard, batch, &mut self.fresh, wait) {
                Ok(false) => return,
                result => self.limit = result.err(),
            }
        }
        self.ends[shard] = shard * self.stride;
    }
}
