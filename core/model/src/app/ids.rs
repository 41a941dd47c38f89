//! How the parts of an app refer to each other. An id is a place in the app's table of that kind.

use plantroom_base::id;
use serde::{Deserialize, Serialize};

id!(ProgramId);
id!(HandlerId);
id!(ChannelId);
id!(ParameterId);
id!(AlarmId);
id!(CurveId);
id!(CalendarId);
id!(BufferId);
id!(BusId);
id!(DeviceId);
id!(TelegramId);
id!(PointId);

/// What declares a channel or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Owner {
    Program(ProgramId),
    Device(DeviceId),
}
