//! Rows of cells in aligned columns.

use crate::Style;
use crate::style::width;
use std::io::{self, Write};

/// One wide cell does not widen its whole column.
#[derive(Default)]
pub(super) struct Columns<const N: usize> {
    pub(super) rows: Vec<Row<N>>,
}

pub(super) enum Row<const N: usize> {
    Cells([String; N]),
    Remark(String),
}

impl<const N: usize> Columns<N> {
    const WIDEST: usize = 40;

    /// Column `dim` is the one that matters least.
    pub(super) fn write(&self, out: &mut dyn Write, dim: usize, style: Style) -> io::Result<()> {
        let mut widths = [0; N];
        for row in &self.rows {
            let Row::Cells(cells) = row else { continue };
            for (widest, cell) in widths.iter_mut().zip(cells) {
                *widest = width(cell).min(Self::WIDEST).max(*widest);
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
