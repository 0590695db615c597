//! Modules and their instances. An instance declares its module's text again, in a namespace of
//! its own, so it has its own channels and datatypes and nothing later need know of modules.

use super::declare::{Task, Work};
use super::scopes::Site;
use super::{Context, Resolver, count};
use crate::codes;
use crate::index::{BindingId, BindingKind, Namespace, NamespaceId, Role, Target};
use crate::ir::{ConstructorId, DefinitionId, Place, SymbolId, SymbolKind};
use crate::limits::{MAX_COPIED_BYTES, MAX_INSTANCES, MAX_MODULE_DEPTH};
use cspcheck_syntax::ast::{self, Name, Path};
use cspcheck_syntax::{Diagnostic, FileId, Span};
use index_vec::{IndexVec, index_vec};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub(super) struct Modules<'a> {
    /// Parallel to the index's namespaces.
    namespaces: IndexVec<NamespaceId, Module<'a>>,
    libraries: FxHashSet<(NamespaceId, FileId)>,
    instances: usize,
    copied_bytes: usize,
    /// The limit that instances have exceeded. No more are made.
    pub excess: Option<Diagnostic>,
    /// The declaration whose body is being read.
    pub dependent: Option<Node>,
    dependencies: Vec<(Node, Node)>,
}

#[derive(Default)]
struct Module<'a> {
    /// `M::N::`
    prefix: String,
    depth: usize,
    /// What an instance would copy, once its declaration is complete.
    text: Option<(Context, Body<'a>)>,
    /// For an instance, its name and its module.
    origin: Option<(&'a Name, NamespaceId)>,
}

#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub extent: Span,
    pub parameters: &'a [ast::PatternId],
    pub private: &'a [ast::DeclId],
    pub exported: &'a [ast::DeclId],
}

/// A node of the graph in which a module must not reach its own instance.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Node {
    Definition(DefinitionId),
    Constructor(ConstructorId),
    /// Depends on every member.
    Contents(NamespaceId),
    /// Every member depends on it, and it depends on the contents of its module.
    Instance(NamespaceId),
}

impl Modules<'_> {
    pub fn new() -> Self {
        Modules {
            namespaces: index_vec![Module::default()],
            libraries: FxHashSet::default(),
            instances: 0,
            copied_bytes: 0,
            excess: None,
            dependent: None,
            dependencies: Vec::new(),
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_module(
        &mut self,
        name: &'a Name,
        body: Body<'a>,
        site: Site,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let outer = self.context;
        let Some(namespace) = self.add_namespace(name, outer.namespace) else {
            self.bind(name, site, BindingKind::Broken);
            return;
        };
        let container = Some(self.bind(name, site, BindingKind::Module(namespace)));
        let contents = (Node::Contents(outer.namespace), Node::Contents(namespace));
        self.modules.dependencies.push(contents);
        let plain = body.parameters.is_empty();
        // A template is there to be typed, and the original has one.
        if plain || outer.instance.is_none() {
            let place = if plain { outer.place } else { Place::Template };
            self.declare_body(body, Context { namespace, container, place, ..outer }, tasks);
        }
        self.modules.namespaces[namespace].text = Some((outer, body));
    }

    pub(super) fn declare_instance(
        &mut self,
        name: &'a Name,
        path: &Path,
        arguments: &[ast::ExprId],
        site: Site,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let found = self.module_to_copy(path, arguments.len()).and_then(|module| {
            let (around, body) = self.modules.namespaces[module].text?;
            self.modules.instances += 1;
            self.admit_copy(body.extent.range().len(), site.extent).then_some(())?;
            Some((module, around, body, self.add_namespace(name, around.namespace)?))
        });
        let Some((module, around, body, namespace)) = found else {
            self.bind(name, site, BindingKind::Broken);
            for &argument in arguments {
                let definition = self.reserve_definition(site.extent);
                self.define_nothing(definition);
                tasks.push(self.task(Work::Body(definition, argument)));
            }
            return;
        };
        let container = Some(self.bind(name, site, BindingKind::Instance(namespace)));
        self.modules.namespaces[namespace].origin = Some((name, module));
        self.modules.dependencies.push((Node::Instance(namespace), Node::Contents(module)));
        let place = self.context.place;
        let inside = Context { namespace, container, place, instance: Some(namespace), ..around };
        let parameters = self.declare_body(body, inside, tasks);
        for (definition, &argument) in parameters.into_iter().zip(arguments) {
            tasks.push(self.task(Work::Body(definition, argument)));
        }
    }

    /// Gives the definitions of the parameters.
    fn declare_body(
        &mut self,
        body: Body<'a>,
        inside: Context,
        tasks: &mut Vec<Task<'a>>,
    ) -> Vec<DefinitionId> {
        self.within(Context { exported: false, ..inside }, |this| {
            let mut parameters = Vec::new();
            for &pattern in body.parameters {
                let definition = this.reserve_definition(this.tree()[pattern].span);
                tasks.push(this.task(Work::Parameter(definition, pattern)));
                parameters.push(definition);
            }
            this.declare_all(body.private, tasks);
            this.context.exported = true;
            this.declare_all(body.exported, tasks);
            parameters
        })
    }

    fn add_namespace(&mut self, name: &Name, parent: NamespaceId) -> Option<NamespaceId> {
        let depth = self.modules.namespaces[self.context.namespace].depth + 1;
        if depth > MAX_MODULE_DEPTH {
            let message = format!(
                "modules and instances are nested more deeply than the limit of {MAX_MODULE_DEPTH}"
            );
            let error = Diagnostic::error(codes::LIMIT_EXCEEDED, name.span, message);
            self.modules.excess.get_or_insert(error);
            return None;
        }
        let prefix = self.qualified(&name.text) + "::";
        self.modules.namespaces.push(Module { prefix, depth, ..Module::default() });
        Some(self.index.namespaces.push(Namespace { parent: Some(parent), ..Default::default() }))
    }

    fn module_to_copy(&mut self, path: &Path, arguments: usize) -> Option<NamespaceId> {
        let name = &path.name;
        let first = path.modules.first().unwrap_or(name);
        if self.lookup(&first.text).is_none() {
            self.report_unknown_module(first, "an instance must come after its module");
            return None;
        }
        let target = self.resolve(path, Role::Use)?;
        let Target::Binding(binding) = target else { return None };
        let binding = &self.index.bindings[binding];
        let BindingKind::Module(module) = binding.kind else {
            self.report_wrong_kind(name, target, "a module");
            return None;
        };
        let message = match self.modules.namespaces[module].text {
            Some((_, body)) if body.parameters.len() == arguments => return Some(module),
            Some((_, body)) => {
                let expected = count(body.parameters.len(), "argument");
                format!("the module `{}` takes {expected}, but is given {arguments}", name.text)
            }
            None => format!("the module `{}` cannot hold an instance of itself", name.text),
        };
        let error = Diagnostic::error(codes::BAD_INSTANCE, name.span, message);
        self.report(error.with_related(binding.span, "the module is declared here"));
        None
    }

    /// Whether to splice `file` in here: a library goes into each namespace only once.
    pub(super) fn admit_file(&mut self, file: FileId, span: Span) -> bool {
        let source = &self.files.sources[file];
        (!source.library || self.modules.libraries.insert((self.context.namespace, file)))
            && (self.context.instance.is_none() || self.admit_copy(source.text.len(), span))
    }

    fn admit_copy(&mut self, bytes: usize, span: Span) -> bool {
        let modules = &mut self.modules;
        modules.copied_bytes += bytes;
        let message = if modules.excess.is_some() {
            return false;
        } else if modules.instances > MAX_INSTANCES {
            format!("there are more module instances than the limit of {MAX_INSTANCES}")
        } else if modules.copied_bytes > MAX_COPIED_BYTES {
            format!("instances copy more text than the limit of {} MiB", MAX_COPIED_BYTES >> 20)
        } else {
            return true;
        };
        let error = Diagnostic::error(codes::LIMIT_EXCEEDED, span, message);
        modules.excess = Some(error.with_note("an instance copies the instances in its module"));
        false
    }

    pub(super) fn qualified(&self, name: &str) -> String {
        format!("{}{name}", self.modules.namespaces[self.context.namespace].prefix)
    }

    /// Follows `M::N::x`, and records the uses of the modules.
    pub(super) fn member(&mut self, path: &Path) -> Option<BindingId> {
        let first = &path.modules[0];
        let Some(mut binding) = self.lookup_module(&first.text) else {
            self.report_unknown_module(first, "");
            return None;
        };
        let members = path.modules[1..].iter().chain([&path.name]);
        for (module, name) in path.modules.iter().zip(members) {
            self.refer(module.span, Target::Binding(binding), Role::Use);
            binding = self.select(module, binding, name)?;
        }
        Some(binding)
    }

    /// A qualifier can only be a module, so other names do not shadow one.
    fn lookup_module(&self, name: &str) -> Option<BindingId> {
        let namespaces = self.index.enclosing(self.context.namespace);
        namespaces
            .filter_map(|namespace| self.index.namespaces[namespace].members.get(name).copied())
            .find(|&binding| self.index.bindings[binding].namespace().is_some())
            .or_else(|| self.lookup(name))
    }

    fn select(&mut self, module: &Name, binding: BindingId, name: &Name) -> Option<BindingId> {
        let Some(namespace) = self.index.bindings[binding].namespace() else {
            if self.index.bindings[binding].kind != BindingKind::Broken {
                self.report_wrong_kind(module, Target::Binding(binding), "a module");
            }
            return None;
        };
        // Within an instance, the name of its module means the instance.
        let own = self.index.enclosing(self.context.namespace).find(|&around| {
            let origin = self.modules.namespaces[around].origin;
            around == namespace || origin.is_some_and(|(_, module)| module == namespace)
        });
        let text = self.modules.namespaces[namespace].text;
        if own.is_none() && text.is_some_and(|(_, body)| !body.parameters.is_empty()) {
            let module_name = &module.text;
            let message = format!("the module `{module_name}` has parameters");
            let note =
                format!("declare `instance I = {module_name}(...)`, and write `I::{}`", name.text);
            let error = Diagnostic::error(codes::WRONG_KIND_OF_NAME, module.span, message);
            self.report(error.with_note(note));
            return None;
        }
        let namespace = own.unwrap_or(namespace);
        let Some(&member) = self.index.namespaces[namespace].members.get(&name.text) else {
            self.report_unknown_member(module, namespace, name);
            return None;
        };
        let declared = &self.index.bindings[member];
        if own.is_none() && !declared.is_exported() {
            let message = format!("`{}` is private to the module `{}`", name.text, module.text);
            let error = Diagnostic::error(codes::PRIVATE_NAME, name.span, message);
            self.report(error.with_related(declared.span, "it is declared before `exports`"));
        }
        Some(member)
    }

    pub(super) fn note_member(&mut self, symbol: SymbolId) {
        let Some(member) = self.node(symbol) else { return };
        self.modules.dependencies.push((Node::Contents(self.context.namespace), member));
        if let Some(instance) = self.context.instance {
            self.modules.dependencies.push((member, Node::Instance(instance)));
        }
    }

    pub(super) fn note_dependency(&mut self, symbol: SymbolId) {
        if self.modules.instances > 0 {
            self.modules.dependencies.extend(self.modules.dependent.zip(self.node(symbol)));
        }
    }

    fn node(&self, symbol: SymbolId) -> Option<Node> {
        match self.program.symbols[symbol].kind {
            SymbolKind::Defined(definition) => Some(Node::Definition(definition)),
            SymbolKind::Constructor(constructor) => Some(Node::Constructor(constructor)),
            SymbolKind::Variable => None,
        }
    }

    pub(super) fn reject_instance_cycles(&mut self) {
        if self.modules.instances == 0 {
            return;
        }
        let graph = DiGraphMap::<_, (), FxBuildHasher>::from_edges(&self.modules.dependencies);
        for cycle in petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|it| it.len() > 1) {
            let instances = cycle.into_iter().filter_map(|node| match node {
                Node::Instance(instance) => Some(instance),
                _ => None,
            });
            let origin = instances.min().and_then(|first| self.modules.namespaces[first].origin);
            if let Some((name, module)) = origin {
                let module = self.modules.namespaces[module].prefix.trim_end_matches(':');
                let message =
                    format!("the module `{module}` depends on its own instance `{}`", name.text);
                self.error(codes::INSTANCE_CYCLE, name.span, message);
            }
        }
    }
}
