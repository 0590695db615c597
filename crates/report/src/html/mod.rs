//! Self-contained pages, which need no network.
//!
//! A page is an overview, which is written here, above a viewer, which the scripts in `assets` fill
//! from the page's [`Data`] when a verdict is chosen. They build elements and never parse markup.

mod check;
mod compare;
mod data;
mod hasse;
mod source;
mod sweep;

pub use check::check;
pub use compare::compare;
pub use sweep::sweep;

use crate::{Style, diagnostics, json, printable, verdict_name, xml};
use cspcheck_driver::{Findings, Status};
use data::{Data, DetailId};
use std::io::{self, Write};

const STYLE: &str = include_str!("assets/page.css");
const VIEWER: &str = include_str!("assets/viewer.html");
const SCRIPTS: [&str; 5] = [
    include_str!("assets/elements.js"),
    include_str!("assets/source.js"),
    include_str!("assets/diagram.js"),
    include_str!("assets/stepper.js"),
    include_str!("assets/page.js"),
];
/// The browser itself then refuses to fetch anything.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

#[derive(Default)]
struct Page<'a> {
    overview: Vec<u8>,
    data: Data<'a>,
}

impl Page<'_> {
    /// A button that shows a detail in the viewer. `content` is markup.
    fn choice(&mut self, detail: DetailId, status: Status, content: &str) -> io::Result<()> {
        let class = verdict_name(status);
        write!(
            self.overview,
            r#"<button class="{class}" data-detail="{detail}">{content}</button>"#
        )
    }

    /// A cell of a table of verdicts.
    fn cell(&mut self, detail: DetailId, status: Status) -> io::Result<()> {
        write!(self.overview, "<td>")?;
        self.choice(detail, status, verdict_name(status))?;
        write!(self.overview, "</td>")
    }

    /// Errors are open to view, and warnings alone are folded away.
    fn diagnostics(&mut self, findings: &Findings) -> io::Result<()> {
        let (all, mut drawn) = (findings.diagnostics(), Vec::new());
        if all.is_empty() {
            return Ok(());
        }
        diagnostics::write_all(&mut drawn, &findings.script, &all, Style::default())?;
        let open = if findings.is_loaded() { "" } else { " open" };
        let count = crate::counted(all.len() as u64, "diagnostic");
        let drawn = xml(&String::from_utf8_lossy(&drawn).replace('\r', ""));
        writeln!(
            self.overview,
            "<details{open}><summary>{count}</summary><pre>{drawn}</pre></details>"
        )
    }

    fn write(self, out: &mut dyn Write, title: &str, summary: &str) -> io::Result<()> {
        let mut data = Vec::new();
        json::write(&mut data, &self.data)?;
        // Only a `<` can end a script element early, and in JSON it stands only within a string.
        let data = String::from_utf8_lossy(&data).replace('<', "\\u003c");
        let (title, summary, version) = (text(title), text(summary), env!("CARGO_PKG_VERSION"));
        writeln!(
            out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · cspcheck</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1><p>{summary}</p><small>cspcheck {version}</small></header>
<section id="overview">
{overview}</section>
{VIEWER}<script id="data" type="application/json">{data}</script>
<script type="module">
{scripts}</script>
</body>
</html>"#,
            overview = String::from_utf8_lossy(&self.overview),
            scripts = SCRIPTS.join("\n"),
        )
    }
}

/// One line of text, as markup.
fn text(text: &str) -> String {
    xml(&printable(text))
}

/// What a text renderer writes.
fn rendered(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim_end().to_owned())
}
