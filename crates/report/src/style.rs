//! What the text reports share: colours, and the wording of numbers.

use anstyle::AnsiColor;
use cspcheck_driver::Status;
use std::fmt::Display;

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub colour: bool,
    /// Fold and omit nothing.
    pub full: bool,
    /// Without times, every run of a script prints the same text.
    pub times: bool,
}

impl Style {
    pub fn status(self, status: Status, text: impl Display) -> String {
        let colour = match status {
            Status::Pass => AnsiColor::Green,
            Status::Unknown => AnsiColor::Yellow,
            Status::Fail | Status::Error => AnsiColor::Red,
        };
        self.paint(colour.on_default().bold(), text)
    }

    pub fn bold(self, text: impl Display) -> String {
        self.paint(anstyle::Style::new().bold(), text)
    }

    pub fn dim(self, text: impl Display) -> String {
        self.paint(anstyle::Style::new().dimmed(), text)
    }

    /// How many of something to show.
    pub(crate) fn limit(self, short: usize) -> usize {
        if self.full { usize::MAX } else { short }
    }

    fn paint(self, style: anstyle::Style, text: impl Display) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

pub fn verdict_name(status: Status) -> &'static str {
    match status {
        Status::Pass => "pass",
        Status::Fail => "fail",
        Status::Unknown => "unknown",
        Status::Error => "error",
    }
}

/// `1,204`
pub fn thousands(number: u64) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 state`, `1,204 states`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// The columns that `text` takes, near enough for CSPm.
pub(crate) fn width(text: &str) -> usize {
    text.chars().count()
}
