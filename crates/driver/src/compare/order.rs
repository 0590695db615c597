//! The order that the relations of one model give.

use super::{Comparison, Model};
use crate::Verdict;

/// A class is referred to by its position in `classes`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// The designs that are known to be equivalent. A class comes before those that refine it.
    pub classes: Vec<Vec<usize>>,
    /// The edges of the Hasse diagram.
    pub covers: Vec<Cover>,
    /// The pairs of classes of which neither refines the other.
    pub unrelated: Vec<(usize, usize)>,
    /// The pairs of classes with no known refinement, where one has not been ruled out.
    pub undecided: Vec<(usize, usize)>,
}

/// One class refines another, and none is known to lie between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    pub specification: usize,
    pub implementation: usize,
    /// Whether the converse is known to fail. Otherwise the two may yet be equivalent.
    pub strict: bool,
}

impl Comparison {
    /// It is empty for a comparison against a specification.
    pub fn order(&self, model: Model) -> Order {
        let count = if self.against.is_some() { 0 } else { self.designs.len() };
        let verdict =
            |left, right| self.relation(model, Some(left), right).map(|it| &it.outcome.verdict);
        let passes = |left, right| matches!(verdict(left, right), Some(Verdict::Pass));

        let mut classes: Vec<Vec<usize>> = Vec::new();
        for design in 0..count {
            match classes.iter_mut().find(|it| passes(it[0], design) && passes(design, it[0])) {
                Some(class) => class.push(design),
                None => classes.push(vec![design]),
            }
        }
        // Passes are closed under transitivity, so a class has more above it than any of those has.
        classes.sort_by_cached_key(|class| {
            (0..count).filter(|other| !class.contains(other) && passes(*other, class[0])).count()
        });

        let refined = |left: usize, right: usize| passes(classes[left][0], classes[right][0]);
        let refuted = |left: usize, right: usize| {
            let fails = |a, b| matches!(verdict(a, b), Some(Verdict::Fail));
            classes[left].iter().any(|&a| classes[right].iter().any(|&b| fails(a, b)))
        };
        let mut order = Order::default();
        for left in 0..classes.len() {
            for right in left + 1..classes.len() {
                if !refined(left, right) {
                    match refuted(left, right) && refuted(right, left) {
                        true => order.unrelated.push((left, right)),
                        false => order.undecided.push((left, right)),
                    }
                } else if !(left + 1..right).any(|it| refined(left, it) && refined(it, right)) {
                    let strict = refuted(right, left);
                    order.covers.push(Cover { specification: left, implementation: right, strict });
                }
            }
        }
        Order { classes, ..order }
    }
}
