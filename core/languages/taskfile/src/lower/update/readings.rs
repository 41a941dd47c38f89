//! `!PARAMS`: which parameters are read, in which requests, and how their values come of the answers.

use plantroom_fieldbus::modbus::Block;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{Content, Service};

use super::doubtful::Doubtful;
use super::requests::Request;
use super::{FileLowering, Reading};
use crate::lower::data_types;
use crate::lower::register::{Register, split_block};
use crate::syntax::{Action, Parameter, Source};

impl FileLowering<'_> {
    /// The numbers of those that a variable or a log needs, in the order of their units and addresses.
    pub(super) fn read_parameters(&self) -> Vec<usize> {
        let task = &self.file.task;
        let mut numbers: Vec<_> =
            task.steps.iter().filter_map(|step| step.source.parameter()).collect();
        for action in &task.actions {
            if let Action::Log { parameter, .. } = action.value {
                numbers.push(parameter);
            }
        }
        numbers.sort_by_key(|&number| {
            let parameter = &task.parameters[number];
            (parameter.unit, parameter.block, number)
        });
        numbers.dedup();
        numbers
    }

    pub(super) fn requests(&self, parameters: &[usize], builder: &mut Builder) -> Vec<Request> {
        let mut requests = Vec::new();
        for (unit, block) in self.merged_blocks(parameters) {
            let telegram =
                self.telegram(unit, format!("read {block}"), Content::Read(block), builder);
            let first = Register { unit, table: block.table, address: block.address };
            let tries = self.progress(&format!("U{unit}.{} read tries", first.name()), builder);
            requests.push(Request { unit, block, telegram, tries });
        }
        requests
    }

    /// Works out the parameter `number`, once its requests have ended.
    pub(super) fn reading(&mut self, script: &mut Script, number: usize, requests: &[Request]) {
        let parameter = &self.file.task.parameters[number];
        script.body.span = parameter.span;
        let reading = Reading {
            cell: self.cell(&format!("P{number}"), script.builder),
            error_code: script.builder.variable(qualify(&self.path, &format!("P{number}_ERC"))),
            error_count: script.builder.variable(qualify(&self.path, &format!("P{number}_ERN"))),
        };

        let has_failed = script.keep(0.0);
        script.set(reading.error_code, 0.0);
        for register in Register::all_of(parameter.unit, parameter.block) {
            for request in requests.iter().filter(|request| request.covers(register)) {
                let error_code = request.error_code_of(register, self.controller);
                script.when(error_code.clone(), |script| {
                    script.set(reading.error_code, error_code);
                    script.set(has_failed, 1.0);
                });
            }
        }
        script.set(reading.error_count, (Term::from(reading.error_count) + 1.0) * has_failed);

        self.note_if_handled(script, number);
        let mut words = Vec::new();
        for register in Register::all_of(parameter.unit, parameter.block) {
            let word = self.controller.word(register, parameter.span, script.builder);
            words.push(Term::from(script.keep(word)));
        }
        let (value, is_number) = data_types::decode(parameter.data_type, &words);
        reading.cell.set(script, Doubtful { value, is_known: is_number & !Term::from(has_failed) });
        self.readings.insert(number, reading);
    }

    /// `PARAMERC` and `PARAMERN` are how a task file asks for quality. One that asks has taken charge of failures.
    fn note_if_handled(&self, script: &mut Script, number: usize) {
        let task = &self.file.task;
        let is_asked = task.steps.iter().any(|step| {
            matches!(step.source, Source::ErrorCode(own) | Source::ErrorCount(own) if own == number)
        });
        if !is_asked {
            return;
        }
        let parameter = &task.parameters[number];
        for register in Register::all_of(parameter.unit, parameter.block) {
            if let Some(channel) = self.controller.channel(register) {
                script.perform(Service::IsUsable(channel), 0.0);
            }
        }
    }

    /// Neighbouring registers share a request, as far as their device allows. The controller's own need none.
    fn merged_blocks(&self, parameters: &[usize]) -> Vec<(u8, Block)> {
        let mut merged: Vec<(u8, Block)> = Vec::new();
        for &number in parameters {
            let Parameter { unit, block, .. } = self.file.task.parameters[number];
            if unit == self.controller.unit {
                continue;
            }
            let most = self.controller.abilities(unit).most_read;
            for piece in split_block(block, most) {
                if let Some((last_unit, last)) = merged.last_mut()
                    && *last_unit == unit
                    && let Some(both) = last.joined(piece, 0, most.into())
                {
                    *last = both;
                } else {
                    merged.push((unit, piece));
                }
            }
        }
        merged
    }
}
