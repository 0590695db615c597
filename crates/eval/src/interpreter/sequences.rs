//! Lazy sequences.

use super::{Eval, Interpreter};
use crate::captures::each_binding;
use crate::codes;
use crate::heap::guard_stack;
use crate::lap::Lap;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{BinaryOp, ExprId, ExprKind, Items, Statement, SymbolId};
use smallvec::SmallVec;

/// How many members of a finite range are made at a time.
const CHUNK: i64 = 256;

/// From this length, copying a sequence costs more than trying to evaluate an item.
const LONG: usize = 32;

/// From this length, it costs more than remembering the result.
const QUEUE: u32 = 4;

impl<'a> Interpreter<'a> {
    /// The head and the tail, either of which may be suspended.
    #[inline]
    pub fn uncons(&mut self, sequence: Value) -> Eval<Option<[Value; 2]>> {
        let sequence = self.force(sequence)?;
        match self.heap.tag(sequence) {
            Tag::Nil => Ok(None),
            Tag::Cons => Ok(Some(self.heap.unpack(sequence))),
            _ => Err(self.wrong_kind(sequence, "a sequence")),
        }
    }

    /// Forces a tail for someone who means to go to the end.
    pub(super) fn finite_tail(&mut self, tail: Value, lap: &mut Lap<Value>) -> Eval {
        let is_open_range = self.heap.tag(tail) == Tag::Count && self.heap.parts(tail).len() == 1;
        if is_open_range || lap.repeats(&tail) {
            return Err(self.fail(codes::INFINITE, "the whole of an infinite sequence is needed"));
        }
        self.force(tail)
    }

    fn for_each_item(&mut self, mut sequence: Value, mut visit: impl FnMut(Value)) -> Eval<()> {
        let mut lap = Lap::new();
        while let Some([head, tail]) = self.uncons(sequence)? {
            self.spend(1)?;
            visit(head);
            sequence = self.finite_tail(tail, &mut lap)?;
        }
        Ok(())
    }

    pub fn items(&mut self, sequence: Value) -> Eval<Vec<Value>> {
        let mut items = Vec::new();
        self.for_each_item(sequence, |item| items.push(item))?;
        Ok(items)
    }

    pub(super) fn length(&mut self, sequence: Value) -> Eval {
        let sequence = self.force(sequence)?;
        if let Some(length) = self.heap.known_length(sequence) {
            return Ok(self.heap.int(length.into()));
        }
        let mut length = 0;
        self.for_each_item(sequence, |_| length += 1)?;
        Ok(self.heap.int(length))
    }

    pub(super) fn elem(&mut self, item: Value, mut sequence: Value) -> Eval<bool> {
        while let Some([head, tail]) = self.uncons(sequence)? {
            self.spend(1)?;
            if self.equal(item, head)? {
                return Ok(true);
            }
            sequence = tail;
        }
        Ok(false)
    }

    /// `left ^ right`. A chain of these is regrouped to the right, which copies each cell once.
    #[inline(never)]
    pub(super) fn concatenation(&mut self, mut left: ExprId, right: ExprId) -> Eval {
        let mut rest = self.delay(right);
        while let ExprKind::Binary(BinaryOp::Concat, first, second) = self.program.exprs[left].kind
        {
            let second = self.delay(second);
            rest = self.append_later(second, rest);
            left = first;
        }
        if let ExprKind::Sequence(..) = self.program.exprs[left].kind {
            return self.comprehend(left, 0, rest);
        }
        let left = self.eval(left)?;
        self.append(left, rest)
    }

    fn append_later(&mut self, left: Value, right: Value) -> Value {
        match (left, right) {
            (Value::NIL, other) | (other, Value::NIL) => other,
            _ => self.heap.make(Tag::Append, 0, &[left, right]),
        }
    }

    fn append(&mut self, left: Value, right: Value) -> Eval {
        let (left, right) = (self.force(left)?, self.heap.current(right));
        let is_queue = self.heap.known_length(left).is_some_and(|length| length >= QUEUE)
            && right != Value::NIL
            && self.heap.is_normal(right);
        if !is_queue {
            return self.copy_onto(left, right);
        }
        // A buffer appends to each of its tails too, so one more cell is often all that it takes.
        let [head, tail] = self.heap.unpack(left);
        let earlier = self.heap.find(Tag::Append, 0, &[tail, right]);
        let joined = match earlier.and_then(|earlier| self.heap.memo(earlier)) {
            Some(rest) => self.heap.cons(head, rest),
            None => self.copy_onto(left, right)?,
        };
        let suspension = self.append_later(left, right);
        self.heap.set_memo(suspension, joined);
        Ok(joined)
    }

    fn copy_onto(&mut self, mut left: Value, mut right: Value) -> Eval {
        let mut heads = Values::new();
        while self.heap.tag(left) == Tag::Cons && right != Value::NIL {
            let [head, tail] = self.heap.unpack(left);
            heads.push(head);
            left = tail;
        }
        self.spend(heads.len())?;
        if left == Value::NIL && heads.len() >= LONG {
            right = self.hasten_lone_item(right, 4 * heads.len() as u64)?;
        }
        let rest = self.append_later(left, right);
        let sequence = self.heap.prepend(&heads, rest);
        self.force(sequence)
    }

    /// In `s ^ <e>`, a suspended `e` would have all of `s` copied again for the normal form.
    fn hasten_lone_item(&mut self, sequence: Value, steps: u64) -> Eval {
        if self.heap.tag(sequence) != Tag::Cons {
            return Ok(sequence);
        }
        let [item, Value::NIL] = self.heap.unpack(sequence) else { return Ok(sequence) };
        let item = self.hasten(item, steps)?;
        Ok(self.heap.cons(item, Value::NIL))
    }

    pub(super) fn concat(&mut self, mut sequences: Value) -> Eval {
        while let Some([first, rest]) = self.uncons(sequences)? {
            self.spend(1)?;
            if self.uncons(first)?.is_some() {
                let rest = match rest {
                    Value::NIL => rest,
                    _ => self.heap.make(Tag::Concat, 0, &[rest]),
                };
                return self.append(first, rest);
            }
            sequences = rest;
        }
        Ok(Value::NIL)
    }

    pub(super) fn count_from(&mut self, first: i64, last: Option<i64>) -> Eval {
        let Some(last) = last else {
            let (head, next) = (self.heap.int(first), self.calculate(BinaryOp::Add, first, 1)?);
            let tail = self.heap.make(Tag::Count, 0, &[next]);
            return Ok(self.heap.cons(head, tail));
        };
        let end = last.min(first.saturating_add(CHUNK));
        let mut tail = Value::NIL;
        if end < last {
            let bounds = [end + 1, last].map(|bound| self.heap.int(bound));
            tail = self.heap.make(Tag::Count, 0, &bounds);
        }
        let items: Vec<_> = (first..=end).map(|number| self.heap.int(number)).collect();
        Ok(self.heap.prepend(&items, tail))
    }

    #[inline(never)]
    pub(super) fn resume_sequence(&mut self, suspension: Value) -> Eval {
        let parts = self.heap.copy(suspension);
        match self.heap.tag(suspension) {
            Tag::Append => self.append(parts[0], parts[1]),
            Tag::Concat => self.concat(parts[0]),
            Tag::Count => {
                let first = self.int(parts[0])?;
                let last = parts.get(1).map(|&last| self.int(last)).transpose()?;
                self.count_from(first, last)
            }
            _ => {
                let (expr, index) = (self.heap.expr(suspension), self.int(parts[0])? as usize);
                for (variable, &value) in self.in_scope(expr, index).into_iter().zip(&parts[3..]) {
                    self.bind(variable, value);
                }
                let first = self.generate(expr, index, parts[1], parts[2])?;
                first.map_or_else(|| self.force(parts[2]), Ok)
            }
        }
    }

    fn comprehension(&self, expr: ExprId) -> (&'a Items, &'a [Statement]) {
        match &self.program.exprs[expr].kind {
            ExprKind::Sequence(items, statements) => (items, statements),
            _ => unreachable!("only a sequence has a lazy generator"),
        }
    }

    /// The variables that a comprehension has at hand before statement `index`.
    fn in_scope(&self, expr: ExprId, index: usize) -> SmallVec<[SymbolId; 8]> {
        let mut variables = SmallVec::from_slice(self.captures.of(expr));
        for statement in &self.comprehension(expr).1[..index] {
            if let Statement::Generator(pattern, _) = *statement {
                each_binding(self.program, pattern, |variable| variables.push(variable));
            }
        }
        variables
    }

    /// What a comprehension yields from statement `index` on, and then `rest`.
    pub(super) fn comprehend(&mut self, expr: ExprId, mut index: usize, rest: Value) -> Eval {
        let first = match self.pass_filters(expr, &mut index)? {
            true => self.yield_first(expr, index, rest)?,
            false => None,
        };
        first.map_or_else(|| self.force(rest), Ok)
    }

    /// Moves `index` to the next generator, unless a filter before it fails.
    fn pass_filters(&mut self, expr: ExprId, index: &mut usize) -> Eval<bool> {
        while let Some(&Statement::Filter(condition)) = self.comprehension(expr).1.get(*index) {
            if !self.truth(condition)? {
                return Ok(false);
            }
            *index += 1;
        }
        Ok(true)
    }

    /// As [`Self::comprehend`] at a generator or the end, but `None` if only `rest` is left.
    fn yield_first(&mut self, expr: ExprId, index: usize, rest: Value) -> Eval<Option<Value>> {
        let (items, statements) = self.comprehension(expr);
        if let Some(&Statement::Generator(_, source)) = statements.get(index) {
            let source = self.eval(source)?;
            return guard_stack(|| self.generate(expr, index, source, rest));
        }
        match items {
            Items::List(items) => {
                let items = self.delay_all(items);
                Ok((!items.is_empty()).then(|| self.heap.prepend(&items, rest)))
            }
            Items::Range(first, last) => {
                let first = self.number(*first)?;
                let last = last.map(|last| self.number(last)).transpose()?;
                let range = self.count_from(first, last)?;
                (range != Value::NIL).then(|| self.append(range, rest)).transpose()
            }
        }
    }

    fn generate(
        &mut self,
        expr: ExprId,
        index: usize,
        mut source: Value,
        rest: Value,
    ) -> Eval<Option<Value>> {
        let Statement::Generator(pattern, _) = self.comprehension(expr).1[index] else {
            unreachable!("a comprehension is suspended only at a generator")
        };
        while let Some([head, tail]) = self.uncons(source)? {
            self.spend(1)?;
            let first = self.scoped(|this| {
                let mut next = index + 1;
                if !(this.matches(pattern, head)? && this.pass_filters(expr, &mut next)?) {
                    return Ok(None);
                }
                let mut later = rest;
                if tail != Value::NIL {
                    let mut parts = this.capture(&this.in_scope(expr, index));
                    parts.insert_from_slice(0, &[this.heap.int(index as i64), tail, rest]);
                    later = this.heap.make(Tag::Generate, expr.raw(), &parts);
                }
                this.yield_first(expr, next, later)
            })?;
            if first.is_some() {
                return Ok(first);
            }
            source = tail;
        }
        Ok(None)
    }
}
