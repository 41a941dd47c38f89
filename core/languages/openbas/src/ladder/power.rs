//! Where the power would flow with one set of values for all rungs. `flow` has what each rung really saw.

use std::collections::BTreeSet;

use super::program::Ladder;
use super::rung::{Branch, LEFT_RAIL, Rung};

impl Ladder {
    /// For each rung, which of its nodes have power, given [`Self::values`] as a scan has left them. Node 0
    /// is the left rail, which has none where the scan passes the rung over.
    pub fn power(&self, values: &[f64]) -> Vec<Vec<bool>> {
        let mut scan = Scan::default();
        self.rungs.iter().map(|rung| scan.follow(rung, values)).collect()
    }
}

/// How far the scan has got. Subroutines stand below the main program, so their calls are known in time.
#[derive(Default)]
struct Scan<'l> {
    /// That of the rung before.
    subroutine: Option<&'l str>,
    /// In capitals.
    called: BTreeSet<String>,
    /// The jump or the end that rungs are being passed over for.
    skipping: Option<&'l Branch>,
}

impl<'l> Scan<'l> {
    fn follow(&mut self, rung: &'l Rung, values: &[f64]) -> Vec<bool> {
        self.arrive_at(rung);
        let is_called =
            self.subroutine.is_none_or(|name| self.called.contains(&name.to_uppercase()));
        let mut powered = vec![false; rung.node_count];
        powered[LEFT_RAIL] = is_called && self.skipping.is_none();
        for part in &rung.parts {
            if !part.passes_power(&powered, values) {
                continue;
            }
            powered[part.to] = true;
            match &part.branch {
                Some(Branch::Call(name)) => {
                    self.called.insert(name.to_uppercase());
                }
                Some(branch) if self.skipping.is_none() => self.skipping = Some(branch),
                _ => {}
            }
        }
        powered
    }

    /// Skipping stops at the label that was jumped to, and at the next subroutine.
    fn arrive_at(&mut self, rung: &'l Rung) {
        let is_jumped_to = match self.skipping {
            Some(Branch::Jump(name)) => {
                rung.labels.iter().any(|label| label.eq_ignore_ascii_case(name))
            }
            _ => false,
        };
        if is_jumped_to || self.subroutine != rung.subroutine.as_deref() {
            self.skipping = None;
        }
        self.subroutine = rung.subroutine.as_deref();
    }
}
