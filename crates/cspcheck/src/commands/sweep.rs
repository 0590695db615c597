//! `cspcheck sweep`

use super::check::Shown;
use crate::arguments::{Checking, Format, Loading, Reporting, Selection};
use crate::console::Console;
use crate::exit::Exit;
use crate::page::Page;
use crate::runner::Runner;
use cspcheck_driver::sweep::{Dimension, Interval, Sweep, SweepError};
use cspcheck_driver::{Findings, Input, Script};
use cspcheck_report::table::{self, Table};
use cspcheck_report::{html, json, junit};
use std::io;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("constants").required(true).multiple(true))]
pub struct Arguments {
    /// A CSPm script; `-` is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Try each value of a constant, as in N=1..6 or MODE=A,B; repeat it for every combination
    #[arg(long, value_name = "NAME=VALUES", group = "constants")]
    over: Vec<Dimension>,
    /// Find the least value at which the chosen assertions hold
    #[arg(long, value_name = "NAME=LO..HI", group = "constants")]
    least: Option<Interval>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    checking: Checking,
}

pub fn run(arguments: Arguments, console: &mut Console) -> io::Result<Exit> {
    let Arguments { file, over, least, loading, selection, reporting, checking } = arguments;
    console.style.full = reporting.full;
    let mut sweep = match plan(over, least, &loading) {
        Ok(sweep) => sweep,
        Err(error) => return Ok(console.error(error)),
    };
    let page = match Page::new(reporting.html.as_deref(), std::slice::from_ref(&file)) {
        Ok(page) => page,
        Err(error) => return Ok(console.error(error)),
    };
    let mut runner = Runner::new(checking.options());
    let input = runner.read(&file, &selection.options(&loading));
    let (first, chosen) = match &input {
        Ok(input) => probe(input, &sweep, &selection, &mut runner),
        Err(stopped) => (Findings::new(Script::abandoned(&file, stopped.reason())), Vec::new()),
    };
    console.diagnostics(&first.script, &first.diagnostics())?;

    if let Some(input) = input.ok().filter(|_| first.is_loaded()) {
        let table = (reporting.format == Format::Text)
            .then(|| Table::begin(&mut console.out, &first.script, &chosen, &sweep, console.style))
            .transpose()?;
        run_all(&input, &chosen, &mut sweep, table.as_ref(), &mut runner, console)?;
    }
    let written = page.write(console, |out| html::sweep(out, &first, &sweep));
    match reporting.format {
        Format::Text => {}
        Format::Json => json::sweep(&mut console.out, &first, &sweep)?,
        Format::Junit => {
            let path = first.script.path();
            let unloaded = (!first.is_loaded()).then(|| (path.to_owned(), &first));
            let runs = (sweep.runs().iter())
                .map(|run| (format!("{path} {}", table::settings(&run.settings)), &run.findings));
            let suites: Vec<_> = unloaded.into_iter().chain(runs).collect();
            junit::write(&mut console.out, &suites, reporting.full)?;
        }
    }
    Ok(runner.exit(first.status().max(sweep.status()).max(written)))
}

pub(super) fn plan(
    over: Vec<Dimension>,
    least: Option<Interval>,
    loading: &Loading,
) -> Result<Sweep, String> {
    let sweep = Sweep::new(over, least).map_err(|error| error.to_string())?;
    if let Some(name) = sweep.names().find(|name| loading.set.iter().any(|(set, _)| set == name)) {
        return Err(format!("`{name}` is both set and swept"));
    }
    Ok(sweep)
}

/// Loads the script with each kind of value, as far as the first mistake.
pub(super) fn first_script(input: &Input, sweep: &Sweep, runner: &mut Runner) -> Script {
    let mut scripts = sweep.probes().into_iter().map(|probe| runner.load_input(input, &probe));
    let first = scripts.next().expect("a sweep has a first run");
    let script = if first.has_errors() { None } else { scripts.find(Script::has_errors) };
    script.unwrap_or(first)
}

/// Finds any mistake before the first run, and chooses assertions.
fn probe(
    input: &Input,
    sweep: &Sweep,
    selection: &Selection,
    runner: &mut Runner,
) -> (Findings, Vec<usize>) {
    let mut findings = Findings::new(first_script(input, sweep, runner));
    let chosen = findings.select(&selection.only);
    if findings.is_loaded() && chosen.is_empty() {
        findings.remarks = vec![SweepError::no_assertions(input.path()).into()];
    }
    (findings, chosen)
}

fn run_all(
    input: &Input,
    chosen: &[usize],
    sweep: &mut Sweep,
    table: Option<&Table>,
    runner: &mut Runner,
    console: &mut Console,
) -> io::Result<()> {
    let mut shown = Shown::default();
    while let Some(settings) = sweep.pending().filter(|_| !runner.is_halted()) {
        console.flush()?;
        let mut findings = Findings::new(runner.load_input(input, &settings));
        if findings.is_loaded() {
            findings.assertions.extend(chosen.iter().map(|&position| runner.check(position)));
        }
        for error in findings.diagnostics().into_iter().filter(|each| each.is_error()) {
            shown.show(error, &findings.script, console)?;
        }
        sweep.record(findings);
        if let Some((table, run)) = table.zip(sweep.runs().last()) {
            table.row(&mut console.out, run)?;
        }
    }
    table.map_or(Ok(()), |table| table.end(&mut console.out, sweep))
}
