//! The rules for patterns.

use super::Checker;
use super::constraint::Constraints;
use super::solver::{Site, Subject};
use super::store::{Former, Type, guarded};
use crate::ir::{PatternId, PatternKind, SymbolKind};
use cspcheck_syntax::Span;

impl Checker<'_> {
    pub fn pattern(&mut self, pattern: PatternId) -> Type {
        let ty = self.fresh(self.program.patterns[pattern].span);
        self.check_pattern(pattern, ty);
        ty
    }

    pub fn check_pattern(&mut self, pattern: PatternId, expected: Type) {
        guarded(|| self.check_pattern_unguarded(pattern, expected));
    }

    fn check_pattern_unguarded(&mut self, pattern: PatternId, expected: Type) {
        let span = self.program.patterns[pattern].span;
        let site = Site { span, subject: Subject::Pattern };
        let found = match &self.program.patterns[pattern].kind {
            PatternKind::Error => self.error(span),
            PatternKind::Wildcard => return,
            PatternKind::Bind(symbol) => match self.symbols[*symbol] {
                Some(declared) if self.program.symbols[*symbol].kind != SymbolKind::Variable => {
                    self.equate(site, declared, expected);
                    return;
                }
                _ => return self.declare(*symbol, expected),
            },
            PatternKind::Literal(literal) => self.literal(literal, span),
            PatternKind::Constructor(id) => {
                self.instantiate(self.program.constructors[*id].symbol, span)
            }
            PatternKind::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.fresh(span)).collect();
                let tuple = self.compound(Former::Tuple, &types, span);
                self.equate(site, expected, tuple);
                return parts.iter().zip(types).for_each(|(&p, ty)| self.check_pattern(p, ty));
            }
            PatternKind::Sequence { front, rest, back } => {
                let item = self.fresh(span);
                let sequence = self.compound(Former::Sequence, &[item], span);
                self.equate(site, expected, sequence);
                front.iter().chain(back).for_each(|&part| self.check_pattern(part, item));
                return rest.iter().for_each(|&rest| self.check_pattern(rest, sequence));
            }
            PatternKind::Set(member) => {
                let item = self.fresh(span);
                let set = self.compound(Former::Set, &[item], span);
                self.equate(site, expected, set);
                return member.iter().for_each(|&member| self.check_pattern(member, item));
            }
            PatternKind::Dot(parts) => {
                self.dotted_pattern(parts, Constraints::FIELD, Constraints::NONE, span)
            }
            PatternKind::Both(left, right) => {
                self.check_pattern(*left, expected);
                return self.check_pattern(*right, expected);
            }
        };
        self.equate(site, expected, found);
    }

    /// Variables and wildcards get the constraints `inner`, or `last` in the last place.
    pub fn dotted_pattern(
        &mut self,
        parts: &[PatternId],
        inner: Constraints,
        last: Constraints,
        span: Span,
    ) -> Type {
        let mut types = Vec::with_capacity(parts.len());
        for (index, &part) in parts.iter().enumerate() {
            let pattern = &self.program.patterns[part];
            let constraints = match pattern.kind {
                PatternKind::Bind(_) | PatternKind::Wildcard if index + 1 == parts.len() => last,
                PatternKind::Bind(_) | PatternKind::Wildcard => inner,
                _ => Constraints::NONE,
            };
            let ty = self.constrained(constraints, pattern.span);
            self.check_pattern(part, ty);
            types.push(ty);
        }
        self.solver.store.dot(&types, span)
    }
}
