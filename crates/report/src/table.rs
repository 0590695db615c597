//! A sweep as a table, which is written a row at a time as its runs finish.

use crate::style::width;
use crate::{Style, printable, verdict_name};
use cspcheck_driver::sweep::{Answer, Run, Settings, Sweep};
use cspcheck_driver::{Script, Status, Verdict};
use std::io::{self, Write};

const VERDICT_WIDTH: usize = "unknown".len();

pub struct Table {
    /// Of the columns of constants.
    widths: Vec<usize>,
    style: Style,
}

impl Table {
    /// Lists the chosen assertions, and heads a column with the number of each.
    pub fn begin(
        out: &mut dyn Write,
        script: &Script,
        chosen: &[usize],
        sweep: &Sweep,
        style: Style,
    ) -> io::Result<Table> {
        for &position in chosen {
            writeln!(out, "{}. {}", position + 1, printable(script.assertion(position).text))?;
        }
        let widest = |values: &[String]| values.iter().map(|value| width(value)).max().unwrap_or(0);
        let ends = sweep.least().map(|least| least.range().into_inner());
        let values = (sweep.over().iter().map(|dimension| widest(dimension.values())))
            .chain(ends.map(|(low, high)| widest(&[low.to_string(), high.to_string()])));
        let widths = sweep.names().zip(values).map(|(name, values)| width(name).max(values));
        let table = Table { widths: widths.collect(), style };

        writeln!(out)?;
        let numbers = chosen.iter().map(|position| ((position + 1).to_string(), None));
        table.line(out, sweep.names(), numbers)?;
        Ok(table)
    }

    pub fn row(&self, out: &mut dyn Write, run: &Run) -> io::Result<()> {
        let checks = run.findings.assertions.iter();
        let statuses = (checks.map(|checked| Status::from(&checked.outcome.verdict)))
            .chain((!run.findings.is_loaded()).then_some(Status::Error));
        let cells = statuses.map(|status| (verdict_name(status).to_owned(), Some(status)));
        self.line(out, run.settings.iter().map(|(_, value)| value.as_str()), cells)
    }

    /// Gives the reason for each undecided check, and the answer of each search.
    pub fn end(&self, out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
        let mut lines = Vec::new();
        for run in sweep.runs() {
            for checked in &run.findings.assertions {
                let reason = match &checked.outcome.verdict {
                    Verdict::Unknown(reason) => reason,
                    Verdict::Error(error) => &error.diagnostic.message,
                    Verdict::Pass | Verdict::Fail => continue,
                };
                let (settings, number) = (settings(&run.settings), checked.position + 1);
                lines.push(format!("{settings}, assertion {number}: {reason}"));
            }
        }
        lines.extend(answers(sweep));
        if !lines.is_empty() {
            writeln!(out)?;
        }
        lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
    }

    fn line<'a>(
        &self,
        out: &mut dyn Write,
        constants: impl Iterator<Item = &'a str>,
        verdicts: impl Iterator<Item = (String, Option<Status>)>,
    ) -> io::Result<()> {
        let mut line = String::new();
        let mut push = |painted: &str, used: usize, room: usize| {
            line.push_str(painted);
            line.extend(std::iter::repeat_n(' ', room.saturating_sub(used) + 2));
        };
        for (cell, &room) in constants.zip(&self.widths) {
            push(&printable(cell), width(cell), room);
        }
        for (cell, status) in verdicts {
            let painted = status.map_or(cell.clone(), |status| self.style.status(status, &cell));
            push(&painted, cell.len(), VERDICT_WIDTH);
        }
        writeln!(out, "{}", line.trim_end())
    }
}

/// A sentence if some runs never began, and one for each search for a least value.
pub(crate) fn answers(sweep: &Sweep) -> Vec<String> {
    let stopped = |next| format!("The sweep stopped early, before {}.", settings(&next));
    let mut lines = Vec::from_iter(sweep.pending().map(stopped));
    for (least, search) in sweep.searches().iter().filter_map(|s| Some((sweep.least()?, s))) {
        let (name, (low, high)) = (least.name(), least.range().into_inner());
        let answer = match search.answer {
            Answer::Least(value) => format!("The least {name} is {value}."),
            Answer::None => format!("No {name} in {low}..{high} makes the assertions hold."),
            Answer::Unknown { undecided, holds_at } => {
                let bound = holds_at.map(|value| format!(", though {value} is enough"));
                let bound = bound.unwrap_or_default();
                format!("The least {name} is unknown: {undecided} is undecided{bound}.")
            }
        };
        lines.push(match search.settings[..] {
            [] => answer,
            _ => format!("{}: {answer}", settings(&search.settings)),
        });
    }
    lines
}

/// `N=3 MODE=A`
pub fn settings(settings: &Settings) -> String {
    let pairs = settings.iter().map(|(name, value)| format!("{name}={value}"));
    pairs.collect::<Vec<_>>().join(" ")
}
