//! The built-in processes and functions on processes, and those that `Timed` sections add.

use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value, Values};
use crate::{Compression, EventId, Operator, ProcId, Watchdog, codes};
use cspcheck_sema::builtin::Builtin::{self, *};
use cspcheck_sema::ir::Timing;
use rustc_hash::FxHashSet;

impl Interpreter<'_> {
    pub fn timed_builtin(&mut self, builtin: Builtin, timing: Timing) -> Eval {
        let tock = self.eval(timing.tock)?;
        Ok(match builtin {
            Stop => self.heap.make(Tag::TimedStop, 0, &[tock]),
            Skip => self.heap.make(Tag::TimedSkip, 0, &[tock]),
            _ => self.heap.make(Tag::Builtin, builtin as u32, &[tock]),
        })
    }

    /// `STOP` or `SKIP`, which in a `Timed` section lets time pass.
    pub(super) fn maybe_timed(&mut self, builtin: Builtin, timing: Option<Timing>) -> Eval {
        match timing {
            Some(timing) => self.timed_builtin(builtin, timing),
            None => Ok(if builtin == Stop { Value::STOP } else { Value::SKIP }),
        }
    }

    /// The time that an event takes, and then `next`.
    pub(super) fn after_duration(&mut self, event: Value, timing: Timing, next: Value) -> Eval {
        let mut tocks = 1;
        if let Some(duration) = timing.duration {
            let function = self.eval(duration)?;
            let result = self.apply(function, &[event], Some(duration))?;
            tocks = self.int(result)?;
        }
        let tock = self.eval(timing.tock)?;
        self.tocks(tock, tocks, next)
    }

    fn tocks(&mut self, tock: Value, count: i64, next: Value) -> Eval {
        match count {
            ..0 => Err(self.fail(codes::BAD_ARGUMENT, format!("a delay of {count} is negative"))),
            0 => Ok(next),
            _ => {
                let parts = [tock, self.heap.int(count), self.settle(next)?];
                Ok(self.heap.make(Tag::Tocks, 0, &parts))
            }
        }
    }

    /// Applies a built-in that gives a process.
    pub fn primitive(&mut self, builtin: Builtin, arguments: &[Value]) -> Eval {
        let mut parts = Values::from_slice(arguments);
        match (builtin, arguments) {
            (Wait, &[tock, count]) => {
                let (count, skip) = (self.int(count)?, self.heap.make(Tag::TimedSkip, 0, &[tock]));
                return self.tocks(tock, count, skip);
            }
            (TimedPriority, &[tock, process]) => {
                let tock = self.heap.set_of(vec![tock]);
                return self.below_tau(process, tock);
            }
            (Buffer | WeakBuffer | SignalBuffer, _) => {
                self.check_buffer(arguments)?;
                parts.push(Value::NIL);
            }
            _ => {}
        }
        let parts = self.settle_all(parts)?;
        Ok(self.heap.make(Tag::Primitive, builtin as u32, &parts))
    }

    /// `prioritise(process, <{}, events>)`
    pub fn below_tau(&mut self, process: Value, events: Value) -> Eval {
        let levels = self.heap.prepend(&[Value::EMPTY_SET, events], Value::NIL);
        self.primitive(Prioritise, &[process, levels])
    }

    pub(super) fn unfold_primitive(&mut self, id: ProcId, process: Value) -> Eval<Operator> {
        let parts = self.heap.copy(process);
        let prefixes = match self.heap.tag(process) {
            Tag::TimedStop => vec![(self.event_id(parts[0])?, id)],
            Tag::TimedSkip => vec![(self.event_id(parts[0])?, id), (EventId::TICK, ProcId::STOP)],
            Tag::Tocks => {
                let count = self.int(parts[1])?;
                let next = self.tocks(parts[0], count - 1, parts[2])?;
                vec![(self.event_id(parts[0])?, self.process_id(next)?)]
            }
            Tag::Offer => self.any_of(parts[0], parts[1])?,
            _ => match self.heap.builtin(process) {
                Stop => Vec::new(),
                Skip => vec![(EventId::TICK, ProcId::STOP)],
                Run => self.any_of(parts[0], process)?,
                Div => return Ok(Operator::InternalChoice(vec![id])),
                Chaos => {
                    let offer = self.heap.make(Tag::Offer, 0, &[parts[0], process]);
                    return self.internal_choice(&[Value::STOP, offer]);
                }
                Buffer | WeakBuffer | SignalBuffer => self.buffer(process)?,
                function => return self.process_function(function, id, &parts),
            },
        };
        Ok(Operator::Choice { prefixes, others: Vec::new() })
    }

    fn any_of(&mut self, events: Value, next: Value) -> Eval<Vec<(EventId, ProcId)>> {
        let next = self.process_id(next)?;
        Ok(self.event_ids(events)?.into_iter().map(|event| (event, next)).collect())
    }

    fn process_function(
        &mut self,
        function: Builtin,
        id: ProcId,
        parts: &[Value],
    ) -> Eval<Operator> {
        let inner = self.process_id(parts[0])?;
        let compress = |compression| Operator::Compress(compression, inner);
        Ok(match function {
            Normal => compress(Compression::Normal),
            Lazynorm => compress(Compression::LazyNormal),
            Sbisim => compress(Compression::StrongBisimulation),
            Dbisim => compress(Compression::DelayBisimulation),
            Wbisim => compress(Compression::WeakBisimulation),
            TauLoopFactor => compress(Compression::TauLoopFactor),
            Diamond => compress(Compression::Diamond),
            Explicate => compress(Compression::Explicate),
            Lazyenumerate => compress(Compression::LazyEnumerate),
            ModelCompress => compress(Compression::Model),
            Chase | ChaseNocache => Operator::Chase(inner),
            Deter => Operator::Deter(inner),
            Loop => Operator::Sequence(inner, id),
            Prioritise | PrioritiseNocache => Operator::Prioritise(inner, self.levels(parts[1])?),
            Prioritisepo => {
                Operator::Prioritise(inner, self.partial_order(parts[1], parts[2], parts[3])?)
            }
            TraceWatchdog | FailureWatchdog => {
                let kind =
                    if function == TraceWatchdog { Watchdog::Trace } else { Watchdog::Failure };
                Operator::Watchdog(kind, inner, self.event_ids(parts[1])?, self.event_id(parts[2])?)
            }
            _ => return Err(self.wrong_kind(self.processes.value(id), "a process")),
        })
    }

    /// The arguments are a capacity, any signals, and the pairs.
    fn check_buffer(&mut self, arguments: &[Value]) -> Eval<()> {
        let [capacity, signals @ .., pairs] = arguments else { return Ok(()) };
        if self.int(*capacity)? < 1 {
            return Err(self.fail(codes::BAD_ARGUMENT, "a buffer must have room for an item"));
        }
        let mut seen = FxHashSet::default();
        for &event in self.pairs(*pairs)?.as_flattened().iter().chain(signals) {
            if !seen.insert(self.event_id(event)?) {
                let message = format!("`{}` has two meanings in this buffer", self.brief(event));
                return Err(self.fail(codes::BAD_ARGUMENT, message));
            }
        }
        Ok(())
    }

    /// A buffer's last part is the sequence of the outputs that it owes.
    fn buffer(&mut self, process: Value) -> Eval<Vec<(EventId, ProcId)>> {
        let (kind, parts) = (self.heap.builtin(process), self.heap.copy(process));
        let [capacity, signals @ .., pairs, queue] = &parts[..] else { return Ok(Vec::new()) };
        let holding = |this: &mut Self, queue: &[Value]| {
            let mut parts = Values::from_slice(&parts[..parts.len() - 1]);
            parts.push(this.heap.prepend(queue, Value::NIL));
            this.heap.make(Tag::Primitive, kind as u32, &parts)
        };
        let queue = self.items(*queue)?;
        let is_full = queue.len() as i64 >= self.int(*capacity)?;
        let mut steps = Vec::new();
        for [input, output] in self.pairs(*pairs)? {
            if !is_full {
                steps.push((input, holding(self, &[&queue[..], &[output]].concat())));
            } else if kind == WeakBuffer {
                let overflow =
                    self.normal(signals[0]).map(|event| self.heap.set_of(vec![event]))?;
                steps.push((input, self.heap.make(Tag::Offer, 0, &[overflow, Value::STOP])));
            }
        }
        if let Some((&output, rest)) = queue.split_first() {
            steps.push((output, holding(self, rest)));
        }
        if kind == SignalBuffer && (is_full || queue.is_empty()) {
            steps.push((signals[usize::from(!is_full)], process));
        }
        let ids = |(event, next)| Ok((self.event_id(event)?, self.process_id(next)?));
        steps.into_iter().map(ids).collect()
    }
}
