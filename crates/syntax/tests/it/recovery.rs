use crate::{SAMPLE, clean_tree, codes, parse, tree};
use cspcheck_syntax::{Label, LineIndex, TokenClass, classify};
use std::fmt::Write;

/// Each paragraph is a script with one mistake.
const MISTAKES: &str = include_str!("mistakes.txt");

#[test]
fn messages() {
    let mut report = String::new();
    for text in MISTAKES.trim_end().split("\n\n") {
        let lines = LineIndex::new(text);
        let place = |label: &Label| {
            let start = lines.line_column(label.span.start);
            format!("{}:{} «{}»", start.line, start.column, &text[label.span.range()])
        };
        writeln!(report, "{text}").unwrap();
        for error in parse(text).diagnostics {
            let place_of_error = place(error.primary.as_ref().unwrap());
            writeln!(report, "  ! {} {place_of_error} {}", error.code.0, error.message).unwrap();
            for label in &error.related {
                writeln!(report, "    {} {}", place(label), label.message).unwrap();
            }
            for note in &error.notes {
                writeln!(report, "    note: {note}").unwrap();
            }
        }
        writeln!(report, "  = {}\n", tree(text).replace('\n', "\n  = ")).unwrap();
    }
    insta::assert_snapshot!(report);
}

#[test]
fn one_mistake_gives_one_error_and_hides_no_other() {
    for text in MISTAKES.trim_end().split("\n\n") {
        assert_eq!(codes(text).len(), 1, "in {text:?}");
        let text = format!("{text}\nGood = STOP\nBad = 1 + * 2");
        assert_eq!(codes(&text).len(), 2, "in {text:?}");
        assert!(tree(&text).contains("\nGood = STOP\nBad = error("), "in {text:?}");
    }
}

#[test]
fn mistakes_in_one_declaration_are_each_reported() {
    assert_eq!(codes("P = a -> -> P [] b -> Q R [] (1 + ) & STOP").len(), 3);
    assert_eq!(codes("P = let a = (1\n        b = 2 +\n    within a b").len(), 3);
}

#[test]
fn deleting_a_token_leaves_the_other_declarations_alone() {
    let whole = clean_tree(SAMPLE);
    for token in classify(SAMPLE).into_iter().filter(|token| token.class != TokenClass::Comment) {
        let text = format!("{} {}", &SAMPLE[..token.range.start], &SAMPLE[token.range.end..]);
        let damaged = tree(&text);
        let lost = whole.lines().filter(|decl| !damaged.contains(decl)).count();
        assert!(lost <= 2 && codes(&text).len() <= 3, "without {token:?}: {damaged}");
    }
}

#[test]
fn pasted_symbols_are_read_as_their_ascii() {
    let pasted = "P’ = a → P □ b –> P ⊓ c!⟨“s”, ‘c’, n – 1⟩ -> P – why\nassert P ⊑FD P ∖ A";
    let typed = "P' = a -> P [] b -> P |~| c!<\"s\", 'c', n - 1> -> P -- why\nassert P [FD= P \\ A";
    assert_eq!(tree(pasted), clean_tree(typed));
    assert_eq!(codes(pasted), ["E0103"; 13]);
}
