//! A script's text, split into highlighted lines.

use crate::printable;
use cspcheck_driver::{Script, SourceFile};
use cspcheck_syntax::{TokenClass, classify};
use serde::Serialize;

/// Generated scripts have lines of megabytes.
const LINE_BYTES: usize = 2000;

#[derive(Serialize)]
pub(super) struct Source {
    path: String,
    /// Each is a list of stretches of text, with their classes in the style sheet.
    lines: Vec<Vec<(&'static str, String)>>,
}

impl Source {
    pub fn new(script: &Script, file: SourceFile) -> Source {
        let (index, tokens) = (script.lines(file.id), classify(file.text));
        let line = |range: std::ops::Range<usize>| {
            let end = file.text.floor_char_boundary(range.end.min(range.start + LINE_BYTES));
            let first = tokens.partition_point(|token| token.range.end <= range.start);
            let within = tokens[first..].iter().take_while(|token| token.range.start < end);
            let (mut stretches, mut written) = (Vec::new(), range.start);
            let mut add = |class, end: usize| {
                if written < end {
                    let text = file.text[written..end].replace('\t', "    ");
                    stretches.push((class, printable(&text).into_owned()));
                    written = end;
                }
            };
            for (token, class) in within.filter_map(|token| Some((token, class(token.class)?))) {
                add("", token.range.start);
                add(class, token.range.end.min(end));
            }
            add("", end);
            stretches.extend((end < range.end).then(|| ("comment", " …".to_owned())));
            stretches
        };
        let lines = (1..=index.line_count()).filter_map(|number| index.line_range(number));
        Source { path: printable(file.path).into_owned(), lines: lines.map(line).collect() }
    }
}

fn class(token: TokenClass) -> Option<&'static str> {
    match token {
        TokenClass::Comment => Some("comment"),
        TokenClass::Keyword => Some("keyword"),
        TokenClass::Number | TokenClass::String => Some("literal"),
        TokenClass::Operator => Some("operator"),
        _ => None,
    }
}

/// The path, and the constants that were replaced, since the source still shows the old ones.
pub(super) fn title(script: &Script) -> String {
    title_without(script, &[])
}

pub(super) fn title_without(script: &Script, swept: &[&str]) -> String {
    let set = script.overrides().iter().filter(|(name, _)| !swept.contains(&name.as_str()));
    match Vec::from_iter(set.cloned()) {
        settings if settings.is_empty() => script.path().to_owned(),
        settings => format!("{} with {}", script.path(), crate::table::settings(&settings)),
    }
}
