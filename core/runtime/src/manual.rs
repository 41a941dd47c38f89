//! Manual override: a channel shows a held value while what programs write waits behind it.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, OverrideAction, Owner};
use plantroom_vm::truth;
use serde::{Deserialize, Serialize};

use super::{EventKind, Plant};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Override {
    /// While a user's override is on, when it runs out.
    pub by_user: Option<Micros>,
    /// A program's choice, which goes before the user's until the program next runs.
    pub by_program: Option<bool>,
    /// The value that a user last gave. With none, the channel is held where it stands.
    pub value: Option<f64>,
    /// Where a program held the channel on its last run, so that holding it again does not move it.
    pub last_held: Option<f64>,
    pub is_blocked: bool,
    /// The simulator may hold any channel, as a broken sensor would.
    pub is_forced: bool,
}

impl Plant<'_> {
    pub(super) fn change_override(
        &mut self,
        id: ChannelId,
        slots: &mut [f64],
        change: impl FnOnce(&mut Override),
    ) {
        let channel = &self.app.channels[id.index()];
        let state = &mut self.state.overrides[id.index()];
        change(state);
        let is_allowed = channel.settings.manual_override && !state.is_blocked;
        state.is_forced &= state.by_user.is_some();
        let is_held =
            state.is_forced || (is_allowed && state.by_program.unwrap_or(state.by_user.is_some()));
        let (visible, written) = (channel.latch.index(), channel.latch.written().index());
        slots[visible] = if is_held {
            state.value.or(state.last_held).unwrap_or(slots[visible])
        } else {
            slots[written]
        };
        slots[channel.latch.held().index()] = truth(is_held);

        let is_switched =
            state.by_user.is_some() || state.by_program.is_some() || state.last_held.is_some();
        match self.state.overridden.binary_search(&id) {
            Err(place) if is_switched => self.state.overridden.insert(place, id),
            Ok(place) if !is_switched => drop(self.state.overridden.remove(place)),
            _ => {}
        }
    }

    pub(super) fn serve_override(
        &mut self,
        id: ChannelId,
        action: OverrideAction,
        argument: f64,
        slots: &mut [f64],
    ) -> f64 {
        let (channel, is_on) = (&self.app.channels[id.index()], argument != 0.0);
        match action {
            OverrideAction::Switch => {
                self.change_override(id, slots, |state| state.by_program = Some(is_on))
            }
            OverrideAction::Block if is_on => {
                self.end_override(id, "override ended: the program blocks it", slots);
                self.change_override(id, slots, |state| state.is_blocked = true);
            }
            OverrideAction::Block => {
                self.change_override(id, slots, |state| state.is_blocked = false)
            }
            OverrideAction::Hold if is_on => self
                .change_override(id, slots, |state| _ = state.by_user.get_or_insert(Micros::NEVER)),
            OverrideAction::Hold => self.end_override(id, "override ended by the program", slots),
            OverrideAction::IsBlocked => {}
        }
        truth(!channel.settings.manual_override || self.state.overrides[id.index()].is_blocked)
    }

    pub(super) fn count_overrides(&self, slots: &[f64]) -> f64 {
        let held = |id: &ChannelId| slots[self.app.channels[id.index()].latch.held().index()];
        self.state.overridden.iter().map(held).sum()
    }

    pub(super) fn forget_program_overrides(&mut self, owner: Owner, slots: &mut [f64]) {
        // Backwards, since each step may take its own entry out of the list.
        for place in (0..self.state.overridden.len()).rev() {
            let id = self.state.overridden[place];
            let channel = &self.app.channels[id.index()];
            if channel.owner == owner {
                let visible = slots[channel.latch.index()];
                self.change_override(id, slots, |state| {
                    state.last_held = (state.by_program.take() == Some(true)).then_some(visible);
                });
            }
        }
    }

    pub(super) fn expire_overrides(&mut self, slots: &mut [f64]) {
        for place in (0..self.state.overridden.len()).rev() {
            let id = self.state.overridden[place];
            if self.state.overrides[id.index()].by_user.is_some_and(|end| end <= self.state.now) {
                self.end_override(id, "override ran out", slots);
            }
        }
    }

    pub(super) fn end_override(&mut self, id: ChannelId, why: &str, slots: &mut [f64]) {
        if self.state.overrides[id.index()].by_user.is_some() {
            self.change_override(id, slots, |state| state.by_user = None);
            self.log(EventKind::Change, &self.app.channels[id.index()].name, why.to_owned());
        }
    }
}
