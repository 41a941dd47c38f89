//! Runs an app: schedules its programs and keeps its resources. The host hands in time and commands, and takes
//! values, frames and events out.
//!
//! Three types carry the crate. [`State`] is plain data: all that changes while an app runs. [`Runtime`] owns it and
//! is what a host calls. `RunContext` borrows all of a runtime but its slots, so that it can answer the VM while the
//! VM holds those. Most modules add the methods for one subject to the last two.
//!
//! The runtime trusts its app, which has been verified, so an id from the app indexes a table without a check.

mod alarms;
mod batch;
mod bus_buffers;
mod bus_settings;
mod calendar;
mod calendar_following;
mod channels;
mod clock;
mod commands;
mod context;
mod device_reports;
mod devices;
mod effects;
mod error;
mod escalation;
mod event;
mod extensions;
mod failure_alarms;
mod failures;
mod flow_search;
mod handlers;
mod hidden_slots;
mod kept;
mod maths;
mod messages;
mod outage;
mod overrides;
mod priorities;
mod program_memory;
mod quality;
mod random;
mod released;
mod replace;
mod runtime;
mod scheduled_values;
mod scheduler;
mod services;
mod shelving;
mod site_settings;
mod snapshot;
mod state;
mod statistics;
mod sun;
mod timetable;
mod waiting;
mod warm_start;

pub use alarms::{describe as describe_alarm, describe_cause as describe_alarm_cause};
pub use batch::{Watch, batch_of};
pub use bus_buffers::{Direction, LinkTraffic, Outgoing};
pub use devices::{DueWrite, Mirror, PortEvent, Traffic, Trust};
pub use effects::annotations;
pub use error::{CommandError, ProbeError};
pub use event::{Event, EventKind};
pub use extensions::CalendarStatus;
pub use kept::Kept;
pub use overrides::OverrideInForce;
pub use random::Random;
pub use replace::Successor;
pub use runtime::Runtime;
pub use scheduled_values::ComingValue;
pub use snapshot::Snapshot;
pub use state::State;
pub use state::alarm::{AlarmState, Escalation};
pub use state::fieldbus::{DeviceState, Probe, ScanProbe};
pub use state::manual_override::OverrideOrigin;
pub use state::priority_array::PriorityCommand;
pub use state::shelf::Shelf;

pub use program_memory::ProgramMemory;
pub use waiting::shortened_list;
