//! The first pass over declarations: enters their names, and lists the work that is left.

use super::scopes::{Site, builtin};
use super::timed::SectionId;
use super::{Context, Resolver, guarded};
use crate::builtin::{Availability, Builtin};
use crate::codes;
use crate::files::ROOT_FILE;
use crate::index::{BindingKind, Role, TOP_LEVEL, Target};
use crate::ir::{self, ConstructorId, DefinitionId, DefinitionKind, SymbolId, SymbolKind};
use cspcheck_syntax::ast::{self, Decl, DeclId, DeclKind, Name};
use cspcheck_syntax::{Diagnostic, Span};

pub(super) struct Task<'a> {
    pub context: Context,
    pub work: Work<'a>,
}

pub(super) enum Work<'a> {
    /// The left side of `p = e`.
    Pattern(DefinitionId, ast::PatternId, Site<'a>),
    /// A module's parameter. In an instance, a `Body` gives its argument.
    Parameter(DefinitionId, ast::PatternId),
    Body(DefinitionId, ast::ExprId),
    Function(DefinitionId, SymbolId, &'a [ast::Clause]),
    Subtype(DefinitionId, SymbolId, &'a [ast::Variant]),
    /// The fields of one constructor, or of channels that are declared together.
    Fields(Vec<ConstructorId>, &'a [ast::ExprId]),
    Annotation(&'a Decl),
    Section(SectionId, DefinitionId, Option<ast::ExprId>),
    Assertion(&'a ast::Assertion),
    Print(Span, &'a ast::Print),
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_script(&mut self) -> Vec<Task<'a>> {
        let mut tasks = Vec::new();
        self.declare_all(&self.files.decls[&ROOT_FILE], &mut tasks);
        tasks
    }

    pub(super) fn declare_all(&mut self, decls: &[DeclId], tasks: &mut Vec<Task<'a>>) {
        guarded(|| {
            for &decl in decls {
                if let Some(work) = self.declare(&self.tree()[decl], tasks) {
                    tasks.push(self.task(work));
                }
            }
        });
    }

    fn declare(&mut self, decl: &'a Decl, tasks: &mut Vec<Task<'a>>) -> Option<Work<'a>> {
        let site = Site { extent: decl.span, doc: decl.doc.as_deref() };
        match &decl.kind {
            DeclKind::Value { pattern, body } => {
                let definition = self.reserve_definition(decl.span);
                tasks.push(self.task(Work::Pattern(definition, *pattern, site)));
                return Some(Work::Body(definition, *body));
            }
            DeclKind::Function { name, clauses } => {
                let (definition, symbol) = self.declare_named(name, site, BindingKind::Function);
                let binding = Target::Binding(self.index.bindings.last_idx());
                for clause in &clauses[1..] {
                    self.refer(clause.name_span, binding, Role::Declaration);
                }
                return Some(Work::Function(definition, symbol, clauses));
            }
            DeclKind::Subtype { name, variants } => {
                let (definition, symbol) = self.declare_named(name, site, BindingKind::Subtype);
                return Some(Work::Subtype(definition, symbol, variants));
            }
            DeclKind::Nametype { name, body: syntax } => {
                let (definition, symbol) = self.declare_named(name, site, BindingKind::Nametype);
                let body = self.add_expr(decl.span, ir::ExprKind::Error);
                self.program.definitions[definition].kind =
                    DefinitionKind::Nametype { symbol, body };
                return Some(Work::Body(definition, *syntax));
            }
            DeclKind::Channel { names, fields } => {
                let declare = |name| self.declare_constructor(name, site, None);
                let channels = names.iter().map(declare).collect();
                let fields = match fields.map(|fields| &self.tree()[fields].kind) {
                    Some(ast::ExprKind::Dot(parts)) => parts,
                    _ => fields.as_slice(),
                };
                return Some(Work::Fields(channels, fields));
            }
            DeclKind::Annotation { .. } => return Some(Work::Annotation(decl)),
            DeclKind::Assert(_) | DeclKind::Print(_) if self.context.namespace != TOP_LEVEL => {
                self.report_misplaced(decl);
            }
            DeclKind::Assert(assertion) => return Some(Work::Assertion(assertion)),
            DeclKind::Print(print) => return Some(Work::Print(decl.span, print)),
            DeclKind::Error(names) => {
                for name in names {
                    self.bind(name, site, BindingKind::Broken);
                }
            }
            DeclKind::Datatype { name, variants } => self.datatype(name, variants, site, tasks),
            DeclKind::Transparent(names) => self.builtins(names, Availability::Transparent, site),
            DeclKind::External(names) => self.builtins(names, Availability::External, site),
            DeclKind::Module { name, parameters, private, exported } => {
                let body =
                    super::modules::Body { extent: decl.span, parameters, private, exported };
                self.declare_module(name, body, site, tasks);
            }
            DeclKind::Instance { name, module, arguments } => {
                self.declare_instance(name, module, arguments, site, tasks);
            }
            DeclKind::Timed { duration, decls } => {
                self.declare_section(decl.span, *duration, decls, tasks);
            }
            DeclKind::Include { path_span, .. } => self.splice(*path_span, tasks),
        }
        None
    }

    pub(super) fn task(&self, work: Work<'a>) -> Task<'a> {
        Task { context: self.context, work }
    }

    /// A definition that a later pass fills in.
    pub(super) fn reserve_definition(&mut self, span: Span) -> DefinitionId {
        let kind = DefinitionKind::Parameter { pattern: ir::PatternId::new(0) };
        self.program.definitions.push(ir::Definition { span, place: self.context.place, kind })
    }

    pub(super) fn declare_named(
        &mut self,
        name: &'a Name,
        site: Site,
        kind: BindingKind,
    ) -> (DefinitionId, SymbolId) {
        let definition = self.reserve_definition(site.extent);
        (definition, self.bind_symbol(name, site, kind, SymbolKind::Defined(definition)))
    }

    pub(super) fn declare_constructor(
        &mut self,
        name: &'a Name,
        site: Site,
        datatype: Option<SymbolId>,
    ) -> ConstructorId {
        let kind = datatype.map_or(BindingKind::Channel, |_| BindingKind::Constructor);
        let id = self.program.constructors.next_idx();
        let symbol = self.bind_symbol(name, site, kind, SymbolKind::Constructor(id));
        let (span, place) = (site.extent, self.context.place);
        let constructor = ir::Constructor { symbol, span, place, datatype, fields: Vec::new() };
        self.program.constructors.push(constructor)
    }

    fn datatype(
        &mut self,
        name: &'a Name,
        variants: &'a [ast::Variant],
        site: Site,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let (definition, symbol) = self.declare_named(name, site, BindingKind::Datatype);
        let inside = Context { container: Some(self.index.bindings.last_idx()), ..self.context };
        let mut constructors = Vec::new();
        for variant in variants {
            let (name, site) =
                (&variant.constructor.name, Site { extent: variant.span, doc: None });
            let id = self.within(inside, |this| this.declare_constructor(name, site, Some(symbol)));
            constructors.push(id);
            tasks.push(self.task(Work::Fields(vec![id], &variant.fields)));
        }
        self.program.definitions[definition].kind =
            DefinitionKind::Datatype { symbol, constructors };
    }

    fn builtins(&mut self, names: &'a [Name], keyword: Availability, site: Site) {
        for name in names {
            let builtin = self.declared_builtin(name, keyword);
            self.bind(name, site, builtin.map_or(BindingKind::Broken, BindingKind::Builtin));
        }
    }

    fn declared_builtin(&mut self, name: &Name, keyword: Availability) -> Option<Builtin> {
        let transparent = keyword == Availability::Transparent;
        if transparent && name.text == "normalise" {
            self.warn_of_fdr2(name.span, "`normalise`", "its name is now `normal`");
            return Some(Builtin::Normal);
        }
        let found = builtin(&name.text);
        match found {
            Some(Builtin::ModelCompress) if transparent => {
                let remedy = "use `normal`, `diamond` or `sbisim`";
                self.warn_of_fdr2(name.span, "`model_compress`", remedy);
            }
            Some(Builtin::Chase | Builtin::ChaseNocache) => {}
            Some(builtin) if builtin.availability() == keyword => {}
            _ => self.report_unknown_builtin(name, keyword),
        }
        found.filter(|builtin| builtin.availability() != Availability::Timed)
    }

    fn splice(&mut self, path: Span, tasks: &mut Vec<Task<'a>>) {
        let Some(&file) = self.files.includes.get(&path) else { return };
        if self.admit_file(file, path) {
            self.index.hosts.entry(file).or_insert(self.context.namespace);
            let decls = &self.files.decls[&file];
            self.within(Context { file, ..self.context }, |this| this.declare_all(decls, tasks));
        }
    }

    /// The parser sees to this within one file.
    fn report_misplaced(&mut self, decl: &Decl) {
        let keyword = if matches!(decl.kind, DeclKind::Assert(_)) { "assert" } else { "print" };
        let message = format!("`{keyword}` cannot stand in a module");
        let mut error = Diagnostic::error(codes::MISPLACED_DECLARATION, decl.span, message);
        if let Some(module) = self.context.container {
            let span = self.index.bindings[module].span;
            error = error.with_related(span, "the file is included in this module");
        }
        self.report(error);
    }
}
