//! Totalizers and hour counters.
//!
//! Each counts in a result register, and moves that into its stored register only every few minutes, as a controller
//! must that would otherwise wear its EEPROM out.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::{Binary, Unary};

use super::Lowerer;
use super::scan::{SCANS_PER_HOUR, SCANS_PER_SECOND};
use crate::objects::Object;
use crate::syntax::{Block, Target};

const MINUTES_TO_STORE_COUNT: f64 = 5.0;
const MINUTES_TO_STORE_ENERGY: f64 = 10.0;
const SECONDS_PER_HOUR: f64 = 3600.0;
/// The `ON_CHANGE` that counts both edges. With 0 or 1, it counts the changes to that state.
const BOTH_EDGES: f64 = 2.0;

impl Lowerer<'_> {
    pub(super) fn totalizer(&mut self, script: &mut Script, block: &Block) {
        let measured = self.setting(script, &block.settings, "PV", 0.0);
        if block.settings.has("PARTIAL_KW") {
            self.count_energy(script, block, measured);
        } else {
            self.count_pulses(script, block, measured);
        }
    }

    /// The partial count is in seconds, and the stored one in hours. The target shows both together, in hours.
    pub(super) fn hour_counter(&mut self, script: &mut Script, block: &Block) {
        let Some(partial) = block.settings.target("PARTIAL_COUNT") else { return };
        let Some(stored) = block.settings.target("EEPROM") else { return };
        self.every(script, block.target.object, MINUTES_TO_STORE_COUNT, |lowerer, script| {
            lowerer.store(script, stored, partial, SECONDS_PER_HOUR);
        });
        let is_on = self.setting(script, &block.settings, "PV", 0.0);
        let seconds = self.read(script, partial);
        // Counted in whole scans, so that tenths do not pile their rounding up.
        let scans = (seconds.clone() * SCANS_PER_SECOND).map(Unary::Round) + !!is_on;
        self.database.write(script, partial.object, scans / SCANS_PER_SECOND);
        let hours = self.read(script, stored) + seconds / SECONDS_PER_HOUR;
        self.database.write(script, block.target.object, hours);
    }

    /// From kilowatts to kilowatt-hours.
    fn count_energy(&mut self, script: &mut Script, block: &Block, power: Term) {
        let Some(partial) = block.settings.target("PARTIAL_KW") else { return };
        let Some(samples) = block.settings.target("SAMPLE_COUNT") else { return };
        self.every(script, block.target.object, MINUTES_TO_STORE_ENERGY, |lowerer, script| {
            lowerer.store(script, block.target, partial, 1.0);
            lowerer.database.write(script, samples.object, 0.0);
        });
        self.add(script, partial, power / SCANS_PER_HOUR);
        self.add(script, samples, 1.0.into());
    }

    /// For ever, or with `LAST_PERIOD` for one period at a time.
    fn count_pulses(&mut self, script: &mut Script, block: &Block, input: Term) {
        let Block { target, ref settings, .. } = *block;
        let Some(counted_edge) = settings.number("ON_CHANGE") else { return };
        // These hold 1 for off and 2 for on, so that the 0 before the first scan counts as no change.
        let before = self.state(script.builder, target.object, "Before");
        let now = script.keep(!!input + 1.0);
        let mut is_pulse = Term::from(before) & !Term::from(now).equals(before);
        if counted_edge != BOTH_EDGES {
            is_pulse = is_pulse & Term::from(now).equals(counted_edge + 1.0);
        }

        let count = settings.target("PARTIAL_ACC").unwrap_or(target);
        let minutes = settings.number("MIN").unwrap_or(MINUTES_TO_STORE_COUNT);
        self.every(script, target.object, minutes, |lowerer, script| {
            let Some(last_period) = settings.target("LAST_PERIOD") else {
                lowerer.store(script, target, count, 1.0);
                return;
            };
            let total = lowerer.read(script, target);
            lowerer.database.write(script, last_period.object, total);
            lowerer.database.write(script, target.object, 0.0);
        });
        self.add(script, count, is_pulse);
        script.set(before, now);
    }

    fn add(&mut self, script: &mut Script, count: Target, amount: Term) {
        let sum = self.read(script, count) + amount;
        self.database.write(script, count.object, sum);
    }

    /// Moves a partial count into a stored register, where `per_unit` of it make 1.
    ///
    /// A register that holds whole numbers leaves the rest behind, so that nothing is lost.
    fn store(&mut self, script: &mut Script, stored: Target, partial: Target, per_unit: f64) {
        self.database.make_persistent(script.builder, partial.object);
        let count = self.read(script, partial);
        let units = count.clone() / per_unit;
        if stored.object.class.greatest_value().is_some() {
            self.add(script, stored, units.map(Unary::Floor));
            self.database.write(script, partial.object, count.with(Binary::Modulo, per_unit));
        } else {
            self.add(script, stored, units);
            self.database.write(script, partial.object, 0.0);
        }
    }

    /// Acts whenever the local clock passes a multiple of `minutes`, but not at the first scan.
    fn every(
        &mut self,
        script: &mut Script,
        owner: Object,
        minutes: f64,
        act: impl FnOnce(&mut Self, &mut Script),
    ) {
        let last_period = self.state(script.builder, owner, "Period");
        let minute = self.clock_minute(script.builder);
        let period = script.keep((Term::from(minute) / minutes).map(Unary::Floor));
        script.when(!Term::from(period).equals(last_period), |script| {
            script.when(last_period, |script| act(self, script));
            script.set(last_period, period);
        });
    }
}
