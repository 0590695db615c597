//! Hindley-Milner inference with CSPm's dotted types.
//!
//! `checker` visits the dependency `groups` in order. The rules (`definition`, `datatype`, `expr`,
//! `process`, `pattern`) state equations between the types in the `store`; `solver` and `dots`
//! solve them, and `report` words those that fail.

mod annotation;
mod builtins;
mod checker;
pub mod codes;
mod constraint;
mod datatype;
mod definition;
mod display;
mod dots;
mod expr;
mod groups;
mod pattern;
mod process;
mod report;
mod scheme;
mod solver;
mod store;

use crate::ir::{ConstructorId, DefinitionKind, ExprId, Program, SymbolId, SymbolKind};
use checker::{Checker, site};
use cspcheck_syntax::Diagnostic;
use display::Printer;
use index_vec::IndexVec;
use store::{Atom, Former, Kind, Store, Type};

/// Changes `program` only by adding to the errors of its `print` statements.
pub fn infer(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) -> Types {
    let mut checker = Checker::new(program);
    checker.script();
    diagnostics.append(&mut checker.take_diagnostics());
    let mut print_errors = Vec::new();
    for print in &program.prints {
        let was_exhausted = checker.solver.store.is_exhausted();
        checker.statement(print.span, |checker| _ = checker.infer(print.expr));
        let errors = checker.take_diagnostics();
        // The statements after this one go unchecked, so the script must not run.
        if checker.solver.store.is_exhausted() && !was_exhausted {
            diagnostics.extend(errors.iter().cloned());
        }
        print_errors.push(errors);
    }

    let Checker { solver, exprs, symbols, fields, .. } = checker;
    let mut store = solver.store;
    store.flatten();
    let results = (symbols.iter_enumerated())
        .map(|(symbol, &ty)| result_of(&store, ty?, parameter_lists(program, symbol)))
        .collect();
    for (print, errors) in program.prints.iter_mut().zip(print_errors) {
        print.errors.extend(errors);
    }
    Types { store, exprs, symbols, results, fields }
}

pub struct Types {
    store: Store,
    exprs: IndexVec<ExprId, Option<Type>>,
    symbols: IndexVec<SymbolId, Option<Type>>,
    /// What each symbol gives once it has the parameter lists of its definition.
    results: IndexVec<SymbolId, Option<Type>>,
    fields: IndexVec<ConstructorId, Option<Type>>,
}

impl Types {
    /// Whether `symbol` is a process, or gives one once it has all the parameter lists on the left
    /// of its definition. A generic result, as in `id(x) = x`, does not count.
    pub fn yields_process(&self, symbol: SymbolId) -> bool {
        self.is_proc(self.results[symbol])
    }

    pub fn is_process(&self, expr: ExprId) -> bool {
        self.is_proc(self.exprs[expr])
    }

    /// The fields of a channel or constructor, once dotted types are split.
    pub fn arity(&self, constructor: ConstructorId) -> usize {
        let (mut count, mut todo) = (0, Vec::from_iter(self.fields[constructor]));
        while let Some(ty) = todo.pop() {
            match self.store.peek(ty).1 {
                Kind::Compound(Former::Dot, parts) => todo.extend(self.store.children(parts)),
                _ => count += 1,
            }
        }
        count
    }

    /// The type in CSPm's notation, constraints included. An error has left any `?` in it unknown.
    pub fn of_symbol(&self, program: &Program, symbol: SymbolId) -> Option<String> {
        self.text(program, self.symbols[symbol]?)
    }

    pub fn of_expr(&self, program: &Program, expr: ExprId) -> Option<String> {
        self.text(program, self.exprs[expr]?)
    }

    fn is_proc(&self, ty: Option<Type>) -> bool {
        ty.is_some_and(|ty| self.store.peek(ty).1 == Kind::Atom(Atom::Proc))
    }

    fn text(&self, program: &Program, ty: Type) -> Option<String> {
        let known = self.store.peek(ty).1 != Kind::Error;
        known.then(|| Printer::new(&self.store, program).qualified(ty))
    }
}

fn parameter_lists(program: &Program, symbol: SymbolId) -> usize {
    let SymbolKind::Defined(definition) = program.symbols[symbol].kind else { return 0 };
    match &program.definitions[definition].kind {
        DefinitionKind::Function { clauses, .. } => {
            clauses.first().map_or(0, |c| c.parameters.len())
        }
        _ => 0,
    }
}

fn result_of(store: &Store, ty: Type, parameter_lists: usize) -> Option<Type> {
    (0..parameter_lists).try_fold(ty, |ty, _| match store.peek(ty).1 {
        Kind::Compound(Former::Function, types) => store.children(types).last().copied(),
        _ => None,
    })
}
