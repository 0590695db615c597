//! The fixed alphabet of every generated script.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    A,
    B,
    C,
    D,
    P,
    Q,
    Pair,
    /// Between two components of a network.
    Link,
    /// Private to one component of a network.
    Own,
    Tock,
    Alarm,
}

impl Channel {
    pub const ALL: [Channel; 11] = {
        use Channel::*;
        [A, B, C, D, P, Q, Pair, Link, Own, Tock, Alarm]
    };

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// How many values each field takes, from zero.
    pub fn fields(self) -> &'static [u8] {
        match self {
            Channel::P | Channel::Q => &[2],
            Channel::Pair => &[2, 2],
            Channel::Link => &[9, 2],
            Channel::Own => &[8],
            _ => &[],
        }
    }

    /// The events that start with these values, in order.
    pub fn completions(self, values: &[u8]) -> EventSet {
        let matches = |event: &Event| {
            let (channel, fields) = event.parts();
            channel == self && fields.starts_with(values)
        };
        EventSet::visible().iter().filter(matches).collect()
    }

    pub fn event(self, values: &[u8]) -> Event {
        self.completions(values).iter().next().expect("values within the channel's type")
    }
}

static ALPHABET: LazyLock<Vec<(Channel, Vec<u8>)>> = LazyLock::new(|| {
    let mut alphabet = Vec::new();
    for channel in Channel::ALL {
        let mut rows = vec![Vec::new()];
        for &size in channel.fields() {
            let extend = |row: Vec<u8>| (0..size).map(move |value| [&row[..], &[value]].concat());
            rows = rows.into_iter().flat_map(extend).collect();
        }
        alphabet.extend(rows.into_iter().map(|row| (channel, row)));
    }
    alphabet
});

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Event(u8);

impl Event {
    pub const TICK: Event = Event(62);
    pub const TAU: Event = Event(63);

    /// The event that displays as `name`.
    pub fn named(name: &str) -> Option<Event> {
        EventSet::visible().with(Event::TICK).iter().find(|event| event.to_string() == name)
    }

    /// Not for τ or ✓.
    pub fn parts(self) -> (Channel, &'static [u8]) {
        let (channel, fields) = &ALPHABET[usize::from(self.0)];
        (*channel, fields)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Event::TICK => write!(f, "✓"),
            Event::TAU => write!(f, "τ"),
            _ => {
                let (channel, fields) = self.parts();
                write!(f, "{}", channel.name())?;
                fields.iter().try_for_each(|value| write!(f, ".{value}"))
            }
        }
    }
}

impl fmt::Debug for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// It may hold τ and ✓. `Debug` writes it as CSPm.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EventSet(u64);

impl EventSet {
    pub const EMPTY: EventSet = EventSet(0);

    /// CSPm's `Events`.
    pub fn visible() -> EventSet {
        EventSet((1 << ALPHABET.len()) - 1)
    }

    pub fn with(self, event: Event) -> EventSet {
        EventSet(self.0 | 1 << event.0)
    }

    pub fn contains(self, event: Event) -> bool {
        self.0 >> event.0 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn is_subset(self, other: EventSet) -> bool {
        (self - other).is_empty()
    }

    pub fn iter(self) -> impl Iterator<Item = Event> {
        (0..64).map(Event).filter(move |&event| self.contains(event))
    }
}

impl FromIterator<Event> for EventSet {
    fn from_iter<I: IntoIterator<Item = Event>>(events: I) -> EventSet {
        events.into_iter().fold(EventSet::EMPTY, EventSet::with)
    }
}

impl BitOr for EventSet {
    type Output = EventSet;
    fn bitor(self, other: EventSet) -> EventSet {
        EventSet(self.0 | other.0)
    }
}

impl BitAnd for EventSet {
    type Output = EventSet;
    fn bitand(self, other: EventSet) -> EventSet {
        EventSet(self.0 & other.0)
    }
}

impl Sub for EventSet {
    type Output = EventSet;
    fn sub(self, other: EventSet) -> EventSet {
        EventSet(self.0 & !other.0)
    }
}

impl fmt::Debug for EventSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
