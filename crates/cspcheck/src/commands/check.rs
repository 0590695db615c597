//! `cspcheck check`

use crate::arguments::{Checking, Format, Loading, Reporting, Selection};
use crate::console::Console;
use crate::exit::Exit;
use crate::page::Page;
use crate::runner::Runner;
use cspcheck_driver::{Diagnostic, Failure, Findings, Script, Status, Verdict};
use cspcheck_report::{coverage, html, json, junit, printable, text};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// CSPm scripts; `-` is standard input
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) loading: Loading,
    #[command(flatten)]
    pub(super) selection: Selection,
    #[command(flatten)]
    pub(super) reporting: Reporting,
    /// After each pass, report the events that never happen and the components that never move
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    pub(super) checking: Checking,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    console.style.full = arguments.reporting.full;
    let page = match Page::new(arguments.reporting.html.as_deref(), &arguments.files) {
        Ok(page) => page,
        Err(error) => return Ok(console.error(error)),
    };
    let mut runner = Runner::new(arguments.checking.options());
    let mut files = Vec::new();
    for path in &arguments.files {
        if arguments.reporting.format == Format::Text && arguments.files.len() > 1 {
            let name = console.style.bold(printable(&path.to_string_lossy()));
            writeln!(console.out, "{}{name}", if files.is_empty() { "" } else { "\n" })?;
            console.flush()?;
        }
        files.push(check_file(path, arguments, &mut runner, console)?);
    }
    if arguments.reporting.format == Format::Text {
        text::summary(&mut console.out, &files, console.style)?;
    }
    finish(files, arguments.reporting.format, &page, &runner, console)
}

/// Writes the formats that are one document, and gives the exit for all the files.
pub(super) fn finish(
    files: Vec<Findings>,
    format: Format,
    page: &Page,
    runner: &Runner,
    console: &mut Console,
) -> io::Result<Exit> {
    let written = page.write(console, |out| html::check(out, &files));
    match format {
        Format::Text => {}
        Format::Json => json::files(&mut console.out, &files)?,
        Format::Junit => {
            let suites = files.iter().map(|file| (file.script.path().to_owned(), file));
            junit::write(&mut console.out, &suites.collect::<Vec<_>>(), console.style.full)?;
        }
    }
    // The process is about to end, and a long counterexample is slow to free.
    let files = files.leak();
    Ok(runner.exit(files.iter().map(Findings::status).fold(written, Status::max)))
}

fn check_file(
    path: &Path,
    arguments: &Arguments,
    runner: &mut Runner,
    console: &mut Console,
) -> io::Result<Findings> {
    let Arguments { loading, selection, reporting, .. } = arguments;
    let script = runner.load(path, &selection.options(loading));
    let mut findings = Findings::new(script.clone());
    let chosen = findings.select(&selection.only);
    console.diagnostics(&script, &findings.diagnostics())?;
    let (as_text, mut shown) = (reporting.format == Format::Text, Shown::default());

    let prints =
        if findings.is_loaded() && selection.is_everything() { script.prints().len() } else { 0 };
    for position in 0..prints {
        let printed = runner.print(position);
        if as_text {
            text::print(&mut console.out, &script, &printed, console.style)?;
        }
        if let Err(Failure::Error(error)) = &printed.value {
            shown.show(error, &script, console)?;
        }
        console.flush()?;
        findings.prints.push(printed);
    }
    for position in chosen {
        let checked = runner.check(position);
        if as_text {
            text::assertion(&mut console.out, &script, &checked, console.style)?;
        }
        if let Verdict::Error(error) = &checked.outcome.verdict {
            let mut diagnostic = error.diagnostic.clone();
            diagnostic.notes.extend(error.trace.iter().map(|trace| {
                let trace = cspcheck_report::counterexample::sequence(trace, console.style);
                format!("reached by the trace {trace}")
            }));
            shown.show(&diagnostic, &script, console)?;
        }
        console.flush()?;
        if arguments.coverage && script.has_coverage(&checked) {
            let covered = runner.coverage(position);
            if as_text {
                coverage::write(&mut console.out, &findings, &covered, console.style)?;
                console.flush()?;
            }
            findings.coverage.push(covered);
        }
        findings.assertions.push(checked);
    }
    Ok(findings)
}

/// Many checks can meet one error, which is drawn only the first time.
#[derive(Default)]
pub(super) struct Shown(std::collections::HashSet<Diagnostic>);

impl Shown {
    pub(super) fn show(
        &mut self,
        diagnostic: &Diagnostic,
        script: &Script,
        console: &mut Console,
    ) -> io::Result<()> {
        if self.0.insert(diagnostic.clone()) {
            console.diagnostics(script, &[diagnostic])
        } else {
            Ok(())
        }
    }
}
