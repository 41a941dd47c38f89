//! Reads the control blocks, and checks that each has the settings that it needs.

use plantroom_base::diagnostic::Code;

use super::Parser;
use super::fault::{Allowed, Parsed, check_number, fault};
use crate::objects::Class;
use crate::syntax::{Block, BlockKind, Operand, Settings, Target, Value};
use crate::vendor_error::VendorError;

// The settings of the three kinds of totalizer.
const ENERGY_TOTALIZER: &[&str] = &["PV", "PARTIAL_KW", "SAMPLE_COUNT"];
const PERIOD_TOTALIZER: &[&str] = &["PV", "ON_CHANGE", "LAST_PERIOD", "MIN"];
const PULSE_TOTALIZER: &[&str] = &["PV", "ON_CHANGE", "PARTIAL_ACC"];

const STAGE_REQUIRED: &[&str] = &["PV", "SP", "PB", "STAGE_RUN", "EEPROM"];
const STAGE_TIMERS: &[&str] = &["TMR_MINIMUM_OFF", "TMR_MINIMUM_ON", "TMR_INTERSTAGE"];

const ALTERNATOR_REQUIRED: &[&str] = &["PV", "ALT_STAGES", "EEPROM"];
const ALTERNATOR_TIMERS: &[&str] = &["ALT_TMR_NEXT_STAGE", "ALT_TMR_ALARM"];
const ALTERNATOR_OTHERS: &[&str] = &[
    "SP",
    "PB",
    "ALT_DEC_INC",
    "ALT_LEADER",
    "ALT_FEEDBACK",
    "ALT_EXT_ENABLE",
    "ALT_PARALLEL",
    "ALT_OUTPUT",
];

const CONTROL_OUTPUT: Allowed = Allowed {
    classes: &[Class::AnalogOutput, Class::Float, Class::RemoteResult, Class::Remote],
    description: "an analog output or a result register",
};

impl Parser<'_, '_> {
    /// What follows a block's keyword.
    pub(super) fn block(&mut self, kind: BlockKind, target: Target) -> Parsed<Block> {
        let settings = match kind {
            BlockKind::Totalizer => self.totalizer(target)?,
            BlockKind::HourCounter => self.hour_counter(target)?,
            BlockKind::Proportional => self.proportional(target)?,
            BlockKind::Stage => self.stage(target)?,
            BlockKind::Alternator => self.alternator(target)?,
        };
        Ok(Block { kind, target, settings })
    }

    /// The three kinds share a keyword, and are told apart by their settings.
    fn totalizer(&mut self, target: Target) -> Parsed<Settings> {
        let all_keys =
            ["PV", "ON_CHANGE", "PARTIAL_ACC", "LAST_PERIOD", "MIN", "PARTIAL_KW", "SAMPLE_COUNT"];
        let settings = self.settings(&all_keys, &[], VendorError(97))?;
        let (keys, total) = if settings.has("PARTIAL_KW") || settings.has("SAMPLE_COUNT") {
            (ENERGY_TOTALIZER, Allowed::STORED)
        } else if settings.has("LAST_PERIOD") || settings.has("MIN") {
            (PERIOD_TOTALIZER, Allowed::RESULT)
        } else {
            (PULSE_TOTALIZER, Allowed::STORED)
        };
        self.require(&settings, keys, VendorError(97))?;
        if let Some((key, operand)) = settings.0.iter().find(|(key, _)| !keys.contains(key)) {
            let message = format!("`{key}` belongs to another kind of totalizer");
            return fault(Code::WrongArguments, operand.span, message, VendorError(97));
        }
        let error = VendorError(98);
        total.check(target, error)?;
        for key in ["PARTIAL_ACC", "LAST_PERIOD", "PARTIAL_KW", "SAMPLE_COUNT"] {
            Allowed::RESULT.check_setting(&settings, key, error)?;
        }
        check_number(&settings, "ON_CHANGE", &[0, 1, 2], error)?;
        check_number(&settings, "MIN", &[1, 5, 10, 15, 20, 30, 60], error)?;
        Ok(settings)
    }

    fn hour_counter(&mut self, target: Target) -> Parsed<Settings> {
        let keys = ["PV", "PARTIAL_COUNT", "EEPROM"];
        let settings = self.named_or_ordered_settings(&keys, VendorError(113))?;
        self.require(&settings, &keys, VendorError(113))?;
        Allowed::RESULT.check(target, VendorError(114))?;
        Allowed::RESULT.check_setting(&settings, "PARTIAL_COUNT", VendorError(113))?;
        if let Some(partial) = settings.target("PARTIAL_COUNT")
            && partial.object == target.object
        {
            let message = "the partial count needs a register of its own";
            return fault(Code::WrongArguments, partial.span, message, VendorError(115));
        }
        Allowed::STORED.check_setting(&settings, "EEPROM", VendorError(116))?;
        Ok(settings)
    }

    fn proportional(&mut self, target: Target) -> Parsed<Settings> {
        let keys = ["PV", "EEPROM", "SP", "PB", "MIN", "MAX", "INTEG"];
        let settings = self.named_or_ordered_settings(&keys, VendorError(80))?;
        self.require(&settings, &["PV", "EEPROM", "SP", "PB"], VendorError(80))?;
        CONTROL_OUTPUT.check(target, VendorError(82))?;
        Allowed::STORED.check_setting(&settings, "EEPROM", VendorError(81))?;
        Ok(settings)
    }

    fn stage(&mut self, target: Target) -> Parsed<Settings> {
        let keyword = self.previous();
        let keys = [STAGE_REQUIRED, STAGE_TIMERS].concat();
        let mut settings = self.settings(&keys, &["COOLING", "HEATING"], VendorError(117))?;
        self.require(&settings, STAGE_REQUIRED, VendorError(128))?;
        if settings.has("COOLING") == settings.has("HEATING") {
            let message = "a stage is either `COOLING` or `HEATING`";
            return fault(Code::WrongArguments, keyword, message, VendorError(128));
        }
        Allowed::SWITCH.check(target, VendorError(124))?;
        Allowed::STORED.check_setting(&settings, "EEPROM", VendorError(125))?;
        self.resolve_timers(&mut settings, STAGE_TIMERS, VendorError(121), VendorError(127))?;
        Ok(settings)
    }

    fn alternator(&mut self, target: Target) -> Parsed<Settings> {
        let keys = [ALTERNATOR_REQUIRED, ALTERNATOR_TIMERS, ALTERNATOR_OTHERS].concat();
        let mut settings = self.settings(&keys, &[], VendorError(100))?;
        self.require(&settings, ALTERNATOR_REQUIRED, VendorError(100))?;
        // A switch says by itself when a stage is needed. A measured value needs limits.
        if !settings.get("PV").is_some_and(Operand::is_binary) {
            self.require(&settings, &["SP", "PB"], VendorError(112))?;
        }
        check_number(&settings, "ALT_STAGES", &[2, 3, 4, 5, 6, 7, 8], VendorError(103))?;
        let stages = settings.number("ALT_STAGES").unwrap_or(2.0) as u16;
        if settings.number("ALT_LEADER").is_some() {
            let leaders = Vec::from_iter(1..=u32::from(stages));
            check_number(&settings, "ALT_LEADER", &leaders, VendorError(105))?;
        }
        Allowed::STORED.check_setting(&settings, "EEPROM", VendorError(104))?;

        let first_output = settings.get("ALT_OUTPUT").unwrap_or(target.into());
        Allowed::SWITCH.check(first_output, VendorError(102))?;
        check_row(first_output, stages, VendorError(102))?;
        if let Some(first) = settings.get("ALT_FEEDBACK") {
            check_row(first, stages, VendorError(107))?;
        }
        if let Some(first) = settings.get("ALT_EXT_ENABLE") {
            check_row(first, stages, VendorError(108))?;
        }
        self.resolve_timers(&mut settings, ALTERNATOR_TIMERS, VendorError(106), VendorError(110))?;
        Ok(settings)
    }

    /// Each of `keys` is given as a timer or as a timer's number, and is a timer afterwards.
    fn resolve_timers(
        &mut self,
        settings: &mut Settings,
        keys: &[&str],
        not_a_timer: VendorError,
        used_twice: VendorError,
    ) -> Parsed<()> {
        let mut seen = Vec::new();
        for (_, operand) in settings.0.iter_mut().filter(|(key, _)| keys.contains(key)) {
            if let Some(number) = operand.number()
                && let Some(timer) = Class::Timer.object(number as u16)
            {
                operand.value = Value::Object(timer);
            }
            Allowed::TIMER.check(*operand, not_a_timer)?;
            if seen.contains(&operand.value) {
                self.warn_of_limit(1, "use of a timer in one block", operand.span, used_twice);
            }
            seen.push(operand.value);
        }
        Ok(())
    }
}

/// An alternator is given the first stage's object, and the other stages have those that follow it.
fn check_row(first: Operand, stages: u16, error: VendorError) -> Parsed<()> {
    if first.target().is_some_and(|first| first.object.plus(stages - 1).is_some()) {
        return Ok(());
    }
    let message = format!("this must be the first of {stages} objects in a row");
    fault(Code::OutOfRange, first.span, message, error)
}
