//! Writes a case as CSPm, with brackets round every operator.

use super::*;
use std::collections::BTreeSet;
use std::fmt;

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.termination == Termination::Signal {
            writeln!(f, "--! termination signal")?;
        }
        if let Some(seed) = self.tuning {
            writeln!(f, "--! tuning {seed}")?;
        }
        let mut printer = Printer { case: self, scope: Vec::new(), imports: BTreeSet::new() };
        let mut lines: Vec<_> = Channel::ALL.into_iter().map(declaration).collect();
        if let Some(slow) = &self.slow {
            let slow = printer.events(slow);
            lines.push(format!("duration(e) = if member(e, {slow}) then 2 else 0"));
        }
        lines.extend(self.used_definitions().into_iter().map(|id| printer.definition(id)));
        lines.extend(self.assertions.iter().map(|assertion| printer.assertion(assertion)));
        for (keyword, name) in printer.imports {
            writeln!(f, "{keyword} {name}")?;
        }
        lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

fn declaration(channel: Channel) -> String {
    let types: Vec<_> =
        channel.fields().iter().map(|size| format!("{{0..{}}}", size - 1)).collect();
    let colon = if types.is_empty() { "" } else { " : " };
    format!("channel {}{colon}{}", channel.name(), types.join("."))
}

fn commas<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

struct Printer<'a> {
    case: &'a Case,
    /// A strict upper bound on each variable, outermost first.
    scope: Vec<u8>,
    imports: BTreeSet<(&'static str, &'static str)>,
}

impl Printer<'_> {
    fn definition(&mut self, id: DefinitionId) -> String {
        let Definition { range, timed, body } = &self.case.definitions[id];
        let parameter = if *range > 1 { format!("({})", self.bind(*range)) } else { String::new() };
        let text = format!("P{}{parameter} = {}", id.index(), self.process(body));
        self.scope.clear();
        match (timed, &self.case.slow) {
            (false, _) => text,
            (true, None) => format!("Timed {{\n  {text}\n}}"),
            (true, Some(_)) => format!("Timed(duration) {{\n  {text}\n}}"),
        }
    }

    fn assertion(&mut self, assertion: &Assertion) -> String {
        let subject = self.process(&assertion.subject);
        let model = match assertion.model {
            Model::Traces => "T",
            Model::Failures => "F",
            Model::FailuresDivergences => "FD",
        };
        let claim = match &assertion.property {
            Property::Refines(specification) if assertion.indirect => {
                self.watchdog(specification, &subject, assertion.model)
            }
            Property::Refines(specification) => {
                format!("{} [{model}= {subject}", self.process(specification))
            }
            Property::DeadlockFree => format!("{subject} :[deadlock free [{model}]]"),
            Property::DivergenceFree => format!("{subject} :[divergence free]"),
            Property::Deterministic if assertion.indirect => {
                format!("{}({subject}) [FD= {subject}", self.external("deter"))
            }
            Property::Deterministic => format!("{subject} :[deterministic [{model}]]"),
            Property::HasTrace(trace) => {
                format!("{subject} :[has trace [{model}]]: <{}>", commas(trace))
            }
        };
        let option = assertion.tau_priority.as_ref();
        let option = option.map(|low| format!(" :[tau priority]: {}", self.events(low)));
        let not = if assertion.negated { "not " } else { "" };
        format!("assert {not}{claim}{}", option.unwrap_or_default())
    }

    /// Goldsmith et al., "Watchdog transformations for property-oriented model-checking" (2003).
    fn watchdog(&mut self, specification: &Process, subject: &str, model: Model) -> String {
        let watched = "diff(Events, {alarm})";
        let traces = model == Model::Traces;
        let name = self.external(if traces { "trace_watchdog" } else { "failure_watchdog" });
        let specification = self.process(specification);
        let system =
            format!("({name}({specification}, {watched}, alarm) [| {watched} |] {subject})");
        if traces {
            format!("STOP [T= {system} \\ {watched}")
        } else {
            format!("{system} :[deadlock free [F]]")
        }
    }

    fn process(&mut self, process: &Process) -> String {
        let outer = self.scope.len();
        let text = match process {
            Process::Stop => "STOP".into(),
            Process::Skip => "SKIP".into(),
            Process::Div => "DIV".into(),
            Process::Run(events) => format!("RUN({})", self.events(events)),
            Process::Chaos(events) => format!("CHAOS({})", self.events(events)),
            Process::Wait(tocks) => format!("WAIT({tocks})"),
            Process::Call(id, argument) => match self.case.definitions[*id].range {
                1 => format!("P{}", id.index()),
                range => format!("P{}({})", id.index(), self.number(*argument, range)),
            },
            Process::Prefix(start, fields, next) => {
                let mut event = self.dotted(start);
                for (field, &size) in fields.iter().zip(start.missing()) {
                    event += &self.field(field, size);
                }
                format!("({event} -> {})", self.process(next))
            }
            Process::Unary(operator, p) => {
                let p = self.process(p);
                self.unary(operator, &p)
            }
            Process::Binary(operator, p, q) => {
                let (p, q) = (self.process(p), self.process(q));
                self.binary(operator, &p, &q)
            }
            Process::Replicated(operator, values, p) => self.replicated(operator, values, p),
        };
        self.scope.truncate(outer);
        text
    }

    fn field(&mut self, field: &Field, size: u8) -> String {
        let (symbol, values) = match field {
            Field::Output(number) => return format!("!{}", self.number(*number, size)),
            Field::Rest => return "?_".into(),
            Field::Input(values) => ('?', values),
            Field::Choose(values) => ('$', values),
        };
        let set = values.as_ref().map(|values| format!(":{{{}}}", commas(values)));
        format!("{symbol}{}{}", self.bind(size), set.unwrap_or_default())
    }

    fn unary(&mut self, operator: &Unary, p: &str) -> String {
        match operator {
            Unary::Guard(m, n) => format!("({} & {p})", self.condition(*m, *n)),
            Unary::Hide(events) => format!("({p} \\ {})", self.events(events)),
            Unary::Project(events) => format!("({p} |\\ {})", self.events(events)),
            Unary::Rename(pairs) => format!("({p} [[ {} ]])", self.pairs(pairs, "<-")),
            Unary::Compress(name) => {
                self.imports.insert(("transparent", name));
                format!("{name}({p})")
            }
            Unary::Chase(name) => format!("{}({p})", self.external(name)),
            Unary::Loop => format!("{}({p})", self.external("loop")),
            Unary::Prioritise(name, levels) => {
                let levels = commas(levels.iter().map(|level| self.events(level)));
                format!("{}({p}, <{levels}>)", self.external(name))
            }
            Unary::PrioritisePo(Order { affected, pairs, level_with_tau }) => {
                let name = self.external("prioritisepo");
                let pairs = commas(pairs.iter().map(|pair| format!("{pair:?}")));
                format!("{name}({p}, {affected:?}, {{{pairs}}}, {level_with_tau:?})")
            }
            Unary::TimedPriority => format!("timed_priority({p})"),
            Unary::TraceWatchdog(events) => {
                format!("{}({p}, {}, alarm)", self.external("trace_watchdog"), self.events(events))
            }
        }
    }

    fn binary(&self, operator: &Binary, p: &str, q: &str) -> String {
        let symbol = match operator {
            Binary::If(m, n) => {
                return format!("(if {} then {p} else {q})", self.condition(*m, *n));
            }
            Binary::External => "[]".into(),
            Binary::Internal => "|~|".into(),
            Binary::Sliding => "[>".into(),
            Binary::Sequence => ";".into(),
            Binary::Interrupt => "/\\".into(),
            Binary::Exception(events) => format!("[| {} |>", self.events(events)),
            Binary::SynchronisingChoice(events) => format!("[+ {} +]", self.events(events)),
            Binary::SynchronisingInterrupt(events) => format!("/+ {} +\\", self.events(events)),
            Binary::Interleave => "|||".into(),
            Binary::Parallel(events) => format!("[| {} |]", self.events(events)),
            Binary::Alphabetised(a, b) => format!("[ {} || {} ]", self.events(a), self.events(b)),
            Binary::Linked(links) => format!("[ {} ]", self.pairs(links, "<->")),
        };
        format!("({p} {symbol} {q})")
    }

    fn replicated(&mut self, operator: &Replicated, values: &[u8], p: &Process) -> String {
        let mut symbol = match operator {
            Replicated::External => "[]".into(),
            Replicated::Internal => "|~|".into(),
            Replicated::Sequence => ";".into(),
            Replicated::SynchronisingChoice(events) => format!("[+ {} +]", self.events(events)),
            Replicated::Interleave => "|||".into(),
            Replicated::Parallel(events) => format!("[| {} |]", self.events(events)),
            Replicated::Alphabetised(_) | Replicated::Linked(_) => "||".into(),
        };
        let variable = self.bind(values.iter().max().map_or(0, |most| most + 1));
        let mut body = self.process(p);
        match operator {
            Replicated::Alphabetised(events) => {
                body = format!("[ {} ] {body}", self.events(events))
            }
            Replicated::Linked(links) => symbol = format!("[ {} ]", self.pairs(links, "<->")),
            _ => {}
        }
        let ordered = matches!(operator, Replicated::Sequence | Replicated::Linked(_));
        let (open, close) = if ordered { ('<', '>') } else { ('{', '}') };
        format!("({symbol} {variable} : {open}{}{close} @ {body})", commas(values))
    }

    fn events(&self, events: &Events) -> String {
        let members = commas(events.of.iter().map(|dotted| self.dotted(dotted)));
        let complete = events.of.iter().all(|dotted| dotted.missing().is_empty());
        let set = if complete { format!("{{{members}}}") } else { format!("{{| {members} |}}") };
        match (events.complement, events.of.is_empty()) {
            (false, _) => set,
            (true, true) => "Events".into(),
            (true, false) => format!("diff(Events, {set})"),
        }
    }

    fn pairs(&self, pairs: &[(Dotted, Dotted)], arrow: &str) -> String {
        commas(pairs.iter().map(|(a, b)| format!("{} {arrow} {}", self.dotted(a), self.dotted(b))))
    }

    fn dotted(&self, Dotted(channel, numbers): &Dotted) -> String {
        let fields = numbers.iter().zip(channel.fields());
        fields.fold(channel.name(), |text, (&n, &size)| format!("{text}.{}", self.number(n, size)))
    }

    fn condition(&self, m: Number, n: Number) -> String {
        format!("({} == {})", self.number(m, 2), self.number(n, 2))
    }

    fn number(&self, number: Number, size: u8) -> String {
        match number {
            Number::Literal(value) => (value % size).to_string(),
            Number::Variable { index, plus } => match self.scope.len().checked_sub(index + 1) {
                None => (plus % size).to_string(),
                Some(level) if plus == 0 && self.scope[level] <= size => format!("x{level}"),
                Some(level) => format!("((x{level} + {plus}) % {size})"),
            },
        }
    }

    fn bind(&mut self, bound: u8) -> String {
        self.scope.push(bound);
        format!("x{}", self.scope.len() - 1)
    }

    fn external(&mut self, name: &'static str) -> &'static str {
        self.imports.insert(("external", name));
        name
    }
}
