//! The levels that a search has finished. A state has no record of its parent: a path is rebuilt by
//! scanning each earlier level for a predecessor.

use super::product::{Buffers, Product};
use crate::Engine;
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Lasso, Path, Transition};
use std::ops::Range;

/// Packed states, in pieces of any size and in no particular order.
pub(super) type Level = Vec<Vec<u64>>;

pub(super) struct Levels {
    kept: Vec<Level>,
    depth: usize,
    /// Once these run out, no level is kept, and a fault takes a second search.
    spare_bytes: Option<usize>,
}

impl Levels {
    pub fn new(kept_bytes: usize) -> Levels {
        Levels { kept: Vec::new(), depth: 0, spare_bytes: Some(kept_bytes) }
    }

    pub fn push(&mut self, level: Level) {
        let bytes = level.iter().map(|piece| size_of_val(&piece[..])).sum();
        self.spare_bytes = self.spare_bytes.and_then(|spare| spare.checked_sub(bytes));
        self.depth += 1;
        match self.spare_bytes {
            Some(_) => self.kept.push(level),
            None => self.kept = Vec::new(),
        }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn are_kept(&self) -> bool {
        self.spare_bytes.is_some()
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[u64]> {
        self.kept.iter().flatten().map(Vec::as_slice)
    }

    /// The least wanted state in the first of these levels that has one.
    pub fn first(
        &self,
        mut depths: Range<usize>,
        width: usize,
        wanted: impl Fn(&[u64]) -> bool,
    ) -> Option<(usize, Vec<u64>)> {
        depths.find_map(|depth| {
            let states = self.kept[depth].iter().flat_map(|piece| piece.chunks_exact(width));
            Some((depth, states.filter(|state| wanted(state)).min()?.to_vec()))
        })
    }

    pub fn path_to(
        &self,
        engine: &Engine,
        product: &Product,
        depth: usize,
        state: &[u64],
    ) -> Result<Path> {
        let budget = engine.terms.budget();
        let mut steps = Vec::with_capacity(depth);
        let mut target = state.to_vec();
        let mut buffers = Buffers::default();
        for level in self.kept[..depth].iter().rev() {
            budget.check()?;
            let search =
                |buffers: &mut Buffers, piece| predecessor(product, buffers, piece, &target);
            let least = match &level[..] {
                [piece] => search(&mut buffers, piece),
                pieces => {
                    let scan = |at: usize| {
                        budget
                            .check()
                            .ok()
                            .and_then(|()| search(&mut Buffers::default(), &pieces[at]))
                    };
                    engine.map(pieces.len(), scan).into_iter().flatten().min()
                }
            };
            // Without a predecessor the path is broken, and its replay says so.
            let Some((source, event)) = least else { break };
            steps.push(Transition {
                event,
                target: std::mem::replace(&mut target, source.to_vec()),
            });
        }
        budget.check()?;
        steps.reverse();
        Ok(Lasso::finite(steps))
    }
}

fn predecessor<'a>(
    product: &Product,
    buffers: &mut Buffers,
    piece: &'a [u64],
    target: &[u64],
) -> Option<(&'a [u64], EventId)> {
    let mut least = None;
    for source in piece.chunks_exact(product.width) {
        // A state of a finished level does not stall.
        let _ = product.transitions(source, buffers, |event, next, allowed| {
            if allowed
                && next[0] == target[0]
                && next == target
                && least.is_none_or(|it| (source, event) < it)
            {
                least = Some((source, event));
            }
        });
    }
    least
}
