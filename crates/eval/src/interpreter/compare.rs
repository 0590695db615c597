//! `==`, `<` and `<=`, which look no further into a lazy value than they must.

use super::{Eval, Interpreter};
use crate::heap::guard_stack;
use crate::value::{Tag, Value};

impl Interpreter<'_> {
    #[inline]
    pub fn equal(&mut self, left: Value, right: Value) -> Eval<bool> {
        let is_canonical = |value| self.heap.is_normal(value) && !self.is_symbolic(value);
        if is_canonical(left) && is_canonical(right) {
            return Ok(left == right);
        }
        guard_stack(|| self.equal_parts(left, right))
    }

    fn equal_parts(&mut self, left: Value, right: Value) -> Eval<bool> {
        let (left, right) = (self.force(left)?, self.force(right)?);
        match (self.heap.tag(left), self.heap.tag(right)) {
            (Tag::Nil | Tag::Cons, _) => Ok(self.after_common(left, right)? == Some([true, true])),
            (Tag::Set, Tag::Set) => Ok(left == right),
            (tag, _) if tag.is_set() => self.same_members(left, right),
            (Tag::Tuple, Tag::Tuple) | (Tag::Dotted, Tag::Dotted) | (Tag::Map, Tag::Map) => {
                let same_length = self.heap.places(left).len() == self.heap.places(right).len();
                Ok(same_length && self.first_difference(left, right)?.is_none())
            }
            _ => Ok(left == right),
        }
    }

    fn first_difference(&mut self, left: Value, right: Value) -> Eval<Option<[Value; 2]>> {
        for (left, right) in self.heap.places(left).zip(self.heap.places(right)) {
            let (left, right) = (self.heap.at(left), self.heap.at(right));
            if !self.equal(left, right)? {
                return Ok(Some([left, right]));
            }
        }
        Ok(None)
    }

    /// Which of two sequences end where their common prefix does; `None` if neither.
    fn after_common(&mut self, mut left: Value, mut right: Value) -> Eval<Option<[bool; 2]>> {
        loop {
            self.spend(1)?;
            match (self.uncons(left)?, self.uncons(right)?) {
                (Some(ours), Some(theirs)) if self.equal(ours[0], theirs[0])? => {
                    (left, right) = (ours[1], theirs[1]);
                }
                (Some(_), Some(_)) => return Ok(None),
                (ours, theirs) => return Ok(Some([ours.is_none(), theirs.is_none()])),
            }
        }
    }

    #[inline]
    pub fn less(&mut self, left: Value, right: Value) -> Eval<bool> {
        if left.is_small() && right.is_small() {
            return Ok(left < right);
        }
        Ok(self.at_most(left, right)? && !self.equal(left, right)?)
    }

    /// Numeric order, subset, prefix, sub-map, or lexicographic order on tuples.
    pub fn at_most(&mut self, left: Value, right: Value) -> Eval<bool> {
        if left.is_small() && right.is_small() {
            return Ok(left <= right);
        }
        let (left, right) = (self.force(left)?, self.force(right)?);
        guard_stack(|| match self.heap.tag(left) {
            Tag::Nil | Tag::Cons => Ok(matches!(self.after_common(left, right)?, Some([true, _]))),
            Tag::Tuple => match self.first_difference(left, right)? {
                Some([left, right]) => self.at_most(left, right),
                None => Ok(true),
            },
            Tag::Map => {
                for [key, ours] in self.heap.entries(left) {
                    match self.lookup(right, key)? {
                        Some(theirs) if self.at_most(ours, theirs)? => {}
                        _ => return Ok(false),
                    }
                }
                Ok(true)
            }
            tag if tag.is_set() => self.subset(left, right),
            _ => Ok(self.heap.order(left, right).is_le()),
        })
    }
}
