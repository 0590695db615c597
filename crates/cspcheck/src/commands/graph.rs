//! `cspcheck graph`

use crate::arguments::{Checking, Loading, not_blank};
use crate::console::Console;
use crate::destination::Destination;
use crate::exit::Exit;
use crate::runner::Runner;
use cspcheck_driver::graph::{Form, Request};
use cspcheck_driver::{Failure, Findings, Status};
use cspcheck_report::graph::{self, MOST_SVG_ARROWS, MOST_SVG_STATES};
use cspcheck_report::thousands;
use std::io::{self, Write};
use std::path::PathBuf;

/// Graphviz cannot lay out more in any useful time. `--max-states` replaces this.
const MOST_DOT_STATES: usize = 10_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSPm script; `-` is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// A process, as CSPm
    #[arg(value_name = "PROC", value_parser = not_blank)]
    process: String,
    /// The form of the graph [default: that of the output's extension, or dot]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "PATH", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Merge the states that behave alike, and drop the hidden steps that decide nothing
    #[arg(long, alias = "minimize", conflicts_with = "normalise")]
    minimise: bool,
    /// Give the normal form, in which a trace leads to one state
    #[arg(long, alias = "normalize")]
    normalise: bool,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For Graphviz
    Dot,
    /// A picture of a small graph
    Svg,
    /// Aldebaran, for mCRL2, merc and CADP
    Aut,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    let Arguments { file, process, output, loading, checking, .. } = arguments;
    let destination =
        output.as_ref().map(|path| Destination::new(path, std::slice::from_ref(file)));
    let destination = match destination.transpose() {
        Ok(destination) => destination,
        Err(error) => return Ok(console.error(error)),
    };
    let mut runner = Runner::new(checking.options());
    let mut options = loading.options();
    options.expressions.push(process.clone());
    let findings = Findings::new(runner.load(file, &options));
    console.diagnostics(&findings.script, &findings.diagnostics())?;
    if !findings.is_loaded() {
        return Ok(runner.exit(Status::Error));
    }

    let (format, request) = (arguments.format(), arguments.request());
    let built = runner.with_checker(process, move |checker| checker.graph(0, request));
    let graph = match built.unwrap_or_else(|it| Err(Failure::Unknown(it.reason().into()))) {
        Ok(Some(graph))
            if format == Format::Svg && graph::arrow_count(&graph) > MOST_SVG_ARROWS =>
        {
            return Ok(arguments.too_large(MOST_SVG_ARROWS, "arrows", console));
        }
        Ok(Some(graph)) => graph,
        Ok(None) => {
            return Ok(arguments.too_large(
                request.most_states.unwrap_or_default(),
                "states",
                console,
            ));
        }
        Err(failure) => return Ok(runner.exit(console.failure(&findings.script, &failure)?)),
    };
    let write = |out: &mut dyn Write| match format {
        Format::Dot => graph::dot(out, process, &graph),
        Format::Svg => graph::svg(out, &graph),
        Format::Aut => graph::aut(out, &graph),
    };
    match destination.map(|destination| destination.write(write)) {
        None => write(&mut console.out)?,
        Some(Ok(())) => {}
        Some(Err(error)) => return Ok(console.error(error)),
    }
    Ok(runner.exit(Status::Pass))
}

impl Arguments {
    fn format(&self) -> Format {
        let extension = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        let implied = extension.and_then(|it| clap::ValueEnum::from_str(it, true).ok());
        self.format.or(implied).unwrap_or(Format::Dot)
    }

    fn request(&self) -> Request {
        let mut request = Request::default();
        request.form = match (self.minimise, self.normalise) {
            (true, _) => Form::Minimised,
            (_, true) => Form::Normalised,
            _ => Form::Plain,
        };
        request.named = self.format() != Format::Aut;
        request.most_states = match self.format() {
            Format::Svg => Some(MOST_SVG_STATES),
            Format::Dot if self.checking.max_states.is_none() => Some(MOST_DOT_STATES),
            _ => None,
        };
        request
    }

    fn too_large(&self, most: usize, things: &str, console: &mut Console) -> Exit {
        let (process, most) = (&self.process, thousands(most as u64));
        let exit = console
            .error(format_args!("`{process}` is too large to draw: it has over {most} {things}"));
        let advice = [
            (!self.minimise && !self.normalise, "shrink it with `--minimise` or `--normalise`"),
            (true, "hide the events that do not matter, or lower a constant with `--set`"),
            (self.format() == Format::Svg, "give `--format dot`, and draw that with Graphviz"),
            (self.format() == Format::Dot, "allow more states with `--max-states`"),
            (true, "export it with `--format aut`, or step through it with `cspcheck explore`"),
        ];
        for (_, advice) in advice.iter().filter(|(applies, _)| *applies) {
            console.log(&format!("  = {advice}\n"));
        }
        exit
    }
}
