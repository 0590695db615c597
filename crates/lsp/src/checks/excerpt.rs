//! Only a script without errors can be evaluated. So that a constant has a value in one that has
//! them, this cuts the script down to what the constant depends on.

use cspcheck_driver::{Script, Span};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::index::{BindingId, BindingKind, Index, Target};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The new text of each file. Any error that is left in it is one that matters to `constant`.
pub fn excerpt(script: &Script, constant: BindingId) -> Option<Vec<String>> {
    let index = &script.analysis().index;
    let mut kept = declarations_needed(index, constant)?;
    for &(path, _) in &index.includes {
        let start = script.source(path.file).text[..path.start as usize].rfind("include")?;
        kept.insert(Span { start: start as u32, ..path });
    }
    let mut texts = vec![String::new(); script.sources().count()];
    let mut kept = Vec::from_iter(kept);
    kept.sort_by_key(|span| (span.file, span.start, Reverse(span.end)));
    let mut last: Option<Span> = None;
    for span in kept {
        // What stands inside another declaration has been copied with it.
        if last.is_none_or(|last| last.file != span.file || last.end <= span.start) {
            let text = &mut texts[span.file.index()];
            text.extend([&script.source(span.file).text[span.range()], "\n"]);
            last = Some(span);
        }
    }
    Some(texts)
}

/// `None` if what is needed cannot be told.
fn declarations_needed(index: &Index, constant: BindingId) -> Option<FxHashSet<Span>> {
    let mut references: Vec<_> = index.references.iter().collect();
    references.sort_by_key(|reference| reference.span);
    let (mut needed, mut stack) = (FxHashSet::default(), vec![constant]);
    while let Some(id) = stack.pop() {
        let binding = &index.bindings[id];
        if binding.kind == BindingKind::Broken {
            return None;
        }
        stack.extend(binding.container);
        let extent = binding.extent;
        if !needed.insert(extent) {
            continue;
        }
        let before = |end| {
            references.partition_point(|it| (it.span.file, it.span.start) < (extent.file, end))
        };
        for reference in &references[before(extent.start)..before(extent.end)] {
            match reference.target {
                Target::Binding(used) => stack.push(used),
                // It depends on every channel without naming any.
                Target::Builtin(Builtin::Events) => return None,
                Target::Builtin(_) => {}
            }
        }
    }
    Some(needed)
}
