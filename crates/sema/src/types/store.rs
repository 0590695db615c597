//! The arena of types: a union-find whose variables carry levels (Rémy, "Extension of ML Type
//! System with a Sorted Equational Theory on Types", 1992).

use super::constraint::Constraints;
use crate::ir::SymbolId;
use cspcheck_syntax::Span;
use index_vec::{IndexVec, define_index_type};

define_index_type! { pub struct Type = u32; }
define_index_type! { pub struct NameId = u32; }

#[derive(Default)]
pub struct Store {
    nodes: IndexVec<Type, Node>,
    children: Vec<Type>,
    /// Of the variables in annotations.
    pub names: IndexVec<NameId, String>,
    walk: u32,
    /// Inference is exponential at worst, so every loop over a type pays from this.
    fuel: i64,
}

struct Node {
    kind: Kind,
    /// The text that gave rise to the type: the second place that an error shows.
    origin: Span,
    /// Known to hold no variable, so walks may skip it.
    ground: bool,
    /// Known to hold, so that a shared type is examined once.
    satisfied: Constraints,
    last_walk: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Link(Type),
    Variable(Variable),
    /// Already reported. It equals every type.
    Error,
    Atom(Atom),
    Compound(Former, Children),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub level: Level,
    pub constraints: Constraints,
    /// The name of an annotation's variable, which nothing can bind.
    pub rigid: Option<NameId>,
}

/// The depth of the outermost scope that can see a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    /// Shared by the whole script: the fields of channels, and the parameters of modules.
    pub const SCRIPT: Level = Level(0);
    pub const GROUP: Level = Level(1);
    /// Bound by a scheme.
    pub const GENERIC: Level = Level(u32::MAX);

    pub fn inner(self) -> Level {
        Level(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Int,
    Bool,
    Char,
    Event,
    Proc,
    Datatype(SymbolId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Former {
    Sequence,
    Set,
    Tuple,
    Map,
    /// The parameters, then the result.
    Function,
    /// Any number of parts, which may be `Dot`s too. See [`super::dots`].
    Dot,
    /// The missing fields as one type, then the result.
    Dotable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Children {
    start: u32,
    end: u32,
}

impl Children {
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// What a new node costs, which bounds memory as well as time.
const NODE_COST: usize = 4;

impl Store {
    pub fn with_fuel(fuel: usize) -> Self {
        Store { fuel: fuel as i64, ..Store::default() }
    }

    /// Pays for `steps`. Once this gives `false`, every operation returns at once.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel -= steps as i64;
        !self.is_exhausted()
    }

    pub fn fuel(&self) -> i64 {
        self.fuel
    }

    pub fn is_exhausted(&self) -> bool {
        self.fuel < 0
    }

    pub fn add(&mut self, kind: Kind, origin: Span) -> Type {
        self.spend(NODE_COST);
        let ground = matches!(kind, Kind::Atom(_) | Kind::Error);
        self.nodes.push(Node { kind, origin, ground, satisfied: Constraints::NONE, last_walk: 0 })
    }

    pub fn variable(&mut self, level: Level, constraints: Constraints, origin: Span) -> Type {
        self.add(Kind::Variable(Variable { level, constraints, rigid: None }), origin)
    }

    pub fn compound(&mut self, former: Former, children: &[Type], origin: Span) -> Type {
        self.spend(children.len());
        let start = self.children.len() as u32;
        self.children.extend_from_slice(children);
        let range = Children { start, end: self.children.len() as u32 };
        let ty = self.add(Kind::Compound(former, range), origin);
        self.nodes[ty].ground = children.iter().all(|&child| self.is_ground(child));
        ty
    }

    /// The types dotted together; one type stands for itself.
    pub fn dot(&mut self, parts: &[Type], origin: Span) -> Type {
        match parts {
            [only] => *only,
            _ => self.compound(Former::Dot, parts, origin),
        }
    }

    /// The representative of `ty` and its kind, which is never a link.
    pub fn find(&mut self, ty: Type) -> (Type, Kind) {
        let (root, kind) = self.peek(ty);
        let mut at = ty;
        while let Kind::Link(next) = self.nodes[at].kind {
            self.nodes[at].kind = Kind::Link(root);
            at = next;
        }
        (root, kind)
    }

    /// As [`Self::find`], without shortening the path.
    pub fn peek(&self, mut ty: Type) -> (Type, Kind) {
        while let Kind::Link(next) = self.nodes[ty].kind {
            ty = next;
        }
        (ty, self.nodes[ty].kind)
    }

    /// Shortens every path, for readers that cannot.
    pub fn flatten(&mut self) {
        for ty in 0..self.nodes.len() {
            self.find(Type::new(ty));
        }
    }

    pub fn children(&self, children: Children) -> &[Type] {
        &self.children[children.start as usize..children.end as usize]
    }

    pub fn child(&self, children: Children, index: usize) -> Type {
        self.children(children)[index]
    }

    pub fn set(&mut self, ty: Type, kind: Kind) {
        self.nodes[ty].kind = kind;
    }

    pub fn origin(&self, ty: Type) -> Span {
        self.nodes[ty].origin
    }

    pub fn set_origin(&mut self, ty: Type, origin: Span) {
        self.nodes[ty].origin = origin;
    }

    pub fn satisfied(&mut self, ty: Type) -> &mut Constraints {
        &mut self.nodes[ty].satisfied
    }

    pub fn is_ground(&self, ty: Type) -> bool {
        self.nodes[ty].ground
    }

    /// The unbound variables of `ty`, rigid ones included, each once.
    pub fn variables(&mut self, ty: Type) -> Vec<(Type, Variable)> {
        let mut found = Vec::new();
        self.walk += 1;
        self.collect_variables(ty, &mut found);
        found
    }

    /// Says whether `ty` is ground.
    fn collect_variables(&mut self, ty: Type, found: &mut Vec<(Type, Variable)>) -> bool {
        let (ty, kind) = self.find(ty);
        if self.nodes[ty].ground || self.nodes[ty].last_walk == self.walk || !self.spend(1) {
            return self.nodes[ty].ground;
        }
        self.nodes[ty].last_walk = self.walk;
        match kind {
            Kind::Variable(variable) => found.push((ty, variable)),
            Kind::Compound(_, children) => {
                self.spend(children.len());
                let mut ground = true;
                for index in 0..children.len() {
                    let child = self.child(children, index);
                    ground &= guarded(|| self.collect_variables(child, found));
                }
                self.nodes[ty].ground = ground;
            }
            _ => {}
        }
        self.nodes[ty].ground
    }
}

/// Runs `f`, on a new piece of stack if this one is nearly full.
pub fn guarded<R>(f: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, f)
}
