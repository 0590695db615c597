//! Diagnostics with their source, drawn by codespan-reporting.

use crate::escape::{is_unprintable, printable_lines};
use crate::{Style, counted, printable};
use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, Config, termcolor};
use cspcheck_driver::{Diagnostic, FileId, Label, Script, Severity, Span};
use std::io::{self, Write};
use std::ops::Range;

/// The first errors are the ones to mend, so they must not scroll away.
const SHOWN: usize = 50;
/// Generated scripts have lines of megabytes. A longer line than this is shown only in part.
const LONG_LINE: usize = 300;

/// Errors come before warnings.
pub fn write_all(
    out: &mut dyn Write,
    script: &Script,
    diagnostics: &[&Diagnostic],
    style: Style,
) -> io::Result<()> {
    let mut diagnostics = diagnostics.to_vec();
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    let (shown, rest) = diagnostics.split_at(diagnostics.len().min(style.limit(SHOWN)));
    for diagnostic in shown {
        write(out, script, diagnostic, style)?;
    }
    if !rest.is_empty() {
        let rest = counted(rest.len() as u64, "more diagnostic");
        writeln!(out, "{rest} not shown; `--full` shows all\n")?;
    }
    Ok(())
}

pub fn write(
    out: &mut dyn Write,
    script: &Script,
    diagnostic: &Diagnostic,
    style: Style,
) -> io::Result<()> {
    let mut excerpts = Excerpts { script, excerpts: Vec::new() };
    let primary = diagnostic.primary.iter().map(|label| (LabelStyle::Primary, label));
    let related = diagnostic.related.iter().map(|label| (LabelStyle::Secondary, label));
    let labels = primary.chain(related).map(|(kind, label)| excerpts.label(kind, label)).collect();
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Hint => codespan::Severity::Help,
    };
    let drawn = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code.0)
        .with_message(printable_lines(&diagnostic.message))
        .with_labels(labels)
        .with_notes(diagnostic.notes.iter().map(|note| printable_lines(note)).collect());

    let mut buffer =
        if style.colour { termcolor::Buffer::ansi() } else { termcolor::Buffer::no_color() };
    term::emit_to_write_style(&mut buffer, &Config::default(), &excerpts, &drawn)
        .map_err(io::Error::other)?;
    out.write_all(buffer.as_slice())
}

/// The source that one diagnostic shows. To codespan, each excerpt is a file.
struct Excerpts<'a> {
    script: &'a Script,
    excerpts: Vec<Excerpt>,
}

struct Excerpt {
    file: FileId,
    /// The bytes of the file that `text` stands for, one for one.
    range: Range<usize>,
    text: String,
    /// The line that it starts in, from 1.
    first_line: u32,
}

impl Excerpts<'_> {
    fn label(&mut self, kind: LabelStyle, label: &Label) -> codespan::Label<usize> {
        let file = label.span.file;
        let text = self.script.source(file).text;
        let start = text.floor_char_boundary(label.span.start as usize);
        let end = text.ceil_char_boundary(label.span.end as usize).max(start);
        let range = self.surroundings(file, start..end);
        let covers = |old: &Excerpt| {
            old.file == file && old.range.start <= start && end.min(range.end) <= old.range.end
        };
        let id = self.excerpts.iter().position(covers).unwrap_or_else(|| {
            let first_line = self.script.lines(file).line_column(range.start as u32).line;
            let text = defused(&text[range.clone()]);
            self.excerpts.push(Excerpt { file, range: range.clone(), text, first_line });
            self.excerpts.len() - 1
        });
        let shown = &self.excerpts[id].range;
        codespan::Label::new(kind, id, start - shown.start..end.min(shown.end) - shown.start)
            .with_message(printable(&label.message))
    }

    /// The lines around `label`, far enough to take in a nearby label but never a long line.
    fn surroundings(&self, file: FileId, label: Range<usize>) -> Range<usize> {
        const REACH: u32 = 500;
        let (text, lines) = (self.script.source(file).text, self.script.lines(file));
        let line = lines.line_column(label.start as u32).line;
        let own = lines.line_range(line).unwrap_or(label.clone());
        if own.len() > LONG_LINE {
            let start = own.start.max(text.floor_char_boundary(label.start.saturating_sub(40)));
            return start..own.end.min(text.floor_char_boundary(label.start + 60)).max(label.start);
        }
        let short = |line| lines.line_range(line).filter(|range| range.len() <= LONG_LINE);
        let first = (line.saturating_sub(REACH)..line).rev().map_while(short).last();
        let last = (line + 1..line + REACH).map_while(short).last();
        first.map_or(own.start, |range| range.start)
            ..last.map_or(own.end, |range| range.end).max(label.start)
    }

    fn location(&self, id: usize, offset: usize) -> cspcheck_driver::Location<'_> {
        let Excerpt { file, range, .. } = &self.excerpts[id];
        let start = (range.start + offset) as u32;
        self.script.locate(Span { file: *file, start, end: start })
    }
}

/// Replaces what a terminal would obey, keeping every byte offset.
fn defused(text: &str) -> String {
    let defuse = |c: char| match c {
        '\t' | '\n' | '\r' => c,
        _ if is_unprintable(c) => ['?', '¿', '\u{fffd}'][c.len_utf8() - 1],
        _ => c,
    };
    text.chars().map(defuse).collect()
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, files::Error> {
        Ok(printable(self.location(id, 0).path).into_owned())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(&self.excerpts[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, files::Error> {
        Ok((self.location(id, offset).line - self.excerpts[id].first_line) as usize)
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, files::Error> {
        Ok(self.excerpts[id].first_line as usize + line)
    }

    fn column_number(&'a self, id: usize, _: usize, offset: usize) -> Result<usize, files::Error> {
        Ok(self.location(id, offset).column as usize)
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, files::Error> {
        let Excerpt { file, range, first_line, .. } = &self.excerpts[id];
        let lines = self.script.lines(*file);
        // Codespan takes a line to run up to the next one.
        let start_of = |line: usize| {
            let start = lines.line_range(first_line + line as u32).map_or(range.end, |l| l.start);
            start.clamp(range.start, range.end) - range.start
        };
        Ok(start_of(line)..start_of(line + 1))
    }
}
