//! The later passes over declarations: their patterns, and then their bodies.

use super::declare::{Task, Work};
use super::modules::Node;
use super::patterns::Binder;
use super::scopes::Site;
use super::{Context, Resolver, count};
use crate::codes;
use crate::index::{BindingKind, Role};
use crate::ir::{self, DefinitionId, DefinitionKind, Place, SymbolId};
use cspcheck_syntax::ast;
use cspcheck_syntax::{Diagnostic, Span};

impl<'a> Resolver<'a> {
    pub(super) fn define(&mut self, tasks: &[Task<'a>]) {
        for task in tasks {
            self.within(task.context, |this| this.bind_pattern(&task.work));
        }
        for task in tasks {
            if task.context.place != Place::Let {
                self.modules.dependent = task.work.node();
            }
            self.within(task.context, |this| this.finish(&task.work));
        }
    }

    pub(super) fn let_expr(
        &mut self,
        span: Span,
        decls: &[ast::DeclId],
        body: ast::ExprId,
    ) -> ir::ExprKind {
        self.scoped(span, |this| {
            let first = this.program.definitions.len();
            let mut tasks = Vec::new();
            let inside = Context { place: Place::Let, ..this.context };
            this.within(inside, |this| this.declare_all(decls, &mut tasks));
            let definitions =
                (first..this.program.definitions.len()).map(DefinitionId::new).collect();
            this.define(&tasks);
            ir::ExprKind::Let(definitions, this.expr(body))
        })
    }

    fn bind_pattern(&mut self, work: &Work<'a>) {
        let (definition, pattern) = match *work {
            Work::Pattern(definition, pattern, site) => {
                (definition, self.left_side(pattern, Binder::definition(definition, site)))
            }
            Work::Parameter(definition, pattern) => {
                let site = Site { extent: self.tree()[pattern].span, doc: None };
                let binder =
                    Binder { kind: BindingKind::Variable, ..Binder::definition(definition, site) };
                let pattern = self.pattern(pattern, binder);
                if self.context.instance.is_none() {
                    self.program.definitions[definition].kind =
                        DefinitionKind::Parameter { pattern };
                    return;
                }
                (definition, pattern)
            }
            _ => return,
        };
        let body = self.add_expr(self.program.patterns[pattern].span, ir::ExprKind::Error);
        self.program.definitions[definition].kind = match self.program.patterns[pattern].kind {
            ir::PatternKind::Bind(symbol) => DefinitionKind::Value { symbol, body },
            _ => DefinitionKind::Pattern { pattern, body },
        };
    }

    fn finish(&mut self, work: &Work<'a>) {
        match *work {
            Work::Pattern(..) | Work::Parameter(..) => {}
            Work::Body(definition, body) => {
                let body = self.expr(body);
                self.replace_body(definition, body);
            }
            Work::Function(definition, symbol, clauses) => {
                let clauses = self.clauses(clauses);
                self.program.definitions[definition].kind =
                    DefinitionKind::Function { symbol, clauses };
            }
            Work::Subtype(definition, symbol, variants) => {
                self.program.definitions[definition].kind = self.subtype(symbol, variants);
            }
            Work::Fields(ref constructors, fields) => {
                let fields = self.exprs(fields);
                for &constructor in constructors {
                    self.program.constructors[constructor].fields.clone_from(&fields);
                }
            }
            Work::Annotation(decl) => self.annotate(decl),
            Work::Section(section, definition, duration) => {
                self.define_section(section, definition, duration);
            }
            Work::Assertion(assertion) if self.files.assertions.is_empty() => {
                self.assertion(assertion);
            }
            Work::Assertion(_) => {}
            Work::Print(span, print) => self.print(span, print),
        }
    }

    /// A bad `print` does not stop loading, so it keeps its errors to itself.
    fn print(&mut self, span: Span, print: &ast::Print) {
        let first = self.diagnostics.len();
        let expr = self.expr(print.expr);
        let mut errors = print.errors.clone();
        errors.extend(self.diagnostics.extract_if(first.., |diagnostic| diagnostic.is_error()));
        self.program.prints.push(ir::Print { span, text: print.text.clone(), expr, errors });
    }

    /// Gives the old body, if the definition is of a kind that has one.
    pub(super) fn replace_body(&mut self, id: DefinitionId, new: ir::ExprId) -> Option<ir::ExprId> {
        match &mut self.program.definitions[id].kind {
            DefinitionKind::Value { body, .. }
            | DefinitionKind::Pattern { body, .. }
            | DefinitionKind::Nametype { body, .. } => Some(std::mem::replace(body, new)),
            _ => None,
        }
    }

    /// Keeps the clauses that have the shape of the first.
    fn clauses(&mut self, clauses: &'a [ast::Clause]) -> Vec<ir::Clause> {
        let first = &clauses[0];
        let mut lowered = Vec::new();
        let mut by_cases = false;
        for (position, clause) in clauses.iter().enumerate() {
            let binder = Binder {
                by_cases: by_cases || position + 1 < clauses.len(),
                ..Binder::variable(clause.span)
            };
            let (parameters, body) = self.scoped(clause.span, |this| {
                let first_pattern = this.program.patterns.len();
                let lists = clause.parameters.iter().map(|list| this.patterns(list, binder));
                let parameters = lists.collect();
                by_cases |= this.program.patterns.raw[first_pattern..]
                    .iter()
                    .any(|pattern| matches!(pattern.kind, ir::PatternKind::Constructor(_)));
                (parameters, this.expr(clause.body))
            });
            if clause.parameters.iter().map(Vec::len).eq(first.parameters.iter().map(Vec::len)) {
                lowered.push(ir::Clause { span: clause.span, parameters, body });
            } else {
                let (this, that) = (shape(clause), shape(first));
                let message = format!("this clause takes {this}, but the first takes {that}");
                let error = Diagnostic::error(codes::CLAUSE_SHAPE, clause.name_span, message);
                self.report(error.with_related(first.name_span, "the first clause"));
            }
        }
        lowered
    }

    fn subtype(&mut self, symbol: SymbolId, variants: &[ast::Variant]) -> DefinitionKind {
        let mut clauses = Vec::new();
        for variant in variants {
            let fields = self.exprs(&variant.fields);
            if let Some(constructor) = self.constructor(&variant.constructor, Role::Use) {
                clauses.push(ir::SubtypeClause { span: variant.span, constructor, fields });
            }
        }
        if clauses.is_empty() {
            let body = self.add_expr(self.program.symbols[symbol].span, ir::ExprKind::Error);
            return DefinitionKind::Value { symbol, body };
        }
        DefinitionKind::Subtype { symbol, clauses }
    }
}

impl Work<'_> {
    /// What depends on the names that this work resolves.
    fn node(&self) -> Option<Node> {
        match self {
            Work::Body(id, _) | Work::Function(id, ..) | Work::Subtype(id, ..) => {
                Some(Node::Definition(*id))
            }
            Work::Fields(constructors, _) => constructors.first().copied().map(Node::Constructor),
            _ => None,
        }
    }
}

fn shape(clause: &ast::Clause) -> String {
    let lists: Vec<_> = clause.parameters.iter().map(|it| count(it.len(), "argument")).collect();
    lists.join(" and then ")
}
