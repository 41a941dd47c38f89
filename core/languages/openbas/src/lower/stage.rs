//! `HVAC_STAGE`: a heater or a compressor that is switched across a band, with its least times on and off.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::Unary;

use super::Lowerer;
use super::stored_settings::tunable;
use super::timer::Timer;
use crate::syntax::Block;
use crate::vendor_error::VendorError;

impl Lowerer<'_> {
    pub(super) fn stage(&mut self, script: &mut Script, block: &Block) {
        let setpoint = tunable(script, &mut self.database, block, "SP");
        let band = tunable(script, &mut self.database, block, "PB");
        let is_heating = tunable(script, &mut self.database, block, "HEATING");
        let measured = self.setting(script, &block.settings, "PV", 0.0);
        let may_run = self.setting(script, &block.settings, "STAGE_RUN", 0.0);
        let mut timer_for = |key, error| self.timer(script, block.settings.target(key)?, error);
        let minimum_on = timer_for("TMR_MINIMUM_ON", VendorError(122));
        let minimum_off = timer_for("TMR_MINIMUM_OFF", VendorError(121));
        // Stages that share this one start no closer together than its time.
        let interstage = timer_for("TMR_INTERSTAGE", VendorError(123));
        let is_on = self.state(script.builder, block.target.object, "IsOn");

        // How far the value is on the side where the stage is needed: above for cooling, and below for heating.
        let direction = Term::from(1.0) - !!is_heating * 2.0;
        let need = Term::from(script.keep((measured - setpoint) * direction));
        let half_band = band.map(Unary::Abs) / 2.0;

        // This is settled before the stage can stop, so that it does not stop and start in one scan.
        let starts = script.keep(
            !Term::from(is_on)
                & may_run.clone()
                & !need.clone().below(half_band.clone())
                & need.clone().above(0.0)
                & has_ended(&minimum_off)
                & has_ended(&interstage),
        );
        // `STAGE_RUN` is an interlock, and does not wait for the least time on.
        let is_satisfied = !need.above(Term::from(0.0) - half_band);
        let stops = Term::from(is_on) & (!may_run | (is_satisfied & has_ended(&minimum_on)));
        script.when(stops, |script| {
            script.set(is_on, 0.0);
            load(script, &minimum_off);
        });
        script.when(starts, |script| {
            script.set(is_on, 1.0);
            load(script, &minimum_on);
            load(script, &interstage);
        });
        for timer in [minimum_on, minimum_off, interstage].into_iter().flatten() {
            timer.run(script);
        }
        self.database.write(script, block.target.object, is_on);
    }
}

/// A timer that is left out holds nothing up.
fn has_ended(timer: &Option<Timer>) -> Term {
    timer.as_ref().map_or(1.0.into(), Timer::has_ended)
}

fn load(script: &mut Script, timer: &Option<Timer>) {
    if let Some(timer) = timer {
        timer.load(script);
    }
}
