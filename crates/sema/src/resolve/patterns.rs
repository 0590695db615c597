//! Patterns. A name in one binds a variable, unless it is a channel or a constructor.

use super::scopes::Site;
use super::{Resolver, guarded};
use crate::builtin::Builtin;
use crate::codes;
use crate::index::{BindingId, BindingKind, Role, Target};
use crate::ir::{ConstructorId, DefinitionId, Literal, PatternId, PatternKind, SymbolKind};
use cspcheck_syntax::ast::{self, Name, Path};
use cspcheck_syntax::{Diagnostic, Severity, Span};

/// What a pattern makes of its names.
#[derive(Clone, Copy)]
pub(super) struct Binder<'a> {
    pub kind: BindingKind,
    pub symbol: SymbolKind,
    pub site: Site<'a>,
    /// In a function that is defined by cases, where a constructor is no surprise.
    pub by_cases: bool,
}

impl<'a> Binder<'a> {
    pub fn variable(extent: Span) -> Self {
        let (kind, site) = (BindingKind::Variable, Site { extent, doc: None });
        Binder { kind, symbol: SymbolKind::Variable, site, by_cases: false }
    }

    pub fn definition(definition: DefinitionId, site: Site<'a>) -> Self {
        let symbol = SymbolKind::Defined(definition);
        Binder { kind: BindingKind::Value, symbol, site, by_cases: false }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn pattern(&mut self, id: ast::PatternId, binder: Binder) -> PatternId {
        self.part(id, binder, false)
    }

    pub(super) fn patterns(&mut self, ids: &[ast::PatternId], binder: Binder) -> Vec<PatternId> {
        ids.iter().map(|&id| self.pattern(id, binder)).collect()
    }

    /// The left side of `p = e`, where a lone name is meant as a definition.
    pub(super) fn left_side(&mut self, id: ast::PatternId, binder: Binder) -> PatternId {
        let pattern = &self.tree()[id];
        let name = match &pattern.kind {
            ast::PatternKind::Name(path) if path.modules.is_empty() => &path.name,
            _ => return self.pattern(id, binder),
        };
        let outer = self.lookup(&name.text).filter(|_| self.sibling(&name.text).is_none());
        let kind = match outer.and_then(|it| Some((it, self.as_constructor(it)?))) {
            Some((binding, constructor)) => {
                self.refer(name.span, Target::Binding(binding), Role::Match);
                let mut warning = self.explain_match(name, binding);
                (warning.severity, warning.code) = (Severity::Warning, codes::DEFINES_NOTHING);
                self.report(warning);
                PatternKind::Constructor(constructor)
            }
            None => self.bind_variable(name, binder),
        };
        self.add_pattern(pattern.span, kind)
    }

    /// `opens` is set where fields are dotted on, so that a constructor is plainly meant.
    fn part(&mut self, id: ast::PatternId, binder: Binder, opens: bool) -> PatternId {
        let pattern = &self.tree()[id];
        let kind = guarded(|| match &pattern.kind {
            ast::PatternKind::Error => PatternKind::Error,
            ast::PatternKind::Wildcard => PatternKind::Wildcard,
            ast::PatternKind::Literal(value) => PatternKind::Literal(value.clone()),
            ast::PatternKind::Name(path) if path.modules.is_empty() => {
                self.name_pattern(&path.name, binder, opens)
            }
            ast::PatternKind::Name(path) => {
                let constructor = self.constructor(path, Role::Match);
                constructor.map_or(PatternKind::Error, PatternKind::Constructor)
            }
            ast::PatternKind::Tuple(parts) => PatternKind::Tuple(self.patterns(parts, binder)),
            ast::PatternKind::Sequence { front, rest, back } => PatternKind::Sequence {
                front: self.patterns(front, binder),
                rest: rest.map(|rest| self.pattern(rest, binder)),
                back: self.patterns(back, binder),
            },
            ast::PatternKind::Set(member) => {
                PatternKind::Set(member.map(|member| self.pattern(member, binder)))
            }
            ast::PatternKind::Dot(parts) => {
                let part = |(position, &id)| self.part(id, binder, position + 1 < parts.len());
                PatternKind::Dot(parts.iter().enumerate().map(part).collect())
            }
            ast::PatternKind::Both(left, right) => {
                PatternKind::Both(self.pattern(*left, binder), self.pattern(*right, binder))
            }
        });
        self.add_pattern(pattern.span, kind)
    }

    fn name_pattern(&mut self, name: &'a Name, binder: Binder, opens: bool) -> PatternKind {
        let Some(binding) = self.lookup(&name.text) else {
            let builtin = match name.text.as_str() {
                "True" => Builtin::True,
                "False" => Builtin::False,
                // It may be a constructor from the file that is missing.
                _ if opens && self.files.incomplete => {
                    self.bind(name, binder.site, BindingKind::Broken);
                    return PatternKind::Error;
                }
                _ => return self.bind_variable(name, binder),
            };
            self.refer(name.span, Target::Builtin(builtin), Role::Use);
            return PatternKind::Literal(Literal::Bool(builtin == Builtin::True));
        };
        let kind = self.index.bindings[binding].kind;
        if kind == BindingKind::Broken {
            self.bind(name, binder.site, BindingKind::Broken);
            return PatternKind::Error;
        }
        let Some(constructor) = self.as_constructor(binding) else {
            return self.bind_variable(name, binder);
        };
        self.refer(name.span, Target::Binding(binding), Role::Match);
        let deliberate = opens || (binder.by_cases && kind == BindingKind::Constructor);
        if !deliberate && !self.files.sources[name.span.file].library {
            self.report(self.explain_match(name, binding));
        }
        PatternKind::Constructor(constructor)
    }

    fn bind_variable(&mut self, name: &'a Name, binder: Binder) -> PatternKind {
        PatternKind::Bind(self.bind_symbol(name, binder.site, binder.kind, binder.symbol))
    }

    fn explain_match(&self, name: &Name, binding: BindingId) -> Diagnostic {
        let binding = &self.index.bindings[binding];
        let (text, noun) = (&name.text, binding.kind.noun());
        let message = format!("`{text}` is a {noun}, so it matches only itself and binds nothing");
        Diagnostic::new(Severity::Hint, codes::PATTERN_MATCHES_CONSTANT, message)
            .at(name.span, "")
            .with_related(binding.span, format!("the {noun} is declared here"))
            .with_note("to bind a variable, choose another name")
    }

    /// Resolves a name that must be a channel or a constructor.
    pub(super) fn constructor(&mut self, path: &Path, role: Role) -> Option<ConstructorId> {
        let target = self.resolve(path, role)?;
        let found = match target {
            Target::Binding(binding) => self.as_constructor(binding),
            Target::Builtin(_) => None,
        };
        if found.is_none() {
            self.report_wrong_kind(&path.name, target, "a constructor or a channel");
        }
        found
    }

    fn as_constructor(&self, binding: BindingId) -> Option<ConstructorId> {
        match self.program.symbols[self.index.bindings[binding].symbol?].kind {
            SymbolKind::Constructor(constructor) => Some(constructor),
            _ => None,
        }
    }
}
