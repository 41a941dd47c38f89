//! A compiled project: code, resources and names. The runtime runs it; an image stores it.
//!
//! [`App`] is plain data that the compiler fills in. [`VerifiedApp`] is one that has been checked, and is the only
//! kind that runs. Each module holds one kind of resource, and they refer to each other by ids.

mod alarms;
mod calendar_text;
mod calendars;
mod channels;
mod devices;
mod failures;
mod flow;
mod ids;
mod links;
mod maths;
mod messages;
mod parameters;
mod pictures;
mod plausibility;
mod points;
mod presentation;
mod programs;
mod quality;
mod registers;
mod released;
mod scheduled_values;
mod scripts;
mod sensors;
mod service;
mod simulated;
mod site_settings;
mod tables;
mod twin;
mod verify;
mod waits;
mod yearly_date;

pub use alarms::*;
pub use calendar_text::*;
pub use calendars::*;
pub use channels::*;
pub use devices::*;
pub use failures::*;
pub use flow::*;
pub use ids::*;
pub use links::*;
pub use maths::*;
pub use messages::*;
pub use parameters::*;
pub use pictures::*;
pub use plausibility::*;
pub use points::*;
pub use presentation::*;
pub use programs::*;
pub use quality::*;
pub use registers::*;
pub use scheduled_values::*;
pub use scripts::*;
pub use sensors::*;
pub use service::*;
pub use simulated::*;
pub use site_settings::*;
pub use tables::*;
pub use twin::*;
pub use verify::*;
pub use waits::*;
pub use yearly_date::*;
