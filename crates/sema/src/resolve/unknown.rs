//! Reports of unknown names, with what may have been meant.

use super::Resolver;
use super::scopes::builtin;
use crate::builtin::{Availability, Builtin};
use crate::codes;
use crate::index::{NamespaceId, Unresolved};
use cspcheck_syntax::ast::Name;
use cspcheck_syntax::{Code, Diagnostic};

/// A suggestion takes a look at every name in scope, so only this many reports get one.
const MAX_SUGGESTIONS: usize = 100;

/// Comparing two names takes quadratic time, so longer ones get no suggestion.
const MAX_SUGGESTED_LENGTH: usize = 128;

impl Resolver<'_> {
    pub(super) fn report_unknown(&mut self, name: &Name) {
        if !self.reports_unknown_names() {
            return;
        }
        let text = &name.text;
        let known = builtin(text).or((text == "normalise").then_some(Builtin::Normal));
        let availability = known.map(Builtin::availability);
        if let Some(keyword) = availability.and_then(keyword) {
            let declaration = format!("{keyword} {text}");
            let message = format!("`{text}` must be declared before it can be used");
            let error = Diagnostic::error(codes::UNDECLARED_BUILTIN, name.span, message);
            self.report(error.with_note(format!("add `{declaration}` to the script")));
            return self.note_unresolved(name, None, Some(declaration));
        }
        if availability == Some(Availability::Timed) {
            let message = format!("`{text}` is defined only within a `Timed` section");
            return self.error(codes::UNKNOWN_NAME, name.span, message);
        }
        let suggestion = self.suggest(|this| this.similar_in_scope(text));
        self.reject(codes::UNKNOWN_NAME, name, format!("`{text}` is not defined"), suggestion);
    }

    pub(super) fn report_unknown_module(&mut self, name: &Name, rule: &str) {
        if !self.reports_unknown_names() {
            return;
        }
        let suggestion = self.suggest(|this| {
            closest(&name.text, this.modules_in_scope().map(|(name, _)| name)).map(str::to_owned)
        });
        let rule = if rule.is_empty() { String::new() } else { format!(" yet: {rule}") };
        let message = format!("there is no module `{}`{rule}", name.text);
        self.reject(codes::UNKNOWN_NAME, name, message, suggestion);
    }

    pub(super) fn report_unknown_member(
        &mut self,
        module: &Name,
        within: NamespaceId,
        name: &Name,
    ) {
        if self.reports_unknown_names() {
            let suggestion =
                self.suggest(|this| closest(&name.text, this.exports(within)).map(str::to_owned));
            let message = format!("the module `{}` has no `{}`", module.text, name.text);
            self.reject(codes::UNKNOWN_NAME, name, message, suggestion);
        }
    }

    pub(super) fn report_unknown_builtin(&mut self, name: &Name, declared: Availability) {
        let (text, written) = (&name.text, keyword(declared).unwrap_or_default());
        let message = match builtin(text).map(Builtin::availability) {
            None => format!("there is no {written} function `{text}`"),
            Some(availability) => match keyword(availability) {
                Some(right) => format!("`{text}` is {right}, not {written}"),
                None if availability == Availability::Prelude => {
                    format!("`{text}` is not {written}: it is always in scope")
                }
                None => format!("`{text}` is not {written}: it is in scope in a `Timed` section"),
            },
        };
        let alike = Builtin::ALL.iter().filter(|it| it.availability() == declared);
        let suggestion = closest(text, alike.map(|it| it.name())).map(str::to_owned);
        self.reject(codes::UNKNOWN_BUILTIN, name, message, suggestion);
    }

    /// A missing file or a refused module explains any unknown name.
    fn reports_unknown_names(&self) -> bool {
        !self.quiet && !self.files.incomplete && self.modules.excess.is_none()
    }

    fn reject(&mut self, code: Code, name: &Name, message: String, suggestion: Option<String>) {
        let mut error = Diagnostic::error(code, name.span, message);
        error.notes.extend(suggestion.iter().map(|other| format!("did you mean `{other}`?")));
        self.report(error);
        self.note_unresolved(name, suggestion, None);
    }

    fn note_unresolved(
        &mut self,
        name: &Name,
        suggestion: Option<String>,
        declaration: Option<String>,
    ) {
        if self.context.instance.is_none() {
            let (span, name) = (name.span, name.text.clone());
            self.index.unresolved.push(Unresolved { span, name, suggestion, declaration });
        }
    }

    /// An instance only repeats the report of its module, so it needs none.
    fn suggest(&self, search: impl FnOnce(&Self) -> Option<String>) -> Option<String> {
        let wanted = self.context.instance.is_none();
        (wanted && self.index.unresolved.len() < MAX_SUGGESTIONS).then(|| search(self))?
    }

    fn similar_in_scope(&self, name: &str) -> Option<String> {
        let exporters = self.modules_in_scope().filter(|&(_, namespace)| {
            let member = self.index.namespaces[namespace].members.get(name);
            member.is_some_and(|&member| self.index.bindings[member].is_exported())
        });
        if let Some((module, _)) = exporters.min_by_key(|&(_, id)| std::cmp::Reverse(id)) {
            return Some(format!("{module}::{name}"));
        }
        let members = self.index.enclosing(self.context.namespace);
        let members = members.flat_map(|it| self.index.namespaces[it].members.keys());
        let builtins = Builtin::ALL.iter().filter(|&&it| self.is_predefined(it));
        let candidates = members
            .map(String::as_str)
            .chain(self.locals.names().map(|name| -> &str { name }))
            .chain(builtins.map(|builtin| -> &str { builtin.name() }));
        closest(name, candidates).map(str::to_owned)
    }

    fn modules_in_scope(&self) -> impl Iterator<Item = (&str, NamespaceId)> {
        let namespaces = self.index.enclosing(self.context.namespace);
        namespaces
            .flat_map(|namespace| &self.index.namespaces[namespace].members)
            .filter_map(|(name, &id)| Some((name.as_str(), self.index.bindings[id].namespace()?)))
    }

    fn exports(&self, namespace: NamespaceId) -> impl Iterator<Item = &str> {
        let members = self.index.namespaces[namespace].members.iter();
        members.filter(|(_, id)| self.index.bindings[**id].is_exported()).map(|it| it.0.as_str())
    }
}

fn keyword(availability: Availability) -> Option<&'static str> {
    match availability {
        Availability::Transparent => Some("transparent"),
        Availability::External => Some("external"),
        Availability::Prelude | Availability::Timed => None,
    }
}

/// The candidate that differs from `name` only in case, or else by the fewest of a few edits.
pub(super) fn closest<'n>(
    name: &str,
    candidates: impl Iterator<Item = &'n str>,
) -> Option<&'n str> {
    let allowed = name.len().div_ceil(4).min(name.len().saturating_sub(1)).min(3);
    let distance = |candidate: &str| {
        if candidate.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, candidate) }
    };
    candidates
        .filter(|it| it.len().abs_diff(name.len()) <= allowed && it.len() <= MAX_SUGGESTED_LENGTH)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
