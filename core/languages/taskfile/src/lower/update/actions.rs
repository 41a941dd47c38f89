//! `!REACTS` and `!ACTS`: an action's code is written out at each reaction that names it.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_fieldbus::modbus::Table;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{Content, Log, Piece, Role, Service, TelegramAction};
use plantroom_vm::{Unary, truth};

use super::{FileLowering, ParameterLog};
use crate::lower::data_types;
use crate::lower::register::{Register, split_block};
use crate::syntax::{Action, Operand, Parameter, Part, Reaction};

impl FileLowering<'_> {
    pub(super) fn reaction(&mut self, script: &mut Script, reaction: &Reaction) {
        let condition = self.conditions[reaction.condition];
        let action = &self.file.task.actions[reaction.action];
        script.body.span = reaction.span;
        // Switching a lamp looks at each of its reasons.
        if script.builder.charge(self.controller.reasons.len(), action.span).is_none() {
            return;
        }
        let holds = Term::from(condition.cell.value);
        let fires = if reaction.repeats { holds } else { holds & !Term::from(condition.before) };
        let fires = script.value(fires);
        let end = script.body.label();
        script.body.test(script.builder, fires, end);
        self.action(script, action.value, action.span);
        script.body.place(end);
    }

    fn action(&mut self, script: &mut Script, action: Action, span: Span) {
        match action {
            Action::Switch { lamp, reason, is_on } => {
                script.set(self.controller.reasons[&(lamp, reason)], truth(is_on));
                self.update_lamp(script, lamp);
            }
            Action::Write { parameter, value } => {
                let parameter = &self.file.task.parameters[parameter];
                let written = self.operand(value);
                script.when(written.is_known, |script| {
                    self.write(script, parameter, written.value, span)
                });
            }
            Action::Sms { phone, text } => {
                let mut pieces = self.pieces(&self.file.task.phones[phone], script.builder);
                pieces.push(Piece::Text(": ".to_owned()));
                pieces.extend(self.pieces(&self.file.task.texts[text], script.builder));
                script.perform(
                    Service::Write { log: Log::Sms, source: self.path.clone(), pieces },
                    0.0,
                );
            }
            Action::Log { parameter, comment, change } => {
                self.log(script, parameter, comment, change)
            }
        }
    }

    /// A lamp is on while any of the program's files gives it a reason.
    fn update_lamp(&self, script: &mut Script, lamp: usize) {
        let has_reason = script.keep(0.0);
        for (_, &reason) in self.controller.reasons.range((lamp, i32::MIN)..=(lamp, i32::MAX)) {
            script.set(has_reason, Term::from(has_reason) | reason);
        }
        script.put(self.controller.lamps[lamp], has_reason);
    }

    fn write(&self, script: &mut Script, parameter: &Parameter, value: Term, span: Span) {
        let abilities = self.controller.abilities(parameter.unit);
        if parameter.block.table == Table::Holding && abilities.writes.is_none() {
            script.builder.report(writes_nothing("its unit is `WRHDENIED`", span));
            return;
        }
        let words = data_types::encode(parameter.data_type, value);
        if parameter.unit != self.controller.unit {
            self.send(script, parameter, words, abilities.most_written);
            return;
        }
        let registers = Register::all_of(parameter.unit, parameter.block);
        let channels: Option<Vec<_>> =
            registers.map(|register| self.controller.channel(register)).collect();
        let Some(channels) = channels else {
            script
                .builder
                .report(writes_nothing("the controller keeps that register itself", span));
            return;
        };
        for (channel, word) in channels.into_iter().zip(words) {
            script.put(channel, word);
        }
    }

    /// Writes `words` to another unit, at most `most` in one request.
    fn send(&self, script: &mut Script, parameter: &Parameter, words: Vec<Term>, most: u16) {
        let unit = parameter.unit;
        let mut words = words.into_iter();
        for block in split_block(parameter.block, most) {
            // The telegram takes its data from slots in a row, so all are made before any formula can make one.
            let mut data = Vec::new();
            for register in Register::all_of(unit, block) {
                data.push(
                    self.memory(&format!("U{unit}.{} to write", register.name()), script.builder),
                );
            }
            for (&slot, word) in data.iter().zip(&mut words) {
                script.set(slot, word);
            }
            let content = Content::Send { block, data: data[0] };
            let telegram = self.telegram(unit, format!("write {block}"), content, script.builder);
            script.perform(Service::Telegram(telegram, TelegramAction::Transmit), 0.0);
        }
    }

    /// With a `change`, only a value that is further than that from the last one is logged. The first always is.
    fn log(
        &mut self,
        script: &mut Script,
        parameter: usize,
        comment: Option<usize>,
        change: Option<Operand>,
    ) {
        let cell = self.readings[&parameter].cell;
        let ParameterLog { channel, has_logged } = self.log_of(parameter, script.builder);
        let has_changed = match change {
            None => Term::from(1.0),
            Some(change) => {
                let least = self.operand(change);
                let distance =
                    (Term::from(cell.value) - script.builder.latch(channel)).map(Unary::Abs);
                distance.above(least.value) & least.is_known
            }
        };
        script.when((has_changed | !Term::from(has_logged)) & cell.is_known, |script| {
            script.put(channel, cell.value);
            script.set(has_logged, 1.0);
            let Some(text) = comment else { return };
            let mut pieces = vec![Piece::Value(cell.value), Piece::Text(" ".to_owned())];
            pieces.extend(self.pieces(&self.file.task.texts[text], script.builder));
            let source = script.builder.app.channels[channel.index()].name.clone();
            script.perform(Service::Write { log: Log::Alarm, source, pieces }, 0.0);
        });
    }

    /// It is declared at its first use.
    fn log_of(&mut self, parameter: usize, builder: &mut Builder) -> ParameterLog {
        if let Some(&log) = self.logs.get(&parameter) {
            return log;
        }
        let name = format!("LOG_P{parameter}");
        let channel = builder.channel(qualify(&self.path, &name), Role::Internal);
        builder.app.channels[channel.index()].settings.history = true;
        let log = ParameterLog {
            channel,
            has_logged: self.memory(&format!("{name} has logged"), builder),
        };
        self.logs.insert(parameter, log);
        log
    }

    /// A text or a phone number, as the runtime puts it together.
    fn pieces(&self, parts: &[Part], builder: &mut Builder) -> Vec<Piece> {
        parts.iter().map(|&part| self.piece(part, builder)).collect()
    }

    fn piece(&self, part: Part, builder: &mut Builder) -> Piece {
        match part {
            Part::Text(text) => Piece::Text(text.to_owned()),
            Part::Unit => Piece::Text(self.file.unit.to_string()),
            Part::Variable(number) => {
                let cell = self.variables[number];
                Piece::Doubtful { value: cell.value, is_known: cell.is_known }
            }
            Part::MainPhone(span) => {
                if self.main_phone.is_empty() {
                    let message = "there is no main subscriber, so this is empty";
                    let empty = Diagnostic::new(Code::Unconfigured, span, message);
                    builder.report(empty.help("give the program a `phone` in plantroom.toml"));
                }
                Piece::Text(self.main_phone.to_owned())
            }
        }
    }
}

fn writes_nothing(reason: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::NoEffect, span, format!("this writes nothing, since {reason}"))
}
