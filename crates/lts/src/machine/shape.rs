//! How a term divides into components and the operators above them.

use super::Layout;
use super::control::{self, Control};
use super::table::Table;
use crate::term::deferring;
use crate::{Op, StateId, Term, TermId, Terms};
use cspcheck_eval::Result;
use index_vec::{IndexVec, define_index_type};

define_index_type! { pub struct ComponentId = u32; }

/// Priorities nested deeper than this are interpreted, which bounds the depth of a plan.
const DEEPEST_PRIORITY: usize = 32;
/// After so many components have outrun their allowance, the others get a smaller one.
const PATIENCE: usize = 8;

/// The operators that never change, in postfix order.
pub(super) type Shape = Vec<Item>;

#[derive(Clone, Copy)]
pub(super) enum Item {
    Component(ComponentId),
    /// A parallel composition, a relabelling or a priority.
    Operator(Op),
}

pub(crate) enum Component {
    Table(Table),
    Control(Box<Control>),
}

#[derive(Default)]
pub(crate) struct Components {
    all: IndexVec<ComponentId, Component>,
    /// For each component, the first state that tabulation has not tried.
    cursors: IndexVec<ComponentId, usize>,
    unfinished: usize,
    pub(super) holes: usize,
    /// Whether a state can have an error although each component has its row.
    pub(super) has_trap: bool,
}

impl Item {
    pub fn component(&self) -> Option<ComponentId> {
        match *self {
            Item::Component(id) => Some(id),
            Item::Operator(_) => None,
        }
    }
}

impl Component {
    pub fn state_count(&self) -> usize {
        match self {
            Component::Table(table) => table.state_count(),
            Component::Control(control) => control.state_count(),
        }
    }

    pub fn is_complete(&self) -> bool {
        match self {
            Component::Table(table) => table.is_complete(),
            Component::Control(control) => control.is_complete(),
        }
    }
}

impl std::ops::Index<ComponentId> for Components {
    type Output = Component;

    fn index(&self, id: ComponentId) -> &Component {
        &self.all[id]
    }
}

impl Components {
    /// Adds the components of a term that stands inside `depth` holes. On failure it adds none.
    pub(super) fn compile(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        depth: usize,
    ) -> Result<Shape> {
        let before = self.all.len();
        let shape = self.divide(terms, term, depth);
        if shape.is_err() {
            self.truncate(before);
        }
        shape
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.all.truncate(count);
        self.cursors.truncate(count);
    }

    fn divide(&mut self, terms: &mut Terms, term: TermId, depth: usize) -> Result<Shape> {
        let mut shape = Shape::new();
        // An operator waits below its operands, so that it comes after them.
        let mut stack = vec![(Ok(term), 0)];
        while let Some((next, priorities)) = stack.pop() {
            terms.spend(1)?;
            match next.map(|term| (term, terms.get(term))) {
                Err(op) => shape.push(Item::Operator(op)),
                Ok((_, Term::Apply(op, operands))) if is_static(op, priorities) => {
                    let priorities = priorities + usize::from(matches!(op, Op::Prioritise(_)));
                    stack.push((Err(op), priorities));
                    stack.extend(
                        operands[..op.arity()].iter().rev().map(|&it| (Ok(it), priorities)),
                    );
                }
                Ok((term, _)) => shape.push(Item::Component(self.component(terms, term, depth)?)),
            }
        }
        Ok(shape)
    }

    fn component(&mut self, terms: &mut Terms, term: TermId, depth: usize) -> Result<ComponentId> {
        // The first row is needed for certain, so it may take as long as it must.
        deferring(terms.row(term))?;
        if let Term::Compressed(id, StateId::INITIAL) = terms.get(term)
            && let Some(graph) = terms.compressions.graph(id)
        {
            return Ok(self.add(Component::Table(Table::of_graph(graph.clone(), Some(id)))));
        }
        let id = self.add(Component::Table(Table::of_term(term)));
        let allowance = terms.tuning().eager_work / if self.unfinished < PATIENCE { 1 } else { 32 };
        self.tabulate(terms, id, allowance)?;
        if self.all[id].is_complete() {
            return Ok(id);
        }
        self.unfinished += 1;
        for state in 0..self.all[id].state_count() {
            let reached = self.table(id).term(terms, StateId::new(state));
            if control::find_hole(terms, depth, reached)?.is_some() {
                self.all[id] = Component::Control(Box::new(Control::new(depth)));
                self.cursors[id] = 0;
                control::enter(terms, self, id, term)?;
                self.tabulate(terms, id, allowance.saturating_mul(4))?;
                break;
            }
        }
        Ok(id)
    }

    pub(super) fn add(&mut self, component: Component) -> ComponentId {
        self.cursors.push(0);
        self.all.push(component)
    }

    pub(super) fn expand(
        &mut self,
        terms: &mut Terms,
        id: ComponentId,
        state: StateId,
    ) -> Result<()> {
        match &mut self.all[id] {
            Component::Table(table) => table.expand(terms, state),
            Component::Control(control) if control.row(state).is_some() => Ok(()),
            Component::Control(_) => control::expand(terms, self, id, state),
        }
    }

    pub(super) fn tabulate_all(&mut self, terms: &mut Terms, allowance: u64) -> Result<()> {
        let unfinished: Vec<_> = self.ids().filter(|&id| !self.all[id].is_complete()).collect();
        let allowance = allowance / unfinished.len().div_ceil(PATIENCE).max(1) as u64;
        unfinished.into_iter().try_for_each(|id| self.tabulate(terms, id, allowance))
    }

    fn tabulate(&mut self, terms: &mut Terms, id: ComponentId, allowance: u64) -> Result<()> {
        terms.speculate(allowance, |terms| {
            while self.cursors[id] < self.all[id].state_count() {
                deferring(self.expand(terms, id, StateId::new(self.cursors[id])))?;
                self.cursors[id] += 1;
            }
            Ok(())
        })?;
        Ok(())
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ComponentId> + use<> {
        (0..self.all.len()).map(ComponentId::new)
    }

    pub(super) fn is_complete(&self) -> bool {
        !self.has_trap && self.all.iter().all(Component::is_complete)
    }

    /// A number that grows whenever the rules might.
    pub(super) fn extent(&self) -> usize {
        let extent = |component: &Component| match component {
            Component::Table(table) => 1 + table.alphabet().len(),
            Component::Control(control) => 1 + control.alphabet().len(),
        };
        self.all.iter().map(extent).sum()
    }

    #[inline]
    pub(super) fn table(&self, id: ComponentId) -> &Table {
        match &self.all[id] {
            Component::Table(table) => table,
            Component::Control(control) => {
                control.table.as_ref().expect("a plan knows the kind of each component")
            }
        }
    }

    pub(super) fn control(&self, id: ComponentId) -> &Control {
        match &self.all[id] {
            Component::Control(control) => control,
            Component::Table(_) => unreachable!("a plan knows the kind of each component"),
        }
    }

    pub(super) fn control_mut(&mut self, id: ComponentId) -> &mut Control {
        match &mut self.all[id] {
            Component::Control(control) => control,
            Component::Table(_) => unreachable!("a plan knows the kind of each component"),
        }
    }

    /// The components that are running in a state, each with its own state.
    pub(super) fn active(
        &self,
        shape: &Shape,
        layout: &Layout,
        state: &[u64],
    ) -> Vec<(ComponentId, StateId)> {
        let mut active = Vec::new();
        let mut shapes = vec![shape];
        while let Some(shape) = shapes.pop() {
            for id in shape.iter().filter_map(Item::component) {
                let current = StateId::from_raw(layout.field(id).get(state));
                active.push((id, current));
                if let Component::Control(control) = &self.all[id] {
                    shapes.extend(control.shape_in(current));
                }
            }
        }
        active
    }

    pub(super) fn term(
        &self,
        terms: &mut Terms,
        shape: &Shape,
        layout: &Layout,
        state: &[u64],
    ) -> TermId {
        let mut stack = Vec::new();
        for item in shape {
            let term = match *item {
                Item::Operator(op) => {
                    let mut operands = [TermId::STOP; 2];
                    let first = stack.len() - op.arity();
                    operands[..op.arity()].copy_from_slice(&stack[first..]);
                    stack.truncate(first);
                    terms.apply(op, operands)
                }
                Item::Component(id) => {
                    let current = StateId::from_raw(layout.field(id).get(state));
                    match &self.all[id] {
                        Component::Table(table) => table.term(terms, current),
                        Component::Control(control) => {
                            let shape = control.shape_in(current);
                            let filling = shape.map(|shape| self.term(terms, shape, layout, state));
                            control.term(terms, current, filling)
                        }
                    }
                }
            };
            stack.push(term);
        }
        stack[0]
    }
}

fn is_static(op: Op, priorities: usize) -> bool {
    match op {
        Op::Parallel(_) | Op::Relabel(_) => true,
        Op::Prioritise(_) => priorities < DEEPEST_PRIORITY,
        _ => false,
    }
}
