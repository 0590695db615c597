//! Runs the grammar on one declaration, and makes the tree from what it finds.

mod assertions;
mod declarations;
mod operators;
mod patterns;
mod recovery;

pub use assertions::Check;
pub use operators::{Chain, Infix, Prefix};
pub use recovery::GiveUp;

use crate::ast::*;
use crate::grammar::UnitParser;
use crate::token::{LiteralKind, Token};
use crate::{Code, Diagnostic, FileId, MAX_TYPE_DEPTH, Span, codes};
use index_vec::IndexVec;
use patterns::Fragment;
use std::collections::BTreeMap;

pub enum Unit {
    Decl(DeclKind),
    Expr(ExprId),
}

/// The tokens of one declaration or lone expression.
#[derive(Default)]
pub struct Input {
    pub tokens: Vec<Token>,
    /// Where a mistake was reported already. The grammar's errors would only be its echoes.
    pub fault: Option<u32>,
    pub too_deep: bool,
}

pub struct Builder<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub tree: Tree,
    pub diagnostics: Vec<Diagnostic>,
    /// The declarations of each `let`, until its expression is built.
    pub lets: Vec<Vec<DeclId>>,
    type_depths: IndexVec<TypeId, usize>,
    current: Current,
}

/// The state of one run of the grammar.
#[derive(Default)]
struct Current {
    tokens: Vec<Token>,
    fragments: BTreeMap<ExprId, Fragment>,
    /// The start of the earliest mistake.
    damage: Option<u32>,
    /// The grammar's errors before this offset are echoes of the last mistake.
    quiet_until: u32,
    recoveries: usize,
}

impl<'a> Builder<'a> {
    pub fn new(file: FileId, text: &'a str, diagnostics: Vec<Diagnostic>) -> Self {
        Builder {
            file,
            text,
            tree: Tree::default(),
            diagnostics,
            lets: Vec::new(),
            type_depths: IndexVec::new(),
            current: Current::default(),
        }
    }

    /// `input` holds at least one token.
    pub fn declaration(&mut self, input: Input) -> DeclKind {
        let kind = match self.run(input) {
            Some(Unit::Decl(kind)) => kind,
            _ => DeclKind::Error(Vec::new()),
        };
        if self.is_damaged() { self.salvage(kind) } else { kind }
    }

    /// `input` starts with the marker of a lone expression.
    pub fn expression(&mut self, input: Input) -> ExprId {
        let parts = match self.run(input) {
            Some(Unit::Expr(expr)) if !self.is_damaged() => return expr,
            Some(Unit::Expr(expr)) => vec![expr],
            _ => Vec::new(),
        };
        self.expr((ExprKind::Error(parts), self.whole_span()))
    }

    /// Whether the last run met a mistake.
    pub fn is_damaged(&self) -> bool {
        self.current.damage.is_some()
    }

    fn run(&mut self, input: Input) -> Option<Unit> {
        let tokens = recovery::without_long_junk(&input.tokens);
        let triples: Vec<_> = tokens.map(|t| (t.start, t.kind, t.end)).collect();
        self.current = Current {
            tokens: input.tokens,
            damage: input.fault,
            quiet_until: input.fault.map_or(0, |_| u32::MAX),
            ..Current::default()
        };
        if input.too_deep {
            return None;
        }
        let result = UnitParser::new().parse(self, triples);
        let unit = result.map_err(|error| self.fail(error)).ok();
        self.reject_fragments();
        unit
    }

    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end: end.max(start) }
    }

    fn whole_span(&self) -> Span {
        let tokens = &self.current.tokens;
        self.span(tokens[0].start, tokens[tokens.len() - 1].end)
    }

    pub fn name(&self, start: u32, end: u32) -> Name {
        let span = self.span(start, end);
        let text = &self.text[span.range()];
        let curly = ['‘', '’', '′', '´'];
        Name { span, text: if text.is_ascii() { text.into() } else { text.replace(curly, "'") } }
    }

    pub fn expr(&mut self, (kind, span): (ExprKind, Span)) -> ExprId {
        self.tree.exprs.push(Expr { span, kind })
    }

    pub fn postfix(&mut self, operand: ExprId, kind: ExprKind, end: u32) -> ExprId {
        self.expr((kind, Span { end, ..self.tree[operand].span }))
    }

    pub fn empty_renaming(&mut self, process: ExprId, start: u32, end: u32) -> ExprId {
        self.warn(self.span(start, end), "FDR4 may refuse an empty renaming");
        let pairs = Pairs { pairs: Vec::new(), statements: Vec::new() };
        self.postfix(process, Process::Rename { process, pairs }.into(), end)
    }

    pub fn literal(&mut self, (kind, span): (LiteralKind, Span)) -> ExprKind {
        let text = &self.text[span.range()];
        ExprKind::Literal(match kind {
            LiteralKind::Bool => Literal::Bool(text == "true"),
            LiteralKind::Char => Literal::Char(unescape(text).next().unwrap_or_default()),
            LiteralKind::String => Literal::String(unescape(text).collect()),
            LiteralKind::Int => Literal::Int(text.parse().unwrap_or_else(|_| {
                let message = format!("this integer is too large: the limit is {}", i64::MAX);
                self.report(codes::INVALID_LITERAL, span, message);
                i64::MAX
            })),
        })
    }

    pub fn ty(&mut self, (mut kind, span): (TypeKind, Span)) -> TypeId {
        let deepest = |parts: &[TypeId]| parts.iter().map(|&part| self.type_depths[part]).max();
        let depth = 1 + match &kind {
            TypeKind::Error | TypeKind::Name(_) => None,
            TypeKind::Sequence(a) | TypeKind::Set(a) | TypeKind::Extendable(_, a) => deepest(&[*a]),
            TypeKind::Map(a, b) | TypeKind::Dot(a, b) | TypeKind::Dotable(a, b) => {
                deepest(&[*a, *b])
            }
            TypeKind::Tuple(parts) => deepest(parts),
            TypeKind::Function(parts, result) => deepest(parts).max(deepest(&[*result])),
        }
        .unwrap_or(0);
        if depth > MAX_TYPE_DEPTH {
            let message = format!("this type is nested deeper than the limit of {MAX_TYPE_DEPTH}");
            self.error(codes::LIMIT_EXCEEDED, span, message);
            kind = TypeKind::Error;
        }
        self.type_depths.push(depth);
        self.tree.types.push(Type { span, kind })
    }

    /// Reports a mistake that leaves the meaning of the declaration clear.
    pub fn report(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(code, span, message));
    }

    pub fn warn(&mut self, span: Span, message: &str) {
        self.diagnostics.push(Diagnostic::warning(codes::NOT_FDR4, span, message));
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.spoil(span, Diagnostic::error(code, span, message));
    }

    /// Marks the declaration as damaged. After an earlier mistake the tree is a guess, so what is
    /// wrong with it goes unreported.
    fn spoil(&mut self, span: Span, error: Diagnostic) {
        if !self.is_damaged() {
            self.diagnostics.push(error);
        }
        self.mark_damage(span);
    }
}

fn unquote(literal: &str) -> &str {
    let mut chars = literal.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

fn unescape(literal: &str) -> impl Iterator<Item = char> {
    let mut chars = unquote(literal).chars();
    std::iter::from_fn(move || match chars.next()? {
        '\\' => chars.next().map(|c| match c {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            other => other,
        }),
        plain => Some(plain),
    })
}
