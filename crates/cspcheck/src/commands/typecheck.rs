//! `cspcheck typecheck`. It takes the options of `check`, so that one list of options serves both.

use super::check::{Arguments, finish};
use crate::console::Console;
use crate::exit::Exit;
use crate::page::Page;
use crate::runner::Runner;
use cspcheck_driver::Findings;
use std::io;

pub fn run(arguments: &Arguments, console: &mut Console) -> io::Result<Exit> {
    let Arguments { files: paths, loading, selection, reporting, checking, .. } = arguments;
    console.style.full = reporting.full;
    let page = match Page::new(reporting.html.as_deref(), paths) {
        Ok(page) => page,
        Err(error) => return Ok(console.error(error)),
    };
    let mut runner = Runner::new(checking.options());
    let mut files = Vec::new();
    for path in paths {
        let mut findings = Findings::new(runner.load(path, &selection.options(loading)));
        if !selection.only.is_empty() {
            findings.select(&selection.only);
        }
        console.diagnostics(&findings.script, &findings.diagnostics())?;
        files.push(findings);
    }
    finish(files, reporting.format, &page, &runner, console)
}
