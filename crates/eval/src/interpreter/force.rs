//! Running suspensions, and bringing values to their normal forms.

use super::{Eval, Interpreter};
use crate::heap::{Flag, guard_stack};
use crate::lap::Lap;
use crate::value::{Tag, Value, Values};
use crate::{Error, Limit};

/// The steps that may go into a value that a process holds but may never use.
const SPECULATION_STEPS: u64 = 1 << 20;

/// A process may hold a process that holds a process, without end.
const SPECULATION_DEPTH: usize = 24;

impl Interpreter<'_> {
    /// Evaluates a value as far as its outermost constructor.
    #[inline]
    pub fn force(&mut self, value: Value) -> Eval {
        if !self.heap.tag(value).is_suspended() {
            return Ok(value);
        }
        match self.heap.memo(value) {
            Some(result) => Ok(result),
            None => guard_stack(|| self.run(value)),
        }
    }

    fn run(&mut self, suspension: Value) -> Eval {
        if self.heap.has(suspension, Flag::Running) {
            return Err(self.circular(suspension));
        }
        self.spend(1)?;
        self.heap.set(suspension, Flag::Running);
        let result = self.scoped(|this| match this.heap.tag(suspension) {
            Tag::Thunk => {
                let expr = this.heap.expr(suspension);
                this.enter(this.captures.of(expr), suspension);
                this.eval(expr)
            }
            Tag::Constant => this.constant(suspension),
            _ => this.resume_sequence(suspension),
        });
        self.heap.clear(suspension, Flag::Running);
        self.heap.set_memo(suspension, *result.as_ref().unwrap_or(&Value::NONE));
        result
    }

    /// Evaluates a value completely, after which equal values are the same node. A finite set
    /// becomes explicit.
    #[inline]
    pub fn normal(&mut self, value: Value) -> Eval {
        if self.heap.is_normal(value) { Ok(value) } else { guard_stack(|| self.normalise(value)) }
    }

    fn normalise(&mut self, value: Value) -> Eval {
        let value = self.force(value)?;
        if self.heap.is_normal(value) {
            return Ok(value);
        }
        if let Some(normal) = self.heap.memo(value) {
            return Ok(normal);
        }
        self.spend(1)?;
        let normal = match self.heap.tag(value) {
            Tag::Cons => return self.normal_sequence(value),
            tag if tag.is_set() && !self.is_infinite(value)? => return self.explicit(value),
            // The memo of a symbolic set is kept for its members.
            tag if tag.is_set() => {
                let normal = self.representative(value)?;
                self.heap.set(normal, Flag::Normal);
                return Ok(normal);
            }
            Tag::Function | Tag::Lambda | Tag::Builtin | Tag::List => {
                self.rebuild(value, Self::settle)?
            }
            _ => self.rebuild(value, Self::normal)?,
        };
        self.record_normal(value, normal);
        Ok(normal)
    }

    fn record_normal(&mut self, value: Value, normal: Value) {
        self.heap.set(normal, Flag::Normal);
        if value != normal {
            self.heap.set_memo(value, normal);
        }
    }

    fn rebuild(&mut self, node: Value, change: fn(&mut Self, Value) -> Eval) -> Eval {
        let mut parts = self.heap.copy(node);
        for part in &mut parts {
            *part = change(self, *part)?;
        }
        Ok(self.heap.make(self.heap.tag(node), self.heap.head(node), &parts))
    }

    fn normal_sequence(&mut self, sequence: Value) -> Eval {
        let mut cells = Vec::new();
        let tail = self.normal_cells(sequence, &mut cells);
        if tail.is_err() && self.state.speculations > 0 {
            // Otherwise a process that walks along an endless sequence would try at every step.
            cells.iter().for_each(|&(cell, _)| self.heap.set(cell, Flag::Stuck));
        }
        Ok(cells.into_iter().rev().fold(tail?, |tail, (cell, head)| {
            let normal = self.heap.cons(head, tail);
            self.record_normal(cell, normal);
            normal
        }))
    }

    /// Lists the cells with their normal heads, up to the first tail that is normal already.
    fn normal_cells(&mut self, mut cell: Value, cells: &mut Vec<(Value, Value)>) -> Eval {
        let mut lap = Lap::new();
        while !self.heap.is_normal(cell) {
            self.spend(1)?;
            if self.state.speculations > 0 && self.heap.has(cell, Flag::Stuck) {
                return Err(Box::new(Limit::Fuel.into()));
            }
            let [head, tail] = self.heap.unpack(cell);
            cells.push((cell, self.normal(head)?));
            let tail = self.finite_tail(tail, &mut lap)?;
            cell = self.heap.current(tail);
        }
        Ok(cell)
    }

    /// As much of the normal form as can be had without an error or a long computation. This is
    /// what makes `P(1 + 1)` and `P(2)` one state, although arguments are lazy.
    #[inline]
    pub fn settle(&mut self, value: Value) -> Eval {
        let value = self.heap.current(value);
        if self.heap.is_normal(value) { Ok(value) } else { guard_stack(|| self.speculate(value)) }
    }

    pub fn settle_all(&mut self, mut values: Values) -> Eval<Values> {
        for value in &mut values {
            *value = self.settle(*value)?;
        }
        Ok(values)
    }

    fn speculate(&mut self, value: Value) -> Eval {
        if self.state.speculations >= SPECULATION_DEPTH {
            return Ok(value);
        }
        if !self.heap.has(value, Flag::Stuck) {
            let settled = self.attempt(SPECULATION_STEPS, |this| {
                let value = this.force(value)?;
                if this.is_best_symbolic(value)? { Ok(value) } else { this.normal(value) }
            })?;
            if let Some(settled) = settled {
                return Ok(settled);
            }
        }
        let value = self.heap.current(value);
        if value.is_small() {
            return Ok(value);
        }
        self.heap.set(value, Flag::Stuck);
        match self.heap.tag(value) {
            Tag::Tuple | Tag::Map | Tag::Dotted => self.rebuild(value, Self::settle),
            _ => Ok(value),
        }
    }

    /// Forces a value if that takes few steps, raises no error and builds on nothing that failed so.
    pub(super) fn hasten(&mut self, value: Value, steps: u64) -> Eval {
        let value = self.heap.current(value);
        if !self.heap.tag(value).is_suspended() || self.state.speculations >= SPECULATION_DEPTH {
            return Ok(value);
        }
        let is_slow = |&part: &Value| self.heap.has(self.heap.current(part), Flag::Slow);
        if !(is_slow(&value) || self.heap.parts(value).iter().any(is_slow))
            && let Some(forced) = self.attempt(steps, |this| this.force(value))?
        {
            return Ok(forced);
        }
        self.heap.set(value, Flag::Slow);
        Ok(value)
    }

    /// Does work that nobody has asked for yet: `None` if it fails or takes more than `steps`.
    fn attempt(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> Eval) -> Eval<Option<Value>> {
        let outer = self.state.meter.begin_speculation(steps);
        self.state.speculations += 1;
        let result = work(self);
        self.state.speculations -= 1;
        let may_go_on = self.state.meter.end_speculation(outer);
        match result.as_ref().map_err(|error| &**error) {
            Err(Error::Script(_)) => Ok(None),
            Err(Error::Limit(Limit::Fuel, _)) if may_go_on => Ok(None),
            _ => result.map(Some),
        }
    }
}
