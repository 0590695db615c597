//! Hints at definitions and channels that nothing else refers to.

use super::Resolver;
use crate::codes;
use crate::index::BindingKind;
use cspcheck_syntax::{Diagnostic, Severity};

impl Resolver<'_> {
    pub(super) fn hint_at_unused(&mut self) {
        let bindings = &self.index.bindings;
        // A datatype is in use when one of its constructors is.
        for constructor in bindings.iter().filter(|it| it.kind == BindingKind::Constructor) {
            if self.used.contains(&constructor.span) {
                self.used.extend(constructor.container.map(|datatype| bindings[datatype].span));
            }
        }
        for binding in bindings {
            let hinted = matches!(
                binding.kind,
                BindingKind::Value
                    | BindingKind::Function
                    | BindingKind::Channel
                    | BindingKind::Datatype
                    | BindingKind::Subtype
                    | BindingKind::Nametype
            );
            let own = !binding.copy && !self.files.sources[binding.span.file].library;
            if hinted && own && !self.used.contains(&binding.span) {
                let message =
                    format!("the {} `{}` is never used", binding.kind.noun(), binding.name);
                let hint = Diagnostic::new(Severity::Hint, codes::UNUSED, message);
                self.diagnostics.push(hint.at(binding.span, ""));
            }
        }
    }
}
