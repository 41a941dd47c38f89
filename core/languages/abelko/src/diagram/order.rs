//! The order in which blocks run.

use std::collections::BTreeSet;

/// Blocks are numbered as the file lists them, and so are the wires.
pub struct Flow {
    feeds: Vec<BTreeSet<usize>>,
}

impl Flow {
    pub fn new(blocks: usize) -> Self {
        Self { feeds: vec![BTreeSet::new(); blocks] }
    }

    /// Returns whether the wire closes a loop. It then orders nothing, so its sink runs before its
    /// source and reads the previous tick. A later wire can never move that delay.
    pub fn connect(&mut self, source: usize, sink: usize) -> bool {
        let (mut is_seen, mut open) = (vec![false; self.feeds.len()], vec![sink]);
        while let Some(block) = open.pop() {
            if block == source {
                return true;
            }
            open.extend(
                self.feeds[block]
                    .iter()
                    .filter(|&&next| !std::mem::replace(&mut is_seen[next], true)),
            );
        }
        self.feeds[source].insert(sink);
        false
    }

    /// Every source before its sinks, and otherwise as listed.
    pub fn order(&self) -> Vec<usize> {
        let mut waits_for = vec![0; self.feeds.len()];
        self.feeds.iter().flatten().for_each(|&sink| waits_for[sink] += 1);
        let mut ready: BTreeSet<_> =
            (0..waits_for.len()).filter(|&block| waits_for[block] == 0).collect();
        let mut order = Vec::new();
        while let Some(block) = ready.pop_first() {
            order.push(block);
            for &sink in &self.feeds[block] {
                waits_for[sink] -= 1;
                ready.extend((waits_for[sink] == 0).then_some(sink));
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
}
