//! Working memory for searches through the flow, kept so that a tick allocates nothing. It is no part of the state.

use plantroom_model::app::{App, NodeId, ProgramId};

use crate::state::doubt::Doubt;

#[derive(Clone, Debug, Default)]
pub struct FlowSearch {
    /// Counts the searches, so that none has to clear the marks of the one before.
    number: u64,
    /// By node: the search that last reached it.
    marks: Vec<u64>,
    /// By node: what reached it. It counts only where the node is marked.
    doubts: Vec<Option<Doubt>>,
    to_visit: Vec<NodeId>,
    /// By program: how far it has come in this tick.
    progress: Vec<Progress>,
}

/// What of a program is new in this tick, and may therefore be trusted again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Progress {
    #[default]
    None,
    InputsCopied,
    Ran,
}

impl FlowSearch {
    /// Forgets what has been reached.
    pub fn begin(&mut self, app: &App) {
        let count = app.flow.nodes.len();
        self.number += 1;
        self.marks.resize(count, 0);
        self.doubts.resize(count, None);
        self.to_visit.clear();
        self.to_visit.reserve(count);
    }

    /// Queues the node, unless this search has reached it before.
    pub fn reach(&mut self, node: NodeId, doubt: Option<Doubt>) {
        if self.marks[node.index()] != self.number {
            self.marks[node.index()] = self.number;
            self.doubts[node.index()] = doubt;
            self.to_visit.push(node);
        }
    }

    pub fn next_node(&mut self) -> Option<NodeId> {
        self.to_visit.pop()
    }

    pub fn doubt_at(&self, node: NodeId) -> Option<Doubt> {
        if self.marks[node.index()] == self.number { self.doubts[node.index()] } else { None }
    }

    pub fn note_progress(&mut self, app: &App, program: ProgramId, progress: Progress) {
        self.progress.resize(app.programs.len(), Progress::None);
        self.progress[program.index()] = progress;
    }

    pub fn progress(&self, program: ProgramId) -> Progress {
        self.progress.get(program.index()).copied().unwrap_or_default()
    }

    pub fn has_progress(&self) -> bool {
        !self.progress.is_empty()
    }

    pub fn end_tick(&mut self) {
        self.progress.clear();
    }
}
