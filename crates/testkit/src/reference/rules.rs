//! The operational semantics, after Roscoe, "Understanding Concurrent Systems", chapter 9, and
//! Gibson-Robinson and Goldsmith, "The meaning and implementation of SKIP in CSP".

use super::Undefined;
use super::term::{Term, TermId, Terms};
use crate::model::{Channel, DefinitionId, Event, EventSet};
use cspcheck_driver::Termination;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const TAU: Event = Event::TAU;
const TICK: Event = Event::TICK;
/// The most τs that `chase` follows before it assumes a divergence.
const LONGEST_CHASE: usize = 40;
const MOST_STEPS: usize = 200;

type Step = (Event, TermId);

pub struct Rules {
    pub termination: Termination,
    pub terminated: TermId,
    terms: Terms,
    bodies: FxHashMap<(DefinitionId, u8), TermId>,
    known: FxHashMap<TermId, Rc<[Step]>>,
    settled: FxHashMap<TermId, TermId>,
}

impl Rules {
    pub fn new(
        mut terms: Terms,
        bodies: FxHashMap<(DefinitionId, u8), TermId>,
        termination: Termination,
    ) -> Rules {
        let terminated = terms.add(Term::Terminated);
        let (known, settled) = Default::default();
        Rules { termination, terminated, terms, bodies, known, settled }
    }

    pub fn steps(&mut self, term: TermId) -> Result<Rc<[Step]>, Undefined> {
        if !self.known.contains_key(&term) {
            let mut steps = self.derive(term)?;
            // Nothing outlives termination, so the rules need not say what follows ✓.
            steps
                .iter_mut()
                .filter(|step| step.0 == TICK)
                .for_each(|step| step.1 = self.terminated);
            steps.sort();
            steps.dedup();
            if steps.len() > MOST_STEPS {
                return Err(Undefined("too many transitions"));
            }
            self.known.insert(term, steps.into());
        }
        Ok(Rc::clone(&self.known[&term]))
    }

    fn derive(&mut self, this: TermId) -> Result<Vec<Step>, Undefined> {
        let mut out = Vec::new();
        match self.terms.get(this).clone() {
            Term::Terminated => {}
            Term::Skip => out.push((TICK, self.terminated)),
            Term::Div => out.push((TAU, this)),
            Term::Run(set) => out.extend(set.iter().map(|e| (e, this))),
            Term::Chaos(set) => {
                let willing = Term::Prefixes(set.iter().map(|e| (e, this)).collect());
                out.extend([(TAU, self.terms.stop()), self.step(TAU, willing)]);
            }
            Term::Call(id, argument) => {
                out.extend(self.steps(self.bodies[&(id, argument)])?.iter())
            }
            Term::Prefixes(prefixes) => out = prefixes,
            Term::Idle(p) => {
                out.extend(self.steps(p)?.iter());
                out.push((Channel::Tock.event(&[]), this));
            }
            Term::Internal(branches) => out.extend(branches.into_iter().map(|p| (TAU, p))),
            Term::Choice(p, set, q) => {
                for (e, p) in self.alone(p, set)? {
                    out.push(if e == TAU { self.step(e, Term::Choice(p, set, q)) } else { (e, p) });
                }
                for (e, q) in self.alone(q, set)? {
                    out.push(if e == TAU { self.step(e, Term::Choice(p, set, q)) } else { (e, q) });
                }
                for (e, p, q) in self.together(p, q, |e, f| e == f && set.contains(e))? {
                    out.push(self.step(e, Term::Choice(p, set, q)));
                }
            }
            Term::Sliding(p, q) => {
                for &(e, p) in self.steps(p)?.iter() {
                    out.push(if e == TAU { self.step(e, Term::Sliding(p, q)) } else { (e, p) });
                }
                out.push((TAU, q));
            }
            Term::Sequence(p, q) => {
                for &(e, p) in self.steps(p)?.iter() {
                    out.push(if e == TICK { (TAU, q) } else { self.step(e, Term::Sequence(p, q)) });
                }
            }
            Term::Loop(p) => {
                let unfolded = self.terms.add(Term::Sequence(p, this));
                out.extend(self.steps(unfolded)?.iter());
            }
            Term::Interrupt(p, set, q) => {
                for (e, p) in self.alone(p, set)? {
                    out.push(self.step(e, Term::Interrupt(p, set, q)));
                }
                for (e, q) in self.alone(q, set)? {
                    out.push(if e == TAU {
                        self.step(e, Term::Interrupt(p, set, q))
                    } else {
                        (e, q)
                    });
                }
                for (e, p, q) in self.together(p, q, |e, f| e == f && set.contains(e))? {
                    out.push(self.step(e, Term::Interrupt(p, set, q)));
                }
            }
            Term::Exception(p, set, q) => {
                for &(e, p) in self.steps(p)?.iter() {
                    let thrown = set.contains(e);
                    out.push(if thrown {
                        (e, q)
                    } else {
                        self.step(e, Term::Exception(p, set, q))
                    });
                }
            }
            Term::Parallel(p, set, q) => {
                out = self.side_by_side((p, set), (q, set), |p, q| Term::Parallel(p, set, q))?;
                for (e, p, q) in self.together(p, q, |e, f| e == f && set.contains(e))? {
                    out.push(self.step(e, Term::Parallel(p, set, q)));
                }
            }
            Term::Linked(p, links, q) => {
                let left = links.iter().map(|link| link.0).collect();
                let right = links.iter().map(|link| link.1).collect();
                let linked = |p, q| Term::Linked(p, links.clone(), q);
                out = self.side_by_side((p, left), (q, right), linked)?;
                for (_, p, q) in self.together(p, q, |e, f| links.contains(&(e, f)))? {
                    out.push(self.step(TAU, linked(p, q)));
                }
            }
            Term::Confine(p, alphabet) => {
                for (e, p) in self.alone(p, EventSet::visible() - alphabet)? {
                    out.push(self.step(e, Term::Confine(p, alphabet)));
                }
            }
            Term::Hide(p, set) => {
                for &(e, p) in self.steps(p)?.iter() {
                    out.push(self.step(if set.contains(e) { TAU } else { e }, Term::Hide(p, set)));
                }
            }
            Term::Rename(p, pairs) => {
                for &(e, p) in self.steps(p)?.iter() {
                    let next = self.terms.add(Term::Rename(p, pairs.clone()));
                    out.extend(pairs.iter().filter(|pair| pair.0 == e).map(|pair| (pair.1, next)));
                    if pairs.iter().all(|pair| pair.0 != e) {
                        out.push((e, next));
                    }
                }
            }
            Term::Chase(p) => {
                let stable = self.settle(p, LONGEST_CHASE)?;
                let offered = self.initials(stable)?;
                if self.termination == Termination::Signal
                    && offered.contains(TICK)
                    && offered.iter().count() > 1
                {
                    return Err(Undefined("chase may or may not commit to a signal"));
                }
                for &(e, p) in self.steps(stable)?.iter() {
                    out.push(self.step(e, Term::Chase(p)));
                }
            }
            Term::Prioritise(p, blocks) => {
                let offered = self.initials(p)?;
                let active = blocks.iter().filter(|(higher, _)| !(*higher & offered).is_empty());
                let blocked = active.fold(EventSet::EMPTY, |all, &(_, lower)| all | lower);
                for (e, p) in self.alone(p, blocked)? {
                    out.push(self.step(e, Term::Prioritise(p, blocks.clone())));
                }
            }
            Term::TraceWatchdog(p, watched) => {
                let (steps, offered) = (self.steps(p)?, self.initials(p)?);
                if offered.contains(TAU) || offered.iter().count() < steps.len() {
                    return Err(Undefined("a watchdog's argument is not in normal form"));
                }
                out.extend(
                    steps.iter().map(|&(e, p)| self.step(e, Term::TraceWatchdog(p, watched))),
                );
                let stop = self.terms.stop();
                let alarm = self.terms.prefix(Channel::Alarm.event(&[]), stop);
                out.extend((watched - offered).iter().map(|e| (e, alarm)));
            }
        }
        Ok(out)
    }

    /// What parallel operators share: each side's moves outside its set, and termination.
    fn side_by_side(
        &mut self,
        (p, left): (TermId, EventSet),
        (q, right): (TermId, EventSet),
        compose: impl Fn(TermId, TermId) -> Term,
    ) -> Result<Vec<Step>, Undefined> {
        let mut moves = Vec::new();
        moves.extend(self.alone(p, left)?.into_iter().map(|(e, p)| (e, compose(p, q))));
        moves.extend(self.alone(q, right)?.into_iter().map(|(e, q)| (e, compose(p, q))));
        let mut out = Vec::new();
        for (e, next) in moves {
            match self.termination {
                _ if e != TICK => out.push(self.step(e, next)),
                Termination::Signal => out.push(self.step(TAU, next)),
                Termination::Fdr => {}
            }
        }
        let finished = match self.termination {
            Termination::Signal => p == self.terminated && q == self.terminated,
            Termination::Fdr => (self.initials(p)? & self.initials(q)?).contains(TICK),
        };
        out.extend(finished.then_some((TICK, self.terminated)));
        Ok(out)
    }

    /// The one stable term that τs lead to.
    fn settle(&mut self, p: TermId, fuel: usize) -> Result<TermId, Undefined> {
        if let Some(&stable) = self.settled.get(&p) {
            return Ok(stable);
        }
        let fuel = fuel.checked_sub(1).ok_or(Undefined("chase diverges"))?;
        let mut found = None;
        for &(_, next) in self.steps(p)?.iter().filter(|step| step.0 == TAU) {
            let stable = self.settle(next, fuel)?;
            if *found.get_or_insert(stable) != stable {
                return Err(Undefined("chase has a choice"));
            }
        }
        Ok(*self.settled.entry(p).or_insert(found.unwrap_or(p)))
    }

    fn alone(&mut self, p: TermId, except: EventSet) -> Result<Vec<Step>, Undefined> {
        Ok(self.steps(p)?.iter().copied().filter(|&(e, _)| !except.contains(e)).collect())
    }

    /// Each move of `p` with each move of `q` that it matches.
    fn together(
        &mut self,
        p: TermId,
        q: TermId,
        matches: impl Fn(Event, Event) -> bool,
    ) -> Result<Vec<(Event, TermId, TermId)>, Undefined> {
        let (left, right) = (self.steps(p)?, self.steps(q)?);
        let mut out = Vec::new();
        for &(e, p) in left.iter() {
            out.extend(right.iter().filter(|&&(f, _)| matches(e, f)).map(|&(_, q)| (e, p, q)));
        }
        Ok(out)
    }

    fn initials(&mut self, p: TermId) -> Result<EventSet, Undefined> {
        Ok(self.steps(p)?.iter().map(|step| step.0).collect())
    }

    fn step(&mut self, event: Event, next: Term) -> Step {
        (event, self.terms.add(next))
    }
}
