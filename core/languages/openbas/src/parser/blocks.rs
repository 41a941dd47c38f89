//! What stands after a `=` at the top level: schedules, timers and control blocks.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;

use super::Parser;
use super::cursor::{Parsed, check, check_object, fault, one_of};
use crate::lexer::Kind;
use crate::objects::Class;
use crate::syntax::*;

const STORED: &str = "a stored register: `ADF`, `ADI` or `ADB`";
const RESULT: &str = "a result register like `RES_FLT_1`";
const SWITCH: &str = "a binary output or a result bit";

fn is_result(class: Class) -> bool {
    matches!(class, Class::Float | Class::RemoteResult)
}

fn is_switch(class: Class) -> bool {
    matches!(class, Class::BinaryOutput | Class::Bit)
}

impl Parser<'_, '_> {
    pub(super) fn assignment(&mut self) -> Parsed<StatementKind> {
        let block = self.word(2);
        if self.word(1) == "=" && block == "LT_GROUP" {
            let control = self.object("what switches the group", 83)?;
            self.at += 2;
            let mut outputs = Vec::new();
            while outputs.is_empty() || self.peek().is_some() {
                outputs.push(self.object_of(&[Class::BinaryOutput], "a binary output", 83)?);
            }
            self.limit(
                outputs.len(),
                8,
                control.span.to(self.previous()),
                "outputs in a group",
                83,
            );
            return Ok(StatementKind::Group(control, outputs));
        }
        if self.word(1) != "="
            || !matches!(
                block,
                "SCHEDULE"
                    | "TIMER"
                    | "TOTALIZE"
                    | "HOUR_COUNTER"
                    | "PROP_CTRL"
                    | "HVAC_STAGE"
                    | "ALTERNATE"
            )
        {
            let action = self.action()?;
            return if self.eat("INITIALIZE") {
                self.initialization(&action)
            } else {
                Ok(StatementKind::Act(action))
            };
        }
        let target = self.writable()?;
        self.at += 2;
        let settings = match block {
            "SCHEDULE" => return self.schedule(target),
            "TIMER" => return self.timer_setup(target),
            "TOTALIZE" => self.totalizer(target)?,
            "HOUR_COUNTER" => self.hour_counter(target)?,
            "PROP_CTRL" => self.proportional(target)?,
            "HVAC_STAGE" => self.stage(target)?,
            _ => self.alternator(target)?,
        };
        Ok(StatementKind::Block(block, target, settings))
    }

    fn initialization(&self, action: &Action) -> Parsed<StatementKind> {
        if let Action::Assign(target, None, Formula { operator: "", operands, .. }) = action
            && let [Operand { value: Value::Number(value), span }] = operands[..]
        {
            check((*target).into(), Class::is_stored, STORED, 78)?;
            return Ok(StatementKind::Initialize(*target, Spanned { value, span }));
        }
        fault(
            Code::WrongArguments,
            self.tokens[0].span.to(self.previous()),
            "a first value is a number, as in `ADF_1 = 21 INITIALIZE`",
            78,
        )
    }

    fn schedule(&mut self, target: Target) -> Parsed<StatementKind> {
        let days = if self.expect(&["WEEK", "DAY"], 54)? == "WEEK" {
            let flags = self.braced("the days, like `{MTWTF---}`", 52)?;
            let day = |(bit, (given, letter)): (usize, (char, char))| {
                if given == '-' {
                    Some(0)
                } else {
                    given.eq_ignore_ascii_case(&letter).then_some(1 << bit)
                }
            };
            let mask = flags
                .chars()
                .zip("MTWTFSSH".chars())
                .enumerate()
                .map(day)
                .sum::<Option<u8>>()
                .filter(|_| flags.len() == 8);
            Days::Week(mask.map_or_else(
                || {
                    fault(
                        Code::WrongValue,
                        self.previous(),
                        "write the days as in `{MTWTFSSH}`, with `-` for each that is left out",
                        52,
                    )
                },
                Ok,
            )?)
        } else {
            let day = self.whole(1..=31, "the day", 53)?;
            let month =
                self.expect(&["MONTH"], 54).and_then(|_| self.whole(1..=12, "the month", 53))?;
            if jiff::civil::Date::new(2000, month.value as i8, day.value as i8).is_err() {
                return fault(
                    Code::OutOfRange,
                    day.span.to(month.span),
                    "there is no such date",
                    53,
                );
            }
            Days::Date(month.value * 100 + day.value)
        };
        let mut schedule =
            Schedule { target, days, on: None, off: None, value: None, is_held: false };
        match self.expect(&["ON", "OFF", "VALUE"], 54)? {
            "ON" => schedule.on = Some(self.time()?),
            "OFF" => schedule.off = Some(self.time()?),
            _ => schedule.value = Some((self.number("the value", 54)?.value, self.time()?)),
        }
        if schedule.on.is_some() && self.eat("OFF") {
            (schedule.off, schedule.is_held) = (Some(self.time()?), self.eat("PERIOD"));
        }
        Ok(StatementKind::Schedule(schedule))
    }

    fn braced(&mut self, what: &str, error: u16) -> Parsed<String> {
        let inner = self
            .peek()
            .filter(|token| token.kind == Kind::Braced)
            .and_then(|token| token.text[1..].strip_suffix('}'));
        let Some(inner) = inner else { return self.expected(what, error) };
        self.at += 1;
        Ok(inner.trim().replace('\u{2013}', "-"))
    }

    fn time(&mut self) -> Parsed<u16> {
        let text = self.braced("a time like `{7:30}`", 57)?;
        match text
            .split_once(':')
            .and_then(|(hour, minute)| hour.parse().ok().zip(minute.parse().ok()))
        {
            Some((hour @ 0..24u16, minute @ 0..60u16)) => Ok(hour * 60 + minute),
            _ => {
                fault(Code::WrongValue, self.previous(), "a time is from `{0:00}` to `{23:59}`", 59)
            }
        }
    }

    fn timer_setup(&mut self, target: Target) -> Parsed<StatementKind> {
        let Spanned { value: number, span } = self.whole(1..=32, "a timer's number", 60)?;
        let timer = Target { object: crate::objects::Object { class: Class::Timer, number }, span };
        let wave = self.eat_any(&["OSCILATOR", "FREQUENCY"]);
        if target.object != timer.object && (wave.is_none() || target.object.class == Class::Timer)
        {
            return fault(
                Code::WrongArguments,
                target.span,
                format!("timer {number} is `{}`", timer.object),
                66,
            );
        }
        if let Some(word) = wave {
            check(target.into(), |class| is_switch(class) || class == Class::Timer, SWITCH, 67)?;
            let rate = self.operand(65)?;
            if matches!(rate.value, Value::Number(number) if number <= 0.0 || number > 999.0) {
                return fault(Code::OutOfRange, rate.span, "this is above 0 and at most 999", 68);
            }
            return Ok(StatementKind::Wave {
                output: target,
                timer,
                is_frequency: word == "FREQUENCY",
                rate,
            });
        }
        let time = self.object_of(&[Class::StoredWord], "the `ADI` that holds its time", 63)?;
        let first = self.whole(1..=9999, "a timer's time", 64)?;
        let counts_tenths = self.expect(&["SECONDS", "SEC_1_10"], 65)? == "SEC_1_10";
        Ok(StatementKind::Timer {
            timer: target,
            time,
            first: Spanned { value: first.value.into(), span: first.span },
            counts_tenths,
        })
    }

    fn totalizer(&mut self, target: Target) -> Parsed<Settings> {
        let settings = self.settings(
            &["PV", "ON_CHANGE", "PARTIAL_ACC", "LAST_PERIOD", "MIN", "PARTIAL_KW", "SAMPLE_COUNT"],
            &[],
            97,
        )?;
        let has = |keys: [&str; 2]| keys.iter().any(|key| settings.get(key).is_some());
        let keys: &[_] = if has(["PARTIAL_KW", "SAMPLE_COUNT"]) {
            &["PV", "PARTIAL_KW", "SAMPLE_COUNT"]
        } else if has(["LAST_PERIOD", "MIN"]) {
            &["PV", "ON_CHANGE", "LAST_PERIOD", "MIN"]
        } else {
            &["PV", "ON_CHANGE", "PARTIAL_ACC"]
        };
        self.require(&settings, keys, 97)?;
        if let Some((key, operand)) = settings.0.iter().find(|(key, _)| !keys.contains(key)) {
            return fault(
                Code::WrongArguments,
                operand.span,
                format!("`{key}` belongs to another kind of totalizer"),
                97,
            );
        }
        if keys.len() == 3 {
            check(target.into(), Class::is_stored, STORED, 98)?
        } else {
            check(target.into(), is_result, RESULT, 98)?
        }
        ["PARTIAL_ACC", "LAST_PERIOD", "PARTIAL_KW", "SAMPLE_COUNT"]
            .iter()
            .try_for_each(|key| check_object(&settings, key, is_result, RESULT, 98))?;
        one_of(&settings, "ON_CHANGE", &[0, 1, 2], 98)?;
        one_of(&settings, "MIN", &[1, 5, 10, 15, 20, 30, 60], 98).map(|()| settings)
    }

    fn hour_counter(&mut self, target: Target) -> Parsed<Settings> {
        let settings = self.ordered(&["PV", "PARTIAL_COUNT", "EEPROM"], 113)?;
        self.require(&settings, &["PV", "PARTIAL_COUNT", "EEPROM"], 113)?;
        check(target.into(), is_result, RESULT, 114)?;
        check_object(&settings, "PARTIAL_COUNT", is_result, RESULT, 113)?;
        if let Some(partial) =
            settings.target("PARTIAL_COUNT").filter(|partial| partial.object == target.object)
        {
            return fault(
                Code::WrongArguments,
                partial.span,
                "the partial count needs a register of its own",
                115,
            );
        }
        check_object(&settings, "EEPROM", Class::is_stored, STORED, 116).map(|()| settings)
    }

    fn proportional(&mut self, target: Target) -> Parsed<Settings> {
        let settings = self.ordered(&["PV", "EEPROM", "SP", "PB", "MIN", "MAX", "INTEG"], 80)?;
        self.require(&settings, &["PV", "EEPROM", "SP", "PB"], 80)?;
        check(
            target.into(),
            |class| class == Class::AnalogOutput || is_result(class),
            "an analog output or a result register",
            82,
        )?;
        check_object(&settings, "EEPROM", Class::is_stored, STORED, 81).map(|()| settings)
    }

    /// Settings by their keywords, or the operands alone in the order of `keys`.
    fn ordered(&mut self, keys: &[&'static str], error: u16) -> Parsed<Settings> {
        if !self.sees_operand() {
            return self.settings(keys, &[], error);
        }
        let mut settings = Settings::default();
        for key in keys {
            if self.sees_operand() {
                settings.0.push((key, self.operand(error)?));
            }
        }
        Ok(settings)
    }

    fn stage(&mut self, target: Target) -> Parsed<Settings> {
        let keys = [
            "PV",
            "SP",
            "PB",
            "STAGE_RUN",
            "EEPROM",
            "TMR_MINIMUM_OFF",
            "TMR_MINIMUM_ON",
            "TMR_INTERSTAGE",
        ];
        let mut settings = self.settings(&keys, &["COOLING", "HEATING"], 117)?;
        self.require(&settings, &keys[..5], 128)?;
        if settings.get("COOLING").is_some() == settings.get("HEATING").is_some() {
            return fault(
                Code::WrongArguments,
                self.tokens[2].span,
                "a stage is either `COOLING` or `HEATING`",
                128,
            );
        }
        check(target.into(), is_switch, SWITCH, 124)?;
        check_object(&settings, "EEPROM", Class::is_stored, STORED, 125)?;
        self.timers(&mut settings, &keys[5..], 121, 127).map(|()| settings)
    }

    fn alternator(&mut self, target: Target) -> Parsed<Settings> {
        let keys = [
            "PV",
            "ALT_STAGES",
            "EEPROM",
            "ALT_TMR_NEXT_STAGE",
            "ALT_TMR_ALARM",
            "SP",
            "PB",
            "ALT_DEC_INC",
            "ALT_LEADER",
            "ALT_FEEDBACK",
            "ALT_EXT_ENABLE",
            "ALT_PARALLEL",
            "ALT_OUTPUT",
        ];
        let mut settings = self.settings(&keys, &[], 100)?;
        self.require(&settings, &keys[..3], 100)?;
        if settings.target("PV").is_none_or(|measured| !measured.object.class.is_binary()) {
            self.require(&settings, &["SP", "PB"], 112)?;
        }
        one_of(&settings, "ALT_STAGES", &[2, 3, 4, 5, 6, 7, 8], 103)?;
        let stages = settings.number("ALT_STAGES").unwrap_or(2.0) as u16;
        if settings.number("ALT_LEADER").is_some() {
            one_of(&settings, "ALT_LEADER", &Vec::from_iter(1..=stages.into()), 105)?;
        }
        check_object(&settings, "EEPROM", Class::is_stored, STORED, 104)?;
        let outputs = settings.get("ALT_OUTPUT").unwrap_or(target.into());
        check(outputs, is_switch, SWITCH, 102)?;
        for (row, error) in [
            (Some(outputs), 102),
            (settings.get("ALT_FEEDBACK"), 107),
            (settings.get("ALT_EXT_ENABLE"), 108),
        ] {
            if let Some(row) = row.filter(|row| {
                row.target().and_then(|first| first.object.plus(stages - 1)).is_none()
            }) {
                return fault(
                    Code::OutOfRange,
                    row.span,
                    format!("this must be the first of {stages} objects in a row"),
                    error,
                );
            }
        }
        self.timers(&mut settings, &keys[3..5], 106, 110).map(|()| settings)
    }

    /// Each of `keys` is a timer, or a timer's number.
    fn timers(
        &mut self,
        settings: &mut Settings,
        keys: &[&str],
        error: u16,
        twice: u16,
    ) -> Parsed<()> {
        let mut seen = Vec::new();
        for (_, operand) in settings.0.iter_mut().filter(|(key, _)| keys.contains(key)) {
            if let Value::Number(number) = operand.value
                && let Some(timer) = Class::Timer.object(number as u16)
            {
                operand.value = Value::Object(timer);
            }
            check(*operand, |class| class == Class::Timer, "a timer like `TMR_1`", error)?;
            self.limit(
                1 + usize::from(seen.contains(&operand.value)),
                1,
                operand.span,
                "use of a timer in one block",
                twice,
            );
            seen.push(operand.value);
        }
        Ok(())
    }
}
