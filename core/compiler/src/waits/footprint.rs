//! What a piece of compiled code can touch, whichever language it came from.

use std::collections::BTreeSet;

use plantroom_model::app::{App, ChannelId, Service};
use plantroom_vm::{FunctionId, Instruction, Slot};

/// The lists may hold repeats.
#[derive(Default)]
pub struct Footprint {
    pub read: Vec<Slot>,
    pub written: Vec<Slot>,
    /// The devices' values that it assigns.
    pub delivered: Vec<ChannelId>,
}

impl Footprint {
    /// Of the functions and all that they call.
    pub fn of(app: &App, functions: impl IntoIterator<Item = FunctionId>) -> Self {
        let mut footprint = Self::default();
        let mut visited = BTreeSet::new();
        let mut to_visit = Vec::from_iter(functions);
        while let Some(function) = to_visit.pop() {
            if !visited.insert(function) {
                continue;
            }
            for &instruction in &app.code.functions[function.index()] {
                let (written, read) = instruction.slots();
                footprint.written.extend(written);
                footprint.read.extend(read.into_iter().flatten());
                match instruction {
                    Instruction::Call { function } => to_visit.push(function),
                    Instruction::Iterate { iteration } => {
                        let members = &app.code.iterations[iteration.index()].members;
                        to_visit.extend(members.iter().map(|member| member.body));
                    }
                    Instruction::Serve { service, .. } => {
                        footprint.add_service(&app.services[service.index()]);
                    }
                    _ => {}
                }
            }
        }
        footprint
    }

    fn add_service(&mut self, service: &Service) {
        match service {
            Service::Statistic(_, samples) => {
                self.read.extend(samples.iter().map(|sample| sample.value));
            }
            Service::Deliver(channel) => self.delivered.push(*channel),
            _ => {}
        }
    }
}
