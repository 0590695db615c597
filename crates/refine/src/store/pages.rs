//! Zeroed memory for a hash table, on huge pages where the system has them.

use cspcheck_eval::{Budget, Limit};
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
pub const LINE: usize = 64;

pub struct Pages {
    memory: Memory,
    /// The aligned part, in words.
    start: usize,
    words: usize,
}

enum Memory {
    Heap(Vec<u64>),
    Mapped(MmapMut),
}

impl Pages {
    /// At least `bytes`, aligned to a cache line.
    pub fn new(bytes: usize, budget: &Budget) -> Result<Pages, Limit> {
        if bytes < HUGE_PAGE / 2 {
            let words = bytes.div_ceil(8);
            let heap = vec![0; words + LINE / 8];
            let start = heap.as_ptr().addr().wrapping_neg() % LINE / 8;
            return Ok(Pages { memory: Memory::Heap(heap), start, words });
        }
        let bytes = bytes.next_multiple_of(HUGE_PAGE);
        budget.reserve(bytes as u64)?;
        let map = MmapMut::map_anon(bytes + HUGE_PAGE)
            .map_err(|_| Limit::Memory(Budget::resident_bytes()))?;
        let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        // Only a hint: without it the table is slower, but the same.
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(memmap2::Advice::HugePage, start, bytes);
        Ok(Pages { memory: Memory::Mapped(map), start: start / 8, words: bytes / 8 })
    }

    pub fn bytes(&self) -> usize {
        8 * self.words
    }

    #[inline]
    pub fn words(&mut self) -> &mut [u64] {
        let all = match &mut self.memory {
            Memory::Heap(heap) => heap,
            Memory::Mapped(map) => bytemuck::cast_slice_mut(map),
        };
        &mut all[self.start..][..self.words]
    }
}

/// Rehashing is cheap while a table is small, and spare room is dear once it is large.
pub fn grown(bytes: usize) -> usize {
    match bytes {
        _ if bytes < HUGE_PAGE / 16 => 4 * bytes,
        _ if bytes < 4 * HUGE_PAGE => 2 * bytes,
        _ => bytes + bytes / 2,
    }
}
