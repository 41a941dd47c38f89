//! The core, tested from source text to values.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod alarms;
mod applications;
mod assist;
mod bench;
mod blocks;
mod calendars;
mod canvas;
mod channels;
mod device_types;
mod diagnostics;
mod diagrams;
mod docs;
mod expressions;
mod groups;
mod images;
mod inputs;
mod lines;
mod modbus;
mod overrides;
mod robustness;
mod runtime;
mod spl;
mod task_files;
mod wire;
mod wmpro;
