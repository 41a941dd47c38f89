//! Turns forward jumps into WebAssembly's blocks: a jump is a branch out of a block that ends where it lands.

use std::ops::Range;

/// The blocks of one part, and which of them are open at the instruction in hand.
pub struct Blocks {
    /// Those that have not begun, the next one last.
    coming: Vec<Range<usize>>,
    /// The ends of the open ones, the innermost last.
    open: Vec<usize>,
}

impl Blocks {
    /// `spans` go from the first jump to each landing, by rising landing.
    pub fn new(spans: impl Iterator<Item = Range<usize>>) -> Self {
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for mut span in spans {
            // Blocks must nest, so one that would begin inside an earlier one begins with that instead.
            for earlier in blocks.iter().rev() {
                if earlier.end > span.start {
                    span.start = span.start.min(earlier.start);
                }
            }
            blocks.push(span);
        }
        blocks.sort_by(|one, other| other.start.cmp(&one.start).then(one.end.cmp(&other.end)));
        Self { coming: blocks, open: Vec::new() }
    }

    /// Whether a block ends before this instruction. If so, it is closed.
    pub fn close_at(&mut self, at: usize) -> bool {
        self.open.pop_if(|end| *end == at).is_some()
    }

    /// Whether one more block begins before this instruction. If so, it is opened.
    pub fn open_at(&mut self, at: usize) -> bool {
        let Some(block) = self.coming.pop_if(|block| block.start == at) else { return false };
        self.open.push(block.end);
        true
    }

    /// How many blocks lie inside the one that ends at `landing`. None where that is beyond the part.
    pub fn depth_of(&self, landing: usize) -> Option<u32> {
        self.open.iter().rev().position(|&end| end == landing).map(|depth| depth as u32)
    }
}
