//! A member of a network, with its table indexed for the rules that it takes part in.

use super::Field;
use super::network::RuleId;
use super::node::Node;
use super::shape::Components;
use super::table::Table;
use crate::graph::LazyRows;
use crate::{StateId, Transition};
use cspcheck_eval::EventId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Later states of a table have no cells, and their rows are searched instead.
const MOST_CELLS: usize = 1 << 22;

pub(super) struct Member {
    pub node: Node,
    field: Field,
    /// The rules that it leads with each event.
    led: FxHashMap<EventId, SmallVec<[RuleId; 2]>>,
    /// For each state of a table, the rules that it leads there, in order.
    leads: LazyRows<Lead>,
    /// The events that are looked up.
    columns: FxHashMap<EventId, u32>,
    /// By state, then by column.
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lead {
    pub rule: RuleId,
    pub target: Cell,
}

/// Where an event leads from a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell(u32);

impl Cell {
    pub const NONE: Cell = Cell(u32::MAX);
    /// Any number of targets: the row must be read.
    pub const MANY: Cell = Cell(u32::MAX - 1);

    pub fn to(target: StateId) -> Cell {
        Cell(target.raw())
    }

    fn of(steps: &[Transition]) -> Cell {
        if let [only] = steps { Cell::to(only.target) } else { Cell::MANY }
    }
}

impl Member {
    pub fn new(node: Node) -> Member {
        let (field, led, leads, columns, cells) = Default::default();
        Member { node, field, led, leads, columns, cells }
    }

    /// The share of its states that offer an event, as a fixed-point number.
    pub fn rarity(&self, components: &Components, event: EventId) -> u64 {
        let Node::Table(id, _) = self.node else { return 1 << 23 };
        let table = components.table(id);
        let offering = table.alphabet().get(&event).map_or(0, |&rows| u64::from(rows));
        (offering << 24) / table.expanded_count().max(1) as u64
    }

    pub fn lead(&mut self, event: EventId, rule: RuleId) {
        self.led.entry(event).or_default().push(rule);
    }

    pub fn column(&mut self, event: EventId) -> u32 {
        let next = self.columns.len() as u32;
        *self.columns.entry(event).or_insert(next)
    }

    /// Takes in the rows that the table has gained.
    pub fn index(&mut self, table: &Table, field: Field) {
        self.field = field;
        let mut leads = Vec::new();
        while let Some(state) = table.expanded(self.leads.filled()) {
            let row = table.row(state).unwrap_or_default();
            self.list_leads(row, &mut leads);
            self.leads.fill(state.index(), leads.drain(..));
            let (start, end) =
                (state.index() * self.columns.len(), (state.index() + 1) * self.columns.len());
            if start < end && end <= MOST_CELLS {
                self.cells.resize(self.cells.len().max(end), Cell::MANY);
                self.cells[start..end].fill(Cell::NONE);
                for steps in row.chunk_by(|a, b| a.event == b.event) {
                    if let Some(&column) = self.columns.get(&steps[0].event) {
                        self.cells[start + column as usize] = Cell::of(steps);
                    }
                }
            }
        }
    }

    pub fn list_leads(&self, row: &[Transition], leads: &mut Vec<Lead>) {
        for steps in row.chunk_by(|a, b| a.event == b.event) {
            let rules = self.led.get(&steps[0].event).into_iter().flatten();
            leads.extend(rules.map(|&rule| Lead { rule, target: Cell::of(steps) }));
        }
        leads.sort_unstable();
    }

    /// For a table; `None` if its row is missing.
    #[inline(always)]
    pub fn leads(&self, state: &[u64]) -> Option<&[Lead]> {
        self.leads.get(self.field.get(state) as usize)
    }

    #[inline(always)]
    pub fn cell(&self, state: &[u64], column: u32) -> Cell {
        let at = self.field.get(state) as usize * self.columns.len() + column as usize;
        self.cells.get(at).copied().unwrap_or(Cell::MANY)
    }

    /// For a table, and a cell that has one target.
    #[inline(always)]
    pub fn set(&self, state: &mut [u64], target: Cell) {
        self.field.set(state, target.0);
    }
}
