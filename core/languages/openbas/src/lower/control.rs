//! Proportional control and HVAC stages, and the stored settings that all control blocks have.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Builder, Script, Term};
use plantroom_vm::Binary;

use super::{SCANS_PER_SECOND, Unit};
use crate::syntax::*;
use crate::wrong;

/// What each block keeps in the registers from its `EEPROM` on, where it is given as a number.
fn stored_keys(block: &str) -> &'static [&'static str] {
    match block {
        "PROP_CTRL" => &["SP", "PB", "MIN", "MAX", "INTEG"],
        "HVAC_STAGE" => &["SP", "PB", "HEATING"],
        "ALTERNATE" => &["SP", "PB"],
        _ => &[],
    }
}

/// A stage that is `COOLING` has 0 for `HEATING`.
fn given(settings: &Settings, key: &str) -> Option<Operand> {
    settings.get(key).or_else(|| {
        settings
            .get("COOLING")
            .filter(|_| key == "HEATING")
            .map(|flag| Operand { value: Value::Number(0.0), ..flag })
    })
}

impl Unit<'_> {
    pub(super) fn give_first_values(&mut self, builder: &mut Builder, program: &Program) {
        for statement in &program.statements {
            match &statement.kind {
                StatementKind::Initialize(stored, first) => {
                    self.database.initialize(builder, stored.object, first.clone(), None)
                }
                StatementKind::Timer { timer, time, first, .. } => self.database.initialize(
                    builder,
                    time.object,
                    first.clone(),
                    Some(format!("The time of {}", self.database.label(timer.object))),
                ),
                StatementKind::Block(block, target, settings) => {
                    for (place, key) in (0..).zip(stored_keys(block)) {
                        let Some((Operand { value: Value::Number(value), span }, first)) =
                            given(settings, key).zip(settings.target("EEPROM"))
                        else {
                            continue;
                        };
                        let description =
                            format!("{key} of {}", self.database.label(target.object));
                        match first.object.plus(place) {
                            Some(register) => self.database.initialize(
                                builder,
                                register,
                                Spanned { value, span },
                                Some(description),
                            ),
                            None => builder.report(wrong(
                                Code::OutOfRange,
                                first.span,
                                format!(
                                    "this block needs {} registers in a row",
                                    stored_keys(block).len()
                                ),
                                81,
                            )),
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// A setting that is given as a number is read from its register, where users can tune it.
    pub(super) fn tunable(
        &mut self,
        script: &mut Script,
        block: &str,
        settings: &Settings,
        key: &str,
        default: f64,
    ) -> Term {
        let place = stored_keys(block).iter().position(|known| *known == key);
        let register = settings
            .target("EEPROM")
            .zip(place)
            .and_then(|(first, place)| first.object.plus(place as u16));
        match given(settings, key).zip(register) {
            Some((Operand { value: Value::Number(_), .. }, register)) => {
                self.database.slot(script.builder, register).into()
            }
            _ => self.setting(script, settings, key, default),
        }
    }

    pub(super) fn proportional(
        &mut self,
        script: &mut Script,
        target: Target,
        settings: &Settings,
    ) {
        let [wanted, band, least, most, seconds] =
            [("SP", 0.0), ("PB", 1.0), ("MIN", 0.0), ("MAX", 100.0), ("INTEG", 0.0)]
                .map(|(key, default)| self.tunable(script, "PROP_CTRL", settings, key, default));
        let (measured, before) =
            (self.setting(script, settings, "PV", 0.0), self.read(script, target.into()));
        let range = Term::from(script.keep(most.clone() - least.clone()));
        let goal = script.keep(
            least.clone() + range.clone() * ((measured - wanted) / band + 0.5).clamp(0.0, 1.0),
        );
        script.when(seconds.clone().above(0.0), |script| {
            let step = Term::from(
                script.keep(range.map(plantroom_vm::Unary::Abs) / (seconds * SCANS_PER_SECOND)),
            );
            let ramped = Term::from(goal).clamp(before.clone() - step.clone(), before + step);
            script.set(
                goal,
                ramped.clamp(
                    least.clone().with(Binary::Min, most.clone()),
                    least.with(Binary::Max, most),
                ),
            );
        });
        self.database.write(script, target.object, goal.into());
    }

    pub(super) fn stage(&mut self, script: &mut Script, target: Target, settings: &Settings) {
        let [wanted, band, is_heating] = ["SP", "PB", "HEATING"]
            .map(|key| self.tunable(script, "HVAC_STAGE", settings, key, 0.0));
        let [measured, may_run] =
            ["PV", "STAGE_RUN"].map(|key| self.setting(script, settings, key, 0.0));
        let [run, rest, spacing] =
            [("TMR_MINIMUM_ON", 122), ("TMR_MINIMUM_OFF", 121), ("TMR_INTERSTAGE", 123)]
                .map(|(key, error)| self.timer(script, settings.target(key)?, error));
        let has_ended = |timer: &Option<super::timers::Timer>| {
            timer.as_ref().map_or(1.0.into(), |timer| timer.has_ended())
        };
        let (is_on, half) = (
            self.state(script.builder, target.object, "IsOn"),
            band.map(plantroom_vm::Unary::Abs) / 2.0,
        );
        // How far the value is on the side where the stage is needed.
        let need =
            Term::from(script.keep((measured - wanted) * (Term::from(1.0) - !!is_heating * 2.0)));
        let starts = script.keep(
            !Term::from(is_on)
                & may_run.clone()
                & !need.clone().below(half.clone())
                & need.clone().above(0.0)
                & has_ended(&rest)
                & has_ended(&spacing),
        );
        script.when(
            Term::from(is_on) & (!may_run | !need.above(Term::from(0.0) - half) & has_ended(&run)),
            |script| {
                script.set(is_on, 0.0);
                rest.iter().for_each(|timer| timer.load(script));
            },
        );
        script.when(starts, |script| {
            script.set(is_on, 1.0);
            run.iter().chain(&spacing).for_each(|timer| timer.load(script));
        });
        [run, rest, spacing].iter().flatten().for_each(|timer| timer.run(script));
        self.database.write(script, target.object, is_on.into());
    }
}
