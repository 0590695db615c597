//! Text in aligned columns.

use crate::style::width;
use crate::{Style, printable};
use cspcheck_driver::Status;
use std::io::{self, Write};

/// Its text, and the status that colours it.
pub(crate) type Cell = (String, Option<Status>);

pub(crate) fn plain(text: impl Into<String>) -> Cell {
    (text.into(), None)
}

/// Each row is indented.
pub(crate) fn write(out: &mut dyn Write, rows: &[Vec<Cell>], style: Style) -> io::Result<()> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (widest, (text, _)) in widths.iter_mut().zip(row) {
            *widest = width(&printable(text)).max(*widest);
        }
    }
    for row in rows {
        let mut line = String::from("    ");
        for ((text, status), widest) in row.iter().zip(&widths) {
            let text = printable(text);
            line += &status.map_or_else(|| text.to_string(), |status| style.status(status, &text));
            line.extend(std::iter::repeat_n(' ', widest - width(&text) + 2));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
