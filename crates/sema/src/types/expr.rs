//! The rules for expressions other than process operators.

use super::constraint::Constraints;
use super::solver::{Site, Subject};
use super::store::{Atom, Former, Kind, Type, Variable, guarded};
use super::{Checker, site};
use crate::ir::{BinaryOp, ExprId, ExprKind, Items, Literal, Statement, UnaryOp};
use cspcheck_syntax::Span;

impl Checker<'_> {
    /// Says whether `expr` has the `expected` type. Faults deeper inside it do not count.
    pub fn check(&mut self, expr: ExprId, expected: Type) -> bool {
        guarded(|| self.check_unguarded(expr, expected))
    }

    pub fn infer(&mut self, expr: ExprId) -> Type {
        let ty = guarded(|| self.infer_unguarded(expr));
        self.exprs[expr] = Some(ty);
        ty
    }

    /// Checks `expr` against an atom that the text at `reason` asks for.
    pub fn check_atom(&mut self, expr: ExprId, atom: Atom, reason: Span) {
        let expected = self.atom(atom, reason);
        self.check(expr, expected);
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.program.exprs[expr].span
    }

    fn check_unguarded(&mut self, expr: ExprId, expected: Type) -> bool {
        let span = self.span(expr);
        let holds = match &self.program.exprs[expr].kind {
            ExprKind::If(condition, then, otherwise) if !self.is_unknown(expected) => {
                self.check_atom(*condition, Atom::Bool, span);
                self.check(*then, expected) & self.check(*otherwise, expected)
            }
            ExprKind::Let(definitions, body) => {
                self.in_let(definitions, |checker| checker.check(*body, expected))
            }
            ExprKind::Dot(_) => {
                let errors = self.diagnostics.len();
                let found = self.dotted(expr);
                let holds =
                    self.equate(Site { span, subject: Subject::Dotted(expr) }, expected, found);
                self.note_dotted_comparison(expr, errors);
                holds
            }
            _ => {
                let found = self.infer(expr);
                return self.equate(site(span), expected, found);
            }
        };
        self.exprs[expr] = Some(expected);
        holds
    }

    /// The parts of `expr` side by side, for the caller to equate with something.
    pub fn dotted(&mut self, expr: ExprId) -> Type {
        let ExprKind::Dot(parts) = &self.program.exprs[expr].kind else { return self.infer(expr) };
        let parts: Vec<Type> = parts.iter().map(|&part| guarded(|| self.dotted(part))).collect();
        let ty = self.compound(Former::Dot, &parts, self.span(expr));
        self.exprs[expr] = Some(ty);
        ty
    }

    fn infer_unguarded(&mut self, expr: ExprId) -> Type {
        let span = self.span(expr);
        match &self.program.exprs[expr].kind {
            ExprKind::Error => self.error(span),
            ExprKind::Literal(literal) => self.literal(literal, span),
            ExprKind::Symbol(symbol) => self.instantiate(*symbol, span),
            ExprKind::Builtin(builtin) => self.builtin(*builtin, span),
            ExprKind::TimedBuiltin(builtin, timing) => {
                self.timing(*timing);
                self.builtin(*builtin, span)
            }
            ExprKind::Apply(function, arguments) => self.apply(*function, arguments, span),
            ExprKind::Lambda(parameters, body) => {
                let mut types: Vec<Type> = parameters.iter().map(|&p| self.pattern(p)).collect();
                types.push(self.infer(*body));
                self.compound(Former::Function, &types, span)
            }
            ExprKind::Let(definitions, body) => {
                self.in_let(definitions, |checker| checker.infer(*body))
            }
            ExprKind::If(condition, then, otherwise) => {
                self.check_atom(*condition, Atom::Bool, span);
                self.common_type([*then, *otherwise], span)
            }
            ExprKind::Unary(operator, operand) => self.unary(*operator, *operand, span),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, *left, *right, span),
            ExprKind::Dot(_) => {
                let ty = self.fresh(span);
                if self.check(expr, ty) { ty } else { self.error(span) }
            }
            ExprKind::Tuple(parts) => {
                let parts: Vec<Type> = parts.iter().map(|&part| self.infer(part)).collect();
                self.compound(Former::Tuple, &parts, span)
            }
            ExprKind::Sequence(items, statements) => {
                self.statements(statements, Former::Sequence, span);
                let item = self.items(items, span);
                self.compound(Former::Sequence, &[item], span)
            }
            ExprKind::Set(items, statements) => {
                self.statements(statements, Former::Set, span);
                let item = self.items(items, span);
                let item = self.require(span, item, Constraints::SET);
                self.compound(Former::Set, &[item], span)
            }
            ExprKind::Productions(items, statements) => {
                self.statements(statements, Former::Set, span);
                let result = self.constrained(Constraints::YIELDABLE, span);
                for &item in items {
                    let expected = self.extendable(result, span);
                    self.check(item, expected);
                }
                // An atom of its own, or errors would blame the first item's declaration.
                let result = match self.solver.store.find(result).1 {
                    Kind::Atom(atom) => self.atom(atom, span),
                    _ => result,
                };
                self.compound(Former::Set, &[result], span)
            }
            ExprKind::Map(entries) => {
                let key = self.common_type(entries.iter().map(|entry| entry.0), span);
                let key = self.require(span, key, Constraints::SET);
                let value = self.common_type(entries.iter().map(|entry| entry.1), span);
                self.compound(Former::Map, &[key, value], span)
            }
            ExprKind::Process(process, timing) => {
                timing.iter().for_each(|&timing| self.timing(timing));
                self.process(expr, process);
                self.atom(Atom::Proc, span)
            }
        }
    }

    pub fn literal(&mut self, literal: &Literal, span: Span) -> Type {
        match literal {
            Literal::Int(_) => self.atom(Atom::Int, span),
            Literal::Bool(_) => self.atom(Atom::Bool, span),
            Literal::Char(_) => self.atom(Atom::Char, span),
            Literal::String(_) => {
                let char = self.atom(Atom::Char, span);
                self.compound(Former::Sequence, &[char], span)
            }
        }
    }

    /// The generators draw from a `collection`, as the text at `reason` demands.
    pub fn statements(&mut self, statements: &[Statement], collection: Former, reason: Span) {
        for statement in statements {
            match *statement {
                Statement::Filter(condition) => self.check_atom(condition, Atom::Bool, reason),
                Statement::Generator(pattern, source) => {
                    let item = self.item_of(source, collection, reason);
                    self.check_pattern(pattern, item);
                }
            }
        }
    }

    /// The type of the items of `expr`, which must be a `collection`.
    pub fn item_of(&mut self, expr: ExprId, collection: Former, reason: Span) -> Type {
        let span = self.span(expr);
        let (item, found) = (self.fresh(span), self.infer(expr));
        let expected = self.compound(collection, &[item], reason);
        let holds = self.equate(site(span), expected, found);
        if holds && !self.is_error(found) { item } else { self.error(span) }
    }

    fn items(&mut self, items: &Items, span: Span) -> Type {
        match items {
            Items::List(items) => self.common_type(items.iter().copied(), span),
            Items::Range(low, high) => {
                for &bound in [low].into_iter().chain(high) {
                    self.check_atom(bound, Atom::Int, span);
                }
                self.atom(Atom::Int, span)
            }
        }
    }

    /// If the types differ there is no telling which was meant, so the result is an error.
    fn common_type(&mut self, exprs: impl IntoIterator<Item = ExprId>, span: Span) -> Type {
        let (mut common, mut agree) = (None, true);
        for expr in exprs {
            match common {
                Some(ty) if !self.is_error(ty) => agree &= self.check(expr, ty),
                _ => common = Some(self.infer(expr)),
            }
        }
        if agree { common.unwrap_or_else(|| self.fresh(span)) } else { self.error(span) }
    }

    fn apply(&mut self, function: ExprId, arguments: &[ExprId], span: Span) -> Type {
        let ty = self.infer(function);
        if self.is_unknown(ty) {
            let mut types: Vec<Type> = arguments.iter().map(|&a| self.infer(a)).collect();
            let result = self.fresh(span);
            types.push(result);
            let expected = self.compound(Former::Function, &types, span);
            return if self.equate(site(span), expected, ty) { result } else { self.error(span) };
        }
        match self.solver.store.find(ty).1 {
            Kind::Compound(Former::Function, types) if types.len() == arguments.len() + 1 => {
                for (index, &argument) in arguments.iter().enumerate() {
                    self.check(argument, self.solver.store.child(types, index));
                }
                return self.solver.store.child(types, arguments.len());
            }
            Kind::Error => {}
            _ => self.report_bad_call(function, ty, arguments.len(), span),
        }
        for &argument in arguments {
            self.infer(argument);
        }
        self.error(span)
    }

    fn unary(&mut self, operator: UnaryOp, operand: ExprId, span: Span) -> Type {
        let result = if operator == UnaryOp::Not { Atom::Bool } else { Atom::Int };
        match operator {
            UnaryOp::Negate | UnaryOp::Not => self.check_atom(operand, result, span),
            UnaryOp::Length => _ = self.item_of(operand, Former::Sequence, span),
        }
        self.atom(result, span)
    }

    fn binary(&mut self, operator: BinaryOp, left: ExprId, right: ExprId, span: Span) -> Type {
        use BinaryOp::*;
        let ty = match operator {
            Add | Subtract | Multiply | Divide | Modulo => self.atom(Atom::Int, span),
            And | Or => self.atom(Atom::Bool, span),
            Concat => {
                let item = self.fresh(span);
                self.compound(Former::Sequence, &[item], span)
            }
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                let equality = matches!(operator, Equal | NotEqual);
                let ty = self.common_type([left, right], span);
                self.require(span, ty, if equality { Constraints::EQ } else { Constraints::ORD });
                return self.atom(Atom::Bool, span);
            }
        };
        self.check(left, ty);
        self.check(right, ty);
        ty
    }

    fn is_unknown(&mut self, ty: Type) -> bool {
        matches!(self.solver.store.find(ty).1, Kind::Variable(Variable { rigid: None, .. }))
    }

    pub fn is_error(&mut self, ty: Type) -> bool {
        self.solver.store.find(ty).1 == Kind::Error
    }
}
