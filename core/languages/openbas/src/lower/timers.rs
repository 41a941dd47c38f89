//! The system timers, and the square waves that are made with them.

use plantroom_base::diagnostic::Code;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Role};
use plantroom_vm::{Binary, Slot, Unary};

use super::database::Home;
use super::{SCANS_PER_SECOND, Unit};
use crate::objects::Object;
use crate::syntax::*;
use crate::wrong;

#[derive(Clone)]
pub struct Timer {
    /// What is left, in its own unit.
    channel: ChannelId,
    left: Slot,
    time: Term,
    scans_per_unit: f64,
    is_running: Slot,
    /// The scans since it last counted.
    scans: Slot,
}

impl Timer {
    pub fn load(&self, script: &mut Script) {
        script.put(self.channel, self.time.clone());
        script.set(self.scans, 0.0);
        script.set(self.is_running, 0.0);
    }

    pub fn run(&self, script: &mut Script) {
        script.set(self.is_running, 1.0);
    }

    pub fn has_ended(&self) -> Term {
        !Term::from(self.left)
    }
}

impl Unit<'_> {
    pub(super) fn declare_timers(&mut self, builder: &mut Builder, program: &Program) {
        for statement in &program.statements {
            let &StatementKind::Timer { timer, time, counts_tenths, .. } = &statement.kind else {
                continue;
            };
            let (time, _) = (
                self.database.slot(builder, time.object),
                self.database.slot(builder, timer.object),
            );
            let Some(&Home::Channel(channel)) = self.database.homes.get(&timer.object) else {
                continue;
            };
            builder.app.channels[channel.index()].settings.presentation.unit =
                if counts_tenths { "s/10" } else { "s" }.to_owned();
            if self
                .add_timer(
                    builder,
                    timer.object,
                    channel,
                    time.into(),
                    if counts_tenths { 1.0 } else { SCANS_PER_SECOND },
                )
                .is_some()
            {
                builder.report(wrong(
                    Code::DuplicateName,
                    timer.span,
                    format!("`{}` is set up twice", timer.object),
                    65,
                ));
            }
        }
    }

    /// For a block that has been given none.
    pub(super) fn own_timer(
        &mut self,
        builder: &mut Builder,
        owner: Object,
        part: &str,
        seconds: f64,
    ) -> Timer {
        let name = self.state_name(owner, part);
        let (channel, key) = (
            builder.channel(name, Role::Internal),
            Object { class: crate::objects::Class::Timer, number: 1000 + self.timers.len() as u16 },
        );
        let [is_running, scans] =
            ["IsRunning", "Scans"].map(|own| self.state(builder, owner, &format!("{part}{own}")));
        let timer = Timer {
            channel,
            left: builder.latch(channel),
            time: seconds.into(),
            scans_per_unit: SCANS_PER_SECOND,
            is_running,
            scans,
        };
        self.timers.insert(key, timer.clone());
        timer
    }

    /// Returns the timer that was there before.
    fn add_timer(
        &mut self,
        builder: &mut Builder,
        object: Object,
        channel: ChannelId,
        time: Term,
        scans_per_unit: f64,
    ) -> Option<Timer> {
        let [is_running, scans] =
            ["IsRunning", "Scans"].map(|part| self.state(builder, object, part));
        self.timers.insert(
            object,
            Timer {
                channel,
                left: builder.latch(channel),
                time,
                scans_per_unit,
                is_running,
                scans,
            },
        )
    }

    pub(super) fn timer(
        &mut self,
        script: &mut Script,
        timer: Target,
        error: u16,
    ) -> Option<Timer> {
        let (found, number) = (self.timers.get(&timer.object).cloned(), timer.object.number);
        if found.is_none() {
            let unset = wrong(
                Code::WrongArguments,
                timer.span,
                format!("`{}` has not been set up", timer.object),
                error,
            );
            self.report(
                script,
                unset.help(format!(
                    "add a line like `TMR_{number} = TIMER {number} ADI_{number} 30 SECONDS`"
                )),
            );
        }
        found
    }

    /// A timer starts full, so that nothing takes a start for the end of a delay.
    pub(super) fn count_down(&mut self, script: &mut Script) {
        for (object, timer) in &self.timers {
            let is_filled = script
                .builder
                .variable(qualify(self.database.path, &format!("{object}.WasFilled")));
            script.when(!Term::from(is_filled), |script| {
                timer.load(script);
                script.set(is_filled, 1.0);
            });
            script.when(timer.is_running, |script| {
                script.when(timer.left, |script| {
                    script.set(timer.scans, Term::from(timer.scans) + 1.0);
                    script.when(
                        Term::from(timer.scans).with(Binary::GreaterOrEqual, timer.scans_per_unit),
                        |script| {
                            script.set(timer.scans, 0.0);
                            script.put(
                                timer.channel,
                                (Term::from(timer.left) - 1.0).with(Binary::Max, 0.0),
                            );
                        },
                    );
                });
            });
        }
    }

    /// On for the first half of each period, which is two scans at the least. Off while the rate is 0 or less.
    pub(super) fn wave(
        &mut self,
        script: &mut Script,
        output: Target,
        timer: Target,
        is_frequency: bool,
        rate: Operand,
    ) {
        if self.timers.contains_key(&timer.object) {
            self.report(
                script,
                wrong(
                    Code::DuplicateName,
                    timer.span,
                    format!("`{}` already counts down", timer.object),
                    65,
                )
                .help("use another timer"),
            );
        }
        let (rate, scans) =
            (self.read(script, rate), self.state(script.builder, timer.object, "Phase"));
        let seconds = if is_frequency { Term::from(1.0) / rate.clone() } else { rate.clone() };
        let period = Term::from(
            script.keep((seconds * SCANS_PER_SECOND).map(Unary::Round).with(Binary::Max, 2.0)),
        );
        self.database.write(
            script,
            output.object,
            rate.clone().above(0.0) & Term::from(scans).below(period.clone() / 2.0),
        );
        let next = Term::from(scans) + 1.0;
        script.set(scans, next.clone() * (next.below(period) & rate.above(0.0)));
    }
}
