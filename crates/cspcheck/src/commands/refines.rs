//! `cspcheck refines`: the flags, output and exit codes of FDR's command of that name.

use crate::arguments::{Checking, Loading, thread_count};
use crate::console::Console;
use crate::exit::Exit;
use crate::runner::Runner;
use cspcheck_driver::{Findings, Script, Status};
use cspcheck_report::fdr::{Detail, json, plain};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::slice;

const TUNING_PREFIXES: [&str; 4] = ["--refinement-", "--compiler-", "--cspm-", "--cluster-"];
const WORKERS: &str = "--refinement-bfs-workers";

#[derive(clap::Args)]
#[command(version, disable_version_flag = true, display_name = "cspcheck")]
#[command(after_help = "FDR's other --refinement-, --compiler- and --cspm- flags are ignored.")]
pub struct Arguments {
    /// CSPm scripts; `-` is standard input
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The form of the results
    #[arg(short, long, default_value = "colour", overrides_with = "format")]
    format: Format,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    /// Print verdicts only
    #[arg(short, long)]
    brief: bool,
    /// Add each component's share of a counterexample
    #[arg(short, long)]
    divide: bool,
    /// Add the trace with its hidden events named
    #[arg(long)]
    reveal_taus: bool,
    /// Load and type-check only
    #[arg(short, long)]
    typecheck: bool,
    /// The same as --threads, with 0 for all cores
    #[arg(long, value_name = "N", value_parser = thread_count(0))]
    refinement_bfs_workers: Option<usize>,
    /// Print the version
    #[arg(short = 'v', long, action = clap::ArgAction::Version)]
    version: (),
    #[arg(long, hide = true, aliases = ["remote", "remote-path"], value_parser = unsupported)]
    archive: Option<String>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[value(alias = "color")]
    Colour,
    Plain,
    /// JSON is also YAML, so this serves for both.
    #[value(alias = "yaml", help = None)]
    Json,
    #[value(name = "framed_json")]
    FramedJson,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    let mut options = arguments.checking.options();
    options.threads = options.threads.or(arguments.refinement_bfs_workers.filter(|&n| n > 0));
    let mut runner = Runner::new(options);
    if arguments.quiet {
        runner.hide_progress();
    }
    console.style.colour &= arguments.format == Format::Colour;

    let mut incomplete = false;
    for path in &arguments.files {
        let script = runner.load(path, &arguments.loading.options());
        incomplete |= check_file(&script, arguments, &mut runner, console)?;
    }
    // As with FDR, a verdict is in the output and not in the exit code.
    let for_people = matches!(arguments.format, Format::Colour | Format::Plain);
    Ok(runner.exit(if incomplete && for_people { Status::Fail } else { Status::Pass }))
}

/// Returns whether anything was left without a result.
fn check_file(
    script: &Script,
    arguments: &Arguments,
    runner: &mut Runner,
    console: &mut Console,
) -> io::Result<bool> {
    let Arguments { format, brief, divide, reveal_taus, typecheck, .. } = *arguments;
    let detail = Detail { divide, reveal_taus };
    let mut findings = Findings::new(script.clone());
    if matches!(format, Format::Colour | Format::Plain) {
        console.diagnostics(script, &findings.diagnostics())?;
    }
    let to_run = |count| 0..if typecheck || script.has_errors() { 0 } else { count };

    for position in to_run(script.prints().len()) {
        let (printed, out) = (runner.print(position), &mut console.out);
        match format {
            Format::Json => {}
            Format::FramedJson => json::write(out, script, &[], slice::from_ref(&printed), detail)?,
            Format::Colour | Format::Plain => plain::print(out, script, &printed)?,
        }
        console.flush()?;
        findings.prints.push(printed);
    }
    for position in to_run(script.assertions().len()) {
        let (mut checked, out) = (runner.check(position), &mut console.out);
        checked.outcome.counterexample.take_if(|_| brief);
        match format {
            Format::Json => {}
            Format::FramedJson => json::write(out, script, slice::from_ref(&checked), &[], detail)?,
            _ if brief => plain::brief(out, script, &checked, console.style)?,
            _ => plain::assertion(out, script, &checked, detail, console.style)?,
        }
        console.flush()?;
        findings.assertions.push(checked);
    }

    let Findings { assertions, prints, .. } = &findings;
    let no_frames = assertions.is_empty() && prints.is_empty();
    if format == Format::Json || (format == Format::FramedJson && no_frames) {
        json::write(&mut console.out, script, assertions, prints, detail)?;
    }
    let mut statuses = assertions.iter().map(|checked| Status::from(&checked.outcome.verdict));
    Ok(matches!(findings.status(), Status::Error | Status::Unknown)
        || statuses.any(|status| status == Status::Unknown))
}

/// Removes the flags that tune FDR's own engine. There are too many to declare, so a word that
/// follows one is taken for its value unless it is plainly a flag or a script.
pub fn without_tuning(words: Vec<OsString>) -> Vec<OsString> {
    let mut kept = Vec::new();
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        let flag = word.to_string_lossy();
        if !TUNING_PREFIXES.iter().any(|prefix| flag.starts_with(prefix))
            || flag.starts_with(WORKERS)
        {
            kept.push(word);
        } else if !flag.contains('=') {
            words.next_if(|next| {
                let path = Path::new(next);
                let is_script = path.is_file() || path.extension().is_some_and(|end| end == "csp");
                !is_script && !next.to_string_lossy().starts_with('-')
            });
        }
    }
    kept
}

fn unsupported(_: &str) -> Result<String, &'static str> {
    Err("cspcheck has no --archive, --remote or --remote-path; run it where the scripts are")
}
