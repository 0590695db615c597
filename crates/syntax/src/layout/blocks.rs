//! Blocks of declarations, and what each may hold.

use super::{Layout, Pending};
use crate::ast::{Decl, DeclId, DeclKind, Name, Print};
use crate::token::{Keyword, Kind, Token};
use crate::{Diagnostic, codes, reprint};
use std::collections::HashSet;

/// How far back a clause looks for its function. A limit keeps the time linear.
const MAX_BROKEN_CLAUSES: usize = 64;

#[derive(Default)]
pub(super) struct Block {
    pub kind: BlockKind,
    pub scope: Scope,
    pub decls: Vec<DeclId>,
    pub pending: Pending,
    /// The column of a broken declaration, while those after it are indented further.
    pub broken_column: Option<u32>,
    /// How many brackets and blocks are open around this one.
    pub depth: usize,
    /// The `let`, `module`, `print` or `{`.
    opener: Option<Token>,
    /// The module or `Timed` section, which is waiting for its declarations.
    header: Option<Decl>,
    /// How many declarations came before `exports`.
    private: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum BlockKind {
    #[default]
    File,
    /// One expression or assertion, which no newline ends. That of a `print` is one too.
    Lone,
    Let,
    Module,
    Timed,
}

/// The blocks around a place, at any distance.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    in_let: bool,
    in_module: bool,
    in_timed: bool,
    pub in_print: bool,
}

/// Known in advance, so that such a block need not swallow the rest of the file.
pub(super) fn unended(tokens: &[Token]) -> HashSet<u32> {
    let (mut lets, mut modules) = (Vec::new(), Vec::new());
    for token in tokens {
        match token.kind {
            Kind::Let => lets.push(token.start),
            Kind::Within => drop(lets.pop()),
            Kind::Keyword(Keyword::Module) if token.starts_line => modules.push(token.start),
            Kind::EndModule => drop(modules.pop()),
            _ => {}
        }
    }
    lets.into_iter().chain(modules).collect()
}

impl Layout<'_> {
    pub(super) fn open_let(&mut self, token: Token) {
        self.open_block(BlockKind::Let, token, None);
        self.block.scope.in_let = true;
    }

    pub(super) fn open_module(&mut self, keyword: Token, header: Decl) {
        self.open_block(BlockKind::Module, keyword, Some(header));
        self.block.scope.in_module = true;
    }

    pub(super) fn open_timed(&mut self, brace: Token) {
        let header = self.parse_declaration(self.block.pending.input.tokens[0]);
        self.open_block(BlockKind::Timed, brace, Some(header));
        self.block.scope.in_timed = true;
    }

    pub(super) fn open_print(&mut self, keyword: Token) {
        self.tokens[self.index].kind = Kind::Print;
        self.open_block(BlockKind::Lone, keyword, None);
        self.block.scope = Scope { in_print: true, ..Scope::default() };
        let marker = Token { kind: Kind::LoneExpression, ..keyword };
        self.block.pending.input.tokens.push(marker);
    }

    fn open_block(&mut self, kind: BlockKind, opener: Token, header: Option<Decl>) {
        let (scope, depth) = (self.block.scope, self.check_depth(opener));
        let block = Block { kind, scope, depth, opener: Some(opener), header, ..Block::default() };
        self.outer.push(std::mem::replace(&mut self.block, block));
    }

    pub(super) fn close_let(&mut self, within: Token) {
        if !self.block.scope.in_let {
            return self.stray(within, "`let`");
        }
        self.abandon_blocks_inside(BlockKind::Let);
        if self.block.decls.is_empty() {
            let message = "expected a definition between `let` and `within`";
            self.builder.report(codes::UNEXPECTED_TOKEN, self.span(within), message);
        }
        self.close_block(within.end);
    }

    /// Reads `exports` or `endmodule`.
    pub(super) fn divide_module(&mut self, token: Token) {
        let is_operand = !token.starts_line
            && self.block.pending.last().is_some_and(|last| !last.kind.ends_operand());
        if is_operand || self.block.kind == BlockKind::Lone {
            return self.keyword_as_name(token);
        }
        self.finish_declaration();
        let span = self.span(token);
        if !self.block.scope.in_module {
            // One `module` is missing, but it leaves two words without it.
            if token.kind == Kind::EndModule && self.block.private.take().is_some() {
                return;
            }
            self.block.private = Some(0);
            let message = format!("this `{}` has no `module`", token.text(self.builder.text));
            return self.builder.report(codes::UNBALANCED, span, message);
        }
        self.abandon_blocks_inside(BlockKind::Module);
        match (token.kind, self.block.private) {
            (Kind::Exports, None) => self.block.private = Some(self.block.decls.len()),
            (Kind::Exports, Some(_)) => {
                self.builder.report(codes::UNBALANCED, span, "a module has only one `exports`");
            }
            (_, private) => {
                if private.is_none() {
                    let message = "expected `exports` before the module's public declarations";
                    self.builder.report(codes::UNBALANCED, span, message);
                }
                self.close_block(token.end);
            }
        }
    }

    fn abandon_blocks_inside(&mut self, kind: BlockKind) {
        self.finish_declaration();
        while self.block.kind != kind {
            self.abandon_block();
            self.finish_declaration();
        }
    }

    /// Ends a block before the current token, which is not its closer.
    pub(super) fn abandon_block(&mut self) {
        let end = self.tokens[self.index - 1].end;
        let message = match self.block.kind {
            BlockKind::Let => "this `let` has no `within`",
            BlockKind::Module => "this module has no `endmodule`",
            BlockKind::Timed => "this `{` has no closing `}`",
            BlockKind::File | BlockKind::Lone => return self.close_block(end),
        };
        let (kind, opener) = (self.block.kind, self.block.opener);
        self.close_block(end);
        let Some(opener) = opener else { return };
        let error = Diagnostic::error(codes::UNBALANCED, self.span(opener), message);
        if kind == BlockKind::Let {
            self.fault(error);
            self.block.pending.input.tokens.push(Token { kind: Kind::Wildcard, end, ..opener });
        } else {
            self.builder.diagnostics.push(error);
        }
    }

    pub(super) fn close_block(&mut self, end: u32) {
        let printed = (self.block.kind == BlockKind::Lone).then(|| self.finish_expression());
        let Some(outer) = self.outer.pop() else { return };
        let Block { mut decls, opener: Some(opener), header, private: count, .. } =
            std::mem::replace(&mut self.block, outer)
        else {
            return;
        };
        if let Some(expr) = printed {
            let span = self.builder.span(opener.start, end);
            let text = reprint::as_written(self.builder.text, &self.tokens_in(span)[1..]);
            let kind = DeclKind::Print(Print { text, expr, errors: Vec::new() });
            self.add(Decl { span, doc: None, kind });
        } else if let Some(mut header) = header {
            header.span.end = end;
            match &mut header.kind {
                DeclKind::Timed { decls: inner, .. } => *inner = decls,
                DeclKind::Module { private, exported, .. } => {
                    *exported = decls.split_off(count.unwrap_or(0));
                    *private = decls;
                }
                _ => {}
            }
            self.add(header);
        } else {
            let kind = Kind::Definitions(self.builder.lets.len() as u32);
            self.builder.lets.push(decls);
            self.block.pending.input.tokens.push(Token { kind, end, ..opener });
        }
    }

    /// Adds a declaration to the block, or a clause to the function before it.
    pub(super) fn add(&mut self, mut decl: Decl) {
        if let Some(message) = self.block.scope.objection(&decl.kind) {
            let span = self.span(self.tokens_in(decl.span)[0]);
            self.builder.report(codes::MISPLACED_DECLARATION, span, message);
            decl.kind = DeclKind::Error(declared_names(decl.kind));
        }
        let arena = &mut self.builder.tree.decls;
        if let DeclKind::Function { name, clauses } = &mut decl.kind
            // A broken clause does not part its neighbours.
            && let Some(&last) =
                self.block.decls.iter().rev().take(MAX_BROKEN_CLAUSES).find(|&&id| !matches!(arena[id].kind, DeclKind::Error(_)))
            && let Decl { kind: DeclKind::Function { name: same, clauses: all }, span, .. } =
                &mut arena[last]
            && same.text == name.text
        {
            all.append(clauses);
            span.end = decl.span.end;
            return;
        }
        if let DeclKind::Print(_) = decl.kind {
            self.prints.push(arena.next_idx());
        }
        self.block.decls.push(arena.push(decl));
    }

    pub(super) fn is_unended(&self) -> bool {
        self.block.opener.is_some_and(|opener| self.unended.contains(&opener.start))
    }

    pub(super) fn in_unended_let(&self) -> bool {
        self.block.kind == BlockKind::Let && self.is_unended()
    }
}

impl Scope {
    fn objection(self, kind: &DeclKind) -> Option<String> {
        let what = match kind {
            DeclKind::Channel { .. } => "a channel",
            DeclKind::Datatype { .. } => "a datatype",
            DeclKind::Subtype { .. } => "a subtype",
            DeclKind::Nametype { .. } => "a nametype",
            DeclKind::Module { .. } => "a module",
            DeclKind::Instance { .. } => "an instance",
            DeclKind::Include { .. } => "an `include`",
            DeclKind::Assert(_) => "an assertion",
            DeclKind::Print(_) => "a `print`",
            _ => return None,
        };
        let place = match kind {
            _ if self.in_let => "a `let`",
            DeclKind::Assert(_) | DeclKind::Print(_) if self.in_module => "a module",
            DeclKind::Print(_) if self.in_timed => "a `Timed` section",
            _ => return None,
        };
        Some(format!("{what} cannot stand inside {place}: move it to the top level"))
    }
}

fn declared_names(kind: DeclKind) -> Vec<Name> {
    match kind {
        DeclKind::Channel { names, .. } => names,
        DeclKind::Datatype { name, variants } => {
            variants.into_iter().map(|variant| variant.constructor.name).chain([name]).collect()
        }
        DeclKind::Subtype { name, .. }
        | DeclKind::Nametype { name, .. }
        | DeclKind::Module { name, .. }
        | DeclKind::Instance { name, .. } => vec![name],
        _ => Vec::new(),
    }
}
