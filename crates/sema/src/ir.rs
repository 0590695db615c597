//! The resolved program. Includes and modules are gone: each binder is one [`SymbolId`], and each
//! module instance is a fresh copy of its module's declarations. Nodes live in arenas, so that a
//! deep expression is dropped without recursion.

use crate::builtin::Builtin;
use cspcheck_syntax::Span;
use index_vec::{IndexVec, define_index_type};

pub use cspcheck_syntax::ast::{BinaryOp, Literal, UnaryOp};

define_index_type! { pub struct SymbolId = u32; }
define_index_type! { pub struct DefinitionId = u32; }
define_index_type! {
    /// A channel or a datatype's constructor, numbered in declaration order.
    pub struct ConstructorId = u32;
}
define_index_type! { pub struct ExprId = u32; }
define_index_type! { pub struct PatternId = u32; }

#[derive(Debug, Default)]
pub struct Program {
    pub symbols: IndexVec<SymbolId, Symbol>,
    /// Those of the top level, of modules and of `let`.
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub constructors: IndexVec<ConstructorId, Constructor>,
    pub exprs: IndexVec<ExprId, Expr>,
    pub patterns: IndexVec<PatternId, Pattern>,
    pub assertions: Vec<Assertion>,
    pub prints: Vec<Print>,
    /// The request's expressions, in order.
    pub expressions: Vec<ExprId>,
    pub overrides: Vec<Override>,
}

#[derive(Debug)]
pub struct Symbol {
    /// As printed: `M::x` for a member of a module or an instance.
    pub name: String,
    pub span: Span,
    pub kind: SymbolKind,
    pub annotation: Option<Annotation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// Bound by a definition, which may be local.
    Defined(DefinitionId),
    Constructor(ConstructorId),
    /// Bound by the pattern of a parameter, a generator or an input.
    Variable,
}

#[derive(Debug)]
pub struct Definition {
    pub span: Span,
    pub place: Place,
    pub kind: DefinitionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The top level, a plain module or an instance.
    Global,
    Let,
    /// A parameterised module itself, as opposed to an instance: typed, but never evaluated.
    Template,
}

#[derive(Debug)]
pub enum DefinitionKind {
    /// `x = e`. An instance binds its module's parameters with this or with `Pattern`.
    Value {
        symbol: SymbolId,
        body: ExprId,
    },
    /// `p = e`, where `p` is more than a name.
    Pattern {
        pattern: PatternId,
        body: ExprId,
    },
    Function {
        symbol: SymbolId,
        clauses: Vec<Clause>,
    },
    Datatype {
        symbol: SymbolId,
        constructors: Vec<ConstructorId>,
    },
    Subtype {
        symbol: SymbolId,
        clauses: Vec<SubtypeClause>,
    },
    /// The body is a type expression: tuples and dots in it mean products.
    Nametype {
        symbol: SymbolId,
        body: ExprId,
    },
    /// A template's parameter, which has a type but no value.
    Parameter {
        pattern: PatternId,
    },
}

#[derive(Debug)]
pub struct Clause {
    pub span: Span,
    /// One list for each pair of brackets.
    pub parameters: Vec<Vec<PatternId>>,
    pub body: ExprId,
}

#[derive(Debug)]
pub struct SubtypeClause {
    pub span: Span,
    pub constructor: ConstructorId,
    /// The type expression, split at its outermost dots.
    pub fields: Vec<ExprId>,
}

#[derive(Debug)]
pub struct Constructor {
    pub symbol: SymbolId,
    /// The whole channel declaration, or the datatype's clause.
    pub span: Span,
    pub place: Place,
    /// `None` for a channel.
    pub datatype: Option<SymbolId>,
    /// The type expression, split at its outermost dots. One part may denote several fields.
    /// Channels that are declared together share these.
    pub fields: Vec<ExprId>,
}

/// A constant replaced from outside. The definition of `symbol` already has the new body.
#[derive(Debug)]
pub struct Override {
    pub symbol: SymbolId,
    /// The script's own body, whose type the new one must have.
    pub original: ExprId,
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Already reported. It has every type.
    Error,
    Literal(Literal),
    Symbol(SymbolId),
    Builtin(Builtin),
    /// `STOP`, `SKIP`, `WAIT` or `timed_priority` inside a `Timed` section.
    TimedBuiltin(Builtin, Timing),
    Apply(ExprId, Vec<ExprId>),
    Lambda(Vec<PatternId>, ExprId),
    Let(Vec<DefinitionId>, ExprId),
    If(ExprId, ExprId, ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// Two or more parts, as written without brackets.
    Dot(Vec<ExprId>),
    Tuple(Vec<ExprId>),
    /// A literal has no statements.
    Sequence(Items, Vec<Statement>),
    Set(Items, Vec<Statement>),
    /// `{| a, b | statements |}`
    Productions(Vec<ExprId>, Vec<Statement>),
    Map(Vec<(ExprId, ExprId)>),
    /// A process operator, with its timing when it stands in a `Timed` section.
    Process(Box<Process>, Option<Timing>),
}

#[derive(Debug)]
pub enum Items {
    List(Vec<ExprId>),
    Range(ExprId, Option<ExprId>),
}

#[derive(Debug)]
pub enum Statement {
    Generator(PatternId, ExprId),
    Filter(ExprId),
}

/// Shared by every operator of one `Timed` section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// A reference to the `tock` that is in scope at the section.
    pub tock: ExprId,
    /// The function from an event to the tocks that follow it.
    pub duration: Option<ExprId>,
}

#[derive(Debug)]
pub enum Process {
    Prefix {
        event: ExprId,
        fields: Vec<Field>,
        then: ExprId,
    },
    Guard {
        condition: ExprId,
        process: ExprId,
    },
    Binary {
        operator: Operator,
        left: ExprId,
        right: ExprId,
    },
    AlphabetisedParallel {
        left: ExprId,
        left_alphabet: ExprId,
        right_alphabet: ExprId,
        right: ExprId,
    },
    Hide {
        process: ExprId,
        events: ExprId,
    },
    Project {
        process: ExprId,
        events: ExprId,
    },
    Rename {
        process: ExprId,
        pairs: Pairs,
    },
    /// Never of sliding choice, interrupt or exception. Only `Linked` sees the bound variables.
    Replicated {
        operator: Operator,
        statements: Vec<Statement>,
        body: ExprId,
    },
    ReplicatedAlphabetised {
        statements: Vec<Statement>,
        alphabet: ExprId,
        body: ExprId,
    },
}

#[derive(Debug)]
pub enum Operator {
    ExternalChoice,
    InternalChoice,
    SlidingChoice,
    Sequence,
    Interrupt,
    Interleave,
    Parallel(ExprId),
    Linked(Pairs),
    Exception(ExprId),
    SynchronisingChoice(ExprId),
    SynchronisingInterrupt(ExprId),
}

/// The pairs of a renaming or a linked parallel, in the scope of the statements.
#[derive(Debug)]
pub struct Pairs {
    pub pairs: Vec<(ExprId, ExprId)>,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct Field {
    pub span: Span,
    pub kind: FieldKind,
}

/// Patterns are as written: `?x.y` is one input with a dot pattern.
#[derive(Debug)]
pub enum FieldKind {
    Output(ExprId),
    Input(PatternId, Option<ExprId>),
    /// `$p` or `$p:S`
    Nondeterministic(PatternId, Option<ExprId>),
}

#[derive(Debug)]
pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

#[derive(Debug)]
pub enum PatternKind {
    /// Already reported.
    Error,
    Wildcard,
    Bind(SymbolId),
    Literal(Literal),
    Constructor(ConstructorId),
    Tuple(Vec<PatternId>),
    /// `<p, q> ^ rest ^ <r>`. Without `rest`, everything is in `front`.
    Sequence {
        front: Vec<PatternId>,
        rest: Option<PatternId>,
        back: Vec<PatternId>,
    },
    /// `{}` or `{p}`
    Set(Option<PatternId>),
    /// Two or more parts, none of them a `Dot`.
    Dot(Vec<PatternId>),
    /// `p @@ q`
    Both(PatternId, PatternId),
}

#[derive(Clone, Debug)]
pub struct Annotation {
    pub span: Span,
    /// Each constraint with the variable that it restricts.
    pub constraints: Vec<(Constraint, String)>,
    pub ty: TypeExpr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    Eq,
    Ord,
    Set,
    Complete,
    Yieldable,
}

#[derive(Clone, Debug)]
pub enum TypeExpr {
    /// Already reported.
    Error,
    Int,
    Bool,
    Char,
    Event,
    Proc,
    Datatype(SymbolId),
    Variable(String),
    Sequence(Box<TypeExpr>),
    Set(Box<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Map(Box<TypeExpr>, Box<TypeExpr>),
    Function(Vec<TypeExpr>, Box<TypeExpr>),
    Dot(Box<TypeExpr>, Box<TypeExpr>),
    Dotable(Box<TypeExpr>, Box<TypeExpr>),
    Extendable(String, Box<TypeExpr>),
}

#[derive(Debug)]
pub struct Assertion {
    /// From `assert` to the end of the options.
    pub span: Span,
    /// As written after `assert`, without comments, and with each run of white space as one space.
    pub text: String,
    /// Reprinted from the syntax tree, as FDR does.
    pub reprinted: String,
    pub negated: bool,
    pub property: Property,
    /// The set of `:[tau priority]`.
    pub tau_priority: Option<ExprId>,
}

/// Default models are filled in.
#[derive(Debug)]
pub enum Property {
    Refinement {
        model: Model,
        specification: ExprId,
        implementation: ExprId,
    },
    DeadlockFree {
        model: Model,
        process: ExprId,
    },
    DivergenceFree {
        process: ExprId,
    },
    Deterministic {
        model: Model,
        process: ExprId,
    },
    HasTrace {
        model: Model,
        process: ExprId,
        trace: Vec<ExprId>,
    },
    /// FDR2's `assert 1 + 1 == 2`.
    Boolean(ExprId),
    /// Parsed but not checkable, such as `[R=`. The expressions are processes.
    Unsupported {
        reason: String,
        processes: Vec<ExprId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
}

#[derive(Debug)]
pub struct Print {
    pub span: Span,
    pub text: String,
    pub expr: ExprId,
    /// A bad `print` does not stop loading, so its errors are kept here.
    pub errors: Vec<cspcheck_syntax::Diagnostic>,
}
