//! Prefixes, and their `?`, `!` and `$` fields.

use super::operators::Menu;
use crate::captures::each_binding;
use crate::heap::guard_stack;
use crate::interpreter::{Eval, Interpreter, place};
use crate::value::{Tag, Value};
use crate::{Operator, ProcId};
use cspcheck_sema::ir::{
    ExprId, Field, FieldKind, PatternId, PatternKind, Process, SymbolId, Timing,
};

/// Is given each event, or start of one, while the variables of its fields are bound.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Interpreter<'a>, Value) -> Eval<()>;

/// How many fields there are up to the last `$`.
pub(super) fn chosen(fields: &[Field]) -> usize {
    let is_chosen = |field: &Field| matches!(field.kind, FieldKind::Nondeterministic(..));
    fields.iter().rposition(is_chosen).map_or(0, |last| last + 1)
}

impl<'a> Interpreter<'a> {
    pub(super) fn unfold_prefix(&mut self, id: ProcId, process: Value) -> Eval<Operator> {
        let (Process::Prefix { event, fields, then }, timing) = self.syntax(process) else {
            unreachable!("the caller has found a prefix")
        };
        let expr = self.heap.expr(process);
        let (internal, external) = fields.split_at(chosen(fields));
        let start = if self.heap.tag(process) == Tag::Committed {
            let choices = &self.heap.copy(process)[self.captures.of(expr).len()..];
            for (variable, &value) in self.variables(internal).into_iter().zip(&choices[1..]) {
                self.bind(variable, value);
            }
            choices[0]
        } else {
            self.eval(*event)?
        };
        if self.heap.tag(process) == Tag::Process && !internal.is_empty() {
            let (variables, mut branches) = (self.variables(internal), Vec::new());
            self.fill(start, internal, external.is_empty(), &mut |this, start| {
                let mut parts = this.heap.copy(process);
                parts.push(start);
                parts.extend(this.capture(&variables));
                branches.push(this.heap.make(Tag::Committed, expr.raw(), &parts));
                Ok(())
            })?;
            return self.internal_choice(&branches);
        }
        let mut menu = Menu::default();
        if let Some(timing) = timing {
            let tock = self.eval(timing.tock)?;
            menu.prefixes.push((self.event_id(tock)?, id));
        }
        self.offer_prefix(start, external, *then, timing, &mut menu)?;
        Ok(menu.into())
    }

    fn variables(&self, fields: &[Field]) -> Vec<SymbolId> {
        let mut variables = Vec::new();
        for field in fields {
            if let FieldKind::Nondeterministic(pattern, _) | FieldKind::Input(pattern, _) =
                field.kind
            {
                each_binding(self.program, pattern, |variable| variables.push(variable));
            }
        }
        variables
    }

    pub(super) fn offer_prefix(
        &mut self,
        start: Value,
        fields: &[Field],
        then: ExprId,
        timing: Option<Timing>,
        menu: &mut Menu,
    ) -> Eval<()> {
        self.fill(start, fields, true, &mut |this, event| {
            let mut next = this.delay(then);
            if let Some(timing) = timing {
                next = this.after_duration(event, timing, next)?;
            }
            menu.prefixes.push((this.event_id(event)?, this.process_id(next)?));
            Ok(())
        })
    }

    /// Dots on the fields in every way. If they end the prefix, the last takes all that remains.
    fn fill(
        &mut self,
        start: Value,
        fields: &[Field],
        ends: bool,
        visit: Visit<'_, 'a>,
    ) -> Eval<()> {
        self.spend(1)?;
        let Some((field, rest)) = fields.split_first() else { return visit(self, start) };
        let mut go_on =
            |this: &mut Self, longer| guard_stack(|| this.fill(longer, rest, ends, visit));
        let result = match field.kind {
            FieldKind::Output(value) => self.dot_expr(start, value).and_then(|it| go_on(self, it)),
            FieldKind::Input(pattern, set) | FieldKind::Nondeterministic(pattern, set) => {
                let is_last = ends && rest.is_empty();
                match (set, &self.program.patterns[pattern].kind) {
                    (Some(set), _) => self
                        .choices(set)
                        .and_then(|choices| self.input_among(start, pattern, choices, &mut go_on)),
                    (None, PatternKind::Dot(parts)) => {
                        self.input(start, parts, is_last, &mut go_on)
                    }
                    (None, _) => self.input(start, &[pattern], is_last, &mut go_on),
                }
            }
        };
        result.map_err(|error| place(error, field.span))
    }

    fn input_among(
        &mut self,
        start: Value,
        pattern: PatternId,
        choices: Value,
        visit: Visit<'_, 'a>,
    ) -> Eval<()> {
        self.heap.places(choices).try_for_each(|place| {
            let value = self.heap.at(place);
            self.when_matching(pattern, value, |this| {
                let longer = this.dot(start, value)?;
                visit(this, longer)
            })
        })
    }

    /// An input that only the channel's type restricts, one part of its pattern at a time.
    fn input(
        &mut self,
        start: Value,
        parts: &[PatternId],
        is_last: bool,
        visit: Visit<'_, 'a>,
    ) -> Eval<()> {
        let Some((&part, rest)) = parts.split_first() else { return visit(self, start) };
        let mut go_on =
            |this: &mut Self, longer| guard_stack(|| this.input(longer, rest, is_last, visit));
        let fixed = match &self.program.patterns[part].kind {
            PatternKind::Literal(literal) => self.literal(literal),
            PatternKind::Constructor(constructor) => self.bare(*constructor),
            _ if is_last && rest.is_empty() && self.is_incomplete(start) => {
                let events = self.completions(start)?;
                return self.heap.places(events).try_for_each(|place| {
                    let event = self.heap.at(place);
                    let value = self.heap.dotted(&self.suffix(event, start));
                    self.when_matching(part, value, |this| go_on(this, event))
                });
            }
            _ => {
                let choices = self.next_fields(start)?;
                return self.input_among(start, part, choices, &mut go_on);
            }
        };
        self.try_dot(start, fixed)?.map_or(Ok(()), |longer| go_on(self, longer))
    }
}
