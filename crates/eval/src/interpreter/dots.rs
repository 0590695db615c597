//! Dotted values. A constructed value is made only once its fields are known to be in range, so
//! one that is already in the heap needs no test.

use super::{Eval, Interpreter};
use crate::heap::{Flag, guard_stack};
use crate::value::{Tag, Value, Values};
use crate::{Error, codes};
use cspcheck_sema::ir::{ConstructorId, ExprId};

/// A constructed value, and the field that it refuses.
type Refusal = [Value; 2];

impl Interpreter<'_> {
    /// A channel or constructor with no fields yet.
    pub fn bare(&mut self, constructor: ConstructorId) -> Value {
        let value = self.heap.make(Tag::Constructed, constructor.raw(), &[]);
        if !self.program.constructors[constructor].fields.is_empty() {
            self.heap.set(value, Flag::Incomplete);
        }
        value
    }

    #[inline]
    pub fn is_incomplete(&self, value: Value) -> bool {
        self.heap.has(value, Flag::Incomplete)
    }

    /// The parts of a dotted list; any other value is one field.
    pub fn fields_of(&self, value: Value) -> Values {
        match self.heap.tag(value) {
            Tag::Dotted => self.heap.copy(value),
            _ => Values::from_slice(&[value]),
        }
    }

    pub fn dot_expr(&mut self, left: Value, right: ExprId) -> Eval {
        let right =
            if self.is_incomplete(left) { self.eval_normal(right) } else { self.eval(right) };
        self.dot(left, right?)
    }

    pub fn dot(&mut self, left: Value, right: Value) -> Eval {
        self.try_dot(left, right)?.map_err(|refusal| self.outside_type(refusal))
    }

    pub fn dot_all(&mut self, left: Value, fields: &[Value]) -> Eval {
        fields.iter().try_fold(left, |left, &field| self.dot(left, field))
    }

    pub fn try_dot(&mut self, mut left: Value, right: Value) -> Eval<Result<Value, Refusal>> {
        if self.heap.tag(right) == Tag::Dotted {
            for field in self.heap.copy(right) {
                match self.try_dot(left, field)? {
                    Ok(longer) => left = longer,
                    refused => return Ok(refused),
                }
            }
            return Ok(Ok(left));
        }
        if self.is_incomplete(left) {
            let right = self.normal(right)?;
            return self.feed(left, right);
        }
        let mut fields = self.fields_of(left);
        match fields.last_mut() {
            Some(last) if self.is_incomplete(*last) => match self.try_dot(*last, right)? {
                Ok(longer) => *last = longer,
                refused => return Ok(refused),
            },
            _ => fields.push(right),
        }
        Ok(Ok(self.heap.dotted(&fields)))
    }

    /// Gives a field to the innermost constructor that waits for one.
    fn feed(&mut self, value: Value, mut field: Value) -> Eval<Result<Value, Refusal>> {
        let constructor = self.heap.constructor(value);
        let mut fields = self.heap.copy(value);
        if let Some(inner) = self.open_field(value) {
            fields.pop();
            match guard_stack(|| self.feed(inner, field))? {
                Ok(longer) => field = longer,
                refused => return Ok(refused),
            }
        }
        fields.push(field);
        if let Some(known) = self.heap.find(Tag::Constructed, constructor.raw(), &fields) {
            return Ok(Ok(known));
        }
        // A field's own set may mention its constructor, and such a value is in it by definition.
        let sets = self.field_sets_unless_open(constructor)?;
        let declared = || self.analysis.types.arity(constructor);
        let arity = sets.map_or_else(declared, |sets| self.heap.parts(sets).len());
        if let Some(sets) = sets {
            let set = self.heap.parts(sets)[fields.len() - 1];
            if !self.is_incomplete(field) && !self.contains(set, field)? {
                return Ok(Err([value, field]));
            }
        }
        let longer = self.heap.make(Tag::Constructed, constructor.raw(), &fields);
        if fields.len() < arity || self.is_incomplete(field) {
            self.heap.set(longer, Flag::Incomplete);
        }
        Ok(Ok(longer))
    }

    /// The last field of a constructed value, if that is itself incomplete.
    pub fn open_field(&self, value: Value) -> Option<Value> {
        self.heap.parts(value).last().copied().filter(|&last| self.is_incomplete(last))
    }

    /// How many fields of a constructed value are complete.
    pub fn filled(&self, value: Value) -> usize {
        self.heap.parts(value).len() - usize::from(self.open_field(value).is_some())
    }

    #[cold]
    fn outside_type(&mut self, [value, field]: Refusal) -> Box<Error> {
        let (constructor, index) = (self.heap.constructor(value), self.filled(value));
        let set = match self.field_sets(constructor) {
            Ok(sets) => self.heap.parts(sets)[index],
            Err(error) => return error,
        };
        let name = &self.program.symbols[self.program.constructors[constructor].symbol].name;
        let fields = self.heap.parts(value)[..index].iter().chain([&field]);
        let whole = fields.fold(name.clone(), |text, &field| text + "." + &self.brief(field));
        let note = format!("field {} of `{name}` must be in `{}`", index + 1, self.brief(set));
        let message = format!("`{whole}` is outside the type of `{name}`");
        self.fail_with(codes::OUTSIDE_TYPE, message, vec![note])
    }

    /// Whether dotting more on to `start` can give `value`.
    pub fn extends(&self, mut value: Value, mut start: Value) -> bool {
        while value != start {
            if !self.is_incomplete(start)
                || self.heap.tag(value) != Tag::Constructed
                || self.heap.head(value) != self.heap.head(start)
            {
                return false;
            }
            let (fields, filled) = (self.heap.parts(value), self.filled(start));
            if !fields.starts_with(&self.heap.parts(start)[..filled]) {
                return false;
            }
            match (self.open_field(start), fields.get(filled)) {
                (Some(inner), Some(&field)) => (value, start) = (field, inner),
                (open, _) => return open.is_none(),
            }
        }
        true
    }

    /// The fields that make `start` into `value`, which extends it.
    pub fn suffix(&self, mut value: Value, mut start: Value) -> Values {
        let mut suffix = Values::new();
        loop {
            let (fields, given) = (self.heap.parts(value), self.heap.parts(start).len());
            suffix.insert_from_slice(0, &fields[given..]);
            let Some(inner) = self.open_field(start) else { return suffix };
            (value, start) = (fields[given - 1], inner);
        }
    }

    /// The set of the completions of a value.
    pub fn productions(&mut self, value: Value) -> Eval {
        match self.heap.tag(value) {
            _ if self.is_incomplete(value) => Ok(self.heap.make(Tag::Productions, 0, &[value])),
            Tag::Constructed => Ok(self.heap.make(Tag::Set, 0, &[value])),
            _ => Err(self.wrong_kind(value, "a channel or a constructor")),
        }
    }

    /// A node whose parts are the completions of a value, in order.
    pub fn completions(&mut self, value: Value) -> Eval {
        let productions = self.productions(value)?;
        self.ordered(productions)
    }

    pub(super) fn extensions(&mut self, value: Value) -> Eval {
        let completions = self.completions(value)?;
        let mut suffixes = Vec::new();
        for place in self.heap.places(completions) {
            self.spend(1)?;
            let suffix = self.suffix(self.heap.at(place), value);
            suffixes.extend((!suffix.is_empty()).then(|| self.heap.dotted(&suffix)));
        }
        Ok(self.heap.set_of(suffixes))
    }
}
