//! The external functions on sets of pairs.

use super::{Eval, Interpreter};
use crate::value::{Tag, Value};
use rustc_hash::FxHashMap;

impl Interpreter<'_> {
    pub fn tagged(&mut self, value: Value, tag: Tag, wanted: &str) -> Eval {
        let value = self.force(value)?;
        if self.heap.tag(value) == tag { Ok(value) } else { Err(self.wrong_kind(value, wanted)) }
    }

    pub fn pair(&mut self, pair: Value) -> Eval<[Value; 2]> {
        self.tagged(pair, Tag::Tuple, "a pair").map(|pair| self.heap.unpack(pair))
    }

    /// The pairs of a relation, in order.
    pub fn pairs(&mut self, relation: Value) -> Eval<Vec<[Value; 2]>> {
        let pairs = self.ordered(relation)?;
        self.spend(self.heap.places(pairs).len())?;
        self.heap.places(pairs).map(|place| self.pair(self.heap.at(place))).collect()
    }

    pub(super) fn transpose(&mut self, relation: Value) -> Eval {
        let pairs = self.pairs(relation)?;
        let flipped = pairs.iter().map(|&[left, right]| self.heap.tuple(&[right, left])).collect();
        Ok(self.heap.set_of(flipped))
    }

    /// A map from each value to the set of those that it is related to.
    pub(super) fn images(&mut self, relation: Value) -> Eval {
        let mut pairs = self.pairs(relation)?;
        pairs.sort_unstable();
        let mut entries = Vec::new();
        for group in pairs.chunk_by(|first, second| first[0] == second[0]) {
            entries.extend([group[0][0], self.heap.set_of(group.iter().map(|it| it[1]).collect())]);
        }
        Ok(self.heap.make(Tag::Map, 0, &entries))
    }

    /// Pairs each of `members` with the least member that the relation connects it to, if that is
    /// another.
    pub(super) fn representatives(&mut self, relation: Value, members: Value) -> Eval {
        let mut neighbours: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
        for [left, right] in self.pairs(relation)? {
            neighbours.entry(left).or_default().push(right);
            neighbours.entry(right).or_default().push(left);
        }
        let (set, members) = (self.explicit(members)?, self.ordered(members)?);
        let mut pairs = Vec::new();
        for representative in self.heap.copy(members) {
            let mut pending = neighbours.remove(&representative).unwrap_or_default();
            while let Some(other) = pending.pop() {
                let Some(further) = neighbours.remove(&other) else { continue };
                pending.extend(further);
                if self.contains(set, other)? {
                    pairs.push(self.heap.tuple(&[representative, other]));
                }
            }
        }
        Ok(self.heap.set_of(pairs))
    }
}
