//! Sets the controller's timers up, and lowers the square waves that are made with them.

use plantroom_base::diagnostic::Code;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::Role;
use plantroom_vm::{Binary, Unary};

use super::Lowerer;
use super::home::Home;
use super::scan::{FEWEST_SCANS_OF_WAVE, SCANS_PER_SECOND};
use super::timer::Timer;
use crate::objects::{Class, Object};
use crate::syntax::{Program, StatementKind, Target, TimerSetup, Wave, WaveKind};
use crate::vendor_error::VendorError;

/// The timers that blocks have for themselves are numbered from here, where no script can name them.
const FIRST_PRIVATE_TIMER: u16 = 1000;

impl Lowerer<'_> {
    /// A timer may be used above the line that sets it up.
    pub(super) fn declare_timers(&mut self, builder: &mut Builder, program: &Program) {
        for statement in &program.statements {
            if let StatementKind::Timer(setup) = &statement.kind {
                self.declare_timer(builder, setup);
            }
        }
    }

    /// For a block that has been given none. Its values are named after `owner` and `part`.
    pub(super) fn private_timer(
        &mut self,
        builder: &mut Builder,
        owner: Object,
        part: &str,
        seconds: f64,
    ) -> Timer {
        let channel = builder.channel(self.state_name(owner, part), Role::Internal);
        let timer = Timer {
            channel,
            left: builder.latch(channel),
            time: seconds.into(),
            scans_per_unit: SCANS_PER_SECOND,
            is_running: self.state(builder, owner, &format!("{part}IsRunning")),
            scans: self.state(builder, owner, &format!("{part}Scans")),
        };
        let number = FIRST_PRIVATE_TIMER + self.timers.len() as u16;
        self.timers.insert(Object { class: Class::Timer, number }, timer.clone());
        timer
    }

    /// The timer that `target` names. One that no line sets up is reported with `error`.
    pub(super) fn timer(
        &self,
        script: &mut Script,
        target: Target,
        error: VendorError,
    ) -> Option<Timer> {
        if let Some(timer) = self.timers.get(&target.object) {
            return Some(timer.clone());
        }
        let number = target.object.number;
        let message = format!("`{}` has not been set up", target.object);
        let help =
            format!("add a line like `TMR_{number} = TIMER {number} ADI_{number} 30 SECONDS`");
        script
            .builder
            .report(error.diagnostic(Code::WrongArguments, target.span, message).help(help));
        None
    }

    /// A timer starts full, so that nothing takes a start for the end of a delay.
    pub(super) fn count_timers_down(&self, script: &mut Script) {
        for (object, timer) in &self.timers {
            let name = qualify(self.database.path, &format!("{object}.WasFilled"));
            let was_filled = script.builder.variable(name);
            script.when(!Term::from(was_filled), |script| {
                timer.load(script);
                script.set(was_filled, 1.0);
            });
            timer.count_down(script);
        }
    }

    /// On for the first half of each period, which is two scans at the least. Off while the rate is 0 or less.
    pub(super) fn wave(&mut self, script: &mut Script, wave: &Wave) {
        if self.timers.contains_key(&wave.timer.object) {
            let message = format!("`{}` already counts down", wave.timer.object);
            let taken = VendorError(65).diagnostic(Code::DuplicateName, wave.timer.span, message);
            script.builder.report(taken.help("use another timer"));
        }
        let rate = self.read(script, wave.rate);
        let phase = self.state(script.builder, wave.timer.object, "Phase");
        let scans = match wave.kind {
            WaveKind::Period => rate.clone() * SCANS_PER_SECOND,
            WaveKind::Frequency => Term::from(SCANS_PER_SECOND) / rate.clone(),
        };
        // At 32 bits, a period that is meant to be a whole number of scans is one, and the phase adds up exactly.
        let period = script.keep(scans.map(Unary::Float32).with(Binary::Max, FEWEST_SCANS_OF_WAVE));
        let is_running = rate.above(0.0);
        let is_first_half = Term::from(phase).below(Term::from(period) / 2.0);
        self.database.write(script, wave.output.object, is_running.clone() & is_first_half);

        script.set(phase, (Term::from(phase) + 1.0) * is_running);
        script.when(!Term::from(phase).below(period), |script| {
            // What is left of this scan goes to the next period, so that the rate is right on average. More than
            // that is left only where the period has just been shortened.
            script.set(phase, Term::from(phase) - period);
            script.set(phase, Term::from(phase) * Term::from(phase).below(1.0));
        });
    }

    fn declare_timer(&mut self, builder: &mut Builder, setup: &TimerSetup) {
        let object = setup.timer.object;
        let time = self.database.slot(builder, setup.time.object);
        let Home::Channel(channel) = self.database.home(builder, object) else { return };
        let (unit, scans_per_unit) = if setup.counts_tenths {
            ("s/10", SCANS_PER_SECOND / 10.0)
        } else {
            ("s", SCANS_PER_SECOND)
        };
        builder.app.channels[channel.index()].settings.presentation.unit = unit.to_owned();
        let timer = Timer {
            channel,
            left: builder.latch(channel),
            time: time.into(),
            scans_per_unit,
            is_running: self.state(builder, object, "IsRunning"),
            scans: self.state(builder, object, "Scans"),
        };
        if self.timers.insert(object, timer).is_some() {
            let message = format!("`{object}` is set up twice");
            builder.report(VendorError(65).diagnostic(
                Code::DuplicateName,
                setup.timer.span,
                message,
            ));
        }
    }
}
