//! Precedence: a flat chain of operands and operators to a tree, by Dijkstra's shunting yard.

use super::Builder;
use super::patterns::{BOTH_IN_FIELD, Fragment};
use crate::ast::*;
use crate::token::Symbol;
use crate::{Diagnostic, Span, codes};

/// Operands with an infix operator between each two, and any prefix operators before each.
#[derive(Default)]
pub struct Chain(Vec<Link>);

enum Link {
    Operand(ExprId),
    Operator(Op, Span),
}

enum Op {
    Prefix(Prefix),
    Infix(Infix),
}

pub enum Prefix {
    Unary(UnaryOp),
    If(ExprId, ExprId),
    Let(u32),
    Lambda(Vec<PatternId>),
    Replicated(Operator, Vec<Statement>),
    Alphabetised(Vec<Statement>, ExprId),
}

pub enum Infix {
    Value(BinaryOp),
    Dot,
    Colon,
    Field(Symbol),
    Guard,
    Arrow,
    Process(Operator),
    Alphabetised(ExprId, ExprId),
    Hide,
    Project,
    Both,
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// The body of `if`, `let`, a lambda or a replicated operator runs as far right as it can.
    Body,
    Both,
    Hide,
    Interleave,
    Parallel,
    InternalChoice,
    ExternalChoice,
    Interrupt,
    SlidingChoice,
    Sequence,
    Prefix,
    Field,
    /// FDR's table puts `:` above `.`, but its grammar reads `?x.y:S.T` as `?(x.y):(S.T)`.
    Colon,
    Dot,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Length,
    Concat,
}

/// An expression, with the fields that follow it while they wait for their `->`.
struct Operand {
    expr: ExprId,
    fields: Vec<Field>,
}

#[derive(Default)]
struct Yard {
    /// The left operand of each infix operator in `operators`.
    operands: Vec<Operand>,
    operators: Vec<(Op, Span)>,
}

impl Builder<'_> {
    pub fn resolve(&mut self, chain: Chain) -> ExprId {
        if let [Link::Operand(only)] = chain.0[..] {
            return only;
        }
        let mut yard = Yard::default();
        for link in chain.0 {
            match link {
                Link::Operand(expr) => yard.operands.push(expr.into()),
                Link::Operator(op, span) => {
                    if let Op::Infix(_) = op {
                        self.reduce_before(op.level(), span, &mut yard);
                    }
                    yard.operators.push((op, span));
                }
            }
        }
        while !yard.operators.is_empty() {
            self.reduce(&mut yard);
        }
        self.complete(yard.pop())
    }

    /// Applies the waiting operators that bind at least as tightly as a new one.
    fn reduce_before(&mut self, level: Level, span: Span, yard: &mut Yard) {
        while let Some((waiting, waiting_span)) = yard.operators.last() {
            let groups_right = matches!(level, Level::Prefix | Level::Dot);
            if waiting.level() < level || (waiting.level() == level && groups_right) {
                break;
            }
            if waiting.level() == level {
                self.reject_chain(level, *waiting_span, span);
            }
            self.reduce(yard);
        }
    }

    fn reject_chain(&mut self, level: Level, first: Span, second: Span) {
        let (message, note) = match level {
            Level::Parallel => (
                "a chain of parallel operators needs brackets",
                "write `(P [| A |] Q) [| B |] R` or `P [| A |] (Q [| B |] R)`; ProB takes the first",
            ),
            Level::Comparison => {
                ("comparisons cannot be chained", "write `a < b and b < c`, or add brackets")
            }
            Level::Both => ("a chain of `@@` needs brackets", "write `p @@ (q @@ r)`"),
            _ => return,
        };
        let error = Diagnostic::error(codes::NEEDS_BRACKETS, second, message)
            .with_related(first, "it follows this operator")
            .with_note(note);
        self.spoil(second, error);
    }

    fn reduce(&mut self, yard: &mut Yard) {
        let Some((op, span)) = yard.operators.pop() else { return };
        let right = self.complete(yard.pop());
        let result = match op {
            Op::Prefix(prefix) => {
                let kind = self.apply_prefix(prefix, right);
                self.expr((kind, span.to(self.tree[right].span))).into()
            }
            Op::Infix(infix) => self.apply_infix(infix, span, right, yard),
        };
        yard.operands.push(result);
    }

    fn apply_prefix(&mut self, prefix: Prefix, body: ExprId) -> ExprKind {
        match prefix {
            Prefix::Unary(operator) => ExprKind::Unary(operator, body),
            Prefix::If(condition, then) => ExprKind::If(condition, then, body),
            Prefix::Let(index) => {
                ExprKind::Let(std::mem::take(&mut self.lets[index as usize]), body)
            }
            Prefix::Lambda(parameters) => ExprKind::Lambda(parameters, body),
            Prefix::Replicated(operator, statements) => {
                Process::Replicated { operator, statements, body }.into()
            }
            Prefix::Alphabetised(statements, alphabet) => {
                Process::ReplicatedAlphabetised { statements, alphabet, body }.into()
            }
        }
    }

    fn apply_infix(&mut self, infix: Infix, at: Span, right: ExprId, yard: &mut Yard) -> Operand {
        let mut operand = yard.pop();
        let mut left = operand.expr;
        if matches!(infix, Infix::Both) && !operand.fields.is_empty() {
            self.error(codes::INVALID_PREFIX, at, BOTH_IN_FIELD);
        }
        if !matches!(infix, Infix::Field(_) | Infix::Arrow) {
            left = self.complete(std::mem::replace(&mut operand, left.into()));
        }
        let mut span = self.tree[left].span.to(self.tree[right].span);
        let kind = match infix {
            Infix::Field(symbol) => {
                let field = self.field(symbol, at, right, operand.fields.last());
                operand.fields.push(field);
                return operand;
            }
            Infix::Colon => return self.fragment(Fragment::Colon(left, right, at), span).into(),
            Infix::Both => return self.fragment(Fragment::Both(left, right, at), span).into(),
            Infix::Hide | Infix::Project => return self.hide(infix, left, right).into(),
            Infix::Dot => {
                let mut parts = vec![right, left];
                while yard.operators.pop_if(|(op, _)| op.level() == Level::Dot).is_some() {
                    parts.push(self.complete(yard.pop()));
                }
                parts.reverse();
                span.start = self.tree[parts[0]].span.start;
                ExprKind::Dot(parts)
            }
            Infix::Value(operator) => ExprKind::Binary(operator, left, right),
            Infix::Guard => Process::Guard { condition: left, process: right }.into(),
            Infix::Arrow => {
                Process::Prefix { event: left, fields: operand.fields, then: right }.into()
            }
            Infix::Process(operator) => Process::Binary { operator, left, right }.into(),
            Infix::Alphabetised(left_alphabet, right_alphabet) => {
                Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right }.into()
            }
        };
        self.expr((kind, span)).into()
    }

    /// Hiding binds so loosely that `P \ A ||| Q` would hide `A ||| Q`. Like FDR, this moves it
    /// down to the leftmost operand, which gives `(P \ A) ||| Q`.
    fn hide(&mut self, infix: Infix, process: ExprId, right: ExprId) -> ExprId {
        let start = self.tree[process].span.start;
        let (mut parent, mut events) = (None, right);
        while let Some(&mut left) = self.left_process(events) {
            self.tree.exprs[events].span.start = start;
            (parent, events) = (Some(events), left);
        }
        let hiding = match infix {
            Infix::Hide => Process::Hide { process, events },
            _ => Process::Project { process, events },
        };
        let hiding = self.expr((hiding.into(), Span { start, ..self.tree[events].span }));
        match parent.and_then(|parent| self.left_process(parent)) {
            Some(left) => *left = hiding,
            None => return hiding,
        }
        right
    }

    fn left_process(&mut self, expr: ExprId) -> Option<&mut ExprId> {
        let ExprKind::Process(process) = &mut self.tree.exprs[expr].kind else { return None };
        match &mut **process {
            Process::Binary { operator: Operator::Linked(_), .. } => None,
            Process::Binary { left, .. } | Process::AlphabetisedParallel { left, .. } => Some(left),
            _ => None,
        }
    }

    /// Reports any fields, which now can have no `->`.
    fn complete(&mut self, operand: Operand) -> ExprId {
        let Some(last) = operand.fields.last() else { return operand.expr };
        let is_if = |expr: ExprId| matches!(self.tree[expr].kind, ExprKind::If(..));
        let ends_in_if = match last.kind {
            FieldKind::Output(expr)
            | FieldKind::Input(_, Some(expr))
            | FieldKind::Nondeterministic(_, Some(expr)) => match &self.tree[expr].kind {
                ExprKind::Dot(parts) => parts.last().is_some_and(|&part| is_if(part)),
                _ => is_if(expr),
            },
            _ => false,
        };
        let (message, note) = if ends_in_if {
            (
                "an `if` inside a field needs brackets",
                "its `else` takes all that follows: write `c!(if b then x else y) -> P`",
            )
        } else {
            (
                "expected `->` and a process after this field",
                "`?`, `!` and `$` belong in a prefix; elsewhere, write an event with dots: `c.1`",
            )
        };
        let error = Diagnostic::error(codes::INVALID_PREFIX, last.span, message).with_note(note);
        self.spoil(last.span, error);
        self.postfix(operand.expr, ExprKind::Error(vec![operand.expr]), last.span.end)
    }
}

impl Op {
    fn level(&self) -> Level {
        use BinaryOp::*;
        match self {
            Op::Prefix(Prefix::Unary(UnaryOp::Negate)) => Level::Sum,
            Op::Prefix(Prefix::Unary(UnaryOp::Not)) => Level::Not,
            Op::Prefix(Prefix::Unary(UnaryOp::Length)) => Level::Length,
            Op::Prefix(Prefix::Alphabetised(..)) => Level::Parallel,
            Op::Prefix(_) => Level::Body,
            Op::Infix(infix) => match infix {
                Infix::Value(Concat) => Level::Concat,
                Infix::Value(Multiply | Divide | Modulo) => Level::Product,
                Infix::Value(Add | Subtract) => Level::Sum,
                Infix::Value(And) => Level::And,
                Infix::Value(Or) => Level::Or,
                Infix::Value(_) => Level::Comparison,
                Infix::Dot => Level::Dot,
                Infix::Colon => Level::Colon,
                Infix::Field(_) => Level::Field,
                Infix::Guard | Infix::Arrow => Level::Prefix,
                Infix::Process(Operator::Sequence) => Level::Sequence,
                Infix::Process(Operator::SlidingChoice) => Level::SlidingChoice,
                Infix::Process(Operator::Interrupt | Operator::SynchronisingInterrupt(_)) => {
                    Level::Interrupt
                }
                Infix::Process(Operator::ExternalChoice | Operator::SynchronisingChoice(_)) => {
                    Level::ExternalChoice
                }
                Infix::Process(Operator::InternalChoice) => Level::InternalChoice,
                Infix::Process(Operator::Interleave) => Level::Interleave,
                Infix::Process(_) | Infix::Alphabetised(..) => Level::Parallel,
                Infix::Hide | Infix::Project => Level::Hide,
                Infix::Both => Level::Both,
            },
        }
    }
}

impl Chain {
    pub fn operand(self, expr: ExprId) -> Self {
        self.with(Link::Operand(expr))
    }

    pub fn prefix(self, (prefix, span): (Prefix, Span)) -> Self {
        self.with(Link::Operator(Op::Prefix(prefix), span))
    }

    pub fn infix(self, (infix, span): (Infix, Span)) -> Self {
        self.with(Link::Operator(Op::Infix(infix), span))
    }

    fn with(mut self, link: Link) -> Self {
        self.0.push(link);
        self
    }
}

impl Yard {
    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("the grammar gives every operator its operands")
    }
}

impl Prefix {
    pub fn replicated(symbol: Symbol, statements: Vec<Statement>) -> Self {
        match Infix::from(symbol) {
            Infix::Process(operator) => Prefix::Replicated(operator, statements),
            _ => unreachable!("the layout pass replicates only process operators"),
        }
    }
}

impl From<Symbol> for Infix {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Value(operator) => Infix::Value(operator),
            Symbol::Input | Symbol::Output | Symbol::Nondeterministic => Infix::Field(symbol),
            Symbol::Guard => Infix::Guard,
            Symbol::Sequence => Infix::Process(Operator::Sequence),
            Symbol::SlidingChoice => Infix::Process(Operator::SlidingChoice),
            Symbol::Interrupt => Infix::Process(Operator::Interrupt),
            Symbol::ExternalChoice => Infix::Process(Operator::ExternalChoice),
            Symbol::InternalChoice => Infix::Process(Operator::InternalChoice),
            Symbol::Interleave => Infix::Process(Operator::Interleave),
            Symbol::Hide => Infix::Hide,
            Symbol::Project => Infix::Project,
            Symbol::Both => Infix::Both,
        }
    }
}

impl From<ExprId> for Operand {
    fn from(expr: ExprId) -> Self {
        Operand { expr, fields: Vec::new() }
    }
}

impl From<Process> for ExprKind {
    fn from(process: Process) -> Self {
        ExprKind::Process(Box::new(process))
    }
}
