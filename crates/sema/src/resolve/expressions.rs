//! Expressions other than process operators.

use super::patterns::Binder;
use super::{Resolver, guarded};
use crate::builtin::Builtin;
use crate::index::{BindingKind, Role, Target};
use crate::ir::{ExprId, ExprKind, Items, Statement};
use cspcheck_syntax::{Span, ast};

impl Resolver<'_> {
    pub(super) fn expr(&mut self, id: ast::ExprId) -> ExprId {
        guarded(|| self.lower(id))
    }

    pub(super) fn exprs(&mut self, ids: &[ast::ExprId]) -> Vec<ExprId> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    pub(super) fn expr_pairs(
        &mut self,
        pairs: &[(ast::ExprId, ast::ExprId)],
    ) -> Vec<(ExprId, ExprId)> {
        pairs.iter().map(|&(left, right)| (self.expr(left), self.expr(right))).collect()
    }

    fn lower(&mut self, id: ast::ExprId) -> ExprId {
        let expr = &self.tree()[id];
        let span = expr.span;
        let kind = match &expr.kind {
            ast::ExprKind::Paren(inner) => return self.expr(*inner),
            ast::ExprKind::Error(parts) => {
                let quiet = std::mem::replace(&mut self.quiet, true);
                self.exprs(parts);
                self.quiet = quiet;
                ExprKind::Error
            }
            ast::ExprKind::Literal(value) => ExprKind::Literal(value.clone()),
            ast::ExprKind::Name(path) => self.name(path),
            ast::ExprKind::Apply(function, arguments) => self.apply(span, *function, arguments),
            ast::ExprKind::Lambda(parameters, body) => self.scoped(span, |this| {
                let parameters = this.patterns(parameters, Binder::variable(span));
                ExprKind::Lambda(parameters, this.expr(*body))
            }),
            ast::ExprKind::Let(decls, body) => self.let_expr(span, decls, *body),
            ast::ExprKind::If(condition, then, otherwise) => {
                ExprKind::If(self.expr(*condition), self.expr(*then), self.expr(*otherwise))
            }
            ast::ExprKind::Unary(op, operand) => ExprKind::Unary(*op, self.expr(*operand)),
            ast::ExprKind::Binary(op, left, right) => {
                ExprKind::Binary(*op, self.expr(*left), self.expr(*right))
            }
            ast::ExprKind::Dot(parts) => ExprKind::Dot(self.exprs(parts)),
            ast::ExprKind::Tuple(parts) => ExprKind::Tuple(self.exprs(parts)),
            ast::ExprKind::Sequence(items, statements) => {
                let (statements, items) = self.under(span, statements, |this| this.items(items));
                ExprKind::Sequence(items, statements)
            }
            ast::ExprKind::Set(items, statements) => {
                let (statements, items) = self.under(span, statements, |this| this.items(items));
                ExprKind::Set(items, statements)
            }
            ast::ExprKind::Productions(heads, statements) => {
                let (statements, heads) = self.under(span, statements, |this| this.exprs(heads));
                ExprKind::Productions(heads, statements)
            }
            ast::ExprKind::Map(entries) => ExprKind::Map(self.expr_pairs(entries)),
            ast::ExprKind::Process(process) => {
                ExprKind::Process(Box::new(self.process(span, process)), self.timing())
            }
        };
        self.add_expr(span, kind)
    }

    fn name(&mut self, path: &ast::Path) -> ExprKind {
        let builtin = match self.resolve(path, Role::Use) {
            None => return ExprKind::Error,
            Some(Target::Builtin(builtin)) => builtin,
            Some(target @ Target::Binding(binding)) => {
                let binding = &self.index.bindings[binding];
                match (binding.symbol, binding.kind) {
                    (Some(symbol), _) => return ExprKind::Symbol(symbol),
                    (_, BindingKind::Builtin(builtin)) => builtin,
                    _ => {
                        self.report_wrong_kind(&path.name, target, "a value");
                        return ExprKind::Error;
                    }
                }
            }
        };
        self.builtin_expr(builtin, path.name.span)
    }

    fn apply(&mut self, span: Span, function: ast::ExprId, arguments: &[ast::ExprId]) -> ExprKind {
        let function = self.expr(function);
        let mut arguments = self.exprs(arguments);
        let prioritises = matches!(
            self.program.exprs[function].kind,
            ExprKind::Builtin(Builtin::Prioritise | Builtin::PrioritiseNocache)
        );
        if prioritises && let [_, first, .., last] = arguments[..] {
            self.warn_of_fdr2(span, "`prioritise(P, A, B)`", "write `prioritise(P, <A, B>)`");
            let span = self.program.exprs[first].span.to(self.program.exprs[last].span);
            let levels = Items::List(arguments.split_off(1));
            arguments.push(self.add_expr(span, ExprKind::Sequence(levels, Vec::new())));
        }
        ExprKind::Apply(function, arguments)
    }

    fn items(&mut self, items: &ast::Items) -> Items {
        match items {
            ast::Items::List(items) => Items::List(self.exprs(items)),
            ast::Items::Range(low, high) => {
                Items::Range(self.expr(*low), high.map(|high| self.expr(high)))
            }
        }
    }

    /// Reads `statements`, and then does `work` in the scope of their variables.
    pub(super) fn under<T>(
        &mut self,
        span: Span,
        statements: &[ast::Statement],
        work: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<Statement>, T) {
        self.scoped(span, |this| {
            let statements = statements.iter().map(|it| this.statement(span, it)).collect();
            (statements, work(this))
        })
    }

    fn statement(&mut self, span: Span, statement: &ast::Statement) -> Statement {
        match *statement {
            ast::Statement::Generator(pattern, source) => {
                let source = self.expr(source);
                Statement::Generator(self.pattern(pattern, Binder::variable(span)), source)
            }
            ast::Statement::Filter(condition) => Statement::Filter(self.expr(condition)),
        }
    }
}
