//! The README and the book: their examples work, their links lead somewhere, and nothing is left out.

use crate::support::{BINARY, Folder, repository, run};
use std::fs;
use std::path::{Path, PathBuf};

/// Every `console` block is run from the repository's root. `TRYCMD=overwrite` rewrites its output.
#[test]
fn the_examples_print_what_the_manual_shows() {
    // trycmd runs a Markdown case in the current folder. The other tests name theirs in full.
    std::env::set_current_dir(repository()).unwrap();
    let cases = trycmd::TestCases::new();
    cases.register_bin("cspcheck", Path::new(BINARY)).env("NO_COLOR", "1");
    cases.case("README*.md").case("book/src/**/*.md").run();
}

/// A block that is included from `examples/` is run by a `console` block.
#[test]
fn every_script_in_the_book_loads_and_its_assertions_hold() {
    let scripts = Vec::from_iter(pages().iter().flat_map(|page| page.blocks("csp")));
    assert!(scripts.len() > 5);
    for script in scripts.iter().filter(|script| !script.starts_with("{{#include")) {
        let ran = run(script, &["s.csp"]);
        assert_eq!(ran.code, 0, "{script}\n{}{}", ran.out, ran.err);
    }
}

/// trycmd cannot give a command its input.
#[test]
fn the_exploration_prints_what_the_manual_shows() {
    let page = Page::read(book().join("explore.md"));
    let transcript = &page.blocks("text")[0];
    let commands = Vec::from_iter(transcript.lines().filter_map(|line| line.strip_prefix("> ")));
    assert!(page.text.contains(&format!("printf '{}\\n' |", commands.join("\\n"))));
    let folder = Folder::new().with("s.csp", crate::support::example("retry.csp"));
    let ran = folder.run_with_input(&["explore", "s.csp", "System"], &commands.join("\n"));
    assert_eq!(&ran.exits(0).out, transcript);
}

#[test]
fn every_link_and_include_leads_somewhere() {
    for page in pages() {
        let (name, folder) = (page.path.display(), page.path.parent().unwrap());
        for link in page.links().into_iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { folder.join(file) };
            assert!(target.exists(), "{name} links to the missing {link}");
            let found = anchor.is_empty() || Page::read(target).anchors().any(|it| it == anchor);
            assert!(found, "{name} links to the missing heading {link}");
        }
        // mdBook passes over a missing anchor in silence.
        for include in between(&page.text, "{{#include ", "}}") {
            let (file, part) = include.split_once(':').unwrap_or((include, ""));
            let text = Page::read(folder.join(file)).text;
            let is_anchor = part.starts_with(char::is_alphabetic);
            assert!(!is_anchor || text.contains(&format!("ANCHOR: {part}\n")), "{name}: {include}");
        }
    }
}

#[test]
fn every_page_is_in_the_summary() {
    let summary = Page::read(book().join("SUMMARY.md"));
    let listed = Vec::from_iter(summary.links().into_iter().map(|link| book().join(link)));
    for path in markdown_under(&book()).into_iter().filter(|path| *path != summary.path) {
        assert!(listed.contains(&path), "SUMMARY.md lacks {}", path.display());
    }
}

#[test]
fn the_manual_names_every_command_and_option() {
    let help = Folder::new().run(&["-h"]).out;
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let overview = Page::read(book().join("cli.md")).text;
    for command in commands.filter(|&command| command != "help") {
        assert!(overview.contains(&format!("`cspcheck {command}")), "cli.md lacks {command}");
        let name = if command == "refines" { "fdr" } else { command };
        let own_page = fs::read_to_string(book().join(format!("{name}.md"))).unwrap_or_default();
        let help = Folder::new().run(&[command, "-h"]).out;
        let words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            let found = overview.contains(option) || own_page.contains(option);
            assert!(found, "the manual lacks `{command} {option}`");
        }
    }
}

#[test]
fn completions_and_the_man_page_cover_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new().run(&["completions", shell]).exits(0).prints("max-memory").prints("sweep");
    }
    Folder::new().run(&["man"]).exits(0).prints(".TH cspcheck 1").prints(r"\-\-least");
}

struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: PathBuf) -> Page {
        let text =
            fs::read_to_string(&path).unwrap_or_else(|it| panic!("{}: {it}", path.display()));
        Page { path, text }
    }

    /// The contents of the fenced blocks in one language.
    fn blocks(&self, language: &str) -> Vec<String> {
        let fenced = self.text.split("\n```").skip(1).step_by(2);
        let bodies = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        bodies.map(|body| format!("{body}\n")).collect()
    }

    /// What is outside the fenced blocks.
    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("\n```").step_by(2)
    }

    fn links(&self) -> Vec<&str> {
        let outside_code = self.prose().flat_map(|text| text.split('`').step_by(2));
        outside_code.flat_map(|text| between(text, "](", ")")).collect()
    }

    /// The headings, as mdBook and GitHub spell them in a link.
    fn anchors(&self) -> impl Iterator<Item = String> {
        self.prose().flat_map(str::lines).filter(|line| line.starts_with('#')).map(|line| {
            let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
        })
    }
}

fn book() -> PathBuf {
    repository().join("book/src")
}

fn pages() -> Vec<Page> {
    let paths = markdown_under(&book()).into_iter().chain([repository().join("README.md")]);
    paths.map(Page::read).collect()
}

fn markdown_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| markdown_under(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|it| *it == "md").map(|_| path.into())),
    }
}

fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
}
