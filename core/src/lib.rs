//! Plantroom's languages, compiler, VM, runtime and simulator, behind one front door.
//!
//! This crate holds no logic. It gives the crates below it the paths that programs are written against, and those
//! paths stay, wherever a thing moves. `docs/architecture.md` has the map.
//!
//! None of these crates does I/O or reads a clock or entropy, so they behave the same, bit for bit, in the browser
//! and on the gateway.

pub use plantroom_api::{checklist, line_scan, scanned_device};
pub use plantroom_api::{protocol, site_json, target, wmpro_http, wmpro_http as parameter_api};
pub use plantroom_assist::{compare, schedules};
pub use plantroom_base::{code_page, diagnostic, graphic, heading, number, table, time, unit};
pub use plantroom_codegen as codegen;
pub use plantroom_compiler::{places, porting};
pub use plantroom_formats::image;
pub use plantroom_model::app;
pub use plantroom_vm as vm;

/// What an editor needs to know of a project's names.
pub mod assist {
    pub use plantroom_abelko::wmpro::aliases;
    pub use plantroom_assist::deletion::Deletion;
    pub use plantroom_assist::survey::*;
    pub use plantroom_frontend::index::Candidate;
}

/// Field-bus protocols, as codecs and state machines.
pub mod bus {
    pub use plantroom_fieldbus::modbus::{register_list as import, slave};
    pub use plantroom_fieldbus::*;

    /// Asks one question at a time, and finds its answer.
    pub mod master {
        pub use plantroom_fieldbus::modbus::master::*;
        pub use plantroom_fieldbus::modbus::without_crc;
        pub use plantroom_fieldbus::{Fault, Outcome};
    }
}

/// What a push would do to a running app.
pub mod changes {
    pub use plantroom_api::changes::*;
    pub use plantroom_model::app::counterpart;
}

/// From a project's files to a verified image.
pub mod compile {
    pub use plantroom_formats::{Compilation, compile};
}

/// Function-block diagrams, and the canvas that shows them.
pub mod diagram {
    pub use plantroom_abelko::diagram::{
        BlockType, FORMAT, Kind, Palette, PinType, blank, library, script,
    };
    pub use plantroom_assist::canvas::{Rectangle, Router, edit, scene};
    pub use plantroom_model::manifest::drawing::Point;
}

/// Syntax colours for the editor, a line at a time.
pub mod highlight {
    pub use plantroom_compiler::highlight as line;
    pub use plantroom_frontend::Style;
}

/// Recorded values: their tiers, and their export.
pub mod history {
    pub use plantroom_api::history::*;
    pub use plantroom_model::app::MAX_RECORDED;
}

/// The past of alarms, as a console shows it.
pub mod alarm_history {
    pub use plantroom_api::alarm_history::*;
}

/// Which language a file is written in.
pub mod language {
    pub use plantroom_compiler::Language;
}

/// The project file, `plantroom.toml`.
pub mod manifest {
    pub use plantroom_assist::{devices as device_edits, edit, found_points, wire_defaults};
    pub use plantroom_compiler::{Manifest, ProgramEntry};
    pub use plantroom_model::manifest::*;
}

/// OpenBAS's translator, ladder and wizard.
pub mod openbas {
    pub use plantroom_assist::wizard;
    #[allow(deprecated, reason = "the released name stays")]
    pub use plantroom_openbas::Tongue;
    pub use plantroom_openbas::{
        KeywordLanguage, files_with, help, ladder, listing, place_of, translate,
    };
    pub use plantroom_openbas::{Sample, keyword_language_of, sample_of, samples};
}

/// Plant pictures: their files, what their symbols show, and editing them.
pub mod picture {
    pub use plantroom_api::symbol_state::*;
    pub use plantroom_assist::picture::*;
    pub use plantroom_model::app::{LabelSide, Picture, PictureLink, Spot, Symbol, SymbolKind};
    pub use plantroom_model::manifest::picture::*;
}

/// A project's files, and places in them.
pub mod project {
    pub use plantroom_base::project::*;
    #[expect(deprecated, reason = "it was released under this path")]
    pub use plantroom_base::released::check_path;
    pub use plantroom_compiler::Project;
}

/// A gateway's recording of all that entered its runtime, and playing it again.
pub mod replay {
    pub use plantroom_api::recording::*;
    #[allow(deprecated, reason = "this is its released path")]
    pub use plantroom_api::released::body;
    pub use plantroom_simulator::Replayer;
}

/// Runs an app.
pub mod runtime {
    pub use plantroom_base::time::{local_seconds, local_time};
    pub use plantroom_model::app::Quality;
    pub use plantroom_runtime::*;
}

/// Plain-text tests that set inputs over time and expect things of the outputs.
pub mod scenario {
    pub use plantroom_api::report::{Failure, Outcome, Report};
    pub use plantroom_scenario::{Condition, files, tables};
    pub use plantroom_simulator::{Player, Suite};
}

/// A target on simulated time.
pub mod simulator {
    pub use plantroom_model::app::{DEFAULT_START, Misbehaviour, start_of};
    pub use plantroom_simulator::{
        Backlog, Break, Breaks, Inputs, Simulation, SimulationError, Simulator, generate_code,
        inputs, with_models,
    };
}

/// Looks for a way to break a project's rules, and tables what each failure does.
pub mod stress {
    pub use plantroom_api::stress::*;
    pub use plantroom_simulator::{FailureStudy, Search, Stress, StressError, Trial, TrialResult};
}

/// Names in messages: "did you mean", and lists of choices.
pub mod suggest {
    #[expect(deprecated, reason = "it was released under this path")]
    pub use plantroom_base::released::choose;
    pub use plantroom_base::suggest::*;
}

/// The one decoder for every text file that users hand in.
pub mod text {
    pub use plantroom_base::text::{DecodeError, MAX_FILE_SIZE, to_windows_1252};
    pub use plantroom_compiler::decode;
}
