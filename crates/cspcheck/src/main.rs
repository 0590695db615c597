//! The `cspcheck` command.

mod allocator;
mod arguments;
mod commands;
mod console;
mod destination;
mod exit;
mod page;
mod progress;
mod runner;

use clap::{CommandFactory, Parser};
use commands::Command;
use console::{Colour, Console};
use exit::Exit;
use std::ffi::OsString;
use std::path::Path;

const EXIT_CODES: &str = "\
Exit codes, of which the first that applies is used:
  2    bad usage, or an error in a script
  1    an assertion failed
  3    an assertion is undecided
  0    every assertion holds
Ctrl-C prints what is known, and exits with 130.";

/// A refinement checker for CSP. Without a command, it checks the assertions of each FILE.
#[derive(Parser)]
#[command(name = "cspcheck", version, after_help = EXIT_CODES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    check: commands::check::Arguments,
    /// When to use colour; `auto` follows the terminal and NO_COLOR
    #[arg(long, alias = "colour", global = true, value_name = "WHEN", default_value = "auto")]
    color: Colour,
}

fn main() {
    let cli = Cli::parse_from(words());
    let mut console = Console::new(cli.color);
    let command = cli.command.unwrap_or(Command::Check(cli.check));
    let exit = command.run(&mut console).and_then(|exit| console.flush().map(|()| exit));
    let exit = exit.unwrap_or_else(|error| console.failed(&error));
    // This waits neither for a check that is slow to stop, nor for its states to be freed.
    std::process::exit(Exit::code(exit));
}

/// The command line, as `cspcheck refines` when the binary is called `refines`.
fn words() -> Vec<OsString> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if words.first().and_then(|word| Path::new(word).file_stem()) == Some("refines".as_ref()) {
        words.splice(..1, ["cspcheck".into(), "refines".into()]);
    }
    if let Some(at) = command_position(&words) {
        words[1..=at].rotate_right(1);
    }
    if words.get(1).is_some_and(|word| word == "refines") {
        let flags = commands::refines::without_tuning(words.split_off(2));
        words.extend(flags);
    }
    words
}

/// Where the command stands if options precede it, which would make clap take it for a file.
fn command_position(words: &[OsString]) -> Option<usize> {
    words.get(1)?.to_str()?.strip_prefix('-')?;
    let grammar = grammar();
    let mut at = 1;
    while let Some(option) = words.get(at)?.to_str()?.strip_prefix('-') {
        let is_named = |it: &&clap::Arg| match option.strip_prefix('-') {
            Some(long) => it
                .get_long()
                .into_iter()
                .chain(it.get_all_aliases().into_iter().flatten())
                .any(|name| name == long),
            None => it.get_short().is_some_and(|short| option.chars().eq([short])),
        };
        let takes_value =
            grammar.get_arguments().find(is_named).is_some_and(|it| it.get_action().takes_values());
        at += 1 + usize::from(takes_value);
    }
    let is_command = grammar.find_subcommand(&words[at]).is_some();
    (is_command && !Path::new(&words[at]).is_file()).then_some(at)
}

/// The whole grammar, from which completions and the man page are made.
fn grammar() -> clap::Command {
    Cli::command()
}
