//! The tokens of CSPm.

use crate::ast::{BinaryOp, Model, UnaryOp};
use logos::Logos;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// In bytes. Indentation has no meaning, but it guides recovery from errors.
    pub column: u32,
    pub starts_line: bool,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.start as usize..self.end as usize]
    }
}

/// For a comment, a string, a character or a property, logos finds only the opening.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0B\x0C\u{A0}\u{2000}-\u{200B}\u{202F}\u{2060}\u{3000}\u{FEFF}]+")]
pub enum Kind {
    #[regex(r"[\r\n]")]
    Newline,
    #[token("--")]
    LineComment,
    #[token("{-")]
    BlockComment,

    #[regex("[A-Za-z][A-Za-z0-9_]*'*")]
    Name,
    #[regex("[0-9]+", |_| LiteralKind::Int)]
    #[token("true", |_| LiteralKind::Bool)]
    #[token("false", |_| LiteralKind::Bool)]
    #[token("'", |_| LiteralKind::Char)]
    #[token("\"", |_| LiteralKind::String)]
    Literal(LiteralKind),
    #[token("_")]
    Wildcard,

    #[token("+", |_| Symbol::Value(BinaryOp::Add))]
    #[token("-", |_| Symbol::Value(BinaryOp::Subtract))]
    #[token("*", |_| Symbol::Value(BinaryOp::Multiply))]
    #[token("/", |_| Symbol::Value(BinaryOp::Divide))]
    #[token("%", |_| Symbol::Value(BinaryOp::Modulo))]
    #[token("^", |_| Symbol::Value(BinaryOp::Concat))]
    #[token("==", |_| Symbol::Value(BinaryOp::Equal))]
    #[token("!=", |_| Symbol::Value(BinaryOp::NotEqual))]
    #[token("<", |_| Symbol::Value(BinaryOp::Less))]
    #[token("<=", |_| Symbol::Value(BinaryOp::LessOrEqual))]
    #[token(">", |_| Symbol::Value(BinaryOp::Greater))]
    #[token(">=", |_| Symbol::Value(BinaryOp::GreaterOrEqual))]
    #[token("and", |_| Symbol::Value(BinaryOp::And))]
    #[token("or", |_| Symbol::Value(BinaryOp::Or))]
    #[token("?", |_| Symbol::Input)]
    #[token("!", |_| Symbol::Output)]
    #[token("$", |_| Symbol::Nondeterministic)]
    #[token("&", |_| Symbol::Guard)]
    #[token(";", |_| Symbol::Sequence)]
    #[token("[>", |_| Symbol::SlidingChoice)]
    #[token("/\\", |_| Symbol::Interrupt)]
    #[token("[]", |_| Symbol::ExternalChoice)]
    #[token("|~|", |_| Symbol::InternalChoice)]
    #[token("|||", |_| Symbol::Interleave)]
    #[token("\\", |_| Symbol::Hide)]
    #[token("|\\", |_| Symbol::Project)]
    #[token("@@", |_| Symbol::Both)]
    Infix(Symbol),
    #[token("not", |_| UnaryOp::Not)]
    #[token("#", |_| UnaryOp::Length)]
    Unary(UnaryOp),
    #[token("[T=", |_| Model::Traces)]
    #[token("[F=", |_| Model::Failures)]
    #[token("[FD=", |_| Model::FailuresDivergences)]
    #[token("[R=", |_| Model::Refusals)]
    #[token("[RD=", |_| Model::RefusalsDivergences)]
    #[token("[V=", |_| Model::Revivals)]
    #[token("[VD=", |_| Model::RevivalsDivergences)]
    Refines(Model),
    /// The whole of `:[deadlock free [F]]`, or of an option.
    #[token(":[")]
    Property,

    #[token(".")]
    Dot,
    #[token("->")]
    Arrow,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("||")]
    Bars,
    #[token("..")]
    Range,
    #[token("<-")]
    From,
    #[token("<->")]
    Link,
    #[token("@")]
    At,
    #[token("=")]
    Equals,
    #[token("=>")]
    Yields,
    #[token("=>*")]
    Extends,
    #[token("::")]
    HasType,

    #[token("(", |_| Bracket::Round)]
    #[token("{", |_| Bracket::Set)]
    #[token("{|", |_| Bracket::Productions)]
    #[token("[", |_| Bracket::Square)]
    #[token("[[", |_| Bracket::Renaming)]
    #[token("[|", |_| Bracket::Parallel)]
    #[token("[+", |_| Bracket::Choice)]
    #[token("/+", |_| Bracket::Interrupt)]
    Open(Bracket),
    #[token(")", |_| Bracket::Round)]
    #[token("}", |_| Bracket::Set)]
    #[token("|}", |_| Bracket::Productions)]
    #[token("|)", |_| Bracket::Map)]
    #[token("]", |_| Bracket::Square)]
    #[token("]]", |_| Bracket::Renaming)]
    #[token("|]", |_| Bracket::Parallel)]
    #[token("+]", |_| Bracket::Choice)]
    #[token("+\\", |_| Bracket::Interrupt)]
    Close(Bracket),
    #[token("|>")]
    CloseException,

    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("let")]
    Let,
    #[token("within")]
    Within,
    #[token("exports")]
    Exports,
    #[token("endmodule")]
    EndModule,
    #[token("assert", |_| Keyword::Assert)]
    #[token("channel", |_| Keyword::Channel)]
    #[token("datatype", |_| Keyword::Datatype)]
    #[token("external", |_| Keyword::External)]
    #[token("include", |_| Keyword::Include)]
    #[token("instance", |_| Keyword::Instance)]
    #[token("module", |_| Keyword::Module)]
    #[token("nametype", |_| Keyword::Nametype)]
    #[token("subtype", |_| Keyword::Subtype)]
    #[token("Timed", |_| Keyword::Timed)]
    #[token("transparent", |_| Keyword::Transparent)]
    Keyword(Keyword),

    /// Already reported.
    Invalid,
    /// The `::` of `M::x`.
    Qualifier,

    // The layout pass makes the rest.
    Print,
    Lambda,
    Replicated(Symbol),
    ReplicatedBars,
    /// The `not` of `assert not`.
    Negation,
    /// From `let` to `within`, with the index of its declarations, which are parsed already.
    Definitions(u32),
    /// Tells the grammar that an expression follows, rather than a declaration.
    LoneExpression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiteralKind {
    Int,
    Bool,
    Char,
    String,
}

/// An infix operator of one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Value(BinaryOp),
    Input,
    Output,
    Nondeterministic,
    Guard,
    Sequence,
    SlidingChoice,
    Interrupt,
    ExternalChoice,
    InternalChoice,
    Interleave,
    Hide,
    Project,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Set,
    Productions,
    Map,
    Sequence,
    Square,
    Renaming,
    Parallel,
    Choice,
    Interrupt,
}

/// A word that starts a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Assert,
    Channel,
    Datatype,
    External,
    Include,
    Instance,
    Module,
    Nametype,
    Subtype,
    Timed,
    Transparent,
}

impl Kind {
    pub const MINUS: Kind = Kind::value(BinaryOp::Subtract);
    pub const LESS: Kind = Kind::value(BinaryOp::Less);
    pub const GREATER: Kind = Kind::value(BinaryOp::Greater);

    pub const fn value(operator: BinaryOp) -> Kind {
        Kind::Infix(Symbol::Value(operator))
    }

    pub fn ends_operand(self) -> bool {
        use Bracket::*;
        matches!(
            self,
            Kind::Name
                | Kind::Literal(_)
                | Kind::Wildcard
                | Kind::Invalid
                | Kind::Close(Round | Set | Productions | Map | Sequence | Renaming)
        )
    }
}

impl Bracket {
    pub fn closer(self) -> &'static str {
        match self {
            Bracket::Round => ")",
            Bracket::Set => "}",
            Bracket::Productions => "|}",
            Bracket::Map => "|)",
            Bracket::Sequence => ">",
            Bracket::Square => "]",
            Bracket::Renaming => "]]",
            Bracket::Parallel => "|]",
            Bracket::Choice => "+]",
            Bracket::Interrupt => "+\\",
        }
    }
}
