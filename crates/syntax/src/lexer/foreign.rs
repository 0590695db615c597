//! Symbols from papers, word processors and other languages. Each is an error that says what to
//! type, and is then read as if that had been typed.

use super::{Gap, Lexer};
use crate::codes;
use crate::token::{Bracket, Kind};
use logos::Logos;

/// The characters, their name, and the ASCII to type.
const SYMBOLS: &[(&str, &str, &str)] = &[
    ("→⟶➔➝➞", "a right arrow", "->"),
    ("←⟵", "a left arrow", "<-"),
    ("↔⟷", "a two-way arrow", "<->"),
    ("⇒⟹↦", "a mapping arrow", "=>"),
    ("□◻☐▢⎕◽▫", "the external choice box", "[]"),
    ("⊓⨅∏", "the internal choice symbol", "|~|"),
    ("⊑", "the refinement symbol", "[T="),
    ("‖∥", "the parallel symbol", "||"),
    ("⦀⫴⫼", "the interleaving symbol", "|||"),
    ("△▵∆", "the interrupt triangle", "/\\"),
    ("▷⊳▹", "the sliding choice triangle", "[>"),
    ("∖⧵", "a set minus sign", "\\"),
    ("⨾⨟；", "a typographic semicolon", ";"),
    ("⟦", "a double square bracket", "[["),
    ("⟧", "a double square bracket", "]]"),
    ("⟨〈〈‹", "an angle bracket", "<"),
    ("⟩〉〉›", "an angle bracket", ">"),
    ("⦃", "a barred brace", "{|"),
    ("⦄", "a barred brace", "|}"),
    ("（", "a full-width bracket", "("),
    ("）", "a full-width bracket", ")"),
    ("，", "a full-width comma", ","),
    ("：", "a full-width colon", ":"),
    ("≤⩽", "a less-or-equal sign", "<="),
    ("≥⩾", "a greater-or-equal sign", ">="),
    ("≠", "a not-equal sign", "!="),
    ("≙≜≔＝", "a definition sign", "="),
    ("∧", "a logical and", "and"),
    ("∨", "a logical or", "or"),
    ("¬", "a logical not", "not"),
    ("∈", "an element sign", "<-"),
    ("•∙⦁●", "a bullet", "@"),
    ("×∗", "a multiplication sign", "*"),
    ("÷", "a division sign", "/"),
    ("−‐‑", "a typographic minus or hyphen", "-"),
    ("⌢⁀ˆ", "a concatenation sign", "^"),
    ("…‥", "an ellipsis", ".."),
    ("∣", "a divides sign", "|"),
];

/// ASCII that can never be CSPm, and what to type for it.
const OPERATORS: &[(&str, &str)] =
    &[("&&", "and"), ("<=>", "=="), ("/=", "!="), (":=", "="), ("//", "--"), ("|-|", "|~|")];

const DOUBLE_QUOTES: &[char] = &['“', '”', '„', '"'];
const SINGLE_QUOTES: &[char] = &['‘', '’', '′', '´', '\''];

impl Lexer<'_> {
    pub(super) fn foreign_operator(&mut self) -> Option<Kind> {
        let here = &self.text.as_bytes()[self.start..];
        let (written, ascii) = OPERATORS.iter().find(|(op, _)| here.starts_with(op.as_bytes()))?;
        self.end = self.start + written.len();
        let origin = if matches!(*written, "&&" | "<=>") { "ProB's, not" } else { "not" };
        self.error(codes::FOREIGN_SYMBOL, format!("`{written}` is {origin} CSPm: type `{ascii}`"));
        Some(kind_of(ascii))
    }

    pub(super) fn foreign_character(&mut self) -> Kind {
        let c = self.text[self.start..].chars().next().unwrap_or_default();
        self.end = self.start + c.len_utf8();
        let rest = self.rest();
        if let Some(&(_, name, ascii)) = SYMBOLS.iter().find(|(chars, ..)| chars.contains(c)) {
            return match ascii {
                "[T=" => self.refinement_symbol(name),
                "-" => self.dash(c, name, false),
                "<" => self.replace(c, name, ascii, Kind::Open(Bracket::Sequence)),
                _ => self.replace(c, name, ascii, kind_of(ascii)),
            };
        }
        match c {
            '–' => self.dash(c, "an en dash", true),
            '—' | '―' => self.dash(c, "an em dash", true),

            _ if DOUBLE_QUOTES.contains(&c) => {
                self.replace(c, "a curly quote", "\"", Kind::Invalid);
                self.string(DOUBLE_QUOTES)
            }
            _ if SINGLE_QUOTES.contains(&c) => {
                self.replace(c, "a curly quote", "'", Kind::Invalid);
                if self.join_name() { Kind::Name } else { self.character(SINGLE_QUOTES) }
            }
            _ if c.is_alphanumeric() => {
                let message = format!("a name cannot hold {}: use ASCII letters", describe(c));
                self.error(codes::INVALID_CHARACTER, message);
                self.join_name();
                self.take_word();
                Kind::Name
            }
            _ => {
                self.end += rest.len() - rest.trim_start_matches(c).len();
                self.error(codes::INVALID_CHARACTER, format!("{} is no part of CSPm", describe(c)));
                Kind::Invalid
            }
        }
    }

    /// Papers write the model as a subscript.
    fn refinement_symbol(&mut self, name: &str) -> Kind {
        let rest = self.rest();
        let subscript = rest.strip_prefix('_').unwrap_or(rest);
        let after = subscript.trim_start_matches(char::is_alphanumeric);
        let model = &subscript[..subscript.len() - after.len()];
        if matches!(model, "T" | "F" | "FD") {
            self.end += rest.len() - after.len();
            let ascii = format!("[{model}=");
            return self.replace('⊑', name, &ascii, kind_of(&ascii));
        }
        self.replace('⊑', name, "[T=`, `[F=` or `[FD=", kind_of("[T="))
    }

    /// A word processor makes a dash of `--`, and also of the `-` in `->` and `n - 1`.
    fn dash(&mut self, c: char, name: &str, may_be_comment: bool) -> Kind {
        let rest = self.rest();
        let is_minus = self.gap == Gap::Space
            && (rest.starts_with(char::is_alphabetic)
                || rest.trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit()));
        let ascii = if rest.starts_with('>') {
            self.end += 1;
            "->"
        } else if may_be_comment && !is_minus {
            "--"
        } else {
            "-"
        };
        self.replace(c, name, ascii, kind_of(ascii))
    }

    fn replace(&mut self, c: char, name: &str, ascii: &str, kind: Kind) -> Kind {
        let message = format!("{} is {name}: type `{ascii}` instead", describe(c));
        self.error(codes::FOREIGN_SYMBOL, message);
        kind
    }

    /// Makes the current token the end of the name just before it, if there is one.
    fn join_name(&mut self) -> bool {
        let Some(name) = self.adjacent_name() else { return false };
        self.output.tokens.pop();
        self.start = name.start as usize;
        self.gap = if name.starts_line { Gap::Newline } else { Gap::Space };
        true
    }
}

fn kind_of(ascii: &str) -> Kind {
    Kind::lexer(ascii).next().and_then(Result::ok).unwrap_or(Kind::Invalid)
}

fn describe(c: char) -> String {
    match c {
        '`' => "a backtick".to_owned(),
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.escape_debug().len() > 1 => format!("the invisible character U+{:04X}", c as u32),
        _ => format!("`{c}` (U+{:04X})", c as u32),
    }
}
