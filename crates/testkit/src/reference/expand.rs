//! Removes variables, replication and `Timed` sections.

use super::Undefined;
use super::term::{Term, TermId, Terms};
use crate::model::*;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Expansion {
    pub terms: Terms,
    /// Each definition's body, for each argument.
    pub bodies: FxHashMap<(DefinitionId, u8), TermId>,
    /// [`Assertion::sides`], for each assertion.
    pub sides: Vec<Vec<TermId>>,
    /// The argument of each compression. The compressions themselves are the identity.
    pub compressed: Vec<TermId>,
}

pub fn expand(case: &Case) -> Result<Expansion, Undefined> {
    let mut expander = Expander { case, out: Expansion::default(), timed: false };
    for assertion in &case.assertions {
        let sides = assertion.sides();
        let sides =
            sides.iter().map(|side| expander.process(side, &[])).collect::<Result<_, _>>()?;
        expander.out.sides.push(sides);
    }
    for id in case.used_definitions() {
        let Definition { range, timed, body } = &case.definitions[id];
        expander.timed = *timed;
        for argument in 0..*range {
            let scope = if *range > 1 { vec![argument] } else { Vec::new() };
            let body = expander.process(body, &scope)?;
            expander.out.bodies.insert((id, argument), body);
        }
    }
    Ok(expander.out)
}

/// The values of the variables, outermost first.
type Scope = [u8];
type Expanded = Result<TermId, Undefined>;

struct Expander<'a> {
    case: &'a Case,
    out: Expansion,
    timed: bool,
}

impl Expander<'_> {
    fn process(&mut self, process: &Process, scope: &Scope) -> Expanded {
        Ok(match process {
            Process::Stop => self.stop(),
            Process::Skip => self.idle(Term::Skip),
            Process::Div => self.add(Term::Div),
            Process::Run(set) => self.add(Term::Run(events(set, scope))),
            Process::Chaos(set) => self.add(Term::Chaos(events(set, scope))),
            Process::Wait(tocks) => {
                let skip = self.idle(Term::Skip);
                self.delay(*tocks, skip)
            }
            Process::Call(id, argument) => {
                self.add(Term::Call(*id, value(*argument, self.case.definitions[*id].range, scope)))
            }
            Process::Prefix(start, fields, next) => {
                self.prefix(start.0, &values(start, scope), fields, next, scope)?
            }
            Process::Unary(operator, p) => {
                let p = self.process(p, scope)?;
                self.unary(operator, p, scope)?
            }
            Process::Binary(operator, p, q) => {
                let (p, q) = (self.process(p, scope)?, self.process(q, scope)?);
                self.binary(operator, p, q, scope)?
            }
            Process::Replicated(operator, over, p) => self.replicated(operator, over, p, scope)?,
        })
    }

    /// One internal choice for all the `$` fields, and then a choice of events.
    fn prefix(
        &mut self,
        channel: Channel,
        filled: &[u8],
        fields: &[Field],
        next: &Process,
        scope: &Scope,
    ) -> Expanded {
        let chosen = fields.iter().take_while(|field| matches!(field, Field::Choose(_))).count();
        if chosen == 0 {
            let mut prefixes = Vec::new();
            for (event, scope) in offers(channel, filled, fields, scope) {
                let next = self.process(next, &scope)?;
                prefixes.push((event, self.delay(self.duration(event), next)));
            }
            return Ok(self.idle(Term::Prefixes(prefixes)));
        }
        let mut choices = vec![(filled.to_vec(), scope.to_vec())];
        for field in &fields[..chosen] {
            let Field::Choose(among) = field else { continue };
            for (filled, scope) in std::mem::take(&mut choices) {
                let values = candidates(among, channel.fields()[filled.len()]).into_iter();
                choices.extend(values.map(|x| (push(&filled, x), push(&scope, x))));
            }
        }
        let mut branches = Vec::new();
        for (filled, scope) in choices {
            branches.push(self.prefix(channel, &filled, &fields[chosen..], next, &scope)?);
        }
        self.internal(branches)
    }

    fn unary(&mut self, operator: &Unary, p: TermId, scope: &Scope) -> Expanded {
        let term = match operator {
            Unary::Guard(m, n) => return Ok(if equal(*m, *n, scope) { p } else { self.stop() }),
            Unary::Hide(set) => Term::Hide(p, events(set, scope)),
            Unary::Project(set) => Term::Hide(p, EventSet::visible() - events(set, scope)),
            Unary::Rename(renaming) => Term::Rename(p, pairs(renaming, scope)),
            Unary::Compress(_) => {
                self.out.compressed.push(p);
                return Ok(p);
            }
            Unary::Chase(_) => Term::Chase(p),
            Unary::Loop => Term::Loop(p),
            Unary::Prioritise(_, levels) => {
                Term::Prioritise(p, by_levels(levels.iter().map(|level| events(level, scope)))?)
            }
            Unary::PrioritisePo(order) => Term::Prioritise(p, by_order(order)),
            Unary::TimedPriority => {
                Term::Prioritise(p, by_levels([EventSet::EMPTY, self.clock()])?)
            }
            Unary::TraceWatchdog(set) => Term::TraceWatchdog(p, events(set, scope)),
        };
        Ok(self.add(term))
    }

    fn binary(&mut self, operator: &Binary, p: TermId, q: TermId, scope: &Scope) -> Expanded {
        let clock = self.clock();
        let shared = |set: &Events| events(set, scope) | clock;
        let term = match operator {
            Binary::If(m, n) => return Ok(if equal(*m, *n, scope) { p } else { q }),
            Binary::External => Term::Choice(p, clock, q),
            Binary::Internal => Term::Internal(vec![p, q]),
            Binary::Sliding => Term::Sliding(p, q),
            Binary::Sequence => Term::Sequence(p, q),
            Binary::Interrupt => Term::Interrupt(p, clock, q),
            Binary::Exception(set) => Term::Exception(p, events(set, scope), q),
            Binary::SynchronisingChoice(set) => Term::Choice(p, shared(set), q),
            Binary::SynchronisingInterrupt(set) => Term::Interrupt(p, shared(set), q),
            Binary::Interleave => Term::Parallel(p, clock, q),
            Binary::Parallel(set) => Term::Parallel(p, shared(set), q),
            Binary::Alphabetised(a, b) => {
                return Ok(self.alphabetised(&[(p, shared(a)), (q, shared(b))]));
            }
            Binary::Linked(links) => {
                let links = pairs(links, scope);
                let (left, right): (Vec<_>, Vec<_>) = links.iter().copied().unzip();
                if [left, right]
                    .iter()
                    .any(|side| (1..side.len()).any(|i| side[..i].contains(&side[i])))
                {
                    return Err(Undefined("an event is linked twice"));
                }
                Term::Linked(p, links, q)
            }
        };
        Ok(self.add(term))
    }

    fn replicated(
        &mut self,
        operator: &Replicated,
        over: &[u8],
        p: &Process,
        scope: &Scope,
    ) -> Expanded {
        let scopes: Vec<_> = over.iter().map(|&x| push(scope, x)).collect();
        let parts = scopes.iter().map(|inner| self.process(p, inner));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        let binary = match operator {
            Replicated::Internal => return self.internal(parts),
            _ if parts.is_empty() => return self.unit(operator),
            Replicated::Alphabetised(set) => {
                let alphabets = scopes.iter().map(|inner| events(set, inner) | self.clock());
                let components: Vec<_> = parts.into_iter().zip(alphabets).collect();
                return Ok(self.alphabetised(&components));
            }
            Replicated::External => Binary::External,
            Replicated::Sequence => Binary::Sequence,
            Replicated::SynchronisingChoice(set) => Binary::SynchronisingChoice(set.clone()),
            Replicated::Interleave => Binary::Interleave,
            Replicated::Parallel(set) => Binary::Parallel(set.clone()),
            Replicated::Linked(links) => Binary::Linked(links.clone()),
        };
        let mut whole = parts.pop().expect("not empty");
        for (part, inner) in parts.into_iter().zip(&scopes).rev() {
            let scope = if matches!(binary, Binary::Linked(_)) { inner } else { scope };
            whole = self.binary(&binary, part, whole, scope)?;
        }
        Ok(whole)
    }

    /// A replicated operator over nothing.
    fn unit(&mut self, operator: &Replicated) -> Expanded {
        match operator {
            Replicated::Linked(_) => Err(Undefined("nothing to link")),
            Replicated::Sequence => Ok(self.idle(Term::Skip)),
            Replicated::External | Replicated::SynchronisingChoice(_) => Ok(self.stop()),
            _ if self.timed => Ok(self.stop()),
            _ => Ok(self.add(Term::Skip)),
        }
    }

    fn alphabetised(&mut self, components: &[(TermId, EventSet)]) -> TermId {
        let (&(first, alphabet), rest) = components.split_first().expect("not empty");
        let first = self.add(Term::Confine(first, alphabet));
        if rest.is_empty() {
            return first;
        }
        let others = rest.iter().fold(EventSet::EMPTY, |all, &(_, alphabet)| all | alphabet);
        let rest = self.alphabetised(rest);
        self.add(Term::Parallel(first, alphabet & others, rest))
    }

    fn internal(&mut self, branches: Vec<TermId>) -> Expanded {
        if branches.is_empty() {
            return Err(Undefined("nothing to choose"));
        }
        Ok(self.add(Term::Internal(branches)))
    }

    /// What every operator synchronises on here.
    fn clock(&self) -> EventSet {
        if self.timed { Channel::Tock.completions(&[]) } else { EventSet::EMPTY }
    }

    fn duration(&self, event: Event) -> u8 {
        match &self.case.slow {
            _ if !self.timed => 0,
            None => 1,
            Some(slow) => 2 * u8::from(events(slow, &[]).contains(event)),
        }
    }

    fn delay(&mut self, tocks: u8, next: TermId) -> TermId {
        (0..tocks).fold(next, |next, _| self.out.terms.prefix(Channel::Tock.event(&[]), next))
    }

    /// Lets time pass, if this is a `Timed` section.
    fn idle(&mut self, term: Term) -> TermId {
        let term = self.add(term);
        if self.timed { self.add(Term::Idle(term)) } else { term }
    }

    fn stop(&mut self) -> TermId {
        self.idle(Term::Prefixes(Vec::new()))
    }

    fn add(&mut self, term: Term) -> TermId {
        self.out.terms.add(term)
    }
}

/// Each event that `?` and `!` fields allow, with the variables that it binds.
fn offers(
    channel: Channel,
    filled: &[u8],
    fields: &[Field],
    scope: &Scope,
) -> Vec<(Event, Vec<u8>)> {
    let size = || channel.fields()[filled.len()];
    match fields {
        [] | [Field::Rest, ..] => {
            channel.completions(filled).iter().map(|event| (event, scope.to_vec())).collect()
        }
        [Field::Output(number), rest @ ..] => {
            offers(channel, &push(filled, value(*number, size(), scope)), rest, scope)
        }
        [Field::Input(among), rest @ ..] => candidates(among, size())
            .into_iter()
            .flat_map(|x| offers(channel, &push(filled, x), rest, &push(scope, x)))
            .collect(),
        [Field::Choose(_), ..] => unreachable!("`$` fields come first"),
    }
}

fn urgent() -> EventSet {
    [Event::TAU, Event::TICK].into_iter().collect()
}

fn by_levels(
    levels: impl IntoIterator<Item = EventSet>,
) -> Result<Vec<(EventSet, EventSet)>, Undefined> {
    let mut levels = levels.into_iter();
    let mut higher = urgent() | levels.next().ok_or(Undefined("no priority levels"))?;
    let mut blocks = Vec::new();
    for level in levels {
        if !(level & higher).is_empty() {
            return Err(Undefined("priority levels overlap"));
        }
        blocks.push((higher, level));
        higher = higher | level;
    }
    Ok(blocks)
}

fn by_order(order: &Order) -> Vec<(EventSet, EventSet)> {
    fn below(event: Event, order: &Order) -> EventSet {
        let direct = order.pairs.iter().filter(|&&(higher, _)| higher == event);
        direct.fold(EventSet::EMPTY, |all, &(_, lower)| all.with(lower) | below(lower, order))
    }
    let blocks =
        order.affected.iter().map(|event| (EventSet::EMPTY.with(event), below(event, order)));
    blocks.chain([(urgent(), order.affected - order.level_with_tau)]).collect()
}

fn pairs(pairs: &[(Dotted, Dotted)], scope: &Scope) -> Vec<(Event, Event)> {
    pairs
        .iter()
        .flat_map(|(a, b)| completions(a, scope).iter().zip(completions(b, scope).iter()))
        .collect()
}

fn events(set: &Events, scope: &Scope) -> EventSet {
    let listed = set.of.iter().flat_map(|dotted| completions(dotted, scope).iter()).collect();
    if set.complement { EventSet::visible() - listed } else { listed }
}

fn completions(dotted: &Dotted, scope: &Scope) -> EventSet {
    dotted.0.completions(&values(dotted, scope))
}

fn values(Dotted(channel, numbers): &Dotted, scope: &Scope) -> Vec<u8> {
    numbers.iter().zip(channel.fields()).map(|(&n, &size)| value(n, size, scope)).collect()
}

fn candidates(among: &Option<Vec<u8>>, size: u8) -> Vec<u8> {
    among.clone().unwrap_or_else(|| (0..size).collect())
}

fn equal(m: Number, n: Number, scope: &Scope) -> bool {
    value(m, 2, scope) == value(n, 2, scope)
}

fn value(number: Number, size: u8, scope: &Scope) -> u8 {
    match number {
        Number::Literal(value) => value % size,
        Number::Variable { index, plus } => {
            (scope.iter().rev().nth(index).unwrap_or(&0) + plus) % size
        }
    }
}

fn push(values: &[u8], value: u8) -> Vec<u8> {
    [values, &[value]].concat()
}
