//! Obeys commands until there are no more.

use super::command::{self, Command, HELP, WORDS};
use super::prompt::Prompt;
use crate::console::Console;
use crate::runner::Runner;
use cspcheck_driver::explore::{Choice, Exploration};
use cspcheck_driver::{Failure, Status};
use cspcheck_report::{Style, explore as text, printable};
use fastrand::Rng;
use std::io::{self, Write};

pub struct Session<'a> {
    exploration: Exploration,
    /// Those of the present state. It has none if it could not be evaluated.
    choices: Vec<Choice>,
    rng: Rng,
    console: &'a mut Console,
}

impl<'a> Session<'a> {
    pub fn new(exploration: Exploration, seed: u64, console: &'a mut Console) -> Self {
        Session { exploration, choices: Vec::new(), rng: Rng::with_seed(seed), console }
    }

    /// A person can go on after a mistake. A pipe cannot, since its later commands would mislead.
    pub fn run(mut self, mut prompt: Prompt, runner: &Runner) -> io::Result<Status> {
        if prompt.is_terminal() {
            let hint = "Choose a step by number or name. `help` lists the commands.";
            writeln!(self.console.out, "{}", self.console.style.dim(hint))?;
        }
        let mut status = self.arrive(Ok(()), self.console.style)?;
        while status == Status::Pass || prompt.is_terminal() {
            self.console.flush()?;
            let events = self.choices.iter().map(|it| printable(&it.action.event).into_owned());
            let names = events.chain(WORDS.map(String::from));
            let Some(line) = prompt.read(names, || runner.is_halted())? else { break };
            let command = command::parse(&line, &self.choices);
            if !prompt.is_terminal() && !matches!(command, Ok(Command::Nothing)) {
                writeln!(self.console.out, "> {}", printable(line.trim()))?;
            }
            status = match command {
                Ok(Command::Quit) => break,
                Ok(command) => self.obey(command)?,
                Err(mistake) => {
                    self.console.flush()?;
                    self.console.error(mistake);
                    Status::Error
                }
            };
        }
        Ok(if prompt.is_terminal() { Status::Pass } else { status })
    }

    fn obey(&mut self, command: Command) -> io::Result<Status> {
        let Session { exploration, console: Console { out, style, .. }, .. } = self;
        let (style, full) = (*style, Style { full: true, ..*style });
        match command {
            Command::Take(choice) => {
                let taken = exploration.take(choice);
                return self.arrive(taken, style);
            }
            Command::Back(steps) => {
                let undone = exploration.back(steps);
                return self.arrive(undone, style);
            }
            Command::Random(steps) => {
                let before = exploration.trace().len();
                let wandered = wander(exploration, &mut self.rng, steps);
                writeln!(out, "Took {}", text::trace(&exploration.trace()[before..], style))?;
                return self.arrive(wandered, style);
            }
            Command::List => return self.arrive(Ok(()), full),
            Command::Seed(seed) => self.rng.seed(seed),
            Command::State => {
                let places = exploration.places();
                text::places(out, exploration.script(), &places, style)?;
            }
            Command::Trace => writeln!(out, "{}", text::trace(exploration.trace(), full))?,
            Command::Help => writeln!(out, "{HELP}")?,
            Command::Nothing | Command::Quit => {}
        }
        Ok(Status::Pass)
    }

    /// Shows where a move has led, or why it did not get there.
    fn arrive(&mut self, moved: Result<(), Failure>, style: Style) -> io::Result<Status> {
        let listed = self.exploration.choices().map(|choices| self.choices = choices);
        if listed.is_err() {
            self.choices.clear();
        }
        if let Err(failure) = moved.and(listed) {
            return self.console.failure(self.exploration.script(), &failure);
        }
        text::choices(&mut self.console.out, self.exploration.trace(), &self.choices, style)?;
        Ok(Status::Pass)
    }
}

fn wander(exploration: &mut Exploration, rng: &mut Rng, steps: u64) -> Result<(), Failure> {
    for _ in 0..steps {
        match exploration.choice_count()? {
            0 => break,
            // A fixed width gives the same run on every machine.
            count => exploration.take(rng.u64(..count as u64) as usize)?,
        }
    }
    Ok(())
}
