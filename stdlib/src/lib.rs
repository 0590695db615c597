//! The CSPm files that a script reaches with `include "std/NAME.csp"`.

/// The whole library, in order of name.
pub static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// Takes `tmr`, `tmr.csp` or `std/tmr.csp`.
pub fn find(name: &str) -> Option<&'static File> {
    let name = name.strip_prefix("std/").unwrap_or(name);
    let name = name.strip_suffix(".csp").unwrap_or(name);
    FILES.iter().find(|file| file.name == name)
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct File {
    /// Without folder or extension.
    pub name: &'static str,
    pub text: &'static str,
}

impl File {
    /// As a script includes it.
    pub fn path(&self) -> String {
        format!("std/{}.csp", self.name)
    }

    /// The first line of its opening comment.
    pub fn summary(&self) -> &'static str {
        let text = self.text.trim_start();
        let comment: Box<dyn Iterator<Item = &str>> = match text.strip_prefix("{-") {
            Some(block) => Box::new(block.split("-}").take(1).flat_map(str::lines)),
            None => Box::new(text.lines().take_while(|line| line.starts_with("--"))),
        };
        let mut lines = comment.map(|line| line.trim_start_matches('-').trim());
        lines.find(|line| !line.is_empty()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_summary_is_the_first_line_of_either_kind_of_comment() {
        let summary = |text| File { name: "x", text }.summary();
        assert_eq!(summary("-----\n-- Voters.\n-- More.\nP = STOP"), "Voters.");
        assert_eq!(summary("{-\n  Voters.\n-}"), "Voters.");
        assert_eq!(summary("P = STOP\n-- Later."), "");
    }

    #[test]
    fn every_file_has_a_summary() {
        for file in FILES {
            assert_ne!(file.summary(), "", "{} must open with a comment", file.name);
        }
    }
}
