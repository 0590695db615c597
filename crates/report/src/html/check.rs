//! The page of `check`: a list of verdicts for each script.

use super::{Page, rendered, source, text};
use crate::counterexample::names;
use crate::{Style, counted, verdict_name};
use cspcheck_driver::coverage::Covered;
use cspcheck_driver::{Findings, Status};
use std::io::{self, Write};

const NAMES: usize = 3;

pub fn check(out: &mut dyn Write, files: &[Findings]) -> io::Result<()> {
    let mut page = Page::default();
    for findings in files {
        if files.len() > 1 {
            writeln!(page.overview, "<h2>{}</h2>", text(&source::title(&findings.script)))?;
        }
        page.diagnostics(findings)?;
        for printed in &findings.prints {
            let line = rendered(|out| {
                crate::text::print(out, &findings.script, printed, Style::default())
            })?;
            writeln!(page.overview, "<pre>{}</pre>", crate::xml(&line))?;
        }
        verdicts(&mut page, findings)?;
    }
    let title = match files {
        [findings] => source::title(&findings.script),
        _ => counted(files.len() as u64, "script"),
    };
    page.write(out, &title, &rendered(|out| crate::text::summary(out, files, Style::default()))?)
}

fn verdicts<'a>(page: &mut Page<'a>, findings: &'a Findings) -> io::Result<()> {
    writeln!(page.overview, r#"<div class="verdicts">"#)?;
    for checked in &findings.assertions {
        let status = Status::from(&checked.outcome.verdict);
        let detail = page.data.assertion(&findings.script, checked, "");
        let (verdict, number) = (verdict_name(status), checked.position + 1);
        let assertion = text(findings.script.assertion(checked.position).text);
        let mut content = format!("<b>{verdict}</b> <code>{number}. {assertion}</code>");
        if let Some(covered) = findings.coverage.iter().find(|it| it.position == checked.position) {
            page.data.add_coverage(detail, &findings.script, covered);
            let warning = warning(covered);
            content += &format!(r#" <small class="unknown">{}</small>"#, text(&warning));
        }
        page.choice(detail, status, &content)?;
        writeln!(page.overview)?;
    }
    writeln!(page.overview, "</div>")
}

/// What most often makes a pass empty, to stand beside the verdict.
fn warning(covered: &Covered) -> String {
    let Ok(coverage) = &covered.coverage else { return "coverage is unknown".to_owned() };
    let silent = coverage.channels.iter().filter(|it| it.happened == 0 && it.mentioned);
    let silent: Vec<_> = silent.map(|channel| &channel.name).collect();
    let idle: Vec<_> = coverage.idle.iter().map(|state| &state.name).collect();
    let parts = [
        (!silent.is_empty()).then(|| format!("never happens: {}", names(&silent, NAMES))),
        (!idle.is_empty()).then(|| format!("never moves: {}", names(&idle, NAMES))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}
