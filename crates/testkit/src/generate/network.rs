//! Networks of small components: what automatic reduction works on.

use super::process::Place;
use super::{Generator, join_all};
use crate::model::*;

const INDEX: Number = Number::Variable { index: 0, plus: 0 };
const NEXT_INDEX: Number = Number::Variable { index: 0, plus: 1 };

/// A process with its alphabet, as whole ports.
#[derive(Clone)]
struct Part {
    process: Process,
    ports: Vec<Dotted>,
}

impl Generator {
    pub(super) fn network(&mut self) -> Process {
        let size = self.pick(&[3, 3, 4, 4, 5, 5, 6, 7, 8]);
        let mut network = match self.rng.u8(..8) {
            0 => self.linked_chain(size),
            1 | 2 => self.uniform_ring(size),
            _ => self.irregular(size),
        };
        let owners = (0..size).filter(|_| self.rng.u8(..3) > 0);
        let mut hidden: Events = owners.map(|i| Dotted::new(Channel::Own, &[i])).collect();
        let links = (0..=size).filter(|&i| self.rng.u8(..if i % size == 0 { 2 } else { 8 }) > 0);
        hidden.of.extend(links.map(|i| Dotted::new(Channel::Link, &[i])));
        if !self.one_in(8) {
            network = network.under(Unary::Hide(hidden));
        }
        self.channels = vec![Channel::A, Channel::B, Channel::Own];
        if self.one_in(3) { self.in_context(network) } else { network }
    }

    /// Under one of the operators that make a network change shape, or restrict its reduction.
    fn in_context(&mut self, network: Process) -> Process {
        let other = self.process(2, &Place::default());
        match self.rng.u8(..11) {
            0 => network.join(Binary::Sequence, other),
            1 => other.join(Binary::Sequence, network),
            2 => network.join(Binary::Interrupt, other),
            3 => network.join(Binary::External, other),
            4 => network.join(Binary::Parallel(self.events()), other),
            5 => network.under(Unary::Rename(self.pairs())),
            6 => network.under(Unary::Chase("chase")),
            7 => network.under(Unary::Compress(self.pick(&COMPRESSIONS))),
            8 => {
                let id = self.declare(1, 1, false)[0];
                let restart = Binary::Exception(self.events());
                self.case.definitions[id].body = network.join(restart, Process::call(id));
                Process::call(id)
            }
            _ => network.under(self.priority_levels()),
        }
    }

    fn linked_chain(&mut self, size: u8) -> Process {
        let (input, output) = (Dotted::new(Channel::P, &[]), Dotted::new(Channel::Q, &[]));
        let cell =
            self.cell(&[input.clone(), output.clone(), Dotted(Channel::Own, vec![INDEX])], size);
        let links = Replicated::Linked(vec![(output, input)]);
        Process::Replicated(links, (0..size).collect(), Box::new(cell))
    }

    /// A replicated row of equal cells, which a different one closes into a ring or merely feeds.
    fn uniform_ring(&mut self, size: u8) -> Process {
        let port = |channel, number| Dotted(channel, vec![number]);
        let ports = [
            port(Channel::Link, INDEX),
            port(Channel::Link, NEXT_INDEX),
            port(Channel::Own, INDEX),
        ];
        let cell = Box::new(self.cell(&ports, size));
        let alphabet = Replicated::Alphabetised(ports.into_iter().collect());
        let row = Process::Replicated(alphabet, (1..size).collect(), cell);
        let ends = [link(self.pick(&[size, size, 0])), link(1)];
        let head = self.cell(&[&ends[..], &[Dotted::new(Channel::Own, &[0])]].concat(), 1);
        head.join(Binary::Parallel(ends.into_iter().collect()), row)
    }

    /// Different cells in a pipeline, ring, star or random graph, composed in a random order.
    fn irregular(&mut self, size: u8) -> Process {
        let shape = self.rng.u8(..6);
        let mut parts = Vec::new();
        for i in 0..size {
            let mut ports = match shape {
                0 | 1 => vec![link(i), link(i + 1)],
                2 | 3 => vec![link(i), link((i + 1) % size)],
                4 if i == 0 => (1..size).map(link).collect(),
                4 => vec![link(i)],
                _ => vec![link(i), link((i + self.rng.u8(1..size)) % size)],
            };
            ports.push(Dotted::new(Channel::Own, &[i]));
            if self.one_in(5) {
                ports.push(Dotted::new(self.pick(&[Channel::A, Channel::B]), &[]));
            }
            parts.push(Part { process: self.cell(&ports, 1), ports });
        }
        if self.one_in(4) {
            self.rng.shuffle(&mut parts);
        }
        while parts.len() > 1 {
            let at = self.rng.usize(1..parts.len());
            let (right, left) = (parts.remove(at), parts.remove(at - 1));
            let whole = self.compose(left, right, &parts);
            parts.insert(at - 1, whole);
        }
        parts.remove(0).process
    }

    fn compose(&mut self, left: Part, right: Part, others: &[Part]) -> Part {
        let set = |ports: &[Dotted]| ports.iter().cloned().collect::<Events>();
        let (shared, new): (Vec<_>, Vec<_>) =
            right.ports.iter().cloned().partition(|p| left.ports.contains(p));
        let operator = match self.rng.u8(..12) {
            0 => Binary::Interleave,
            1..=5 => Binary::Parallel(set(&shared)),
            _ => Binary::Alphabetised(set(&left.ports), set(&right.ports)),
        };
        let mut process = left.process.join(operator, right.process);
        if self.one_in(4) {
            let private =
                shared.into_iter().filter(|p| others.iter().all(|o| !o.ports.contains(p)));
            process = process.under(Unary::Hide(private.collect()));
        }
        if self.one_in(20) {
            process = process.under(Unary::Compress(self.pick(&COMPRESSIONS)));
        }
        Part { process, ports: [left.ports, new].concat() }
    }

    /// A call to a new component, which takes an index if `range` is over one.
    fn cell(&mut self, ports: &[Dotted], range: u8) -> Process {
        let id = match self.rng.u8(..10) {
            0 | 1 if ports[0].missing() == ports[1].missing() => self.buffer(ports, range),
            0..=5 => self.cycle(ports, range),
            _ => self.automaton(ports, range),
        };
        Process::Call(id, INDEX)
    }

    /// Passes a value from the first port to the second.
    fn buffer(&mut self, ports: &[Dotted], range: u8) -> DefinitionId {
        let id = self.declare(1, range, false)[0];
        // The value is now the innermost variable.
        let outer = |number: &Number| match *number {
            Number::Variable { index, plus } => Number::Variable { index: index + 1, plus },
            literal => literal,
        };
        let output = Dotted(ports[1].0, ports[1].1.iter().map(outer).collect());
        let again = Box::new(Process::Call(id, outer(&INDEX)));
        let send = Box::new(Process::Prefix(output, vec![Field::Output(INDEX)], again));
        self.case.definitions[id].body =
            Process::Prefix(ports[0].clone(), vec![Field::Input(None)], send);
        id
    }

    /// Uses the ports in a fixed order, which makes its hidden steps confluent.
    fn cycle(&mut self, ports: &[Dotted], range: u8) -> DefinitionId {
        let id = self.declare(1, range, false)[0];
        let mut order = ports.to_vec();
        if self.one_in(3) {
            order.pop();
        }
        if self.one_in(3) {
            self.rng.shuffle(&mut order);
        }
        let end = if self.one_in(8) { Process::Skip } else { Process::Call(id, INDEX) };
        let body = order.iter().rev().fold(end, |next, port| self.through(port, next));
        self.case.definitions[id].body = body;
        id
    }

    pub(super) fn automaton(&mut self, ports: &[Dotted], range: u8) -> DefinitionId {
        let count = self.rng.usize(1..4);
        let states = self.declare(count, range, false);
        for &id in &states {
            let mut branches = Vec::new();
            for _ in 0..self.rng.u8(1..4) {
                let (port, next) = (self.pick(ports), Process::Call(self.pick(&states), INDEX));
                branches.push(match self.rng.u8(..40) {
                    0 => Process::Stop,
                    1 | 2 => Process::Skip,
                    _ => self.through(&port, next),
                });
            }
            let operator = match self.rng.u8(..8) {
                0 => Binary::Internal,
                1 => Binary::Sliding,
                _ => Binary::External,
            };
            self.case.definitions[id].body = join_all(operator, branches);
        }
        states[0]
    }

    /// Mostly with the value 0, so that neighbours agree.
    fn through(&mut self, port: &Dotted, next: Process) -> Process {
        let fields = match self.rng.u8(..16) {
            _ if port.missing().is_empty() => Vec::new(),
            0 => vec![Field::Output(Number::Literal(1))],
            1..=5 => vec![Field::Rest],
            _ => vec![Field::Output(Number::Literal(0))],
        };
        Process::Prefix(port.clone(), fields, Box::new(next))
    }
}

fn link(index: u8) -> Dotted {
    Dotted::new(Channel::Link, &[index])
}
