//! The steps of a run: each event, who took part, and the state that each was left in.

use super::columns::{Columns, Row};
use super::fold::{Stretch, abridge, fold};
use super::{Labels, names, whereabouts};
use crate::{Style, counted, thousands};
use cspcheck_driver::{Move, Run, Script, Step};
use std::io::{self, Write};

/// By default: the steps of a run, and the components of one step.
const STEPS: usize = 48;
const MOVES: usize = 5;
/// Past this many rows, the steps that most components share get one row each, bar the last few.
const ROWS: usize = 64;
const LAST_STEPS: usize = 4;

/// Returns whether anything was left out.
pub(super) fn write(
    out: &mut dyn Write,
    script: &Script,
    run: &Run,
    labels: &Labels,
    heading: &str,
    style: Style,
) -> io::Result<bool> {
    if run.steps.is_empty() {
        return Ok(false);
    }
    let mut table = Table::new(script, run, labels, style, usize::MAX);
    for widest in (1..=MOVES).rev() {
        if table.columns.rows.len() > style.limit(ROWS) {
            table = Table::new(script, run, labels, style, widest);
        }
    }
    let key = if run.steps.iter().any(|step| step.hidden) { ", with [hidden] events" } else { "" };
    writeln!(out, "\n    {heading}{key}:")?;
    table.columns.write(out, 4, style)?;
    Ok(table.abridged)
}

struct Table<'a> {
    script: &'a Script,
    run: &'a Run,
    labels: &'a Labels<'a>,
    style: Style,
    /// A step with more components than this is given one row.
    widest: usize,
    /// Number, event, component, state and line.
    columns: Columns<5>,
    /// The named state in which each component was last shown.
    shown: Vec<&'a str>,
    abridged: bool,
}

impl<'a> Table<'a> {
    fn new(
        script: &'a Script,
        run: &'a Run,
        labels: &'a Labels,
        style: Style,
        widest: usize,
    ) -> Self {
        let shown = run.components.iter().map(|component| &*component.initial.name).collect();
        let columns = Columns::default();
        let mut table =
            Table { script, run, labels, style, widest, columns, shown, abridged: false };
        let loop_start = run.loop_start.unwrap_or(usize::MAX).min(run.steps.len());
        table.add_steps(0..loop_start);
        if loop_start < run.steps.len() {
            table.columns.rows.push(Row::Remark("and then, for ever:".to_owned()));
            table.add_steps(loop_start..run.steps.len());
        }
        table
    }

    fn add_steps(&mut self, range: std::ops::Range<usize>) {
        if self.style.full {
            return range.for_each(|position| self.add_step(position, ""));
        }
        let stretches = fold_steps(&self.run.steps, range);
        let [head, middle, tail] = abridge(&stretches, STEPS);
        head.iter().for_each(|stretch| self.add_stretch(*stretch));
        if let Some((first, last)) = middle.first().zip(middle.last()) {
            self.omit(format!("… {} …", counted((last.end() - first.start) as u64, "step")));
        }
        tail.iter().for_each(|stretch| self.add_stretch(*stretch));
    }

    /// Of a repeat, the last copy is shown, so that the states are those that the run goes on from.
    fn add_stretch(&mut self, stretch: Stretch) {
        let times = thousands(stretch.times as u64);
        match (stretch.period, stretch.times) {
            (_, 1) => self.add_step(stretch.start, ""),
            (1, _) => {
                self.abridged = true;
                self.add_step(stretch.end() - 1, &format!(" ×{times}"));
            }
            (period, _) => {
                self.omit(format!("{period} steps happen {times} times; the last time:"));
                stretch.last_copy().for_each(|position| self.add_step(position, ""));
            }
        }
    }

    fn add_step(&mut self, position: usize, suffix: &str) {
        let step = &self.run.steps[position];
        let digits = self.run.steps.len().ilog10() as usize + 1;
        let mut number = format!("{:>digits$}", position + 1);
        let name = self.labels.of(&step.event);
        let mut event =
            if step.hidden { format!("[{name}]{suffix}") } else { format!("{name}{suffix}") };

        if step.moves.len() > self.widest && position + LAST_STEPS < self.run.steps.len() {
            let name = |part: &Move| self.labels.of(&self.run.components[part.component].name);
            let movers = names(&Vec::from_iter(step.moves.iter().map(name)), MOVES);
            self.columns.rows.push(Row::Cells([
                number,
                event,
                movers,
                String::new(),
                String::new(),
            ]));
            self.abridged = true;
            return;
        }
        let mut moves: Vec<&Move> = step.moves.iter().collect();
        if moves.len() > self.style.limit(MOVES) {
            moves.retain(|part| self.shown[part.component] != &*part.state.name);
            moves.truncate(MOVES - 1);
        }
        let others = (step.moves.len() - moves.len()) as u64;
        let mut add_row = |component, [state, line]: [String; 2]| {
            let (number, event) = (std::mem::take(&mut number), std::mem::take(&mut event));
            self.columns.rows.push(Row::Cells([number, event, component, state, line]));
        };
        for part in &moves {
            let component = &self.run.components[part.component].name;
            let [state, mut line] = whereabouts(self.script, component, &part.state);
            if let Some(name) = own_name(step, part) {
                line = format!("{line} (as {})", self.labels.of(name)).trim_start().to_owned();
            }
            add_row(self.labels.of(component), [self.labels.of(&state), line]);
            self.shown[part.component] = &part.state.name;
        }
        match (moves.len(), others) {
            (0, 0) => add_row(String::new(), Default::default()),
            (_, 0) => {}
            (0, _) => add_row(counted(others, "component"), Default::default()),
            _ => add_row(format!("and {}", counted(others, "other")), Default::default()),
        }
        self.abridged |= others > 0;
    }

    fn omit(&mut self, remark: String) {
        self.abridged = true;
        self.columns.rows.push(Row::Remark(remark));
    }
}

/// What a component calls the event of a step, if it was renamed.
pub(crate) fn own_name<'a>(step: &Step, part: &'a Move) -> Option<&'a str> {
    Some(&*part.event).filter(|name| *name != step.event && !["τ", "✓"].contains(name))
}

pub(crate) fn fold_steps(steps: &[Step], range: std::ops::Range<usize>) -> Vec<Stretch> {
    fold(range, |i, j| alike(&steps[i], &steps[j]))
}

/// States may differ, as a timer's do from one `tock` to the next.
fn alike(first: &Step, second: &Step) -> bool {
    let mover = |part: &Move| part.component;
    first.event == second.event
        && first.hidden == second.hidden
        && first.moves.iter().map(mover).eq(second.moves.iter().map(mover))
}
