//! What a state can do, in terms of blocks. Signatures are inductive, so inert τs are never closed
//! over (Martens and Laveaux, "Faster signature refinement for branching bisimilarity minimization",
//! 2026).

use crate::graph::tidy;
use crate::{StateId, Transition};
use cspcheck_eval::EventId;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;

/// Distinct signatures, each a sorted list of (event, block) pairs. Their numbers are *parts*.
#[derive(Default)]
pub(super) struct Signatures {
    pairs: Vec<u64>,
    ranges: Vec<Range<usize>>,
    index: HashTable<u32>,
    scratch: Vec<u64>,
}

/// Marks the target of an inert τ as a part, rather than a block.
const PART: u64 = 1 << 31;
/// Stands for the event in the pair that names a state's own block.
const OWN: u64 = (u32::MAX as u64 - 1) << 32;

impl Signatures {
    /// The part of a state in block `own`. `inert` gives the part of a τ's target, if it is inert.
    #[inline]
    pub fn classify(
        &mut self,
        own: u32,
        row: &[Transition],
        block_of: &[u32],
        inert: impl Fn(StateId) -> Option<u32>,
    ) -> u32 {
        let mut signature = std::mem::take(&mut self.scratch);
        signature.clear();
        // A part is numbered after those that its τs lead to, so only the last can absorb a state.
        let mut last_part = None;
        for step in row {
            let block = block_of[step.target.index()];
            let part =
                (step.event == EventId::TAU && block == own).then(|| inert(step.target)).flatten();
            last_part = last_part.max(part);
            let destination = part.map_or(block.into(), |part| PART | u64::from(part));
            signature.push(u64::from(step.event.raw()) << 32 | destination);
        }
        let absorbing = last_part.filter(|&part| {
            let (theirs, inert) = (self.get(part), PART | u64::from(part));
            signature.iter().all(|pair| *pair == inert || theirs.binary_search(pair).is_ok())
        });
        let part = absorbing.unwrap_or_else(|| {
            signature.push(OWN | u64::from(own));
            tidy(&mut signature);
            self.intern(&signature)
        });
        self.scratch = signature;
        part
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    pub fn clear(&mut self) {
        // Clearing costs as much as the table is large, and most blocks are small.
        if self.index.capacity() > 256 {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.pairs.clear();
        self.ranges.clear();
    }

    fn get(&self, part: u32) -> &[u64] {
        &self.pairs[self.ranges[part as usize].clone()]
    }

    fn intern(&mut self, signature: &[u64]) -> u32 {
        let hash = FxBuildHasher.hash_one(signature);
        if let Some(&part) = self.index.find(hash, |&part| self.get(part) == signature) {
            return part;
        }
        let Signatures { pairs, ranges, index, .. } = self;
        ranges.push(pairs.len()..pairs.len() + signature.len());
        pairs.extend(signature);
        let part = ranges.len() as u32 - 1;
        let rehash = |&part: &u32| FxBuildHasher.hash_one(&pairs[ranges[part as usize].clone()]);
        index.insert_unique(hash, part, rehash);
        part
    }
}
