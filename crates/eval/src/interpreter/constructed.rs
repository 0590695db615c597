//! Infinite sets of constructed values, taken field by field.

use super::{Eval, Interpreter};
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::ConstructorId;

impl Interpreter<'_> {
    /// A node whose parts are the values that the next field can take, in order.
    pub fn next_fields(&mut self, value: Value) -> Eval {
        if !self.is_incomplete(value) {
            return Err(self.wrong_kind(value, "waiting for a field"));
        }
        let sets = self.field_sets(self.heap.constructor(value))?;
        let set = self.heap.parts(sets)[self.filled(value)];
        let Some(inner) = self.open_field(value) else { return self.ordered(set) };
        if let Some(&known) = self.state.next_fields.get(&value) {
            return Ok(known);
        }
        let fields = guard_stack(|| self.next_fields_within(set, inner))?;
        let fields = self.heap.set_of(fields);
        let fields = self.ordered(fields)?;
        self.state.next_fields.insert(value, fields);
        Ok(fields)
    }

    /// The fields that follow `start` in the members of `set`.
    fn next_fields_within(&mut self, set: Value, start: Value) -> Eval<Vec<Value>> {
        if self.heap.tag(set) == Tag::Datatype {
            let fields = self.next_fields(start)?;
            return Ok(self.heap.parts(fields).to_vec());
        }
        let completions = self.productions(start)?;
        let possible = match self.size(set)? {
            Some(_) => set,
            None => self.intersection(set, completions)?,
        };
        let mut fields = Vec::new();
        for part in self.summands(&possible).to_vec() {
            if self.size(part)?.is_some() {
                let members = self.explicit(part)?;
                let members =
                    self.heap.parts(members).iter().filter(|&&it| self.extends(it, start));
                fields.extend(members.map(|&member| self.suffix(member, start)[0]));
            } else if self.heap.tag(part) == Tag::Restricted {
                let set = self.remaining_sets(part)?[self.filled(start)];
                match self.open_field(start) {
                    Some(inner) => {
                        fields.extend(guard_stack(|| self.next_fields_within(set, inner))?)
                    }
                    None => {
                        let members = self.explicit(set)?;
                        fields.extend(self.heap.parts(members));
                    }
                }
            } else {
                let candidates = self.next_fields(start)?;
                for field in self.heap.copy(candidates) {
                    let longer = self.dot(start, field)?;
                    let completions = self.productions(longer)?;
                    let remaining = self.intersection(part, completions)?;
                    fields.extend((!self.is_void(remaining)?).then_some(field));
                }
            }
        }
        Ok(fields)
    }

    /// The intersection of two infinite sets, if their forms give it one that may show it is finite.
    pub(super) fn meet(&mut self, [left, right]: [Value; 2]) -> Eval<Option<Value>> {
        let is_clause = |set| self.clause_of(set).is_some();
        let (ours, theirs) = (self.summands(&left).to_vec(), self.summands(&right).to_vec());
        if self.state.open_fields > 0
            || !ours.iter().copied().any(is_clause)
            || !theirs.iter().copied().any(is_clause)
            || self.size(left)?.is_some()
            || self.size(right)?.is_some()
        {
            return Ok(None);
        }
        if ours.len() == 1 && theirs.len() == 1 && self.clause_of(left) == self.clause_of(right) {
            return guard_stack(|| self.meet_clauses(left, right)).map(Some);
        }
        let mut parts = Vec::new();
        for our in ours {
            self.spend(theirs.len())?;
            for &their in &theirs {
                if self
                    .clause_of(our)
                    .zip(self.clause_of(their))
                    .is_none_or(|(our, their)| our == their)
                {
                    parts.push(self.intersection(our, their)?);
                }
            }
        }
        self.union(&parts).map(Some)
    }

    /// The constructor of every member, for productions or a subtype's clause.
    fn clause_of(&self, set: Value) -> Option<ConstructorId> {
        matches!(self.heap.tag(set), Tag::Productions | Tag::Restricted)
            .then(|| self.heap.constructor(self.heap.parts(set)[0]))
    }

    fn meet_clauses(&mut self, left: Value, right: Value) -> Eval {
        let [start] = self.heap.unpack(left);
        let mut parts = vec![self.bare(self.heap.constructor(start))];
        for (ours, theirs) in self.every_set(left)?.into_iter().zip(self.every_set(right)?) {
            parts.push(self.intersection(ours, theirs)?);
        }
        let both = self.heap.make(Tag::Restricted, 0, &parts);
        Ok(if self.is_void(both)? { Value::EMPTY_SET } else { both })
    }

    /// For productions or a subtype's clause, the set of each field.
    fn every_set(&mut self, set: Value) -> Eval<Values> {
        let [start] = self.heap.unpack(set);
        let given = self.heap.copy(start);
        let mut sets: Values =
            given[..self.filled(start)].iter().map(|&it| self.heap.set_of(vec![it])).collect();
        sets.extend(self.remaining_sets(set)?);
        Ok(sets)
    }
}
