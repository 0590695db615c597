//! Settles every relation with few searches. Only passes are inferred, so that each failure has a
//! counterexample that is shortest in its own model.

use super::designs::{Design, Designs, Kind};
use super::{Inference, Model, Question, Relation};
use crate::{Outcome, Verdict};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::time::Duration;

/// A specification can be infinite although a check against it is not. So the search for its
/// divergences gets this many states, or twice those of that check if that is more.
const DIVERGENCE_STATES: u64 = 50_000;

/// A specification, which is `None` for the common one, and an implementation.
type Pair = (Option<usize>, usize);

struct Solver<'a, A> {
    designs: &'a Designs,
    answer: A,
    settled: BTreeMap<(Model, Pair), Relation>,
    /// For each specification that was asked about, whether it is known never to diverge.
    convergent: FxHashMap<Option<usize>, bool>,
}

pub(super) fn relations(
    designs: &Designs,
    models: &[Model],
    answer: impl FnMut(&Question) -> Outcome,
) -> Vec<Relation> {
    let count = designs.designs.len();
    let mut pairs: Vec<Pair> = match designs.against {
        Some(_) => (0..count).map(|design| (None, design)).collect(),
        None => (0..count)
            .flat_map(|left| (0..count).map(move |right| (Some(left), right)))
            .filter(|&(left, right)| left != Some(right))
            .collect(),
    };
    // Neighbours first: where the designs are listed in order, the other passes then follow.
    pairs.sort_by_key(|&(left, right)| left.map(|left| left.abs_diff(right)));
    let (settled, convergent) = Default::default();
    let mut solver = Solver { designs, answer, settled, convergent };
    models.iter().rev().for_each(|&model| solver.settle(model, &pairs));
    solver.settled.into_values().collect()
}

impl<A: FnMut(&Question) -> Outcome> Solver<'_, A> {
    fn settle(&mut self, model: Model, pairs: &[Pair]) {
        for &pair in pairs {
            if let Some(stronger) = self.stronger_pass(model, pair) {
                self.infer(model, pair, Inference::Model(stronger));
            }
        }
        for &pair in pairs {
            if !self.passes(model, pair) && !self.infer_by_transitivity(model, pair) {
                let (left, right) = (self.design(pair.0), self.design(Some(pair.1)));
                let outcome = (self.answer)(&Question(Kind::Refinement(left, model, right)));
                self.record(model, pair, outcome, None);
            }
        }
        // Later passes can settle what a search left undecided.
        while pairs.iter().any(|&pair| {
            matches!(self.settled[&(model, pair)].outcome.verdict, Verdict::Unknown(_))
                && self.infer_by_transitivity(model, pair)
        }) {}
    }

    fn stronger_pass(&mut self, model: Model, pair: Pair) -> Option<Model> {
        if !self.designs.are_fixed {
            return None;
        }
        if model < Model::Failures && self.passes(Model::Failures, pair) {
            return Some(Model::Failures);
        }
        // `DIV [FD= a -> STOP` holds, and `DIV [T= a -> STOP` does not.
        let strongest = Model::FailuresDivergences;
        (self.passes(strongest, pair) && self.is_convergent(pair)).then_some(strongest)
    }

    /// Whether the specification of a pair that passes in FD is known never to diverge.
    fn is_convergent(&mut self, pair @ (specification, implementation): Pair) -> bool {
        let convergent = self.convergent.get(&specification).copied().unwrap_or_else(|| {
            let searched = self.settled[&(Model::FailuresDivergences, pair)].outcome.statistics;
            let states = DIVERGENCE_STATES.max(searched.map_or(0, |it| 2 * it.states));
            let question = Question(Kind::DivergenceFree(self.design(specification), states));
            matches!((self.answer)(&question).verdict, Verdict::Pass)
        });
        self.convergent.insert(specification, convergent);
        if convergent {
            self.convergent.insert(Some(implementation), true);
        }
        convergent
    }

    fn infer_by_transitivity(&mut self, model: Model, pair @ (left, right): Pair) -> bool {
        let between = (0..self.designs.designs.len()).find(|&middle| {
            self.designs.are_fixed
                && self.passes(model, (left, middle))
                && self.passes(model, (Some(middle), right))
        });
        between.inspect(|&middle| self.infer(model, pair, Inference::Through(middle))).is_some()
    }

    fn passes(&self, model: Model, pair: Pair) -> bool {
        let relation = self.settled.get(&(model, pair));
        relation.is_some_and(|relation| matches!(relation.outcome.verdict, Verdict::Pass))
    }

    fn infer(&mut self, model: Model, pair: Pair, inference: Inference) {
        let (verdict, elapsed) = (Verdict::Pass, Duration::ZERO);
        let outcome = Outcome { verdict, counterexample: None, statistics: None, elapsed };
        self.record(model, pair, outcome, Some(inference));
    }

    fn record(&mut self, model: Model, pair: Pair, outcome: Outcome, inference: Option<Inference>) {
        let (specification, implementation) = pair;
        let relation = Relation { model, specification, implementation, outcome, inference };
        self.settled.insert((model, pair), relation);
    }

    fn design(&self, design: Option<usize>) -> Design {
        let Designs { designs, against, .. } = self.designs;
        let design = design.map(|design| &designs[design]).or(against.as_ref());
        design.expect("only a comparison against a specification has such pairs").clone()
    }
}
