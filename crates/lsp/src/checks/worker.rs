//! The worker process: reads one job, and writes a report for each step of it.

use super::protocol::{Job, Place, Report, Status, Task, Verdict};
use crate::diagnostics::full_message;
use cspcheck_driver::{self as driver, Checker, LoadOptions, Options, Outcome, Progress, Script};
use cspcheck_report::counterexample::{sentences, sequence, witness};
use cspcheck_report::{Style, counted};
use std::io::{self, Write};
use std::sync::Arc;
use std::thread;

/// What a check may use when nobody has asked for it.
const BACKGROUND_MEMORY: u64 = 1 << 30;

/// The components of a failure whose last states are shown as related places.
const MAX_PLACES: usize = 16;

/// Gives whether the job could be begun.
pub fn work() -> bool {
    let mut line = String::new();
    let job = io::stdin().read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok());
    let Some(job) = job else { return false };
    // The input ends when the server does, however that happens.
    thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });
    if matches!(job, Job { task: Task::Check(_), .. }) {
        yield_to_the_editor();
    }
    let script = load(&job);
    let Some(mut checker) = Checker::new(&script, options(&job)) else { return false };
    match job.task {
        Task::Check(positions) => {
            for position in positions {
                let negated = script.assertion(position).negated;
                send(Report::Verdict(verdict(&checker.check(position), negated)));
            }
        }
        Task::Evaluate(_) => checker.eval(0).into_iter().map(Report::Value).for_each(send),
    }
    true
}

/// Threads that are started later inherit the priority.
fn yield_to_the_editor() {
    #[cfg(unix)]
    let _ = rustix::process::nice(5);
}

fn load(job: &Job) -> Script {
    let mut options = LoadOptions::default();
    options.unsaved =
        job.texts.iter().map(|(path, text)| (path.clone(), text[..].into())).collect();
    options.include_dirs.clone_from(&job.include_dirs);
    if let Task::Evaluate(expression) = &job.task {
        options.expressions.push(expression.clone());
    }
    Script::load(&job.path, &options)
}

fn options(job: &Job) -> Options {
    let mut options = Options::default();
    if let Some(budget) = job.budget {
        (options.timeout, options.max_states) = (Some(budget.time), Some(budget.states));
        options.max_memory = Some(BACKGROUND_MEMORY);
        options.threads = thread::available_parallelism().ok().map(|it| it.get().div_ceil(2));
    } else {
        options.progress = Some(Arc::new(|Progress { statistics, .. }: &Progress| {
            let states = counted(statistics.states, "state");
            send(Report::Progress(format!("{states}, depth {}", statistics.depth)));
        }));
    }
    options
}

fn verdict(outcome: &Outcome, negated: bool) -> Verdict {
    let style = Style::default();
    let trace = |events: &[String]| format!("Trace: {}", sequence(events, style));
    let found = outcome.counterexample.as_ref();
    let (mut detail, mut places) = (Vec::new(), Vec::new());
    let (status, summary) = match &outcome.verdict {
        driver::Verdict::Unknown(reason) => return Verdict::unknown(reason),
        driver::Verdict::Pass => {
            detail.extend(found.map(|found| witness(found, style)));
            let states = outcome.statistics.map(|it| format!(": {}", counted(it.states, "state")));
            (Status::Pass, format!("passed{}", states.unwrap_or_default()))
        }
        driver::Verdict::Fail => {
            let reason = match found {
                Some(found) => {
                    detail = sentences(&found.fault, style);
                    places = last_states(&found.run);
                    trace(&found.trace)
                }
                None if negated => "The property holds, but the assertion denies it.".into(),
                None => "It is false.".into(),
            };
            (Status::Fail, format!("failed. {reason}"))
        }
        driver::Verdict::Error(error) => {
            let diagnostic = &error.diagnostic;
            detail.extend(error.trace.as_deref().map(trace));
            places.extend(
                diagnostic.primary.iter().map(|it| Place::new(it.span, &diagnostic.message)),
            );
            places.extend(diagnostic.related.iter().map(|it| Place::new(it.span, &it.message)));
            (Status::Error, format!("error {}: {}", diagnostic.code.0, full_message(diagnostic)))
        }
    };
    Verdict { status, summary, detail: detail.join("\n"), places }
}

/// Where in the text each component is when the fault shows.
fn last_states(run: &driver::Run) -> Vec<Place> {
    let mut states: Vec<_> = run.components.iter().map(|component| &component.initial).collect();
    for part in run.steps.iter().flat_map(|step| &step.moves) {
        states[part.component] = &part.state;
    }
    let place = |(component, state): (&driver::Component, &driver::State)| {
        Some(Place::new(state.span?, &format!("{} ends up here", component.name)))
    };
    run.components.iter().zip(states).filter_map(place).take(MAX_PLACES).collect()
}

fn send(report: Report) {
    if let Ok(line) = serde_json::to_string(&report) {
        _ = writeln!(io::stdout(), "{line}");
    }
}
