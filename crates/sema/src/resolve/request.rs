//! CSPm from outside the script: overrides, assertions and expressions.

use super::unknown::closest;
use super::{Context, Resolver};
use crate::codes;
use crate::index::{BindingId, BindingKind, TOP_LEVEL};
use crate::ir::{DefinitionId, DefinitionKind, ExprId, Override, SymbolId, SymbolKind};
use cspcheck_syntax::{Diagnostic, Severity};

impl Resolver<'_> {
    pub(super) fn request(&mut self) {
        self.modules.dependent = None;
        for (name, file, expr) in &self.files.overrides {
            let body = self.within(Context::top_level(*file), |this| this.expr(*expr));
            self.replace_constant(name, body);
        }
        for (file, assertion) in &self.files.assertions {
            self.within(Context::top_level(*file), |this| this.assertion(assertion));
        }
        for &(file, expr) in &self.files.expressions {
            let expr = self.within(Context::top_level(file), |this| this.expr(expr));
            self.program.expressions.push(expr);
        }
    }

    /// Of two overrides of one name, the later wins.
    fn replace_constant(&mut self, name: &str, body: ExprId) {
        let binding = self.exported(name);
        let Some((symbol, definition)) = binding.and_then(|binding| self.constant(binding)) else {
            return self.report_bad_override(name, binding);
        };
        if let Some(original) = self.replace_body(definition, body)
            && self.program.overrides.iter().all(|earlier| earlier.symbol != symbol)
        {
            self.program.overrides.push(Override { symbol, original });
        }
    }

    /// Finds `x` or `M::x` from the top level.
    fn exported(&self, path: &str) -> Option<BindingId> {
        let (mut namespace, mut found) = (Some(TOP_LEVEL), None);
        for name in path.split("::") {
            let id = *self.index.namespaces[namespace?].members.get(name)?;
            let binding = Some(&self.index.bindings[id]).filter(|it| it.is_exported())?;
            (namespace, found) = (binding.namespace(), Some(id));
        }
        found
    }

    fn constant(&self, binding: BindingId) -> Option<(SymbolId, DefinitionId)> {
        let symbol = self.index.bindings[binding].symbol?;
        let SymbolKind::Defined(id) = self.program.symbols[symbol].kind else { return None };
        let definition = &self.program.definitions[id];
        let plain = matches!(definition.kind, DefinitionKind::Value { .. });
        (plain && definition.place == crate::ir::Place::Global).then_some((symbol, id))
    }

    fn report_bad_override(&mut self, name: &str, binding: Option<BindingId>) {
        let error = |reason: &str| {
            let message = format!("cannot set `{name}`: {reason}");
            Diagnostic::new(Severity::Error, codes::BAD_OVERRIDE, message)
        };
        let error = match binding.map(|binding| &self.index.bindings[binding]) {
            None if self.files.incomplete => return,
            None => {
                let members = self.index.namespaces[TOP_LEVEL].members.iter();
                let constants = members.filter(|(_, id)| self.constant(**id).is_some());
                let error = error("the script has no such constant");
                match closest(name, constants.map(|(name, _)| name.as_str())) {
                    Some(other) => error.with_note(format!("did you mean `{other}`?")),
                    None => error,
                }
            }
            Some(binding) => match binding.kind {
                BindingKind::Broken => return,
                BindingKind::Value => {
                    error("it is part of a pattern or of a module with parameters")
                }
                kind => error(&format!("it is a {}, not a constant", kind.noun())),
            }
            .at(binding.span, "it is declared here"),
        };
        self.report(error);
    }
}
