//! The values that a sweep gives to a constant, and their notation.

use super::{MAX_COMBINATIONS, SweepError};
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A constant and at least one value: `N=1..6`, `MODE=A,B` or `S={0},{0,1}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimension {
    name: String,
    values: Vec<String>,
}

/// A constant and a range of integers that is not empty: `BOUND=1..40`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    name: String,
    range: RangeInclusive<i64>,
}

impl Dimension {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each is a CSPm expression.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

impl Interval {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn range(&self) -> RangeInclusive<i64> {
        self.range.clone()
    }
}

impl FromStr for Dimension {
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        let (name, list) = split_name(text, "NAME=LO..HI or NAME=A,B")?;
        let mut values = Vec::new();
        for item in split_outside_brackets(list, ",") {
            if item.is_empty() {
                return Err(SweepError(format!("a value of `{name}` is missing")));
            }
            match range(item)? {
                Some(range) => {
                    values.extend(range.take(MAX_COMBINATIONS + 1).map(|value| value.to_string()));
                }
                None => values.push(item.to_owned()),
            }
            if values.len() > MAX_COMBINATIONS {
                return Err(SweepError::too_many());
            }
        }
        Ok(Dimension { name, values })
    }
}

impl FromStr for Interval {
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        const FORM: &str = "NAME=LO..HI";
        let (name, bounds) = split_name(text, FORM)?;
        let range = range(bounds)?.ok_or_else(|| SweepError(format!("expected {FORM}")))?;
        Ok(Interval { name, range })
    }
}

fn split_name<'a>(text: &'a str, form: &str) -> Result<(String, &'a str), SweepError> {
    match text.split_once('=') {
        Some((name, rest)) if !name.trim().is_empty() => Ok((name.trim().to_owned(), rest)),
        _ => Err(SweepError(format!("expected {form}"))),
    }
}

/// `None` if `text` is a single value.
fn range(text: &str) -> Result<Option<RangeInclusive<i64>>, SweepError> {
    let parts = split_outside_brackets(text, "..");
    let bounds: Vec<_> = parts.iter().map(|bound| bound.parse::<i64>().ok()).collect();
    match bounds[..] {
        [_] => Ok(None),
        [Some(low), Some(high)] if low <= high => Ok(Some(low..=high)),
        [Some(_), Some(_)] => Err(SweepError(format!("the range {text} is empty"))),
        _ => Err(SweepError(format!("the range {text} needs an integer at each end"))),
    }
}

/// `<` opens a sequence only where an operand is due; elsewhere it compares.
fn split_outside_brackets<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    let mut closers = Vec::new();
    let (mut after_operand, mut escaped) = (false, false);
    for (offset, c) in text.char_indices() {
        match (closers.last().copied(), c) {
            _ if offset < start => {}
            (Some(quote @ ('"' | '\'')), _) => {
                if c == quote && !escaped {
                    closers.pop();
                }
                escaped = c == '\\' && !escaped;
            }
            (None, _) if text[offset..].starts_with(separator) => {
                parts.push(text[start..offset].trim());
                start = offset + separator.len();
            }
            (Some(closer), _) if c == closer => drop(closers.pop()),
            (_, '(') => closers.push(')'),
            (_, '{') => closers.push('}'),
            (_, '[') => closers.push(']'),
            (None | Some('>'), '<') if !after_operand => closers.push('>'),
            (_, '"') => closers.push(c),
            (_, '\'') if !after_operand => closers.push(c),
            _ => {}
        }
        if !c.is_whitespace() {
            after_operand = c.is_alphanumeric() || "_')}>\"".contains(c);
        }
    }
    parts.push(text[start..].trim());
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Vec<String> {
        text.parse::<Dimension>().unwrap().values
    }

    #[test]
    fn ranges_and_values_mix() {
        assert_eq!(values("N=-1..1, 7,M+1"), ["-1", "0", "1", "7", "M+1"]);
    }

    #[test]
    fn brackets_and_quotes_keep_a_value_whole() {
        assert_eq!(values("S={0..2},f(1,2),<<1,2>,<>>"), ["{0..2}", "f(1,2)", "<<1,2>,<>>"]);
        assert_eq!(values(r#"S="a,\"",',',x',y"#), [r#""a,\"""#, "','", "x'", "y"]);
        assert_eq!(values("B=1<2,{x|x<-S},3>2"), ["1<2", "{x|x<-S}", "3>2"]);
    }

    #[test]
    fn bad_notation_is_refused() {
        for text in ["N", "=1", "N=", "N=1,,2", "N=3..1", "N=1..", "N=a..b", "N=1..99999999999"] {
            assert!(text.parse::<Dimension>().is_err(), "{text}");
        }
        assert!("N=1,2".parse::<Interval>().is_err());
    }
}
