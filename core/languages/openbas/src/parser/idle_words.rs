//! Warnings of the words that a sound statement has, and that do nothing there or less than they say.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;

use super::Parser;
use crate::syntax::{
    Block, BlockKind, Days, Operand, Port, Protocol, Sensor, Settings, Statement, StatementKind,
    Wave, WaveKind,
};

/// In hertz. A wave needs one scan of 100 ms to be on, and one to be off.
const FASTEST_WAVE: f64 = 5.0;

impl Parser<'_, '_> {
    pub(super) fn warn_of_idle_words(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Block(block) if block.kind == BlockKind::Alternator => {
                self.check_alternator(block);
            }
            StatementKind::Wave(wave) => self.check_wave(wave),
            StatementKind::Port(port) => self.check_port(port),
            StatementKind::Sensor(sensor) => self.check_sensor(sensor),
            StatementKind::Schedule(schedule) if matches!(schedule.days, Days::Week(0)) => {
                let message = "this schedule has no day, so it never acts";
                self.warn_of_no_effect(
                    statement.span,
                    message,
                    "write the days as in `{MTWTF---}`",
                );
            }
            StatementKind::Sms(sms) if sms.repeats == 0 && sms.minutes_between > 1 => {
                let message = "`SMS_RATE` has no effect on a text that is sent only once";
                self.warn_of_no_effect(statement.span, message, "it needs `SMS_REPEAT`");
            }
            _ => {}
        }
    }

    pub(super) fn warn_of_no_effect(&mut self, span: Span, message: &str, help: &str) {
        self.diagnostics.push(Diagnostic::new(Code::NoEffect, span, message).help(help));
    }

    fn check_alternator(&mut self, block: &Block) {
        let settings = &block.settings;
        for (timer, needed) in
            [("ALT_TMR_ALARM", "ALT_FEEDBACK"), ("ALT_TMR_NEXT_STAGE", "ALT_PARALLEL")]
        {
            if !settings.has(needed) {
                let help = format!("it needs `{}`", self.program.language.spell(needed));
                self.warn_of_setting(settings, timer, &help);
            }
        }
        if settings.get("PV").is_some_and(Operand::is_binary) {
            for key in ["SP", "PB"] {
                self.warn_of_setting(
                    settings,
                    key,
                    "a switch starts and stops the stages by itself",
                );
            }
        }
        if let Some(first) = settings.target("ALT_OUTPUT")
            && first.object != block.target.object
        {
            let message = format!("`{}` is not written here", block.target.object);
            let help = format!("the stages are the outputs from `{}` on", first.object);
            self.warn_of_no_effect(block.target.span, &message, &help);
        }
    }

    fn check_wave(&mut self, wave: &Wave) {
        let Some(rate) = wave.rate.number() else { return };
        let hertz = if wave.kind == WaveKind::Frequency { rate } else { 1.0 / rate };
        if hertz > FASTEST_WAVE {
            let message = format!("this wave runs at {FASTEST_WAVE} Hz, and no faster");
            let help =
                "a script is scanned ten times a second; faster pulses need a device of their own";
            self.warn_of_no_effect(wave.rate.span, &message, help);
        }
    }

    fn check_port(&mut self, port: &Port) {
        let settings = &port.settings;
        if let Some(flag) = settings.get("STOP_BIT_0") {
            let message = "a serial line cannot do with no stop bit, so this port has one";
            let help =
                "for two, take the word away and give the bus `stop_bits = 2` in plantroom.toml";
            self.warn_of_no_effect(flag.span, message, help);
        }
        let parities = ["PARITY_NONE", "PARITY_ODD", "PARITY_EVEN"];
        for key in parities.into_iter().filter(|key| settings.has(key)).skip(1) {
            self.warn_of_setting(settings, key, "a port has one parity");
        }
        let has_address = !matches!(
            port.protocol,
            Protocol::ModbusMaster | Protocol::OptomuxMaster | Protocol::Terminal
        );
        if !has_address {
            self.warn_of_setting(
                settings,
                "DEVICE_ADDRESS",
                "only a port that is asked has an address",
            );
        }
        if port.protocol == Protocol::Terminal {
            let help = "a gateway has no serial console; use the IDE or the command line";
            self.warn_of_setting(settings, Protocol::Terminal.into(), help);
        }
    }

    fn check_sensor(&mut self, sensor: &Sensor) {
        let earlier = self.recent_statements().find_map(|statement| match &statement.kind {
            StatementKind::Sensor(other) if other.input.object == sensor.input.object => {
                Some(statement.span)
            }
            _ => None,
        });
        if let Some(span) = earlier {
            let message =
                format!("`{}` is set up again below, so this has no effect", sensor.input.object);
            self.warn_of_no_effect(span, &message, "take one of the two lines away");
        }
    }

    /// Where the setting is given.
    fn warn_of_setting(&mut self, settings: &Settings, key: &'static str, help: &str) {
        if let Some(operand) = settings.get(key) {
            let message = format!("`{}` has no effect here", self.program.language.spell(key));
            self.warn_of_no_effect(operand.span, &message, help);
        }
    }
}
