//! Every `console` block of the README and the book is run from the repository's root.
//! `TRYCMD=overwrite` rewrites their output.

use crate::support::{BINARY, Folder, repository};
use std::path::Path;

#[test]
fn the_examples_print_what_the_manual_shows() {
    // trycmd runs a Markdown case in the current folder. The other tests name theirs in full.
    std::env::set_current_dir(repository()).unwrap();
    let cases = trycmd::TestCases::new();
    cases.register_bin("cspcheck", Path::new(BINARY)).env("NO_COLOR", "1");
    cases.case("README*.md").case("book/src/**/*.md").run();
}

#[test]
fn the_manual_names_every_command_and_option() {
    let page = std::fs::read_to_string(repository().join("book/src/cli.md")).unwrap();
    let help = Folder::new().run(&["-h"]).out;
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let options = help.split_whitespace().filter(|word| word.starts_with("--"));
    for word in commands.filter(|&command| command != "help").chain(options) {
        assert!(page.contains(word), "cli.md does not mention {word}");
    }
}

#[test]
fn completions_and_the_man_page_cover_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new().run(&["completions", shell]).exits(0).prints("max-memory").prints("sweep");
    }
    Folder::new().run(&["man"]).exits(0).prints(".TH cspcheck 1").prints(r"\-\-least");
}
