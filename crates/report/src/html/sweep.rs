//! The page of `sweep`: a grid of verdicts.

use super::{Page, source, text};
use crate::{counted, table};
use cspcheck_driver::sweep::{Run, Sweep};
use cspcheck_driver::{Findings, Status};
use std::io::{self, Write};

/// `loading` is the script as it was loaded before the first run.
pub fn sweep(out: &mut dyn Write, loading: &Findings, sweep: &Sweep) -> io::Result<()> {
    let mut page = Page::default();
    page.diagnostics(loading)?;
    for answer in table::answers(sweep) {
        writeln!(page.overview, r#"<p class="answer">{}</p>"#, text(&answer))?;
    }
    let fullest = sweep.runs().iter().map(|run| &run.findings).max_by_key(|it| it.assertions.len());
    if let Some(findings) = fullest {
        writeln!(page.overview, r#"<div class="panels">"#)?;
        for column in 0..findings.assertions.len().max(1) {
            let caption = findings.assertions.get(column).map(|checked| {
                let assertion = findings.script.assertion(checked.position);
                format!("{}. {}", checked.position + 1, assertion.text)
            });
            grid(&mut page, sweep, column, &caption.unwrap_or_default())?;
        }
        writeln!(page.overview, "</div>")?;
    }
    let mut summary = counted(sweep.runs().len() as u64, "run");
    if sweep.pending().is_some() {
        summary.push_str("; the sweep did not finish");
    }
    let swept: Vec<_> = sweep.names().collect();
    page.write(out, &source::title_without(&loading.script, &swept), &summary)
}

/// One assertion, with the last constant across and every combination of the others down.
fn grid<'a>(page: &mut Page<'a>, sweep: &'a Sweep, column: usize, caption: &str) -> io::Result<()> {
    let names: Vec<_> = sweep.names().collect();
    let Some((across, down)) = names.split_last() else { return Ok(()) };
    let rows =
        || sweep.runs().chunk_by(|a, b| a.settings[..down.len()] == b.settings[..down.len()]);
    // A search for the least value ends each row early, but every row starts alike.
    let longest = rows().max_by_key(|row| row.len()).unwrap_or_default();

    let out = &mut page.overview;
    write!(out, r#"<table class="grid"><caption><code>{}</code></caption><tr>"#, text(caption))?;
    for name in down {
        write!(out, r#"<th rowspan="2">{}</th>"#, text(name))?;
    }
    write!(out, r#"<th colspan="{}">{}</th></tr><tr>"#, longest.len(), text(across))?;
    for run in longest {
        write!(out, r#"<th scope="col">{}</th>"#, text(&run.settings[down.len()].1))?;
    }
    for row in rows() {
        write!(page.overview, "</tr>\n<tr>")?;
        for (_, value) in &row[0].settings[..down.len()] {
            write!(page.overview, r#"<th scope="row">{}</th>"#, text(value))?;
        }
        row.iter().try_for_each(|run| cell(page, run, column))?;
    }
    writeln!(page.overview, "</tr></table>")
}

fn cell<'a>(page: &mut Page<'a>, run: &'a Run, column: usize) -> io::Result<()> {
    let settings = table::settings(&run.settings);
    match run.findings.assertions.get(column) {
        Some(checked) => {
            let detail = page.data.assertion(&run.findings.script, checked, &settings);
            page.cell(detail, Status::from(&checked.outcome.verdict))
        }
        None => {
            let detail = page.data.unloaded(&run.findings, &settings);
            page.cell(detail, Status::Error)
        }
    }
}
