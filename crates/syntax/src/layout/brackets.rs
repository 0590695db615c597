//! Within a declaration: tells prefix operators from infix ones, and balances the brackets.
//!
//! `if` to `then`, `then` to `else`, and a lambda or a replicated operator to its `@` count as
//! brackets too. What is left open is reported at its opening, and closed for the grammar.

use super::{BlockKind, Layout};
use crate::ast::{BinaryOp, UnaryOp};
use crate::token::{Bracket, Kind, Symbol, Token};
use crate::{Diagnostic, MAX_NESTING, codes};

/// How far out a closer may look for its opener. A limit keeps the time linear.
const SEARCH_DEPTH: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Open {
    token: Token,
    closer: Kind,
    /// Whether this is the `[|`, `[+` or `[` of a replicated operator.
    replicates: bool,
    has_bar: bool,
}

impl Layout<'_> {
    pub(super) fn read_in_declaration(&mut self, mut token: Token) {
        let pending = &mut self.block.pending;
        let wants_operand = !pending.last().is_some_and(|last| last.kind.ends_operand());
        let is_alphabet = std::mem::take(&mut pending.expects_alphabet);
        if wants_operand {
            token.kind = as_prefix(token.kind);
        }
        self.tokens[self.index].kind = token.kind;
        match token.kind {
            Kind::Open(bracket) => {
                let replicable =
                    matches!(bracket, Bracket::Square | Bracket::Parallel | Bracket::Choice);
                let replicates = replicable && wants_operand && !is_alphabet;
                self.open(token, Kind::Close(bracket), replicates);
            }
            Kind::If => self.open(token, Kind::Then, false),
            Kind::Lambda | Kind::Replicated(_) | Kind::ReplicatedBars => {
                self.open(token, Kind::At, false);
            }
            Kind::Close(_) | Kind::CloseException | Kind::Then | Kind::Else | Kind::At => {
                return self.close(token);
            }
            Kind::From if wants_operand && self.next_touches(token) => {
                return self.negative_sequence(token);
            }
            Kind::GREATER if self.closes_sequence() => return self.close_sequence(token),
            Kind::Infix(Symbol::Value(BinaryOp::GreaterOrEqual)) if self.splits(token) => {
                return self.split_greater_equal(token);
            }
            Kind::Bar if let Some(open) = self.block.pending.open.last_mut() => open.has_bar = true,
            Kind::Equals if self.is_equal_or_less(token) => return self.equal_or_less(token),
            Kind::Equals => self.block.pending.has_equals = true,
            _ => {}
        }
        self.push(token);
    }

    fn push(&mut self, token: Token) {
        self.block.pending.input.tokens.push(token);
    }

    fn open(&mut self, token: Token, closer: Kind, replicates: bool) {
        self.check_depth(token);
        self.block.pending.open.push(Open { token, closer, replicates, has_bar: false });
    }

    /// The depth inside `opener`.
    pub(super) fn check_depth(&mut self, opener: Token) -> usize {
        let depth = self.block.depth + self.block.pending.open.len() + 1;
        if depth == MAX_NESTING + 1 {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING}");
            self.fault(Diagnostic::error(codes::LIMIT_EXCEEDED, self.span(opener), message));
        }
        if depth > MAX_NESTING {
            let input = &mut self.block.pending.input;
            input.too_deep = true;
            input.fault.get_or_insert(opener.start);
        }
        depth
    }

    fn close(&mut self, token: Token) {
        let wanted = match token.kind {
            Kind::CloseException => Kind::Close(Bracket::Parallel),
            kind => kind,
        };
        loop {
            let open = &self.block.pending.open;
            let mut near = open.iter().rev().take(SEARCH_DEPTH);
            if let Some(inner) = near.position(|open| open.closer == wanted) {
                self.close_down_to(open.len() - inner, Some(token));
                return self.close_top(token);
            } else if self.block.kind == BlockKind::Timed && wanted == Kind::Close(Bracket::Set) {
                self.finish_declaration();
                if self.block.kind == BlockKind::Timed {
                    return self.close_block(token.end);
                }
            } else if self.in_unended_let() {
                self.finish_declaration();
            } else {
                return self.mismatch(token);
            }
            self.abandon_block();
        }
    }

    fn close_top(&mut self, token: Token) {
        let Some(open) = self.block.pending.open.pop() else { return };
        self.block.pending.expects_alphabet = open.token.kind == Kind::ReplicatedBars;
        self.push(token);
        if token.kind == Kind::Then {
            self.open(open.token, Kind::Else, false);
        } else if open.replicates {
            self.open(open.token, Kind::At, false);
        }
    }

    /// Reports and closes what is open, until only `depth` brackets are.
    pub(super) fn close_down_to(&mut self, depth: usize, found: Option<Token>) {
        while let Some(&open) = self.block.pending.open.get(depth..).and_then(<[_]>::last) {
            let last = self.block.pending.last().unwrap_or(open.token);
            if self.block.pending.input.fault.is_none() {
                self.fault(self.unclosed(open, found, last));
            }
            self.close_top(Token { kind: open.closer, start: last.end, ..last });
        }
    }

    fn mismatch(&mut self, token: Token) {
        match (self.block.pending.open.last(), token.kind) {
            (Some(&open @ Open { closer: Kind::Close(_), .. }), Kind::Close(_)) => {
                self.fault(self.unclosed(open, Some(token), token));
                self.close_top(Token { kind: open.closer, ..token });
            }
            (Some(&open @ Open { closer: Kind::Then, .. }), Kind::Else) => {
                self.fault(self.unclosed(open, Some(token), token));
                self.close_top(Token { kind: Kind::Then, end: token.start, ..token });
                self.close_top(token);
            }
            (_, Kind::Then) => self.stray(token, "`if`"),
            (_, Kind::Else) => self.stray(token, "`if` and `then`"),
            (_, Kind::At) => self.stray(token, "lambda or replicated operator"),
            _ => self.stray(token, "opening bracket"),
        }
    }

    pub(super) fn stray(&mut self, token: Token, partner: &str) {
        if self.continues_broken() {
            self.block.pending.input.fault.get_or_insert(token.start);
        }
        let message =
            format!("this `{}` has no {partner} before it", token.text(self.builder.text));
        self.fault(Diagnostic::error(codes::UNBALANCED, self.span(token), message));
        // It stands in as an operand or an operator, so that the line ends as it would have.
        let kind = if token.kind.ends_operand() { Kind::Wildcard } else { Kind::Comma };
        self.push(Token { kind, ..token });
    }

    fn unclosed(&self, open: Open, found: Option<Token>, last: Token) -> Diagnostic {
        let opener = open.token.text(self.builder.text);
        let error = |message| Diagnostic::error(codes::UNBALANCED, self.span(open.token), message);
        let (error, closer) = match open.closer {
            Kind::Close(bracket) => {
                let closer = bracket.closer();
                (error(format!("this `{opener}` has no closing `{closer}`")), closer)
            }
            Kind::Then => (error("this `if` has no `then`".into()), "then"),
            Kind::Else => {
                let note = "`else` is compulsory; a process can use a guard instead: `b & P`";
                (error("this `if` has no `else`".into()).with_note(note), "else")
            }
            _ if open.token.kind == Kind::Lambda => {
                return error(
                    "expected a process before this `\\`, or else a lambda's `@` after it".into(),
                );
            }
            _ => {
                let message = format!(
                    "expected a process before this `{opener}`, or else its variables and `@` after it"
                );
                return error(message);
            }
        };
        match found {
            Some(found) => {
                error.with_related(self.span(found), format!("expected `{closer}` before this"))
            }
            None => error.with_related(self.span(last), format!("expected `{closer}` by here")),
        }
    }

    fn in_sequence(&self) -> Option<&Open> {
        self.block.pending.open.last().filter(|open| open.closer == Kind::Close(Bracket::Sequence))
    }

    /// FDR4 takes any `>` directly inside a sequence as its end. But in `<x | x <- s, x > 2>`, a
    /// name or a number follows on the line, which it could not do after a sequence.
    fn closes_sequence(&mut self) -> bool {
        let Some(open) = self.in_sequence() else { return false };
        let compares = open.has_bar
            && self.tokens.get(self.index + 1).is_some_and(|next| {
                !next.starts_line && matches!(next.kind, Kind::Name | Kind::Literal(_))
            });
        if compares {
            let message = "FDR4 would end the sequence at this `>`: put the comparison in brackets";
            self.warn(self.tokens[self.index], message);
        }
        !compares
    }

    fn close_sequence(&mut self, token: Token) {
        let kind = Kind::Close(Bracket::Sequence);
        self.tokens[self.index] = Token { kind, ..token };
        self.close_top(Token { kind, ..token });
    }

    /// Whether this `>=` is really the start of `>==` or `>=>`.
    fn splits(&self, token: Token) -> bool {
        self.in_sequence().is_some()
            && token.text(self.builder.text) == ">="
            && self.next_touches(token)
            && matches!(self.tokens[self.index + 1].text(self.builder.text), "=" | ">")
    }

    fn split_greater_equal(&mut self, token: Token) {
        self.warn(token, "FDR4 would read `>=` here: put a space after the `>`");
        let next = &mut self.tokens[self.index + 1];
        next.start -= 1;
        next.kind = match next.kind {
            Kind::Equals => Kind::value(BinaryOp::Equal),
            _ => Kind::Yields,
        };
        self.close_sequence(Token { end: token.end - 1, ..token });
    }

    fn negative_sequence(&mut self, token: Token) {
        let message = "`<-` is one token: for a sequence that starts with a minus, write `< -`";
        self.fault(Diagnostic::error(codes::UNEXPECTED_TOKEN, self.span(token), message));
        let opener = Token { kind: Kind::Open(Bracket::Sequence), ..token };
        self.open(opener, Kind::Close(Bracket::Sequence), false);
        self.push(opener);
    }

    /// `s =<1>` is a definition, so only a second `=` can be the start of ProB's `=<`.
    fn is_equal_or_less(&self, token: Token) -> bool {
        let pending = &self.block.pending;
        (pending.has_equals || self.block.kind == BlockKind::Lone)
            && self.next_touches(token)
            && self.tokens[self.index + 1].kind == Kind::LESS
    }

    fn equal_or_less(&mut self, token: Token) {
        let less = &mut self.tokens[self.index + 1];
        less.kind = Kind::value(BinaryOp::LessOrEqual);
        let span = self.builder.span(token.start, less.end);
        self.builder.report(codes::FOREIGN_SYMBOL, span, "`=<` is ProB's, not CSPm: type `<=`");
    }

    fn next_touches(&self, token: Token) -> bool {
        self.tokens.get(self.index + 1).is_some_and(|next| next.start == token.end)
    }
}

/// What a token means where an operand is expected.
fn as_prefix(kind: Kind) -> Kind {
    use Symbol::*;
    match kind {
        Kind::LESS => Kind::Open(Bracket::Sequence),
        Kind::MINUS => Kind::Unary(UnaryOp::Negate),
        Kind::Bars => Kind::ReplicatedBars,
        Kind::Infix(Hide) => Kind::Lambda,
        Kind::Infix(symbol @ (ExternalChoice | InternalChoice | Interleave | Sequence)) => {
            Kind::Replicated(symbol)
        }
        _ => kind,
    }
}
