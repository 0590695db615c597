//! The algebra of sets. Large and infinite sets stay symbolic, and are never listed to test a
//! member.

use super::{Eval, Interpreter};
use crate::Error;
use crate::heap::guard_stack;
use crate::value::{Tag, Value};
use cspcheck_sema::ir::{DefinitionId, SymbolId, SymbolKind};

/// An operation on sets of at most this size has an explicit result.
const SMALL: u64 = 256;

impl Interpreter<'_> {
    /// Forces a value that must be a set.
    #[inline]
    pub fn set(&mut self, value: Value) -> Eval {
        let set = self.force(value)?;
        if self.heap.tag(set).is_set() { Ok(set) } else { Err(self.wrong_kind(set, "a set")) }
    }

    #[inline]
    pub(super) fn is_symbolic(&self, value: Value) -> bool {
        let tag = self.heap.tag(value);
        tag.is_set() && tag != Tag::Set
    }

    pub(super) fn is_small(&mut self, set: Value) -> Eval<bool> {
        // The size of a set may depend on the very fields or constant that are being evaluated.
        if self.state.open_fields > 0 {
            return Ok(false);
        }
        match self.size(set) {
            Err(error) if matches!(*error, Error::Script(_)) => Ok(false),
            size => Ok(size?.is_some_and(|size| size.most <= SMALL)),
        }
    }

    /// Whether a process should hold a value as it is: a set that cannot be listed, or a large one
    /// whose form cannot grow without end as members come and go, which that of a difference can.
    pub(super) fn is_best_symbolic(&mut self, value: Value) -> Eval<bool> {
        if !self.is_symbolic(value) || self.is_small(value)? {
            return Ok(false);
        }
        let is_stable =
            |&part: &Value| !matches!(self.heap.tag(part), Tag::Difference | Tag::Intersection);
        Ok(self.summands(&value).iter().all(is_stable) || self.size(value)?.is_none())
    }

    /// The explicit form of a set if that is cheap, and otherwise the set.
    fn simplified(&mut self, set: Value) -> Eval {
        let set = self.set(set)?;
        if self.is_symbolic(set) && self.is_small(set)? { self.explicit(set) } else { Ok(set) }
    }

    pub(super) fn range_set(&mut self, first: i64, last: Option<i64>) -> Value {
        let least = self.heap.int(first);
        match last {
            None => self.heap.make(Tag::From, 0, &[least]),
            Some(last) if last.saturating_sub(first) < SMALL as i64 => {
                let members = (first..=last).map(|number| self.heap.int(number)).collect();
                self.heap.set_of(members)
            }
            Some(last) => {
                let greatest = self.heap.int(last);
                self.heap.make(Tag::Range, 0, &[least, greatest])
            }
        }
    }

    /// The value must be normal.
    #[inline]
    pub fn contains(&mut self, set: Value, value: Value) -> Eval<bool> {
        match self.heap.tag(set) {
            Tag::Set => Ok(self.heap.parts(set).binary_search(&value).is_ok()),
            _ => guard_stack(|| self.describes(set, value)),
        }
    }

    fn describes(&mut self, set: Value, value: Value) -> Eval<bool> {
        let (tag, places) = (self.heap.tag(value), self.heap.places(set));
        let part = |this: &Self, index: usize| this.heap.at(places.start + index);
        let at_least = |least| tag == Tag::Int && self.heap.order(least, value).is_le();
        Ok(match self.heap.tag(set) {
            Tag::Range => at_least(part(self, 0)) && self.heap.order(value, part(self, 1)).is_le(),
            Tag::From => at_least(part(self, 0)),
            Tag::Integers => tag == Tag::Int,
            Tag::Characters => tag == Tag::Char,
            Tag::Processes => tag.is_process(),
            Tag::Datatype => self.is_of(value, set) && !self.is_incomplete(value),
            Tag::Productions => !self.is_incomplete(value) && self.extends(value, part(self, 0)),
            Tag::Restricted => {
                !self.is_incomplete(value)
                    && self.extends(value, part(self, 0))
                    && self.contain_parts(&self.heap.copy(set)[1..], value)?
            }
            Tag::Tuples | Tag::Product => {
                tag == if self.heap.tag(set) == Tag::Tuples { Tag::Tuple } else { Tag::Dotted }
                    && self.heap.places(value).len() == places.len()
                    && self.contain_parts(&self.heap.copy(set), value)?
            }
            Tag::Subsets => tag.is_set() && self.subset(value, part(self, 0))?,
            Tag::Sequences if !matches!(tag, Tag::Nil | Tag::Cons) => false,
            Tag::Maps if tag != Tag::Map => false,
            Tag::Sequences => {
                let items = self.items(value)?;
                self.contains_all(part(self, 0), items)?
            }
            Tag::Maps => {
                let entries = self.heap.entries(value);
                self.contains_all(part(self, 0), entries.iter().map(|entry| entry[0]))?
                    && self.contains_all(part(self, 1), entries.iter().map(|entry| entry[1]))?
            }
            Tag::Union => {
                for place in places {
                    let part = self.heap.at(place);
                    let is_possible = self.heap.tag(part) != Tag::Productions
                        || self.extends(value, self.heap.parts(part)[0]);
                    if is_possible && self.contains(part, value)? {
                        return Ok(true);
                    }
                }
                false
            }
            Tag::Intersection => {
                self.contains(part(self, 0), value)? && self.contains(part(self, 1), value)?
            }
            Tag::Difference => {
                self.contains(part(self, 0), value)? && !self.contains(part(self, 1), value)?
            }
            _ => return Err(self.wrong_kind(set, "a set")),
        })
    }

    /// Whether a value is built by one of a datatype's constructors.
    pub(super) fn is_of(&self, value: Value, datatype: Value) -> bool {
        let definition = DefinitionId::from_raw(self.heap.head(datatype));
        let is_named = |name: SymbolId| matches!(self.program.symbols[name].kind, SymbolKind::Defined(id) if id == definition);
        self.heap.tag(value) == Tag::Constructed
            && self.program.constructors[self.heap.constructor(value)]
                .datatype
                .is_some_and(is_named)
    }

    fn contain_parts(&mut self, sets: &[Value], value: Value) -> Eval<bool> {
        for (&set, place) in sets.iter().zip(self.heap.places(value)) {
            if !self.contains(set, self.heap.at(place))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn contains_all(&mut self, set: Value, values: impl IntoIterator<Item = Value>) -> Eval<bool> {
        for value in values {
            self.spend(1)?;
            if !self.contains(set, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn subset(&mut self, left: Value, right: Value) -> Eval<bool> {
        let (left, right) = (self.set(left)?, self.set(right)?);
        if self.covers(right, left) {
            return Ok(true);
        }
        match (self.heap.tag(left), self.heap.tag(right)) {
            (Tag::Sequences, Tag::Sequences) | (Tag::Subsets, Tag::Subsets) => {
                let (left, right) = (self.heap.parts(left)[0], self.heap.parts(right)[0]);
                return guard_stack(|| self.subset(left, right));
            }
            _ => {}
        }
        match (self.size(left)?, self.size(right)?) {
            (Some(ours), Some(theirs)) if ours.exact && ours.most > theirs.most => {
                return Ok(false);
            }
            (None, Some(_)) if self.is_infinite(left)? => return Ok(false),
            _ => {}
        }
        if self.heap.tag(left) == Tag::Union {
            for part in self.heap.copy(left) {
                if !guard_stack(|| self.subset(part, right))? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        if self.size(left)?.is_none() {
            return self.unlisted_subset(left, right);
        }
        let members = self.explicit(left)?;
        self.contains_all(right, self.heap.copy(members))
    }

    /// Whether the forms of two sets show that the first includes the second.
    fn covers(&self, whole: Value, part: Value) -> bool {
        let (outer, inner) = (self.heap.parts(whole), self.heap.parts(part));
        match (self.heap.tag(whole), self.heap.tag(part)) {
            _ if whole == part => true,
            (Tag::Integers, Tag::From | Tag::Range) => true,
            (Tag::Union, Tag::Productions) if outer.binary_search(&part).is_ok() => true,
            (Tag::Union, _) => outer.iter().any(|&whole| self.covers(whole, part)),
            (Tag::Productions, Tag::Productions) => self.extends(inner[0], outer[0]),
            (Tag::Datatype, Tag::Productions | Tag::Restricted) => self.is_of(inner[0], whole),
            (Tag::From, Tag::From | Tag::Range) => self.heap.order(outer[0], inner[0]).is_le(),
            _ => false,
        }
    }

    pub fn union(&mut self, sets: &[Value]) -> Eval {
        if let [lone] = sets {
            return self.set(*lone);
        }
        let sets: Vec<_> = sets.iter().map(|&set| self.simplified(set)).collect::<Eval<_>>()?;
        self.spend(sets.iter().map(|&set| self.heap.parts(set).len() / 8).sum())?;
        let union = self.symbolic_union(&sets);
        if self.heap.tag(union) != Tag::Union {
            return Ok(union);
        }
        if let Some(form) = self.integer_form(union)? {
            return Ok(form);
        }
        if let Some(restored) = self.restore(union)? {
            return Ok(restored);
        }
        // Adding a member that is there already must not change the form of the set.
        let (listed, mut parts): (Vec<_>, Vec<_>) =
            self.heap.parts(union).iter().partition(|&&part| !self.is_symbolic(part));
        let described = self.symbolic_union(&parts);
        for members in listed {
            parts.push(self.filter(members, described, false)?);
        }
        Ok(self.symbolic_union(&parts))
    }

    /// Puts members back into an infinite set that they were taken from, so that its form does not
    /// grow as they come and go.
    fn restore(&mut self, union: Value) -> Eval<Option<Value>> {
        let mut parts = self.heap.copy(union);
        parts.sort_by_key(|&part| self.heap.tag(part));
        let [listed, reduced] = parts[..] else { return Ok(None) };
        if (self.heap.tag(listed), self.heap.tag(reduced)) != (Tag::Set, Tag::Difference) {
            return Ok(None);
        }
        let [whole, missing] = self.heap.unpack(reduced);
        if self.is_symbolic(missing) {
            return Ok(None);
        }
        let (whole, missing) =
            (self.union(&[whole, listed])?, self.filter(missing, listed, false)?);
        self.difference(whole, missing).map(Some)
    }

    /// Merges the explicit sets, and leaves the others beside them.
    pub(super) fn symbolic_union(&mut self, sets: &[Value]) -> Value {
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        for set in sets {
            for &part in self.summands(set) {
                match self.heap.tag(part) {
                    Tag::Set => members.extend_from_slice(self.heap.parts(part)),
                    _ => parts.push(part),
                }
            }
        }
        if !members.is_empty() || parts.is_empty() {
            // The stable sort merges runs, which is all that there is to do.
            members.sort();
            members.dedup();
            parts.push(self.heap.make(Tag::Set, 0, &members));
        }
        parts.sort_unstable();
        parts.dedup();
        if let [lone] = parts[..] { lone } else { self.heap.make(Tag::Union, 0, &parts) }
    }

    pub(super) fn summands<'s>(&'s self, set: &'s Value) -> &'s [Value] {
        match self.heap.tag(*set) {
            Tag::Union => self.heap.parts(*set),
            _ => std::slice::from_ref(set),
        }
    }

    pub(super) fn intersection(&mut self, left: Value, right: Value) -> Eval {
        let mut sets = [self.simplified(left)?, self.simplified(right)?];
        sets.sort_by_key(|&set| (self.is_symbolic(set), self.heap.parts(set).len()));
        match sets {
            [first, second] if !self.is_symbolic(first) => self.filter(first, second, true),
            [part, whole] | [whole, part] if self.covers(whole, part) => Ok(part),
            _ => self.meet(sets)?.map_or_else(|| self.combined(Tag::Intersection, sets), Ok),
        }
    }

    pub(super) fn difference(&mut self, left: Value, right: Value) -> Eval {
        let (mut left, right) = (self.simplified(left)?, self.set(right)?);
        if self.is_symbolic(left) {
            // Taking an infinite channel from `Events`, or a clause from a datatype, may leave a
            // finite set.
            let mut kept = match self.heap.tag(left) {
                Tag::Datatype if self.state.open_fields == 0 && self.is_symbolic(right) => {
                    self.clauses(left)?
                }
                _ => self.summands(&left).to_vec(),
            };
            let count = kept.len();
            kept.retain(|&part| !self.covers(right, part));
            if kept.len() < count {
                left = self.symbolic_union(&kept);
            }
        }
        match self.heap.tag(left) {
            _ if right == Value::EMPTY_SET => Ok(left),
            Tag::Set => self.filter(left, right, false),
            Tag::Difference => {
                let [whole, missing] = self.heap.unpack(left);
                let missing = self.union(&[missing, right])?;
                self.combined(Tag::Difference, [whole, missing])
            }
            _ => self.combined(Tag::Difference, [left, right]),
        }
    }

    fn combined(&mut self, tag: Tag, sets: [Value; 2]) -> Eval {
        let set = self.heap.make(tag, 0, &sets);
        Ok(self.integer_form(set)?.unwrap_or(set))
    }

    /// The members of an explicit set that are in another set, or those that are not.
    pub(super) fn filter(&mut self, set: Value, other: Value, inside: bool) -> Eval {
        let mut members = Vec::with_capacity(self.heap.places(set).len());
        for place in self.heap.places(set) {
            self.spend(1)?;
            let member = self.heap.at(place);
            if self.contains(other, member)? == inside {
                members.push(member);
            }
        }
        Ok(self.heap.make(Tag::Set, 0, &members))
    }
}
