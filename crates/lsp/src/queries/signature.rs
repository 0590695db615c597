//! Signature help. It works from the tokens, because a call that is being typed does not parse.

use super::{Cursor, builtins, markdown, trailing_path};
use crate::locations::text_of;
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::index::{Binding, BindingKind, Target};
use cspcheck_sema::ir::{DefinitionKind, PatternKind, SymbolKind};
use cspcheck_syntax::{ClassifiedToken, TokenClass, classify};
use gen_lsp_types::{
    ActiveParameter, Documentation, ParameterInformation, ParameterInformationLabel, SignatureHelp,
    SignatureInformation,
};

struct Signature {
    name: String,
    /// One list for each pair of brackets.
    parameters: Vec<Vec<String>>,
    ty: Option<String>,
    doc: Option<String>,
}

/// An open bracket.
#[derive(Clone, Copy)]
struct Bracket {
    /// For a call, where the function's name ends, and which of its parameter lists this is.
    call: Option<(usize, usize)>,
    commas: usize,
}

pub fn signature_help(cursor: &Cursor) -> Option<SignatureHelp> {
    open_brackets(cursor).into_iter().rev().find_map(|bracket| {
        let (name_end, list) = bracket.call?;
        let signature = signature(cursor, name_end)?;
        let earlier: usize = signature.parameters.iter().take(list).map(Vec::len).sum();
        let active = Some(ActiveParameter::Int((earlier + bracket.commas) as u32));
        let signatures = vec![signature.information()];
        Some(SignatureHelp { signatures, active_signature: Some(0), active_parameter: active })
    })
}

/// Outermost first, from the start of the cursor's declaration.
fn open_brackets(cursor: &Cursor) -> Vec<Bracket> {
    let text = cursor.text_before();
    let mut open: Vec<Bracket> = Vec::new();
    // The call that a `(` would now begin or continue.
    let mut callee = None;
    for ClassifiedToken { class, range } in classify(text) {
        let begins_line = text[..range.start].ends_with(['\n', '\r']);
        if begins_line && class == TokenClass::Identifier && defines(&text[range.start..]) {
            open.clear();
        }
        callee = match class {
            TokenClass::Comment => callee,
            TokenClass::Identifier => Some((range.end, 0)),
            TokenClass::Open => {
                open.push(Bracket { call: callee.filter(|_| &text[range] == "("), commas: 0 });
                None
            }
            TokenClass::Close => open.pop().and_then(|it| it.call).map(|(end, n)| (end, n + 1)),
            TokenClass::Comma => {
                open.last_mut().into_iter().for_each(|bracket| bracket.commas += 1);
                None
            }
            _ => None,
        };
    }
    open
}

fn defines(text: &str) -> bool {
    text.lines().next().is_some_and(|line| line.contains(" = "))
}

fn signature(cursor: &Cursor, name_end: usize) -> Option<Signature> {
    let index = cursor.index();
    let path = trailing_path(&cursor.text()[..name_end]);
    let resolved = index.reference_at(cursor.file, name_end as u32).map(|it| it.target);
    let target = resolved.or_else(|| cursor.lookup(path).map(Target::Binding)).or_else(|| {
        Builtin::ALL.iter().copied().find(|builtin| builtin.name() == path).map(Target::Builtin)
    });
    let binding = match target? {
        Target::Builtin(builtin) => return of_builtin(builtin),
        Target::Binding(binding) => &index.bindings[binding],
    };
    if let BindingKind::Builtin(builtin) = binding.kind {
        return of_builtin(builtin);
    }
    let ty = cursor.type_of(binding);
    let parameters = declared_parameters(cursor, binding)
        .or_else(|| Some(vec![first_list(ty.as_deref().filter(|ty| ty.contains("->"))?)?]))?;
    Some(Signature { name: binding.name.clone(), parameters, ty, doc: binding.doc.clone() })
}

fn of_builtin(builtin: Builtin) -> Option<Signature> {
    let (parameters, summary) = builtins::manual(builtin);
    (!parameters.is_empty()).then(|| Signature {
        name: builtin.name().into(),
        parameters: vec![parameters.split(", ").map(Into::into).collect()],
        ty: builtins::type_of(builtin).map(Into::into),
        doc: Some(summary.into()),
    })
}

/// Each parameter is shown as some clause names it, or else as the last clause matches it.
fn declared_parameters(cursor: &Cursor, binding: &Binding) -> Option<Vec<Vec<String>>> {
    let program = &cursor.analysis().program;
    let Some(symbol) = binding.symbol else {
        let header = text_of(cursor.script(), binding.extent).lines().next()?;
        return Some(vec![first_list(header)?]);
    };
    let SymbolKind::Defined(definition) = program.symbols[symbol].kind else { return None };
    let DefinitionKind::Function { clauses, .. } = &program.definitions[definition].kind else {
        return None;
    };
    let parameter = |list: usize, position: usize| {
        let patterns = clauses.iter().map(|it| &program.patterns[it.parameters[list][position]]);
        let best = patterns.max_by_key(|pattern| matches!(pattern.kind, PatternKind::Bind(_)));
        best.map_or("_", |pattern| text_of(cursor.script(), pattern.span)).to_owned()
    };
    let lists = clauses.first()?.parameters.iter().enumerate();
    Some(lists.map(|(list, it)| (0..it.len()).map(|at| parameter(list, at)).collect()).collect())
}

/// The items in the first brackets of a function's type or a module's header.
fn first_list(text: &str) -> Option<Vec<String>> {
    let constrained =
        text.split_once("=> (").filter(|(constraints, _)| !constraints.contains("->"));
    let rest = constrained.or_else(|| text.split_once('('))?.1;
    let (mut depth, mut items) = (0, vec![String::new()]);
    for c in rest.chars() {
        match c {
            ')' if depth == 0 => break,
            ',' if depth == 0 => items.push(String::new()),
            _ => {
                depth += i32::from(c == '(') - i32::from(c == ')');
                items.last_mut()?.push(c);
            }
        }
    }
    Some(items.iter().map(|item| item.trim().to_owned()).filter(|it| !it.is_empty()).collect())
}

impl Signature {
    fn information(self) -> SignatureInformation {
        let length = |text: &str| text.encode_utf16().count() as u32;
        let (mut label, mut parameters) = (self.name, Vec::new());
        for list in &self.parameters {
            label += "(";
            for (position, parameter) in list.iter().enumerate() {
                label += if position == 0 { "" } else { ", " };
                let start = length(&label);
                label += parameter;
                let label = ParameterInformationLabel::Tuple((start, start + length(parameter)));
                parameters.push(ParameterInformation { label, documentation: None });
            }
            label += ")";
        }
        label.extend(self.ty.map(|ty| format!(" :: {ty}")));
        SignatureInformation {
            label,
            documentation: self.doc.map(|doc| Documentation::MarkupContent(markdown(doc))),
            parameters: Some(parameters),
            active_parameter: None,
        }
    }
}
