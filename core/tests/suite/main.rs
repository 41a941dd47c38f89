//! The core, tested from source text to values.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod alarm_handling;
mod alarms;
mod assist;
mod calendars;
mod canvas;
mod channels;
mod debugger;
mod delivery;
mod diagnostics;
mod docs;
mod driver_failures;
mod evaluators;
mod failure_alarms;
mod images;
mod inputs;
mod lines;
mod modbus;
mod overrides;
mod pictures;
mod quality;
mod readings;
mod recordings;
mod restarts;
mod robustness;
mod rules;
mod runtime;
mod scenarios;
mod schedule_editing;
mod site_settings;
mod stress;
mod summary_rows;
mod targets;
mod task_failures;
mod waiting;
mod wizard;
