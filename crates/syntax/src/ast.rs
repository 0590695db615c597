//! The syntax tree. Nodes live in arenas, so that a deep tree is dropped without recursion.
//!
//! A tree may be as deep as its text is long, so a walk needs a stack guard. The arenas also hold
//! nodes that the parser gave up or converted: start from the roots, rather than iterating.

use crate::{Diagnostic, Span};
use index_vec::{IndexVec, define_index_type};

define_index_type! { pub struct DeclId = u32; }
define_index_type! { pub struct ExprId = u32; }
define_index_type! { pub struct PatternId = u32; }
define_index_type! { pub struct TypeId = u32; }

/// The arenas of one source text. Index it with any of the four kinds of id.
#[derive(Debug, Default)]
pub struct Tree {
    pub decls: IndexVec<DeclId, Decl>,
    pub exprs: IndexVec<ExprId, Expr>,
    pub patterns: IndexVec<PatternId, Pattern>,
    pub types: IndexVec<TypeId, Type>,
}

macro_rules! index_arena {
    ($($id:ty => $arena:ident: $node:ty),*) => {$(
        impl std::ops::Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$arena[id]
            }
        }
    )*};
}

index_arena!(
    DeclId => decls: Decl,
    ExprId => exprs: Expr,
    PatternId => patterns: Pattern,
    TypeId => types: Type
);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub span: Span,
    pub text: String,
}

/// `x`, or `M::N::x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// Outermost first.
    pub modules: Vec<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub struct Decl {
    pub span: Span,
    /// The comments straight above, without their markers.
    pub doc: Option<String>,
    pub kind: DeclKind,
}

/// The parser reports a declaration that may not stand where it does, such as a `channel` in a
/// `let` or an `assert` in a module, and leaves an `Error` in its place.
#[derive(Debug)]
pub enum DeclKind {
    /// Already reported. It seems to declare these names, which have every type. They are a
    /// guess, so they clash with nothing: a proper declaration in the same scope wins.
    Error(Vec<Name>),
    /// `p = e`. A plain `x = e` has a [`PatternKind::Name`].
    Value {
        pattern: PatternId,
        body: ExprId,
    },
    /// Adjacent clauses of one name: at least one. Their shapes have not been compared.
    Function {
        name: Name,
        clauses: Vec<Clause>,
    },
    /// `f, g :: (Eq a) => T`
    Annotation {
        names: Vec<Name>,
        constraints: Vec<Constraint>,
        ty: TypeId,
    },
    /// The fields are one type expression, which is a [`ExprKind::Dot`] if there are several.
    Channel {
        names: Vec<Name>,
        fields: Option<ExprId>,
    },
    Datatype {
        name: Name,
        variants: Vec<Variant>,
    },
    Subtype {
        name: Name,
        variants: Vec<Variant>,
    },
    Nametype {
        name: Name,
        body: ExprId,
    },
    Transparent(Vec<Name>),
    External(Vec<Name>),
    /// A plain module has no parameters.
    Module {
        name: Name,
        parameters: Vec<PatternId>,
        private: Vec<DeclId>,
        exported: Vec<DeclId>,
    },
    Instance {
        name: Name,
        module: Path,
        arguments: Vec<ExprId>,
    },
    Timed {
        duration: Option<ExprId>,
        decls: Vec<DeclId>,
    },
    /// The path is as written: a backslash in it is no escape.
    Include {
        path: String,
        path_span: Span,
    },
    Assert(Box<Assertion>),
    Print(Print),
}

#[derive(Debug)]
pub struct Clause {
    pub span: Span,
    /// The function's name in this clause.
    pub name_span: Span,
    /// One list for each pair of brackets.
    pub parameters: Vec<Vec<PatternId>>,
    pub body: ExprId,
}

/// `B.T` in a datatype or a subtype. Only a subtype's constructor can be qualified.
#[derive(Debug)]
pub struct Variant {
    pub span: Span,
    pub constructor: Path,
    /// The type expression, split at its outermost dots.
    pub fields: Vec<ExprId>,
}

#[derive(Debug)]
pub struct Print {
    /// The rest of the line, without comments.
    pub text: String,
    pub expr: ExprId,
    /// A bad `print` does not stop loading, so its errors are kept apart from the file's.
    pub errors: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Assertion {
    /// From `assert` to the end of the options.
    pub span: Span,
    /// As written after `assert`, without comments, and with each run of white space as one space.
    pub text: String,
    /// Reprinted from the tree, as FDR does.
    pub reprinted: String,
    pub negated: bool,
    pub property: Property,
    /// No two are of one kind.
    pub options: Vec<AssertionOption>,
}

/// A model is `None` where none is written. The parser reports one that the property cannot have.
#[derive(Debug)]
pub enum Property {
    Refinement {
        model: Model,
        specification: ExprId,
        implementation: ExprId,
    },
    DeadlockFree {
        model: Option<Model>,
        process: ExprId,
    },
    /// Also written `livelock free`.
    DivergenceFree {
        model: Option<Model>,
        process: ExprId,
    },
    Deterministic {
        model: Option<Model>,
        process: ExprId,
    },
    HasTrace {
        model: Option<Model>,
        process: ExprId,
        trace: Vec<ExprId>,
    },
    /// `P :[symmetric]: T, U`, from a development branch of FDR.
    Symmetric {
        process: ExprId,
        types: Vec<ExprId>,
    },
    /// FDR2's `assert 1 + 1 == 2`, of which the parser warns. A broken assertion is a `Boolean`
    /// of an [`ExprKind::Error`].
    Boolean(ExprId),
}

/// Only a refinement can have one of the last four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
    Refusals,
    RefusalsDivergences,
    Revivals,
    RevivalsDivergences,
}

#[derive(Debug)]
pub struct AssertionOption {
    pub span: Span,
    pub kind: OptionKind,
}

#[derive(Debug)]
pub enum OptionKind {
    /// With `precise`, `hybrid` or `fast`, if a mode is written.
    PartialOrderReduce(Option<Name>),
    TauPriority(ExprId),
    SymmetryReduce(Vec<ExprId>),
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Already reported. It has every type. The parts are what could be read of it: an editor may
    /// resolve their names, but nothing in them is to be reported.
    Error(Vec<ExprId>),
    Literal(Literal),
    Name(Path),
    /// `(e)`
    Paren(ExprId),
    Apply(ExprId, Vec<ExprId>),
    Lambda(Vec<PatternId>, ExprId),
    Let(Vec<DeclId>, ExprId),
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
    Process(Box<Process>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    Char(char),
    String(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concat,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

#[derive(Debug)]
pub enum Items {
    List(Vec<ExprId>),
    Range(ExprId, Option<ExprId>),
}

#[derive(Debug)]
pub enum Statement {
    /// `p <- e` or `p : e`
    Generator(PatternId, ExprId),
    Filter(ExprId),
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

/// The parser reports a `$` after another kind of field, and `@@` in a field.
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

/// Brackets leave no node.
#[derive(Debug)]
pub enum PatternKind {
    /// Already reported. The body in its scope is an [`ExprKind::Error`].
    Error,
    Wildcard,
    /// A variable, a constructor or a channel. `True` and `False` are names too.
    Name(Path),
    Literal(Literal),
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

/// `Eq a`. The class has not been checked.
#[derive(Debug)]
pub struct Constraint {
    pub class: Name,
    pub variable: Name,
}

/// A type in an annotation. Its depth is at most [`crate::MAX_TYPE_DEPTH`].
#[derive(Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Debug)]
pub enum TypeKind {
    /// Already reported.
    Error,
    /// `Int`, a datatype or a variable.
    Name(Path),
    Sequence(TypeId),
    Set(TypeId),
    Tuple(Vec<TypeId>),
    Map(TypeId, TypeId),
    Function(Vec<TypeId>, TypeId),
    /// `a.b`, which groups to the right.
    Dot(TypeId, TypeId),
    /// `a => b`
    Dotable(TypeId, TypeId),
    /// `a =>* b`
    Extendable(Name, TypeId),
}
