//! What name resolution found, for editors: declarations, scopes and references.

use crate::builtin::Builtin;
use crate::ir::SymbolId;
use cspcheck_syntax::{FileId, Span};
use index_vec::{IndexVec, define_index_type};
use rustc_hash::{FxHashMap, FxHashSet};

define_index_type! { pub struct BindingId = u32; }
define_index_type! { pub struct NamespaceId = u32; }

/// The script's top level.
pub const TOP_LEVEL: NamespaceId = NamespaceId::from_raw_unchecked(0);

#[derive(Debug, Default)]
pub struct Index {
    pub bindings: IndexVec<BindingId, Binding>,
    pub namespaces: IndexVec<NamespaceId, Namespace>,
    /// Every occurrence of a name that has a meaning, declarations included.
    pub references: Vec<Reference>,
    pub unresolved: Vec<Unresolved>,
    /// The path of each `include`, with its file.
    pub includes: Vec<(Span, FileId)>,
    /// The `Timed` sections.
    pub(crate) sections: Vec<Span>,
    /// Where each included file is first spliced in.
    pub(crate) hosts: FxHashMap<FileId, NamespaceId>,
}

/// A declared name. The copies that instances make share the original's `span`, so that is what
/// identifies a name to someone who reads the text.
#[derive(Debug)]
pub struct Binding {
    /// Unqualified.
    pub name: String,
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    pub doc: Option<String>,
    pub kind: BindingKind,
    pub symbol: Option<SymbolId>,
    pub scope: Scope,
    /// The module or the datatype whose declaration holds this one.
    pub container: Option<BindingId>,
    /// Not declared by the text itself: made by an instance, or supplied as FDR2 would.
    pub copy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Value,
    Function,
    Channel,
    Datatype,
    Constructor,
    Subtype,
    Nametype,
    /// Of a parameter, a generator or an input.
    Variable,
    Module(NamespaceId),
    Instance(NamespaceId),
    /// Declared `transparent` or `external`.
    Builtin(Builtin),
    /// Its declaration has an error, so nothing more is known.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Member {
        namespace: NamespaceId,
        exported: bool,
    },
    /// Visible in this stretch of text.
    Local(Span),
}

/// The top level, a module or an instance.
#[derive(Debug, Default)]
pub struct Namespace {
    /// Where names are looked up next. For an instance, that is around its module.
    pub parent: Option<NamespaceId>,
    pub members: FxHashMap<String, BindingId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// One identifier: `M::x` is two references.
    pub span: Span,
    pub target: Target,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Binding(BindingId),
    Builtin(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Also an annotation, or a later clause.
    Declaration,
    Use,
    /// A channel or a constructor in a pattern.
    Match,
}

/// A name that is reported as unknown.
#[derive(Debug)]
pub struct Unresolved {
    pub span: Span,
    pub name: String,
    /// What may have been meant, to replace the span.
    pub suggestion: Option<String>,
    /// The `transparent` or `external` declaration that it lacks.
    pub declaration: Option<String>,
}

impl Index {
    /// The name that a cursor at `offset` is in, or just after.
    pub fn reference_at(&self, file: FileId, offset: u32) -> Option<&Reference> {
        self.references.iter().find(|reference| touches(reference.span, file, offset))
    }

    /// The bindings that a name at `offset` could refer to, innermost first.
    pub fn visible_at(&self, file: FileId, offset: u32) -> Vec<BindingId> {
        let mut visible = Vec::new();
        let mut namespace = self.hosts.get(&file).copied().unwrap_or(TOP_LEVEL);
        // Outer bindings come before inner ones.
        for (id, binding) in self.bindings.iter_enumerated().filter(|(_, it)| !it.copy) {
            match (binding.scope, binding.kind) {
                (Scope::Local(span), _) if touches(span, file, offset) => visible.push(id),
                (_, BindingKind::Module(inner)) if touches(binding.extent, file, offset) => {
                    namespace = inner;
                }
                _ => {}
            }
        }
        visible.reverse();
        for namespace in self.enclosing(namespace) {
            visible.extend(self.members(namespace));
        }
        let mut seen = FxHashSet::default();
        visible.retain(|&id| seen.insert(&self.bindings[id].name));
        visible
    }

    pub fn is_timed(&self, file: FileId, offset: u32) -> bool {
        self.sections.iter().any(|&section| touches(section, file, offset))
    }

    /// Private members included, in a fixed order.
    pub fn members(&self, namespace: NamespaceId) -> Vec<BindingId> {
        let mut members: Vec<_> = self.namespaces[namespace].members.values().copied().collect();
        members.sort_unstable();
        members
    }

    /// The declarations of a file that are not local, in the order of the text.
    pub fn outline(&self, file: FileId) -> Vec<BindingId> {
        let listed = |binding: &Binding| {
            let member = matches!(binding.scope, Scope::Member { .. });
            member && !binding.copy && binding.span.file == file
        };
        let mut outline: Vec<_> =
            self.bindings.indices().filter(|&id| listed(&self.bindings[id])).collect();
        outline.sort_by_key(|&id| self.bindings[id].span);
        outline.dedup_by_key(|id| self.bindings[*id].span);
        outline
    }

    /// `namespace` and those around it, innermost first.
    pub(crate) fn enclosing(&self, namespace: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        std::iter::successors(Some(namespace), |&inner| self.namespaces[inner].parent)
    }
}

impl Binding {
    /// The members of a module or an instance.
    pub fn namespace(&self) -> Option<NamespaceId> {
        match self.kind {
            BindingKind::Module(namespace) | BindingKind::Instance(namespace) => Some(namespace),
            _ => None,
        }
    }

    pub fn is_exported(&self) -> bool {
        matches!(self.scope, Scope::Member { exported: true, .. })
    }
}

impl BindingKind {
    /// As a message calls it, without an article.
    pub fn noun(self) -> &'static str {
        match self {
            BindingKind::Value | BindingKind::Broken => "definition",
            BindingKind::Function => "function",
            BindingKind::Channel => "channel",
            BindingKind::Datatype => "datatype",
            BindingKind::Constructor => "constructor",
            BindingKind::Subtype => "subtype",
            BindingKind::Nametype => "nametype",
            BindingKind::Variable => "variable",
            BindingKind::Module(_) => "module",
            BindingKind::Instance(_) => "module instance",
            BindingKind::Builtin(_) => "built-in function",
        }
    }
}

/// Whether a cursor at `offset` is within `span` or at either end of it.
pub fn touches(span: Span, file: FileId, offset: u32) -> bool {
    span.file == file && (span.start..=span.end).contains(&offset)
}
