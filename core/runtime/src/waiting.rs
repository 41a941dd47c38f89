//! No decision on a value that was never read.
//!
//! After a start or a push, a device's value is *awaited* until it has been read, has failed, or has had its time.
//! A program that rests on such a value *waits*: it does not run, and what it would decide is *undecided*, so that
//! no wire, script or server passes it on.

use plantroom_base::time::Micros;
use plantroom_model::app::{
    App, CarriedInput, ChannelId, DeviceId, LoadedQuestion, Needs, Owner, Point, ProgramId,
    Quality, Resource, Status, TelegramId, Waits,
};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::{Resources, Wait};

/// How many names a line about a wait spells out.
const MOST_NAMES: usize = 5;

/// Answers every question about waiting, and changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct Waiting<'a> {
    app: &'a App,
    state: &'a Resources,
    slots: &'a [f64],
}

/// The first few of `names`, and how many more there are.
pub fn shortened_list(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(MOST_NAMES).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

impl Runtime {
    /// The names of the values and the programs that the program waits for. Empty unless it waits.
    pub fn waits_for(&self, program: ProgramId) -> Vec<&str> {
        let state = self.state.resources.programs[program.index()];
        if state.is_stopped || !state.is_waiting() {
            return Vec::new();
        }
        self.waiting().obstacles(program).collect()
    }

    /// Whether the point shows only what it started with, because a first reading is still awaited.
    pub fn is_undecided(&self, point: &Point) -> bool {
        let waiting = self.waiting();
        match point.resource {
            Resource::Channel(id) => waiting.is_undecided(id),
            Resource::Alarm(id) => {
                let program = self.app.alarms[id.index()].declared_by();
                program.is_some_and(|program| waiting.has_not_decided(program))
            }
            Resource::Variable if waiting.is_any_program_waiting() => {
                let variable = self.app.variables.iter().find(|known| known.slot == point.slot);
                matches!(
                    variable.map(|variable| variable.owner),
                    Some(Owner::Program(program)) if waiting.has_not_decided(program)
                )
            }
            _ => false,
        }
    }

    /// Whether the device's value has neither been read nor failed, and still has time to be.
    pub fn is_awaited(&self, channel: ChannelId) -> bool {
        self.waiting().is_awaited(channel)
    }

    /// For the simulator: ends the wait for a value, with what was read before second 0 if anything was.
    pub fn end_wait(&mut self, channel: ChannelId, reading: Option<f64>) {
        let (mut context, slots) = self.split();
        context.state.fieldbus.values[channel.index()].awaited_until = Some(Micros::ZERO);
        let Some(value) = reading else { return };
        let own = &context.app.channels[channel.index()];
        if context.admit_reading(channel, value) {
            if !context.state.fieldbus.is_commanded(channel) {
                vm::put(slots, own.latch, value);
            }
            context.refresh(channel, None);
        }
        if let Owner::Device(device) = own.owner {
            context.set_status(device, Status::Ok, slots);
        }
    }

    /// At a start and after a push. A value that was awaited before keeps its time, so only what is new can make a
    /// running program wait.
    pub(crate) fn begin_waits(&mut self) {
        let until = self.now() + Waits::LONGEST;
        for id in &self.app.waits.values {
            self.state.resources.fieldbus.values[id.index()].awaited_until.get_or_insert(until);
        }
        for index in 0..self.app.waits.programs.len() {
            let has_obstacle = self.waiting().obstacles(ProgramId::at(index)).next().is_some();
            let state = &mut self.state.resources.programs[index];
            if has_obstacle && !state.is_waiting() {
                state.wait = Wait::Begun;
            }
        }
    }

    fn waiting(&self) -> Waiting<'_> {
        Waiting { app: &self.app, state: &self.state.resources, slots: &self.state.slots }
    }
}

impl RunContext<'_> {
    pub(crate) fn waiting<'a>(&'a self, slots: &'a [f64]) -> Waiting<'a> {
        Waiting { app: self.app, state: self.state, slots }
    }

    /// For a waiting program whose tick is due. Ends its wait and returns true, unless it must go on waiting.
    #[cold]
    pub(crate) fn try_to_end_wait(&mut self, id: ProgramId, slots: &[f64]) -> bool {
        let name = &self.app.programs[id.index()].name;
        let is_logged = self.state.programs[id.index()].wait == Wait::Logged;
        let waiting = self.waiting(slots);
        if waiting.obstacles(id).next().is_none() {
            if is_logged {
                self.log(EventKind::System, name, waiting.news_of_end(id));
            }
            self.state.programs[id.index()].wait = Wait::Over;
            return true;
        }
        if !is_logged {
            let names: Vec<_> = waiting.obstacles(id).collect();
            let text = format!("waits for {}", shortened_list(&names));
            self.log(EventKind::System, name, text);
        }
        let state = &mut self.state.programs[id.index()];
        state.wait = Wait::Logged;
        // A program with a long period must not sit out all of it.
        state.due = state.due.min(self.state.next_second);
        false
    }

    /// Keeps a script's telegram off the line while it would carry an input that nothing has decided. It is queued
    /// again each second, so one that a scheduler asks for just once is not lost.
    pub(crate) fn withholds(&mut self, id: TelegramId, slots: &[f64]) -> bool {
        let questions = &self.app.waits.questions;
        let Ok(place) = questions.binary_search_by_key(&id, |question| question.telegram) else {
            return false;
        };
        let is_withheld = self.waiting(slots).is_premature(&questions[place]);
        self.state.fieldbus.telegrams[id.index()].is_withheld = is_withheld;
        is_withheld
    }

    /// Once a second, after the devices' wires.
    pub(crate) fn queue_withheld_telegrams(&mut self) {
        for question in &self.app.waits.questions {
            if self.state.fieldbus.telegrams[question.telegram.index()].is_withheld {
                self.queue(question.telegram);
            }
        }
    }
}

impl<'a> Waiting<'a> {
    /// Whether the channel shows only what it started with.
    pub fn is_undecided(self, id: ChannelId) -> bool {
        if self.is_held(id) {
            return false;
        }
        let channel = &self.app.channels[id.index()];
        match channel.owner {
            Owner::Program(program) => {
                let is_safe = channel.settings.safe.is_some()
                    && self.state.programs[program.index()].is_stopped;
                !channel.is_free_input() && !is_safe && self.has_not_decided(program)
            }
            Owner::Device(_) if channel.is_read => self.is_awaited(id),
            Owner::Device(_) => {
                channel.fed_by.is_some()
                    && !self.state.fieldbus.is_commanded(id)
                    && self.is_any_program_waiting()
            }
        }
    }

    /// The same, for a channel without which `device` gives no reading. A program that waits for that reading would
    /// wait in vain, so if it has resumed, what it decided before the restart is sent.
    pub fn is_undecided_for(self, id: ChannelId, device: DeviceId) -> bool {
        if !self.is_undecided(id) {
            return false;
        }
        let Owner::Program(program) = self.app.channels[id.index()].owner else { return true };
        let has_earlier_outputs = self.state.programs[program.index()].has_earlier_outputs;
        !has_earlier_outputs || !self.waits_for_device(program, device)
    }

    /// Whether the program waits, or has yet to get the answers to its own first questions.
    pub fn has_not_decided(self, program: ProgramId) -> bool {
        let Some(needs) = self.needs(program) else { return false };
        self.state.programs[program.index()].is_waiting() || self.awaits_any(&needs.fetched)
    }

    pub fn is_awaited(self, id: ChannelId) -> bool {
        let fieldbus = &self.state.fieldbus;
        let now = self.state.now;
        let has_time = fieldbus.values[id.index()].awaited_until.is_some_and(|until| now < until);
        let Owner::Device(device) = self.app.channels[id.index()].owner else { return false };
        has_time
            && fieldbus.quality(self.app, id, now) == Quality::Unknown
            && fieldbus.devices[device.index()].status != Status::Failed
            && !self.is_held(id)
    }

    /// The names of the values and the programs that keep the program from running.
    fn obstacles(self, program: ProgramId) -> impl Iterator<Item = &'a str> {
        self.needs(program).into_iter().flat_map(move |needs| {
            let values = needs.values.iter().filter(move |&&id| self.is_awaited(id));
            let feeders = needs.feeders.iter().filter(move |&&id| self.holds_up(id, program));
            let values = values.map(move |id| self.app.channels[id.index()].name.as_str());
            values.chain(feeders.map(move |id| self.app.programs[id.index()].name.as_str()))
        })
    }

    /// Whether the program, or one that feeds it, awaits one of the device's values.
    fn waits_for_device(self, program: ProgramId, device: DeviceId) -> bool {
        let Some(own) = self.needs(program) else { return false };
        let feeders = own.feeders.iter().filter_map(|&feeder| self.needs(feeder));
        let mut values = feeders.chain([own]).flat_map(|needs| &needs.values);
        values.any(|&id| {
            self.app.channels[id.index()].owner == Owner::Device(device) && self.is_awaited(id)
        })
    }

    fn holds_up(self, feeder: ProgramId, program: ProgramId) -> bool {
        let (Some(theirs), Some(own)) = (self.needs(feeder), self.needs(program)) else {
            return false;
        };
        let state = self.state.programs[feeder.index()];
        if state.is_stopped {
            return false;
        }
        // In a loop one must go first. And a program cannot wait for what only its own running brings.
        let is_in_loop = theirs.feeders.binary_search(&program).is_ok();
        let is_from_elsewhere = |id: &&ChannelId| own.fetched.binary_search(id).is_err();
        (state.is_waiting() && !is_in_loop)
            || (self.awaits_any(&theirs.fetched) && (!is_in_loop || own.fetched.is_empty()))
            || theirs.values.iter().filter(is_from_elsewhere).any(|&id| self.is_awaited(id))
    }

    fn news_of_end(self, program: ProgramId) -> String {
        let mut unread = Vec::new();
        for &id in self.needs(program).into_iter().flat_map(|needs| &needs.values) {
            if self.state.fieldbus.values[id.index()].updated.is_none() {
                unread.push(&self.app.channels[id.index()].name);
            }
        }
        if unread.is_empty() {
            return "has its inputs, and runs".to_owned();
        }
        format!("runs with no reading of {}", shortened_list(&unread))
    }

    fn is_premature(self, question: &LoadedQuestion) -> bool {
        // A safe value goes out, whatever travels with it.
        if question.inputs.iter().any(|input| self.is_at_safe_value(input)) {
            return false;
        }
        // Once its own values have had their time, they are not kept from coming any longer.
        let has_had_its_time = |id: &ChannelId| {
            let until = self.state.fieldbus.values[id.index()].awaited_until;
            until.is_none_or(|until| until <= self.state.now)
        };
        let must_be_asked =
            !question.brings.is_empty() && question.brings.iter().all(has_had_its_time);
        !must_be_asked && question.inputs.iter().any(|input| self.is_unset(input))
    }

    fn is_at_safe_value(self, input: &CarriedInput) -> bool {
        let is_stopped = input.program.is_some_and(|id| self.state.programs[id.index()].is_stopped);
        input.has_safe_value
            && (is_stopped || self.state.is_shutting_down)
            && self.state.fieldbus.is_commanded(input.channel)
    }

    fn is_unset(self, input: &CarriedInput) -> bool {
        if self.state.fieldbus.is_commanded(input.channel) || self.is_held(input.channel) {
            return false;
        }
        input.is_wired || input.program.is_some_and(|program| self.has_not_decided(program))
    }

    fn is_any_program_waiting(self) -> bool {
        self.state.programs.iter().any(|program| program.is_waiting() && !program.is_stopped)
    }

    fn awaits_any(self, values: &[ChannelId]) -> bool {
        values.iter().any(|&id| self.is_awaited(id))
    }

    fn needs(self, program: ProgramId) -> Option<&'a Needs> {
        self.app.waits.programs.get(program.index())
    }

    fn is_held(self, id: ChannelId) -> bool {
        self.slots[self.app.channels[id.index()].latch.held().index()] != 0.0
    }
}
