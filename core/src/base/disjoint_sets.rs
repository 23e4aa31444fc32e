//! Sets that can be joined, for finding connected components.

/// Union-find, in which a set's root is always its lowest member.
pub(crate) struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub(crate) fn new(members: usize) -> Self {
        Self((0..members as u32).collect())
    }

    pub(crate) fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// Each member's set, numbered in order of first appearance, and the number of sets.
    pub(crate) fn into_numbers(mut self) -> (Vec<u32>, usize) {
        let mut sets = 0;
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member { sets } else { self.0[parent] };
            sets += u32::from(parent == member);
        }
        (self.0, sets as usize)
    }
}
