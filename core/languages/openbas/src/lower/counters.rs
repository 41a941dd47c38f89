//! Totalizers and hour counters.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::{Binary, Unary};

use super::{SCANS_PER_SECOND, Unit};
use crate::objects::Object;
use crate::syntax::*;

const SCANS_PER_HOUR: f64 = 3600.0 * SCANS_PER_SECOND;

impl Unit<'_> {
    pub(super) fn totalize(
        &mut self,
        script: &mut Script,
        target: Target,
        settings: &Settings,
    ) -> Option<()> {
        let measured = self.setting(script, settings, "PV", 0.0);
        if let Some(partial) = settings.target("PARTIAL_KW") {
            let samples = settings.target("SAMPLE_COUNT")?;
            self.every(script, target.object, 10.0, |unit, script| {
                unit.store(script, target, partial, 1.0);
                unit.database.write(script, samples.object, 0.0.into());
            });
            self.add(script, partial, measured / SCANS_PER_HOUR);
            self.add(script, samples, 1.0.into());
            return Some(());
        }
        // It holds 1 more than the input did, so that the first scan counts no change.
        let (before, now) = (
            self.state(script.builder, target.object, "Before"),
            Term::from(script.keep(!!measured + 1.0)),
        );
        let has_changed = Term::from(before) & !now.clone().equals(before);
        let pulse = match settings.number("ON_CHANGE")? {
            2.0 => has_changed,
            state => has_changed & now.clone().equals(state + 1.0),
        };
        let count = settings.target("PARTIAL_ACC").unwrap_or(target);
        self.every(script, target.object, settings.number("MIN").unwrap_or(5.0), |unit, script| {
            match settings.target("LAST_PERIOD") {
                Some(last) => {
                    let total = unit.read(script, target.into());
                    unit.database.write(script, last.object, total);
                    unit.database.write(script, target.object, 0.0.into());
                }
                None => unit.store(script, target, count, 1.0),
            }
        });
        self.add(script, count, pulse);
        script.set(before, now);
        Some(())
    }

    pub(super) fn count_hours(
        &mut self,
        script: &mut Script,
        target: Target,
        settings: &Settings,
    ) -> Option<()> {
        let (partial, stored) = (settings.target("PARTIAL_COUNT")?, settings.target("EEPROM")?);
        self.every(script, target.object, 5.0, |unit, script| {
            unit.store(script, stored, partial, 3600.0)
        });
        let (is_on, seconds) =
            (self.setting(script, settings, "PV", 0.0), self.read(script, partial.into()));
        // Counted in whole scans, so that tenths do not pile their rounding up.
        let scans = (seconds.clone() * SCANS_PER_SECOND).map(Unary::Round) + !!is_on;
        self.database.write(script, partial.object, scans / SCANS_PER_SECOND);
        let hours = self.read(script, stored.into()) + seconds / 3600.0;
        self.database.write(script, target.object, hours);
        Some(())
    }

    fn add(&mut self, script: &mut Script, count: Target, amount: Term) {
        let sum = self.read(script, count.into()) + amount;
        self.database.write(script, count.object, sum);
    }

    /// Moves a partial count into a stored register. One that holds whole numbers leaves the rest behind.
    fn store(&mut self, script: &mut Script, stored: Target, partial: Target, per_unit: f64) {
        self.database.keep(script.builder, partial.object);
        let count = self.read(script, partial.into());
        if stored.object.class.most().is_none() {
            self.add(script, stored, count / per_unit);
            return self.database.write(script, partial.object, 0.0.into());
        }
        self.add(script, stored, (count.clone() / per_unit).map(Unary::Floor));
        self.database.write(script, partial.object, count.with(Binary::Modulo, per_unit));
    }

    /// Acts whenever the local clock passes a multiple of `minutes`.
    fn every(
        &mut self,
        script: &mut Script,
        owner: Object,
        minutes: f64,
        act: impl FnOnce(&mut Self, &mut Script),
    ) {
        let (period, clock) =
            (self.state(script.builder, owner, "Period"), self.clock(script.builder));
        let now = script.keep((Term::from(clock.minute) / minutes).map(Unary::Floor));
        script.when(!Term::from(now).equals(period), |script| {
            script.when(period, |script| act(self, script));
            script.set(period, now);
        });
    }
}
