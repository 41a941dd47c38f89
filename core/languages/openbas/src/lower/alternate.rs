//! `ALTERNATE`: a row of pumps or fans that take turns, stand in for each other and run together.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{ChannelId, Role};
use plantroom_vm::{Binary, Slot};

use super::Unit;
use super::timers::Timer;
use crate::objects::Object;
use crate::syntax::*;

/// For a block that is given no timer.
const SECONDS_TO_PROVE: f64 = 30.0;
const SECONDS_TO_NEXT: f64 = 60.0;

struct Stage {
    output: Object,
    is_on: Slot,
    is_enabled: Term,
    /// Its feedback, and the channel that says that it has failed to give it.
    proof: Option<(Term, ChannelId)>,
}

impl Unit<'_> {
    pub(super) fn alternate(&mut self, script: &mut Script, target: Target, settings: &Settings) {
        let first = settings.target("ALT_OUTPUT").unwrap_or(target).object;
        let stages: Vec<_> = (0..settings.number("ALT_STAGES").unwrap_or(2.0) as u16)
            .filter_map(|place| self.stage_of(script, settings, first, place))
            .collect();
        let count = stages.len() as f64;
        // `turns` is how far the lead has moved on from the first leader.
        let [wanted, turns] =
            ["Wanted", "Turns"].map(|part| self.state(script.builder, first, part));
        let is_upwards = self.setting(script, settings, "ALT_DEC_INC", 1.0);
        let step = Term::from(script.keep(!!is_upwards * 2.0 - 1.0));
        let leader = self
            .setting(script, settings, "ALT_LEADER", 1.0)
            .map(plantroom_vm::Unary::Floor)
            .clamp(1.0, count)
            - 1.0;
        let ranks: Vec<_> = (0..stages.len())
            .map(|place| {
                script.keep(
                    ((Term::from(place as f64) - leader.clone()) * step.clone() - turns
                        + 3.0 * count)
                        .with(Binary::Modulo, count),
                )
            })
            .collect();

        let measured = self.setting(script, settings, "PV", 0.0);
        let (is_short, is_met) =
            match settings.target("PV").is_some_and(|measured| measured.object.class.is_binary()) {
                true => (measured.clone(), !measured),
                false => {
                    let [low, band] = ["SP", "PB"]
                        .map(|key| self.tunable(script, "ALTERNATE", settings, key, 0.0));
                    (measured.clone().below(low.clone()), !measured.below(low + band))
                }
            };
        script.when(is_met & wanted, |script| {
            // The lead passes from the stage that had it, which is not the leader where that is out of service.
            let running = stages
                .iter()
                .zip(&ranks)
                .map(|(stage, &rank)| Term::from(rank) + !Term::from(stage.is_on) * count);
            let led =
                running.fold(Term::from(count - 1.0), |least, rank| least.with(Binary::Min, rank));
            script.set(turns, (led + turns + 1.0).with(Binary::Modulo, count));
            script.set(wanted, 0.0);
        });
        if settings.get("ALT_PARALLEL").is_some() {
            let timer =
                self.timer_of(script, settings, "ALT_TMR_NEXT_STAGE", first, SECONDS_TO_NEXT);
            let is_waiting =
                self.setting(script, settings, "ALT_PARALLEL", 0.0) & is_short.clone() & wanted;
            script.when(is_waiting.clone() & timer.has_ended(), |script| {
                script.set(wanted, (Term::from(wanted) + 1.0).with(Binary::Min, count))
            });
            script.when(!is_waiting | timer.has_ended(), |script| timer.load(script));
            timer.run(script);
        }
        script.when(is_short & !Term::from(wanted), |script| script.set(wanted, 1.0));

        let timer = settings
            .get("ALT_FEEDBACK")
            .map(|_| self.timer_of(script, settings, "ALT_TMR_ALARM", first, SECONDS_TO_PROVE));
        timer.iter().for_each(|timer| prove(script, &stages, timer));
        let is_sound = |script: &mut Script, stage: &Stage| {
            stage.proof.iter().fold(stage.is_enabled.clone(), |is_sound, (_, failed)| {
                is_sound & !Term::from(script.builder.latch(*failed))
            })
        };
        let available: Vec<_> = stages.iter().map(|stage| is_sound(script, stage)).collect();
        let available: Vec<_> = available.into_iter().map(|term| script.keep(!!term)).collect();
        for (place, stage) in stages.iter().enumerate() {
            let ahead = (0..stages.len()).filter(|&other| other != place).fold(
                Term::from(0.0),
                |sum, other| {
                    sum + (Term::from(ranks[other]).below(ranks[place]) & available[other])
                },
            );
            let is_due = script.keep(Term::from(available[place]) & ahead.below(wanted));
            // Each stage that starts has the whole time to prove itself.
            timer.iter().for_each(|timer| {
                script.when(Term::from(is_due) & !Term::from(stage.is_on), |script| {
                    timer.load(script)
                })
            });
            script.set(stage.is_on, is_due);
            self.database.write(script, stage.output, is_due.into());
        }
        timer.iter().for_each(|timer| timer.run(script));
    }

    fn stage_of(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        first: Object,
        place: u16,
    ) -> Option<Stage> {
        let output = first.plus(place)?;
        let [feedback, enable] = ["ALT_FEEDBACK", "ALT_EXT_ENABLE"].map(|key| {
            Some(Term::from(
                self.database.slot(script.builder, settings.target(key)?.object.plus(place)?),
            ))
        });
        let proof = feedback.map(|feedback| {
            let name = self.state_name(output, "Failed");
            (feedback, script.builder.channel(name, Role::Input))
        });
        Some(Stage {
            output,
            is_on: self.state(script.builder, output, "IsDue"),
            is_enabled: enable.unwrap_or(1.0.into()),
            proof,
        })
    }

    fn timer_of(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        key: &str,
        owner: Object,
        seconds: f64,
    ) -> Timer {
        let given = settings.target(key).and_then(|timer| self.timer(script, timer, 106));
        given.unwrap_or_else(|| {
            self.own_timer(
                script.builder,
                owner,
                if key.ends_with("ALARM") { "Proving" } else { "Next" },
                seconds,
            )
        })
    }
}

/// A failure holds until the stage is taken out of service or is seen to run, or a user clears it.
fn prove(script: &mut Script, stages: &[Stage], timer: &Timer) {
    let mut is_any_missing = Term::from(0.0);
    for stage in stages {
        let Some((feedback, failed)) = &stage.proof else { continue };
        let is_missing = Term::from(stage.is_on) & !feedback.clone();
        script.when(is_missing.clone() & timer.has_ended(), |script| script.put(*failed, 1.0));
        script
            .when(feedback.clone() | !stage.is_enabled.clone(), |script| script.put(*failed, 0.0));
        is_any_missing = is_any_missing | is_missing;
    }
    script.when(!is_any_missing | timer.has_ended(), |script| timer.load(script));
}
