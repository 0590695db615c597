//! Unification. An equation between dotted types that has several solutions waits until one of its
//! variables is bound, and is settled by CSPm's defaults only at the end of its dependency group.

use super::constraint::Constraints;
use super::dots::Guess;
use super::store::{Former, Kind, Level, Store, Type, Variable, guarded};
use crate::ir::{ExprId, SymbolId};
use cspcheck_syntax::Span;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::{FxHashMap, FxHashSet};

define_index_type! { pub struct WaitingId = u32; }

pub struct Solver {
    pub store: Store,
    /// Of new variables.
    pub level: Level,
    pub failures: Vec<Failure>,
    /// Each is a failure if its datatype turns out to hold a process.
    pub equalities: Vec<Failure>,
    /// The equation at hand.
    current: Option<Equation>,
    waiting: IndexVec<WaitingId, Option<(Equation, Guess)>>,
    watchers: FxHashMap<Type, Vec<WaitingId>>,
    woken: Vec<WaitingId>,
    /// Pairs that were costly to unify: shared types would otherwise be unfolded into trees.
    unified: FxHashSet<(Type, Type)>,
}

#[derive(Clone, Copy)]
pub struct Equation {
    pub site: Site,
    pub expected: Type,
    pub found: Type,
}

/// The text to blame if an equation fails.
#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    pub subject: Subject,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Other,
    /// A dotted expression, or a prefix with its fields.
    Dotted(ExprId),
    Pattern,
    /// A field in the declaration of a channel.
    ChannelField,
    /// An equation that came with the symbol's scheme, from this place in its definition.
    Use(SymbolId, Span),
    Override(SymbolId),
}

pub struct Failure {
    pub equation: Equation,
    pub clash: Clash,
}

/// The innermost reason why two types differ.
#[derive(Clone, Copy)]
pub enum Clash {
    Mismatch {
        expected: Type,
        found: Type,
    },
    /// Two dotted types have different numbers of parts.
    Length {
        expected: Type,
        found: Type,
        surplus: bool,
    },
    Constraint {
        constraint: Constraints,
        ty: Type,
        reason: Span,
    },
    Infinite {
        variable: Type,
        ty: Type,
    },
}

pub type Outcome = Result<(), Clash>;

/// Unifications that take more steps than this are remembered.
const MEMORABLE: i64 = 32;

impl Solver {
    pub fn new(store: Store) -> Self {
        Solver {
            store,
            level: Level::GROUP,
            failures: Vec::new(),
            equalities: Vec::new(),
            current: None,
            waiting: IndexVec::new(),
            watchers: FxHashMap::default(),
            woken: Vec::new(),
            unified: FxHashSet::default(),
        }
    }

    /// Says whether the equation can still hold. If not, it is among the failures.
    pub fn equate(&mut self, equation: Equation) -> bool {
        let holds = self.attempt(equation, |s| s.unify(equation.expected, equation.found));
        self.wake();
        holds
    }

    pub fn require(&mut self, site: Site, ty: Type, constraints: Constraints) -> bool {
        let equation = Equation { site, expected: ty, found: ty };
        let holds = self.attempt(equation, |s| s.constrain(ty, constraints, site.span));
        self.wake();
        holds
    }

    /// Retries the waiting equations that `chosen` picks, oldest first, with leave to guess.
    pub fn settle(&mut self, guess: Guess, chosen: impl Fn(&Store, &Equation) -> bool) {
        let mut id = WaitingId::new(0);
        while id < self.waiting.len() && !self.store.is_exhausted() {
            let due = |(equation, tried): &mut (Equation, Guess)| {
                *tried < guess && chosen(&self.store, equation)
            };
            if let Some((equation, _)) = self.waiting[id].take_if(due) {
                self.retry(equation, guess);
                self.wake();
            }
            id += 1;
        }
    }

    pub fn waiting(&self) -> impl Iterator<Item = Equation> {
        self.waiting.iter().flatten().map(|&(equation, _)| equation)
    }

    /// Leaves no equation waiting.
    pub fn settle_all(&mut self) {
        // A dotted value of which nothing is expected suits any guess, so it comes last.
        self.settle(Guess::Anything, |store, equation| {
            !matches!(store.peek(equation.expected).1, Kind::Variable(_))
        });
        self.settle(Guess::Anything, |_, _| true);
        self.waiting.clear();
        self.watchers = FxHashMap::default();
    }

    fn wake(&mut self) {
        while !self.woken.is_empty() {
            for id in std::mem::take(&mut self.woken) {
                if let Some((equation, _)) = self.waiting[id].take() {
                    self.retry(equation, Guess::Nothing);
                }
            }
        }
    }

    fn retry(&mut self, equation: Equation, guess: Guess) {
        self.attempt(equation, |s| s.solve_dotted(equation.expected, equation.found, guess));
    }

    fn attempt(&mut self, equation: Equation, work: impl FnOnce(&mut Self) -> Outcome) -> bool {
        self.current = Some(equation);
        let Err(clash) = work(self) else { return true };
        if !self.store.is_exhausted() {
            self.failures.push(Failure { equation, clash });
        }
        false
    }

    /// Puts an equation aside until the end of the group.
    pub fn postpone(&mut self, equation: Equation) {
        self.waiting.push(Some((equation, Guess::Nothing)));
    }

    /// Puts an equation aside until one of `variables` is bound.
    pub fn wait(&mut self, expected: Type, found: Type, tried: Guess, variables: &[Type]) {
        let Some(Equation { site, .. }) = self.current else { return };
        let id = self.waiting.push(Some((Equation { site, expected, found }, tried)));
        for &variable in variables {
            self.watchers.entry(variable).or_default().push(id);
        }
    }

    /// Whether a datatype has `Eq` is known only once every constructor has its type.
    pub fn defer_equality(&mut self, ty: Type, reason: Span) {
        let clash = Clash::Constraint { constraint: Constraints::EQ, ty, reason };
        self.equalities.extend(self.current.map(|equation| Failure { equation, clash }));
    }

    pub fn unify(&mut self, expected: Type, found: Type) -> Outcome {
        let (expected, left) = self.store.find(expected);
        let (found, right) = self.store.find(found);
        if expected == found || !self.store.spend(1) {
            return Ok(());
        }
        match (left, right) {
            (Kind::Compound(Former::Dot | Former::Dotable, _), _)
            | (_, Kind::Compound(Former::Dot | Former::Dotable, _)) => {
                guarded(|| self.unify_dotted(expected, found))
            }
            // Of two variables a row gives way, since the other cannot be empty.
            (_, Kind::Variable(row @ Variable { rigid: None, .. }))
                if row.constraints.has(Constraints::ROW) =>
            {
                self.bind(found, expected)
            }
            (Kind::Variable(Variable { rigid: None, .. }), _) => self.bind(expected, found),
            (_, Kind::Variable(Variable { rigid: None, .. })) => self.bind(found, expected),
            (Kind::Error, _) | (_, Kind::Error) => Ok(()),
            (Kind::Atom(a), Kind::Atom(b)) if a == b => Ok(()),
            (Kind::Compound(f, these), Kind::Compound(g, those))
                if f == g && these.len() == those.len() =>
            {
                self.remembering(expected, found, |solver| {
                    (0..these.len()).try_for_each(|index| {
                        let store = &solver.store;
                        let (this, that) = (store.child(these, index), store.child(those, index));
                        guarded(|| solver.unify(this, that))
                    })
                })
            }
            _ => Err(Clash::Mismatch { expected, found }),
        }
    }

    pub fn unify_dotted(&mut self, expected: Type, found: Type) -> Outcome {
        self.remembering(expected, found, |s| s.solve_dotted(expected, found, Guess::Nothing))
    }

    fn remembering(
        &mut self,
        a: Type,
        b: Type,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if !self.unified.contains(&(a, b)) {
            let before = self.store.fuel();
            work(self)?;
            if before - self.store.fuel() > MEMORABLE {
                self.unified.insert((a, b));
            }
        }
        Ok(())
    }

    /// Binds `variable`, which must be unbound and flexible.
    pub fn bind(&mut self, variable: Type, ty: Type) -> Outcome {
        let (ty, kind) = self.store.find(ty);
        let (variable, Kind::Variable(bound)) = self.store.find(variable) else { return Ok(()) };
        if variable == ty {
            return Ok(());
        }
        for (inner, mut state) in self.store.variables(ty) {
            if inner == variable {
                return Err(Clash::Infinite { variable, ty });
            }
            state.level = state.level.min(bound.level);
            self.store.set(inner, Kind::Variable(state));
        }
        let reason = self.store.origin(variable);
        self.store.set(variable, Kind::Link(ty));
        if let Some(mut watchers) = self.watchers.remove(&variable) {
            if let Kind::Variable(Variable { rigid: None, .. }) = kind {
                // Nothing was learnt. Moving the shorter list keeps this linearithmic.
                let others = self.watchers.entry(ty).or_default();
                if others.len() < watchers.len() {
                    std::mem::swap(others, &mut watchers);
                }
                others.append(&mut watchers);
            } else {
                self.woken.append(&mut watchers);
            }
        }
        let outcome = self.constrain(ty, bound.constraints, reason);
        if outcome.is_err() {
            self.store.set(variable, Kind::Error);
        }
        outcome
    }
}
