//! The page of `compare`: the order of the designs, and a table of every pair.

use super::{Page, hasse, source, text};
use crate::compare::{conjunction, grouped, sentences};
use crate::counted;
use crate::table::settings;
use cspcheck_driver::Status;
use cspcheck_driver::compare::{Comparison, Inference, Relation};
use indexmap::IndexSet;
use std::io::{self, Write};

/// `loading` is the comparison as it was loaded before the first run.
pub fn compare(out: &mut dyn Write, loading: &Comparison, runs: &[Comparison]) -> io::Result<()> {
    let mut page = Page::default();
    page.diagnostics(&loading.findings)?;
    for run in runs.iter().filter(|run| run.designs.is_empty()) {
        let at =
            if run.settings.is_empty() { String::new() } else { settings(&run.settings) + ": " };
        let reason = run.undecided.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        let sentence = format!("{at}The designs could not be listed{reason}.");
        writeln!(page.overview, "<p>{}</p>", text(&sentence))?;
        page.diagnostics(&run.findings)?;
    }
    let listed: Vec<_> = runs.iter().filter(|run| !run.designs.is_empty()).collect();
    let designs: IndexSet<_> = listed.iter().flat_map(|run| &run.designs).collect();
    match &loading.against {
        Some(specification) if !listed.is_empty() => {
            against(&mut page, specification, &listed, &designs)?;
        }
        _ => listed.iter().try_for_each(|run| order(&mut page, run))?,
    }
    let swept = runs.first().into_iter().flat_map(|run| &run.settings).map(|(name, _)| &**name);
    let title = source::title_without(&loading.findings.script, &Vec::from_iter(swept));
    page.write(out, &title, &counted(designs.len() as u64, "design"))
}

fn order<'a>(page: &mut Page<'a>, run: &'a Comparison) -> io::Result<()> {
    let out = &mut page.overview;
    if !run.settings.is_empty() {
        writeln!(out, "<h2>{}</h2>", text(&settings(&run.settings)))?;
    }
    writeln!(out, r#"<div class="panels">"#)?;
    for (order, models) in grouped(run.models.iter().map(|&model| (run.order(model), model))) {
        let models = conjunction(&models);
        writeln!(out, "<figure><figcaption>In {models}, lower refines higher</figcaption>")?;
        hasse::write(out, &run.designs, &order)?;
        // The diagram alone would show an undecided pair as unrelated.
        let open = if order.undecided.is_empty() { "" } else { " open" };
        write!(out, "<details{open}><summary>In words</summary>")?;
        for sentence in sentences(run, &order) {
            writeln!(out, "<p>{}</p>", text(&sentence))?;
        }
        write!(out, "</details>")?;
        writeln!(out, "</figure>")?;
    }
    write!(out, r#"<table class="grid"><caption>Is the row refined by the column?</caption>"#)?;
    write!(out, "<tr><td></td>")?;
    for design in &run.designs {
        write!(out, r#"<th scope="col">{}</th>"#, text(design))?;
    }
    for (row, design) in run.designs.iter().enumerate() {
        write!(page.overview, "</tr>\n<tr><th scope=\"row\">{}</th>", text(design))?;
        (0..run.designs.len()).try_for_each(|column| cell(page, run, Some(row), Some(column)))?;
    }
    writeln!(page.overview, "</tr></table></div>")
}

/// A row for each design, and a column for each run.
fn against<'a>(
    page: &mut Page<'a>,
    specification: &str,
    runs: &[&'a Comparison],
    designs: &IndexSet<&String>,
) -> io::Result<()> {
    let out = &mut page.overview;
    let caption = format!("Does the design refine <code>{}</code>?", text(specification));
    writeln!(out, r#"<div class="panels"><table class="grid"><caption>{caption}</caption>"#)?;
    for (constant, (name, _)) in runs[0].settings.iter().enumerate() {
        write!(out, "<tr><th>{}</th>", text(name))?;
        for run in runs {
            write!(out, r#"<th scope="col">{}</th>"#, text(&run.settings[constant].1))?;
        }
        writeln!(out, "</tr>")?;
    }
    for &design in designs {
        write!(page.overview, r#"<tr><th scope="row">{}</th>"#, text(design))?;
        for run in runs {
            cell(page, run, None, run.designs.iter().position(|other| other == design))?;
        }
        writeln!(page.overview, "</tr>")?;
    }
    writeln!(page.overview, "</table></div>")
}

/// A button for each model. A mark says what its colour does.
fn cell<'a>(
    page: &mut Page<'a>,
    run: &'a Comparison,
    specification: Option<usize>,
    implementation: Option<usize>,
) -> io::Result<()> {
    write!(page.overview, r#"<td class="models">"#)?;
    let relation = |&model| run.relation(model, specification, implementation?);
    for relation in run.models.iter().filter_map(relation) {
        let (model, (left, right)) = (relation.model, run.names(relation));
        let (claim, at) = (format!("{left} [{model}= {right}"), settings(&run.settings));
        let detail = page.data.outcome(&run.findings.script, &claim, &relation.outcome, &at);
        inference(run, relation).inspect(|sentence| page.data.add_sentence(detail, sentence));
        let status = Status::from(&relation.outcome.verdict);
        let mark = match status {
            Status::Pass => '✓',
            Status::Fail => '✗',
            Status::Unknown => '?',
            Status::Error => '!',
        };
        page.choice(detail, status, &format!("{model} {mark}"))?;
    }
    write!(page.overview, "</td>")
}

fn inference(run: &Comparison, relation: &Relation) -> Option<String> {
    let (model, (left, right)) = (relation.model, run.names(relation));
    let premises = match relation.inference? {
        Inference::Model(stronger) => format!("{left} [{stronger}= {right}"),
        Inference::Through(design) => {
            let between = &run.designs[design];
            format!("{left} [{model}= {between} and {between} [{model}= {right}")
        }
        _ => return None,
    };
    Some(format!("This follows from {premises}."))
}
