//! Process operators.

use super::Resolver;
use super::patterns::Binder;
use crate::ir::{ExprId, Field, FieldKind, Operator, Pairs, PatternId, Process};
use cspcheck_syntax::{Span, ast};

impl Resolver<'_> {
    pub(super) fn process(&mut self, span: Span, process: &ast::Process) -> Process {
        match *process {
            ast::Process::Prefix { event, ref fields, then } => {
                let event = self.expr(event);
                let visible = fields.first().map_or(span, |first| first.span.to(span));
                self.scoped(visible, |this| {
                    let fields = fields.iter().map(|field| this.field(field)).collect();
                    Process::Prefix { event, fields, then: this.expr(then) }
                })
            }
            ast::Process::Guard { condition, process } => {
                Process::Guard { condition: self.expr(condition), process: self.expr(process) }
            }
            ast::Process::Binary { ref operator, left, right } => Process::Binary {
                left: self.expr(left),
                operator: self.operator(span, operator),
                right: self.expr(right),
            },
            ast::Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right } => {
                Process::AlphabetisedParallel {
                    left: self.expr(left),
                    left_alphabet: self.expr(left_alphabet),
                    right_alphabet: self.expr(right_alphabet),
                    right: self.expr(right),
                }
            }
            ast::Process::Hide { process, events } => {
                Process::Hide { process: self.expr(process), events: self.expr(events) }
            }
            ast::Process::Project { process, events } => {
                Process::Project { process: self.expr(process), events: self.expr(events) }
            }
            ast::Process::Rename { process, ref pairs } => {
                Process::Rename { process: self.expr(process), pairs: self.pairs(span, pairs) }
            }
            ast::Process::Replicated { ref operator, ref statements, body } => {
                let linked = matches!(operator, ast::Operator::Linked(_));
                let outside = (!linked).then(|| self.operator(span, operator));
                let (statements, (operator, body)) = self.under(span, statements, |this| {
                    (outside.unwrap_or_else(|| this.operator(span, operator)), this.expr(body))
                });
                Process::Replicated { operator, statements, body }
            }
            ast::Process::ReplicatedAlphabetised { ref statements, alphabet, body } => {
                let (statements, (alphabet, body)) =
                    self.under(span, statements, |this| (this.expr(alphabet), this.expr(body)));
                Process::ReplicatedAlphabetised { statements, alphabet, body }
            }
        }
    }

    fn operator(&mut self, span: Span, operator: &ast::Operator) -> Operator {
        match *operator {
            ast::Operator::ExternalChoice => Operator::ExternalChoice,
            ast::Operator::InternalChoice => Operator::InternalChoice,
            ast::Operator::SlidingChoice => Operator::SlidingChoice,
            ast::Operator::Sequence => Operator::Sequence,
            ast::Operator::Interrupt => Operator::Interrupt,
            ast::Operator::Interleave => Operator::Interleave,
            ast::Operator::Parallel(events) => Operator::Parallel(self.expr(events)),
            ast::Operator::Exception(events) => Operator::Exception(self.expr(events)),
            ast::Operator::SynchronisingChoice(events) => {
                Operator::SynchronisingChoice(self.expr(events))
            }
            ast::Operator::SynchronisingInterrupt(events) => {
                Operator::SynchronisingInterrupt(self.expr(events))
            }
            ast::Operator::Linked(ref pairs) => {
                self.reject_if_timed(span, "linked parallel");
                Operator::Linked(self.pairs(span, pairs))
            }
        }
    }

    fn pairs(&mut self, span: Span, pairs: &ast::Pairs) -> Pairs {
        let start = pairs.pairs.first().map_or(span, |&(first, _)| self.tree()[first].span);
        let (statements, pairs) =
            self.under(start.to(span), &pairs.statements, |this| this.expr_pairs(&pairs.pairs));
        Pairs { pairs, statements }
    }

    fn field(&mut self, field: &ast::Field) -> Field {
        let kind = match field.kind {
            ast::FieldKind::Output(value) => FieldKind::Output(self.expr(value)),
            ast::FieldKind::Input(pattern, set) => {
                let (pattern, set) = self.input(field.span, pattern, set);
                FieldKind::Input(pattern, set)
            }
            ast::FieldKind::Nondeterministic(pattern, set) => {
                self.reject_if_timed(field.span, "a `$` input");
                let (pattern, set) = self.input(field.span, pattern, set);
                FieldKind::Nondeterministic(pattern, set)
            }
        };
        Field { span: field.span, kind }
    }

    fn input(
        &mut self,
        span: Span,
        pattern: ast::PatternId,
        set: Option<ast::ExprId>,
    ) -> (PatternId, Option<ExprId>) {
        let set = set.map(|set| self.expr(set));
        (self.pattern(pattern, Binder::variable(span)), set)
    }
}
