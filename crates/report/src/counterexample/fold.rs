//! Finds the repeats in a sequence, in linear time.

use std::ops::Range;

/// The longest pattern that is looked for.
const MAX_PERIOD: usize = 64;
/// A shorter stretch is easier to read as it stands.
const MIN_FOLDED: usize = 4;

/// `times` copies of a pattern, from `start` on. What does not repeat is one item, once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Stretch {
    pub start: usize,
    pub period: usize,
    pub times: usize,
}

/// Splits `range` from the left, each time taking the repeat that reaches furthest. `same` compares
/// the items at two positions.
pub fn fold(range: Range<usize>, same: impl Fn(usize, usize) -> bool) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut start = range.start;
    while start < range.end {
        let mut best = Stretch::single(start);
        for period in 1..=MAX_PERIOD.min((range.end - start) / 3) {
            // By the theorem of Fine and Wilf, a longer period cannot get beyond a repeat this long.
            if best.end() - start >= 2 * MAX_PERIOD {
                break;
            }
            let matched = (start + period..range.end).take_while(|&i| same(i - period, i)).count();
            let found = Stretch { start, period, times: 1 + matched / period };
            if found.times >= 3 && found.end() - start >= MIN_FOLDED && found.end() > best.end() {
                best = found;
            }
        }
        stretches.push(best);
        start = best.end();
    }
    stretches
}

impl Stretch {
    pub fn single(start: usize) -> Self {
        Stretch { start, period: 1, times: 1 }
    }

    pub fn end(self) -> usize {
        self.start + self.period * self.times
    }

    pub fn last_copy(self) -> Range<usize> {
        self.end() - self.period..self.end()
    }
}

/// Splits into a head, a middle to leave out, and a tail, so that about `rows` items are shown.
/// The tail gets most of them, since it is nearest to the fault.
pub(super) fn abridge(stretches: &[Stretch], rows: usize) -> [&[Stretch]; 3] {
    let fitting = |stretches: &mut dyn Iterator<Item = &Stretch>, rows: usize| {
        let mut used = 0;
        let fits = |stretch: &&Stretch| {
            used += stretch.period;
            used - stretch.period < rows
        };
        stretches.take_while(fits).count()
    };
    let (head, rest) = stretches.split_at(fitting(&mut stretches.iter(), rows / 4));
    let tail = fitting(&mut rest.iter().rev(), rows - rows / 4);
    match rest.split_at(rest.len() - tail) {
        (middle, tail) if middle.len() > 3 => [head, middle, tail],
        _ => [head, &[], rest],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(text: &str) -> String {
        let bytes = text.as_bytes();
        let show = |stretch: Stretch| match (&text[stretch.last_copy()], stretch.times) {
            (item, 1) => item.to_owned(),
            (pattern, times) => format!("({pattern}){times}"),
        };
        fold(0..bytes.len(), |i, j| bytes[i] == bytes[j]).into_iter().map(show).collect()
    }

    #[test]
    fn runs_and_patterns_fold() {
        assert_eq!(folded("xttttty"), "x(t)5y");
        assert_eq!(folded("abababac"), "(ab)3ac");
        assert_eq!(folded("ttttattttattttab"), "(tttta)3b");
    }

    #[test]
    fn short_repeats_stay() {
        assert_eq!(folded("tttabab"), "tttabab");
    }

    #[test]
    fn comparisons_grow_in_proportion() {
        for item in [|_| 0, |i: usize| i, |i: usize| i.count_ones() as usize % 2, |i| i / 100] {
            let comparisons = std::cell::Cell::new(0);
            let stretches = fold(0..20_000, |i, j| {
                comparisons.set(comparisons.get() + 1);
                item(i) == item(j)
            });
            assert_eq!(stretches.last().map(|stretch| stretch.end()), Some(20_000));
            assert!(comparisons.get() < 20_000 * 8 * MAX_PERIOD);
        }
    }
}
