//! Ways to run a script on the bench, for the other files of this suite.

use plantroom_core::project::Project;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, report};

/// A project of one script.
pub fn script(text: &str) -> Project {
    Project::of([("script_1.txt", text)])
}

/// The script with no project file. It must compile with no warning.
#[track_caller]
pub fn lone(text: &str) -> Bench {
    assert_eq!(report(&script(text)), "");
    Bench::of(&script(text))
}

/// The script as the program `P` of a project, with `settings` in its project file.
#[track_caller]
pub fn with_settings(text: &str, settings: &str) -> Bench {
    let manifest = format!("format = 1\nprograms.P.source = 'script_1.txt'\n{settings}");
    Bench::of(&Project::of([("script_1.txt", text), ("plantroom.toml", &manifest)]))
}

/// The values of `names` after each second, as a digit each. Where there are several, a space divides the seconds.
pub fn trace(bench: &mut Bench, seconds: u32, names: &str) -> String {
    let mut rows: Vec<String> = Vec::new();
    for _ in 0..seconds {
        rows.push(bench.run(1).read(names).iter().map(f64::to_string).collect());
    }
    rows.join(if names.contains(' ') { " " } else { "" })
}

/// The local times at which `name` changes, with its new values.
pub fn switching(text: &str, settings: &str, start: &str, hours: u32, name: &str) -> String {
    let mut bench = with_settings(text, settings).starting(start);
    let mut before = 0.0;
    let mut changes = Vec::new();
    for minute in 0..u64::from(hours) * 60 {
        bench.run_at(Micros::seconds(minute * 60));
        let value = bench.value_named(name).unwrap();
        if value != before {
            let time = bench.wall_time().local(bench.app().time_zone());
            changes.push(format!("{} {value}", time.strftime("%a %H:%M")));
        }
        before = value;
    }
    changes.join(", ")
}
