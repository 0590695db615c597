//! Packed states, numbered in the order of their arrival.

use crate::StateId;

#[derive(Clone)]
pub struct StateSet {
    width: usize,
    words: Vec<u64>,
    len: usize,
    /// Linearly probed, and a power of two long. A slot holds the top half of a state's hash above
    /// its number plus one, or else zero.
    slots: Vec<u64>,
}

const NUMBER: u64 = u32::MAX as u64;

impl StateSet {
    /// For states of `width` words.
    pub fn new(width: usize) -> Self {
        StateSet { width, words: Vec::new(), len: 0, slots: vec![0; 16] }
    }

    /// The number of the state, and whether it is new.
    #[inline]
    pub fn insert(&mut self, state: &[u64]) -> (StateId, bool) {
        let hash = hash_state(state);
        let at = match self.probe(state, hash) {
            Ok(id) => return (id, false),
            Err(at) => at,
        };
        let id = StateId::new(self.len);
        self.len += 1;
        self.slots[at] = hash & !NUMBER | self.len as u64;
        state.iter().for_each(|&word| self.words.push(word));
        if 3 * self.len > 2 * self.slots.len() {
            self.grow();
        }
        (id, true)
    }

    #[inline]
    pub fn find(&self, state: &[u64]) -> Option<StateId> {
        self.probe(state, hash_state(state)).ok()
    }

    /// Reads what looking up these states will read. No branch waits for a read, so their cache
    /// misses overlap.
    pub fn warm(&self, states: &[u64]) {
        let mut seen = 0;
        for states in states.chunks(64 * self.width) {
            let mut found = [0; 64];
            for (slot, state) in found.iter_mut().zip(states.chunks_exact(self.width)) {
                *slot = self.slots[self.home(hash_state(state))] & NUMBER;
            }
            let word =
                |&number: &u64| self.words.get(number.saturating_sub(1) as usize * self.width);
            seen = found.iter().filter_map(word).fold(seen, |seen, word| seen ^ word);
        }
        std::hint::black_box(seen);
    }

    #[inline]
    pub fn get(&self, id: StateId) -> &[u64] {
        &self.words[id.index() * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.width)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The state's number, or the slot where it belongs.
    #[inline(always)]
    fn probe(&self, state: &[u64], hash: u64) -> Result<StateId, usize> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(at);
            }
            if (slot ^ hash) & !NUMBER == 0 {
                let id = StateId::new((slot & NUMBER) as usize - 1);
                // States are a few words long, too short for a call of `memcmp` to pay.
                if self.get(id).iter().zip(state).all(|(held, word)| held == word) {
                    return Ok(id);
                }
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// It rises with the hash, so that growing reads and writes in order.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((hash & !NUMBER) >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![0; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != 0)
        {
            let mut at = self.home(slot);
            while self.slots[at] != 0 {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
    }
}

#[inline]
pub fn hash_state(state: &[u64]) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    fold(state.iter().fold(0x243F_6A88_85A3_08D3, |hash, &word| fold(hash ^ word)))
}
