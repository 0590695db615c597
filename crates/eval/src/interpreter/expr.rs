//! Expressions, at once or on demand.

use super::{Eval, Interpreter};
use crate::codes;
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{
    BinaryOp, DefinitionKind, ExprId, ExprKind, Items, Literal, Statement, SymbolId, SymbolKind,
    UnaryOp,
};

/// How deep an expression may be and still be computed rather than suspended.
const QUICK_DEPTH: usize = 6;

impl Interpreter<'_> {
    /// Evaluates as far as the outermost constructor.
    #[inline]
    pub fn eval(&mut self, expr: ExprId) -> Eval {
        let result = match &self.program.exprs[expr].kind {
            ExprKind::Literal(literal) => return Ok(self.literal(literal)),
            ExprKind::Symbol(symbol) => {
                let value = self.symbol(*symbol);
                self.force(value)
            }
            _ => guard_stack(|| self.compound(expr)),
        };
        self.located(expr, result)
    }

    fn compound(&mut self, expr: ExprId) -> Eval {
        self.spend(1)?;
        match &self.program.exprs[expr].kind {
            ExprKind::Literal(_) | ExprKind::Symbol(_) => self.eval(expr),
            ExprKind::Error => Err(self.fail(codes::WRONG_KIND, "this expression has errors")),
            ExprKind::Builtin(builtin) => self.builtin_value(*builtin),
            ExprKind::TimedBuiltin(builtin, timing) => self.timed_builtin(*builtin, *timing),
            ExprKind::Apply(function, arguments) => self.application(expr, *function, arguments),
            ExprKind::Lambda(..) => Ok(self.close(Tag::Lambda, expr)),
            ExprKind::Let(_, body) => self.eval(*body),
            ExprKind::If(condition, then, otherwise) => {
                let branch = if self.truth(*condition)? { then } else { otherwise };
                self.eval(*branch)
            }
            ExprKind::Unary(operator, operand) => self.unary(*operator, *operand),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, *left, *right),
            ExprKind::Dot(parts) => {
                let first = self.eval(parts[0])?;
                parts[1..].iter().try_fold(first, |left, &part| self.dot_expr(left, part))
            }
            ExprKind::Tuple(parts) => {
                let parts = self.delay_all(parts);
                Ok(self.heap.tuple(&parts))
            }
            ExprKind::Sequence(..) => self.comprehend(expr, 0, Value::NIL),
            ExprKind::Set(items, statements) => self.set_expr(items, statements),
            ExprKind::Productions(items, statements) => {
                let sets = self.gather(items, statements, |this, item| {
                    let value = this.eval(item)?;
                    this.productions(value)
                })?;
                self.union(&sets)
            }
            ExprKind::Map(entries) => self.map_expr(entries),
            ExprKind::Process(process, timing) => self.process_expr(expr, process, *timing),
        }
    }

    /// Evaluates completely, without suspending parts that are about to be needed.
    pub fn eval_normal(&mut self, expr: ExprId) -> Eval {
        let parts = |this: &mut Self, parts: &[ExprId]| -> Eval<Values> {
            guard_stack(|| parts.iter().map(|&part| this.eval_normal(part)).collect())
        };
        match &self.program.exprs[expr].kind {
            ExprKind::Tuple(items) => parts(self, items).map(|parts| self.heap.tuple(&parts)),
            ExprKind::Sequence(Items::List(items), statements) if statements.is_empty() => {
                parts(self, items).map(|items| self.heap.prepend(&items, Value::NIL))
            }
            _ => {
                let value = self.eval(expr)?;
                let normal = self.normal(value);
                self.located(expr, normal)
            }
        }
    }

    /// The value of an expression if that is at hand, and otherwise a suspension.
    pub fn delay(&mut self, expr: ExprId) -> Value {
        self.quick(expr, QUICK_DEPTH).unwrap_or_else(|| self.close(Tag::Thunk, expr))
    }

    #[inline(never)]
    pub fn delay_all(&mut self, exprs: &[ExprId]) -> Values {
        exprs.iter().map(|&expr| self.delay(expr)).collect()
    }

    /// Does work that is cheaper than a suspension and cannot fail.
    fn quick(&mut self, expr: ExprId, depth: usize) -> Option<Value> {
        let depth = depth.checked_sub(1)?;
        let parts = |this: &mut Self, parts: &[ExprId]| -> Values {
            let part =
                |&part| this.quick(part, depth).unwrap_or_else(|| this.close(Tag::Thunk, part));
            parts.iter().map(part).collect()
        };
        match &self.program.exprs[expr].kind {
            ExprKind::Literal(literal) => Some(self.literal(literal)),
            ExprKind::Symbol(symbol) => {
                let value = self.symbol(*symbol);
                Some(self.heap.current(value))
            }
            ExprKind::Binary(operator, left, right) if arithmetic(*operator, 1, 1).is_some() => {
                let left = self.quick(*left, depth)?.as_small()?;
                let right = self.quick(*right, depth)?.as_small()?;
                Value::small(arithmetic(*operator, left, right)?)
            }
            ExprKind::Tuple(items) => {
                let items = parts(self, items);
                Some(self.heap.tuple(&items))
            }
            ExprKind::Sequence(Items::List(items), statements)
                if statements.is_empty() && items.len() <= 4 =>
            {
                let items = parts(self, items);
                Some(self.heap.prepend(&items, Value::NIL))
            }
            ExprKind::Process(process, timing) => self.quick_process(expr, process, *timing),
            _ => None,
        }
    }

    #[inline(never)]
    fn close(&mut self, tag: Tag, expr: ExprId) -> Value {
        let captured = self.capture(self.captures.of(expr));
        self.heap.make(tag, expr.raw(), &captured)
    }

    #[inline]
    pub fn literal(&mut self, literal: &Literal) -> Value {
        match literal {
            Literal::Int(number) => self.heap.int(*number),
            Literal::Bool(truth) => Value::from(*truth),
            Literal::Char(character) => self.heap.make(Tag::Char, (*character).into(), &[]),
            Literal::String(text) => self.heap.string(text),
        }
    }

    /// What a name stands for, which may be suspended.
    #[inline]
    fn symbol(&mut self, symbol: SymbolId) -> Value {
        match self.program.symbols[symbol].kind {
            SymbolKind::Variable => self.state.slots[symbol],
            _ => match self.state.constants[symbol] {
                Value::NONE => self.declared(symbol),
                known => known,
            },
        }
    }

    #[inline(never)]
    fn declared(&mut self, symbol: SymbolId) -> Value {
        let value = match self.program.symbols[symbol].kind {
            SymbolKind::Variable => return self.state.slots[symbol],
            SymbolKind::Constructor(constructor) => self.bare(constructor),
            SymbolKind::Defined(definition) => {
                let captured = self.capture(self.captures.of_definition(definition));
                let value = match self.program.definitions[definition].kind {
                    DefinitionKind::Function { .. } => {
                        self.heap.make(Tag::Function, definition.raw(), &captured)
                    }
                    _ => self.heap.make(Tag::Constant, symbol.raw(), &captured),
                };
                if !captured.is_empty() {
                    return value;
                }
                value
            }
        };
        self.state.constants[symbol] = value;
        value
    }

    #[inline]
    pub fn truth(&mut self, expr: ExprId) -> Eval<bool> {
        match self.eval(expr)? {
            Value::TRUE => Ok(true),
            Value::FALSE => Ok(false),
            other => self.located(expr, Err(self.wrong_kind(other, "a boolean"))),
        }
    }

    #[inline]
    pub fn number(&mut self, expr: ExprId) -> Eval<i64> {
        let value = self.eval(expr)?;
        self.int(value)
    }

    #[inline]
    pub fn int(&mut self, value: Value) -> Eval<i64> {
        let value = self.force(value)?;
        self.heap.as_int(value).ok_or_else(|| self.wrong_kind(value, "an integer"))
    }

    fn unary(&mut self, operator: UnaryOp, operand: ExprId) -> Eval {
        match operator {
            UnaryOp::Not => Ok(Value::from(!self.truth(operand)?)),
            UnaryOp::Negate => {
                let number = self.number(operand)?;
                self.calculate(BinaryOp::Subtract, 0, number)
            }
            UnaryOp::Length => {
                let sequence = self.eval(operand)?;
                self.length(sequence)
            }
        }
    }

    fn binary(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> Eval {
        use BinaryOp::*;
        match operator {
            And => Ok(Value::from(self.truth(left)? && self.truth(right)?)),
            Or => Ok(Value::from(self.truth(left)? || self.truth(right)?)),
            Concat => self.concatenation(left, right),
            Add | Subtract | Multiply | Divide | Modulo => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                self.calculate(operator, left, right)
            }
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                let (left, right) = (self.eval(left)?, self.eval(right)?);
                Ok(Value::from(match operator {
                    Equal => self.equal(left, right)?,
                    NotEqual => !self.equal(left, right)?,
                    Less => self.less(left, right)?,
                    Greater => self.less(right, left)?,
                    LessOrEqual => self.at_most(left, right)?,
                    _ => self.at_most(right, left)?,
                }))
            }
        }
    }

    pub fn calculate(&mut self, operator: BinaryOp, left: i64, right: i64) -> Eval {
        match arithmetic(operator, left, right) {
            Some(result) => Ok(self.heap.int(result)),
            None => Err(self.arithmetic_failure(operator, left, right)),
        }
    }

    #[inline(never)]
    fn set_expr(&mut self, items: &Items, statements: &[Statement]) -> Eval {
        match items {
            Items::List(items) => {
                let members = self.gather(items, statements, Self::member)?;
                Ok(self.heap.set_of(members))
            }
            Items::Range(first, last) => {
                let ranges = self.gather(&[*first], statements, |this, first| {
                    let first = this.number(first)?;
                    let last = last.map(|last| this.number(last)).transpose()?;
                    Ok(this.range_set(first, last))
                })?;
                self.union(&ranges)
            }
        }
    }

    /// Evaluates each item under each binding of statements that draw from sets.
    pub fn gather(
        &mut self,
        items: &[ExprId],
        statements: &[Statement],
        mut eval: impl FnMut(&mut Self, ExprId) -> Eval,
    ) -> Eval<Vec<Value>> {
        let mut values = Vec::with_capacity(items.len());
        self.for_each_binding(statements, &mut |this| {
            for &item in items {
                values.push(eval(this, item)?);
            }
            Ok(())
        })?;
        Ok(values)
    }

    /// The generators draw from sets, or from finite sequences.
    pub fn for_each_binding(
        &mut self,
        statements: &[Statement],
        visit: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        for (index, statement) in statements.iter().enumerate() {
            match *statement {
                Statement::Filter(condition) if self.truth(condition)? => {}
                Statement::Filter(_) => return Ok(()),
                Statement::Generator(pattern, source) => {
                    let rest = &statements[index + 1..];
                    let choices = self.choices(source)?;
                    return guard_stack(|| {
                        self.heap.places(choices).try_for_each(|place| {
                            self.when_matching(pattern, self.heap.at(place), |this| {
                                this.for_each_binding(rest, visit)
                            })
                        })
                    });
                }
            }
        }
        visit(self)
    }

    /// A node whose parts are the members of a set or a sequence, in order.
    pub fn choices(&mut self, source: ExprId) -> Eval {
        let value = self.eval(source)?;
        let choices = match self.heap.tag(value) {
            Tag::Nil | Tag::Cons => self.items(value).map(|items| self.heap.list(&items)),
            _ => self.ordered(value),
        };
        self.located(source, choices)
    }
}

/// Division rounds down, so a remainder has the sign of its divisor.
#[inline]
fn arithmetic(operator: BinaryOp, left: i64, right: i64) -> Option<i64> {
    let inexact = || left.wrapping_rem(right) != 0 && (left < 0) != (right < 0);
    match operator {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide => Some(left.checked_div(right)? - i64::from(inexact())),
        BinaryOp::Modulo if right != 0 => {
            Some(left.wrapping_rem(right) + if inexact() { right } else { 0 })
        }
        _ => None,
    }
}
