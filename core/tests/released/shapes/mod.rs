//! Every function, field, variant, constant and trait, used with the types that it was released with.

#[path = "app.rs"]
mod of_app;
#[path = "assist.rs"]
mod of_assist;
#[path = "bus.rs"]
mod of_bus;
#[path = "changes.rs"]
mod of_changes;
#[path = "compile.rs"]
mod of_compile;
#[path = "diagnostic.rs"]
mod of_diagnostic;
#[path = "diagram.rs"]
mod of_diagram;
#[path = "highlight.rs"]
mod of_highlight;
#[path = "history.rs"]
mod of_history;
#[path = "image.rs"]
mod of_image;
#[path = "language.rs"]
mod of_language;
#[path = "manifest.rs"]
mod of_manifest;
#[path = "number.rs"]
mod of_number;
#[path = "openbas.rs"]
mod of_openbas;
#[path = "parameter_api.rs"]
mod of_parameter_api;
#[path = "places.rs"]
mod of_places;
#[path = "project.rs"]
mod of_project;
#[path = "protocol.rs"]
mod of_protocol;
#[path = "replay.rs"]
mod of_replay;
#[path = "runtime.rs"]
mod of_runtime;
#[path = "scenario.rs"]
mod of_scenario;
#[path = "simulator.rs"]
mod of_simulator;
#[path = "suggest.rs"]
mod of_suggest;
#[path = "table.rs"]
mod of_table;
#[path = "target.rs"]
mod of_target;
#[path = "text.rs"]
mod of_text;
#[path = "time.rs"]
mod of_time;
#[path = "vm.rs"]
mod of_vm;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_core::*;

/// Stands for a value in code that is only compiled.
fn any<T>() -> T {
    unreachable!()
}
