//! The rules for definitions, at the top level and in `let`.

use super::constraint::Constraints;
use super::groups::{Unit, bound_by};
use super::scheme::Scheme;
use super::solver::{Site, Subject};
use super::store::{Former, Kind, Level, Type};
use super::{Checker, site};
use crate::ir::{Clause, DefinitionId, DefinitionKind, ExprId, SymbolId};
use cspcheck_syntax::Span;

impl Checker<'_> {
    /// Gives a scheme to each name whose type is known without looking at a body.
    pub fn declare_known(&mut self, id: DefinitionId) {
        let program = self.program;
        let of_values = match &program.definitions[id].kind {
            DefinitionKind::Datatype { symbol, constructors } => {
                Some((*symbol, constructors.first().copied()))
            }
            DefinitionKind::Subtype { symbol, clauses } => {
                Some((*symbol, clauses.first().map(|clause| clause.constructor)))
            }
            _ => None,
        };
        if let Some((symbol, constructor)) = of_values {
            let span = program.symbols[symbol].span;
            let member = match constructor {
                Some(constructor) => self.yielded_by(constructor, span),
                None => self.error(span),
            };
            let set = self.compound(Former::Set, &[member], span);
            self.declare(symbol, set);
            return self.check_annotation(symbol, set);
        }
        for symbol in self.defined_by(id) {
            if let Some(annotation) = &program.symbols[symbol].annotation {
                self.schemes[symbol] = Some(self.annotated_scheme(annotation));
            }
        }
    }

    /// Infers the types of declarations that depend on one another.
    pub fn group(&mut self, units: &[Unit]) {
        self.group_has_errors = false;
        let mut inferred = Vec::new();
        for unit in units {
            match unit {
                Unit::Constructors(ids) => self.declare_constructors(ids),
                Unit::Definition(id) => inferred.extend(self.declare_unknown(*id)),
            }
        }
        for unit in units {
            match unit {
                Unit::Constructors(ids) => self.constructors(ids),
                Unit::Definition(id) => self.definition(*id),
            }
        }
        self.generalise(&inferred);
        for unit in units {
            if let Unit::Constructors(ids) = unit {
                self.close_constructors(ids);
            }
        }
        inferred.iter().for_each(|&symbol| self.erroneous[symbol] = self.group_has_errors);
    }

    /// Runs `body` in the scope of local definitions, which are generic only as annotated.
    pub fn in_let<R>(&mut self, ids: &[DefinitionId], body: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.solver.level;
        self.solver.level = outer.inner();
        for &id in ids {
            self.declare_known(id);
            self.declare_unknown(id);
        }
        ids.iter().for_each(|&id| self.definition(id));
        let result = body(self);
        self.solver.level = outer;
        result
    }

    pub fn declare(&mut self, symbol: SymbolId, ty: Type) {
        self.symbols[symbol] = Some(ty);
        self.schemes[symbol] = Some(Scheme::monomorphic(ty));
    }

    /// Holds a declaration whose type is never generic to its annotation.
    pub fn check_annotation(&mut self, symbol: SymbolId, found: Type) {
        let symbol = &self.program.symbols[symbol];
        if let Some(annotation) = &symbol.annotation {
            let (expected, introduced) = self.annotated_type(annotation, self.solver.level);
            self.forget(&introduced);
            self.equate(site(symbol.span), expected, found);
        }
    }

    /// Gives a variable to each name that has no type yet, and returns those names.
    fn declare_unknown(&mut self, id: DefinitionId) -> Vec<SymbolId> {
        let mut symbols = self.defined_by(id);
        symbols.retain(|&symbol| self.schemes[symbol].is_none());
        for &symbol in &symbols {
            let span = self.program.symbols[symbol].span;
            let ty = match &self.program.definitions[id].kind {
                DefinitionKind::Function { clauses, .. } => self.function_shape(clauses, span),
                DefinitionKind::Parameter { .. } => {
                    self.solver.store.variable(Level::SCRIPT, Constraints::NONE, span)
                }
                _ => self.fresh(span),
            };
            self.declare(symbol, ty);
        }
        symbols
    }

    fn defined_by(&self, id: DefinitionId) -> Vec<SymbolId> {
        match self.program.definitions[id].kind {
            DefinitionKind::Value { symbol, .. }
            | DefinitionKind::Function { symbol, .. }
            | DefinitionKind::Nametype { symbol, .. } => vec![symbol],
            DefinitionKind::Pattern { pattern, .. } | DefinitionKind::Parameter { pattern } => {
                bound_by(self.program, pattern)
            }
            DefinitionKind::Datatype { .. } | DefinitionKind::Subtype { .. } => Vec::new(),
        }
    }

    fn definition(&mut self, id: DefinitionId) {
        let program = self.program;
        let mut annotated = Vec::new();
        for symbol in self.defined_by(id) {
            if let Some(annotation) = &program.symbols[symbol].annotation {
                let (ty, introduced) = self.annotated_type(annotation, self.solver.level);
                self.symbols[symbol] = Some(ty);
                annotated.push((symbol, ty, introduced));
            }
        }
        self.definition_body(id);
        for (symbol, ty, introduced) in annotated {
            self.forget(&introduced);
            // A variable that has become the type of something outside is not generic here.
            let escaped = |&(_, variable): &(&str, Type)| {
                let kind = self.solver.store.peek(variable).1;
                matches!(kind, Kind::Variable(state) if state.level < self.solver.level)
            };
            if self.solver.level > Level::GROUP && introduced.iter().any(escaped) {
                let generic = Some(self.solver.level);
                self.schemes[symbol] = Some(Scheme { ty, generic, equations: None });
            }
        }
    }

    fn definition_body(&mut self, id: DefinitionId) {
        match &self.program.definitions[id].kind {
            DefinitionKind::Value { symbol, body } => {
                self.constant(*symbol, *body, |checker, body, ty| _ = checker.check(body, ty));
            }
            DefinitionKind::Nametype { symbol, body } => {
                self.constant(*symbol, *body, |checker, body, ty| {
                    let span = checker.span(body);
                    let member = checker.field(body);
                    let found = checker.compound(Former::Set, &[member], span);
                    checker.equate(site(span), ty, found);
                });
            }
            DefinitionKind::Pattern { pattern, body } => {
                let ty = self.infer(*body);
                self.check_pattern(*pattern, ty);
            }
            DefinitionKind::Parameter { pattern } => _ = self.pattern(*pattern),
            DefinitionKind::Function { symbol, clauses } => self.function(*symbol, clauses),
            DefinitionKind::Subtype { clauses, .. } => self.subtype(clauses),
            DefinitionKind::Datatype { .. } => {}
        }
    }

    /// The script's own body decides the type, even if another has replaced it.
    fn constant(&mut self, symbol: SymbolId, body: ExprId, check: fn(&mut Self, ExprId, Type)) {
        let Some(ty) = self.symbols[symbol] else { return };
        let Some(&original) = self.originals.get(&symbol) else { return check(self, body, ty) };
        check(self, original, ty);
        let span = self.span(body);
        let found = self.fresh(span);
        check(self, body, found);
        self.equate(Site { span, subject: Subject::Override(symbol) }, ty, found);
    }

    fn function(&mut self, symbol: SymbolId, clauses: &[Clause]) {
        let Some(declared) = self.symbols[symbol] else { return };
        for clause in clauses {
            let mut ty = declared;
            if !self.fits(declared, clause) {
                ty = self.function_shape(std::slice::from_ref(clause), clause.span);
                self.equate(site(clause.span), declared, ty);
            }
            for parameters in &clause.parameters {
                let Kind::Compound(_, types) = self.solver.store.find(ty).1 else { break };
                for (index, &parameter) in parameters.iter().enumerate() {
                    self.check_pattern(parameter, self.solver.store.child(types, index));
                }
                ty = self.solver.store.child(types, parameters.len());
            }
            self.check(clause.body, ty);
        }
    }

    /// Whether `ty` is a function that takes the clause's parameter lists.
    fn fits(&mut self, mut ty: Type, clause: &Clause) -> bool {
        clause.parameters.iter().all(|parameters| match self.solver.store.find(ty).1 {
            Kind::Compound(Former::Function, types) if types.len() == parameters.len() + 1 => {
                ty = self.solver.store.child(types, parameters.len());
                true
            }
            _ => false,
        })
    }

    /// The most general function with the parameter lists of the first clause.
    fn function_shape(&mut self, clauses: &[Clause], span: Span) -> Type {
        let lists = clauses.first().map_or(&[][..], |clause| &clause.parameters);
        let result = self.fresh(span);
        lists.iter().rev().fold(result, |result, parameters| {
            let mut types: Vec<Type> = parameters.iter().map(|_| self.fresh(span)).collect();
            types.push(result);
            self.compound(Former::Function, &types, span)
        })
    }
}
