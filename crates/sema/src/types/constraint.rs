//! `Eq`, `Ord`, `Set`, `Complete` and `Yieldable`, and which types have them.

use super::solver::{Clash, Outcome, Solver};
use super::store::{Atom, Children, Former, Kind, Type, Variable, guarded};
use crate::ir::Constraint;
use cspcheck_syntax::Span;
use std::ops::BitOr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraints(u8);

impl Constraints {
    pub const NONE: Self = Self(0);
    pub const ORD: Self = Self(1);
    pub const EQ: Self = Self(2);
    pub const SET: Self = Self(4);
    pub const YIELDABLE: Self = Self(8);
    pub const COMPLETE: Self = Self(16);
    /// Takes one whole field, as a variable does before a dot in a pattern. It has no notation.
    pub const FIELD: Self = Self(32);
    /// The `a` of `a =>* b`, which stands for any number of fields, even none.
    pub const ROW: Self = Self(64);

    /// Those that an annotation can state, each before those that it implies.
    pub const NAMED: [(Self, &'static str); 5] = [
        (Self::ORD, "Ord"),
        (Self::EQ, "Eq"),
        (Self::YIELDABLE, "Yieldable"),
        (Self::SET, "Set"),
        (Self::COMPLETE, "Complete"),
    ];

    /// Whether any of `other` is among these.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn with_implied(self) -> Self {
        let implications = [
            (Self::ORD, Self::EQ),
            (Self::EQ, Self::SET),
            (Self::YIELDABLE, Self::SET | Self::COMPLETE),
            (Self::FIELD, Self::COMPLETE),
        ];
        implications.into_iter().fold(self, |all, (a, b)| if all.has(a) { all | b } else { all })
    }
}

impl BitOr for Constraints {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl From<Constraint> for Constraints {
    fn from(constraint: Constraint) -> Self {
        match constraint {
            Constraint::Eq => Self::EQ,
            Constraint::Ord => Self::ORD,
            Constraint::Set => Self::SET,
            Constraint::Complete => Self::COMPLETE,
            Constraint::Yieldable => Self::YIELDABLE,
        }
    }
}

impl Solver {
    /// Makes `ty` satisfy `constraints`, which the text at `reason` asks for.
    pub fn constrain(&mut self, ty: Type, constraints: Constraints, reason: Span) -> Outcome {
        let all = Constraints::NAMED.iter().map(|named| named.0).chain([Constraints::FIELD]);
        all.filter(|&one| constraints.has(one)).try_for_each(|one| self.satisfy(ty, one, reason))
    }

    fn satisfy(&mut self, ty: Type, constraint: Constraints, reason: Span) -> Outcome {
        let (ty, kind) = self.store.find(ty);
        let holds = match kind {
            Kind::Variable(Variable { rigid: Some(_), constraints, .. }) => {
                (constraints.with_implied() | Constraints::FIELD).has(constraint)
            }
            Kind::Variable(mut variable) => {
                if !variable.constraints.has(constraint) {
                    variable.constraints = variable.constraints | constraint;
                    self.store.set(ty, Kind::Variable(variable));
                    self.store.set_origin(ty, reason);
                }
                true
            }
            Kind::Atom(atom) => self.atom_satisfies(ty, atom, constraint, reason),
            Kind::Compound(former, children) => {
                if self.store.satisfied(ty).has(constraint) || !self.store.spend(children.len()) {
                    return Ok(());
                }
                let holds =
                    guarded(|| self.compound_satisfies(ty, former, children, constraint, reason))?;
                if holds {
                    let satisfied = self.store.satisfied(ty);
                    *satisfied = *satisfied | constraint;
                }
                holds
            }
            Kind::Error | Kind::Link(_) => true,
        };
        if holds { Ok(()) } else { Err(Clash::Constraint { constraint, ty, reason }) }
    }

    fn atom_satisfies(&mut self, ty: Type, atom: Atom, wanted: Constraints, reason: Span) -> bool {
        match (wanted, atom) {
            (Constraints::ORD, _) => matches!(atom, Atom::Int | Atom::Char),
            (Constraints::YIELDABLE, _) => matches!(atom, Atom::Event | Atom::Datatype(_)),
            (Constraints::EQ, Atom::Proc) => false,
            (Constraints::EQ, Atom::Datatype(_)) => {
                self.defer_equality(ty, reason);
                true
            }
            _ => true,
        }
    }

    fn compound_satisfies(
        &mut self,
        ty: Type,
        former: Former,
        children: Children,
        constraint: Constraints,
        reason: Span,
    ) -> Result<bool, Clash> {
        let whole = constraint.has(Constraints::COMPLETE | Constraints::FIELD);
        let dotted = matches!(former, Former::Dot | Former::Dotable);
        if dotted && constraint == Constraints::YIELDABLE {
            let one = self.store.variable(self.level, constraint, reason);
            return Ok(self.unify_dotted(one, ty).is_ok());
        }
        let of_children = match former {
            Former::Dotable => {
                // A value that waits for fields can be compared, but not ordered.
                let nothing = self.store.dot(&[], reason);
                let needs_no_fields = whole || constraint == Constraints::ORD;
                if needs_no_fields && self.unify(nothing, self.store.child(children, 0)).is_err() {
                    return Ok(false);
                }
                self.satisfy(self.store.child(children, 1), constraint, reason)?;
                return Ok(true);
            }
            Former::Dot if whole || constraint == Constraints::ORD => {
                let parts = self.reduced_parts(ty)?;
                let (parts, constraint) = match parts.last() {
                    Some(last) if whole => (std::slice::from_ref(last), constraint),
                    _ => (&parts[..], constraint),
                };
                parts.iter().try_for_each(|&part| self.satisfy(part, constraint, reason))?;
                return Ok(true);
            }
            _ if whole => return Ok(true),
            _ if constraint == Constraints::YIELDABLE => return Ok(false),
            Former::Function => return Ok(false),
            Former::Set | Former::Sequence if constraint == Constraints::ORD => Constraints::EQ,
            _ => constraint,
        };
        for index in 0..children.len() {
            self.satisfy(self.store.child(children, index), of_children, reason)?;
        }
        Ok(true)
    }
}
