//! `ALTERNATE`: a row of pumps or fans that take turns, stand in for each other and run together.
//!
//! Each stage has a rank, with 0 for the one that leads. The block works out how many stages are wanted, and runs that
//! many of those that are available, the lowest ranks first. The ranks move on each time that the demand is met.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{ChannelId, Role};
use plantroom_vm::{Binary, Slot, Unary};

use super::Lowerer;
use super::stored_settings::tunable;
use super::timer::Timer;
use crate::objects::Object;
use crate::syntax::{Block, Operand, Settings};
use crate::vendor_error::VendorError;

// For a block that is given no timers.
const SECONDS_TO_PROVE: f64 = 30.0;
const SECONDS_TO_NEXT_STAGE: f64 = 60.0;

/// One pump or fan.
struct Stage {
    output: Object,
    is_on: Slot,
    is_enabled: Term,
    proof: Option<Proof>,
}

/// How a stage shows that it runs.
struct Proof {
    feedback: Term,
    /// It is an input, so that a user can clear it.
    has_failed: ChannelId,
}

/// What the measured value asks for. Within the band, neither holds.
struct Demand {
    is_short: Term,
    is_met: Term,
}

/// A block's stages, and what it remembers of them all.
struct Alternator {
    /// The first stage's output, which the block's variables are named after.
    first: Object,
    stages: Vec<Stage>,
    /// Each stage's.
    ranks: Vec<Slot>,
    /// How many stages should run.
    wanted: Slot,
    /// How far the lead has moved on from the first leader.
    turns: Slot,
}

impl Lowerer<'_> {
    pub(super) fn alternator(&mut self, script: &mut Script, block: &Block) {
        let settings = &block.settings;
        let alternator = self.set_up_alternator(script, block);
        let wanted = alternator.wanted;
        let demand = self.demand(script, block);
        script.when(demand.is_met & wanted, |script| alternator.stop_and_pass_lead(script));
        if settings.has("ALT_PARALLEL") {
            self.add_stages_in_time(script, settings, &alternator, demand.is_short.clone());
        }
        script.when(demand.is_short & !Term::from(wanted), |script| script.set(wanted, 1.0));

        if !settings.has("ALT_FEEDBACK") {
            self.switch_stages(script, &alternator, None);
            return;
        }
        let proving = self.given_timer(script, settings, "ALT_TMR_ALARM").unwrap_or_else(|| {
            self.private_timer(script.builder, alternator.first, "Proving", SECONDS_TO_PROVE)
        });
        alternator.watch_feedback(script, &proving);
        self.switch_stages(script, &alternator, Some(&proving));
        proving.run(script);
    }

    fn set_up_alternator(&mut self, script: &mut Script, block: &Block) -> Alternator {
        let settings = &block.settings;
        let first = settings.target("ALT_OUTPUT").unwrap_or(block.target).object;
        let mut stages = Vec::new();
        for place in 0..settings.number("ALT_STAGES").unwrap_or(2.0) as u16 {
            let Some(output) = first.plus(place) else { break };
            stages.push(self.set_up_stage(script, settings, output, place));
        }
        let wanted = self.state(script.builder, first, "Wanted");
        let turns = self.state(script.builder, first, "Turns");
        let ranks = self.ranks(script, settings, stages.len(), turns);
        Alternator { first, stages, ranks, wanted, turns }
    }

    fn set_up_stage(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        output: Object,
        place: u16,
    ) -> Stage {
        let mut in_row_of = |key| {
            let object = settings.target(key)?.object.plus(place)?;
            Some(Term::from(self.database.slot(script.builder, object)))
        };
        let feedback = in_row_of("ALT_FEEDBACK");
        let is_enabled = in_row_of("ALT_EXT_ENABLE").unwrap_or(1.0.into());
        let mut proof = None;
        if let Some(feedback) = feedback {
            let has_failed = script.builder.channel(self.state_name(output, "Failed"), Role::Input);
            proof = Some(Proof { feedback, has_failed });
        }
        Stage { output, is_on: self.state(script.builder, output, "IsDue"), is_enabled, proof }
    }

    /// A stage's rank is how far it is behind the one that leads now, going round the row.
    fn ranks(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        stages: usize,
        turns: Slot,
    ) -> Vec<Slot> {
        let count = stages as f64;
        let is_upwards = self.setting(script, settings, "ALT_DEC_INC", 1.0);
        let direction = script.keep(!!is_upwards * 2.0 - 1.0);
        let leader_number = self.setting(script, settings, "ALT_LEADER", 1.0);
        let leader = leader_number.map(Unary::Float32).map(Unary::Floor).clamp(1.0, count) - 1.0;
        let mut ranks = Vec::new();
        for place in 0..stages {
            let distance = (Term::from(place as f64) - leader.clone()) * direction - turns;
            // Whole rounds are added, so that the remainder is never that of a number below 0.
            ranks.push(script.keep((distance + 3.0 * count).with(Binary::Modulo, count)));
        }
        ranks
    }

    fn demand(&mut self, script: &mut Script, block: &Block) -> Demand {
        let measured = self.setting(script, &block.settings, "PV", 0.0);
        if block.settings.get("PV").is_some_and(Operand::is_binary) {
            return Demand { is_short: measured.clone(), is_met: !measured };
        }
        let setpoint = tunable(script, &mut self.database, block, "SP");
        let band = tunable(script, &mut self.database, block, "PB");
        Demand {
            is_short: measured.clone().below(setpoint.clone()),
            is_met: !measured.below(setpoint + band),
        }
    }

    /// One more stage is wanted each time that those that run have been too few for the timer's whole time.
    fn add_stages_in_time(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        alternator: &Alternator,
        is_short: Term,
    ) {
        let wanted = alternator.wanted;
        let timer = self.given_timer(script, settings, "ALT_TMR_NEXT_STAGE").unwrap_or_else(|| {
            self.private_timer(script.builder, alternator.first, "Next", SECONDS_TO_NEXT_STAGE)
        });
        let is_waiting = self.setting(script, settings, "ALT_PARALLEL", 0.0) & is_short & wanted;
        script.when(is_waiting.clone() & timer.has_ended(), |script| {
            script.set(wanted, (Term::from(wanted) + 1.0).with(Binary::Min, alternator.count()));
        });
        script.when(!is_waiting | timer.has_ended(), |script| timer.load(script));
        timer.run(script);
    }

    /// A stage runs where it is available, and fewer than the wanted number of available stages rank before it.
    fn switch_stages(
        &mut self,
        script: &mut Script,
        alternator: &Alternator,
        proving: Option<&Timer>,
    ) {
        let available: Vec<_> =
            alternator.stages.iter().map(|stage| stage.is_available(script)).collect();
        for (place, stage) in alternator.stages.iter().enumerate() {
            let ahead = alternator.available_ahead_of(place, &available);
            let is_due = script.keep(Term::from(available[place]) & ahead.below(alternator.wanted));
            if let Some(proving) = proving {
                // Each stage that starts has the whole time to prove itself.
                let starts = Term::from(is_due) & !Term::from(stage.is_on);
                script.when(starts, |script| proving.load(script));
            }
            script.set(stage.is_on, is_due);
            self.database.write(script, stage.output, is_due);
        }
    }

    fn given_timer(&self, script: &mut Script, settings: &Settings, key: &str) -> Option<Timer> {
        self.timer(script, settings.target(key)?, VendorError(106))
    }
}

impl Alternator {
    fn count(&self) -> f64 {
        self.stages.len() as f64
    }

    /// The lead passes from the stage that had it, which is not the leader where that is out of service.
    fn stop_and_pass_lead(&self, script: &mut Script) {
        let mut lowest_running_rank = Term::from(self.count() - 1.0);
        for (stage, &rank) in self.stages.iter().zip(&self.ranks) {
            // A stage that is off counts as a whole round behind.
            let rank = Term::from(rank) + !Term::from(stage.is_on) * self.count();
            lowest_running_rank = lowest_running_rank.with(Binary::Min, rank);
        }
        let turns = lowest_running_rank + self.turns + 1.0;
        script.set(self.turns, turns.with(Binary::Modulo, self.count()));
        script.set(self.wanted, 0.0);
    }

    /// A failure holds until the stage is taken out of service or is seen to run, or a user clears it.
    fn watch_feedback(&self, script: &mut Script, proving: &Timer) {
        let mut is_any_missing = Term::from(0.0);
        for stage in &self.stages {
            let Some(Proof { feedback, has_failed }) = &stage.proof else { continue };
            let is_missing = Term::from(stage.is_on) & !feedback.clone();
            let fails = is_missing.clone() & proving.has_ended();
            script.when(fails, |script| script.put(*has_failed, 1.0));
            let is_cleared = feedback.clone() | !stage.is_enabled.clone();
            script.when(is_cleared, |script| script.put(*has_failed, 0.0));
            is_any_missing = is_any_missing | is_missing;
        }
        script.when(!is_any_missing | proving.has_ended(), |script| proving.load(script));
    }

    /// How many of the available stages rank before the one at `place`.
    fn available_ahead_of(&self, place: usize, available: &[Slot]) -> Term {
        let mut count = Term::from(0.0);
        for (other, &rank) in self.ranks.iter().enumerate() {
            if other != place {
                count = count + (Term::from(rank).below(self.ranks[place]) & available[other]);
            }
        }
        count
    }
}

impl Stage {
    /// 1 where it is enabled and has not failed, and else 0.
    fn is_available(&self, script: &mut Script) -> Slot {
        let mut is_available = self.is_enabled.clone();
        if let Some(proof) = &self.proof {
            is_available = is_available & !Term::from(script.builder.latch(proof.has_failed));
        }
        script.keep(!!is_available)
    }
}
