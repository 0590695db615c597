//! Normal forms: the deterministic machine whose nodes are the sets of states that a trace can lead
//! to (Roscoe, "Model-checking CSP", 1994). Nodes are expanded on demand.

use crate::compress::strong_classes;
use crate::graph::{LazyRows, tidy};
use crate::term::Explosion;
use crate::{Explorer, Graph, StateId, TermId, Terms, Transition};
use cspcheck_eval::{EventId, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

index_vec::define_index_type! { pub struct NodeId = u32; }

impl NodeId {
    pub const INITIAL: NodeId = NodeId::from_raw_unchecked(0);
}

/// What a node records, and which states it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Determinisation {
    Traces,
    /// Minimal acceptances, and whether the node diverges.
    Failures,
    /// As `Failures`, but nothing is recorded of or after a divergence.
    FailuresDivergences,
    /// One stable state stands for the set, if it has one. The result is deterministic, and the
    /// process refines it exactly when it is deterministic too (Roscoe, 1997, appendix C).
    Representative,
    /// Every node must accept all that it can do.
    Possibilities,
}

pub struct Normaliser {
    form: NormalForm,
    kind: Determinisation,
    /// Dropped once the form is complete.
    subsets: Option<Box<Subsets>>,
}

/// The part of a normal form that a search reads.
#[derive(Default)]
pub struct NormalForm {
    nodes: usize,
    rows: LazyRows<Transition<NodeId>>,
    /// A word of flags, then the acceptances.
    labels: LazyRows<u64>,
}

#[derive(Clone, Copy)]
pub struct NodeView<'a> {
    /// One transition for each event, sorted.
    pub row: &'a [Transition<NodeId>],
    label: &'a [u64],
}

const DIVERGENT: u64 = 1;
const NEVER_STABLE: u64 = 2;

struct Subsets {
    /// What `explorer` explores, for a message.
    process: TermId,
    explorer: Explorer,
    /// Each node's states before τ-closure, so that nothing is evaluated until it is reached.
    kernels: IndexSet<SmallVec<[StateId; 4]>, FxBuildHasher>,
    /// Twice the number of the last closure that reached each state, plus one once it left it.
    stamps: Vec<u64>,
    closures: u64,
}

impl NormalForm {
    /// `None` until the node has been expanded.
    #[inline]
    pub fn node(&self, node: NodeId) -> Option<NodeView<'_>> {
        Some(NodeView { row: self.rows.get(node.index())?, label: self.labels.get(node.index())? })
    }

    /// The nodes found so far.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    pub fn is_complete(&self) -> bool {
        self.rows.filled() == self.nodes
    }
}

impl<'a> NodeView<'a> {
    pub fn is_divergent(self) -> bool {
        self.label[0] & DIVERGENT != 0
    }

    /// Whether none of the node's states is stable.
    pub fn is_never_stable(self) -> bool {
        self.label[0] & NEVER_STABLE != 0
    }

    /// The words in a bit set of the row's positions.
    #[inline]
    pub fn acceptance_words(self) -> usize {
        self.row.len() / 64 + 1
    }

    /// Each minimal acceptance, as a bit set of the row's positions.
    #[inline]
    pub fn acceptances(self) -> impl Iterator<Item = &'a [u64]> {
        self.label[1..].chunks(self.acceptance_words())
    }

    pub fn accepted(self, acceptance: &[u64]) -> impl Iterator<Item = Transition<NodeId>> {
        let member = |&(at, _): &(usize, _)| acceptance[at / 64] >> (at % 64) & 1 == 1;
        self.row.iter().copied().enumerate().filter(member).map(|(_, step)| step)
    }

    #[inline]
    pub fn position(self, event: EventId) -> Option<usize> {
        self.row.binary_search_by_key(&event, |step| step.event).ok()
    }
}

impl Normaliser {
    pub fn new(process: TermId, explorer: Explorer, kind: Determinisation) -> Self {
        let kernels = IndexSet::from_iter([SmallVec::from_slice(&[StateId::INITIAL])]);
        let subsets = Subsets { process, explorer, kernels, stamps: Vec::new(), closures: 0 };
        let form = NormalForm { nodes: 1, ..NormalForm::default() };
        Normaliser { form, kind, subsets: Some(Box::new(subsets)) }
    }

    pub fn kind(&self) -> Determinisation {
        self.kind
    }

    pub fn form(&self) -> &NormalForm {
        &self.form
    }

    pub fn node(&mut self, terms: &mut Terms, node: NodeId) -> Result<NodeView<'_>> {
        if self.form.node(node).is_none()
            && let Some(subsets) = &mut self.subsets
        {
            let (row, label) = subsets.expand(terms, node, self.kind)?;
            self.form.rows.fill(node.index(), row);
            self.form.labels.fill(node.index(), label);
            self.form.nodes = subsets.kernels.len();
            let (process, states) = (subsets.process, subsets.explorer.state_count());
            terms.note_normal_form(Explosion { process, nodes: self.form.nodes, states });
            terms.budget().check_states(self.form.nodes as u64)?;
        }
        let form = &self.form;
        Ok(NodeView { row: form.rows.known(node.index()), label: form.labels.known(node.index()) })
    }

    /// Expands every node, then merges those that behave alike, which renumbers them.
    pub fn complete(&mut self, terms: &mut Terms) -> Result<()> {
        if self.subsets.is_none() {
            return Ok(());
        }
        let mut expanded = 0;
        while expanded < self.form.nodes {
            self.node(terms, NodeId::new(expanded))?;
            expanded += 1;
        }
        let mut graph = Graph::default();
        let mut kinds = FxHashMap::default();
        let mut initial = Vec::new();
        for node in 0..self.form.nodes {
            let as_state = |step: &Transition<NodeId>| Transition {
                event: step.event,
                target: StateId::new(step.target.index()),
            };
            graph.push_row(&mut self.form.rows.known(node).iter().map(as_state).collect());
            let next = kinds.len() as u32;
            initial.push(*kinds.entry(self.form.labels.known(node)).or_insert(next));
        }
        let classes = strong_classes(&graph, initial, terms.budget())?;
        let mut merged = NormalForm::default();
        for (node, class) in classes.iter().enumerate() {
            if class.index() == merged.nodes {
                let renumber = |step: &Transition<NodeId>| Transition {
                    event: step.event,
                    target: NodeId::new(classes[step.target.index()].index()),
                };
                merged.rows.fill(merged.nodes, self.form.rows.known(node).iter().map(renumber));
                merged.labels.fill(merged.nodes, self.form.labels.known(node).iter().copied());
                merged.nodes += 1;
            }
        }
        (self.form, self.subsets) = (merged, None);
        Ok(())
    }
}

impl Subsets {
    fn expand(
        &mut self,
        terms: &mut Terms,
        node: NodeId,
        kind: Determinisation,
    ) -> Result<(Vec<Transition<NodeId>>, Vec<u64>)> {
        let (members, divergent) = self.closure(terms, node, kind)?;
        if divergent && kind == Determinisation::FailuresDivergences {
            return Ok((Vec::new(), vec![DIVERGENT]));
        }
        let rows = members.iter().map(|&state| self.explorer.known_row(state));
        let mut steps: Vec<Transition> =
            rows.clone().flatten().copied().filter(|step| step.event != EventId::TAU).collect();
        terms.spend(1 + (members.len() + steps.len()) as u64 / 4)?;
        tidy(&mut steps);
        let row: Vec<_> = (steps.chunk_by(|a, b| a.event == b.event))
            .map(|group| {
                let kernel = group.iter().map(|step| step.target).collect();
                let target = NodeId::new(self.kernels.insert_full(kernel).0);
                Transition { event: group[0].event, target }
            })
            .collect();
        let mut stable = rows.filter(|row| row.first().is_none_or(|it| it.event != EventId::TAU));
        let events = row.iter().map(|step| step.event).collect::<Vec<_>>();
        let label = match kind {
            Determinisation::Traces => vec![0],
            Determinisation::Failures | Determinisation::FailuresDivergences => {
                let offers = stable.map(|row| row.iter().map(|step| step.event));
                let flags = if divergent { DIVERGENT } else { 0 };
                [flags].into_iter().chain(minimal_acceptances(&events, offers)).collect()
            }
            Determinisation::Representative | Determinisation::Possibilities => {
                let flags = if stable.next().is_none() { NEVER_STABLE } else { 0 };
                let everything = std::iter::once(events.iter().copied());
                [flags].into_iter().chain(minimal_acceptances(&events, everything)).collect()
            }
        };
        Ok((row, label))
    }

    /// The states that τs lead to from a node's kernel, and whether they contain a τ cycle.
    fn closure(
        &mut self,
        terms: &mut Terms,
        node: NodeId,
        kind: Determinisation,
    ) -> Result<(Vec<StateId>, bool)> {
        self.closures += 1;
        let (entered, left) = (2 * self.closures, 2 * self.closures + 1);
        let mut members = Vec::new();
        let mut divergent = false;
        // Depth first, so that a τ into a state that is entered but not left closes a cycle.
        let mut stack: Vec<_> = self.kernels[node.index()].iter().map(|&it| (it, false)).collect();
        while let Some((state, leaving)) = stack.pop() {
            self.stamps.resize(self.explorer.state_count(), 0);
            let stamp = &mut self.stamps[state.index()];
            if leaving {
                *stamp = left;
            } else if *stamp == entered {
                divergent = true;
            } else if *stamp != left {
                *stamp = entered;
                members.push(state);
                stack.push((state, true));
                let row = self.explorer.row(terms, state)?;
                let taus = row.iter().take_while(|step| step.event == EventId::TAU);
                if kind == Determinisation::Representative && taus.clone().next().is_none() {
                    return Ok((vec![state], false));
                }
                stack.extend(taus.map(|step| (step.target, false)));
            }
        }
        Ok((members, divergent))
    }
}

/// The offers that contain no other, each as a bit set of positions in the sorted `events`.
pub(crate) fn minimal_acceptances<Offer: Iterator<Item = EventId>>(
    events: &[EventId],
    offers: impl Iterator<Item = Offer>,
) -> impl Iterator<Item = u64> {
    let mut sets: Vec<(u32, SmallVec<[u64; 2]>)> = offers
        .map(|offer| {
            let mut set: SmallVec<[u64; 2]> = SmallVec::from_elem(0u64, events.len() / 64 + 1);
            for at in offer.filter_map(|event| events.binary_search(&event).ok()) {
                set[at / 64] |= 1 << (at % 64);
            }
            (set.iter().map(|word| word.count_ones()).sum(), set)
        })
        .collect();
    tidy(&mut sets);
    let mut minimal: Vec<(u32, SmallVec<[u64; 2]>)> = Vec::new();
    for (size, set) in sets {
        let mut smaller = minimal.iter().take_while(|(other, _)| *other < size);
        if !smaller.any(|(_, other)| other.iter().zip(&set).all(|(other, own)| other & !own == 0)) {
            minimal.push((size, set));
        }
    }
    minimal.into_iter().flat_map(|(_, set)| set)
}
