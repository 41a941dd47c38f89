//! One file's update: its reads go out, and once they have ended its lines are worked out in order.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::*;
use plantroom_vm::{Binary, FunctionId, Slot, Unary};

use super::registers::{self, Controller, pieces, places};
use super::syntax::{Parameter, *};

pub struct Update {
    pub start: FunctionId,
    pub is_busy: Slot,
}

/// A value that may be unknown. It then keeps what it last was.
#[derive(Clone, Copy)]
struct Cell {
    value: Slot,
    is_known: Slot,
}

struct Read {
    unit: u8,
    block: Block,
    telegram: TelegramId,
    /// How often it has been sent in this update; 0 where an earlier reading serves.
    tries: Slot,
}

#[derive(Clone, Copy)]
struct Reading {
    cell: Cell,
    error_code: Slot,
    error_count: Slot,
}

struct Lowering<'l> {
    controller: &'l Controller<'l>,
    task: &'l Task<'l>,
    path: &'l str,
    unit: u8,
    phone: &'l str,
    handler: HandlerId,
    readings: BTreeMap<usize, Reading>,
    variables: Vec<Cell>,
    /// Each with what it was before this update.
    conditions: Vec<(Cell, Slot)>,
    /// By parameter: its channel in the history, and whether anything has been logged.
    logs: BTreeMap<usize, (ChannelId, Slot)>,
}

/// `path` is what the file's names start with, and `unit` what its `*` stands for.
pub fn compile(
    builder: &mut Builder,
    controller: &Controller,
    task: &Task,
    path: &str,
    unit: u8,
    phone: &str,
) -> Update {
    let (handler, function) = builder.handler(path.to_owned());
    let mut lowering = Lowering {
        controller,
        task,
        path,
        unit,
        phone,
        handler,
        readings: BTreeMap::new(),
        variables: Vec::new(),
        conditions: Vec::new(),
        logs: BTreeMap::new(),
    };
    let (start, is_busy, wanted) =
        (builder.function(), builder.memory("UNLABELLED", 0.0), lowering.wanted());
    let reads = lowering.reads(builder, &wanted);

    let mut script = Script::new(builder);
    for read in &reads {
        let ages = read
            .block
            .addresses()
            .filter_map(|address| controller.channel((read.unit, read.block.table, address)));
        let is_old = ages
            .filter(|_| task.max_age > 0)
            .map(|id| Term::from(Service::Age(id)).with(Binary::Greater, f64::from(task.max_age)));
        script.set(read.tries, is_old.reduce(|a, b| a | b).unwrap_or(1.0.into()));
        script
            .when(read.tries, |script| script.perform(read.service(TelegramAction::Transmit), 0.0));
    }
    script.set(is_busy, 1.0);
    script.perform(Service::Raise(handler), 0.0);
    script.finish(start);

    let mut script = Script::new(builder);
    script.when(!Term::from(is_busy), Script::leave);
    for read in &reads {
        script.when(!Term::from(read.service(TelegramAction::IsIdle)), Script::leave);
        script.when(
            read.error()
                & Term::from(read.tries).with(Binary::LessOrEqual, f64::from(task.retries)),
            |script| {
                script.set(read.tries, Term::from(read.tries) + 1.0);
                script.perform(read.service(TelegramAction::Transmit), 0.0);
                script.leave();
            },
        );
    }
    script.set(is_busy, 0.0);
    wanted.iter().for_each(|&parameter| lowering.reading(&mut script, parameter, &reads));
    task.steps.iter().for_each(|step| lowering.step(&mut script, step));
    task.reactions.iter().for_each(|reaction| lowering.reaction(&mut script, reaction));
    script.finish(function);
    lowering.note_names(builder);
    Update { start, is_busy }
}

impl Read {
    fn service(&self, action: TelegramAction) -> Service {
        Service::Telegram(self.telegram, action)
    }

    /// 0 where it has not failed in this update.
    fn error(&self) -> Term {
        Term::from(self.tries).with(Binary::NotEqual, 0.0) * self.service(TelegramAction::ErrorCode)
    }
}

impl Cell {
    fn new(builder: &mut Builder, name: String) -> Self {
        Self { value: builder.variable(name), is_known: builder.memory("UNLABELLED", 0.0) }
    }

    fn set(self, script: &mut Script, (value, is_known): (Term, Term)) {
        script.set(self.is_known, is_known);
        script.when(self.is_known, |script| script.set(self.value, value));
    }

    fn terms(self) -> (Term, Term) {
        (self.value.into(), self.is_known.into())
    }
}

impl Lowering<'_> {
    /// The parameters that are read, in the order of their places. One that is only written is not.
    fn wanted(&self) -> Vec<usize> {
        let read = self.task.steps.iter().filter_map(|step| match step.source {
            Source::Value(parameter)
            | Source::Bit(parameter, _)
            | Source::ErrorCode(parameter)
            | Source::ErrorCount(parameter) => Some(parameter),
            _ => None,
        });
        let logged = self.task.actions.iter().filter_map(|(action, _)| {
            if let Action::Log { parameter, .. } = *action { Some(parameter) } else { None }
        });
        let mut wanted: Vec<_> = read.chain(logged).collect();
        wanted.sort_by_key(|&index| {
            (self.task.parameters[index].unit, self.task.parameters[index].block, index)
        });
        wanted.dedup();
        wanted
    }

    /// Neighbouring registers share a request, as far as their device allows.
    fn reads(&self, builder: &mut Builder, wanted: &[usize]) -> Vec<Read> {
        let mut merged: Vec<(u8, Block)> = Vec::new();
        for &Parameter { unit, block, .. } in wanted
            .iter()
            .map(|&index| &self.task.parameters[index])
            .filter(|parameter| parameter.unit != self.controller.unit)
        {
            let most = self.controller.abilities(unit).most_read;
            for block in pieces(block, most) {
                match merged.last_mut() {
                    Some((same, last))
                        if *same == unit
                            && let Some(both) = last.joined(block, 0, most.into()) =>
                    {
                        *last = both
                    }
                    _ => merged.push((unit, block)),
                }
            }
        }
        let read = |(unit, block)| Read {
            unit,
            block,
            telegram: self.telegram(builder, unit, format!("read {block}"), Content::Read(block)),
            tries: builder.memory("UNLABELLED", 0.0),
        };
        merged.into_iter().map(read).collect()
    }

    fn telegram(
        &self,
        builder: &mut Builder,
        unit: u8,
        name: String,
        content: Content,
    ) -> TelegramId {
        let Task { period, timeout, load_percent, max_age, .. } = *self.task;
        let interval = Some(period + plantroom_base::time::Micros::seconds(max_age.into()));
        let demand = Some(Demand { handler: self.handler, load_percent });
        TelegramId::push(
            &mut builder.app.telegrams,
            Telegram {
                name,
                device: self.controller.devices[&unit],
                interval,
                timeout,
                content,
                demand,
            },
        )
    }

    fn reading(&mut self, script: &mut Script, index: usize, reads: &[Read]) {
        let (parameter, name) =
            (&self.task.parameters[index], qualify(self.path, &format!("P{index}")));
        script.body.span = parameter.span;
        let reading = Reading {
            cell: Cell::new(script.builder, name.clone()),
            error_code: script.builder.variable(format!("{name}_ERC")),
            error_count: script.builder.variable(format!("{name}_ERN")),
        };
        let has_failed = script.keep(0.0);
        let holds = |read: &&Read| {
            read.unit == parameter.unit
                && read.block.table == parameter.block.table
                && read
                    .block
                    .addresses()
                    .any(|address| parameter.block.addresses().any(|own| own == address))
        };
        script.set(reading.error_code, 0.0);
        for read in reads.iter().filter(holds) {
            script.when(read.error(), |script| {
                script.set(reading.error_code, read.error());
                script.set(has_failed, 1.0);
            });
        }
        script.set(reading.error_count, (Term::from(reading.error_count) + 1.0) * has_failed);
        let word = |place| {
            let word = self.controller.word(script.builder, place, parameter.span);
            script.keep(word).into()
        };
        let (value, is_number) =
            registers::decode(parameter.kind, &places(parameter).map(word).collect::<Vec<_>>());
        reading.cell.set(script, (value, is_number & !Term::from(has_failed)));
        self.readings.insert(index, reading);
    }

    fn step(&mut self, script: &mut Script, step: &Step) {
        script.body.span = step.span;
        let result = match step.source {
            Source::Copy(operand) => self.operand(operand),
            Source::Value(parameter) => self.readings[&parameter].cell.terms(),
            Source::Bit(parameter, bit) => {
                let (value, is_known) = self.readings[&parameter].cell.terms();
                (value.bits(bit, 1), is_known)
            }
            Source::ErrorCode(parameter) => {
                (self.readings[&parameter].error_code.into(), 1.0.into())
            }
            Source::ErrorCount(parameter) => {
                (self.readings[&parameter].error_count.into(), 1.0.into())
            }
            Source::Operation(operator, left, right) => {
                operation(operator, self.operand(left), self.operand(right))
            }
            Source::Range(fold, first, last) => self.fold(script, fold, first, last),
            Source::Select(variable, condition) => self.select(script, variable, condition),
        };
        if step.section == Section::Vars {
            let cell = Cell::new(
                script.builder,
                qualify(self.path, &format!("V{}", self.variables.len())),
            );
            cell.set(script, result);
            return self.variables.push(cell);
        }
        let cell =
            Cell::new(script.builder, qualify(self.path, &format!("C{}", self.conditions.len())));
        self.conditions.push((cell, script.keep(cell.value)));
        cell.set(script, result);
    }

    fn fold(&self, script: &mut Script, fold: Fold, first: usize, last: usize) -> (Term, Term) {
        let (best, index, is_known) = (
            script.keep(self.variables[first].value),
            script.keep(first as f64),
            script.keep(self.variables[first].is_known),
        );
        for (number, cell) in self.variables.iter().enumerate().take(last + 1).skip(first + 1) {
            if script.builder.charge(4, script.body.span).is_none() {
                break;
            }
            script.set(is_known, Term::from(is_known) & cell.is_known);
            match fold {
                Fold::Sum => script.set(best, (Term::from(best) + cell.value).map(Unary::Signed32)),
                Fold::Best(beats) | Fold::BestIndex(beats) => {
                    script.when(Term::from(cell.value).with(beats, best), |script| {
                        script.set(best, cell.value);
                        script.set(index, number as f64);
                    })
                }
            }
        }
        ((if matches!(fold, Fold::BestIndex(_)) { index } else { best }).into(), is_known.into())
    }

    /// Unknown where no condition holds, or one before the first that does is unknown.
    fn select(&self, script: &mut Script, variable: usize, condition: usize) -> (Term, Term) {
        let (chosen, end) =
            (Cell { value: script.keep(0.0), is_known: script.keep(0.0) }, script.body.label());
        for (candidate, (condition, _)) in
            self.variables[variable..].iter().zip(&self.conditions[condition..])
        {
            if script.builder.charge(6, script.body.span).is_none() {
                break;
            }
            script.when(!Term::from(condition.is_known), |script| script.body.jump(end));
            script.when(condition.value, |script| {
                chosen.set(script, candidate.terms());
                script.body.jump(end);
            });
        }
        script.body.place(end);
        chosen.terms()
    }

    fn reaction(&mut self, script: &mut Script, reaction: &Reaction) {
        let ((now, before), (action, span)) =
            (self.conditions[reaction.condition], self.task.actions[reaction.action]);
        script.body.span = reaction.span;
        let fires = if reaction.repeats {
            now.value.into()
        } else {
            Term::from(now.value) & !Term::from(before)
        };
        if script.builder.charge(self.controller.reasons.len(), span).is_none() {
            return;
        }
        script.when(fires, |script| match action {
            Action::Switch { lamp, reason, is_on } => {
                script.set(self.controller.reasons[&(lamp, reason)], plantroom_vm::truth(is_on));
                let any = script.keep(0.0);
                self.controller
                    .reasons
                    .range((lamp, i32::MIN)..=(lamp, i32::MAX))
                    .for_each(|(_, &reason)| script.set(any, Term::from(any) | reason));
                script.put(self.controller.lamps[lamp], any);
            }
            Action::Write(parameter, operand) => {
                let (value, is_known) = self.operand(operand);
                script.when(is_known, |script| {
                    self.write(script, &self.task.parameters[parameter], value, span)
                });
            }
            Action::Sms(phone, text) => {
                let pieces = [
                    self.pieces(script.builder, &self.task.phones[phone]),
                    vec![Piece::Text(": ".to_owned())],
                    self.pieces(script.builder, &self.task.texts[text]),
                ]
                .concat();
                script.perform(
                    Service::Write { log: Log::Sms, source: self.path.to_owned(), pieces },
                    0.0,
                );
            }
            Action::Log { parameter, comment, change } => {
                self.log(script, parameter, comment, change)
            }
        });
    }

    fn write(&self, script: &mut Script, parameter: &Parameter, value: Term, span: Span) {
        let (words, abilities, is_own) = (
            registers::encode(parameter.kind, value),
            self.controller.abilities(parameter.unit),
            parameter.unit == self.controller.unit,
        );
        let own: Option<Vec<_>> =
            places(parameter).map(|place| self.controller.channel(place)).collect();
        let is_denied = parameter.block.table == Table::Holding && abilities.writes.is_none();
        if is_denied || (is_own && own.is_none()) {
            let reason = if is_denied {
                "its unit is `WRHDENIED`"
            } else {
                "the controller keeps that register itself"
            };
            return script.builder.report(Diagnostic::new(
                Code::NoEffect,
                span,
                format!("this writes nothing, since {reason}"),
            ));
        }
        if let Some(channels) = own.filter(|_| is_own) {
            return channels
                .into_iter()
                .zip(words)
                .for_each(|(channel, word)| script.put(channel, word));
        }
        let mut words = words.into_iter();
        for block in pieces(parameter.block, abilities.most_written) {
            let data: Vec<_> =
                block.addresses().map(|_| script.builder.memory("UNLABELLED", 0.0)).collect();
            data.iter().zip(words.by_ref()).for_each(|(&slot, word)| script.set(slot, word));
            let telegram = self.telegram(
                script.builder,
                parameter.unit,
                format!("write {block}"),
                Content::Send { block, data: data[0] },
            );
            script.perform(Service::Telegram(telegram, TelegramAction::Transmit), 0.0);
        }
    }

    fn log(
        &mut self,
        script: &mut Script,
        parameter: usize,
        comment: Option<usize>,
        change: Option<Operand>,
    ) {
        let (cell, name) =
            (self.readings[&parameter].cell, qualify(self.path, &format!("LOG_P{parameter}")));
        let (channel, has_logged) = *self.logs.entry(parameter).or_insert_with(|| {
            (
                script.builder.channel(name.clone(), Role::Internal),
                script.builder.memory("UNLABELLED", 0.0),
            )
        });
        script.builder.app.channels[channel.index()].settings.history = true;
        let has_changed =
            change.map(|least| self.operand(least)).map_or(1.0.into(), |(least, is_known)| {
                (Term::from(cell.value) - script.builder.latch(channel))
                    .map(Unary::Abs)
                    .with(Binary::Greater, least)
                    & is_known
            });
        script.when((has_changed | !Term::from(has_logged)) & cell.is_known, |script| {
            script.put(channel, cell.value);
            script.set(has_logged, 1.0);
            if let Some(text) = comment {
                let pieces = [
                    vec![Piece::Value(cell.value), Piece::Text(" ".to_owned())],
                    self.pieces(script.builder, &self.task.texts[text]),
                ]
                .concat();
                script.perform(Service::Write { log: Log::Alarm, source: name, pieces }, 0.0);
            }
        });
    }

    fn pieces(&self, builder: &mut Builder, parts: &[Part]) -> Vec<Piece> {
        let piece = |part: &Part| match *part {
            Part::Text(text) => Piece::Text(text.to_owned()),
            Part::Unit => Piece::Text(self.unit.to_string()),
            Part::Variable(index) => Piece::Doubtful {
                value: self.variables[index].value,
                is_known: self.variables[index].is_known,
            },
            Part::MainPhone(span) => {
                if self.phone.is_empty() {
                    builder.report(
                        Diagnostic::new(
                            Code::Unconfigured,
                            span,
                            "there is no main subscriber, so this is empty",
                        )
                        .help("give the program a `phone` in plantroom.toml"),
                    );
                }
                Piece::Text(self.phone.to_owned())
            }
        };
        parts.iter().map(piece).collect()
    }

    fn operand(&self, operand: Operand) -> (Term, Term) {
        match operand {
            Operand::Variable(index) => self.variables[index].terms(),
            Operand::Condition(index) => self.conditions[index].0.terms(),
            Operand::Number(number) => (f64::from(number).into(), 1.0.into()),
        }
    }

    fn note_names(&self, builder: &mut Builder) {
        let (Some(index), Some(&(first, ..))) = (&mut builder.index, self.task.mentions.first())
        else {
            return;
        };
        index.enter(self.path, first);
        let mut declarations = BTreeMap::new();
        for &(span, section, number) in &self.task.mentions {
            let cell = match section {
                Section::Params => self.readings.get(&number).map(|reading| reading.cell),
                Section::Vars => self.variables.get(number).copied(),
                Section::Conds => self.conditions.get(number).map(|&(cell, _)| cell),
                _ => None,
            };
            let declaration = Some(*declarations.entry((section, number)).or_insert(span));
            index.mention(
                span,
                Meaning {
                    what: section.numbering().unwrap_or_default().1,
                    declaration,
                    slot: cell.map(|cell| cell.value),
                },
            );
        }
    }
}

/// One known side can settle `AND` and `OR`. The other side's last value then does no harm.
fn operation(
    operator: Binary,
    (left, left_known): (Term, Term),
    (right, right_known): (Term, Term),
) -> (Term, Term) {
    let (value, both) = (
        left.clone().with(operator, right.clone()).map(Unary::Signed32),
        left_known.clone() & right_known.clone(),
    );
    let is_known = match operator {
        Binary::And => both | (left_known & !left) | (right_known & !right),
        Binary::Or => both | (left_known & left) | (right_known & right),
        Binary::Divide | Binary::Modulo => both & right,
        _ => both,
    };
    (value, is_known)
}
