//! Entering names into scopes, and finding them there.

use super::Resolver;
use crate::builtin::{Availability, Builtin};
use crate::codes;
use crate::index::{Binding, BindingId, BindingKind, Reference, Role, Scope, Target, touches};
use crate::ir::{Symbol, SymbolId, SymbolKind};
use cspcheck_syntax::ast::{Name, Path};
use cspcheck_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The variables and `let` definitions in scope. A look-up takes the same time at any depth.
#[derive(Default)]
pub(super) struct Locals<'a> {
    /// The innermost binding of each name, with its position in `shadowed`.
    names: FxHashMap<&'a str, (BindingId, usize)>,
    /// Each name that was entered, with what it meant before.
    shadowed: Vec<(&'a str, Option<(BindingId, usize)>)>,
    group: Option<Group>,
}

/// Names that are bound together, and so must differ.
#[derive(Clone, Copy)]
struct Group {
    /// Where it begins in `Locals::shadowed`.
    start: usize,
    visible: Span,
}

impl<'a> Locals<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().copied()
    }
}

/// The text around a name that is being declared.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub extent: Span,
    pub doc: Option<&'a str>,
}

impl<'a> Resolver<'a> {
    /// Runs `work` in a new local scope, which covers the text `visible`.
    pub(super) fn scoped<T>(&mut self, visible: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.locals.shadowed.len();
        let outer = self.locals.group.replace(Group { start, visible });
        let result = work(self);
        for (name, previous) in self.locals.shadowed.drain(start..).rev() {
            match previous {
                Some(previous) => self.locals.names.insert(name, previous),
                None => self.locals.names.remove(name),
            };
        }
        self.locals.group = outer;
        result
    }

    pub(super) fn bind_symbol(
        &mut self,
        name: &'a Name,
        site: Site,
        binding_kind: BindingKind,
        kind: SymbolKind,
    ) -> SymbolId {
        let printed = match self.locals.group {
            Some(_) => name.text.clone(),
            None => self.qualified(&name.text),
        };
        let symbol = Symbol { name: printed, span: name.span, kind, annotation: None };
        let symbol = self.program.symbols.push(symbol);
        let binding = self.bind(name, site, binding_kind);
        self.index.bindings[binding].symbol = Some(symbol);
        if self.locals.group.is_none() {
            self.note_member(symbol);
        }
        symbol
    }

    /// Enters `name` into the innermost scope. Of two that clash, the first keeps its meaning.
    pub(super) fn bind(&mut self, name: &'a Name, site: Site, kind: BindingKind) -> BindingId {
        let context = self.context;
        let scope = match self.locals.group {
            Some(group) => Scope::Local(group.visible),
            None => Scope::Member { namespace: context.namespace, exported: context.exported },
        };
        let binding = self.index.bindings.push(Binding {
            name: name.text.clone(),
            span: name.span,
            extent: site.extent,
            doc: site.doc.map(str::to_owned),
            kind,
            symbol: None,
            scope,
            container: context.container,
            copy: context.instance.is_some(),
        });
        self.refer(name.span, Target::Binding(binding), Role::Declaration);
        let rival = self.sibling(&name.text);
        match (rival.map(|rival| (rival, self.index.bindings[rival].kind)), kind) {
            (None | Some((_, BindingKind::Broken)), _) => self.enter(&name.text, binding),
            (_, BindingKind::Broken) => {}
            (Some((_, first)), BindingKind::Builtin(_)) if first == kind => {}
            (Some((rival, _)), _) => self.report_duplicate(rival, binding),
        }
        binding
    }

    fn enter(&mut self, name: &'a str, binding: BindingId) {
        if self.locals.group.is_some() {
            let previous = self.locals.names.insert(name, (binding, self.locals.shadowed.len()));
            self.locals.shadowed.push((name, previous));
        } else {
            self.index.namespaces[self.context.namespace].members.insert(name.to_owned(), binding);
        }
    }

    fn report_duplicate(&mut self, first: BindingId, second: BindingId) {
        let (mut first, mut second) = (&self.index.bindings[first], &self.index.bindings[second]);
        if first.span.file == second.span.file && second.span < first.span {
            (first, second) = (second, first);
        }
        self.used.extend([first.span, second.span]);
        let verb = if second.kind == BindingKind::Variable { "bound" } else { "defined" };
        let message = format!("`{}` is {verb} twice", first.name);
        let error = Diagnostic::error(codes::DUPLICATE_NAME, second.span, message);
        if first.span == second.span {
            let path = &self.files.sources[first.span.file].path;
            return self.report(error.with_note(format!("{path} is included more than once")));
        }
        let mut error = error.with_related(first.span, format!("it is first {verb} here"));
        if first.kind == BindingKind::Function && second.kind == BindingKind::Function {
            error = error.with_note("the clauses of a function must be adjacent, and in one file");
        }
        self.report(error);
    }

    /// The binding of `name` in the innermost scope itself.
    pub(super) fn sibling(&self, name: &str) -> Option<BindingId> {
        match self.locals.group {
            Some(group) => {
                let &(binding, position) = self.locals.names.get(name)?;
                (position >= group.start).then_some(binding)
            }
            None => self.index.namespaces[self.context.namespace].members.get(name).copied(),
        }
    }

    /// What the script itself means by `name` here.
    pub(super) fn lookup(&self, name: &str) -> Option<BindingId> {
        self.locals.names.get(name).map(|&(binding, _)| binding).or_else(|| {
            let namespaces = self.index.enclosing(self.context.namespace);
            namespaces
                .filter_map(|it| self.index.namespaces[it].members.get(name).copied())
                .find(|&binding| self.is_visible(binding))
        })
    }

    /// Otherwise a script's `channel n` would turn every parameter `n` of the library into a
    /// constant. A file on disk keeps FDR's meaning.
    fn is_visible(&self, binding: BindingId) -> bool {
        let sources = &self.files.sources;
        !sources[self.context.file].is_embedded()
            || sources[self.index.bindings[binding].span.file].library
    }

    /// Resolves a name and records its use. `None` means that an error has been reported.
    pub(super) fn resolve(&mut self, path: &Path, role: Role) -> Option<Target> {
        let name = &path.name;
        let target = if !path.modules.is_empty() {
            Target::Binding(self.member(path)?)
        } else if let Some(binding) = self.lookup(&name.text) {
            Target::Binding(binding)
        } else if let Some(builtin) = builtin(&name.text).filter(|&it| self.is_predefined(it)) {
            Target::Builtin(builtin)
        } else if let Some(binding) = self.supply_tocks(name) {
            Target::Binding(binding)
        } else {
            self.report_unknown(name);
            return None;
        };
        self.refer(name.span, target, role);
        match target {
            Target::Binding(id) if self.index.bindings[id].kind == BindingKind::Broken => None,
            _ => Some(target),
        }
    }

    pub(super) fn is_predefined(&self, builtin: Builtin) -> bool {
        match builtin.availability() {
            Availability::Prelude => true,
            Availability::Timed if builtin == Builtin::TimedPriority => self.time.has_sections(),
            Availability::Timed => self.context.section.is_some(),
            Availability::Transparent | Availability::External => false,
        }
    }

    pub(super) fn refer(&mut self, span: Span, target: Target, role: Role) {
        if self.context.instance.is_none() {
            self.index.references.push(Reference { span, target, role });
        }
        let Target::Binding(binding) = target else { return };
        let binding = &self.index.bindings[binding];
        if role == Role::Declaration || binding.kind == BindingKind::Variable {
            return;
        }
        if !touches(binding.extent, span.file, span.start) {
            self.used.insert(binding.span);
        }
        if let Some(symbol) = binding.symbol {
            self.note_dependency(symbol);
        }
    }

    /// Reports that `name` is a `target`, where `expected` is needed.
    pub(super) fn report_wrong_kind(&mut self, name: &Name, target: Target, expected: &str) {
        let error = |noun: &str| {
            let message = format!("`{}` is a {noun}, not {expected}", name.text);
            Diagnostic::error(codes::WRONG_KIND_OF_NAME, name.span, message)
        };
        self.report(match target {
            Target::Binding(binding) => {
                let binding = &self.index.bindings[binding];
                error(binding.kind.noun()).with_related(binding.span, "it is declared here")
            }
            Target::Builtin(_) => error("built-in name"),
        });
    }
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    static BY_NAME: LazyLock<FxHashMap<&str, Builtin>> =
        LazyLock::new(|| Builtin::ALL.iter().map(|&builtin| (builtin.name(), builtin)).collect());
    BY_NAME.get(name).copied()
}
