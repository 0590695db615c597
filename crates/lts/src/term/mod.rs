//! Hash-consed process terms and their transitions: the semantics that machines are compiled from,
//! and that counterexamples are replayed against.

mod events;
mod growth;
mod priority;
mod rules;
mod translate;

pub use events::{Part, Side};
pub use events::{Relabelling, SetId, SyncId};
pub(crate) use growth::Explosion;
pub(crate) use priority::Ranking;
pub use rules::{Derivation, Effect};

use crate::compress::Compressions;
use crate::graph::LazyRows;
use crate::{StateId, Transition, Tuning, guard_stack};
use cspcheck_eval::{Budget, Error, Evaluator, Limit, PriorityId, ProcId, Result};
use hashbrown::HashTable;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

define_index_type! { pub struct TermId = u32; }
define_index_type! {
    /// One application of a compression, or of another function on whole machines.
    pub struct CompressedId = u32;
}

/// The evaluator's steps that cost about as much as one unit of work.
const FUEL_PER_WORK: u64 = 20;
const WORK_BETWEEN_POLLS: u64 = 4096;

pub struct Terms {
    pub evaluator: Evaluator,
    /// Whether large networks may be reduced before they are explored.
    pub reduce: bool,
    pub(crate) tuning: Tuning,
    pub(crate) compressions: Compressions,
    budget: Budget,
    /// Whether ✓ is a signal, as in Roscoe's books.
    signal: bool,
    entries: IndexVec<TermId, Entry>,
    index: HashTable<TermId>,
    rows: LazyRows<Transition<TermId>>,
    /// Terms that were found to stand for another, with the same transitions.
    aliases: FxHashMap<TermId, TermId>,
    /// The terms whose rows are being derived, to catch unguarded recursion.
    deriving: FxHashSet<TermId>,
    large: FxHashMap<TermId, bool>,
    large_count: u64,
    translations: translate::Translations,
    events: events::Events,
    rankings: FxHashMap<PriorityId, Ranking>,
    explosion: Option<Explosion>,
    work: u64,
    next_poll: u64,
    work_limit: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A process that has not been looked into.
    Process(ProcId, Context),
    /// Just the prefixes of a choice.
    Prefixes(ProcId, Context),
    /// A unary operator has `STOP` as its second operand.
    Apply(Op, [TermId; 2]),
    Compressed(CompressedId, StateId),
    /// Where a compiled network stands in a term that is otherwise interpreted.
    Hole,
}

/// Operands are the processes that are running. A term inside an operator starts later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// External choice; with a set, the synchronising form.
    Choice(Option<SetId>),
    Interrupt(Option<SetId>),
    Parallel(SyncId),
    Sliding(TermId),
    Sequence(TermId),
    Exception(SetId, TermId),
    Relabel(Relabelling),
    Prioritise(PriorityId),
}

/// What can be observed of a process where it stands, and so what a compression must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Context {
    Traces,
    /// Divergence too.
    Failures,
    /// What is on offer before each event.
    Priority,
    /// Every step, so nothing is compressed.
    Steps,
}

#[derive(Clone, Copy)]
struct Entry {
    term: Term,
    concurrent: bool,
    has_hole: bool,
}

impl TermId {
    pub const STOP: TermId = TermId::from_raw_unchecked(0);
    pub const SKIP: TermId = TermId::from_raw_unchecked(1);
    pub(crate) const HOLE: TermId = TermId::from_raw_unchecked(2);
}

impl Op {
    pub fn arity(self) -> usize {
        match self {
            Op::Choice(_) | Op::Interrupt(_) | Op::Parallel(_) => 2,
            _ => 1,
        }
    }
}

impl Terms {
    pub fn new(evaluator: Evaluator, signal: bool, tuning: Tuning) -> Self {
        let mut terms = Terms {
            evaluator,
            reduce: false,
            tuning,
            compressions: Compressions::default(),
            budget: Budget::unlimited(),
            signal,
            entries: IndexVec::new(),
            index: HashTable::new(),
            rows: LazyRows::default(),
            aliases: FxHashMap::default(),
            deriving: FxHashSet::default(),
            large: FxHashMap::default(),
            large_count: 0,
            translations: Default::default(),
            events: Default::default(),
            rankings: FxHashMap::default(),
            explosion: None,
            work: 0,
            next_poll: 0,
            work_limit: u64::MAX,
        };
        terms.intern(Term::Process(ProcId::STOP, Context::Steps));
        terms.intern(Term::Process(ProcId::SKIP, Context::Steps));
        terms.intern(Term::Hole);
        terms
    }

    /// The transitions of a term, by event and then in the order of derivation. That order, unlike
    /// the numbers of their targets, owes nothing to other processes, and `chase` chooses by it.
    pub fn row(&mut self, term: TermId) -> Result<&[Transition<TermId>]> {
        if self.rows.get(term.index()).is_none() {
            let mut row = guard_stack(|| self.derive_row(term))?;
            let work = 1 + row.len() as u64;
            group_by_event(&mut row);
            self.rows.fill(term.index(), row);
            self.spend(work)?;
        }
        Ok(self.rows.known(term.index()))
    }

    fn derive_row(&mut self, term: TermId) -> Result<Vec<Transition<TermId>>> {
        match self.get(term) {
            Term::Apply(op, operands) => {
                let derivations = self.derivations(op, operands)?;
                let conclude = |step: &Derivation| Transition {
                    event: step.event,
                    target: self.target(op, operands, step),
                };
                Ok(derivations.iter().map(conclude).collect())
            }
            Term::Hole => Ok(Vec::new()),
            Term::Process(process, context) | Term::Prefixes(process, context) => {
                self.guarded(term, process, |terms| terms.process_row(term, process, context))
            }
            Term::Compressed(id, state) => {
                let process = self.compressions.origin(id);
                self.guarded(term, process, |terms| terms.compressed_row(term, id, state))
            }
        }
    }

    fn guarded<T>(
        &mut self,
        term: TermId,
        process: ProcId,
        derive: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if !self.deriving.insert(term) {
            return Err(self.evaluator.unguarded_recursion(process));
        }
        let row = derive(self);
        self.deriving.remove(&term);
        row
    }

    /// The row of `body`, which `term` turns out to stand for.
    pub(crate) fn alias_row(
        &mut self,
        term: TermId,
        body: TermId,
    ) -> Result<Vec<Transition<TermId>>> {
        let row = self.row(body)?.to_vec();
        self.aliases.insert(term, body);
        Ok(row)
    }

    /// What a term stands for. This is known once its row is.
    pub fn alias(&self, term: TermId) -> Option<TermId> {
        self.aliases.get(&term).copied()
    }

    pub fn get(&self, term: TermId) -> Term {
        self.entries[term].term
    }

    /// Whether a parallel composition or a compression is running in the term.
    pub fn is_concurrent(&self, term: TermId) -> bool {
        self.entries[term].concurrent
    }

    /// Whether a term has too many states to be worth interpreting.
    pub(crate) fn is_large(&mut self, term: TermId) -> Result<bool> {
        if let Some(&known) = self.large.get(&term) {
            return Ok(known);
        }
        let mut reached = FxHashSet::from_iter([term]);
        let mut stack = vec![term];
        // Many networks are often states of one, and all are small once it has been explored. So now
        // and then the allowance is far larger.
        let attempt = self.large_count + 1;
        let boost = if attempt.is_power_of_two() { (16 * attempt).min(256) } else { 1 };
        let explored = self.speculate(self.tuning.interpreted_work * boost, |terms| {
            while let Some(next) = stack.pop() {
                let row = terms.row(next)?;
                stack.extend(row.iter().map(|step| step.target).filter(|&it| reached.insert(it)));
                let work = 1 + row.len() as u64;
                terms.spend(work)?;
            }
            Ok(())
        })?;
        match explored {
            Some(()) => self.large.extend(reached.into_iter().map(|term| (term, false))),
            None => self.large.extend([(term, true)]),
        }
        self.large_count += u64::from(explored.is_none());
        Ok(explored.is_none())
    }

    pub(crate) fn has_hole(&self, term: TermId) -> bool {
        self.entries[term].has_hole
    }

    /// Nested hidings merge, so that recursion through hiding has finitely many states.
    pub fn apply(&mut self, op: Op, operands: [TermId; 2]) -> TermId {
        if let Op::Relabel(Relabelling::Hide(outer)) = op
            && let Term::Apply(Op::Relabel(Relabelling::Hide(inner)), operands) =
                self.get(operands[0])
        {
            let both = Relabelling::Hide(self.union(outer, inner));
            return self.intern(Term::Apply(Op::Relabel(both), operands));
        }
        self.intern(Term::Apply(op, operands))
    }

    pub(crate) fn intern(&mut self, term: Term) -> TermId {
        let entries = &mut self.entries;
        let hash = FxBuildHasher.hash_one(term);
        if let Some(&id) = self.index.find(hash, |&id| entries[id].term == term) {
            return id;
        }
        let (concurrent, has_hole) = match term {
            Term::Apply(op, [left, right]) => (
                matches!(op, Op::Parallel(_))
                    || entries[left].concurrent
                    || entries[right].concurrent,
                entries[left].has_hole || entries[right].has_hole,
            ),
            _ => (matches!(term, Term::Compressed(..)), term == Term::Hole),
        };
        let id = entries.push(Entry { term, concurrent, has_hole });
        self.index.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(entries[id].term));
        id
    }

    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    pub fn termination_is_signal(&self) -> bool {
        self.signal
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.evaluator.set_budget(budget.clone());
        self.budget = budget;
        self.explosion = None;
    }

    /// Accounts for work, and fails once a limit is reached.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work += work;
        if self.work > self.work_limit {
            return Err(Limit::Fuel.into());
        }
        if self.work >= self.next_poll {
            self.next_poll = self.work + WORK_BETWEEN_POLLS;
            self.budget.check()?;
            // Growing the index holds its old and new tables at once.
            if self.index.capacity() - self.index.len() < 2 * WORK_BETWEEN_POLLS as usize {
                self.budget.reserve(48 * self.index.len() as u64)?;
            }
        }
        Ok(())
    }

    /// Attempts work that may never be needed. It gives `None` if it outruns its allowance or
    /// meets an error in the script, which is reported if a search gets there.
    pub fn speculate<T>(
        &mut self,
        allowance: u64,
        attempt: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let outer_limit = self.work_limit;
        self.work_limit = outer_limit.min(self.work.saturating_add(allowance));
        let outer_fuel = self.evaluator.set_fuel(None);
        let fuel = allowance.saturating_mul(FUEL_PER_WORK).min(outer_fuel.unwrap_or(u64::MAX));
        self.evaluator.set_fuel(Some(fuel));
        let result = attempt(self);
        let used = fuel - self.evaluator.set_fuel(None).unwrap_or(0).min(fuel);
        self.evaluator.set_fuel(outer_fuel.map(|outer| outer - used));
        self.work_limit = outer_limit;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Script(_) | Error::Limit(Limit::Fuel | Limit::States(_), _)) => Ok(None),
            Err(limit) => Err(limit),
        }
    }
}

/// Sets aside an error in the script, which will recur if the same work is ever needed.
pub fn deferring<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Script(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// Sorts stably by event, and keeps the first of equal transitions.
fn group_by_event(row: &mut Vec<Transition<TermId>>) {
    row.sort_by_key(|step| step.event);
    row.dedup();
    if row.windows(3).any(|steps| steps[0].event == steps[2].event) {
        let mut seen = FxHashSet::with_capacity_and_hasher(row.len(), FxBuildHasher);
        row.retain(|&step| seen.insert(step));
    }
}
