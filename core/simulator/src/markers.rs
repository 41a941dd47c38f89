//! A copy of the app whose code marks each stretch that it runs.
//!
//! An observer could tell the same, but only with the slow evaluator. A marker is one instruction of the fast one,
//! or of generated code.

use std::ops::Range;
use std::sync::Arc;

use plantroom_model::app::{App, VerifiedApp};
use plantroom_vm::{Flaw, FunctionId, Instruction, Slot};

#[derive(Debug)]
pub struct MarkedApp {
    pub app: Arc<VerifiedApp>,
    /// In the order of their markers' slots.
    pub stretches: Vec<Stretch>,
    first_marker: usize,
}

/// Instructions of the app without markers that always run together.
#[derive(Debug)]
pub struct Stretch {
    pub function: FunctionId,
    pub instructions: Range<usize>,
}

impl MarkedApp {
    /// It fails where the markers take the app past one of its limits.
    pub fn of(original: &VerifiedApp) -> Result<Self, Flaw> {
        let mut app = App::clone(original);
        let one = Slot::at(app.code.slots.len());
        app.code.slots.push(1.0);
        app.slot_roles.constants.push(one);
        let first_marker = app.code.slots.len();
        let mut stretches = Vec::new();
        for (index, instructions) in original.code.functions.iter().enumerate() {
            let mut marked = Vec::new();
            // Where each instruction's stretch now begins. One more entry is for a jump to the end.
            let mut new_places = Vec::new();
            for range in stretches_of(instructions) {
                new_places.resize(range.end, marked.len() as u32);
                let marker = Slot::push(&mut app.code.slots, 0.0);
                app.markers.push(marker);
                marked.push(Instruction::Move { to: marker, from: one });
                marked.extend_from_slice(&instructions[range.clone()]);
                stretches.push(Stretch { function: FunctionId::at(index), instructions: range });
            }
            new_places.push(marked.len() as u32);
            for target in marked.iter_mut().filter_map(Instruction::target) {
                *target = new_places[*target as usize];
            }
            // Nothing looks up a place in this copy, but each instruction must have one.
            if let Some(spans) = app.source_map.get_mut(index) {
                spans.resize(marked.len(), Default::default());
            }
            app.code.functions[index] = marked;
        }
        let app = VerifiedApp::new(app)?.charged_like(original);
        Ok(Self { app: Arc::new(app), stretches, first_marker })
    }

    /// The slots that are 1 once their stretch has run.
    pub fn markers(&self) -> Range<usize> {
        self.first_marker..self.first_marker + self.stretches.len()
    }
}

/// A stretch begins where a jump lands, and after each jump.
fn stretches_of(instructions: &[Instruction]) -> Vec<Range<usize>> {
    let mut borders = vec![0, instructions.len()];
    for (index, mut instruction) in instructions.iter().copied().enumerate() {
        if let Some(&mut target) = instruction.target() {
            borders.extend([index + 1, target as usize]);
        }
    }
    borders.sort_unstable();
    borders.dedup();
    borders.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
