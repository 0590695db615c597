//! The variables that each expression and definition needs from its surroundings.
//!
//! `let` definitions are lambda-lifted (Johnsson, 1985): a use of one needs the variables that the
//! definition needs. So no closure is cyclic, and entering a `let` costs nothing.

use cspcheck_sema::ir::{
    DefinitionId, DefinitionKind, ExprId, ExprKind, FieldKind, Items, Operator, Pairs, PatternId,
    PatternKind, Place, Process, Program, Statement, SymbolId, SymbolKind, Timing,
};
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

/// An expression, or after all of those a definition.
type Site = u32;

pub struct Captures {
    variables: Vec<SmallVec<[SymbolId; 4]>>,
    first_definition: usize,
    owners: IndexVec<ExprId, Option<DefinitionId>>,
}

impl Captures {
    /// Spreads each variable outwards from its uses to its binder, in time linear in the result.
    pub fn new(program: &Program) -> Self {
        let first_definition = program.exprs.len();
        let graph = Graph::new(program);
        let mut variables = vec![SmallVec::new(); graph.users.len()];
        for (variable, mut pending) in graph.uses.into_iter_enumerated() {
            while let Some(site) = pending.pop() {
                let captured = &mut variables[site as usize];
                if graph.binders[variable] != Some(site) && captured.last() != Some(&variable) {
                    captured.push(variable);
                    pending.extend_from_slice(&graph.users[site as usize]);
                }
            }
        }
        Captures { variables, first_definition, owners: owners(&graph.users, first_definition) }
    }

    #[inline]
    pub fn of(&self, expr: ExprId) -> &[SymbolId] {
        &self.variables[expr.index()]
    }

    #[inline]
    pub fn of_definition(&self, definition: DefinitionId) -> &[SymbolId] {
        &self.variables[self.first_definition + definition.index()]
    }

    /// The innermost definition around an expression.
    pub fn owner(&self, expr: ExprId) -> Option<DefinitionId> {
        self.owners[expr]
    }
}

fn owners(users: &[Sites], first_definition: usize) -> IndexVec<ExprId, Option<DefinitionId>> {
    let mut known: Vec<Option<Option<DefinitionId>>> = vec![None; first_definition];
    let mut path = Vec::new();
    for mut site in 0..first_definition {
        let owner = loop {
            if site >= first_definition {
                break Some(DefinitionId::new(site - first_definition));
            }
            if let Some(owner) = known[site] {
                break owner;
            }
            known[site] = Some(None);
            path.push(site);
            let Some(&user) = users[site].first() else { break None };
            site = user as usize;
        };
        path.drain(..).for_each(|site| known[site] = Some(owner));
    }
    known.into_iter().map(Option::flatten).collect()
}

/// Calls `visit` on each name that a pattern binds.
pub fn each_binding(program: &Program, pattern: PatternId, mut visit: impl FnMut(SymbolId)) {
    let mut pending: SmallVec<[PatternId; 8]> = SmallVec::from_slice(&[pattern]);
    while let Some(pattern) = pending.pop() {
        match &program.patterns[pattern].kind {
            PatternKind::Bind(symbol) => visit(*symbol),
            PatternKind::Tuple(parts) | PatternKind::Dot(parts) => pending.extend_from_slice(parts),
            PatternKind::Sequence { front, rest, back } => {
                pending.extend(front.iter().chain(rest).chain(back).copied());
            }
            PatternKind::Set(member) => pending.extend(*member),
            PatternKind::Both(left, right) => pending.extend([*left, *right]),
            _ => {}
        }
    }
}

type Sites = SmallVec<[Site; 2]>;

struct Graph<'a> {
    program: &'a Program,
    /// For each site, those that need whatever it needs.
    users: Vec<Sites>,
    uses: IndexVec<SymbolId, Sites>,
    binders: IndexVec<SymbolId, Option<Site>>,
    /// The site whose parts are being added.
    site: Site,
}

impl<'a> Graph<'a> {
    fn new(program: &'a Program) -> Self {
        let mut graph = Graph {
            program,
            users: vec![Sites::new(); program.exprs.len() + program.definitions.len()],
            uses: index_vec![Sites::new(); program.symbols.len()],
            binders: index_vec![None; program.symbols.len()],
            site: 0,
        };
        for expr in &program.exprs {
            graph.expr(&expr.kind);
            graph.site += 1;
        }
        for definition in &program.definitions {
            graph.definition(&definition.kind);
            graph.site += 1;
        }
        graph
    }

    fn needs<'e>(&mut self, parts: impl IntoIterator<Item = &'e ExprId>) {
        for part in parts {
            self.users[part.index()].push(self.site);
        }
    }

    fn binds<'p>(&mut self, patterns: impl IntoIterator<Item = &'p PatternId>) {
        for &pattern in patterns {
            each_binding(self.program, pattern, |symbol| self.binders[symbol] = Some(self.site));
        }
    }

    fn definition(&mut self, definition: &DefinitionKind) {
        match definition {
            DefinitionKind::Value { body, .. }
            | DefinitionKind::Pattern { body, .. }
            | DefinitionKind::Nametype { body, .. } => self.needs([body]),
            DefinitionKind::Function { clauses, .. } => {
                for clause in clauses {
                    self.binds(clause.parameters.iter().flatten());
                    self.needs([&clause.body]);
                }
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &ExprKind) {
        match expr {
            ExprKind::Error | ExprKind::Literal(_) | ExprKind::Builtin(_) => {}
            ExprKind::Symbol(symbol) => match self.program.symbols[*symbol].kind {
                SymbolKind::Variable => self.uses[*symbol].push(self.site),
                SymbolKind::Defined(id) if self.program.definitions[id].place == Place::Let => {
                    self.users[self.program.exprs.len() + id.index()].push(self.site);
                }
                _ => {}
            },
            ExprKind::TimedBuiltin(_, timing) => self.needs([&timing.tock]),
            ExprKind::Apply(function, arguments) => self.needs(arguments.iter().chain([function])),
            ExprKind::Lambda(parameters, body) => {
                self.binds(parameters);
                self.needs([body]);
            }
            ExprKind::Let(_, inner) | ExprKind::Unary(_, inner) => self.needs([inner]),
            ExprKind::If(condition, then, otherwise) => self.needs([condition, then, otherwise]),
            ExprKind::Binary(_, left, right) => self.needs([left, right]),
            ExprKind::Dot(parts) | ExprKind::Tuple(parts) => self.needs(parts),
            ExprKind::Sequence(items, statements) | ExprKind::Set(items, statements) => {
                match items {
                    Items::List(items) => self.needs(items),
                    Items::Range(first, last) => self.needs(last.iter().chain([first])),
                }
                self.statements(statements);
            }
            ExprKind::Productions(items, statements) => {
                self.needs(items);
                self.statements(statements);
            }
            ExprKind::Map(entries) => self.needs(entries.iter().flat_map(|(key, to)| [key, to])),
            ExprKind::Process(process, timing) => {
                if let Some(Timing { tock, duration }) = timing {
                    self.needs(duration.iter().chain([tock]));
                }
                self.process(process);
            }
        }
    }

    fn process(&mut self, process: &Process) {
        match process {
            Process::Prefix { event, fields, then } => {
                self.needs([event, then]);
                for field in fields {
                    match &field.kind {
                        FieldKind::Output(value) => self.needs([value]),
                        FieldKind::Input(pattern, set)
                        | FieldKind::Nondeterministic(pattern, set) => {
                            self.binds([pattern]);
                            self.needs(set);
                        }
                    }
                }
            }
            Process::Guard { condition: other, process }
            | Process::Hide { process, events: other }
            | Process::Project { process, events: other } => self.needs([process, other]),
            Process::Binary { operator, left, right } => {
                self.operator(operator);
                self.needs([left, right]);
            }
            Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right } => {
                self.needs([left, left_alphabet, right_alphabet, right]);
            }
            Process::Rename { process, pairs } => {
                self.needs([process]);
                self.pairs(pairs);
            }
            Process::Replicated { operator, statements, body } => {
                self.operator(operator);
                self.statements(statements);
                self.needs([body]);
            }
            Process::ReplicatedAlphabetised { statements, alphabet, body } => {
                self.statements(statements);
                self.needs([alphabet, body]);
            }
        }
    }

    fn operator(&mut self, operator: &Operator) {
        match operator {
            Operator::Parallel(set)
            | Operator::Exception(set)
            | Operator::SynchronisingChoice(set)
            | Operator::SynchronisingInterrupt(set) => self.needs([set]),
            Operator::Linked(pairs) => self.pairs(pairs),
            _ => {}
        }
    }

    fn pairs(&mut self, pairs: &Pairs) {
        self.needs(pairs.pairs.iter().flat_map(|(left, right)| [left, right]));
        self.statements(&pairs.statements);
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Generator(pattern, source) => {
                    self.binds([pattern]);
                    self.needs([source]);
                }
                Statement::Filter(condition) => self.needs([condition]),
            }
        }
    }
}
