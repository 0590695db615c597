//! Hash-consed nodes (Filliâtre and Conchon, "Type-safe modular hash-consing", 2006).
//!
//! Data, closures, processes and suspended computations are all nodes, so each is compared by
//! content in one instruction, and equal suspensions share one result. Nothing is freed before the
//! whole heap is, so nothing is dropped recursively.

use crate::value::{Tag, Value, Values};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::{ConstructorId, ExprId};
use hashbrown::HashTable;
use std::ops::Range;

pub struct Heap {
    nodes: Vec<Node>,
    parts: Vec<Value>,
    table: HashTable<(Value, u32)>,
}

struct Node {
    tag: Tag,
    flags: u8,
    head: u32,
    start: u32,
    len: u32,
    /// The result of a suspension; the members in order of an explicit set; the id of an event or
    /// a process; the normal form of anything else.
    memo: Value,
}

#[derive(Clone, Copy)]
pub enum Flag {
    /// Fully evaluated, so that it is the only node with its meaning.
    Normal = 1,
    /// A suspension that is being evaluated.
    Running = 2,
    /// Speculation failed to make it normal, and should not try again.
    Stuck = 4,
    /// A constructed value that waits for a field.
    Incomplete = 8,
    /// A suspension that could not be hastened.
    Slow = 16,
}

const MIX: u64 = 0xf135_7aea_2e62_a9c5;

impl Heap {
    pub fn new() -> Self {
        let mut heap = Heap { nodes: Vec::new(), parts: Vec::new(), table: HashTable::new() };
        for (tag, head) in Value::PREDEFINED {
            heap.make(tag, head, &[]);
        }
        heap
    }

    pub fn make(&mut self, tag: Tag, head: u32, parts: &[Value]) -> Value {
        let hash = hash(tag, head, parts);
        if let Some(value) = self.probe(hash, tag, head, parts) {
            return value;
        }
        let normal = match tag {
            Tag::Int | Tag::Set | Tag::Constructed => true,
            _ if tag.is_process() => true,
            _ if tag.is_set() || tag.is_suspended() => false,
            _ => parts.iter().all(|&part| self.is_normal(part)),
        };
        let value = Value::node(self.nodes.len());
        self.nodes.push(Node {
            tag,
            flags: if normal { Flag::Normal as u8 } else { 0 },
            head,
            start: self.parts.len() as u32,
            len: parts.len() as u32,
            memo: Value::NONE,
        });
        self.parts.extend_from_slice(parts);
        self.table.insert_unique(spread(hash), (value, hash), |&(_, hash)| spread(hash));
        value
    }

    pub fn find(&self, tag: Tag, head: u32, parts: &[Value]) -> Option<Value> {
        self.probe(hash(tag, head, parts), tag, head, parts)
    }

    #[inline]
    fn probe(&self, hash: u32, tag: Tag, head: u32, parts: &[Value]) -> Option<Value> {
        let same = |&(value, other): &(Value, u32)| {
            other == hash && {
                let node = &self.nodes[value.index()];
                node.tag == tag && node.head == head && self.parts(value).iter().eq(parts)
            }
        };
        self.table.find(spread(hash), same).map(|&(value, _)| value)
    }

    /// The next node to be made, which is greater than every node so far.
    pub fn frontier(&self) -> Value {
        Value::node(self.nodes.len())
    }

    /// Whether the indices are in danger of running out.
    pub fn is_full(&self) -> bool {
        self.nodes.len() > 1 << 29 || self.parts.len() > 1 << 31
    }

    #[inline]
    pub fn tag(&self, value: Value) -> Tag {
        if value.is_small() { Tag::Int } else { self.nodes[value.index()].tag }
    }

    #[inline]
    pub fn head(&self, value: Value) -> u32 {
        self.nodes[value.index()].head
    }

    pub fn expr(&self, value: Value) -> ExprId {
        ExprId::from_raw(self.head(value))
    }

    pub fn constructor(&self, value: Value) -> ConstructorId {
        ConstructorId::from_raw(self.head(value))
    }

    pub fn builtin(&self, value: Value) -> Builtin {
        Builtin::ALL[self.head(value) as usize]
    }

    #[inline]
    pub fn parts(&self, value: Value) -> &[Value] {
        &self.parts[self.places(value)]
    }

    /// A copy, for use while the heap grows.
    #[inline]
    pub fn copy(&self, value: Value) -> Values {
        Values::from_slice(self.parts(value))
    }

    /// The first `N` parts.
    #[inline]
    pub fn unpack<const N: usize>(&self, value: Value) -> [Value; N] {
        let parts = self.parts(value);
        std::array::from_fn(|index| parts[index])
    }

    /// Where the parts are, for [`Self::at`]: a way through many parts without copying them.
    #[inline]
    pub fn places(&self, value: Value) -> Range<usize> {
        let node = &self.nodes[value.index()];
        node.start as usize..node.start as usize + node.len as usize
    }

    #[inline]
    pub fn at(&self, place: usize) -> Value {
        self.parts[place]
    }

    #[inline]
    pub fn memo(&self, value: Value) -> Option<Value> {
        Some(self.nodes[value.index()].memo).filter(|&memo| memo != Value::NONE)
    }

    pub fn set_memo(&mut self, value: Value, memo: Value) {
        self.nodes[value.index()].memo = memo;
    }

    /// The id of an event or a process, if it has been given one.
    #[inline]
    pub fn id(&self, value: Value) -> Option<u32> {
        self.memo(value).map(|memo| memo.bits() - 1)
    }

    pub fn set_id(&mut self, value: Value, id: u32) {
        self.set_memo(value, Value::from_bits(id + 1));
    }

    #[inline]
    pub fn has(&self, value: Value, flag: Flag) -> bool {
        !value.is_small() && self.nodes[value.index()].flags & flag as u8 != 0
    }

    pub fn set(&mut self, value: Value, flag: Flag) {
        self.nodes[value.index()].flags |= flag as u8;
    }

    pub fn clear(&mut self, value: Value, flag: Flag) {
        self.nodes[value.index()].flags &= !(flag as u8);
    }

    #[inline]
    pub fn is_normal(&self, value: Value) -> bool {
        value.is_small() || self.has(value, Flag::Normal)
    }

    /// A process without the call that tells it from others in a set.
    #[inline]
    pub fn uncalled(&self, process: Value) -> Value {
        if self.tag(process) == Tag::Called { self.parts(process)[0] } else { process }
    }

    /// The most evaluated form of a value that is known without any work.
    #[inline]
    pub fn current(&self, mut value: Value) -> Value {
        while !self.is_normal(value) {
            match self.memo(value) {
                Some(known) if self.tag(known) != Tag::Set || !self.tag(value).is_set() => {
                    value = known;
                }
                // A symbolic set is quicker to combine and to test than its members are.
                _ => break,
            }
        }
        value
    }

    #[inline]
    pub fn int(&mut self, number: i64) -> Value {
        Value::small(number).unwrap_or_else(|| {
            let halves = [(number >> 32) as u32, number as u32].map(Value::from_bits);
            self.make(Tag::Int, 0, &halves)
        })
    }

    #[inline]
    pub fn as_int(&self, value: Value) -> Option<i64> {
        value.as_small().or_else(|| {
            let [high, low] = (self.tag(value) == Tag::Int).then(|| self.unpack(value))?;
            Some(i64::from(high.bits()) << 32 | i64::from(low.bits()))
        })
    }

    pub fn tuple(&mut self, parts: &[Value]) -> Value {
        self.make(Tag::Tuple, 0, parts)
    }

    pub fn list(&mut self, parts: &[Value]) -> Value {
        self.make(Tag::List, 0, parts)
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        let length = self.known_length(tail).map_or(0, |length| length + 1);
        self.make(Tag::Cons, length, &[head, tail])
    }

    /// The length of a sequence that was made with no suspended tail.
    #[inline]
    pub fn known_length(&self, sequence: Value) -> Option<u32> {
        match self.tag(sequence) {
            Tag::Nil => Some(0),
            Tag::Cons => Some(self.head(sequence)).filter(|&length| length > 0),
            _ => None,
        }
    }

    /// The sequence of `items` and then `tail`.
    pub fn prepend(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rev().fold(tail, |tail, &head| self.cons(head, tail))
    }

    pub fn string(&mut self, text: &str) -> Value {
        text.chars().rev().fold(Value::NIL, |tail, character| {
            let head = self.make(Tag::Char, character.into(), &[]);
            self.cons(head, tail)
        })
    }

    /// The members must be normal.
    pub fn set_of(&mut self, mut members: Vec<Value>) -> Value {
        members.sort_unstable();
        members.dedup();
        self.make(Tag::Set, 0, &members)
    }

    /// One or more whole fields as a value.
    pub fn dotted(&mut self, fields: &[Value]) -> Value {
        match fields {
            [lone] => *lone,
            _ => self.make(Tag::Dotted, 0, fields),
        }
    }
}

#[inline]
fn hash(tag: Tag, head: u32, parts: &[Value]) -> u32 {
    let seed = (u64::from(head) << 8 | tag as u64).wrapping_mul(MIX);
    let mix =
        |hash: u64, part: &Value| (hash.rotate_left(26) ^ u64::from(part.bits())).wrapping_mul(MIX);
    (parts.iter().fold(seed, mix) >> 32) as u32
}

/// The table reads both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(MIX)
}

/// Makes room for one more level of a recursion that is as deep as its input.
#[inline]
pub fn guard_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, work)
}
