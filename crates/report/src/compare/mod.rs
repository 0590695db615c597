//! The results of `compare`, for people.

mod differences;

use crate::grid::{self, Cell, plain};
use crate::table::settings;
use crate::{Style, printable, verdict_name};
use cspcheck_driver::Status;
use cspcheck_driver::compare::{Comparison, Model, Order};
use indexmap::IndexSet;
use std::io::{self, Write};

/// Past this many characters, the names of the designs give way to numbers as column heads.
const HEAD_WIDTH: usize = 72;

/// The order of the designs in each model, a table of every pair, and what tells them apart.
pub fn order(out: &mut dyn Write, comparison: &Comparison, style: Style) -> io::Result<()> {
    if !comparison.settings.is_empty() {
        writeln!(out, "{}\n", style.bold(printable(&settings(&comparison.settings))))?;
    }
    if comparison.designs.is_empty() {
        return unlisted(out, comparison, style);
    }
    let orders = comparison.models.iter().map(|&model| (comparison.order(model), model));
    for (order, models) in grouped(orders) {
        writeln!(out, "In {}:", conjunction(&models))?;
        for sentence in sentences(comparison, &order) {
            writeln!(out, "    {}", printable(&sentence))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "The models in which a row is refined by a column:")?;
    grid::write(out, &pairs(comparison), style)?;
    key(out, std::slice::from_ref(comparison), style)?;
    differences::write(out, comparison, style)
}

/// A row for each design, and a column for each model or, with several runs, for each run.
pub fn against(out: &mut dyn Write, runs: &[Comparison], style: Style) -> io::Result<()> {
    let designs: IndexSet<&String> = runs.iter().flat_map(|run| &run.designs).collect();
    if let Some(first) = runs.first().filter(|_| !designs.is_empty()) {
        let specification = printable(first.against.as_deref().unwrap_or_default());
        if first.settings.is_empty() {
            writeln!(out, "Whether each design refines {specification}:")?;
            grid::write(out, &by_model(first), style)?;
        } else {
            writeln!(out, "The models in which each design refines {specification}:")?;
            grid::write(out, &by_run(runs, &designs), style)?;
            key(out, runs, style)?;
        }
    }
    for run in runs {
        unlisted(out, run, style)?;
        differences::write(out, run, style)?;
    }
    Ok(())
}

/// What an order says, in plain text that is yet to be escaped.
pub fn sentences(comparison: &Comparison, order: &Order) -> Vec<String> {
    let members = |class: &[usize]| class.iter().map(|&it| &comparison.designs[it]).collect();
    let name = |class: usize| &comparison.designs[order.classes[class][0]];
    let mut sentences = Vec::new();
    for class in order.classes.iter().filter(|class| class.len() > 1) {
        let members: Vec<_> = members(class);
        sentences.push(format!("{} are equivalent.", conjunction(&members)));
    }
    for cover in &order.covers {
        let (above, below) = (name(cover.specification), name(cover.implementation));
        sentences.push(match cover.strict {
            true => format!("{above} is strictly refined by {below}."),
            false => format!("{above} is refined by {below}; the converse is undecided."),
        });
    }
    for (pairs, phrase) in
        [(&order.unrelated, "is unrelated to"), (&order.undecided, "is undecided against")]
    {
        for (class, others) in stars(pairs) {
            let others: Vec<_> = others.into_iter().map(name).collect();
            sentences.push(format!("{} {phrase} {}.", name(class), conjunction(&others)));
        }
    }
    sentences
}

/// Covers the pairs with few sentences, by taking the class with the most partners first.
fn stars(pairs: &[(usize, usize)]) -> Vec<(usize, Vec<usize>)> {
    let mut ends: Vec<_> = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    ends.sort_unstable();
    let mut stars = Vec::new();
    while let Some(star) = ends.chunk_by(|a, b| a.0 == b.0).rev().max_by_key(|star| star.len()) {
        let centre = star[0].0;
        stars.push((centre, star.iter().map(|end| end.1).collect()));
        ends.retain(|&(a, b)| a != centre && b != centre);
    }
    stars
}

fn pairs(comparison: &Comparison) -> Vec<Vec<Cell>> {
    let designs = &comparison.designs;
    let numbered = designs.iter().map(|name| name.chars().count() + 2).sum::<usize>() > HEAD_WIDTH;
    let head = |(at, name): (usize, &String)| match numbered {
        true => plain((at + 1).to_string()),
        false => plain(name),
    };
    let mut rows = vec![headed("", designs.iter().enumerate().map(head))];
    for (row, name) in designs.iter().enumerate() {
        let name = if numbered { &format!("{}. {name}", row + 1) } else { name };
        let cell =
            |column| if column == row { plain("") } else { cell(comparison, Some(row), column) };
        rows.push(headed(name, (0..designs.len()).map(cell)));
    }
    rows
}

fn by_model(comparison: &Comparison) -> Vec<Vec<Cell>> {
    let mut rows = vec![headed("", comparison.models.iter().map(|model| plain(model.to_string())))];
    for (design, name) in comparison.designs.iter().enumerate() {
        let statuses = statuses(comparison, None, design);
        rows.push(headed(name, statuses.map(|(_, it)| (verdict_name(it).to_owned(), Some(it)))));
    }
    rows
}

fn by_run(runs: &[Comparison], designs: &IndexSet<&String>) -> Vec<Vec<Cell>> {
    let constant = |(at, (name, _)): (usize, &(String, String))| {
        headed(name, runs.iter().map(|run| plain(&run.settings[at].1)))
    };
    let mut rows: Vec<_> = runs[0].settings.iter().enumerate().map(constant).collect();
    for &name in designs {
        let cell = |run: &Comparison| match run.designs.iter().position(|other| other == name) {
            Some(design) => cell(run, None, design),
            None if run.designs.is_empty() => {
                (verdict_name(run.status()).to_owned(), Some(run.status()))
            }
            None => plain(""),
        };
        rows.push(headed(name, runs.iter().map(cell)));
    }
    rows
}

fn headed(head: &str, cells: impl Iterator<Item = Cell>) -> Vec<Cell> {
    [plain(head)].into_iter().chain(cells).collect()
}

/// The models that pass, and those that may yet, with a mark.
fn cell(comparison: &Comparison, specification: Option<usize>, implementation: usize) -> Cell {
    let statuses: Vec<_> = statuses(comparison, specification, implementation).collect();
    let marked = statuses.iter().filter_map(|&(model, status)| match status {
        Status::Pass => Some(model.to_string()),
        Status::Unknown => Some(format!("{model}?")),
        Status::Error => Some(format!("{model}!")),
        Status::Fail => None,
    });
    let text = marked.collect::<Vec<_>>().join(" ");
    (if text.is_empty() { "-".into() } else { text }, statuses.iter().map(|it| it.1).max())
}

fn statuses(
    comparison: &Comparison,
    specification: Option<usize>,
    implementation: usize,
) -> impl Iterator<Item = (Model, Status)> {
    let relation = move |&model| comparison.relation(model, specification, implementation);
    comparison.models.iter().filter_map(relation).map(|it| (it.model, (&it.outcome.verdict).into()))
}

fn key(out: &mut dyn Write, runs: &[Comparison], style: Style) -> io::Result<()> {
    for (status, meaning) in
        [(Status::Unknown, "? marks an undecided check."), (Status::Error, "! marks an error.")]
    {
        let mut relations = runs.iter().flat_map(|run| &run.relations);
        if relations.any(|relation| Status::from(&relation.outcome.verdict) == status) {
            writeln!(out, "    {}", style.dim(meaning))?;
        }
    }
    Ok(())
}

fn unlisted(out: &mut dyn Write, comparison: &Comparison, style: Style) -> io::Result<()> {
    let Some(reason) = &comparison.undecided else { return Ok(()) };
    let verdict = style.status(Status::Unknown, verdict_name(Status::Unknown));
    writeln!(out, "{verdict}  the designs could not be listed: {}", printable(reason))
}

/// Each distinct key with its values, in the order of their first appearance.
pub(crate) fn grouped<K: PartialEq, V>(items: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in items {
        match groups.iter_mut().find(|(other, _)| *other == key) {
            Some((_, values)) => values.push(value),
            None => groups.push((key, vec![value])),
        }
    }
    groups
}

/// `a, b and c`
pub(crate) fn conjunction(items: &[impl ToString]) -> String {
    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
