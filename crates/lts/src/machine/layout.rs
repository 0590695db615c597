//! Where each component lies in a packed state.

use super::shape::{Component, ComponentId, Components, Item};
use index_vec::IndexVec;
use std::ops::Range;

/// Up to 32 bits within one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Field {
    pub(super) word: u32,
    pub(super) shift: u32,
    pub(super) mask: u32,
}

#[derive(Clone, Debug)]
pub struct Layout {
    fields: IndexVec<ComponentId, Field>,
    /// For each control, the bits that its holes share.
    payloads: IndexVec<ComponentId, Range<u32>>,
    bits: u32,
}

impl Field {
    /// The first field of `bits` bits that starts at or after `cursor`, which moves past it.
    pub fn place(cursor: &mut u32, bits: u32) -> Field {
        if bits == 0 {
            return Field::default();
        }
        if *cursor % 64 + bits > 64 {
            *cursor = cursor.next_multiple_of(64);
        }
        let field =
            Field { word: *cursor / 64, shift: *cursor % 64, mask: u32::MAX >> (32 - bits) };
        *cursor += bits;
        field
    }

    /// The bits needed to tell `count` things apart.
    pub fn bits_for(count: usize) -> u32 {
        count.next_power_of_two().trailing_zeros()
    }

    pub fn holds(self, count: usize) -> bool {
        count as u64 <= u64::from(self.mask) + 1
    }

    #[inline(always)]
    pub fn get(self, state: &[u64]) -> u32 {
        (state[self.word as usize] >> self.shift) as u32 & self.mask
    }

    #[inline(always)]
    pub fn set(self, state: &mut [u64], value: u32) {
        let word = &mut state[self.word as usize];
        *word = *word & !(u64::from(self.mask) << self.shift) | u64::from(value) << self.shift;
    }

    /// As [`Self::set`], without indexing, so that a short state can stay in registers.
    #[inline(always)]
    pub fn set_in<const WIDTH: usize>(self, source: &[u64], value: u32) -> [u64; WIDTH] {
        let mut state = [0; WIDTH];
        for word in 0..WIDTH {
            let mut changed = [source[word]];
            Field { word: 0, ..self }.set(&mut changed, value);
            state[word] =
                if WIDTH == 1 || word == self.word as usize { changed[0] } else { source[word] };
        }
        state
    }
}

impl Layout {
    pub(super) fn new(components: &Components, shape: &[Item], spare_bits: u32) -> Layout {
        let mut layout = Layout {
            fields: components.ids().map(|_| Field::default()).collect(),
            payloads: components.ids().map(|_| 0..0).collect(),
            bits: 0,
        };
        layout.bits = layout.place(components, shape, spare_bits, 0);
        layout
    }

    fn place(
        &mut self,
        components: &Components,
        shape: &[Item],
        spare: u32,
        mut cursor: u32,
    ) -> u32 {
        for id in shape.iter().filter_map(Item::component) {
            let component = &components[id];
            let spare_here = if component.is_complete() { 0 } else { spare };
            let bits = (Field::bits_for(component.state_count()) + spare_here).min(32);
            self.fields[id] = Field::place(&mut cursor, bits);
            if let Component::Control(control) = component {
                let ends = control.shapes().map(|hole| self.place(components, hole, spare, cursor));
                let end = ends.max().unwrap_or(cursor);
                self.payloads[id] = std::mem::replace(&mut cursor, end)..end;
            }
        }
        cursor
    }

    pub(super) fn holds(&self, components: &Components) -> bool {
        components.ids().count() == self.fields.len()
            && components.ids().all(|id| self.fields[id].holds(components[id].state_count()))
    }

    pub(super) fn field(&self, id: ComponentId) -> Field {
        self.fields[id]
    }

    /// For each word, the bits that a control's holes share.
    pub(super) fn payload(&self, id: ComponentId) -> Vec<u64> {
        let mut mask = vec![0; self.width()];
        self.payloads[id].clone().for_each(|bit| mask[bit as usize / 64] |= 1 << (bit % 64));
        mask
    }

    /// Every bit from this one on is free.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub(super) fn width(&self) -> usize {
        self.bits.div_ceil(64).max(1) as usize
    }
}
