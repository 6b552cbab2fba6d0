//! Disjoint sets, each known by one of its members.

pub struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(members: usize) -> Self {
        Self((0..members).collect())
    }

    /// The member that the set of `member` is known by.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Adds the set that is known by `part` to the one that is known by `whole`.
    #[inline]
    pub fn attach(&mut self, part: usize, whole: usize) {
        self.0[part] = whole;
    }
}
