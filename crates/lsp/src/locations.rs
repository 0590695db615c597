//! Between the protocol's URIs and positions, and paths and spans.

use crate::library;
use cspcheck_driver::{FileId, Script, Span};
use cspcheck_syntax::{LineIndex, Utf16Position};
use gen_lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

/// Equal for any two paths or URIs of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileKey(PathBuf);

impl FileKey {
    pub fn new(path: &Path) -> FileKey {
        FileKey(cspcheck_driver::identity(path))
    }

    pub fn of_uri(uri: &Uri) -> FileKey {
        FileKey::new(&path_of(uri))
    }

    pub fn of_source(script: &Script, file: FileId) -> FileKey {
        let source = &script.analysis().sources[file];
        let identity = Path::new(&source.identity);
        let embedded = source.library && !identity.is_absolute();
        FileKey(if embedded { library::folder().join(&source.path) } else { identity.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn is_embedded(&self) -> bool {
        self.0.starts_with(library::folder())
    }

    /// For a file that the client has not named.
    pub fn uri(&self) -> Uri {
        if self.is_embedded() {
            library::write_out();
        }
        let mut path = self.0.to_string_lossy().into_owned();
        if cfg!(windows) {
            path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
        }
        let prefix = match path.as_bytes() {
            [b'/', b'/', ..] if cfg!(windows) => "file:",
            [b'/', ..] => "file://",
            _ => "file:///",
        };
        Uri(format!("{prefix}{}", utf8_percent_encode(&path, ESCAPED)))
    }
}

/// A buffer that is no file, such as `untitled:1`, stands in the current folder.
pub fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.0.strip_prefix("file:") else {
        return utf8_percent_encode(&uri.0, NON_ALPHANUMERIC).to_string().into();
    };
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let local = ["///", "//localhost/"].iter().find_map(|host| rest.strip_prefix(host));
    match local {
        Some(path) if cfg!(windows) => path.into(),
        Some(path) => Path::new("/").join(path),
        None => rest.as_ref().into(),
    }
}

pub fn offset(lines: &LineIndex, position: Position) -> u32 {
    lines.offset(Utf16Position { line: position.line, character: position.character })
}

pub fn range(lines: &LineIndex, span: Span) -> Range {
    let position = |offset| {
        let Utf16Position { line, character } = lines.utf16_position(offset);
        Position { line, character }
    };
    Range { start: position(span.start), end: position(span.end) }
}

pub fn range_in(script: &Script, span: Span) -> Range {
    range(script.lines(span.file), span)
}

pub fn text_of(script: &Script, span: Span) -> &str {
    script.source(span.file).text.get(span.range()).unwrap_or_default()
}
