//! `cspcheck eval`

use crate::arguments::{Checking, Loading};
use crate::console::Console;
use crate::exit::Exit;
use crate::runner::Runner;
use cspcheck_driver::{Failure, Findings, Status};
use cspcheck_report::{json, printable};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSPm script; `-` is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// An expression in the scope of the script's top level
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,
    #[command(flatten)]
    loading: Loading,
    /// The form of the value on standard output
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    let mut runner = Runner::new(arguments.checking.options());
    let mut options = arguments.loading.options();
    options.expressions.push(arguments.expression.clone());
    let mut findings = Findings::new(runner.load(&arguments.file, &options));
    let value = findings.is_loaded().then(|| runner.evaluate(|checker| checker.eval(0)));

    let mut status = Status::Pass;
    match &value {
        Some(Err(Failure::Error(error))) => findings.remarks.push(*error.clone()),
        Some(Err(Failure::Unknown(reason))) => {
            console.undecided(reason);
            status = Status::Unknown;
        }
        _ => {}
    }
    console.diagnostics(&findings.script, &findings.diagnostics())?;
    match (arguments.format, &value) {
        (Format::Json, _) => json::evaluation(&mut console.out, &findings, value.as_ref())?,
        (Format::Text, Some(Ok(value))) => writeln!(console.out, "{}", printable(value))?,
        (Format::Text, _) => {}
    }
    Ok(runner.exit(status.max(findings.status())))
}
