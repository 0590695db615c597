//! What a line of input asks for.

use cspcheck_driver::explore::Choice;

pub const HELP: &str = "\
Commands:
  NUMBER or EVENT  Take that step. Tab completes a name
  back [N]         Undo the last step, or the last N
  restart          Go back to the start
  random [N]       Take a step at random, or N of them
  seed N           Start the random choices afresh from N
  list             Show every step that can come next
  state            Show where each component is
  trace            Show the steps so far
  help, quit
If an event has the name of a command, write the command with a colon, as in `:back`.";

pub const WORDS: [&str; 9] =
    ["back", "restart", "random", "seed", "list", "state", "trace", "help", "quit"];

/// The steps of a random run are all kept, so that it can be undone.
const MOST_RANDOM_STEPS: u64 = 1_000_000;

pub enum Command {
    /// A blank line or a comment.
    Nothing,
    /// An index into the choices.
    Take(usize),
    Back(usize),
    Random(u64),
    Seed(u64),
    List,
    State,
    Trace,
    Help,
    Quit,
}

pub fn parse(line: &str, choices: &[Choice]) -> Result<Command, String> {
    let line = line.trim();
    if line.is_empty() || line.starts_with("--") {
        return Ok(Command::Nothing);
    }
    if line.bytes().all(|byte| byte.is_ascii_digit()) {
        let number =
            line.parse::<usize>().ok().filter(|number| (1..=choices.len()).contains(number));
        let error = || format!("there is no choice {line}: the process has {}", choices.len());
        return number.map(|number| Command::Take(number - 1)).ok_or_else(error);
    }
    match named(line, choices)[..] {
        [] => word(line),
        [only] => Ok(Command::Take(only)),
        ref several => {
            let numbers: Vec<_> = several.iter().map(|at| (at + 1).to_string()).collect();
            Err(format!(
                "`{line}` can lead to several states; choose one of {}",
                numbers.join(", ")
            ))
        }
    }
}

/// A hidden event may go without its brackets, unless a visible one has its name.
fn named(name: &str, choices: &[Choice]) -> Vec<usize> {
    let find = |name: &str, hidden: bool| -> Vec<usize> {
        let fits = |choice: &Choice| {
            choice.action.hidden == hidden && spaceless(&choice.action.event).eq(spaceless(name))
        };
        (0..choices.len()).filter(|&at| fits(&choices[at])).collect()
    };
    let bare = name.strip_prefix('[').and_then(|name| name.strip_suffix(']')).unwrap_or(name);
    let symbol = match bare {
        "tau" => "τ",
        "tick" => "✓",
        _ => bare,
    };
    let readings = [(name, false), (bare, true), (symbol, symbol != "✓")];
    let mut found = readings.into_iter().map(|(name, hidden)| find(name, hidden));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Spaces count only between quotes.
fn spaceless(text: &str) -> impl Iterator<Item = char> {
    let quoted = text.contains(['"', '\'']);
    text.chars().filter(move |c| quoted || !c.is_whitespace())
}

fn word(line: &str) -> Result<Command, String> {
    let words: Vec<_> = line.strip_prefix(':').unwrap_or(line).split_whitespace().collect();
    let number =
        |text: &str| text.parse::<u64>().map_err(|_| format!("`{text}` is not a whole number"));
    Ok(match words[..] {
        ["back"] => Command::Back(1),
        ["back", steps] => Command::Back(number(steps)?.try_into().unwrap_or(usize::MAX)),
        ["restart"] => Command::Back(usize::MAX),
        ["random"] => Command::Random(1),
        ["random", steps] => match number(steps)? {
            steps @ ..=MOST_RANDOM_STEPS => Command::Random(steps),
            _ => return Err(format!("`random` takes at most {MOST_RANDOM_STEPS} steps at a time")),
        },
        ["seed", seed] => Command::Seed(number(seed)?),
        ["list"] => Command::List,
        ["state"] => Command::State,
        ["trace"] => Command::Trace,
        ["help" | "?"] => Command::Help,
        ["quit" | "exit"] => Command::Quit,
        [word, ..] if WORDS.contains(&word) => {
            return Err(format!("that is not how `{word}` is used; see `help`"));
        }
        _ => {
            return Err(format!(
                "`{line}` is not on offer, and is no command; see `list` and `help`"
            ));
        }
    })
}
