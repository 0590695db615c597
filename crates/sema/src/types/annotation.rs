//! From annotations to types.

use super::constraint::Constraints;
use super::scheme::Scheme;
use super::store::{Atom, Former, Kind, Level, Type, Variable, guarded};
use super::{Checker, codes};
use crate::ir::{Annotation, TypeExpr};
use cspcheck_syntax::{Diagnostic, Span};

/// The variables that one annotation brings into scope.
pub type Introduced<'a> = Vec<(&'a str, Type)>;

impl<'a> Checker<'a> {
    /// The type that uses of an annotated name see.
    pub fn annotated_scheme(&mut self, annotation: &'a Annotation) -> Scheme {
        let (ty, introduced) = self.annotated_type(annotation, Level::GENERIC);
        self.forget(&introduced);
        for (_, name) in &annotation.constraints {
            let known = self.rigid.contains_key(name.as_str())
                || introduced.iter().any(|(other, _)| other == name);
            if !known && !matches!(annotation.ty, TypeExpr::Error) {
                let message = format!("`{name}` is constrained, but does not occur in the type");
                self.report(Diagnostic::error(codes::STRAY_CONSTRAINT, annotation.span, message));
            }
        }
        Scheme { ty, generic: (!introduced.is_empty()).then_some(Level::GENERIC), equations: None }
    }

    /// The annotation's type. Its variables are rigid, and in scope until [`Self::forget`].
    pub fn annotated_type(
        &mut self,
        annotation: &'a Annotation,
        level: Level,
    ) -> (Type, Introduced<'a>) {
        let mut reader = Reader { span: annotation.span, level, introduced: Vec::new() };
        let ty = reader.read(self, &annotation.ty);
        for (constraint, name) in &annotation.constraints {
            if let Some(&(_, ty)) = reader.introduced.iter().find(|(other, _)| other == name) {
                self.assume(ty, (*constraint).into());
            }
        }
        (ty, reader.introduced)
    }

    pub fn forget(&mut self, introduced: &Introduced<'a>) {
        for (name, _) in introduced {
            self.rigid.remove(name);
        }
    }

    fn assume(&mut self, ty: Type, constraints: Constraints) {
        if let (ty, Kind::Variable(mut variable)) = self.solver.store.find(ty) {
            variable.constraints = variable.constraints | constraints;
            self.solver.store.set(ty, Kind::Variable(variable));
        }
    }
}

struct Reader<'a> {
    span: Span,
    level: Level,
    introduced: Introduced<'a>,
}

impl<'a> Reader<'a> {
    fn read(&mut self, checker: &mut Checker<'a>, ty: &'a TypeExpr) -> Type {
        let span = self.span;
        let (former, children): (Former, Vec<&TypeExpr>) = match ty {
            TypeExpr::Error => return checker.error(span),
            TypeExpr::Int => return checker.atom(Atom::Int, span),
            TypeExpr::Bool => return checker.atom(Atom::Bool, span),
            TypeExpr::Char => return checker.atom(Atom::Char, span),
            TypeExpr::Event => return checker.atom(Atom::Event, span),
            TypeExpr::Proc => return checker.atom(Atom::Proc, span),
            TypeExpr::Datatype(symbol) => return checker.atom(Atom::Datatype(*symbol), span),
            TypeExpr::Variable(name) => return self.variable(checker, name),
            TypeExpr::Extendable(name, result) => {
                let row = self.variable(checker, name);
                checker.assume(row, Constraints::ROW);
                let result = guarded(|| self.read(checker, result));
                return checker.compound(Former::Dotable, &[row, result], span);
            }
            TypeExpr::Sequence(item) => (Former::Sequence, vec![item]),
            TypeExpr::Set(item) => (Former::Set, vec![item]),
            TypeExpr::Tuple(parts) => (Former::Tuple, parts.iter().collect()),
            TypeExpr::Map(key, value) => (Former::Map, vec![key, value]),
            TypeExpr::Function(parameters, result) => {
                (Former::Function, parameters.iter().chain([&**result]).collect())
            }
            TypeExpr::Dot(left, right) => (Former::Dot, vec![left, right]),
            TypeExpr::Dotable(field, result) => (Former::Dotable, vec![field, result]),
        };
        let children: Vec<Type> =
            children.into_iter().map(|child| guarded(|| self.read(checker, child))).collect();
        checker.compound(former, &children, span)
    }

    fn variable(&mut self, checker: &mut Checker<'a>, name: &'a str) -> Type {
        *checker.rigid.entry(name).or_insert_with(|| {
            let store = &mut checker.solver.store;
            let rigid = Some(store.names.push(name.to_owned()));
            let variable = Variable { level: self.level, constraints: Constraints::NONE, rigid };
            let ty = store.add(Kind::Variable(variable), self.span);
            self.introduced.push((name, ty));
            ty
        })
    }
}
