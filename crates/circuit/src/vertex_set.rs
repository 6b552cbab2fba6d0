//! Sets of vertices.

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use tdtsp_model::stop_set;

/// A set among a fixed number of vertices.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct VertexSet(SmallVec<[u64; 2]>);

impl Clone for VertexSet {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl VertexSet {
    pub fn empty(vertices: usize) -> Self {
        Self(smallvec![0; stop_set::words_for(vertices)])
    }

    pub fn of(vertices: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::empty(vertices);
        members.into_iter().for_each(|vertex| set.insert(vertex));
        set
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    pub fn contains(&self, vertex: usize) -> bool {
        stop_set::contains(&self.0, vertex)
    }

    #[inline]
    pub fn insert(&mut self, vertex: usize) {
        stop_set::insert(&mut self.0, vertex);
    }

    #[inline]
    pub fn join(&mut self, other: &Self) {
        stop_set::join(&mut self.0, &other.0);
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        stop_set::overlap(&self.0, &other.0)
    }

    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        stop_set::is_within(&self.0, &other.0)
    }

    #[inline]
    pub fn members(&self) -> impl Iterator<Item = usize> {
        stop_set::members(&self.0)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combined(other, |one, other| one | other)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combined(other, |one, other| one & other)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combined(other, |one, other| one & !other)
    }

    pub fn complement(&self, vertices: usize) -> Self {
        let mut set = self.combined(self, |word, _| !word);
        set.0.last_mut().into_iter().for_each(|last| *last &= u64::MAX >> (vertices.wrapping_neg() % 64));
        set
    }

    /// What it takes outside of its own place.
    pub fn heap_bytes(&self) -> usize {
        if self.0.spilled() { 16 + 8 * self.0.len() } else { 0 }
    }

    #[inline]
    fn combined(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let mut set = self.clone();
        set.0.iter_mut().zip(&other.0).for_each(|(word, &other)| *word = combine(*word, other));
        set
    }
}
