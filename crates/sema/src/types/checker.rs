//! The state of inference, and the order in which a program is visited.

use super::codes;
use super::constraint::Constraints;
use super::groups::{Unit, groups};
use super::scheme::Scheme;
use super::solver::{Equation, Site, Solver, Subject};
use super::store::{Atom, Former, Kind, Store, Type};
use crate::ir::{ConstructorId, ExprId, Place, Program, SymbolId};
use cspcheck_syntax::{Code, Diagnostic, Span};
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

/// The steps that any script may take, and the further steps for each node of it. Real scripts
/// take under 30 for each node.
const BASE_FUEL: usize = 10_000_000;
const FUEL_PER_NODE: usize = 200;

pub struct Checker<'a> {
    pub program: &'a Program,
    pub solver: Solver,
    pub exprs: IndexVec<ExprId, Option<Type>>,
    /// As seen from inside the definition.
    pub symbols: IndexVec<SymbolId, Option<Type>>,
    /// As seen by a use.
    pub schemes: IndexVec<SymbolId, Option<Scheme>>,
    /// The script's own bodies of the constants that were replaced.
    pub originals: FxHashMap<SymbolId, ExprId>,
    /// The variables of the enclosing annotations.
    pub rigid: FxHashMap<&'a str, Type>,

    /// A `Dot` with one part for each part of the declaration.
    pub fields: IndexVec<ConstructorId, Option<Type>>,
    /// Each constructor yields a node of its own, by which an error finds the declaration.
    pub yielders: FxHashMap<Type, ConstructorId>,
    pub incomparable: FxHashMap<SymbolId, ConstructorId>,
    /// The constructors of parameterised modules, by the text that their instances share.
    pub templates: FxHashMap<Span, ConstructorId>,
    /// Constructors of instances, whose fields may stay open until the end.
    pub instances: Vec<ConstructorId>,

    pub diagnostics: Vec<Diagnostic>,
    pub reported: FxHashSet<(Code, Option<Span>)>,
    /// Whether an error, here or in a definition that is used here, may have left a type open.
    pub group_has_errors: bool,
    pub erroneous: IndexVec<SymbolId, bool>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program) -> Self {
        let nodes = program.exprs.len() + program.patterns.len() + program.symbols.len();
        let mut templates = FxHashMap::default();
        for (id, constructor) in program.constructors.iter_enumerated() {
            if constructor.place == Place::Template {
                templates.entry(constructor.span).or_insert(id);
            }
        }
        Checker {
            program,
            solver: Solver::new(Store::with_fuel(BASE_FUEL + FUEL_PER_NODE * nodes)),
            exprs: index_vec![None; program.exprs.len()],
            symbols: index_vec![None; program.symbols.len()],
            schemes: index_vec![None; program.symbols.len()],
            originals: program.overrides.iter().map(|o| (o.symbol, o.original)).collect(),
            rigid: FxHashMap::default(),
            fields: index_vec![None; program.constructors.len()],
            yielders: FxHashMap::default(),
            incomparable: FxHashMap::default(),
            templates,
            instances: Vec::new(),
            diagnostics: Vec::new(),
            reported: FxHashSet::default(),
            group_has_errors: false,
            erroneous: index_vec![false; program.symbols.len()],
        }
    }

    /// Checks everything but the `print` statements.
    pub fn script(&mut self) {
        let program = self.program;
        for (id, definition) in program.definitions.iter_enumerated() {
            if definition.place != Place::Let {
                self.declare_known(id);
            }
        }
        for group in groups(program, &self.originals, |symbol| self.schemes[symbol].is_some()) {
            let span = match &group[0] {
                Unit::Constructors(ids) => program.constructors[ids[0]].span,
                Unit::Definition(id) => program.definitions[*id].span,
            };
            self.within_limits(span, |checker| checker.group(&group));
        }
        self.close_instances();
        self.incomparable = self.incomparable_datatypes();
        self.check_equalities();
        for assertion in &program.assertions {
            self.statement(assertion.span, |checker| checker.assertion(assertion));
        }
        for &expr in &program.expressions {
            self.statement(self.span(expr), |checker| _ = checker.infer(expr));
        }
    }

    /// Checks something that defines no name, once every definition has its type.
    pub fn statement(&mut self, span: Span, check: impl FnOnce(&mut Self)) {
        self.within_limits(span, |checker| {
            check(checker);
            checker.generalise(&[]);
            checker.check_equalities();
        });
    }

    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.as_ref().map(|label| label.span));
        diagnostics
    }

    fn within_limits(&mut self, span: Span, check: impl FnOnce(&mut Self)) {
        if self.solver.store.is_exhausted() {
            return;
        }
        let errors = self.diagnostics.len();
        check(self);
        if self.solver.store.is_exhausted() {
            self.diagnostics.truncate(errors);
            self.instances.clear();
            let message = "the types here grow too large to work out";
            let note = "the rest of the script has not been type-checked";
            self.report(Diagnostic::error(codes::TOO_LARGE, span, message).with_note(note));
        }
    }

    /// Reports the equation if it fails, and says whether it holds.
    pub fn equate(&mut self, site: Site, expected: Type, found: Type) -> bool {
        let holds = self.solver.equate(Equation { site, expected, found });
        self.report_failures();
        holds
    }

    /// Gives back `ty`, or an error if it cannot satisfy `constraints`.
    pub fn require(&mut self, span: Span, ty: Type, constraints: Constraints) -> Type {
        let holds = self.solver.require(site(span), ty, constraints);
        self.report_failures();
        if holds { ty } else { self.error(span) }
    }

    pub fn fresh(&mut self, span: Span) -> Type {
        self.constrained(Constraints::NONE, span)
    }

    pub fn constrained(&mut self, constraints: Constraints, span: Span) -> Type {
        self.solver.store.variable(self.solver.level, constraints, span)
    }

    pub fn error(&mut self, span: Span) -> Type {
        self.group_has_errors = true;
        self.solver.store.add(Kind::Error, span)
    }

    pub fn atom(&mut self, atom: Atom, span: Span) -> Type {
        self.solver.store.add(Kind::Atom(atom), span)
    }

    pub fn compound(&mut self, former: Former, children: &[Type], span: Span) -> Type {
        self.solver.store.compound(former, children, span)
    }

    /// `a =>* result`, for a new `a`.
    pub fn extendable(&mut self, result: Type, span: Span) -> Type {
        let row = self.constrained(Constraints::ROW, span);
        self.compound(Former::Dotable, &[row, result], span)
    }
}

pub fn site(span: Span) -> Site {
    Site { span, subject: Subject::Other }
}
