use cspcheck_syntax::{KEYWORDS, LineColumn, LineIndex, Utf16Position, classify, is_identifier};

#[test]
fn positions_in_each_unit() {
    let text = "a\r\né𝔸x\ry\n";
    let lines = LineIndex::new(text);
    let x = text.find('x').unwrap() as u32;
    assert_eq!(lines.line_column(x), LineColumn { line: 2, column: 3 });
    assert_eq!(lines.utf16_position(x), Utf16Position { line: 1, character: 3 });
    assert_eq!(lines.line_column(x + 2), LineColumn { line: 3, column: 1 });
    assert_eq!(lines.line_column(99), LineColumn { line: 4, column: 1 });
    assert_eq!(lines.line_count(), 4);
    assert_eq!(lines.line_range(2).map(|range| &text[range]), Some("é𝔸x"));
    assert_eq!((lines.line_range(0), lines.line_range(5)), (None, None));
    for (offset, _) in text.char_indices().filter(|&(offset, _)| offset != 2) {
        assert_eq!(lines.offset(lines.utf16_position(offset as u32)), offset as u32);
    }
}

#[test]
fn impossible_positions_are_clamped() {
    let lines = LineIndex::new("𝔸b\r\nc");
    let offset = |line, character| lines.offset(Utf16Position { line, character });
    assert_eq!([offset(0, 1), offset(0, u32::MAX), offset(7, 0)], [0, 5, 8]);
}

#[test]
fn token_classes() {
    let text = "print <1, 'c'> < f(true) {- c -} ~\nassert P :[deterministic]";
    let tokens = classify(text).into_iter();
    let shown: Vec<_> = tokens.map(|t| format!("{:?} {}", t.class, &text[t.range])).collect();
    assert_eq!(
        shown.join("; "),
        "Keyword print; Open <; Number 1; Comma ,; String 'c'; Close >; Operator <; Identifier f; \
         Open (; Keyword true; Close ); Comment {- c -}; Invalid ~; Keyword assert; Identifier P; \
         Keyword :[deterministic]"
    );
}

#[test]
fn identifiers() {
    assert!(["x", "If", "a_1''"].into_iter().all(is_identifier));
    assert!(!["", " x", "x ", "_x", "1x", "a'b", "M::x", "é"].into_iter().any(is_identifier));
    assert!(!KEYWORDS.iter().copied().any(is_identifier));
}
