//! Definitions and references.

use super::Cursor;
use crate::locations::{FileKey, range_in};
use crate::workspace::{Loaded, Workspace};
use cspcheck_driver::{FileId, Span};
use cspcheck_sema::index::{Index, Reference, Role, Target, touches};
use gen_lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Range};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub fn definition(cursor: &Cursor) -> Option<Location> {
    let index = cursor.index();
    let include = index.includes.iter().find(|it| touches(it.0, cursor.file, cursor.offset));
    let span = match include {
        Some(&(_, file)) => Span { file, start: 0, end: 0 },
        None => declaration(index, cursor.reference()?)?,
    };
    Some(cursor.workspace.location(&cursor.root.loaded, span))
}

pub fn highlights(cursor: &Cursor) -> Option<Vec<DocumentHighlight>> {
    let index = cursor.index();
    let chosen = cursor.reference()?;
    let mut seen = FxHashSet::default();
    let same = index.references.iter().filter(|other| {
        let declared = declaration(index, other);
        let alike = other.target == chosen.target
            || (declared.is_some() && declared == declaration(index, chosen));
        alike && other.span.file == cursor.file && seen.insert(other.span)
    });
    let highlight = |reference: &Reference| DocumentHighlight {
        range: cursor.range(reference.span),
        kind: Some(match reference.role {
            Role::Declaration => DocumentHighlightKind::Write,
            Role::Use | Role::Match => DocumentHighlightKind::Read,
        }),
    };
    Some(same.map(highlight).collect())
}

pub fn references(cursor: &Cursor, with_declarations: bool) -> Option<Vec<Location>> {
    let usage = Usage::of(cursor, cursor.reference()?);
    let sites = usage.sites.iter();
    let wanted = sites.filter(|(_, site)| with_declarations || site.role != Role::Declaration);
    let location = |((key, _), site): (&(FileKey, u32), &Site)| Location {
        uri: cursor.workspace.uri(key),
        range: site.range,
    };
    Some(wanted.map(location).collect())
}

/// Every occurrence of a name, in every script that shares a file with one of them.
pub struct Usage {
    pub scripts: Vec<Loaded>,
    /// By file and offset.
    pub sites: BTreeMap<(FileKey, u32), Site>,
}

pub struct Site {
    pub range: Range,
    pub role: Role,
}

impl Usage {
    /// An included file can use a name that each of its includers defines, so this goes on until
    /// no script adds an occurrence.
    pub fn of(cursor: &Cursor, reference: &Reference) -> Usage {
        let mut usage = Usage { scripts: vec![cursor.root.loaded.clone()], sites: BTreeMap::new() };
        let site = Site { range: cursor.range(reference.span), role: reference.role };
        usage.sites.insert((cursor.key().clone(), reference.span.start), site);
        let mut searched = FxHashSet::default();
        loop {
            let known = (usage.sites.len(), usage.scripts.len());
            for loaded in &usage.scripts {
                add_sites(loaded, &mut usage.sites);
            }
            let files = usage.sites.keys().map(|(key, _)| key.clone());
            let fresh: Vec<_> = files.filter(|key| searched.insert(key.clone())).collect();
            for key in fresh {
                usage.add_holders(cursor.workspace, &key);
            }
            if known == (usage.sites.len(), usage.scripts.len()) {
                return usage;
            }
        }
    }

    fn add_holders(&mut self, workspace: &Workspace, file: &FileKey) {
        let roots = workspace.roots.iter().map(|root| &root.loaded);
        for loaded in roots.filter(|loaded| loaded.file(file).is_some()) {
            if !self.has(&loaded.keys[0]) {
                self.scripts.push(loaded.clone());
            }
        }
        for includer in workspace.includers.outermost(file) {
            if !self.has(&includer) {
                self.scripts.push(workspace.load(&includer, &[]));
            }
        }
    }

    fn has(&self, script: &FileKey) -> bool {
        self.scripts.iter().any(|loaded| loaded.keys[0] == *script)
    }
}

/// Adds the references of `loaded` that mean the same as one of `sites`.
fn add_sites(loaded: &Loaded, sites: &mut BTreeMap<(FileKey, u32), Site>) {
    let index = &loaded.script.analysis().index;
    let here = sites.keys().filter_map(|(key, start)| Some((loaded.file(key)?, *start)));
    let here: FxHashSet<(FileId, u32)> = here.collect();
    let meaning = |reference: &Reference| match reference.target {
        Target::Binding(binding) => Ok(index.bindings[binding].span),
        Target::Builtin(builtin) => Err(builtin),
    };
    let known = index.references.iter().filter(|it| here.contains(&(it.span.file, it.span.start)));
    let meanings: FxHashSet<_> = known.map(meaning).collect();
    for reference in index.references.iter().filter(|it| meanings.contains(&meaning(it))) {
        let Reference { span, role, .. } = *reference;
        let site = Site { range: range_in(&loaded.script, span), role };
        sites.insert((loaded.key(span.file).clone(), span.start), site);
    }
}

fn declaration(index: &Index, reference: &Reference) -> Option<Span> {
    match reference.target {
        Target::Binding(binding) => Some(index.bindings[binding].span),
        Target::Builtin(_) => None,
    }
}
