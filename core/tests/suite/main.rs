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
mod debugger;
mod device_types;
mod diagnostics;
mod diagrams;
mod docs;
mod evaluators;
mod expressions;
mod groups;
mod images;
mod inputs;
mod lines;
mod modbus;
mod openbas;
mod overrides;
mod robustness;
mod runtime;
mod scenarios;
mod spl;
mod targets;
mod task_files;
mod wire;
mod wizard;
mod wmpro;
