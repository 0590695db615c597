//! Type annotations.

use super::Resolver;
use crate::codes;
use crate::index::{BindingId, BindingKind, Role, Target};
use crate::ir::{Annotation, Constraint, TypeExpr};
use cspcheck_syntax::Diagnostic;
use cspcheck_syntax::ast::{self, Decl, DeclKind, Name, Path, TypeKind};

impl Resolver<'_> {
    pub(super) fn annotate(&mut self, decl: &Decl) {
        let DeclKind::Annotation { names, constraints, ty } = &decl.kind else { return };
        let constraints = constraints.iter().filter_map(|it| self.constraint(it)).collect();
        let annotation = Annotation { span: decl.span, constraints, ty: self.type_expr(*ty) };
        for name in names {
            self.attach(name, &annotation, decl.doc.as_deref());
        }
    }

    fn attach(&mut self, name: &Name, annotation: &Annotation, doc: Option<&str>) {
        let text = &name.text;
        let Some(id) = self.sibling(text) else {
            if !self.files.incomplete {
                let message = format!("`{text}` has an annotation, but no definition beside it");
                self.error(codes::BAD_ANNOTATION, name.span, message);
            }
            return;
        };
        self.refer(name.span, Target::Binding(id), Role::Declaration);
        let binding = &mut self.index.bindings[id];
        // The annotation usually comes first, so the comment is above that.
        binding.doc = doc.map(str::to_owned).or(binding.doc.take());
        let Some(symbol) = binding.symbol else {
            if binding.kind != BindingKind::Broken {
                self.report_wrong_kind(name, Target::Binding(id), "something to annotate");
            }
            return;
        };
        let slot = &mut self.program.symbols[symbol].annotation;
        let shared = (binding.kind == BindingKind::Channel)
            .then(|| *self.channel_annotations.entry(binding.extent).or_insert(annotation.span))
            .filter(|&first| first != annotation.span);
        let (first, message) = match (&slot, shared) {
            (Some(first), _) => (first.span, format!("`{text}` is annotated twice")),
            (None, Some(first)) => {
                (first, "channels that are declared together must be annotated together".into())
            }
            (None, None) => return *slot = Some(annotation.clone()),
        };
        let error = Diagnostic::error(codes::BAD_ANNOTATION, name.span, message);
        self.report(error.with_related(first, "the first annotation"));
    }

    fn constraint(&mut self, constraint: &ast::Constraint) -> Option<(Constraint, String)> {
        let class = match constraint.class.text.as_str() {
            "Eq" => Constraint::Eq,
            "Ord" => Constraint::Ord,
            "Set" => Constraint::Set,
            "Complete" | "Inputable" => Constraint::Complete,
            "Yieldable" => Constraint::Yieldable,
            other => {
                let message = format!("there is no constraint `{other}`");
                let note = "the constraints are `Eq`, `Ord`, `Set`, `Complete` and `Yieldable`";
                let error =
                    Diagnostic::error(codes::BAD_ANNOTATION, constraint.class.span, message);
                self.report(error.with_note(note));
                return None;
            }
        };
        Some((class, constraint.variable.text.clone()))
    }

    /// The parser limits the depth of a type.
    fn type_expr(&mut self, id: ast::TypeId) -> TypeExpr {
        match self.tree()[id].kind {
            TypeKind::Error => TypeExpr::Error,
            TypeKind::Name(ref path) => self.type_name(path),
            TypeKind::Sequence(item) => TypeExpr::Sequence(self.boxed(item)),
            TypeKind::Set(member) => TypeExpr::Set(self.boxed(member)),
            TypeKind::Tuple(ref parts) => TypeExpr::Tuple(self.type_exprs(parts)),
            TypeKind::Map(key, value) => TypeExpr::Map(self.boxed(key), self.boxed(value)),
            TypeKind::Function(ref parameters, result) => {
                TypeExpr::Function(self.type_exprs(parameters), self.boxed(result))
            }
            TypeKind::Dot(left, right) => TypeExpr::Dot(self.boxed(left), self.boxed(right)),
            TypeKind::Dotable(field, rest) => {
                TypeExpr::Dotable(self.boxed(field), self.boxed(rest))
            }
            TypeKind::Extendable(ref fields, result) => {
                let path = Path { modules: Vec::new(), name: fields.clone() };
                match self.type_name(&path) {
                    TypeExpr::Variable(name) => TypeExpr::Extendable(name, self.boxed(result)),
                    TypeExpr::Error => TypeExpr::Error,
                    _ => {
                        let message = "only a type variable can come before `=>*`";
                        self.report(Diagnostic::error(codes::BAD_ANNOTATION, fields.span, message));
                        TypeExpr::Error
                    }
                }
            }
        }
    }

    fn boxed(&mut self, id: ast::TypeId) -> Box<TypeExpr> {
        Box::new(self.type_expr(id))
    }

    fn type_exprs(&mut self, ids: &[ast::TypeId]) -> Vec<TypeExpr> {
        ids.iter().map(|&id| self.type_expr(id)).collect()
    }

    /// Any name but an atom or a datatype is a variable: even a nametype, as in FDR.
    fn type_name(&mut self, path: &Path) -> TypeExpr {
        let text = &path.name.text;
        let named = if path.modules.is_empty() {
            let target = self.datatype_named(text).map(Target::Binding);
            target.inspect(|&target| self.refer(path.name.span, target, Role::Use)).map(Some)
        } else {
            Some(self.resolve(path, Role::Use))
        };
        if let Some(target) = named {
            let Some(target @ Target::Binding(binding)) = target else { return TypeExpr::Error };
            let binding = &self.index.bindings[binding];
            if let (BindingKind::Datatype, Some(symbol)) = (binding.kind, binding.symbol) {
                return TypeExpr::Datatype(symbol);
            }
            if binding.kind != BindingKind::Broken {
                self.report_wrong_kind(&path.name, target, "a datatype");
            }
            return TypeExpr::Error;
        }
        match text.as_str() {
            "Int" => TypeExpr::Int,
            "Bool" => TypeExpr::Bool,
            "Char" => TypeExpr::Char,
            "Event" => TypeExpr::Event,
            "Proc" => TypeExpr::Proc,
            // It may be a datatype from the file that is missing.
            _ if self.files.incomplete => TypeExpr::Error,
            _ => TypeExpr::Variable(text.clone()),
        }
    }

    /// Values do not hide types: in `module M(T)`, the type `T` is still the datatype outside.
    fn datatype_named(&self, name: &str) -> Option<BindingId> {
        let namespaces = self.index.enclosing(self.context.namespace);
        let members = namespaces.filter_map(|it| self.index.namespaces[it].members.get(name));
        members.copied().find(|&binding| {
            matches!(self.index.bindings[binding].kind, BindingKind::Datatype | BindingKind::Broken)
        })
    }
}
