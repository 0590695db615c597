//! Guessing what is to blame when a check runs out of time or memory.

use super::{Op, Relabelling, Term, TermId, Terms};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A normal form is remarked on once it has this many nodes, and more nodes than states.
const MANY_NODES: usize = 1_000;

/// A recursion that grows is sought from this many of the newest terms.
const NEWEST: usize = 64;
/// The search is cut short, since a limit has been reached already.
const MOST_NEAR: usize = 1_000_000;
const MOST_REACHED: usize = 10_000;
const MOST_SUSPECTS: usize = 100;

/// The size of a normal form, and of the process that it is built from.
#[derive(Clone, Copy)]
pub(crate) struct Explosion {
    pub process: TermId,
    pub nodes: usize,
    pub states: usize,
}

impl Terms {
    /// A clause that names the parameter, normal form or recursion that keeps growing.
    pub fn growth(&mut self) -> Option<String> {
        self.evaluator.growth().or_else(|| self.exploded()).or_else(|| self.nesting())
    }

    /// Remembers the largest normal form that the check needed, as opposed to tried.
    pub(crate) fn note_normal_form(&mut self, size: Explosion) {
        let known = self.explosion.map_or(MANY_NODES, |known| known.nodes);
        if self.work_limit == u64::MAX && size.nodes >= known && size.nodes > 2 * size.states {
            self.explosion = Some(size);
        }
    }

    fn exploded(&mut self) -> Option<String> {
        let Explosion { process, states, .. } = self.explosion?;
        let name = self.name(process);
        Some(format!(
            "the normal form of {name} keeps growing, with a node for each set of its {states} \
             states that a trace can lead to"
        ))
    }

    /// Finds an operator with an operand that can start that same operator again.
    fn nesting(&mut self) -> Option<String> {
        let near = self.reached(self.entries.indices().rev().take(NEWEST), MOST_NEAR);
        let suspects = near.into_iter().filter_map(|term| match self.get(term) {
            Term::Apply(op, operands) if self.origin(term).is_some() => {
                lasting(op).map(|(operator, kept)| (term, operator, operands, kept))
            }
            _ => None,
        });
        let (term, operator, ..) =
            suspects.take(MOST_SUSPECTS).find(|&(term, _, operands, kept)| {
                self.reached(operands.into_iter().take(kept), MOST_REACHED).contains(&term)
            })?;
        let name = self.name(term);
        Some(format!("{name} recurses through {operator}, so it keeps growing"))
    }

    /// What these terms contain or are known to become, nearest first. It evaluates nothing.
    fn reached(
        &self,
        roots: impl Iterator<Item = TermId>,
        most: usize,
    ) -> IndexSet<TermId, FxBuildHasher> {
        let mut reached: IndexSet<_, _> = roots.collect();
        for next in 0..most {
            let Some(&term) = reached.get_index(next) else { break };
            if let Term::Apply(op, operands) = self.get(term) {
                reached.extend(operands);
                if let Op::Sequence(later) | Op::Sliding(later) | Op::Exception(_, later) = op {
                    reached.insert(later);
                }
            } else if reached.len() < most {
                reached.extend(self.known_body(term));
                let row = self.rows.get(term.index()).unwrap_or_default();
                reached.extend(row.iter().map(|step| step.target).take(most));
            }
        }
        reached
    }

    fn name(&mut self, term: TermId) -> String {
        let name = self.origin(term).and_then(|process| {
            self.evaluator.process_name(process).or_else(|| self.evaluator.enclosing_call(process))
        });
        name.map_or("a process".to_owned(), |name| format!("`{name}`"))
    }
}

/// An operator in words, and how many of its operands it outlasts the events of.
fn lasting(op: Op) -> Option<(&'static str, usize)> {
    match op {
        Op::Parallel(_) => Some(("a parallel operator", 2)),
        Op::Sequence(_) => Some(("the left of `;`", 1)),
        Op::Interrupt(_) => Some(("the left of an interrupt", 1)),
        Op::Exception(..) => Some(("the left of an exception", 1)),
        Op::Relabel(Relabelling::Rename(_)) => Some(("a renaming", 1)),
        Op::Prioritise(_) => Some(("`prioritise`", 1)),
        Op::Choice(_) | Op::Sliding(_) | Op::Relabel(_) => None,
    }
}
