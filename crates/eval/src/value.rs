//! Values: small integers, and references to the nodes of the [heap](crate::heap).

use cspcheck_sema::builtin::Builtin;
use smallvec::SmallVec;

/// An integer of 31 bits if the lowest bit is set, and a node otherwise. The derived order is
/// numeric on such integers, and arbitrary on nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(i32);

pub type Values = SmallVec<[Value; 8]>;

impl Value {
    /// Marks an empty slot.
    pub const NONE: Value = Value::node(0);
    pub const FALSE: Value = Value::node(1);
    pub const TRUE: Value = Value::node(2);
    pub const NIL: Value = Value::node(3);
    pub const EMPTY_SET: Value = Value::node(4);
    pub const STOP: Value = Value::node(5);
    pub const SKIP: Value = Value::node(6);

    /// The nodes of the constants above, in order.
    pub const PREDEFINED: [(Tag, u32); 7] = [
        (Tag::List, u32::MAX),
        (Tag::Bool, 0),
        (Tag::Bool, 1),
        (Tag::Nil, 0),
        (Tag::Set, 0),
        (Tag::Primitive, Builtin::Stop as u32),
        (Tag::Primitive, Builtin::Skip as u32),
    ];

    pub const fn node(index: usize) -> Value {
        Value((index << 1) as i32)
    }

    #[inline]
    pub fn small(number: i64) -> Option<Value> {
        (-(1 << 30)..1 << 30).contains(&number).then_some(Value((number << 1 | 1) as i32))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(i64::from(self.0 >> 1))
    }

    #[inline]
    pub fn is_small(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as u32 as usize >> 1
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn from_bits(bits: u32) -> Value {
        Value(bits as i32)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }
}

/// The kind of a node. Each comment gives the node's head, if it has one, and its `[parts]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tag {
    /// [high bits, low bits], which are not values.
    Int,
    /// 0 or 1.
    Bool,
    /// The code point.
    Char,
    Tuple,
    Nil,
    /// Its length, or 0 if that takes evaluation [head, tail].
    Cons,
    /// A channel or constructor [its fields so far, of which only the last may be incomplete].
    Constructed,
    /// [two or more values, none of them `Dotted`]
    Dotted,
    /// [key, value, key, value, ...], by the keys' bits.
    Map,
    /// A list for the evaluator's own use.
    List,

    /// [members], by their bits.
    Set,
    /// [least, greatest]
    Range,
    /// [least]
    From,
    Integers,
    Characters,
    Processes,
    /// A datatype's definition.
    Datatype,
    /// [a constructed value]: its completions.
    Productions,
    /// [a constructor, a set for each of its first fields]: a clause of a subtype.
    Restricted,
    /// [a set for each part]
    Tuples,
    /// [a set for each field]
    Product,
    /// [set]
    Subsets,
    /// [set]
    Sequences,
    /// [keys, values]
    Maps,
    /// [two or more sets, none of them a `Union`]
    Union,
    /// [left, right]
    Intersection,
    /// [left, right]
    Difference,

    /// A definition [what it captures, then a `List` for each group of arguments so far].
    Function,
    /// An expression [what it captures].
    Lambda,
    /// A built-in function [`tock`, or the first argument of a curried one].
    Builtin,

    /// An operator's expression [what it captures].
    Process,
    /// A prefix [what it captures, then what its `$` fields chose].
    Committed,
    /// A replicated operator [its set of events or `NONE`, a sequence of its operands].
    Replicated,
    /// A built-in process [its arguments].
    Primitive,
    /// [set of events, process]: any of the events, then the process.
    Offer,
    /// [tock]
    TimedStop,
    /// [tock]
    TimedSkip,
    /// [tock, how many, process]
    Tocks,
    /// A definition's body [the process that it gives, then what it captures]: a member of a set.
    Called,

    /// An expression [what it captures].
    Thunk,
    /// A defined symbol [what it captures].
    Constant,
    /// [left, right]
    Append,
    /// [sequence of sequences]
    Concat,
    /// [next, last] or [next]: the rest of a range.
    Count,
    /// A sequence comprehension [generator, its source, what follows, variables in scope].
    Generate,
}

impl Tag {
    #[inline]
    pub fn is_suspended(self) -> bool {
        self >= Tag::Thunk
    }

    pub fn is_set(self) -> bool {
        (Tag::Set..=Tag::Difference).contains(&self)
    }

    pub fn is_process(self) -> bool {
        (Tag::Process..=Tag::Called).contains(&self)
    }
}
