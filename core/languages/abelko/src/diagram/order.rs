//! The order in which blocks run, so that a value crosses a diagram in one tick.

use std::collections::BTreeSet;

/// Which blocks feed which, with no loops. Blocks are numbered as the file lists them.
pub struct Flow {
    /// For each block, those that it feeds.
    feeds: Vec<BTreeSet<usize>>,
}

impl Flow {
    pub fn new(blocks: usize) -> Self {
        Self { feeds: vec![BTreeSet::new(); blocks] }
    }

    /// Returns whether the wire closes a loop. It then orders nothing, so its sink runs before its
    /// source and reads the previous tick. A later wire can never move that delay.
    pub fn connect(&mut self, source: usize, sink: usize) -> bool {
        if self.leads(sink, source) {
            return true;
        }
        self.feeds[source].insert(sink);
        false
    }

    /// Every source before its sinks, and otherwise as listed.
    pub fn order(&self) -> Vec<usize> {
        let mut waits_for = vec![0; self.feeds.len()];
        for &sink in self.feeds.iter().flatten() {
            waits_for[sink] += 1;
        }
        let mut ready: BTreeSet<_> =
            (0..waits_for.len()).filter(|&block| waits_for[block] == 0).collect();
        let mut order = Vec::new();
        while let Some(block) = ready.pop_first() {
            order.push(block);
            for &sink in &self.feeds[block] {
                waits_for[sink] -= 1;
                if waits_for[sink] == 0 {
                    ready.insert(sink);
                }
            }
        }
        order
    }

    /// For each block, the longest chain of blocks that leads to it.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.feeds.len()];
        for block in self.order() {
            for &sink in &self.feeds[block] {
                depths[sink] = depths[sink].max(depths[block] + 1);
            }
        }
        depths
    }

    /// Whether `to` is `from`, or is fed by it through any number of blocks.
    fn leads(&self, from: usize, to: usize) -> bool {
        let mut is_seen = vec![false; self.feeds.len()];
        let mut open = vec![from];
        while let Some(block) = open.pop() {
            if block == to {
                return true;
            }
            for &next in &self.feeds[block] {
                if !is_seen[next] {
                    is_seen[next] = true;
                    open.push(next);
                }
            }
        }
        false
    }
}
