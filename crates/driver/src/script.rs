//! A loaded script.
#![allow(unused_variables)]

use crate::Diagnostic;
use cspcheck_sema::Analysis;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Cheap to clone.
#[derive(Clone)]
pub struct Script {
    pub(crate) analysis: Arc<Analysis>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Top-level constants, each with the expression that replaces it.
    pub overrides: Vec<(String, String)>,
    /// If any, these replace the script's assertions.
    pub assertions: Vec<String>,
    /// Expressions to read in the script's scope, which a `Checker` then refers to by position.
    pub expressions: Vec<String>,
    pub include_dirs: Vec<PathBuf>,
}

impl Script {
    /// Whatever goes wrong is among the script's diagnostics.
    pub fn load(path: &Path, options: &LoadOptions) -> Script {
        todo!()
    }

    /// As if `text` were the file at `path`.
    pub fn from_text(path: &Path, text: &str, options: &LoadOptions) -> Script {
        todo!()
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.analysis.diagnostics
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics().iter().any(Diagnostic::is_error)
    }
}
