//! The paths with one number of vertices, grouped by the set that they have visited.

use std::ops::Range;

/// The shortest path that is known through a set to a vertex.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub length: i64,
    /// Its index in the layer before.
    pub parent: u32,
    pub vertex: u32,
}

pub struct Layer {
    words: usize,
    sets: Vec<u64>,
    /// Where the labels of each set begin, and where the last ones end.
    pub starts: Vec<u32>,
    pub labels: Vec<Label>,
}

impl Layer {
    /// Without sets, each of which will have so many `words`.
    pub fn new(words: usize) -> Self {
        Self { words, sets: Vec::new(), starts: vec![0], labels: Vec::new() }
    }

    /// The path that is still at vertex 0, which is in no set.
    pub fn first(words: usize) -> Self {
        Self { words, sets: vec![0; words], starts: vec![0, 1], labels: vec![Label::default()] }
    }

    pub fn groups(&self) -> usize {
        self.sets.len() / self.words
    }

    #[inline]
    pub fn set(&self, group: usize) -> &[u64] {
        &self.sets[group * self.words..][..self.words]
    }

    #[inline]
    pub fn members(&self, group: usize) -> Range<usize> {
        self.starts[group] as usize..self.starts[group + 1] as usize
    }

    pub fn shrink_to_fit(&mut self) {
        self.sets.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.starts[..]) + size_of_val(&self.labels[..])
    }
}

/// Finds the groups of a layer by their sets, with open addressing.
pub struct Index {
    /// The upper half of a set's hash, and one more than its group. An empty slot is 0.
    slots: Vec<u64>,
}

impl Index {
    pub fn with_room(groups: usize) -> Self {
        Self { slots: vec![0; (groups + groups / 2 + 1).next_power_of_two()] }
    }

    /// The group of `set`, or else the free slot for it and its tag.
    #[inline]
    fn probe(&self, layer: &Layer, set: &[u64]) -> Result<usize, (usize, u64)> {
        let mix = |hash: u64, word: &u64| {
            let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xBF58_476D_1CE4_E5B9)
        };
        let tag = set.iter().fold(0x94D0_49BB_1331_11EB, mix) >> 32;
        let mut slot = (tag as usize * self.slots.len()) >> 32;
        while self.slots[slot] != 0 {
            let group = (self.slots[slot] as u32 - 1) as usize;
            if self.slots[slot] >> 32 == tag && layer.set(group).iter().zip(set).all(|(one, other)| one == other) {
                return Ok(group);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        Err((slot, tag << 32))
    }

    #[inline]
    pub fn find(&self, layer: &Layer, set: &[u64]) -> Option<usize> {
        self.probe(layer, set).ok()
    }

    /// Enters a group that the layer has.
    #[inline]
    pub fn enter(&mut self, layer: &Layer, group: usize) {
        if let Err((slot, tag)) = self.probe(layer, layer.set(group)) {
            self.slots[slot] = tag | (group as u64 + 1);
        }
    }

    /// The group of `set`, which is added to the layer if it is new.
    #[inline]
    pub fn find_or_add(&mut self, layer: &mut Layer, set: &[u64]) -> usize {
        self.probe(layer, set).unwrap_or_else(|(slot, tag)| {
            layer.sets.extend_from_slice(set);
            self.slots[slot] = tag | layer.groups() as u64;
            layer.groups() - 1
        })
    }
}
