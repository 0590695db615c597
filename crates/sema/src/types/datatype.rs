//! The rules for channels, datatypes and subtypes, and for the type expressions in them.

use super::constraint::Constraints;
use super::solver::{Clash, Site, Subject};
use super::store::{Atom, Former, Kind, Level, Type, guarded};
use super::{Checker, site};
use crate::ir::{ConstructorId, ExprId, Place, SubtypeClause, SymbolId};
use cspcheck_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

impl Checker<'_> {
    /// `Event`, or the constructor's datatype.
    pub fn yielded_by(&mut self, id: ConstructorId, span: Span) -> Type {
        self.atom(self.program.constructors[id].datatype.map_or(Atom::Event, Atom::Datatype), span)
    }

    /// Gives constructors that share their fields a variable for each.
    pub fn declare_constructors(&mut self, ids: &[ConstructorId]) {
        let program = self.program;
        let fields: Vec<Type> = (program.constructors[ids[0]].fields.iter())
            .map(|&field| {
                let span = program.exprs[field].span;
                self.solver.store.variable(Level::SCRIPT, Constraints::NONE, span)
            })
            .collect();
        let all = self.compound(Former::Dot, &fields, program.constructors[ids[0]].span);
        for &id in ids {
            let constructor = &program.constructors[id];
            let mut ty = self.yielded_by(id, program.symbols[constructor.symbol].span);
            self.yielders.insert(ty, id);
            if !fields.is_empty() {
                ty = self.compound(Former::Dotable, &[all, ty], constructor.span);
            }
            self.fields[id] = Some(all);
            self.declare(constructor.symbol, ty);
        }
    }

    pub fn constructors(&mut self, ids: &[ConstructorId]) {
        let constructor = &self.program.constructors[ids[0]];
        let Some(all) = self.fields[ids[0]] else { return };
        let Kind::Compound(_, declared) = self.solver.store.find(all).1 else { return };
        for (index, &field) in constructor.fields.iter().enumerate() {
            let span = self.span(field);
            let mut ty = self.field(field);
            let carried = Site { span, subject: Subject::ChannelField };
            if constructor.datatype.is_none() && !self.solver.require(carried, ty, Constraints::EQ)
            {
                ty = self.error(span);
            }
            self.equate(site(span), self.solver.store.child(declared, index), ty);
        }
        for &id in ids {
            let symbol = self.program.constructors[id].symbol;
            self.symbols[symbol].into_iter().for_each(|ty| self.check_annotation(symbol, ty));
        }
    }

    /// At the end of their group, the fields of constructors must be known.
    pub fn close_constructors(&mut self, ids: &[ConstructorId]) {
        let constructor = &self.program.constructors[ids[0]];
        if constructor.place == Place::Template {
            return;
        }
        if self.group_has_errors {
            self.discard_open_fields(ids[0]);
        } else if self.templates.contains_key(&constructor.span) {
            self.instances.push(ids[0]);
        } else {
            self.refuse_open_fields(ids[0]);
        }
    }

    /// The rest of a module may settle what an argument such as `{}` leaves open.
    pub fn close_instances(&mut self) {
        for id in std::mem::take(&mut self.instances) {
            let template = self.templates.get(&self.program.constructors[id].span).copied();
            if template.is_none_or(|template| !self.open_fields(template).is_empty()) {
                self.refuse_open_fields(id);
            }
        }
    }

    fn refuse_open_fields(&mut self, id: ConstructorId) {
        if !self.open_fields(id).is_empty() {
            self.report_open_fields(id);
            self.discard_open_fields(id);
        }
    }

    fn discard_open_fields(&mut self, id: ConstructorId) {
        for variable in self.open_fields(id) {
            self.solver.store.set(variable, Kind::Error);
        }
    }

    fn open_fields(&mut self, id: ConstructorId) -> Vec<Type> {
        let variables = self.fields[id].map(|fields| self.solver.store.variables(fields));
        variables.into_iter().flatten().map(|(ty, _)| ty).collect()
    }

    pub fn subtype(&mut self, clauses: &[SubtypeClause]) {
        let Some(first) = clauses.first() else { return };
        let result = self.yielded_by(first.constructor, first.span);
        for clause in clauses {
            let symbol = self.program.constructors[clause.constructor].symbol;
            let mut parts = vec![self.instantiate(symbol, clause.span)];
            parts.extend(clause.fields.iter().map(|&field| self.field(field)));
            let found = self.solver.store.dot(&parts, clause.span);
            let expected = self.extendable(result, clause.span);
            self.equate(site(clause.span), expected, found);
        }
    }

    /// The type of the values that a type expression denotes.
    pub fn field(&mut self, expr: ExprId) -> Type {
        let (ty, span) = (self.infer(expr), self.span(expr));
        let member = self.denoted(ty, span);
        self.require(span, member, Constraints::COMPLETE)
    }

    /// This goes by the type and not the text, since a name may stand for a tuple of sets.
    fn denoted(&mut self, ty: Type, span: Span) -> Type {
        match self.solver.store.find(ty).1 {
            _ if !self.solver.store.spend(1) => self.error(span),
            Kind::Error => ty,
            Kind::Compound(former @ (Former::Tuple | Former::Dot), parts) => {
                let mut parts = self.solver.store.children(parts).to_vec();
                parts.iter_mut().for_each(|part| *part = guarded(|| self.denoted(*part, span)));
                self.compound(former, &parts, span)
            }
            _ => {
                let member = self.fresh(span);
                let expected = self.compound(Former::Set, &[member], span);
                if self.equate(site(span), expected, ty) { member } else { self.error(span) }
            }
        }
    }

    /// The datatypes that can hold a process or a function, each with a constructor to blame.
    pub fn incomparable_datatypes(&mut self) -> FxHashMap<SymbolId, ConstructorId> {
        // Edges lead from a type to whatever holds it, so that shared types are visited once.
        let mut holders: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
        let mut mentions: FxHashMap<SymbolId, Vec<Type>> = FxHashMap::default();
        let mut owners = FxHashMap::default();
        for (id, constructor) in self.program.constructors.iter_enumerated() {
            if let (Some(datatype), Some(fields)) = (constructor.datatype, self.fields[id]) {
                owners.insert(fields, (datatype, id));
            }
        }
        let mut todo: Vec<Type> = owners.keys().copied().collect();
        let (mut seen, mut guilty) = (FxHashSet::default(), Vec::new());
        while let Some(ty) = todo.pop() {
            match self.solver.store.find(ty).1 {
                _ if !seen.insert(ty) => {}
                Kind::Atom(Atom::Proc) | Kind::Compound(Former::Function, _) => guilty.push(ty),
                Kind::Atom(Atom::Datatype(symbol)) => mentions.entry(symbol).or_default().push(ty),
                Kind::Compound(_, children) => {
                    for index in 0..children.len() {
                        let (child, _) =
                            self.solver.store.find(self.solver.store.child(children, index));
                        holders.entry(child).or_default().push(ty);
                        todo.push(child);
                    }
                }
                _ => {}
            }
        }
        let mut incomparable = FxHashMap::default();
        while let Some(ty) = guilty.pop() {
            guilty.extend(holders.remove(&ty).into_iter().flatten());
            if let Some(&(datatype, constructor)) = owners.get(&ty) {
                incomparable.entry(datatype).or_insert(constructor);
                guilty.extend(mentions.remove(&datatype).into_iter().flatten());
            }
        }
        incomparable
    }

    /// Reports the comparisons so far of datatypes that cannot be compared.
    pub fn check_equalities(&mut self) {
        for failure in std::mem::take(&mut self.solver.equalities) {
            if let Clash::Constraint { ty, .. } = failure.clash
                && let Kind::Atom(Atom::Datatype(datatype)) = self.solver.store.find(ty).1
                && self.incomparable.contains_key(&datatype)
            {
                self.solver.failures.push(failure);
            }
        }
        self.report_failures();
    }
}
