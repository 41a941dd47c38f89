//! From a snapshot back to a running app.

use std::sync::Arc;

use plantroom_model::app::{
    AlarmId, App, ChannelId, Device, HandlerId, Memory, Resource, TelegramId, VerifiedApp,
};
use plantroom_vm::truth;

use super::{ChannelSnapshot, Named, Snapshot, names};
use crate::hidden_slots;
use crate::runtime::Runtime;
use crate::state::State;
use crate::state::fieldbus::{Asker, LineState};
use crate::state::handler_queue::HandlerQueue;

/// Where each of a snapshot's handlers and telegrams is in the app, if it is there.
struct Renumbering {
    handlers: Vec<Option<usize>>,
    telegrams: Vec<Option<usize>>,
}

impl Snapshot {
    /// What the app lacks is left out, and what the snapshot lacks starts afresh. None where the state is not sound.
    pub fn resume(&self, app: Arc<VerifiedApp>) -> Option<Runtime> {
        let renumbering = Renumbering {
            handlers: names::places(self.handlers.iter(), names::handlers(&app)),
            telegrams: names::places(
                self.telegrams.iter().map(|(name, _)| name),
                names::telegrams(&app),
            ),
        };
        let mut state = State::new(&app, self.epoch);
        state.resources.now = self.now;
        state.resources.next_second = self.next_second;
        state.resources.is_shutting_down = self.is_shutting_down;
        state.resources.random = self.random.clone();
        state.resources.bus_settings = self.bus_settings.clone();
        self.restore_memory(&app, &mut state);
        self.restore_values(&app, &mut state, &renumbering);
        self.restore_resources(&app, &mut state, &renumbering);
        self.restore_fieldbus(&app, &mut state, &renumbering);
        Runtime::resume(app, state)
    }

    fn restore_memory(&self, app: &App, state: &mut State) {
        let stored_for = |hidden: &Memory| self.memory.get(names::owner(app, hidden.owner));
        hidden_slots::restore(app.memory.iter(), stored_for, &mut state.slots);
    }

    fn restore_values(&self, app: &VerifiedApp, state: &mut State, renumbering: &Renumbering) {
        let points = app.points().all();
        let own_names = points.iter().map(|point| point.name.clone());
        for (place, &value) in matched(&self.values, own_names) {
            let point = &points[place];
            state.slots[point.slot.index()] = value;
            if let Resource::Channel(id) = point.resource {
                let channel = self.channels.get(&point.name).cloned().unwrap_or_default();
                state.slots[point.slot.written().index()] =
                    channel.written_behind_override.unwrap_or(value);
                state.slots[point.slot.held().index()] =
                    truth(channel.written_behind_override.is_some());
                if let Some((quality, origin)) = &channel.doubt {
                    state.resources.restore_doubt(app, id, *quality, origin);
                }
                restore_channel(id, channel, state, renumbering);
            }
        }
        state.resources.overridden.sort();
        for (name, array) in &self.commanded {
            if let Some(point) = app.points().find(name) {
                state.resources.commanded.insert(point.id, array.clone());
            }
        }
    }

    fn restore_resources(&self, app: &App, state: &mut State, renumbering: &Renumbering) {
        let resources = &mut state.resources;
        for (place, (program, queue)) in matched(&self.programs, names::programs(app)) {
            resources.programs[place] = *program;
            resources.queues[place] = renumbering.queue(queue.clone());
        }
        for (place, alarm) in matched(&self.alarms, names::alarms(app)) {
            resources.alarms[place] = alarm.clone();
        }
        for (place, shelf) in matched(&self.shelves, names::alarms(app)) {
            resources.shelves.insert(AlarmId::at(place), shelf.clone());
        }
        for (place, calendar) in matched(&self.calendars, names::calendars(app)) {
            resources.calendars[place] = *calendar;
        }
        for (name, setting) in &self.site {
            if let Ok(id) = app.find_site_setting(setting.kind(), name) {
                resources.site.put(app, id, setting.clone());
            }
        }
        for (place, input) in matched(&self.curve_inputs, names::curves(app)) {
            resources.curve_inputs[place] = *input;
        }
        for (place, values) in matched(&self.buffers, names::buffers(app)) {
            resources.buffers[place].extend(values);
        }
        for (place, period) in matched(&self.reports, names::reports(app)) {
            resources.reported[place] = *period;
        }
    }

    fn restore_fieldbus(&self, app: &App, state: &mut State, renumbering: &Renumbering) {
        let fieldbus = &mut state.resources.fieldbus;
        fieldbus.tends_code = self.tends_code;
        for (place, line) in matched(&self.buses, names::buses(app)) {
            fieldbus.lines[place] = renumbering.line(line.clone());
        }
        for (place, (device, figures)) in matched(&self.devices, names::devices(app)) {
            fieldbus.devices[place] = device.clone();
            let slots =
                &mut state.slots[app.devices[place].figures.index()..][..Device::FIGURES.len()];
            for (slot, &figure) in slots.iter_mut().zip(figures) {
                *slot = figure;
            }
        }
        for (place, telegram) in matched(&self.telegrams, names::telegrams(app)) {
            fieldbus.telegrams[place] = *telegram;
        }
    }
}

impl Renumbering {
    fn telegram(&self, stored: TelegramId) -> Option<TelegramId> {
        self.telegrams.get(stored.index())?.map(TelegramId::at)
    }

    fn queue(&self, mut queue: HandlerQueue) -> HandlerQueue {
        queue.waiting.retain_mut(|event| {
            let Some(&Some(place)) = self.handlers.get(event.handler.index()) else { return false };
            event.handler = HandlerId::at(place);
            true
        });
        queue
    }

    fn line(&self, mut line: LineState) -> LineState {
        line.queue = line.queue.iter().filter_map(|&stored| self.telegram(stored)).collect();
        if let Some(question) = &mut line.open_question
            && let Asker::Telegram(stored) = question.by
        {
            match self.telegram(stored) {
                Some(own) => question.by = Asker::Telegram(own),
                None => {
                    line.open_question = None;
                    line.master.abandon();
                }
            }
        }
        line
    }
}

fn restore_channel(
    id: ChannelId,
    mut channel: ChannelSnapshot,
    state: &mut State,
    renumbering: &Renumbering,
) {
    let resources = &mut state.resources;
    if channel.manual_override.is_switched() {
        resources.overridden.push(id);
    }
    resources.overrides[id.index()] = channel.manual_override;
    if let Some(origin) = channel.override_origin {
        resources.override_origins.insert(id, origin);
    }
    if let Some(stored) = channel.tally
        && let Some(tally) = resources.tallies.get_mut(&id)
    {
        *tally = stored;
    }
    channel.reading.telegram =
        channel.reading.telegram.and_then(|stored| renumbering.telegram(stored));
    resources.fieldbus.values[id.index()] = channel.reading;
}

/// Each stored entry that the app has too, with its place in the app.
fn matched<T>(
    stored: &Named<T>,
    own: impl Iterator<Item = String>,
) -> impl Iterator<Item = (usize, &T)> {
    let places = names::places(stored.iter().map(|(name, _)| name), own);
    places.into_iter().zip(stored).filter_map(|(place, (_, entry))| Some((place?, entry)))
}
