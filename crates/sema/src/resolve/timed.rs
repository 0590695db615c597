//! `Timed` sections, and the names that FDR2 supplied to a script that has one.

use super::declare::{Task, Work};
use super::{Context, Resolver};
use crate::builtin::Builtin;
use crate::codes;
use crate::index::{Binding, BindingId, BindingKind, Scope, TOP_LEVEL};
use crate::ir::{self, DefinitionId, DefinitionKind, ExprKind, Timing};
use cspcheck_syntax::ast::{self, Name};
use cspcheck_syntax::{Diagnostic, Span};
use index_vec::{IndexVec, define_index_type};

define_index_type! { pub(super) struct SectionId = u32; }

#[derive(Default)]
pub(super) struct Time {
    sections: IndexVec<SectionId, Section>,
}

struct Section {
    keyword: Span,
    /// Known from the third pass on, before any body within the section is read.
    timing: Option<Timing>,
}

impl Time {
    pub fn has_sections(&self) -> bool {
        !self.sections.is_empty()
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_section(
        &mut self,
        span: Span,
        duration: Option<ast::ExprId>,
        decls: &[ast::DeclId],
        tasks: &mut Vec<Task<'a>>,
    ) {
        let keyword = Span { end: span.start + "Timed".len() as u32, ..span };
        let section = self.time.sections.push(Section { keyword, timing: None });
        self.index.sections.push(span);
        let definition = self.reserve_definition(keyword);
        tasks.push(self.task(Work::Section(section, definition, duration)));
        let inside = Context { section: Some(section), untimed: false, ..self.context };
        self.within(inside, |this| this.declare_all(decls, tasks));
    }

    /// Defines `_ = STOP` in the section, so that its timing is typed even if nothing uses it.
    pub(super) fn define_section(
        &mut self,
        section: SectionId,
        definition: DefinitionId,
        duration: Option<ast::ExprId>,
    ) {
        let keyword = self.time.sections[section].keyword;
        let duration = duration.map(|duration| self.expr(duration));
        let timing = Timing { tock: self.tock(keyword), duration };
        self.time.sections[section].timing = Some(timing);
        let body = self.add_expr(keyword, ExprKind::TimedBuiltin(Builtin::Stop, timing));
        self.define_nothing(definition);
        self.replace_body(definition, body);
    }

    /// Makes `definition` into `_ = e`, which is typed but never evaluated.
    pub(super) fn define_nothing(&mut self, definition: DefinitionId) {
        let span = self.program.definitions[definition].span;
        let pattern = self.add_pattern(span, ir::PatternKind::Wildcard);
        let body = self.add_expr(span, ExprKind::Error);
        self.program.definitions[definition].kind = DefinitionKind::Pattern { pattern, body };
    }

    /// The timing of the operators here.
    pub(super) fn timing(&self) -> Option<Timing> {
        self.section_timing().filter(|_| !self.context.untimed)
    }

    fn section_timing(&self) -> Option<Timing> {
        self.time.sections[self.context.section?].timing
    }

    pub(super) fn builtin_expr(&mut self, builtin: Builtin, span: Span) -> ExprKind {
        let timing = match builtin {
            Builtin::Stop | Builtin::Skip => self.timing(),
            Builtin::Wait => self.section_timing(),
            Builtin::TimedPriority => self.section_timing().or_else(|| {
                let remedy = "write `prioritise(P, <{}, {tock}>)`, or move this into the section";
                self.warn_of_fdr2(span, "`timed_priority` outside a `Timed` section", remedy);
                Some(Timing { tock: self.tock(span), duration: None })
            }),
            _ => None,
        };
        timing.map_or(ExprKind::Builtin(builtin), |timing| ExprKind::TimedBuiltin(builtin, timing))
    }

    pub(super) fn reject_if_timed(&mut self, span: Span, operator: &str) {
        if let Some(section) = self.context.section.filter(|_| !self.context.untimed) {
            let message = format!("{operator} cannot be used in a `Timed` section");
            let keyword = self.time.sections[section].keyword;
            let error = Diagnostic::error(codes::UNTIMED_OPERATOR, span, message);
            self.report(error.with_related(keyword, "the section begins here"));
        }
    }

    /// Declares `tock` before any pattern is read, if a section lacks it.
    pub(super) fn supply_tock(&mut self, tasks: &[Task<'a>]) {
        let defined = |task: &Task| match task.work {
            Work::Pattern(_, pattern, _) | Work::Parameter(_, pattern) => {
                let pattern = &self.files.trees[task.context.file][pattern].kind;
                matches!(pattern, ast::PatternKind::Name(path) if path.name.text == "tock")
            }
            _ => false,
        };
        if tasks.iter().any(defined) {
            return;
        }
        for task in tasks {
            if let Work::Section(section, ..) = task.work {
                let keyword = self.time.sections[section].keyword;
                self.within(task.context, |this| this.tock_binding(keyword));
            }
        }
    }

    fn tock(&mut self, span: Span) -> ir::ExprId {
        let binding = self.tock_binding(span);
        let binding = &self.index.bindings[binding];
        self.used.insert(binding.span);
        let kind = binding.symbol.map_or(ExprKind::Error, ExprKind::Symbol);
        if binding.symbol.is_none() && binding.kind != BindingKind::Broken {
            let message = format!("`tock` is a {}, not a channel", binding.kind.noun());
            self.error(codes::WRONG_KIND_OF_NAME, span, message);
        }
        self.add_expr(span, kind)
    }

    fn tock_binding(&mut self, span: Span) -> BindingId {
        self.lookup("tock").unwrap_or_else(|| {
            if !self.files.incomplete {
                self.warn_of_fdr2(span, "a `Timed` section without `tock`", "add `channel tock`");
            }
            let id = self.program.constructors.next_idx();
            let (binding, symbol) =
                self.supply("tock", span, BindingKind::Channel, ir::SymbolKind::Constructor(id));
            let (place, fields) = (ir::Place::Global, Vec::new());
            let channel = ir::Constructor { symbol, span, place, datatype: None, fields };
            self.program.constructors.push(channel);
            binding
        })
    }

    /// Defines `TOCKS = tock -> TOCKS`, if that is the unknown `name`.
    pub(super) fn supply_tocks(&mut self, name: &Name) -> Option<BindingId> {
        if name.text != "TOCKS" || !self.time.has_sections() || self.files.incomplete {
            return None;
        }
        let span = name.span;
        self.warn_of_fdr2(span, "an undefined `TOCKS`", "add `TOCKS = tock -> TOCKS`");
        let event = self.at_top_level(|this| this.tock(span));
        let id = self.program.definitions.next_idx();
        let (binding, symbol) =
            self.supply("TOCKS", span, BindingKind::Value, ir::SymbolKind::Defined(id));
        let then = self.add_expr(span, ExprKind::Symbol(symbol));
        let prefix = ir::Process::Prefix { event, fields: Vec::new(), then };
        let body = self.add_expr(span, ExprKind::Process(Box::new(prefix), None));
        let kind = DefinitionKind::Value { symbol, body };
        self.program.definitions.push(ir::Definition { span, place: ir::Place::Global, kind });
        Some(binding)
    }

    /// Adds a top-level name that the text does not declare.
    fn supply(
        &mut self,
        name: &str,
        span: Span,
        binding_kind: BindingKind,
        kind: ir::SymbolKind,
    ) -> (BindingId, ir::SymbolId) {
        let name = name.to_owned();
        let symbol = ir::Symbol { name: name.clone(), span, kind, annotation: None };
        let symbol = self.program.symbols.push(symbol);
        let binding = self.index.bindings.push(Binding {
            name: name.clone(),
            span,
            extent: span,
            doc: None,
            kind: binding_kind,
            symbol: Some(symbol),
            scope: Scope::Member { namespace: TOP_LEVEL, exported: true },
            container: None,
            copy: true,
        });
        self.index.namespaces[TOP_LEVEL].members.insert(name, binding);
        (binding, symbol)
    }

    fn at_top_level<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let locals = std::mem::take(&mut self.locals);
        let result = self.within(Context::top_level(self.context.file), work);
        self.locals = locals;
        result
    }
}
