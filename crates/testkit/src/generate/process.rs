//! Random processes, operator by operator.

use super::{Family, Generator};
use crate::model::*;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Prefix,
    Recursion,
    Guard,
    If,
    External,
    Internal,
    Sliding,
    Sequence,
    Interrupt,
    Exception,
    SynchronisingChoice,
    SynchronisingInterrupt,
    Interleave,
    Parallel,
    Alphabetised,
    Linked,
    Hide,
    Project,
    Rename,
    Compress,
    Chase,
    Loop,
    Prioritise,
    PrioritisePo,
    TraceWatchdog,
}

impl Kind {
    pub fn mixture(family: Family, rng: &mut Rng) -> Vec<Kind> {
        use Kind::*;
        let mut kinds =
            [vec![Prefix; 9], vec![Recursion, Recursion, External, External, Internal]].concat();
        let common =
            [Sliding, Sequence, Interrupt, Exception, Interleave, Parallel, Alphabetised, Hide];
        let rare =
            [Guard, If, SynchronisingChoice, SynchronisingInterrupt, Linked, Project, Rename, Loop];
        let mut optional =
            [&common[..], &common, &rare, &[Hide, Rename, Chase, Prioritise, PrioritisePo]]
                .concat();
        match family {
            Family::Compressions => kinds.extend([Compress; 5]),
            Family::Watchdogs | Family::Laws => {}
            _ => optional.extend([Compress, TraceWatchdog]),
        }
        for _ in 0..rng.usize(2..9) {
            kinds.extend([optional[rng.usize(..optional.len())]; 2]);
        }
        kinds
    }
}

#[derive(Clone, Default)]
pub struct Place {
    /// The unfinished definitions that a tail call can reach.
    group: Vec<DefinitionId>,
    guarded: bool,
    /// A τ here would leave a choice open, so it is no guard.
    in_choice: bool,
    timed: bool,
    prioritised: bool,
}

impl Place {
    pub fn timed() -> Place {
        Place { timed: true, ..Place::default() }
    }

    fn after_event(&self) -> Place {
        Place { guarded: true, in_choice: false, ..self.clone() }
    }

    fn after_tau(&self) -> Place {
        Place { guarded: !self.in_choice, ..self.clone() }
    }

    fn in_choice(&self) -> Place {
        Place { guarded: false, in_choice: true, ..self.clone() }
    }

    fn enclosed(&self) -> Place {
        Place { timed: self.timed, prioritised: self.prioritised, ..Place::default() }
    }

    fn prioritised(&self) -> Place {
        Place { prioritised: true, ..self.enclosed() }
    }
}

impl Generator {
    /// A process of about `size` operators.
    pub(super) fn process(&mut self, size: usize, place: &Place) -> Process {
        if size == 0 {
            return self.leaf(place);
        }
        let kind = self.kinds[self.rng.usize(..self.kinds.len())];
        match kind {
            Kind::Prefix => self.prefix(size - 1, place),
            Kind::Recursion => self.recursion(size - 1, place),
            _ if place.timed && self.one_in(12) => {
                self.process(size - 1, &place.prioritised()).under(Unary::TimedPriority)
            }
            Kind::Linked if place.timed => self.process(size, place),
            _ => match self.unary(kind, place) {
                Some((operator, inner)) => self.process(size - 1, &inner).under(operator),
                None => self.combination(kind, size - 1, place),
            },
        }
    }

    /// A call into new, mutually recursive definitions.
    pub(super) fn recursion(&mut self, size: usize, place: &Place) -> Process {
        let (count, range) = (self.pick(&[1, 1, 2, 3]), self.pick(&[1, 1, 2, 3]));
        let group = self.declare(count, range, place.timed);
        let inner = Place { group: group.clone(), ..place.enclosed() };
        for &id in &group {
            let mut body = self.process(size / count + 1, &inner);
            if id != group[0] && self.one_in(6) {
                body = body.join(Binary::External, Process::Call(group[0], self.number()));
            }
            self.case.definitions[id].body = body;
        }
        self.finished.extend(&group);
        Process::Call(group[count - 1], self.number())
    }

    fn leaf(&mut self, place: &Place) -> Process {
        if !place.group.is_empty() && !self.one_in(4) {
            let call = Process::Call(self.pick(&place.group), self.number());
            return if place.guarded { call } else { call.after(dotted(self.event())) };
        }
        // A watchdog sees neither termination nor divergence.
        let quiet = self.family == Family::Watchdogs;
        match self.rng.u8(..20) {
            0..=5 if !quiet => Process::Skip,
            6 if !quiet && self.rng.bool() => Process::Div,
            7 | 8 => Process::Run(self.events()),
            9 => Process::Chaos(self.events()),
            10..=12 if place.timed => Process::Wait(self.rng.u8(..3)),
            13..=15 if !self.finished.is_empty() => {
                Process::Call(self.pick(&self.finished.clone()), self.number())
            }
            _ => Process::Stop,
        }
    }

    fn prefix(&mut self, size: usize, place: &Place) -> Process {
        let start = self.dotted();
        let mut fields = Vec::new();
        while fields.len() < start.missing().len() {
            let may_choose = !place.timed && fields.iter().all(|f| matches!(f, Field::Choose(_)));
            let among = self.one_in(3).then(|| self.values(2, 0));
            fields.push(match self.rng.u8(..8) {
                0 | 1 if may_choose => Field::Choose(among.filter(|among| !among.is_empty())),
                2 => Field::Rest,
                3 | 4 => Field::Output(self.number()),
                _ => Field::Input(among),
            });
            if fields.last() == Some(&Field::Rest) {
                break;
            }
        }
        Process::Prefix(start, fields, Box::new(self.process(size, &place.after_event())))
    }

    fn unary(&mut self, kind: Kind, place: &Place) -> Option<(Unary, Place)> {
        let operator = match kind {
            Kind::Guard => {
                return Some((Unary::Guard(self.number(), self.number()), place.clone()));
            }
            Kind::Prioritise => return Some((self.priority_levels(), place.prioritised())),
            Kind::PrioritisePo => return Some((self.priority_order(), place.prioritised())),
            Kind::Hide => Unary::Hide(self.events()),
            Kind::Project => Unary::Project(self.events()),
            Kind::Rename => Unary::Rename(self.pairs()),
            Kind::Compress if place.prioritised => Unary::Compress(self.pick(&BISIMULATIONS)),
            Kind::Compress => Unary::Compress(self.pick(&COMPRESSIONS)),
            Kind::Chase => Unary::Chase(self.pick(&["chase", "chase_nocache"])),
            Kind::Loop => Unary::Loop,
            Kind::TraceWatchdog => Unary::TraceWatchdog(self.events()),
            _ => return None,
        };
        Some((operator, place.enclosed()))
    }

    /// A binary operator, or its replicated form.
    fn combination(&mut self, kind: Kind, size: usize, place: &Place) -> Process {
        let (enclosed, open) = (place.enclosed(), place.in_choice());
        let (operator, left, right) = match kind {
            Kind::If => (Binary::If(self.number(), self.number()), place.clone(), place.clone()),
            Kind::External => (Binary::External, open.clone(), open),
            Kind::Internal => (Binary::Internal, place.after_tau(), place.after_tau()),
            Kind::Sliding => (Binary::Sliding, open, place.after_tau()),
            Kind::Sequence => (Binary::Sequence, enclosed, place.after_tau()),
            Kind::Interrupt => (Binary::Interrupt, enclosed, open),
            Kind::Exception => (Binary::Exception(self.events()), enclosed, place.after_event()),
            _ => (self.synchroniser(kind), enclosed.clone(), enclosed),
        };
        if self.one_in(4)
            && let Some(replicated) = replicate(&operator)
        {
            let needs_one = matches!(replicated, Replicated::Internal | Replicated::Linked(_));
            let values = self.values(3, usize::from(needs_one));
            return Process::Replicated(
                replicated,
                values,
                Box::new(self.process(size / 2, &left)),
            );
        }
        let split = self.rng.usize(..=size);
        let p = self.process(split, &left);
        p.join(operator, self.process(size - split, &right))
    }

    fn synchroniser(&mut self, kind: Kind) -> Binary {
        match kind {
            Kind::SynchronisingChoice => Binary::SynchronisingChoice(self.events()),
            Kind::SynchronisingInterrupt => Binary::SynchronisingInterrupt(self.events()),
            Kind::Parallel => Binary::Parallel(self.events()),
            Kind::Alphabetised => Binary::Alphabetised(self.alphabet(), self.alphabet()),
            Kind::Linked => Binary::Linked(self.pairs()),
            _ => Binary::Interleave,
        }
    }

    pub(super) fn priority_levels(&mut self) -> Unary {
        let mut levels = vec![Events::default(); self.rng.usize(1..5)];
        let mut channels = self.channels.clone();
        channels.dedup();
        for channel in channels {
            let level = self.rng.usize(..=levels.len());
            if let Some(level) = levels.get_mut(level) {
                level.of.push(Dotted::new(channel, &[]));
            }
        }
        Unary::Prioritise(self.pick(&["prioritise", "prioritise_nocache"]), levels)
    }

    fn priority_order(&mut self) -> Unary {
        let affected: EventSet = (0..self.rng.u8(1..6)).map(|_| self.event()).collect();
        let mut ranked: Vec<_> = affected.iter().collect();
        self.rng.shuffle(&mut ranked);
        let mut pairs = Vec::new();
        for (position, &lower) in ranked.iter().enumerate() {
            pairs
                .extend(ranked[..position].iter().filter(|_| self.rng.bool()).map(|&e| (e, lower)));
        }
        let maximal = affected - pairs.iter().map(|pair| pair.1).collect();
        let level_with_tau = maximal.iter().filter(|_| self.rng.bool()).collect();
        Unary::PrioritisePo(Order { affected, pairs, level_with_tau })
    }

    /// For a renaming or links.
    pub(super) fn pairs(&mut self) -> Vec<(Dotted, Dotted)> {
        let pair = |generator: &mut Generator| loop {
            let (a, b) = (generator.dotted(), generator.dotted());
            if a.missing() == b.missing() {
                break (a, b);
            }
        };
        (0..self.pick(&[1, 1, 2, 3])).map(|_| pair(self)).collect()
    }

    pub(super) fn events(&mut self) -> Events {
        let mut events: Events =
            (0..self.pick(&[0, 1, 1, 1, 2, 2, 3])).map(|_| self.dotted()).collect();
        if self.family == Family::Timed && self.one_in(10) {
            events.of.push(Dotted::new(Channel::Tock, &[]));
        }
        events.complement = self.family != Family::Watchdogs && self.one_in(16);
        events
    }

    fn alphabet(&mut self) -> Events {
        let events = self.events();
        Events { complement: self.rng.bool(), ..events }
    }

    fn dotted(&mut self) -> Dotted {
        let channel = self.pick(&self.channels.clone());
        let filled = if self.rng.bool() { 0 } else { self.rng.usize(..=channel.fields().len()) };
        Dotted(channel, (0..filled).map(|_| self.number()).collect())
    }

    pub(super) fn event(&mut self) -> Event {
        let events: Vec<_> = self.pick(&self.channels.clone()).completions(&[]).iter().collect();
        self.pick(&events)
    }

    fn number(&mut self) -> Number {
        if self.one_in(3) {
            return Number::Literal(self.rng.u8(..3));
        }
        Number::Variable { index: self.pick(&[0, 0, 1, 2]), plus: self.pick(&[0, 0, 1]) }
    }

    /// At least `least` distinct values under `bound`, in any order.
    fn values(&mut self, bound: u8, least: usize) -> Vec<u8> {
        let mut values: Vec<_> = (0..bound).collect();
        self.rng.shuffle(&mut values);
        let count = self.rng.usize(least..=values.len()).max(self.rng.usize(..=values.len()));
        values[..count].to_vec()
    }
}

fn replicate(operator: &Binary) -> Option<Replicated> {
    Some(match operator.clone() {
        Binary::External => Replicated::External,
        Binary::Internal => Replicated::Internal,
        Binary::Sequence => Replicated::Sequence,
        Binary::SynchronisingChoice(events) => Replicated::SynchronisingChoice(events),
        Binary::Interleave => Replicated::Interleave,
        Binary::Parallel(events) => Replicated::Parallel(events),
        Binary::Alphabetised(events, _) => Replicated::Alphabetised(events),
        Binary::Linked(links) => Replicated::Linked(links),
        _ => return None,
    })
}

pub fn dotted(event: Event) -> Dotted {
    let (channel, fields) = event.parts();
    Dotted::new(channel, fields)
}
