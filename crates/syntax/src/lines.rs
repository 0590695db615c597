//! Byte offsets to lines and columns, and back. A line ends at LF, CRLF or a lone CR.

use std::ops::Range;

/// The lines of one text. It does not borrow the text, and each query takes logarithmic time.
#[derive(Clone, Debug)]
pub struct LineIndex {
    /// Each line without its terminator. There is at least one.
    lines: Vec<Range<u32>>,
    /// The characters beyond ASCII, in order.
    wide: Vec<Wide>,
}

/// As people count: from 1, and in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// As the Language Server Protocol counts: from 0, and in UTF-16 code units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Utf16Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Debug)]
struct Wide {
    start: Distance,
    end: Distance,
}

/// How far a place is from the start of the text, in each unit.
#[derive(Clone, Copy, Debug, Default)]
struct Distance {
    bytes: u32,
    chars: u32,
    utf16: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let (mut lines, mut wide) = (Vec::new(), Vec::new());
        let mut line_start = 0;
        let mut start = Distance::default();
        let mut previous = '\0';
        for c in text.chars() {
            let end = Distance {
                bytes: start.bytes + c.len_utf8() as u32,
                chars: start.chars + 1,
                utf16: start.utf16 + c.len_utf16() as u32,
            };
            match c {
                '\n' if previous == '\r' => line_start = end.bytes,
                '\n' | '\r' => {
                    lines.push(line_start..start.bytes);
                    line_start = end.bytes;
                }
                _ if !c.is_ascii() => wide.push(Wide { start, end }),
                _ => {}
            }
            (start, previous) = (end, c);
        }
        lines.push(line_start..start.bytes);
        LineIndex { lines, wide }
    }

    pub fn line_column(&self, offset: u32) -> LineColumn {
        let (line, start, here) = self.locate(offset);
        LineColumn { line: line + 1, column: here.chars - start.chars + 1 }
    }

    pub fn utf16_position(&self, offset: u32) -> Utf16Position {
        let (line, start, here) = self.locate(offset);
        Utf16Position { line, character: here.utf16 - start.utf16 }
    }

    /// Always a character boundary. A position past the end of its line, or of the text, means
    /// that end.
    pub fn offset(&self, position: Utf16Position) -> u32 {
        let Some(line) = self.lines.get(position.line as usize) else {
            return self.lines[self.lines.len() - 1].end;
        };
        let target = self.distance(line.start).utf16.saturating_add(position.character);
        let passed = self.wide.partition_point(|wide| wide.start.utf16 < target);
        let offset = match self.wide[..passed].last() {
            None => target,
            Some(wide) if target < wide.end.utf16 => wide.start.bytes,
            Some(wide) => wide.end.bytes.saturating_add(target - wide.end.utf16),
        };
        offset.min(line.end)
    }

    pub fn line_count(&self) -> u32 {
        self.lines.len() as u32
    }

    /// The bytes of a line, counted from 1, without its terminator.
    pub fn line_range(&self, line: u32) -> Option<Range<usize>> {
        let range = self.lines.get(line.checked_sub(1)? as usize)?;
        Some(range.start as usize..range.end as usize)
    }

    /// The line of `offset` from 0, with the distances to its start and to `offset`.
    fn locate(&self, offset: u32) -> (u32, Distance, Distance) {
        let index = self.lines.partition_point(|line| line.start <= offset) - 1;
        let line = &self.lines[index];
        (index as u32, self.distance(line.start), self.distance(offset.min(line.end)))
    }

    fn distance(&self, bytes: u32) -> Distance {
        let passed = self.wide.partition_point(|wide| wide.start.bytes < bytes);
        let base = match self.wide[..passed].last() {
            None => Distance::default(),
            Some(wide) if bytes < wide.end.bytes => return wide.start,
            Some(wide) => wide.end,
        };
        let ascii = bytes - base.bytes;
        Distance { bytes, chars: base.chars + ascii, utf16: base.utf16 + ascii }
    }
}
