//! Block comments, and the comments that document a declaration.

use super::{Lexer, first_line};
use crate::token::{Bracket, Kind, Token};
use crate::{Diagnostic, Span, codes};
use logos::Logos;

impl Lexer<'_> {
    pub(super) fn block_comment(&mut self) -> Kind {
        while self.unclosed_comments.pop_if(|start| *start < self.start).is_some() {}
        if self.unclosed_comments.last() != Some(&self.start) {
            match comment_end(self.text, self.start) {
                Ok(end) => {
                    self.end = end;
                    return Kind::BlockComment;
                }
                Err(unclosed) => self.unclosed_comments = unclosed.into_iter().rev().collect(),
            }
        }
        self.unclosed_comments.pop();
        self.unclosed_comment()
    }

    /// Reports it, and guesses where it was meant to end.
    fn unclosed_comment(&mut self) -> Kind {
        let next = self.unclosed_comments.last().copied().unwrap_or(self.text.len());
        let body = &self.text[self.end..next];
        let error = |message| Diagnostic::error(codes::UNCLOSED_COMMENT, self.span(), message);
        let is_set = body.starts_with(|c: char| c.is_ascii_digit())
            || (body.starts_with(|c: char| c.is_alphabetic() || c == '(')
                && first_line(body).contains('}'));
        if is_set {
            let error = error("`{-` opens a comment, which is never closed").with_note(
                "for a set that starts with a negative number, write `{ -` with a space",
            );
            self.output.diagnostics.push(error);
            self.end -= 1;
            return Kind::Open(Bracket::Set);
        }
        let mut error = error("this comment has no closing `-}`");
        let close = body.find("-}");
        if let Some(inner) = close.and_then(|close| body[..close].rfind("{-")) {
            let start = (self.end + inner) as u32;
            let span = Span { file: self.file, start, end: start + 2 };
            error = error.with_related(span, "comments nest, so this one takes the next `-}`");
        }
        self.output.diagnostics.push(error);
        let prose = prose_length(body);
        self.end += close.map_or(prose, |close| prose.min(close + 2));
        Kind::BlockComment
    }
}

/// The end of the comment that opens at `start`, or else every opening that is left unclosed.
fn comment_end(text: &str, start: usize) -> Result<usize, Vec<usize>> {
    let mut open = Vec::new();
    let mut at = start;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"{-" => open.push(at),
            b"-}" if open.len() == 1 => return Ok(at + 2),
            b"-}" => drop(open.pop()),
            _ => at -= 1,
        }
        at += 2;
    }
    Err(open)
}

/// The length of `text` before the first later line that looks like a declaration.
fn prose_length(text: &str) -> usize {
    let is_declaration = |line: &str| {
        let mut kinds = Kind::lexer(line).map(|kind| kind.unwrap_or(Kind::Invalid));
        match (kinds.next(), kinds.next()) {
            (Some(Kind::Keyword(_)), _) | (Some(Kind::Name), Some(Kind::Equals)) => true,
            (Some(Kind::Name), Some(Kind::Open(_))) => kinds.any(|kind| kind == Kind::Equals),
            _ => false,
        }
    };
    let mut newlines = text.match_indices(['\r', '\n']).map(|(at, _)| at);
    newlines.find(|at| is_declaration(first_line(&text[at + 1..]))).unwrap_or(text.len())
}

/// The run of comments that ends straight above `start`, each on lines of its own.
pub fn doc_comment(text: &str, comments: &[Token], start: u32) -> Option<String> {
    let before = &comments[..comments.partition_point(|comment| comment.start < start)];
    let mut next = start;
    let attached = before.iter().rev().take_while(|comment| {
        let gap = &text[comment.end as usize..next as usize];
        next = comment.start;
        comment.starts_line
            && gap.trim_end().is_empty()
            && gap.replace("\r\n", "\n").matches(['\r', '\n']).count() <= 1
    });
    let attached = &before[before.len() - attached.count()..];
    let lines: Vec<&str> = attached.iter().flat_map(|comment| lines(*comment, text)).collect();
    let doc = lines.join("\n");
    Some(doc.trim().to_owned()).filter(|doc| !doc.is_empty())
}

/// Without markers, and without the dashes of a ruled line.
fn lines(comment: Token, text: &str) -> impl Iterator<Item = &str> {
    let is_block = comment.kind == Kind::BlockComment;
    let text = comment.text(text);
    let body = text.strip_prefix("{-").map_or(text, |body| body.trim_end_matches("-}"));
    body.lines().flat_map(|line| line.split('\r')).map(move |line| {
        let line = if is_block { line.trim().trim_end_matches('-') } else { line };
        let line = line.trim_start_matches('-');
        line.strip_prefix(' ').unwrap_or(line).trim_end()
    })
}
