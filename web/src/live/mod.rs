//! Views of a target's values that the editor, the canvas, the panels and the pages share.
//!
//! Each takes a `Feed`, so it shows the simulator and the gateway alike.

mod alarms;
mod commands_in_force;
mod confirmation;
mod contact;
mod coverage;
mod duration_field;
mod failure_details;
mod graphic;
mod hand_off_auto;
mod history_chart;
mod origin;
mod overrides_in_force;
mod overriding;
mod picture;
mod place_link;
mod series;
mod sheet;
mod text;
mod value_cell;
mod value_input;
mod value_list;
mod value_sheet;
mod value_trend;

pub use alarms::{
    ActiveAlarms, Alarm, AlarmCards, AlarmTable, Troubles, acknowledge_command, alarm_count,
    follow_alarm_events, follow_alarms, follow_troubles, open_alarm_sheet,
};
pub use commands_in_force::CommandsInForce;
pub use contact::ContactWarning;
pub use coverage::coverage;
pub use failure_details::failure_details;
pub use graphic::graphic_address;
pub use history_chart::{HistoryChart, TimeSpan, TimeSpanButtons, fetch_history};
pub use origin::Origin;
pub use overrides_in_force::{OVERRIDES_PAGE, OverrideCount, override_facts};
pub use overriding::OverrideButton;
pub use picture::{PictureView, line_data, symbol_view};
pub use place_link::line_link;
pub use series::{series_of, trend_colour};
pub use text::{elapsed_text, is_block_pin, moment_text, point_label, translated, value_text};
pub use value_cell::ValueCell;
pub use value_input::set_command;
pub use value_list::ValueList;
pub use value_sheet::{ValueLink, ValueWithOverride, open_value_sheet};
pub use value_trend::ValueTrend;
