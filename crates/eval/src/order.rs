//! The order in which sets are enumerated and printed.

use crate::heap::{Heap, guard_stack};
use crate::value::{Tag, Value};
use std::borrow::Cow;
use std::cmp::Ordering;

impl Heap {
    /// A total order on normal values: numeric, by declaration, and otherwise lexicographic.
    pub fn order(&self, mut left: Value, mut right: Value) -> Ordering {
        if left.is_small() && right.is_small() {
            return left.cmp(&right);
        }
        while left != right {
            let tags = (self.tag(left), self.tag(right));
            return match tags {
                (Tag::Int, Tag::Int) => self.as_int(left).cmp(&self.as_int(right)),
                (Tag::Cons, Tag::Cons) => {
                    let (ours, theirs) = (self.unpack::<2>(left), self.unpack::<2>(right));
                    if ours[0] == theirs[0] {
                        (left, right) = (ours[1], theirs[1]);
                        continue;
                    }
                    self.order_all(&ours[..1], &theirs[..1])
                }
                (Tag::Set, Tag::Set) => self.order_all(&self.sorted(left), &self.sorted(right)),
                (Tag::Map, Tag::Map) => self.order_all(
                    self.entries(left).as_flattened(),
                    self.entries(right).as_flattened(),
                ),
                _ if tags.0 != tags.1 => tags.0.cmp(&tags.1),
                _ => (self.head(left).cmp(&self.head(right)))
                    .then_with(|| self.order_all(self.parts(left), self.parts(right))),
            };
        }
        Ordering::Equal
    }

    fn order_all(&self, left: &[Value], right: &[Value]) -> Ordering {
        match left.iter().zip(right).find(|(left, right)| left != right) {
            Some((left, right)) if left.is_small() && right.is_small() => left.cmp(right),
            Some((&left, &right)) => guard_stack(|| self.order(left, right)),
            None => left.len().cmp(&right.len()),
        }
    }

    /// The members of an explicit set, in order.
    pub fn sorted(&self, set: Value) -> Cow<'_, [Value]> {
        let mut members = Cow::from(self.parts(self.memo(set).unwrap_or(set)));
        let ascending = |&left: &Value, &right: &Value| self.order(left, right).is_lt();
        if self.memo(set).is_none() && !members.is_sorted_by(ascending) {
            members.to_mut().sort_by(|&left, &right| self.order(left, right));
        }
        members
    }

    /// The keys and values of a map, in the order of the keys.
    pub fn entries(&self, map: Value) -> Vec<[Value; 2]> {
        let mut entries = self.parts(map).as_chunks().0.to_vec();
        entries.sort_by(|left, right| self.order(left[0], right[0]));
        entries
    }
}
