//! `cspcheck explore`

mod command;
mod prompt;
mod session;

use crate::arguments::{Checking, Loading, not_blank};
use crate::console::Console;
use crate::exit::Exit;
use crate::runner::Runner;
use cspcheck_driver::explore::Exploration;
use cspcheck_driver::{Checker, Findings, Options, Status};
use cspcheck_report::text;
use prompt::Prompt;
use session::Session;
use std::io;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = command::HELP)]
pub struct Arguments {
    /// A CSPm script
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// A process, as CSPm
    #[arg(value_name = "PROC", value_parser = not_blank, required_unless_present = "from")]
    process: Option<String>,
    /// Start at the end of the counterexample of assertion number X, or of the one whose text contains X
    #[arg(long, value_name = "X", value_parser = not_blank, conflicts_with = "process")]
    from: Option<String>,
    /// Where `random` starts; the same seed and commands give the same run
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    #[command(flatten)]
    loading: Loading,
    /// Show every choice and step, with nothing folded
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    checking: Checking,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    if arguments.file.as_os_str() == "-" {
        return Ok(console
            .error("`explore` reads commands from standard input, so the script must be a file"));
    }
    console.style.full = arguments.full;
    let options = arguments.checking.options();
    let mut runner = Runner::new(options.clone());
    let status = match start(arguments, options, &mut runner, console)? {
        Ok(exploration) => {
            Session::new(exploration, arguments.seed, console).run(Prompt::new()?, &runner)?
        }
        Err(status) => status,
    };
    Ok(runner.exit(status))
}

/// An exploration stays on the thread that reads the commands, so it has a checker of its own.
fn start(
    arguments: &Arguments,
    options: Options,
    runner: &mut Runner,
    console: &mut Console,
) -> io::Result<Result<Exploration, Status>> {
    let mut loading = arguments.loading.options();
    loading.expressions.extend(arguments.process.clone());
    let script = runner.load(&arguments.file, &loading);
    let mut findings = Findings::new(script.clone());
    let chosen = arguments.from.as_ref().map(|from| findings.select(std::slice::from_ref(from)));
    console.diagnostics(&script, &findings.diagnostics())?;
    let Some(checker) = Checker::new(&script, options).filter(|_| findings.is_loaded()) else {
        return Ok(Err(Status::Error));
    };
    let started = match chosen.as_deref() {
        None => Exploration::new(checker, 0).map(Some),
        Some(&[position]) => {
            let checked = runner.check(position);
            text::assertion(&mut console.out, &script, &checked, console.style)?;
            console.flush()?;
            let Some(found) = &checked.outcome.counterexample else {
                console.error("the assertion has no counterexample to start from");
                let undecided = Status::from(&checked.outcome.verdict) == Status::Unknown;
                return Ok(Err(if undecided { Status::Unknown } else { Status::Error }));
            };
            Exploration::of_counterexample(checker, position, found)
        }
        Some(several) => {
            let numbers: Vec<_> = several.iter().map(|at| (at + 1).to_string()).collect();
            console.error(format_args!(
                "`--from` fits assertions {}; give one number",
                numbers.join(", ")
            ));
            return Ok(Err(Status::Error));
        }
    };
    Ok(match started {
        Ok(Some(exploration)) => Ok(exploration),
        Ok(None) => {
            console.error("the process cannot take the counterexample's steps one at a time");
            Err(Status::Error)
        }
        Err(failure) => Err(console.failure(&script, &failure)?),
    })
}
