//! The messages between the IDE and a target, and the part of answering them that the simulator and the agent share.
//!
//! A *target* is whatever runs an app. [`protocol`] has the messages, and [`target`] answers those that every target
//! has. Nothing here knows how a message travels.

pub mod alarm_history;
pub mod changes;
pub mod checklist;
pub mod history;
pub mod line_scan;
pub mod protocol;
pub mod recording;
pub mod report;
pub mod scanned_device;
pub mod site_json;
pub mod stress;
pub mod symbol_state;
pub mod target;
pub mod wmpro_http;

pub mod released;
