//! Assertions and their options.

use super::{Context, Resolver};
use crate::ir::{Assertion, Model, Property};
use cspcheck_syntax::ast::{self, OptionKind};

impl Resolver<'_> {
    pub(super) fn assertion(&mut self, assertion: &ast::Assertion) {
        self.within(Context { untimed: true, ..self.context }, |this| {
            let property = this.property(&assertion.property);
            let mut tau_priority = None;
            for option in &assertion.options {
                match &option.kind {
                    OptionKind::TauPriority(events) => tau_priority = Some(this.expr(*events)),
                    // Reductions leave the verdict alone, so only their names matter.
                    OptionKind::SymmetryReduce(types) => drop(this.exprs(types)),
                    OptionKind::PartialOrderReduce(_) => {}
                }
            }
            this.program.assertions.push(Assertion {
                span: assertion.span,
                text: assertion.text.clone(),
                reprinted: assertion.reprinted.clone(),
                negated: assertion.negated,
                property,
                tau_priority,
            });
        });
    }

    fn property(&mut self, property: &ast::Property) -> Property {
        let or_default = |written: Option<ast::Model>| {
            written.and_then(|it| model(it).ok()).unwrap_or(Model::FailuresDivergences)
        };
        match *property {
            ast::Property::Refinement { model: written, specification, implementation } => {
                let specification = self.expr(specification);
                let implementation = self.expr(implementation);
                match model(written) {
                    Ok(model) => Property::Refinement { model, specification, implementation },
                    Err(name) => Property::Unsupported {
                        reason: format!("the {name} is not supported"),
                        processes: vec![specification, implementation],
                    },
                }
            }
            ast::Property::DeadlockFree { model, process } => {
                Property::DeadlockFree { model: or_default(model), process: self.expr(process) }
            }
            ast::Property::DivergenceFree { process, .. } => {
                Property::DivergenceFree { process: self.expr(process) }
            }
            ast::Property::Deterministic { model, process } => {
                Property::Deterministic { model: or_default(model), process: self.expr(process) }
            }
            ast::Property::HasTrace { model, process, ref trace } => Property::HasTrace {
                model: or_default(model),
                process: self.expr(process),
                trace: self.exprs(trace),
            },
            ast::Property::Symmetric { process, ref types } => {
                self.exprs(types);
                let reason = "`:[symmetric]` is not supported".into();
                Property::Unsupported { reason, processes: vec![self.expr(process)] }
            }
            ast::Property::Boolean(condition) => Property::Boolean(self.expr(condition)),
        }
    }
}

/// Names a model that cannot be checked.
fn model(written: ast::Model) -> Result<Model, &'static str> {
    match written {
        ast::Model::Traces => Ok(Model::Traces),
        ast::Model::Failures => Ok(Model::Failures),
        ast::Model::FailuresDivergences => Ok(Model::FailuresDivergences),
        ast::Model::Refusals => Err("refusal testing model `[R=`"),
        ast::Model::RefusalsDivergences => Err("refusal testing model with divergences `[RD=`"),
        ast::Model::Revivals => Err("revivals model `[V=`"),
        ast::Model::RevivalsDivergences => Err("revivals model with divergences `[VD=`"),
    }
}
