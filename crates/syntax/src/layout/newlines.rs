//! Where a declaration ends.

use super::{BlockKind, Layout, Pending};
use crate::ast::UnaryOp;
use crate::token::{Bracket, Keyword, Kind, Token};

impl Layout<'_> {
    pub(super) fn end_what_ends_before(&mut self, token: Token) {
        if !token.starts_line {
            return;
        }
        while self.block.scope.in_print {
            self.finish_declaration();
            self.abandon_block();
        }
        loop {
            if self.block.kind != BlockKind::Lone && self.ends_declaration(token) {
                self.finish_declaration();
            }
            if self.block.pending.last().is_some() || !self.ends_unended_block(token) {
                return;
            }
            self.abandon_block();
        }
    }

    /// `token` starts a line.
    fn ends_declaration(&mut self, token: Token) -> bool {
        let pending = &self.block.pending;
        let (Some(first), Some(last)) = (pending.input.tokens.first(), pending.last()) else {
            return false;
        };
        if matches!(token.kind, Kind::Keyword(_)) {
            return true;
        }
        let opens_timed =
            token.kind == Kind::Open(Bracket::Set) && pending.starts_with(Keyword::Timed);
        let separates = pending.may_end(self.builder.text) && may_start_declaration(token.kind);
        if separates && pending.open.is_empty() && !opens_timed {
            return true;
        }
        // The declaration is unfinished, but a line such as `f(x) = ...` can be no part of it.
        let in_head = !pending.has_equals
            && match first.kind {
                Kind::Keyword(Keyword::Channel | Keyword::Assert | Keyword::Include) => false,
                Kind::Keyword(Keyword::Transparent | Keyword::External) => false,
                Kind::Keyword(_) => first.start == last.start,
                _ => matches!(last.kind, Kind::Comma | Kind::Dot | Kind::Infix(_)),
            };
        if !in_head && token.column <= first.column && self.starts_definition() {
            return true;
        }
        if separates {
            self.block.pending.line_break.get_or_insert(token);
        }
        false
    }

    /// Guesses where a block with no `within` or `endmodule` was meant to end.
    fn ends_unended_block(&self, token: Token) -> bool {
        match self.block.kind {
            BlockKind::Let if self.in_unended_let() => {
                let holder = self.outer.last().and_then(|block| block.pending.input.tokens.first());
                holder.is_some_and(|first| token.column <= first.column)
                    && (matches!(token.kind, Kind::Keyword(_)) || self.starts_definition())
            }
            BlockKind::Module if self.is_unended() => {
                token.kind == Kind::Keyword(Keyword::Assert) || self.is_print(token)
            }
            _ => false,
        }
    }

    /// Whether the current line starts like `f(x)(y) =` or `f, g ::`.
    fn starts_definition(&self) -> bool {
        let mut depth = 0;
        for (index, token) in self.tokens[self.index..].iter().enumerate() {
            match token.kind {
                Kind::Equals | Kind::HasType => return index > 0 && depth == 0,
                _ if token.starts_line && index > 0 => return false,
                Kind::Open(Bracket::Round) => depth += 1,
                Kind::Close(Bracket::Round) if depth > 0 => depth -= 1,
                Kind::Name => {}
                Kind::Comma if index > 0 => {}
                _ if depth > 0 => {}
                _ => return false,
            }
        }
        false
    }

    /// `print` is a keyword only at the start of a line, and with a space after it.
    pub(super) fn is_print(&self, token: Token) -> bool {
        let next = self.tokens.get(self.index + 1);
        token.starts_line
            && token.text(self.builder.text) == "print"
            && next.is_some_and(|next| {
                next.start > token.end && !matches!(next.kind, Kind::Equals | Kind::HasType)
            })
    }
}

impl Pending {
    /// Whether the last token could be the last of a declaration.
    pub(super) fn may_end(&self, text: &str) -> bool {
        self.last().is_some_and(|last| match last.kind {
            Kind::Property => !["trace", "priority"].iter().any(|w| last.text(text).contains(w)),
            kind => kind.ends_operand(),
        })
    }
}

/// Every other token swallows the newline before it.
fn may_start_declaration(kind: Kind) -> bool {
    use Bracket::*;
    matches!(
        kind,
        Kind::Name
            | Kind::Wildcard
            | Kind::Invalid
            | Kind::MINUS
            | Kind::LESS
            | Kind::Unary(UnaryOp::Length)
            | Kind::Open(Round | Set | Productions | Map | Sequence)
    )
}
