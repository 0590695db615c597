//! Expressions to the patterns, generators and fields that they turn out to be.

use super::Builder;
use crate::ast::*;
use crate::token::Symbol;
use crate::{Span, codes};

pub const BOTH_IN_FIELD: &str = "`@@` is not allowed in a field";

/// Syntax that reads like an expression but is none. It stands in the tree as an error node until
/// a pattern, a generator or a field claims it. The span is that of the operator.
#[derive(Clone, Copy)]
pub enum Fragment {
    Wildcard(Span),
    Both(ExprId, ExprId, Span),
    Colon(ExprId, ExprId, Span),
}

impl Builder<'_> {
    pub fn patterns(&mut self, exprs: Vec<ExprId>) -> Vec<PatternId> {
        exprs.into_iter().map(|expr| self.pattern(expr)).collect()
    }

    pub fn pattern(&mut self, expr: ExprId) -> PatternId {
        let expr = self.without_brackets(expr);
        let span = self.tree[expr].span;
        let kind = stacker::maybe_grow(64 << 10, 1 << 20, || self.pattern_kind(expr, span));
        self.tree.patterns.push(Pattern { span, kind })
    }

    fn pattern_kind(&mut self, expr: ExprId, span: Span) -> PatternKind {
        match self.current.fragments.remove(&expr) {
            Some(Fragment::Wildcard(_)) => return PatternKind::Wildcard,
            Some(Fragment::Both(left, right, _)) => {
                return PatternKind::Both(self.pattern(left), self.pattern(right));
            }
            Some(Fragment::Colon(..)) | None => {}
        }
        match self.take(expr) {
            ExprKind::Name(path) => PatternKind::Name(path),
            ExprKind::Literal(literal) => PatternKind::Literal(literal),
            ExprKind::Unary(UnaryOp::Negate, operand) => match self.tree[operand].kind {
                ExprKind::Literal(Literal::Int(n)) => PatternKind::Literal(Literal::Int(-n)),
                _ => self.bad_pattern(span, "in a pattern, only a number can follow `-`"),
            },
            ExprKind::Tuple(parts) => PatternKind::Tuple(self.patterns(parts)),
            ExprKind::Dot(parts) => {
                let parts = self.flatten(parts, |kind| match kind {
                    ExprKind::Dot(parts) => Some(parts.clone()),
                    _ => None,
                });
                PatternKind::Dot(self.patterns(parts))
            }
            ExprKind::Sequence(Items::List(items), statements) if statements.is_empty() => {
                PatternKind::Sequence { front: self.patterns(items), rest: None, back: Vec::new() }
            }
            ExprKind::Binary(BinaryOp::Concat, left, right) => self.concatenation(left, right),
            ExprKind::Set(Items::List(items), statements) if statements.is_empty() => {
                match items[..] {
                    [] => PatternKind::Set(None),
                    [item] => PatternKind::Set(Some(self.pattern(item))),
                    _ => self.bad_pattern(span, "a set pattern can have at most one element"),
                }
            }
            _ => self.bad_pattern(span, "expected a pattern, but this is an expression"),
        }
    }

    fn concatenation(&mut self, left: ExprId, right: ExprId) -> PatternKind {
        let parts = self.flatten(vec![left, right], |kind| match *kind {
            ExprKind::Binary(BinaryOp::Concat, left, right) => Some(vec![left, right]),
            _ => None,
        });
        let (mut front, mut rest, mut back) = (Vec::new(), None, Vec::new());
        for part in self.patterns(parts) {
            let known = if rest.is_none() { &mut front } else { &mut back };
            let span = self.tree[part].span;
            match &self.tree[part].kind {
                PatternKind::Sequence { front: items, rest: None, .. } => known.extend(items),
                PatternKind::Literal(Literal::String(text)) => {
                    for c in text.clone().chars() {
                        let kind = PatternKind::Literal(Literal::Char(c));
                        known.push(self.tree.patterns.push(Pattern { span, kind }));
                    }
                }
                _ if rest.is_none() => rest = Some(part),
                _ => {
                    let message = "a pattern can join at most one sequence of unknown length";
                    return self.bad_pattern(span, message);
                }
            }
        }
        PatternKind::Sequence { front, rest, back }
    }

    /// The operands of an associative operator, however they are bracketed.
    fn flatten(
        &self,
        mut pending: Vec<ExprId>,
        operands: impl Fn(&ExprKind) -> Option<Vec<ExprId>>,
    ) -> Vec<ExprId> {
        let mut flat = Vec::new();
        while let Some(expr) = pending.pop() {
            match operands(&self.tree[self.without_brackets(expr)].kind) {
                Some(inner) => pending.extend(inner),
                None => flat.push(expr),
            }
        }
        flat.reverse();
        flat
    }

    fn bad_pattern(&mut self, span: Span, message: &str) -> PatternKind {
        self.error(codes::INVALID_PATTERN, span, message);
        PatternKind::Error
    }

    pub fn statement(&mut self, expr: ExprId) -> Statement {
        // `@@` is looser than `:`, so `p @@ q : S` arrives as `p @@ (q : S)`.
        if let Some(&Fragment::Both(left, right, at)) = self.current.fragments.get(&expr)
            && let (right, Some(source)) = self.split_colon(right)
        {
            self.current.fragments.insert(expr, Fragment::Both(left, right, at));
            self.tree.exprs[expr].span.end = self.tree[right].span.end;
            return Statement::Generator(self.pattern(expr), source);
        }
        match self.split_colon(expr) {
            (pattern, Some(source)) => Statement::Generator(self.pattern(pattern), source),
            (filter, None) => Statement::Filter(filter),
        }
    }

    pub(super) fn field(
        &mut self,
        symbol: Symbol,
        at: Span,
        operand: ExprId,
        previous: Option<&Field>,
    ) -> Field {
        let span = at.to(self.tree[operand].span);
        if symbol == Symbol::Output {
            return Field { span, kind: FieldKind::Output(operand) };
        }
        let (pattern, source) = self.split_colon(operand);
        let first_new = self.tree.patterns.len();
        let pattern = self.pattern(pattern);
        let mut parts = self.tree.patterns.raw[first_new..].iter();
        if let Some(both) = parts.find(|part| matches!(part.kind, PatternKind::Both(..))) {
            self.report(codes::INVALID_PREFIX, both.span, BOTH_IN_FIELD);
        }
        if symbol == Symbol::Input {
            return Field { span, kind: FieldKind::Input(pattern, source) };
        }
        if previous.is_some_and(|field| !matches!(field.kind, FieldKind::Nondeterministic(..))) {
            self.report(codes::INVALID_PREFIX, span, "a `$` field cannot follow a `?` or a `!`");
        }
        Field { span, kind: FieldKind::Nondeterministic(pattern, source) }
    }

    fn split_colon(&mut self, expr: ExprId) -> (ExprId, Option<ExprId>) {
        let Some(&Fragment::Colon(left, right, _)) = self.current.fragments.get(&expr) else {
            return (expr, None);
        };
        self.current.fragments.remove(&expr);
        (left, Some(right))
    }

    pub fn wildcard(&mut self, span: Span) -> ExprId {
        self.fragment(Fragment::Wildcard(span), span)
    }

    pub(super) fn fragment(&mut self, fragment: Fragment, span: Span) -> ExprId {
        let expr = self.expr((ExprKind::Error(Vec::new()), span));
        self.current.fragments.insert(expr, fragment);
        expr
    }

    /// Reports the fragments that nothing has claimed.
    pub(super) fn reject_fragments(&mut self) {
        for fragment in std::mem::take(&mut self.current.fragments).into_values().rev() {
            let (span, message) = match fragment {
                Fragment::Wildcard(span) => (span, "`_` is allowed only in a pattern"),
                Fragment::Both(.., span) => (span, "`@@` is allowed only in a pattern"),
                Fragment::Colon(.., span) => {
                    (span, "`:` is allowed only in an input `c?x:S` or a generator `x:S`")
                }
            };
            self.error(codes::INVALID_PATTERN, span, message);
        }
    }

    fn without_brackets(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Paren(inner) = self.tree[expr].kind {
            expr = inner;
        }
        expr
    }

    /// Moves out a node that is being converted.
    pub(super) fn take(&mut self, expr: ExprId) -> ExprKind {
        std::mem::replace(&mut self.tree.exprs[expr].kind, ExprKind::Error(Vec::new()))
    }
}
