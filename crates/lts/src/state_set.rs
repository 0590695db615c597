//! Packed states, numbered in the order of their arrival.

use crate::StateId;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

#[derive(Clone)]
pub struct StateSet {
    width: usize,
    words: Vec<u64>,
    index: HashTable<StateId>,
}

impl StateSet {
    /// For states of `width` words.
    pub fn new(width: usize) -> Self {
        StateSet { width, words: Vec::new(), index: HashTable::new() }
    }

    /// The number of the state, and whether it is new.
    #[inline]
    pub fn insert(&mut self, state: &[u64]) -> (StateId, bool) {
        let StateSet { width, words, index } = self;
        let next = StateId::new(index.len());
        let get = |id: &StateId| &words[id.index() * *width..][..*width];
        match index.entry(hash_state(state), |id| same(get(id), state), |id| hash_state(get(id))) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                words.extend_from_slice(state);
                (next, true)
            }
        }
    }

    pub fn find(&self, state: &[u64]) -> Option<StateId> {
        self.index.find(hash_state(state), |&id| same(self.get(id), state)).copied()
    }

    #[inline]
    pub fn get(&self, id: StateId) -> &[u64] {
        &self.words[id.index() * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.width)
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }
}

/// States are a few words long, too short for a call of `memcmp` to pay.
#[inline]
fn same(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}

#[inline]
pub fn hash_state(state: &[u64]) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    fold(state.iter().fold(0x243F_6A88_85A3_08D3, |hash, &word| fold(hash ^ word)))
}
