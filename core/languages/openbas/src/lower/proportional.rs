//! `PROP_CTRL`: an output that follows a measured value across a band around the setpoint.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::{Binary, Unary};

use super::Lowerer;
use super::scan::SCANS_PER_SECOND;
use super::stored_settings::{tunable, tunable_or};
use crate::syntax::Block;

impl Lowerer<'_> {
    /// `INTEG` is no integral: it is the seconds that the output takes to cross its whole range.
    pub(super) fn proportional(&mut self, script: &mut Script, block: &Block) {
        let setpoint = tunable(script, &mut self.database, block, "SP");
        let band = tunable_or(script, &mut self.database, block, "PB", 1.0);
        let least = tunable(script, &mut self.database, block, "MIN");
        let most = tunable_or(script, &mut self.database, block, "MAX", 100.0);
        let ramp_seconds = tunable(script, &mut self.database, block, "INTEG");
        let measured = self.setting(script, &block.settings, "PV", 0.0);
        let before = self.read(script, block.target);

        // At the setpoint the output is halfway. A band below 0 turns it round.
        let range = script.keep(most.clone() - least.clone());
        let share = ((measured - setpoint) / band + 0.5).clamp(0.0, 1.0);
        let output = script.keep(least.clone() + Term::from(range) * share);

        script.when(ramp_seconds.clone().above(0.0), |script| {
            let scans = ramp_seconds * SCANS_PER_SECOND;
            let step = script.keep(Term::from(range).map(Unary::Abs) / scans);
            let ramped = Term::from(output).clamp(before.clone() - step, before + step);
            // `MIN` may be above `MAX`, and the output may have started outside them.
            let lower = least.clone().with(Binary::Min, most.clone());
            let upper = least.with(Binary::Max, most);
            script.set(output, ramped.clamp(lower, upper));
        });
        self.database.write(script, block.target.object, output);
    }
}
