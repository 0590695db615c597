//! Name resolution: syntax trees to the [`Program`].
//!
//! Order is irrelevant in CSPm, so the script, and each `let`, is read in three passes:
//! 1. `declare` enters every name that is plainly one, splicing in includes and copying modules;
//! 2. the patterns of definitions are read, now that it is known which names are constructors;
//! 3. `define` reads everything else.

mod annotations;
mod assertions;
mod declare;
mod define;
mod expressions;
mod modules;
mod patterns;
mod processes;
mod request;
mod scopes;
mod timed;
mod unknown;
mod unused;

use crate::files::{Files, ROOT_FILE};
use crate::index::{BindingId, Index, Namespace, NamespaceId, TOP_LEVEL};
use crate::ir::{self, Place, Program};
use cspcheck_syntax::ast::Tree;
use cspcheck_syntax::{Code, Diagnostic, FileId, Span};

pub(crate) struct Resolved {
    pub program: Program,
    pub index: Index,
}

pub(crate) fn resolve(files: &Files, diagnostics: &mut Vec<Diagnostic>) -> Resolved {
    let mut resolver = Resolver::new(files);
    let mut tasks = resolver.declare_script();
    if let Some(excess) = resolver.modules.excess.take() {
        // Start again without any instance, rather than work through those that did fit.
        resolver = Resolver::new(files);
        resolver.modules.excess = Some(excess.clone());
        resolver.diagnostics.push(excess);
        tasks = resolver.declare_script();
    }
    resolver.supply_tock(&tasks);
    resolver.define(&tasks);
    resolver.request();
    resolver.reject_instance_cycles();
    // What could not be read may have held the only use of a name.
    if !files.incomplete && !diagnostics.iter().any(Diagnostic::is_error) {
        resolver.hint_at_unused();
    }
    diagnostics.append(&mut resolver.diagnostics);
    Resolved { program: resolver.program, index: resolver.index }
}

struct Resolver<'a> {
    files: &'a Files,
    program: Program,
    index: Index,
    diagnostics: Vec<Diagnostic>,
    context: Context,
    locals: scopes::Locals<'a>,
    modules: modules::Modules<'a>,
    time: timed::Time,
    /// The declarations that something else refers to, by the spans of their names.
    used: rustc_hash::FxHashSet<Span>,
    /// The annotation that each channel declaration has, by their spans.
    channel_annotations: rustc_hash::FxHashMap<Span, Span>,
    /// Within text that the parser gave up on, where nothing is reported.
    quiet: bool,
}

/// Where a declaration stands.
#[derive(Clone, Copy)]
struct Context {
    file: FileId,
    namespace: NamespaceId,
    exported: bool,
    place: Place,
    container: Option<BindingId>,
    /// The innermost instance that this is a copy for.
    instance: Option<NamespaceId>,
    section: Option<timed::SectionId>,
    /// In an assertion, whose operators a `Timed` section leaves alone.
    untimed: bool,
}

impl Context {
    fn top_level(file: FileId) -> Context {
        Context {
            file,
            namespace: TOP_LEVEL,
            exported: true,
            place: Place::Global,
            container: None,
            instance: None,
            section: None,
            untimed: false,
        }
    }
}

impl<'a> Resolver<'a> {
    fn new(files: &'a Files) -> Self {
        let mut index = Index::default();
        index.namespaces.push(Namespace::default());
        index.includes.extend(files.includes.iter().map(|(&span, &file)| (span, file)));
        Resolver {
            files,
            program: Program::default(),
            index,
            diagnostics: Vec::new(),
            context: Context::top_level(ROOT_FILE),
            locals: Default::default(),
            modules: modules::Modules::new(),
            time: Default::default(),
            used: Default::default(),
            channel_annotations: Default::default(),
            quiet: false,
        }
    }

    fn tree(&self) -> &'a Tree {
        &self.files.trees[self.context.file]
    }

    fn within<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.quiet {
            self.diagnostics.push(diagnostic);
        }
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(code, span, message));
    }

    /// Warns of a form that only FDR2 accepts, and says what FDR4 needs.
    fn warn_of_fdr2(&mut self, span: Span, form: &str, remedy: &str) {
        let message = format!("FDR4 would refuse {form}");
        self.report(Diagnostic::warning(crate::codes::FDR2_NAME, span, message).with_note(remedy));
    }

    fn add_expr(&mut self, span: Span, kind: ir::ExprKind) -> ir::ExprId {
        self.program.exprs.push(ir::Expr { span, kind })
    }

    fn add_pattern(&mut self, span: Span, kind: ir::PatternKind) -> ir::PatternId {
        self.program.patterns.push(ir::Pattern { span, kind })
    }
}

/// Runs `work` with room on the stack, since a tree can be as deep as its text is long.
fn guarded<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// "1 argument", "2 arguments".
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
