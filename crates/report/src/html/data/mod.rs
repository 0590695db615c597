//! What the viewer shows, as it is handed to the page's scripts. This is no public format.

mod run;

use super::source::Source;
use crate::counterexample;
use crate::{Style, counted, coverage, printable, verdict_name};
use cspcheck_driver::coverage::Covered;
use cspcheck_driver::{self as driver, Checked, Findings, Outcome, Script, Span, Status, Verdict};
use indexmap::{IndexMap, IndexSet};
use run::{Run, State};
use serde::{Serialize, Serializer};
use std::fmt;

/// Files and states are shared, since the runs of a sweep have most of them in common.
#[derive(Default, Serialize)]
pub(super) struct Data<'a> {
    #[serde(serialize_with = "values")]
    sources: IndexMap<(&'a str, &'a str), Source>,
    #[serde(serialize_with = "members")]
    states: IndexSet<State>,
    details: Vec<Detail>,
    /// The source of each file of the script that was seen last.
    #[serde(skip)]
    files: Option<(&'a Script, Vec<usize>)>,
}

#[derive(Clone, Copy)]
pub(super) struct DetailId(usize);

#[derive(Default, Serialize)]
struct Detail {
    title: String,
    verdict: &'static str,
    remarks: Vec<String>,
    trace: Option<String>,
    sentences: Vec<String>,
    place: Option<Place>,
    runs: Vec<Run>,
    coverage: Vec<(&'static str, Vec<Gap>)>,
}

/// Something that never happens.
#[derive(Serialize)]
struct Gap {
    text: String,
    place: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
struct Place {
    source: usize,
    line: u32,
}

impl<'a> Data<'a> {
    pub fn assertion(&mut self, script: &'a Script, checked: &'a Checked, at: &str) -> DetailId {
        let assertion = script.assertion(checked.position);
        let title = format!("{}. {}", checked.position + 1, assertion.text);
        let id = self.outcome(script, &title, &checked.outcome, at);
        let place = Some(self.place(script, assertion.span));
        let detail = &mut self.details[id.0];
        detail.place = detail.place.or(place);
        if assertion.negated {
            let sentence = match checked.outcome.verdict {
                Verdict::Pass => "The property does not hold, just as the assertion says.",
                Verdict::Fail => "The property holds, but the assertion says that it does not.",
                Verdict::Unknown(_) | Verdict::Error(_) => return id,
            };
            detail.say(sentence);
        }
        id
    }

    /// `at` gives the values of any constants that vary within the page.
    pub fn outcome(
        &mut self,
        script: &'a Script,
        title: &str,
        outcome: &'a Outcome,
        at: &str,
    ) -> DetailId {
        let style = Style::default();
        let mut detail = Detail::new(title, Status::from(&outcome.verdict), at);
        if let Some(statistics) = outcome.statistics {
            detail.remarks.push(counted(statistics.states, "state"));
            detail.remarks.push(format!("{:.2} s", outcome.elapsed.as_secs_f64()));
        }
        match &outcome.verdict {
            Verdict::Unknown(reason) => detail.say(reason),
            Verdict::Error(error) => {
                let driver::Diagnostic { message, notes, primary, .. } = &error.diagnostic;
                detail.trace = error.trace.as_ref().map(|it| counterexample::sequence(it, style));
                detail.place = primary.as_ref().map(|label| self.place(script, label.span));
                std::iter::once(message).chain(notes).for_each(|text| detail.say(text));
            }
            Verdict::Pass | Verdict::Fail => {}
        }
        if let Some(found) = &outcome.counterexample {
            detail.trace = Some(counterexample::sequence(&found.trace, style));
            detail.sentences = counterexample::sentences(&found.fault, style);
            detail.runs = self.runs(script, found);
        }
        self.add(detail)
    }

    /// For a script that did not load.
    pub fn unloaded(&mut self, findings: &'a Findings, at: &str) -> DetailId {
        let mut detail = Detail::new("The script does not load", Status::Error, at);
        if let Some(error) = findings.diagnostics().into_iter().find(|each| each.is_error()) {
            detail.say(&error.message);
            detail.place = error.primary.as_ref().map(|it| self.place(&findings.script, it.span));
        }
        self.add(detail)
    }

    pub fn add_coverage(&mut self, detail: DetailId, script: &'a Script, covered: &Covered) {
        let found = match &covered.coverage {
            Ok(found) => found,
            Err(why) => return self.add_sentence(detail, &format!("Coverage is unknown: {why}")),
        };
        let mut sections = Vec::new();
        for (heading, gaps) in
            coverage::sections(script, found, Style { full: true, ..Style::default() })
        {
            let gap = |(text, span): coverage::Gap| Gap {
                text,
                place: span.map(|it| self.place(script, it)),
            };
            if !gaps.is_empty() {
                sections.push((heading, gaps.into_iter().map(gap).collect()));
            }
        }
        let verdict = if sections.is_empty() { coverage::COMPLETE } else { "" };
        self.add_sentence(detail, &format!("{}: {verdict}", coverage::extent(found)));
        self.details[detail.0].coverage = sections;
    }

    pub fn add_sentence(&mut self, detail: DetailId, sentence: &str) {
        self.details[detail.0].say(sentence);
    }

    fn add(&mut self, detail: Detail) -> DetailId {
        self.details.push(detail);
        DetailId(self.details.len() - 1)
    }

    fn place(&mut self, script: &'a Script, span: Span) -> Place {
        self.files.take_if(|(last, _)| !std::ptr::eq(*last, script));
        let (_, files) = self.files.get_or_insert_with(|| {
            let sources = script.sources().map(|file| {
                let entry = self.sources.entry((file.path, file.text));
                let index = entry.index();
                entry.or_insert_with(|| Source::new(script, file));
                index
            });
            (script, sources.collect())
        });
        Place { source: files[span.file.index()], line: script.locate(span).line }
    }
}

impl Detail {
    fn new(title: &str, status: Status, at: &str) -> Self {
        let remarks = Vec::from_iter((!at.is_empty()).then(|| printable(at).into_owned()));
        let title = printable(title).into_owned();
        Detail { title, verdict: verdict_name(status), remarks, ..Detail::default() }
    }

    fn say(&mut self, text: &str) {
        self.sentences.extend(text.lines().map(|line| printable(line).into_owned()));
    }
}

impl fmt::Display for DetailId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn values<K, S: Serializer>(map: &IndexMap<K, Source>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(map.values())
}

fn members<S: Serializer>(set: &IndexSet<State>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(set)
}
