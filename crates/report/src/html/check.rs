//! The page of `check`: a list of verdicts for each script.

use super::{Page, rendered, source, text};
use crate::{Style, counted, verdict_name};
use cspcheck_driver::{Findings, Status};
use std::io::{self, Write};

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
        page.choice(
            detail,
            status,
            &format!("<b>{verdict}</b> <code>{number}. {assertion}</code>"),
        )?;
        writeln!(page.overview)?;
    }
    writeln!(page.overview, "</div>")
}
