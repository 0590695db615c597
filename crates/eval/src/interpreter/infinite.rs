//! Comparing sets that cannot be listed. The answer is proved, by their forms or by a member that
//! tells them apart, or else it is an error.

use super::{Eval, Interpreter};
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};
use crate::{Error, codes};

/// How far into the form of a set its samples are sought.
const SAMPLE_DEPTH: usize = 6;

/// How many samples one part of a set gives to the whole.
const SAMPLES: usize = 8;

impl Interpreter<'_> {
    /// Whether a set is surely infinite. A difference of two infinite sets may not be, nor then
    /// whatever is built on it.
    pub(super) fn is_infinite(&mut self, set: Value) -> Eval<bool> {
        if self.size(set)?.is_some() {
            return Ok(false);
        }
        if let Some(intervals) = self.unbounded_intervals(set) {
            return Ok(intervals.iter().any(|it| it.start == i128::MIN || it.end == i128::MAX));
        }
        let parts = self.heap.copy(set);
        guard_stack(|| match self.heap.tag(set) {
            Tag::Intersection => Ok(false),
            Tag::Difference => Ok(self.size(parts[1])?.is_some() && self.is_infinite(parts[0])?),
            Tag::Union => self.is_any_infinite(&parts),
            Tag::Subsets => self.is_infinite(parts[0]),
            Tag::Sequences => self.is_inhabited(parts[0]),
            Tag::Tuples | Tag::Product | Tag::Maps => self.is_infinite_product(&parts),
            Tag::Productions | Tag::Restricted => {
                let sets = self.remaining_sets(set)?;
                self.is_infinite_product(&sets)
            }
            Tag::Datatype => self.is_infinite_datatype(set),
            _ => Ok(true),
        })
    }

    /// A datatype that has a member and is built on itself is infinite.
    fn is_infinite_datatype(&mut self, set: Value) -> Eval<bool> {
        if self.state.open_datatypes.contains(&set) {
            return self.has_sample(set);
        }
        let clauses = self.clauses(set)?;
        self.state.open_datatypes.push(set);
        let is_infinite = self.is_any_infinite(&clauses);
        self.state.open_datatypes.pop();
        is_infinite
    }

    fn is_any_infinite(&mut self, sets: &[Value]) -> Eval<bool> {
        sets.iter().try_fold(false, |any, &set| Ok(any || self.is_infinite(set)?))
    }

    fn is_infinite_product(&mut self, sets: &[Value]) -> Eval<bool> {
        for &set in sets {
            if !self.is_inhabited(set)? {
                return Ok(false);
            }
        }
        self.is_any_infinite(sets)
    }

    /// Whether a set surely has a member.
    pub(super) fn is_inhabited(&mut self, set: Value) -> Eval<bool> {
        Ok(match self.size(set)? {
            Some(size) if size.exact => size.most > 0,
            Some(_) => self.has_sample(set)? || self.card(set)? > 0,
            None => self.has_sample(set)? || self.is_infinite(set)?,
        })
    }

    fn has_sample(&mut self, set: Value) -> Eval<bool> {
        (1..=2 * SAMPLE_DEPTH)
            .try_fold(false, |any, depth| Ok(any || !self.samples(set, depth)?.is_empty()))
    }

    /// The first set that was met with the same members as this infinite one, so that equal sets
    /// are one node as members, keys and fields.
    pub(super) fn representative(&mut self, set: Value) -> Eval {
        if let Some(form) = self.integer_form(set)? {
            return Ok(form);
        }
        if let Some(&known) = self.state.representative.get(&set) {
            return Ok(known);
        }
        let (mut found, mut index) = (None, 0);
        while let (None, Some(&other)) = (found, self.state.infinite_sets.get(index)) {
            self.spend(1)?;
            found = self.same_members(set, other)?.then_some(other);
            index += 1;
        }
        if found.is_none() {
            self.state.infinite_sets.push(set);
        }
        self.state.representative.insert(set, found.unwrap_or(set));
        Ok(found.unwrap_or(set))
    }

    /// The sets need not be of one type.
    pub(super) fn same_members(&mut self, left: Value, right: Value) -> Eval<bool> {
        match self.subset(left, right) {
            Err(error) if matches!(*error, Error::Script(_)) => match self.subset(right, left)? {
                true => Err(error),
                false => Ok(false),
            },
            included => Ok(included? && self.subset(right, left)?),
        }
    }

    /// Inclusion of a set whose form does not show it to be finite.
    pub(super) fn unlisted_subset(&mut self, left: Value, right: Value) -> Eval<bool> {
        if let Some(included) = self.integer_subset(left, right) {
            return Ok(included);
        }
        if self.has_stranger(left, right)? {
            return Ok(false);
        }
        if self.is_proved_subset(left, right)? {
            return Ok(true);
        }
        let (left, right) = (self.brief(left), self.brief(right));
        let message = format!("cannot tell whether the infinite set `{left}` is within `{right}`");
        Err(self.fail(codes::INFINITE, message))
    }

    /// Whether a member of `left` can be found that is not in `right`.
    fn has_stranger(&mut self, left: Value, right: Value) -> Eval<bool> {
        for set in [left, right] {
            for candidate in self.candidates(set, SAMPLE_DEPTH)? {
                if self.contains(left, candidate)? && !self.contains(right, candidate)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn is_proved_subset(&mut self, left: Value, right: Value) -> Eval<bool> {
        let (ours, theirs) = (self.heap.copy(left), self.heap.copy(right));
        Ok(match (self.heap.tag(left), self.heap.tag(right)) {
            (Tag::Datatype, _) => {
                let clauses = self.clauses(left)?;
                self.are_all_within(clauses.into_iter().map(|clause| (clause, right)))?
            }
            (Tag::Productions | Tag::Restricted, Tag::Datatype) => self.is_of(ours[0], right),
            (Tag::Difference, Tag::Difference) if self.is_within(ours[0], theirs[0])? => {
                self.is_within(theirs[1], ours[1])?
            }
            (Tag::Difference, _) => {
                let wider = self.symbolic_union(&[right, ours[1]]);
                self.is_within(ours[0], wider)?
            }
            (_, Tag::Difference) if !self.is_symbolic(theirs[1]) => {
                self.filter(theirs[1], left, true)? == Value::EMPTY_SET
                    && self.is_within(left, theirs[0])?
            }
            (_, Tag::Intersection) => self.are_all_within(theirs.iter().map(|&it| (left, it)))?,
            (Tag::Intersection, _) => {
                self.is_within(ours[0], right)? || self.is_within(ours[1], right)?
            }
            (_, Tag::Union) => theirs
                .iter()
                .try_fold(false, |any, &it| Eval::Ok(any || self.is_within(left, it)?))?,
            (tag @ (Tag::Tuples | Tag::Product | Tag::Maps), other) => {
                tag == other
                    && ours.len() == theirs.len()
                    && self.are_all_within(ours.into_iter().zip(theirs))?
            }
            (Tag::Productions | Tag::Restricted, Tag::Productions | Tag::Restricted)
                if ours[0] == theirs[0] =>
            {
                let (ours, theirs) = (self.remaining_sets(left)?, self.remaining_sets(right)?);
                self.are_all_within(ours.into_iter().zip(theirs))?
            }
            _ => false,
        })
    }

    /// `false` also if there is no telling.
    fn is_within(&mut self, left: Value, right: Value) -> Eval<bool> {
        self.spend(1)?;
        match guard_stack(|| self.subset(left, right)) {
            Err(error) if matches!(*error, Error::Script(_)) => Ok(false),
            included => included,
        }
    }

    fn are_all_within(&mut self, mut pairs: impl Iterator<Item = (Value, Value)>) -> Eval<bool> {
        pairs.try_fold(true, |all, (left, right)| Ok(all && self.is_within(left, right)?))
    }

    /// A few of the members of a set, or none if it hides them well.
    fn samples(&mut self, set: Value, depth: usize) -> Eval<Values> {
        let mut samples = Values::new();
        for candidate in self.candidates(set, depth)? {
            if samples.len() < SAMPLES && self.contains(set, candidate)? {
                samples.push(candidate);
            }
        }
        Ok(samples)
    }

    /// Normal values that are in a set or just outside it.
    fn candidates(&mut self, set: Value, depth: usize) -> Eval<Vec<Value>> {
        self.spend(1)?;
        if !self.is_symbolic(set) {
            let members = self.heap.parts(set);
            return Ok(members.iter().take(32 * SAMPLES).chain(members.last()).copied().collect());
        }
        let Some(depth) = depth.checked_sub(1) else { return Ok(Vec::new()) };
        let parts = self.heap.copy(set);
        let mut found = Vec::new();
        match self.heap.tag(set) {
            Tag::Range | Tag::From | Tag::Integers => {
                found.extend(parts);
                found.extend([0, i64::MAX, i64::MIN].map(|number| self.heap.int(number)));
            }
            Tag::Characters => found.push(self.heap.make(Tag::Char, 0, &[])),
            Tag::Processes => found.push(Value::STOP),
            Tag::Subsets => {
                let members = self.samples(parts[0], depth)?;
                found.extend(members.iter().map(|&it| self.heap.set_of(vec![it])));
                found.push(self.heap.set_of(members.to_vec()));
                found.push(Value::EMPTY_SET);
            }
            Tag::Sequences => {
                let items = self.samples(parts[0], depth)?;
                for &item in &items {
                    found.extend([1, 2].map(|n| self.heap.prepend(&[item; 2][..n], Value::NIL)));
                }
                found.push(self.heap.prepend(&items, Value::NIL));
                found.push(Value::NIL);
            }
            Tag::Maps => {
                found.push(self.heap.make(Tag::Map, 0, &[]));
                let entries = self.sample_rows(&parts, depth)?;
                found.extend(entries.iter().map(|entry| self.heap.make(Tag::Map, 0, entry)));
            }
            tag @ (Tag::Tuples | Tag::Product) => {
                let tag = if tag == Tag::Tuples { Tag::Tuple } else { Tag::Dotted };
                let rows = self.sample_rows(&parts, depth)?;
                found.extend(rows.iter().map(|row| self.heap.make(tag, 0, row)));
            }
            Tag::Productions | Tag::Restricted => {
                let (sets, start) = (self.remaining_sets(set)?, self.filled_start(parts[0])?);
                for row in self.sample_rows(&sets, depth)? {
                    let fields = self.heap.dotted(&row);
                    found.extend(self.try_dot(start, fields)?.ok());
                }
            }
            Tag::Datatype => {
                for clause in self.clauses(set)? {
                    found.extend(self.candidates(clause, depth)?);
                }
            }
            _ => {
                for part in parts {
                    found.extend(guard_stack(|| self.candidates(part, depth + 1))?);
                }
            }
        }
        Ok(found)
    }

    /// Rows with a member of each set, among which is every sample of each.
    fn sample_rows(&mut self, sets: &[Value], depth: usize) -> Eval<Vec<Values>> {
        let columns = sets.iter().map(|&set| self.samples(set, depth)).collect::<Eval<Vec<_>>>()?;
        let row = |index: usize| -> Option<Values> {
            columns.iter().map(|column| column.get(index).or(column.last()).copied()).collect()
        };
        Ok((0..columns.iter().map(|it| it.len()).max().unwrap_or(0)).filter_map(row).collect())
    }
}
