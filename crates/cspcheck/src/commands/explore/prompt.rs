//! Where commands come from: a line editor with completion, or a pipe.

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// How often a wait for a pipe looks out for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

pub enum Prompt {
    Terminal(Box<Editor<Names, MemHistory>>),
    Pipe(Receiver<io::Result<Vec<u8>>>),
}

/// What Tab completes.
pub struct Names(Vec<String>);

impl Prompt {
    pub fn new() -> io::Result<Prompt> {
        if io::stdin().is_terminal() && io::stdout().is_terminal() {
            let config =
                Config::builder().auto_add_history(true).completion_type(CompletionType::List);
            let editor = Editor::with_history(config.build(), MemHistory::new());
            return Ok(Prompt::Terminal(Box::new(editor.map_err(io::Error::other)?)));
        }
        let (sender, lines) = mpsc::sync_channel(0);
        let read = move || io::stdin().lock().split(b'\n').try_for_each(|line| sender.send(line));
        std::thread::Builder::new().name("input".into()).spawn(read)?;
        Ok(Prompt::Pipe(lines))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Prompt::Terminal(_))
    }

    /// `None` at the end of the input, or once `halted`.
    pub fn read(
        &mut self,
        names: impl Iterator<Item = String>,
        halted: impl Fn() -> bool,
    ) -> io::Result<Option<String>> {
        while !halted() {
            match self {
                Prompt::Terminal(editor) => {
                    editor.set_helper(Some(Names(names.collect())));
                    return match editor.readline("> ") {
                        Ok(line) => Ok(Some(line)),
                        // As in a shell, Ctrl-C only drops the line.
                        Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
                        Err(ReadlineError::Eof) => Ok(None),
                        Err(error) => Err(io::Error::other(error)),
                    };
                }
                Prompt::Pipe(lines) => match lines.recv_timeout(POLL) {
                    Ok(line) => return Ok(Some(String::from_utf8_lossy(&line?).into_owned())),
                    Err(RecvTimeoutError::Disconnected) => break,
                    Err(RecvTimeoutError::Timeout) => {}
                },
            }
        }
        Ok(None)
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..at]))
    }
}

impl Names {
    /// Where the name starts, and what it could become.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let name = typed.trim_start_matches([' ', ':', '[']);
        let mut found: Vec<_> = self.0.iter().filter(|it| it.starts_with(name)).cloned().collect();
        found.sort();
        found.dedup();
        (typed.len() - name.len(), found)
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn a_prefix_completes_to_each_name_once() {
        let names = Names(["pick.1", "pick.0", "put.0", "pick.0", "back"].map(Into::into).into());
        assert_eq!(names.completions("pi"), (0, vec!["pick.0".into(), "pick.1".into()]));
        assert_eq!(names.completions(" :b"), (2, vec!["back".into()]));
        assert_eq!(names.completions("x"), (0, vec![]));
    }
}
