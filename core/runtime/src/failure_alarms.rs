//! What the runtime keeps at hand for judging the automatic alarms. It is no part of the state.

use plantroom_model::app::{AlarmId, App, Failure};

/// An app's automatic alarms, gathered once so that no second searches for them.
#[derive(Clone, Debug, Default)]
pub(crate) struct FailureAlarms {
    pub alarms: Vec<(AlarmId, Failure)>,
    /// By bus. It is filled in afresh each second, and is kept only for its room.
    pub counts: Vec<DeviceCounts>,
}

/// How the devices of one bus stand. One that has never been asked is in none of the numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DeviceCounts {
    pub answering: u32,
    /// They have missed a question, but have not failed yet.
    pub missing: u32,
    pub failed: u32,
    /// Those of the failed that have used up their attempts while the bus worked.
    pub failed_alone: u32,
    pub has_devices: bool,
}

impl FailureAlarms {
    pub fn of(app: &App) -> Self {
        let mut alarms = Vec::new();
        for (index, alarm) in app.alarms.iter().enumerate() {
            if let Some(failure) = alarm.failure {
                alarms.push((AlarmId::at(index), failure));
            }
        }
        Self { alarms, counts: vec![DeviceCounts::default(); app.buses.len()] }
    }
}
