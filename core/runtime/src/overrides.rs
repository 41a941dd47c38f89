//! Manual override: a channel shows a held value while what programs write waits behind it.

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{ChannelId, OverrideAction, Owner};
use plantroom_vm::truth;

use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::manual_override::{Override, OverrideOrigin};
use crate::state::priority_array::point_of;

/// Who began an override that a script has switched on as a user would.
const PROGRAM: &str = "a program";

/// An override that is on, as a list of them shows it.
pub struct OverrideInForce<'a> {
    pub channel: ChannelId,
    /// None where it is not known.
    pub origin: Option<&'a OverrideOrigin>,
    /// None where it lasts until it is released.
    pub until: Option<WallTime>,
    /// Whether a program holds the channel at each of its runs, so that releasing it does nothing.
    pub is_by_program: bool,
}

impl Runtime {
    /// In the order of the channels. A user's override that a program sets aside for now is among them.
    pub fn overrides(&self) -> Vec<OverrideInForce<'_>> {
        let resources = &self.state.resources;
        let mut overrides = Vec::new();
        for &channel in &resources.overridden {
            let by_user = resources.overrides[channel.index()].by_user;
            if by_user.is_none() && !self.is_overridden(channel) {
                continue;
            }
            let end = by_user.filter(|&end| end != Micros::NEVER);
            overrides.push(OverrideInForce {
                channel,
                origin: resources.override_origins.get(&channel),
                until: end.map(|end| resources.epoch + end),
                is_by_program: by_user.is_none(),
            });
        }
        overrides
    }
}

impl RunContext<'_> {
    /// Changes a channel's override, and brings its latch and the list of overridden channels into line.
    pub fn change_override(
        &mut self,
        id: ChannelId,
        slots: &mut [f64],
        change: impl FnOnce(&mut Override),
    ) {
        change(&mut self.state.overrides[id.index()]);
        self.settle_latch(id, slots);
        self.list_if_switched(id);
    }

    /// Starts a user's override that runs out at `end`.
    pub fn hold_for_user(&mut self, id: ChannelId, value: f64, end: Micros, slots: &mut [f64]) {
        self.change_override(id, slots, |state| {
            state.by_user = Some(end);
            state.value = Some(value);
        });
    }

    /// Notes that `by` begins an override now. The note goes when that ends.
    pub fn note_override_origin(&mut self, id: ChannelId, by: &str) {
        let origin = OverrideOrigin { by: by.to_owned(), since: self.state.wall_time() };
        self.state.override_origins.insert(id, origin);
    }

    /// Ends a user's override, if there is one, and logs `why`.
    pub fn end_override(&mut self, id: ChannelId, why: &str, slots: &mut [f64]) {
        if self.state.overrides[id.index()].by_user.is_some() {
            self.change_override(id, slots, |state| state.by_user = None);
            self.log(EventKind::Change, &self.app.channels[id.index()].name, why.to_owned());
        }
    }

    /// Does what a program asks, and returns 1 where the channel cannot be overridden.
    pub fn serve_override(
        &mut self,
        id: ChannelId,
        action: OverrideAction,
        argument: f64,
        slots: &mut [f64],
    ) -> f64 {
        let is_on = argument != 0.0;
        match action {
            OverrideAction::Switch => {
                self.change_override(id, slots, |state| state.by_program = Some(is_on));
            }
            OverrideAction::Block => {
                if is_on {
                    self.end_override(id, "override ended: the program blocks it", slots);
                }
                self.change_override(id, slots, |state| state.is_blocked = is_on);
            }
            OverrideAction::Hold if is_on => self.hold_as_user_would(id, slots),
            OverrideAction::Hold => self.end_override(id, "override ended by the program", slots),
            OverrideAction::IsBlocked => {}
        }
        truth(!self.may_override(id))
    }

    pub fn count_overrides(&self, slots: &[f64]) -> f64 {
        let held = |id: &ChannelId| slots[self.app.channels[id.index()].latch.held().index()];
        self.state.overridden.iter().map(held).sum()
    }

    /// A program's choice lasts until it next runs, so this goes before each of its ticks.
    pub fn forget_program_overrides(&mut self, owner: Owner, slots: &mut [f64]) {
        // Backwards, since each step may take its own entry out of the list.
        for place in (0..self.state.overridden.len()).rev() {
            let id = self.state.overridden[place];
            let channel = &self.app.channels[id.index()];
            if channel.owner != owner {
                continue;
            }
            let visible = slots[channel.latch.index()];
            self.change_override(id, slots, |state| {
                let was_holding = state.by_program == Some(true);
                state.last_held = if was_holding { Some(visible) } else { None };
                state.by_program = None;
            });
        }
    }

    pub fn expire_overrides(&mut self, slots: &mut [f64]) {
        for place in (0..self.state.overridden.len()).rev() {
            let id = self.state.overridden[place];
            if self.state.overrides[id.index()].by_user.is_some_and(|end| end <= self.state.now) {
                self.end_override(id, "override ran out", slots);
            }
        }
    }

    /// An override that is already on keeps its value and its end.
    fn hold_as_user_would(&mut self, id: ChannelId, slots: &mut [f64]) {
        if self.state.overrides[id.index()].by_user.is_some() {
            return;
        }
        let channel = &self.app.channels[id.index()];
        let (value, limit) = channel.override_terms(|slot| slots[slot.index()]);
        let end = self.state.now + limit.unwrap_or(Micros::NEVER);
        self.note_override_origin(id, PROGRAM);
        self.change_override(id, slots, |state| {
            state.by_user = Some(end);
            state.value = value.or(state.value);
        });
    }

    fn may_override(&self, id: ChannelId) -> bool {
        self.app.channels[id.index()].settings.manual_override
            && !self.state.overrides[id.index()].is_blocked
    }

    fn settle_latch(&mut self, id: ChannelId, slots: &mut [f64]) {
        let is_allowed = self.app.channels[id.index()].settings.manual_override;
        let state = &mut self.state.overrides[id.index()];
        if state.by_user.is_none() {
            state.is_forced = false;
            self.state.override_origins.remove(&id);
        }
        let latch = self.app.channels[id.index()].latch;
        if let Some(array) = self.state.commanded.get(&point_of(id))
            && let Some(highest) = array.commands.first()
            && state.yields_to(highest, is_allowed)
        {
            slots[latch.held().index()] = truth(true);
            slots[latch.index()] = self.app.channels[id.index()].calibrated(highest.value);
            return;
        }
        let is_held = state.is_in_force(is_allowed);
        slots[latch.held().index()] = truth(is_held);
        if !is_held {
            slots[latch.index()] = slots[latch.written().index()];
        } else if let Some(value) = state.value.or(state.last_held) {
            slots[latch.index()] = value;
        }
    }

    fn list_if_switched(&mut self, id: ChannelId) {
        let is_switched = self.state.overrides[id.index()].is_switched();
        match self.state.overridden.binary_search(&id) {
            Err(place) if is_switched => self.state.overridden.insert(place, id),
            Ok(place) if !is_switched => {
                self.state.overridden.remove(place);
            }
            _ => {}
        }
    }
}
