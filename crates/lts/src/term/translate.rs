//! The evaluator's processes as terms.

use super::events::Synchronisation;
use super::{Context, Op, Relabelling, SetId, Term, TermId, Terms, deferring};
use crate::compress::Function;
use crate::{Transition, guard_stack};
use cspcheck_eval::{EventId, Operator, ProcId, Result};
use rustc_hash::{FxHashMap, FxHashSet};

/// Past this many nested operators, a recursion is taken to have no guard.
const DEEPEST: usize = 500_000;

#[derive(Default)]
pub(super) struct Translations {
    bodies: FxHashMap<TermId, TermId>,
    /// The first process that each body came from.
    origins: FxHashMap<TermId, ProcId>,
    open: FxHashSet<TermId>,
}

impl Terms {
    pub fn translate(&mut self, process: ProcId, context: Context) -> Result<TermId> {
        let term = self.delay(process, context)?;
        self.unfold(term)
    }

    /// The script's process that a term came from, if it is still at its start.
    pub fn origin(&self, term: TermId) -> Option<ProcId> {
        match self.get(term) {
            Term::Process(process, _) | Term::Prefixes(process, _) => Some(process),
            _ => self.translations.origins.get(&term).copied(),
        }
    }

    /// The operators of a process, if they have been exposed.
    pub(super) fn known_body(&self, term: TermId) -> Option<TermId> {
        self.translations.bodies.get(&term).copied()
    }

    /// A term for a process that starts later. Its errors wait until then.
    fn delay(&mut self, process: ProcId, context: Context) -> Result<TermId> {
        let process = deferring(self.evaluator.resolve(process))?.unwrap_or(process);
        Ok(match process {
            ProcId::STOP => TermId::STOP,
            ProcId::SKIP => TermId::SKIP,
            _ => self.intern(Term::Process(process, context)),
        })
    }

    /// Exposes the operators of a process that is starting, so that it equals the state to which
    /// its operands may return. Its errors wait until its row is needed.
    pub(super) fn unfold(&mut self, term: TermId) -> Result<TermId> {
        match self.get(term) {
            Term::Process(process, context) if !self.evaluator.is_sequential(process) => {
                Ok(deferring(self.body(term, process, context))?.unwrap_or(term))
            }
            _ => Ok(term),
        }
    }

    /// As [`Self::unfold`], and also exposes the operands of an external choice.
    pub(crate) fn open(&mut self, term: TermId) -> Result<TermId> {
        let Term::Process(process, context) = self.get(term) else { return Ok(term) };
        let body = deferring(self.body(term, process, context))?;
        Ok(body.filter(|&body| self.is_concurrent(body)).unwrap_or(term))
    }

    pub(super) fn process_row(
        &mut self,
        term: TermId,
        process: ProcId,
        context: Context,
    ) -> Result<Vec<Transition<TermId>>> {
        let process = self.evaluator.resolve(process)?;
        let only_prefixes = matches!(self.get(term), Term::Prefixes(..));
        let steps = match self.evaluator.operator(process)? {
            Operator::Choice { prefixes, others } if others.is_empty() || only_prefixes => prefixes,
            Operator::InternalChoice(branches) => {
                branches.into_iter().map(|branch| (EventId::TAU, branch)).collect()
            }
            _ => {
                let body = self.body(term, process, context)?;
                return self.alias_row(term, body);
            }
        };
        let competes = steps.iter().any(|&(event, _)| event != EventId::TICK);
        let mut row = Vec::with_capacity(steps.len());
        for (event, next) in steps {
            row.push(match event {
                EventId::TICK => self.termination(competes),
                _ => Transition { event, target: self.translate(next, context)? },
            });
        }
        Ok(row)
    }

    fn body(&mut self, term: TermId, process: ProcId, context: Context) -> Result<TermId> {
        if let Some(&body) = self.translations.bodies.get(&term) {
            return Ok(body);
        }
        if self.translations.open.len() > DEEPEST || !self.translations.open.insert(term) {
            return Err(self.evaluator.unguarded_recursion(process));
        }
        let body = guard_stack(|| self.build(process, context));
        self.translations.open.remove(&term);
        let body = body?;
        self.translations.bodies.insert(term, body);
        self.translations.origins.entry(body).or_insert(process);
        Ok(body)
    }

    /// An operand runs at once, so its errors are those of the operator.
    fn operand(&mut self, process: ProcId, context: Context) -> Result<TermId> {
        let process = self.evaluator.resolve(process)?;
        let term = self.delay(process, context)?;
        if self.evaluator.is_sequential(process) {
            return Ok(term);
        }
        self.body(term, process, context)
    }

    fn build(&mut self, process: ProcId, context: Context) -> Result<TermId> {
        self.spend(1)?;
        let process = self.evaluator.resolve(process)?;
        let (op, operands, context) = match self.evaluator.operator(process)? {
            Operator::Alias(other) => return self.operand(other, context),
            Operator::InternalChoice(_) => return self.delay(process, context),
            Operator::Choice { prefixes, others } => {
                let mut operands = self.operands(&others, context)?;
                if !prefixes.is_empty() || others.is_empty() {
                    operands.insert(0, self.intern(Term::Prefixes(process, context)));
                }
                return Ok(self.balanced(Op::Choice(None), &operands));
            }
            Operator::SlidingChoice(first, next) => {
                (Op::Sliding(self.delay(next, context)?), vec![first], context)
            }
            Operator::SynchronisingChoice(set, branches) => {
                (Op::Choice(Some(self.set(set))), branches, context)
            }
            Operator::Sequence(first, next) => {
                (Op::Sequence(self.delay(next, context)?), vec![first], context)
            }
            Operator::Interrupt(first, set, second) => {
                (Op::Interrupt(set.map(|set| self.set(set))), vec![first, second], context)
            }
            Operator::Exception(first, set, next) => {
                (Op::Exception(self.set(set), self.delay(next, context)?), vec![first], context)
            }
            Operator::Parallel(set, components) => {
                let shared = set.map(|set| Synchronisation::Shared(self.set(set)));
                (self.parallel(shared.unwrap_or(Synchronisation::Interleave)), components, context)
            }
            Operator::AlphabetisedParallel(components) => {
                let mut operands = Vec::with_capacity(components.len());
                for (set, component) in components {
                    operands.push((self.alphabet(set)?, self.operand(component, context)?));
                }
                return Ok(match operands[..] {
                    [(alphabet, lone)] => self
                        .apply(Op::Relabel(Relabelling::Restrict(alphabet)), [lone, TermId::STOP]),
                    _ => self.alphabetised(&operands).1,
                });
            }
            Operator::LinkedParallel(left, mut links, right) => {
                let mut flipped: Vec<_> =
                    links.iter().map(|&(left, right)| (right, left)).collect();
                links.sort_unstable();
                flipped.sort_unstable();
                (
                    self.parallel(Synchronisation::Links([links, flipped])),
                    vec![left, right],
                    context,
                )
            }
            Operator::Hide(inner, set) => {
                (Op::Relabel(Relabelling::Hide(self.set(set))), vec![inner], context)
            }
            Operator::Project(inner, set) => {
                (Op::Relabel(Relabelling::Hide(self.complement(set))), vec![inner], context)
            }
            Operator::Rename(inner, renaming) => {
                (Op::Relabel(Relabelling::Rename(renaming)), vec![inner], context)
            }
            Operator::Prioritise(inner, priority) => {
                (Op::Prioritise(priority), vec![inner], context.max(Context::Priority))
            }
            Operator::Compress(_, inner) if context == Context::Steps => {
                return self.operand(inner, context);
            }
            Operator::Compress(compression, inner) => {
                return self.function(Function::Compress(compression), process, inner, context);
            }
            Operator::Chase(inner) => {
                return self.function(
                    Function::Chase,
                    process,
                    inner,
                    context.max(Context::Failures),
                );
            }
            Operator::Deter(inner) => {
                return self.function(Function::Deter, process, inner, Context::Failures);
            }
            Operator::Watchdog(kind, inner, watched, alarm) => {
                let function = Function::Watchdog(kind, watched, alarm);
                return self.function(function, process, inner, Context::Failures);
            }
        };
        let operands = self.operands(&operands, context)?;
        Ok(match op.arity() {
            1 => self.apply(op, [operands[0], TermId::STOP]),
            _ => self.balanced(op, &operands),
        })
    }

    fn function(
        &mut self,
        function: Function,
        origin: ProcId,
        argument: ProcId,
        context: Context,
    ) -> Result<TermId> {
        let argument = self.operand(argument, context)?;
        Ok(self.compressed(function, argument, context, origin))
    }

    fn operands(&mut self, processes: &[ProcId], context: Context) -> Result<Vec<TermId>> {
        processes.iter().map(|&process| self.operand(process, context)).collect()
    }

    /// A balanced tree, so that a step of one operand in n rebuilds log n terms.
    fn balanced(&mut self, op: Op, operands: &[TermId]) -> TermId {
        if let [lone] = operands {
            return *lone;
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        let halves = [self.balanced(op, left), self.balanced(op, right)];
        self.apply(op, halves)
    }

    fn alphabetised(&mut self, operands: &[(SetId, TermId)]) -> (SetId, TermId) {
        if let [lone] = operands {
            return *lone;
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        let (left, right) = (self.alphabetised(left), self.alphabetised(right));
        let op = self.parallel(Synchronisation::Alphabets([left.0, right.0]));
        (self.union(left.0, right.0), self.apply(op, [left.1, right.1]))
    }
}
