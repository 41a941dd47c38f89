//! The status of a device for which wires stand in. Its values are copied by the wires' own code.

use plantroom_base::time::Micros;
use plantroom_model::app::{DeviceId, StandInAction, Status};
use plantroom_vm::truth;

use crate::context::RunContext;

impl RunContext<'_> {
    pub fn serve_stand_in(&mut self, action: StandInAction, slots: &mut [f64]) -> f64 {
        match action {
            StandInAction::FollowStatus(id) => self.follow_status(id, slots),
            StandInAction::IsGiven(id) => truth(self.is_given(id, slots)),
            StandInAction::EndCommand(id) => {
                self.state.fieldbus.values[id.index()].is_commanded = false;
                0.0
            }
        }
    }

    /// It logs nothing and uses up no attempts, since the real device has the log's line and the alarm.
    fn follow_status(&mut self, id: DeviceId, slots: &mut [f64]) -> f64 {
        let device = &self.app.devices[id.index()];
        let Some(stand_in) = &device.stand_in else { return 0.0 };
        let now = self.state.now;
        let fieldbus = &mut self.state.fieldbus;
        for channel in &stand_in.unwired {
            fieldbus.values[channel.index()].misses = device.patience.attempts;
        }

        let mut status = Status::Ok;
        for real in &stand_in.devices {
            let theirs = fieldbus.devices[real.index()].status;
            if theirs == Status::Failed || status == Status::Ok {
                status = theirs;
            }
        }
        slots[device.figures.index()] = status.number();
        let state = &mut fieldbus.devices[id.index()];
        state.status = status;
        state.misses = 0;
        state.own_misses = 0;
        if status == Status::Ok {
            state.lost_since = None;
            return 0.0;
        }
        let since = *state.lost_since.get_or_insert(now);
        (now.0.saturating_sub(since.0) / Micros::SECOND.0) as f64
    }
}
