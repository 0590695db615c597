//! Sorts the declarations outside `let` into groups that depend on one another.

use crate::ir::{
    ConstructorId, DefinitionId, DefinitionKind, ExprId, ExprKind, FieldKind, Items, Operator,
    Pairs, PatternId, PatternKind, Place, Process, Program, Statement, SymbolId, SymbolKind,
    Timing,
};
use index_vec::{IndexVec, define_index_type};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

define_index_type! { struct UnitId = u32; }

#[derive(Clone)]
pub enum Unit {
    /// One constructor, or channels that share their fields.
    Constructors(Vec<ConstructorId>),
    Definition(DefinitionId),
}

/// Each group comes after those that it uses, and has its constructors first. A name whose type is
/// `known` beforehand ties nothing together.
pub fn groups(
    program: &Program,
    originals: &FxHashMap<SymbolId, ExprId>,
    known: impl Fn(SymbolId) -> bool,
) -> Vec<Vec<Unit>> {
    let mut units: IndexVec<UnitId, Unit> = IndexVec::new();
    let mut of_constructor: IndexVec<ConstructorId, UnitId> = IndexVec::new();
    for (id, constructor) in program.constructors.iter_enumerated() {
        match units.last_mut() {
            Some(Unit::Constructors(shared))
                if !constructor.fields.is_empty()
                    && program.constructors[shared[0]].fields == constructor.fields =>
            {
                shared.push(id);
            }
            _ => _ = units.push(Unit::Constructors(vec![id])),
        }
        of_constructor.push(units.last_idx());
    }
    let of_definition: IndexVec<DefinitionId, Option<UnitId>> = (program.definitions)
        .iter_enumerated()
        .map(|(id, d)| (d.place != Place::Let).then(|| units.push(Unit::Definition(id))))
        .collect();

    let edges = units.iter().map(|unit| {
        let mut walk =
            Walk { program, originals, todo: Vec::new(), used: Vec::new(), timing: None };
        walk.unit(unit);
        let used = walk.used.into_iter().filter(|&symbol| !known(symbol));
        used.filter_map(|symbol| match program.symbols[symbol].kind {
            SymbolKind::Defined(definition) => of_definition[definition],
            SymbolKind::Constructor(constructor) => Some(of_constructor[constructor]),
            SymbolKind::Variable => None,
        })
        .collect()
    });
    let components = strongly_connected(&edges.collect()).into_iter();
    components.map(|ids| ids.into_iter().map(|id| units[id].clone()).collect()).collect()
}

/// Units are numbered backwards in the graph, so that independent ones come out in the order of
/// the text. Unlike petgraph's Tarjan, its Kosaraju does not recurse.
fn strongly_connected(edges: &IndexVec<UnitId, Vec<UnitId>>) -> Vec<Vec<UnitId>> {
    let mut graph = DiGraph::<UnitId, ()>::new();
    for unit in edges.indices().rev() {
        graph.add_node(unit);
    }
    let node = |unit: UnitId| NodeIndex::new(edges.len() - 1 - unit.index());
    for (unit, used) in edges.iter_enumerated() {
        for &other in used {
            graph.add_edge(node(unit), node(other), ());
        }
    }
    let components = kosaraju_scc(&graph).into_iter().map(|nodes| {
        let mut units: Vec<UnitId> = nodes.into_iter().map(|node| graph[node]).collect();
        units.sort_unstable();
        units
    });
    components.collect()
}

/// The variables that a pattern binds.
pub fn bound_by(program: &Program, pattern: PatternId) -> Vec<SymbolId> {
    let mut symbols = Vec::new();
    for_each_leaf(program, pattern, |leaf| {
        if let PatternKind::Bind(symbol) = leaf {
            symbols.push(*symbol);
        }
    });
    symbols
}

fn for_each_leaf(program: &Program, pattern: PatternId, mut visit: impl FnMut(&PatternKind)) {
    let (mut next, mut todo) = (Some(pattern), Vec::new());
    while let Some(pattern) = next {
        match &program.patterns[pattern].kind {
            PatternKind::Tuple(parts) | PatternKind::Dot(parts) => todo.extend(parts),
            PatternKind::Sequence { front, rest, back } => {
                todo.extend(front.iter().chain(rest).chain(back));
            }
            PatternKind::Set(member) => todo.extend(member),
            PatternKind::Both(left, right) => todo.extend([left, right]),
            leaf => visit(leaf),
        }
        next = todo.pop();
    }
}

/// Collects the symbols that a unit mentions.
struct Walk<'a> {
    program: &'a Program,
    originals: &'a FxHashMap<SymbolId, ExprId>,
    todo: Vec<ExprId>,
    used: Vec<SymbolId>,
    /// The last one met: every operator of a section has the same.
    timing: Option<Timing>,
}

impl Walk<'_> {
    fn unit(&mut self, unit: &Unit) {
        match unit {
            Unit::Constructors(ids) => self.todo.extend(&self.program.constructors[ids[0]].fields),
            Unit::Definition(id) => self.definition(*id),
        }
        while let Some(expr) = self.todo.pop() {
            self.expr(expr);
        }
    }

    fn definition(&mut self, id: DefinitionId) {
        match &self.program.definitions[id].kind {
            DefinitionKind::Value { symbol, body } | DefinitionKind::Nametype { symbol, body } => {
                self.todo.push(*body);
                self.todo.extend(self.originals.get(symbol));
            }
            DefinitionKind::Pattern { pattern, body } => {
                self.pattern(*pattern);
                self.todo.push(*body);
            }
            DefinitionKind::Function { clauses, .. } => {
                for clause in clauses {
                    clause.parameters.iter().flatten().for_each(|&p| self.pattern(p));
                    self.todo.push(clause.body);
                }
            }
            DefinitionKind::Datatype { .. } => {}
            DefinitionKind::Subtype { clauses, .. } => {
                for clause in clauses {
                    self.used.push(self.program.constructors[clause.constructor].symbol);
                    self.todo.extend(&clause.fields);
                }
            }
            DefinitionKind::Parameter { pattern } => self.pattern(*pattern),
        }
    }

    fn pattern(&mut self, pattern: PatternId) {
        for_each_leaf(self.program, pattern, |leaf| {
            if let PatternKind::Constructor(id) = leaf {
                self.used.push(self.program.constructors[*id].symbol);
            }
        });
    }

    fn expr(&mut self, expr: ExprId) {
        match &self.program.exprs[expr].kind {
            ExprKind::Error | ExprKind::Literal(_) | ExprKind::Builtin(_) => {}
            ExprKind::Symbol(symbol) => self.used.push(*symbol),
            ExprKind::TimedBuiltin(_, timing) => self.timing(*timing),
            ExprKind::Apply(function, arguments) => {
                self.todo.push(*function);
                self.todo.extend(arguments);
            }
            ExprKind::Lambda(parameters, body) => {
                parameters.iter().for_each(|&parameter| self.pattern(parameter));
                self.todo.push(*body);
            }
            ExprKind::Let(definitions, body) => {
                definitions.iter().for_each(|&definition| self.definition(definition));
                self.todo.push(*body);
            }
            ExprKind::If(condition, then, otherwise) => {
                self.todo.extend([condition, then, otherwise]);
            }
            ExprKind::Unary(_, operand) => self.todo.push(*operand),
            ExprKind::Binary(_, left, right) => self.todo.extend([left, right]),
            ExprKind::Dot(parts) | ExprKind::Tuple(parts) => self.todo.extend(parts),
            ExprKind::Sequence(items, statements) | ExprKind::Set(items, statements) => {
                match items {
                    Items::List(items) => self.todo.extend(items),
                    Items::Range(low, high) => self.todo.extend(high.iter().chain([low])),
                }
                self.statements(statements);
            }
            ExprKind::Productions(items, statements) => {
                self.todo.extend(items);
                self.statements(statements);
            }
            ExprKind::Map(entries) => self.todo.extend(entries.iter().flat_map(|&(k, v)| [k, v])),
            ExprKind::Process(process, timing) => {
                timing.iter().for_each(|&timing| self.timing(timing));
                self.process(process);
            }
        }
    }

    fn timing(&mut self, timing: Timing) {
        if self.timing.replace(timing) != Some(timing) {
            self.todo.extend(timing.duration.into_iter().chain([timing.tock]));
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            let (Statement::Generator(_, expr) | Statement::Filter(expr)) = statement;
            self.todo.push(*expr);
            if let Statement::Generator(pattern, _) = statement {
                self.pattern(*pattern);
            }
        }
    }

    fn process(&mut self, process: &Process) {
        match process {
            Process::Prefix { event, fields, then } => {
                self.todo.extend([event, then]);
                for field in fields {
                    match field.kind {
                        FieldKind::Output(value) => self.todo.push(value),
                        FieldKind::Input(pattern, set)
                        | FieldKind::Nondeterministic(pattern, set) => {
                            self.pattern(pattern);
                            self.todo.extend(set);
                        }
                    }
                }
            }
            Process::Guard { condition: other, process }
            | Process::Hide { process, events: other }
            | Process::Project { process, events: other } => self.todo.extend([process, other]),
            Process::Binary { operator, left, right } => {
                self.operator(operator);
                self.todo.extend([left, right]);
            }
            Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right } => {
                self.todo.extend([left, left_alphabet, right_alphabet, right]);
            }
            Process::Rename { process, pairs } => {
                self.todo.push(*process);
                self.pairs(pairs);
            }
            Process::Replicated { operator, statements, body } => {
                self.operator(operator);
                self.statements(statements);
                self.todo.push(*body);
            }
            Process::ReplicatedAlphabetised { statements, alphabet, body } => {
                self.statements(statements);
                self.todo.extend([alphabet, body]);
            }
        }
    }

    fn operator(&mut self, operator: &Operator) {
        match operator {
            Operator::Linked(pairs) => self.pairs(pairs),
            _ => self.todo.extend(super::process::event_set(operator)),
        }
    }

    fn pairs(&mut self, pairs: &Pairs) {
        self.todo.extend(pairs.pairs.iter().flat_map(|&(from, to)| [from, to]));
        self.statements(&pairs.statements);
    }
}
