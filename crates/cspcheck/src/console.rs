//! Standard output for results, and standard error for everything else.

use crate::exit::Exit;
use anstream::{AutoStream, ColorChoice};
use cspcheck_driver::{Diagnostic, Failure, Script, Status};
use cspcheck_report::{Style, diagnostics, printable};
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Colour {
    Auto,
    Always,
    Never,
}

pub struct Console {
    /// Buffered: [`flush`](Self::flush) it before any long wait.
    pub out: BufWriter<Box<dyn Write>>,
    /// For standard output.
    pub style: Style,
    error_colour: bool,
}

impl Console {
    pub fn new(colour: Colour) -> Self {
        let wanted = |detected| match colour {
            Colour::Auto => detected != ColorChoice::Never,
            Colour::Always => true,
            Colour::Never => false,
        };
        let stdout = io::stdout();
        let colour = wanted(AutoStream::choice(&stdout));
        let style = Style { colour, full: false, times: stdout.is_terminal() };
        let out: Box<dyn Write> =
            if colour { Box::new(AutoStream::always(stdout)) } else { Box::new(stdout) };
        let error_colour = wanted(AutoStream::choice(&io::stderr()));
        Console { out: BufWriter::with_capacity(1 << 16, out), style, error_colour }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Results so far are written first, so that the two streams read in order.
    pub fn diagnostics(&mut self, script: &Script, all: &[&Diagnostic]) -> io::Result<()> {
        self.flush()?;
        let mut text = Vec::new();
        diagnostics::write_all(&mut text, script, all, self.error_style())?;
        self.log(&String::from_utf8_lossy(&text));
        Ok(())
    }

    /// For a mistake that is in no script.
    pub fn error(&mut self, message: impl Display) -> Exit {
        self.complain(Status::Error, "error", message);
        Exit::ERROR
    }

    /// For work that stopped without an answer.
    pub fn undecided(&mut self, reason: impl Display) {
        self.complain(Status::Unknown, "unknown", reason);
    }

    /// For work on a script that gave no result.
    pub fn failure(&mut self, script: &Script, failure: &Failure) -> io::Result<Status> {
        self.flush()?;
        match failure {
            Failure::Error(error) => self.diagnostics(script, &[error])?,
            Failure::Unknown(reason) => self.undecided(reason),
        }
        Ok(failure.into())
    }

    /// After the results could not be written.
    pub fn failed(&mut self, error: &io::Error) -> Exit {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Exit::ClosedPipe,
            _ => self.error(format_args!("cannot write the results: {error}")),
        }
    }

    /// Results matter more than the log, so a broken standard error stops nothing.
    pub fn log(&mut self, text: &str) {
        let _ = AutoStream::always(io::stderr()).write_all(text.as_bytes());
    }

    fn complain(&mut self, status: Status, label: &str, message: impl Display) {
        let label = self.error_style().status(status, label);
        self.log(&format!("{label}: {}\n", printable(&message.to_string())));
    }

    fn error_style(&self) -> Style {
        Style { colour: self.error_colour, ..self.style }
    }
}
