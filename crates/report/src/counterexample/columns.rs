//! Rows of cells in aligned columns.

use crate::Style;
use crate::style::width;
use std::io::{self, Write};

/// Neither a very wide cell nor the last of its row widens the column.
#[derive(Default)]
pub(super) struct Columns<const N: usize> {
    pub(super) rows: Vec<Row<N>>,
}

pub(super) enum Row<const N: usize> {
    Cells([String; N]),
    Remark(String),
}

impl<const N: usize> Columns<N> {
    /// A wide cell of an early column would push more aside.
    fn widest(column: usize) -> usize {
        if column + 2 < N { 32 } else { 48 }
    }

    /// Column `dim` is the one that matters least.
    pub(super) fn write(&self, out: &mut dyn Write, dim: usize, style: Style) -> io::Result<()> {
        let mut widths = [0; N];
        for row in &self.rows {
            let Row::Cells(cells) = row else { continue };
            let last = cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
            for (column, (widest, cell)) in widths.iter_mut().zip(cells).enumerate() {
                let is_aligned = column < last && width(cell) <= Self::widest(column);
                *widest = width(cell).min(if is_aligned { usize::MAX } else { 1 }).max(*widest);
            }
        }
        for row in &self.rows {
            let cells = match row {
                Row::Cells(cells) => cells,
                Row::Remark(remark) => {
                    writeln!(out, "      {}", style.dim(remark))?;
                    continue;
                }
            };
            let mut padding = 6;
            for (column, (cell, widest)) in cells.iter().zip(widths).enumerate() {
                if !cell.is_empty() {
                    let painted = if column == dim { &style.dim(cell) } else { cell };
                    write!(out, "{:padding$}{painted}", "")?;
                    padding = 0;
                }
                if widest > 0 {
                    padding += widest.saturating_sub(width(cell)) + 2;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
