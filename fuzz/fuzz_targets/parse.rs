//! Any bytes can be decoded, highlighted and parsed, and what comes back points into the text.

#![no_main]

use cspcheck_syntax::{
    FileId, LineIndex, classify, decode, parse_assertion, parse_expression, parse_file,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };

    let mut end = 0;
    for token in classify(&text) {
        assert!(end <= token.range.start, "{token:?} overlaps the token before");
        assert!(text.get(token.range.clone()).is_some(), "{token:?} is not in the text");
        end = token.range.end;
    }

    let file = FileId::new(0);
    let lines = LineIndex::new(&text);
    let diagnostics = [
        parse_file(file, &text).diagnostics,
        parse_expression(file, &text).diagnostics,
        parse_assertion(file, &text).diagnostics,
    ];
    for diagnostic in diagnostics.iter().flatten() {
        for label in diagnostic.primary.iter().chain(&diagnostic.related) {
            assert!(text.get(label.span.range()).is_some(), "{diagnostic:?} is not in the text");
            assert!(lines.line_column(label.span.start).line <= lines.line_count());
        }
    }
});
