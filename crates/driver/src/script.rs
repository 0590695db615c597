//! A loaded script.

use crate::loader::{self, FileLoader};
use crate::{Code, Diagnostic, FileId, Severity, Span, codes};
use cspcheck_sema::ir::{self, ExprId, ExprKind};
use cspcheck_sema::{Analysis, Request, Source, analyse};
use cspcheck_syntax::LineIndex;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// Cheap to clone.
#[derive(Clone)]
pub struct Script {
    pub(crate) analysis: Arc<Analysis>,
    /// By file, and built only for the files that something points at.
    lines: Arc<[OnceLock<LineIndex>]>,
    overrides: Arc<[(String, String)]>,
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
    /// Texts to read in place of these files, which need not exist. Of two for one file, the later
    /// is used.
    pub unsaved: Vec<(PathBuf, Arc<str>)>,
}

/// A script that has been read but not yet analysed. Loading it again, with other constants, uses
/// the same text even if the files have changed meanwhile. Cheap to clone.
#[derive(Clone)]
pub struct Input {
    root: Source,
    unreadable: Option<Arc<Diagnostic>>,
    request: Arc<Request>,
    loader: Arc<FileLoader>,
}

impl Script {
    /// Whatever goes wrong is among the script's diagnostics.
    pub fn load(path: &Path, options: &LoadOptions) -> Script {
        Input::from_file(path, options).load(&[])
    }

    /// As if `text` were the file at `path`.
    pub fn from_text(path: &Path, text: &str, options: &LoadOptions) -> Script {
        Input::new(path, Ok(text.to_owned()), options).load(&[])
    }

    /// An empty script that stands for one whose loading was given up, for this reason.
    pub fn abandoned(path: &Path, reason: &str) -> Script {
        let message = format!("loading `{}` did not finish: {reason}", path.display());
        let mut input = Input::new(path, Ok(String::new()), &LoadOptions::default());
        input.unreadable = Some(Arc::new(unplaced_error(codes::LOADING_STOPPED, message)));
        input.load(&[])
    }

    /// As given when it was loaded.
    pub fn path(&self) -> &str {
        self.source(FileId::new(0)).path
    }

    /// The constants that were replaced, each with its expression.
    pub fn overrides(&self) -> &[(String, String)] {
        &self.overrides
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.analysis.diagnostics
    }

    /// For the language server. It is no part of the stable API.
    #[doc(hidden)]
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics().iter().any(Diagnostic::is_error)
    }

    /// In order, with includes spliced in where they stand.
    pub fn assertions(&self) -> impl ExactSizeIterator<Item = Assertion<'_>> {
        (0..self.analysis.program.assertions.len()).map(|position| self.assertion(position))
    }

    /// The assertion at this position, counted from 0.
    ///
    /// # Panics
    /// If the script has no such assertion.
    pub fn assertion(&self, position: usize) -> Assertion<'_> {
        let assertion = &self.analysis.program.assertions[position];
        let (kind, specification, implementation) = match assertion.property {
            ir::Property::Refinement { specification, implementation, .. } => {
                (AssertionKind::Refinement, Some(specification), Some(implementation))
            }
            ir::Property::DeadlockFree { process, .. } => {
                (AssertionKind::DeadlockFree, None, Some(process))
            }
            ir::Property::DivergenceFree { process } => {
                (AssertionKind::DivergenceFree, None, Some(process))
            }
            ir::Property::Deterministic { process, .. } => {
                (AssertionKind::Deterministic, None, Some(process))
            }
            ir::Property::HasTrace { process, .. } => {
                (AssertionKind::HasTrace, None, Some(process))
            }
            ir::Property::Boolean(_) => (AssertionKind::Boolean, None, None),
            ir::Property::Unsupported { .. } => (AssertionKind::Unsupported, None, None),
        };
        Assertion {
            text: &assertion.text,
            reprinted: &assertion.reprinted,
            span: assertion.span,
            negated: assertion.negated,
            kind,
            specification: specification.and_then(|process| self.process_name(process)),
            implementation: implementation.and_then(|process| self.process_name(process)),
        }
    }

    /// The positions of the assertions that any of `patterns` chooses, or of all if there are no
    /// patterns. A number counts from 1, and anything else is a part of an assertion's text.
    pub fn select(&self, patterns: &[String]) -> Result<Vec<usize>, Box<Diagnostic>> {
        let assertions = &self.analysis.program.assertions;
        let mut chosen = vec![patterns.is_empty(); assertions.len()];
        for pattern in patterns {
            let part = pattern.split_whitespace().collect::<Vec<_>>().join(" ");
            let is_number = part.bytes().all(|byte| byte.is_ascii_digit());
            let number = part.parse::<usize>().ok().filter(|_| is_number);
            let mut matched = false;
            for (position, assertion) in assertions.iter().enumerate() {
                if number == Some(position + 1) || (!is_number && assertion.text.contains(&part)) {
                    (chosen[position], matched) = (true, true);
                }
            }
            if !matched {
                return Err(Box::new(self.no_such_assertion(&part, is_number)));
            }
        }
        Ok((0..chosen.len()).filter(|&position| chosen[position]).collect())
    }

    /// The `print` statements, in order.
    pub fn prints(&self) -> impl ExactSizeIterator<Item = Print<'_>> {
        (0..self.analysis.program.prints.len()).map(|position| self.print(position))
    }

    /// The `print` statement at this position, counted from 0.
    ///
    /// # Panics
    /// If the script has no such statement.
    pub fn print(&self, position: usize) -> Print<'_> {
        let print = &self.analysis.program.prints[position];
        Print { text: print.text.trim(), span: print.span }
    }

    /// The script, what it includes, and each text of its [`LoadOptions`].
    pub fn sources(&self) -> impl ExactSizeIterator<Item = SourceFile<'_>> {
        (0..self.analysis.sources.len()).map(|file| self.source(FileId::new(file)))
    }

    pub fn source(&self, id: FileId) -> SourceFile<'_> {
        let source = &self.analysis.sources[id];
        SourceFile { id, path: &source.path, text: &source.text }
    }

    pub fn lines(&self, file: FileId) -> &LineIndex {
        self.lines[file.index()].get_or_init(|| LineIndex::new(self.source(file).text))
    }

    /// Where `span` starts.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let start = self.lines(span.file).line_column(span.start);
        Location { path: self.source(span.file).path, line: start.line, column: start.column }
    }

    fn process_name(&self, process: ExprId) -> Option<&str> {
        let expr = &self.analysis.program.exprs[process];
        let named =
            matches!(expr.kind, ExprKind::Symbol(_) | ExprKind::Builtin(_) | ExprKind::Apply(..));
        self.source(expr.span.file).text.get(expr.span.range()).filter(|_| named)
    }

    fn no_such_assertion(&self, pattern: &str, is_number: bool) -> Diagnostic {
        const LISTED: usize = 20;
        let (path, count) = (self.path(), self.assertions().len());
        let message = if is_number {
            format!("there is no assertion number {pattern}: `{path}` has {count}")
        } else {
            format!("no assertion of `{path}` contains `{pattern}`")
        };
        let mut error = unplaced_error(codes::NO_SUCH_ASSERTION, message);
        let listed = self.assertions().take(LISTED).zip(1..);
        error
            .notes
            .extend(listed.map(|(assertion, number)| format!("{number}: {}", assertion.text)));
        if count > LISTED {
            error.notes.push(format!("and {} more", count - LISTED));
        }
        error
    }
}

impl Input {
    pub fn from_file(path: &Path, options: &LoadOptions) -> Input {
        let identity = loader::identity(path);
        let unsaved =
            options.unsaved.iter().rfind(|(other, _)| loader::identity(other) == identity);
        let text =
            unsaved.map_or_else(|| loader::read_file(path), |(_, text)| Ok(text.to_string()));
        Input::new(path, text, options)
    }

    /// As if `reader` were the file at `path`.
    pub fn from_reader(path: &Path, reader: impl Read, options: &LoadOptions) -> Input {
        Input::new(path, loader::read_text(reader), options)
    }

    /// Analyses the script, with `overrides` added to those of its options.
    pub fn load(&self, overrides: &[(String, String)]) -> Script {
        let mut request = Request::default();
        if self.unreadable.is_none() {
            request.clone_from(&self.request);
            request.overrides.extend_from_slice(overrides);
        }
        let mut analysis = analyse(self.root.clone(), &request, &*self.loader);
        analysis.diagnostics.extend(self.unreadable.as_deref().cloned());
        let lines = analysis.sources.iter().map(|_| OnceLock::new()).collect();
        Script { analysis: Arc::new(analysis), lines, overrides: request.overrides.into() }
    }

    pub fn path(&self) -> &str {
        &self.root.path
    }

    fn new(path: &Path, text: Result<String, String>, options: &LoadOptions) -> Input {
        let unreadable = text.as_ref().err().map(|reason| {
            let message = format!("cannot read `{}`: {reason}", path.display());
            Arc::new(unplaced_error(codes::UNREADABLE_SCRIPT, message))
        });
        Input {
            root: loader::source_at(path, text.as_deref().unwrap_or_default()),
            unreadable,
            request: Arc::new(Request {
                overrides: options.overrides.clone(),
                assertions: options.assertions.clone(),
                expressions: options.expressions.clone(),
            }),
            loader: Arc::new(FileLoader::new(path, options)),
        }
    }
}

pub(crate) fn unplaced_error(code: Code, message: String) -> Diagnostic {
    Diagnostic::new(Severity::Error, code, message)
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assertion<'a> {
    /// As written after `assert`, on one line and without comments.
    pub text: &'a str,
    /// Reprinted from the syntax tree, as FDR does.
    pub reprinted: &'a str,
    pub span: Span,
    pub negated: bool,
    pub kind: AssertionKind,
    /// The left side of a refinement, if it is a name or a call.
    pub specification: Option<&'a str>,
    /// The process that is checked, if it is a name or a call.
    pub implementation: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssertionKind {
    Refinement,
    DeadlockFree,
    DivergenceFree,
    Deterministic,
    HasTrace,
    Boolean,
    Unsupported,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Print<'a> {
    /// As written after `print`.
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceFile<'a> {
    pub id: FileId,
    pub path: &'a str,
    /// Decoded, and what spans point into.
    pub text: &'a str,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    pub path: &'a str,
    pub line: u32,
    pub column: u32,
}
