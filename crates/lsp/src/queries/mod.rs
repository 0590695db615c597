//! Answers about a loaded script. None of them evaluates anything.

mod actions;
mod builtins;
mod completion;
mod fixes;
mod hover;
mod references;
mod rename;
mod signature;
mod symbols;

pub use actions::{code_actions, code_lenses};
pub use completion::completions;
pub use hover::{Constant, Description, describe};
pub use references::{definition, highlights, references};
pub use rename::{prepare_rename, rename};
pub use signature::signature_help;
pub use symbols::{Outlines, symbol_list, symbol_tree};

use crate::locations::{FileKey, offset, range_in};
use crate::workspace::{Root, Workspace};
use cspcheck_driver::{FileId, Script, Span};
use cspcheck_sema::Analysis;
use cspcheck_sema::index::{Binding, BindingId, BindingKind, Index, Reference};
use gen_lsp_types::{MarkupContent, MarkupKind, Position, Range};

/// A place in a file, seen in the context of a script that holds it.
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub root: &'a Root,
    pub file: FileId,
    pub offset: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(workspace: &'a Workspace, key: &FileKey, position: Position) -> Option<Self> {
        let (root, file) = workspace.root_of(key)?;
        let offset = offset(root.loaded.script.lines(file), position);
        Some(Cursor { workspace, root, file, offset })
    }

    pub fn script(&self) -> &'a Script {
        &self.root.loaded.script
    }

    fn analysis(&self) -> &'a Analysis {
        self.script().analysis()
    }

    fn index(&self) -> &'a Index {
        &self.analysis().index
    }

    fn key(&self) -> &'a FileKey {
        self.root.loaded.key(self.file)
    }

    fn text(&self) -> &'a str {
        self.script().source(self.file).text
    }

    fn text_before(&self) -> &'a str {
        &self.text()[..self.offset as usize]
    }

    fn range(&self, span: Span) -> Range {
        range_in(self.script(), span)
    }

    fn reference(&self) -> Option<&'a Reference> {
        self.index().reference_at(self.file, self.offset)
    }

    fn type_of(&self, binding: &Binding) -> Option<String> {
        let Analysis { program, types, .. } = self.analysis();
        match binding.kind {
            BindingKind::Builtin(builtin) => builtins::type_of(builtin).map(str::to_owned),
            _ => types.of_symbol(program, binding.symbol?),
        }
    }

    /// Follows `M::N::x` by its text, for code that is too unfinished to have been resolved.
    fn lookup(&self, path: &str) -> Option<BindingId> {
        let index = self.index();
        let mut names = path.split("::");
        let first = names.next()?;
        let visible = index.visible_at(self.file, self.offset);
        let first = visible.into_iter().find(|&id| index.bindings[id].name == first)?;
        names.try_fold(first, |module, name| {
            index.namespaces[index.bindings[module].namespace()?].members.get(name).copied()
        })
    }
}

/// The name, perhaps qualified, that `text` ends with.
fn trailing_path(text: &str) -> &str {
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    let mut rest = text.trim_end_matches(is_name);
    while let Some(module) = rest.strip_suffix("::").filter(|module| module.ends_with(is_name)) {
        rest = module.trim_end_matches(is_name);
    }
    &text[rest.len()..]
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}
