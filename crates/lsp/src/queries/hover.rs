//! Hover: a name's type, its comment and, for a constant, its value.

use super::{Cursor, builtins, markdown};
use crate::locations::text_of;
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::index::{Binding, BindingId, BindingKind, Role, Target};
use cspcheck_sema::ir::{Place, SymbolKind};
use gen_lsp_types::{Contents, Hover, Range};

/// Longer declarations and values are not shown whole.
const MAX_SHOWN_CHARS: usize = 400;

pub struct Description {
    /// Its value belongs in the hover.
    pub constant: Option<Constant>,
    /// Lines of CSPm.
    code: Vec<String>,
    /// Shown when there is no value.
    definition: Option<String>,
    prose: Vec<String>,
    range: Range,
}

pub struct Constant {
    /// As the top level names it.
    pub name: String,
    pub binding: BindingId,
}

pub fn describe(cursor: &Cursor) -> Option<Description> {
    let reference = cursor.reference()?;
    let range = cursor.range(reference.span);
    let mut description = Description {
        constant: None,
        code: Vec::new(),
        definition: None,
        prose: Vec::new(),
        range,
    };
    match reference.target {
        Target::Builtin(builtin) => description.add_builtin(builtin),
        Target::Binding(binding) => {
            description.add_binding(cursor, binding);
            if reference.role == Role::Match {
                let noun = cursor.index().bindings[binding].kind.noun();
                description.prose.push(format!("In a pattern, a {noun} matches only itself."));
            }
        }
    }
    Some(description)
}

impl Description {
    pub fn hover(self, value: Option<&str>) -> Hover {
        let evaluated =
            self.constant.zip(value).map(|(it, value)| format!("{} = {value}", it.name));
        let code = self.code.into_iter().chain(evaluated.or(self.definition)).map(shorten);
        let code = format!("```cspm\n{}\n```", code.collect::<Vec<_>>().join("\n"));
        let text = [code].into_iter().chain(self.prose).collect::<Vec<_>>().join("\n\n");
        Hover { contents: Contents::MarkupContent(markdown(text)), range: Some(self.range) }
    }

    fn add_builtin(&mut self, builtin: Builtin) {
        let (parameters, summary) = builtins::manual(builtin);
        let name = builtin.name();
        self.code.extend(builtins::type_of(builtin).map(|ty| format!("{name} :: {ty}")));
        self.code.extend((!parameters.is_empty()).then(|| format!("{name}({parameters})")));
        self.prose.push(summary.into());
    }

    fn add_binding(&mut self, cursor: &Cursor, id: BindingId) {
        let binding = &cursor.index().bindings[id];
        let program = &cursor.analysis().program;
        let name = binding.symbol.map_or(&binding.name, |symbol| &program.symbols[symbol].name);
        let text = text_of(cursor.script(), binding.extent);
        let ty = cursor.type_of(binding);
        let typed = ty.as_ref().map_or_else(|| name.clone(), |ty| format!("{name} :: {ty}"));
        match binding.kind {
            BindingKind::Builtin(builtin) => return self.add_builtin(builtin),
            BindingKind::Module(_) | BindingKind::Instance(_) | BindingKind::Broken => {
                self.code.extend(text.lines().next().map(str::to_owned));
            }
            BindingKind::Function | BindingKind::Variable => self.code.push(typed),
            BindingKind::Channel | BindingKind::Constructor | BindingKind::Datatype => {
                self.code.extend([typed, text.to_owned()]);
            }
            BindingKind::Value | BindingKind::Subtype | BindingKind::Nametype => {
                self.code.push(typed);
                let is_data = ty.is_some_and(|ty| !ty.contains("Proc") && !ty.contains("->"));
                self.definition = is_data.then(|| text.to_owned());
                self.constant = (is_data && has_value(cursor, binding))
                    .then(|| Constant { name: name.clone(), binding: id });
            }
        }
        self.prose.extend(binding.doc.clone());
    }
}

/// Whether the top level could evaluate it.
fn has_value(cursor: &Cursor, binding: &Binding) -> bool {
    let program = &cursor.analysis().program;
    let kind = binding.symbol.map(|symbol| program.symbols[symbol].kind);
    let Some(SymbolKind::Defined(definition)) = kind else { return false };
    let definition = &program.definitions[definition];
    definition.place == Place::Global && binding.is_exported()
}

fn shorten(text: String) -> String {
    match text.char_indices().nth(MAX_SHOWN_CHARS) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text,
    }
}
