//! Call-by-need evaluation of expressions.
//!
//! Each variable has one slot. Binding it saves the old value on a trail, and a closure copies the
//! values that it needs, so there are no environments to build or to search.

mod builtins;
mod call;
mod compare;
mod constructed;
mod dots;
mod enumerate;
mod expr;
mod failure;
mod fields;
mod force;
mod infinite;
mod intervals;
mod maps;
mod pattern;
mod relations;
mod sequences;
mod sets;
mod tail;

use crate::captures::Captures;
use crate::heap::Heap;
use crate::meter::Meter;
use crate::process::Processes;
use crate::value::{Value, Values};
use crate::{Budget, Error};
use call::Call;
use cspcheck_sema::Analysis;
use cspcheck_sema::ir::{ConstructorId, Program, SymbolId};
use enumerate::Size;
pub use failure::place;
use fields::Fields;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

/// Boxed, so that a result fits in registers.
pub type Eval<T = Value> = Result<T, Box<Error>>;

/// Lives for one request. After an error, whoever handles it undoes the bindings and the calls.
pub struct Interpreter<'a> {
    pub analysis: &'a Analysis,
    pub program: &'a Program,
    pub captures: &'a Captures,
    pub heap: &'a mut Heap,
    pub processes: &'a mut Processes,
    pub state: &'a mut State,
}

pub struct State {
    pub meter: Meter,
    slots: IndexVec<SymbolId, Value>,
    trail: Vec<(SymbolId, Value)>,
    calls: Vec<Call>,
    /// The function that was called last, though it may have returned.
    latest: Option<Value>,
    /// The depth at which the calls are next searched for a cycle.
    next_cycle_search: usize,
    /// How many speculations are open.
    speculations: usize,
    /// The call to which the process that is being unfolded belongs.
    pub within: Option<Value>,
    /// The node of each constructor, and of each definition that captures nothing.
    constants: IndexVec<SymbolId, Value>,
    fields: IndexVec<ConstructorId, Fields>,
    /// How many constructors are having their fields evaluated.
    open_fields: usize,
    sizes: FxHashMap<Value, Option<Size>>,
    /// The normal ones, bar those of integers. No two have the same members.
    infinite_sets: Vec<Value>,
    representative: FxHashMap<Value, Value>,
    /// Those that are being asked whether they are infinite.
    open_datatypes: Vec<Value>,
    next_fields: FxHashMap<Value, Value>,
    all_events: Option<Value>,
}

impl State {
    pub fn new(program: &Program, budget: Budget) -> Self {
        State {
            meter: Meter::new(budget),
            slots: index_vec![Value::NONE; program.symbols.len()],
            trail: Vec::new(),
            calls: Vec::new(),
            latest: None,
            next_cycle_search: 0,
            speculations: 0,
            within: None,
            constants: index_vec![Value::NONE; program.symbols.len()],
            fields: index_vec![Fields::Unknown; program.constructors.len()],
            open_fields: 0,
            sizes: FxHashMap::default(),
            infinite_sets: Vec::new(),
            representative: FxHashMap::default(),
            open_datatypes: Vec::new(),
            next_fields: FxHashMap::default(),
            all_events: None,
        }
    }

    /// Forgets whatever the last request left unfinished.
    pub fn reset(&mut self) {
        self.trail.clear();
        self.calls.clear();
        self.next_cycle_search = call::FIRST_CYCLE_SEARCH;
        self.within = None;
        self.latest = None;
    }
}

impl Interpreter<'_> {
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Eval<()> {
        if self.state.meter.count(steps as u64) { self.check_limits() } else { Ok(()) }
    }

    #[inline]
    pub fn bind(&mut self, variable: SymbolId, value: Value) {
        let old = std::mem::replace(&mut self.state.slots[variable], value);
        self.state.trail.push((variable, old));
    }

    /// Binds variables to the leading parts of a closure.
    #[inline]
    pub fn enter(&mut self, variables: &[SymbolId], closure: Value) {
        for (&variable, place) in variables.iter().zip(self.heap.places(closure)) {
            self.bind(variable, self.heap.at(place));
        }
    }

    #[inline]
    pub fn capture(&self, variables: &[SymbolId]) -> Values {
        variables.iter().map(|&variable| self.heap.current(self.state.slots[variable])).collect()
    }

    /// Undoes the bindings that `work` makes.
    #[inline]
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.state.trail.len();
        let result = work(self);
        self.unbind(mark);
        result
    }

    #[inline]
    fn unbind(&mut self, mark: usize) {
        let State { trail, slots, .. } = self.state;
        while trail.len() > mark {
            let Some((variable, old)) = trail.pop() else { break };
            slots[variable] = old;
        }
    }
}
