//! Reads `… = TIMER n …`, which sets one of the controller's timers up to count down or to make a square wave.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;

use super::Parser;
use super::fault::{Allowed, Parsed, fault};
use crate::objects::{Class, Object};
use crate::syntax::{StatementKind, Target, TimerSetup, Wave, WaveKind};
use crate::vendor_error::VendorError;

const TIME_REGISTER: Allowed =
    Allowed { classes: &[Class::StoredWord], description: "the `ADI` that holds its time" };

impl Parser<'_, '_> {
    /// What follows `TIMER`.
    pub(super) fn timer_statement(&mut self, target: Target) -> Parsed<StatementKind> {
        let Spanned { value: number, span } =
            self.whole_number(1..=32, "a timer's number", VendorError(60))?;
        let timer = Target { object: Object { class: Class::Timer, number }, span };
        let wave_kind = self.word().parse::<WaveKind>().ok();

        // Only a wave can go to another object than the timer itself.
        let must_be_the_timer = wave_kind.is_none() || target.object.class == Class::Timer;
        if must_be_the_timer && target.object != timer.object {
            let message = format!("timer {number} is `{}`", timer.object);
            return fault(Code::WrongArguments, target.span, message, VendorError(66));
        }
        let Some(kind) = wave_kind else { return self.countdown(target).map(StatementKind::Timer) };
        self.position += 1;
        self.wave(kind, target, timer).map(StatementKind::Wave)
    }

    fn wave(&mut self, kind: WaveKind, output: Target, timer: Target) -> Parsed<Wave> {
        if output.object != timer.object {
            Allowed::SWITCH.check(output, VendorError(67))?;
        }
        let rate = self.operand(VendorError(65))?;
        if rate.number().is_some_and(|rate| rate <= 0.0 || rate > 999.0) {
            let message = "this is above 0 and at most 999";
            return fault(Code::OutOfRange, rate.span, message, VendorError(68));
        }
        Ok(Wave { kind, output, timer, rate })
    }

    fn countdown(&mut self, timer: Target) -> Parsed<TimerSetup> {
        let time = self.object_among(TIME_REGISTER, VendorError(63))?;
        let first = self.whole_number(1..=9999, "a timer's time", VendorError(64))?;
        let unit = self.expect(&["SECONDS", "SEC_1_10"], VendorError(65))?;
        Ok(TimerSetup {
            timer,
            time,
            first_time: Spanned { value: first.value.into(), span: first.span },
            counts_tenths: unit == "SEC_1_10",
        })
    }
}
