//! The views of alarms that the dock, the summaries, the console and the sheets share.

mod alarm;
mod cards;
mod comment_form;
mod count;
mod past_events;
mod sheet;
mod shelving;
mod table;

pub use alarm::{Alarm, Troubles, acknowledge_command, follow_alarms, follow_troubles};
pub use cards::{ActiveAlarms, AlarmCards};
pub use count::alarm_count;
pub use past_events::follow_alarm_events;
pub use sheet::open_alarm_sheet;
pub use table::AlarmTable;
