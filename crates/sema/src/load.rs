//! The front end from end to end: parse, splice includes, resolve names, infer types.

use crate::files::Files;
use crate::index::Index;
use crate::ir::Program;
use crate::resolve::{Resolved, resolve};
use crate::types::{self, Types};
use cspcheck_syntax::{Diagnostic, FileId};
use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Analyses `root`. Every phase runs despite earlier errors, so that an editor has answers.
pub fn analyse(root: Source, request: &Request, loader: &dyn Loader) -> Analysis {
    let mut diagnostics = Vec::new();
    let files = Files::read(root, request, loader, &mut diagnostics);
    let Resolved { mut program, index } = resolve(&files, &mut diagnostics);
    let types = types::infer(&mut program, &mut diagnostics);
    sort_without_repeats(&mut diagnostics);
    Analysis { sources: files.sources, program, types, index, diagnostics }
}

/// Every instance of a module repeats its mistakes, as does a file that is included twice.
fn sort_without_repeats(diagnostics: &mut Vec<Diagnostic>) {
    let place = |diagnostic: &Diagnostic| diagnostic.primary.as_ref().map(|label| label.span);
    let mut seen = FxHashSet::default();
    diagnostics.retain(|it| seen.insert((it.code, place(it), it.message.clone())));
    diagnostics.sort_by_key(|it| place(it).map(|span| (span.file, span.start)));
}

#[derive(Clone, Debug)]
pub struct Source {
    /// As shown to the user, and as later handed to the [`Loader`].
    pub path: String,
    /// Equal for any two paths to one file.
    pub identity: String,
    pub text: Arc<str>,
    /// A library file is spliced in only the first time that it is included.
    pub library: bool,
}

impl Source {
    /// Starts the identity of a file that is built into the binary, as no canonical path does.
    pub const EMBEDDED: &str = "<embedded>";

    /// An embedded file sees only the library's names, never the script's.
    pub fn is_embedded(&self) -> bool {
        self.identity.starts_with(Self::EMBEDDED)
    }
}

/// The root comes first. Each text of a [`Request`] is a source too, so that spans can point at it.
pub type Sources = IndexVec<FileId, Source>;

pub trait Loader {
    /// Finds the file that `from` includes as `name`, or says why it cannot be read.
    fn include(&self, from: &Source, name: &str) -> Result<Source, String>;
}

/// CSPm from outside the script, read in the scope of its top level.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Top-level constants, each with the expression that replaces it and must have its type.
    pub overrides: Vec<(String, String)>,
    /// If any, these replace the script's assertions. The keyword `assert` is optional.
    pub assertions: Vec<String>,
    /// These become [`Program::expressions`].
    pub expressions: Vec<String>,
}

pub struct Analysis {
    pub sources: Sources,
    pub program: Program,
    pub types: Types,
    pub index: Index,
    /// In the order of their files and places, hints included.
    pub diagnostics: Vec<Diagnostic>,
}
