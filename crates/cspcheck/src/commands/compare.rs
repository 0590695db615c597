//! `cspcheck compare`

use super::check::Shown;
use crate::arguments::{Checking, Loading, not_blank};
use crate::console::Console;
use crate::exit::Exit;
use crate::page::Page;
use crate::runner::Runner;
use cspcheck_driver::compare::{self, Comparison, Request};
use cspcheck_driver::sweep::{Dimension, Settings, Sweep};
use cspcheck_driver::{Failure, Input, Outcome, Script, Status};
use cspcheck_report::{compare as text, html, json};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSPm script; `-` is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The designs, as CSPm [default: the script's `Designs`]
    #[arg(value_name = "PROC", value_parser = not_blank)]
    designs: Vec<String>,
    /// Hold each design to this process, and not to the others
    #[arg(long, value_name = "SPEC", value_parser = not_blank)]
    against: Option<String>,
    /// Compare only in this model; repeat it for several [default: all three]
    #[arg(long = "model", value_name = "MODEL", value_delimiter = ',', ignore_case = true)]
    models: Vec<Model>,
    /// Compare at each value of a constant, as in N=1..6 or MODE=A,B; repeat it for every combination
    #[arg(long, value_name = "NAME=VALUES")]
    over: Vec<Dimension>,
    #[command(flatten)]
    loading: Loading,
    /// The form of the results on standard output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also write the results as a page that needs no network
    #[arg(long, value_name = "PATH", value_hint = clap::ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Show every step of each counterexample
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "UPPER")]
enum Model {
    T,
    F,
    Fd,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: Arguments, console: &mut Console) -> io::Result<Exit> {
    let Arguments { file, designs, against, models, over, loading, format, html, full, checking } =
        arguments;
    console.style.full = full;
    let (swept, in_turn) = (!over.is_empty(), format == Format::Text && against.is_none());
    let mut sweep = match super::sweep::plan(over, None, &loading) {
        Ok(sweep) => sweep,
        Err(error) => return Ok(console.error(error)),
    };
    let page = match Page::new(html.as_deref(), std::slice::from_ref(&file)) {
        Ok(page) => page,
        Err(error) => return Ok(console.error(error)),
    };
    let request = Request::new(designs, against, &chosen(&models));
    let mut options = loading.options();
    options.expressions = request.expressions();
    let mut runner = Runner::new(checking.options());
    let input = runner.read(&file, &options);
    let script = match &input {
        Ok(input) => super::sweep::first_script(input, &sweep, &mut runner),
        Err(stopped) => Script::abandoned(&file, stopped.reason()),
    };
    let first = Comparison::new(script, Settings::new(), &request);
    console.diagnostics(&first.findings.script, &first.findings.diagnostics())?;

    let (mut runs, mut shown) = (Vec::new(), Shown::default());
    while let Some(input) = input.as_ref().ok().filter(|_| first.findings.is_loaded())
        && let Some(run) = next_run(input, &first, &mut sweep, &request, &mut runner)
    {
        for error in run.findings.diagnostics().into_iter().filter(|each| each.is_error()) {
            shown.show(error, &run.findings.script, console)?;
        }
        if in_turn {
            write!(console.out, "{}", if runs.is_empty() { "" } else { "\n" })?;
            text::order(&mut console.out, &run, console.style)?;
            console.flush()?;
        }
        runs.push(run);
    }
    let written = page.write(console, |out| html::compare(out, &first, &runs));
    match format {
        Format::Text if in_turn => {}
        Format::Text => text::against(&mut console.out, &runs, console.style)?,
        Format::Json if swept => json::comparisons(&mut console.out, &first, &runs)?,
        Format::Json => json::comparison(&mut console.out, runs.first().unwrap_or(&first))?,
    }
    let unfinished = if sweep.pending().is_some() { Status::Unknown } else { Status::Pass };
    let statuses = runs.iter().chain([&first]).map(Comparison::status);
    Ok(runner.exit(statuses.fold(unfinished.max(written), Status::max)))
}

fn chosen(models: &[Model]) -> Vec<compare::Model> {
    let convert = |model: &Model| match model {
        Model::T => compare::Model::Traces,
        Model::F => compare::Model::Failures,
        Model::Fd => compare::Model::FailuresDivergences,
    };
    if models.is_empty() {
        compare::Model::ALL.into()
    } else {
        models.iter().map(convert).collect()
    }
}

fn next_run(
    input: &Input,
    first: &Comparison,
    sweep: &mut Sweep,
    request: &Request,
    runner: &mut Runner,
) -> Option<Comparison> {
    let settings = sweep.pending().filter(|_| !runner.is_halted())?;
    let mut run = match settings.is_empty() {
        true => first.clone(),
        false => Comparison::new(runner.load_input(input, &settings), settings, request),
    };
    if run.findings.is_loaded() {
        let request = request.clone();
        let designs = runner.with_checker("listing the designs", move |it| it.designs(&request));
        let designs =
            designs.unwrap_or_else(|stopped| Err(Failure::Unknown(stopped.reason().into())));
        run.decide(designs, |question| {
            let (started, owned) = (Instant::now(), question.clone());
            let outcome = runner.with_checker(&question.to_string(), move |it| it.answer(&owned));
            outcome.unwrap_or_else(|it| Outcome::abandoned(it.reason().into(), started.elapsed()))
        });
    }
    sweep.record(run.findings.clone());
    Some(run)
}
