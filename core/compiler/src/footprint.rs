//! What a piece of compiled code can touch, whichever language it came from.

use std::collections::BTreeSet;

use plantroom_model::app::{
    App, ChannelId, Content, Driver, Service, Telegram, TelegramAction, TelegramId,
};
use plantroom_vm::{FunctionId, Instruction, Slot};

/// The lists may hold repeats.
#[derive(Default)]
pub struct Footprint {
    pub read: Vec<Slot>,
    pub written: Vec<Slot>,
    /// The devices' values that it assigns.
    pub delivered: Vec<ChannelId>,
    /// The telegrams whose failures it looks at.
    pub supervised: Vec<TelegramId>,
}

/// What a script's question is built from. Empty for any other telegram.
pub fn slots_in_question(telegram: &Telegram, app: &App) -> BTreeSet<Slot> {
    let (Content::Script { question, .. } | Content::Slot { acknowledge: question, .. }) =
        telegram.content
    else {
        return BTreeSet::new();
    };
    let Driver::Script { scheduler, memory: (first, end) } =
        app.devices[telegram.device.index()].driver
    else {
        return BTreeSet::new();
    };
    let mut read = BTreeSet::from_iter(Footprint::of(app, [question]).read);
    // A scheduler may hand an input on through one of the device's variables.
    let scheduler = Footprint::of(app, scheduler);
    if scheduler.written.iter().any(|slot| (first..end).contains(slot) && read.contains(slot)) {
        read.extend(scheduler.read);
    }
    read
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
            Service::Telegram(id, TelegramAction::Failures) => self.supervised.push(*id),
            _ => {}
        }
    }
}
