//! Code lenses and code actions.

use super::{Cursor, fixes};
use crate::checks::{CANCEL_COMMAND, CHECK_COMMAND, Checks, Status, Subject};
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, CodeLens, Command, Range};
use serde_json::json;

/// One on each assertion: it shows the verdict, and starts or cancels a check without a budget.
pub fn code_lenses(file: &Cursor, checks: &Checks) -> Vec<CodeLens> {
    let lens = |(range, subject, mut command): (Range, Subject, Command)| {
        let verdict = file.root.verdicts.get(&subject.position);
        command.title = match verdict.map(|verdict| (verdict.status, &verdict.summary)) {
            _ if checks.is_requested(subject) => "Checking... (cancel)".into(),
            None => "Check".into(),
            Some((Status::Pass, summary)) => format!("✓ {summary}"),
            Some((Status::Fail, _)) => "✗ failed".into(),
            Some((Status::Error, _)) => "✗ error".into(),
            Some((Status::Unknown, _)) => "Undecided: check without limits".into(),
        };
        CodeLens { range, command: Some(command), data: None }
    };
    commands(file, checks).map(lens).collect()
}

/// The quick fixes, and the lens's command again for editors that have no lenses.
pub fn code_actions(file: &Cursor, params: &CodeActionParams, checks: &Checks) -> Vec<CodeAction> {
    let only = params.context.only.as_deref();
    let mut actions = Vec::new();
    if only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QuickFix)) {
        actions = fixes::quick_fixes(file, params);
    }
    if only.is_none() && !file.script().has_errors() {
        let here = commands(file, checks).filter(|(range, ..)| overlap(*range, params.range));
        actions.extend(here.map(|(.., command)| CodeAction {
            title: command.title.clone(),
            command: Some(command),
            ..CodeAction::default()
        }));
    }
    actions
}

fn commands(file: &Cursor, checks: &Checks) -> impl Iterator<Item = (Range, Subject, Command)> {
    let uri = file.workspace.uri(file.key());
    file.root.loaded.assertions_in(file.file).zip(1..).map(move |((position, span), number)| {
        let subject = Subject { root: file.root.id, position };
        let (title, command) = if checks.is_requested(subject) {
            ("Cancel the check of this assertion", CANCEL_COMMAND)
        } else {
            ("Check this assertion without limits", CHECK_COMMAND)
        };
        let arguments = Some(vec![json!(uri), json!(number)]);
        let command =
            Command { title: title.into(), tooltip: None, command: command.into(), arguments };
        (file.range(span), subject, command)
    })
}

pub(super) fn overlap(a: Range, b: Range) -> bool {
    a.start <= b.end && b.start <= a.end
}
