//! Specifications that are close to their implementations, so that passes are as common as failures.

use super::process::{Place, dotted};
use super::{Family, Generator, join_all};
use crate::model::*;
use crate::reference::{Check, NormalState};

const LARGEST_NORMAL_FORM: usize = 48;

impl Generator {
    pub(super) fn specification(&mut self, subject: &Process, probe: &mut Check) -> Process {
        let first_new = self.case.definitions.next_idx();
        let normal_form = self.rng.bool().then(|| probe.normal_form(LARGEST_NORMAL_FORM)).flatten();
        let specification = match normal_form {
            Some(states) => self.spell_out(&states),
            None if self.one_in(6) => return self.loose(),
            None => self.copy(subject),
        };
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            let id = self.rng.usize(first_new.index()..self.case.definitions.len());
            self.mutate(DefinitionId::new(id));
        }
        specification
    }

    /// The same behaviour from prefixes and choices alone, so that a wrong rule for any other
    /// operator cannot affect both sides alike.
    fn spell_out(&mut self, states: &[NormalState]) -> Process {
        let ids = self.declare(states.len(), 1, false);
        for (state, &id) in states.iter().zip(&ids) {
            let offer = |set: EventSet| {
                let steps = state.steps.iter().filter(|step| set.contains(step.0));
                let prefixes = steps.map(|&(event, next)| match event {
                    Event::TICK => Process::Skip,
                    _ => Process::call(ids[next]).after(dotted(event)),
                });
                join_all(Binary::External, prefixes)
            };
            let initials: EventSet = state.steps.iter().map(|step| step.0).collect();
            let stable = state.acceptances.iter().map(|&acceptance| offer(acceptance));
            let settled =
                join_all(Binary::Internal, stable.chain(state.diverges.then_some(Process::Div)));
            self.case.definitions[id].body = match state.acceptances.contains(&initials) {
                true => settled,
                false => offer(initials).join(Binary::Sliding, settled),
            };
        }
        Process::call(ids[0])
    }

    fn loose(&mut self) -> Process {
        let most = Events {
            of: vec![dotted(self.event()), dotted(Channel::Alarm.event(&[]))],
            complement: true,
        };
        match self.rng.u8(..3) {
            0 => Process::Run(most),
            1 => Process::Chaos(most),
            _ => {
                let ports: Vec<_> = (0..4).map(|_| dotted(self.event())).collect();
                Process::call(self.automaton(&ports, 1))
            }
        }
    }

    /// The same process, over copies of its definitions.
    fn copy(&mut self, process: &Process) -> Process {
        let mut originals = self.case.callees(process);
        originals.sort();
        let first = self.case.definitions.next_idx();
        let redirect = |process: &Process| {
            let mut copy = process.clone();
            for position in 0..process.parts().len() {
                if let Process::Call(id, _) = copy.part_mut(position) {
                    *id = first + originals.binary_search(id).expect("a callee");
                }
            }
            copy
        };
        for &id in &originals {
            let original = &self.case.definitions[id];
            self.case.definitions.push(Definition { body: redirect(&original.body), ..*original });
        }
        redirect(process)
    }

    fn mutate(&mut self, id: DefinitionId) {
        let mut body = self.case.definitions[id].body.clone();
        let position = self.rng.usize(..body.parts().len());
        let part = body.part_mut(position);
        *part = self.mutant(part.clone());
        self.case.definitions[id].body = body;
    }

    fn mutant(&mut self, part: Process) -> Process {
        let choices = [Binary::External, Binary::Internal, Binary::Sliding];
        let other = self.process(1, &Place::default());
        match (self.rng.u8(..10), part) {
            (0..=2, Process::Binary(operator, p, q)) if choices.contains(&operator) => {
                p.join(self.pick(&choices), *q)
            }
            (0..=1, Process::Binary(operator, p, q)) => q.join(operator, *p),
            (0..=1, Process::Prefix(_, _, next)) => next.after(dotted(self.event())),
            (3, part) => self.rng.choice(part.operands()).cloned().unwrap_or(other),
            (4 | 5, part) if self.family == Family::Compressions => {
                part.under(Unary::Compress(self.pick(&COMPRESSIONS)))
            }
            (6, part) => part.join(self.pick(&choices), other),
            (7, part) => part.join(Binary::Internal, Process::Stop),
            (8, _) => other,
            (_, part) => part.join(Binary::Internal, other),
        }
    }
}
