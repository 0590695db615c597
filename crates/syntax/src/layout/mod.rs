//! Splits the tokens into declarations and blocks, and has each declaration parsed.
//!
//! A newline ends a declaration when it stands between the end of an operand and the start of
//! another. The blocks are the file, `let`, modules and `Timed` sections. They are kept on a stack,
//! and the declarations of an inner one are parsed before the declaration that holds it.

mod blocks;
mod brackets;
mod newlines;

use crate::ast::{Decl, DeclId, DeclKind, ExprId, UnaryOp};
use crate::builder::{Builder, Input};
use crate::lexer::{Lexed, doc_comment};
use crate::token::{Bracket, Keyword, Kind, Token};
use crate::{Diagnostic, FileId, Span, codes, reprint};
use blocks::{Block, BlockKind};
use brackets::Open;
use std::collections::HashSet;

pub struct Layout<'a> {
    pub builder: Builder<'a>,
    /// Each gets its final kind as the pass reaches it.
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    /// The `print` declarations, in order.
    pub prints: Vec<DeclId>,
    /// The index of the current token.
    index: usize,
    block: Block,
    outer: Vec<Block>,
    /// The start of each `let` and `module` that has no `within` or `endmodule`.
    unended: HashSet<u32>,
}

/// The declaration that is being read.
#[derive(Default)]
struct Pending {
    input: Input,
    open: Vec<Open>,
    has_equals: bool,
    /// Whether a `[` here would be the alphabet of `|| x:S @ [A] P`.
    expects_alphabet: bool,
    /// A token before which FDR4 would end the declaration, although it cannot end there.
    line_break: Option<Token>,
}

impl<'a> Layout<'a> {
    pub fn new(file: FileId, text: &'a str, lexed: Lexed) -> Self {
        Layout {
            builder: Builder::new(file, text, lexed.diagnostics),
            unended: blocks::unended(&lexed.tokens),
            tokens: lexed.tokens,
            comments: lexed.comments,
            prints: Vec::new(),
            index: 0,
            block: Block::default(),
            outer: Vec::new(),
        }
    }

    pub fn file(&mut self) -> Vec<DeclId> {
        self.read_all();
        std::mem::take(&mut self.block.decls)
    }

    pub fn expression(&mut self) -> ExprId {
        self.start_lone(Kind::LoneExpression, 0);
        self.read_all();
        self.finish_expression()
    }

    pub fn assertion(&mut self) -> DeclKind {
        let assert = Kind::Keyword(Keyword::Assert);
        self.block.kind = BlockKind::Lone;
        match self.tokens.first() {
            Some(first) if first.kind == assert => {}
            first => self.start_lone(assert, first.map_or(0, |first| first.start)),
        }
        self.read_all();
        self.parse_pending()
    }

    fn start_lone(&mut self, kind: Kind, at: u32) {
        self.block.kind = BlockKind::Lone;
        let marker = Token { kind, start: at, end: at, column: 0, starts_line: true };
        self.block.pending.input.tokens.push(marker);
    }

    fn read_all(&mut self) {
        while let Some(&token) = self.tokens.get(self.index) {
            self.end_what_ends_before(token);
            self.read(token);
            self.index += 1;
        }
        loop {
            self.finish_declaration();
            if self.outer.is_empty() {
                break;
            }
            self.abandon_block();
        }
    }

    fn read(&mut self, token: Token) {
        let pending = &self.block.pending;
        let in_timed_header = pending.starts_with(Keyword::Timed) && pending.open.is_empty();
        match token.kind {
            Kind::Let => self.open_let(token),
            Kind::Within => self.close_let(token),
            Kind::Exports | Kind::EndModule => self.divide_module(token),
            Kind::Open(Bracket::Set) if in_timed_header => self.open_timed(token),
            Kind::Name if pending.last().is_none() && self.is_print(token) => {
                self.open_print(token);
            }
            Kind::Keyword(_) if pending.last().is_some() => self.misplaced_keyword(token),
            Kind::Invalid => {
                self.block.pending.input.fault.get_or_insert(token.start);
                self.block.pending.input.tokens.push(Token { kind: Kind::Wildcard, ..token });
            }
            _ => self.read_in_declaration(token),
        }
    }

    fn misplaced_keyword(&mut self, token: Token) {
        let word = token.text(self.builder.text);
        let pending = &self.block.pending;
        let next = self.tokens.get(self.index + 1);
        let starts_another = self.block.kind != BlockKind::Lone
            && pending.open.is_empty()
            && pending.may_end(self.builder.text)
            && next.is_some_and(|next| !next.starts_line);
        if starts_another {
            self.finish_declaration();
            let message = format!("`{word}` starts a declaration, which needs a line of its own");
            self.builder.report(codes::UNEXPECTED_TOKEN, self.span(token), message);
            self.read_in_declaration(token);
        } else {
            self.keyword_as_name(token);
        }
    }

    fn keyword_as_name(&mut self, token: Token) {
        let word = token.text(self.builder.text);
        let message = format!("`{word}` is a keyword, and cannot be used here");
        self.fault(Diagnostic::error(codes::UNEXPECTED_TOKEN, self.span(token), message));
        self.block.pending.input.tokens.push(Token { kind: Kind::Name, ..token });
    }

    /// Parses the pending declaration, if there is one, and adds it to the block.
    fn finish_declaration(&mut self) {
        let Some(&first) = self.block.pending.input.tokens.first() else { return };
        if self.block.kind == BlockKind::Lone {
            return;
        }
        let decl = self.parse_declaration(first);
        match first.kind {
            Kind::Keyword(Keyword::Module) => self.open_module(first, decl),
            Kind::Keyword(Keyword::Timed) if !self.builder.is_damaged() => {
                self.builder.report(codes::UNBALANCED, decl.span, "expected `{` after this");
            }
            _ => self.add(decl),
        }
        if self.builder.is_damaged() {
            self.block.broken_column.get_or_insert(first.column);
            let names = self.builder.swallowed_names();
            if let Some(name) = names.first() {
                self.add(Decl { span: name.span, doc: None, kind: DeclKind::Error(names) });
            }
        } else {
            self.block.broken_column.take_if(|column| first.column <= *column);
        }
    }

    fn parse_declaration(&mut self, first: Token) -> Decl {
        let is_fragment = !self.block.pending.has_equals && !matches!(first.kind, Kind::Keyword(_));
        let is_echo = self.continues_broken() || self.in_unended_let();
        let end = self.block.pending.last().map_or(first.end, |last| last.end);
        let reported = self.builder.diagnostics.len();
        let kind = self.parse_pending();
        if is_echo && (is_fragment || self.in_unended_let()) {
            self.builder.diagnostics.truncate(reported);
        }
        let doc = doc_comment(self.builder.text, &self.comments, first.start);
        Decl { span: self.builder.span(first.start, end), doc, kind }
    }

    fn parse_pending(&mut self) -> DeclKind {
        let is_check = |token: &Token| matches!(token.kind, Kind::Refines(_) | Kind::Property);
        let is_assertion = self.block.pending.starts_with(Keyword::Assert);
        // In a boolean assertion, `not` keeps its usual precedence.
        if let [_, not, rest @ ..] = &mut self.block.pending.input.tokens[..]
            && is_assertion
            && not.kind == Kind::Unary(UnaryOp::Not)
            && rest.iter().any(is_check)
        {
            not.kind = Kind::Negation;
        }
        let mut kind = self.with_pending(Builder::declaration);
        if let DeclKind::Assert(assertion) = &mut kind {
            let tokens = self.tokens_in(assertion.span);
            let keywords = tokens.first().filter(|t| t.kind == Kind::Keyword(Keyword::Assert));
            let tokens = &tokens[keywords.iter().len()..];
            assertion.text = reprint::as_written(self.builder.text, tokens);
            assertion.reprinted = reprint::as_fdr(self.builder.text, tokens);
        }
        kind
    }

    fn finish_expression(&mut self) -> ExprId {
        self.with_pending(Builder::expression)
    }

    fn with_pending<T>(&mut self, parse: impl FnOnce(&mut Builder<'a>, Input) -> T) -> T {
        self.close_down_to(0, None);
        let pending = std::mem::take(&mut self.block.pending);
        let parsed = parse(&mut self.builder, pending.input);
        if let Some(token) = pending.line_break.filter(|_| !self.builder.is_damaged()) {
            self.warn(token, "FDR4 would end the declaration before this line: join the two lines");
        }
        parsed
    }

    /// Whether the pending declaration is indented under a broken one, as if a part of it.
    fn continues_broken(&self) -> bool {
        let first = self.block.pending.input.tokens.first();
        first.zip(self.block.broken_column).is_some_and(|(first, column)| first.column > column)
    }

    /// Reports a mistake in the pending declaration, unless it has one already.
    fn fault(&mut self, error: Diagnostic) {
        let at = error.primary.as_ref().map_or(0, |label| label.span.start);
        let fault = &mut self.block.pending.input.fault;
        if fault.is_none() {
            self.builder.diagnostics.push(error);
        }
        *fault = Some(fault.unwrap_or(at).min(at));
    }

    fn warn(&mut self, token: Token, message: &str) {
        self.builder.warn(self.span(token), message);
    }

    fn tokens_in(&self, span: Span) -> &[Token] {
        let before = |offset| self.tokens.partition_point(|token| token.start < offset);
        &self.tokens[before(span.start)..before(span.end)]
    }

    fn span(&self, token: Token) -> Span {
        self.builder.span(token.start, token.end)
    }
}

impl Pending {
    fn last(&self) -> Option<Token> {
        self.input.tokens.last().copied()
    }

    fn starts_with(&self, keyword: Keyword) -> bool {
        self.input.tokens.first().is_some_and(|first| first.kind == Kind::Keyword(keyword))
    }
}
