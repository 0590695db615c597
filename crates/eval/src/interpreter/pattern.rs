//! Matching values against patterns, which forces only what a pattern looks at.

use super::{Eval, Interpreter};
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{ConstructorId, PatternId, PatternKind};

impl Interpreter<'_> {
    /// Binds the pattern's variables. A failed match may leave some of them bound.
    #[inline]
    pub fn matches(&mut self, pattern: PatternId, value: Value) -> Eval<bool> {
        match &self.program.patterns[pattern].kind {
            PatternKind::Bind(variable) => self.bind(*variable, value),
            PatternKind::Wildcard => {}
            shape => return guard_stack(|| self.match_shape(shape, value)),
        }
        Ok(true)
    }

    #[inline]
    pub fn match_all(&mut self, patterns: &[PatternId], values: &[Value]) -> Eval<bool> {
        for (&pattern, &value) in patterns.iter().zip(values) {
            if !self.matches(pattern, value)? {
                return Ok(false);
            }
        }
        Ok(patterns.len() == values.len())
    }

    /// Does `work` with the pattern's variables bound, if it matches.
    #[inline]
    pub fn when_matching(
        &mut self,
        pattern: PatternId,
        value: Value,
        work: impl FnOnce(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        self.spend(1)?;
        self.scoped(|this| if this.matches(pattern, value)? { work(this) } else { Ok(()) })
    }

    fn match_shape(&mut self, shape: &PatternKind, value: Value) -> Eval<bool> {
        let value = self.force(value)?;
        let tag = self.heap.tag(value);
        Ok(match shape {
            PatternKind::Error | PatternKind::Bind(_) | PatternKind::Wildcard => false,
            PatternKind::Literal(literal) => {
                let literal = self.literal(literal);
                self.equal(literal, value)?
            }
            PatternKind::Constructor(constructor) => {
                self.is_built_by(value, *constructor) && self.heap.parts(value).is_empty()
            }
            PatternKind::Tuple(parts) => {
                tag == Tag::Tuple && self.match_all(parts, &self.heap.copy(value))?
            }
            PatternKind::Sequence { front, rest, back } => {
                self.match_sequence(front, *rest, back, value)?
            }
            PatternKind::Set(None) => self.is_empty(value)?,
            PatternKind::Set(Some(member)) => {
                !self.is_infinite(value)? && self.card(value)? == 1 && {
                    let set = self.explicit(value)?;
                    self.matches(*member, self.heap.parts(set)[0])?
                }
            }
            PatternKind::Dot(parts) => self.match_dots(parts, value)?,
            PatternKind::Both(left, right) => self.match_all(&[*left, *right], &[value, value])?,
        })
    }

    fn is_built_by(&self, value: Value, constructor: ConstructorId) -> bool {
        self.heap.tag(value) == Tag::Constructed && self.heap.constructor(value) == constructor
    }

    fn match_sequence(
        &mut self,
        front: &[PatternId],
        rest: Option<PatternId>,
        back: &[PatternId],
        mut sequence: Value,
    ) -> Eval<bool> {
        for &pattern in front {
            match self.uncons(sequence)? {
                Some([head, tail]) if self.matches(pattern, head)? => sequence = tail,
                _ => return Ok(false),
            }
        }
        let Some(rest) = rest else { return Ok(self.uncons(sequence)?.is_none()) };
        if !back.is_empty() {
            let items = self.items(sequence)?;
            let Some(middle) = items.len().checked_sub(back.len()) else { return Ok(false) };
            if !self.match_all(back, &items[middle..])? {
                return Ok(false);
            }
            sequence = self.heap.prepend(&items[..middle], Value::NIL);
        }
        self.matches(rest, sequence)
    }

    /// A constructor opens a field, the last part takes all that is left, and any other takes one.
    fn match_dots(&mut self, parts: &[PatternId], value: Value) -> Eval<bool> {
        let mut pending: Values = self.fields_of(value);
        pending.reverse();
        for (index, &part) in parts.iter().enumerate() {
            let Some(&field) = pending.last() else { return Ok(false) };
            let mut widths = match self.program.patterns[part].kind {
                PatternKind::Constructor(constructor) if self.is_built_by(field, constructor) => {
                    pending.pop();
                    pending.extend(self.heap.parts(field).iter().rev().copied());
                    continue;
                }
                _ if index + 1 == parts.len() => pending.len()..=pending.len(),
                // Its sides may have dots of their own, and it takes as few fields as they need.
                PatternKind::Both(..) => 1..=pending.len() - 1,
                _ => 1..=1,
            };
            loop {
                let Some(width) = widths.next() else { return Ok(false) };
                let taken: Values = pending.iter().rev().take(width).copied().collect();
                let taken = self.heap.dotted(&taken);
                if self.matches(part, taken)? {
                    pending.truncate(pending.len() - width);
                    break;
                }
            }
        }
        Ok(pending.is_empty())
    }
}
