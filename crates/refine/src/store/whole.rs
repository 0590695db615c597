//! A linearly probed table of whole states.

use super::pages::{Pages, grown};
use crate::cpu::prefetch;
use cspcheck_eval::{Budget, Limit};
use cspcheck_lts::hash_state;

/// How many states ahead of the probe the prefetch runs.
const LEAD: usize = 12;

pub struct Whole {
    pages: Pages,
    width: usize,
    slots: usize,
    len: usize,
    /// A slot of zeros is empty, so that state is kept here.
    has_zero: bool,
}

impl Whole {
    pub fn new(width: usize, bytes: usize, budget: &Budget) -> Result<Whole, Limit> {
        let pages = Pages::new(bytes.max(32 * width), budget)?;
        Ok(Whole { slots: pages.bytes() / 8 / width, pages, width, len: 0, has_zero: false })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn states(&mut self) -> Vec<u64> {
        let slots = self.pages.words().chunks_exact(self.width);
        let mut states: Vec<_> = slots.filter(|slot| !is_zero(slot)).flatten().copied().collect();
        states.extend(std::iter::repeat_n(0, self.width * usize::from(self.has_zero)));
        states
    }

    /// `WIDTH` is the table's width, or 0 to look it up.
    #[inline(always)]
    pub fn insert<const WIDTH: usize>(
        &mut self,
        batch: &[u64],
        fresh: &mut Vec<u64>,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let width = if WIDTH == 0 { self.width } else { WIDTH };
        while 4 * (self.len + batch.len() / width) > 3 * self.slots {
            self.grow(budget)?;
        }
        let (slots, words) = (self.slots, self.pages.words());
        let mut ahead = batch.chunks_exact(width);
        let mut fetch = |words: &[u64]| {
            if let Some(state) = ahead.next() {
                let at = home(state, slots) * width;
                prefetch(&words[at]);
                prefetch(&words[(at + 8).min(words.len() - 1)]);
            }
        };
        (0..LEAD).for_each(|_| fetch(words));
        for state in batch.chunks_exact(width) {
            fetch(words);
            let new = match is_zero(state) {
                true => !std::mem::replace(&mut self.has_zero, true),
                false => place(words, slots, state),
            };
            if new {
                self.len += 1;
                fresh.extend_from_slice(state);
            }
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut larger = Whole::new(self.width, grown(self.pages.bytes()), budget)?;
        let words = larger.pages.words();
        for state in self.pages.words().chunks_exact(self.width).filter(|slot| !is_zero(slot)) {
            place(words, larger.slots, state);
        }
        (self.pages, self.slots) = (larger.pages, larger.slots);
        Ok(())
    }
}

/// Whether the state was new.
#[inline(always)]
fn place(words: &mut [u64], slots: usize, state: &[u64]) -> bool {
    let mut at = home(state, slots);
    loop {
        let slot = &mut words[at * state.len()..][..state.len()];
        if slot.iter().zip(state).fold(0, |bits, (held, word)| bits | held ^ word) == 0 {
            return false;
        }
        if is_zero(slot) {
            slot.copy_from_slice(state);
            return true;
        }
        at = if at + 1 == slots { 0 } else { at + 1 };
    }
}

/// It rises with the hash, so that growing reads and writes in order.
#[inline(always)]
fn home(state: &[u64], slots: usize) -> usize {
    ((u128::from(hash_state(state)) * slots as u128) >> 64) as usize
}

#[inline(always)]
fn is_zero(state: &[u64]) -> bool {
    state.iter().fold(0, |bits, word| bits | word) == 0
}
