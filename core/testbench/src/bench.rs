//! A test bench: compiles a script and runs it second by second.

use std::ops::{Deref, DerefMut};

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::{Colour, render};
use plantroom_core::image::Image;
use plantroom_core::project::Project;
use plantroom_core::runtime::Runtime;
use plantroom_core::scenario::{Report, Suite};
use plantroom_core::simulator::{Simulation, start_of};

/// A simulation that panics at a refusal. It can be used as its runtime.
pub struct Bench(pub Simulation);

/// The heating example, by path and text.
pub const HEATING: [(&str, &str); 4] = [
    ("plantroom.toml", include_str!("../../../examples/heating/plantroom.toml")),
    ("heat.upg", include_str!("../../../examples/heating/heat.upg")),
    ("house.upg", include_str!("../../../examples/heating/house.upg")),
    ("pi-loop.upg", include_str!("../../../examples/heating/pi-loop.upg")),
];

/// `body` as the program `A`, with `settings` in its project file.
pub fn project(body: &str, settings: &str) -> Project {
    let manifest = format!("format = 1\n{settings}\n[programs.A]\nsource = \"a.upg\"\n");
    Project::of([("plantroom.toml", &*manifest), ("a.upg", &*application(body))])
}

/// `body` as the UltraScript application `A`.
pub fn application(body: &str) -> String {
    format!("APPLICATION A\n{body}\nEND APPLICATION;\n")
}

/// Every diagnostic, as the command line prints it.
pub fn report(project: &Project) -> String {
    let diagnostics = compile(project).diagnostics;
    diagnostics.iter().map(|found| render(found, project, "", Colour::Plain) + "\n").collect()
}

/// The image to simulate. It panics with the diagnostics if there is none.
#[track_caller]
pub fn image(project: &Project) -> Image {
    compile(project).simulated.unwrap_or_else(|| panic!("{}", report(project)))
}

pub fn run_scenarios(mut suite: Suite) -> Report {
    while suite.step() {}
    suite.report()
}

/// Also checks that there is a scenario, and that the project has no warning.
#[track_caller]
pub fn assert_scenarios_pass(project: &Project) {
    let found = run_scenarios(Suite::new(image(project)));
    let failures: Vec<_> = found
        .outcomes
        .iter()
        .filter(|outcome| outcome.failure.is_some())
        .map(ToString::to_string)
        .collect();
    assert!(!found.outcomes.is_empty(), "the project has no scenario");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(report(project), "");
}

impl Bench {
    /// One application as a lone file.
    #[track_caller]
    pub fn lone(body: &str) -> Self {
        Self::of(&Project::of([("a.upg", &*application(body))]))
    }

    /// See [`project`].
    #[track_caller]
    pub fn with(body: &str, settings: &str) -> Self {
        Self::of(&project(body, settings))
    }

    #[track_caller]
    pub fn of(project: &Project) -> Self {
        let image = image(project);
        Self(Simulation::starting_at(image.clone(), start_of(image.app())).unwrap())
    }

    /// The same app afresh, with its second 0 at this local time.
    pub fn starting(self, local: &str) -> Self {
        Self(Simulation::starting_at(self.0.target.image, local.parse().unwrap()).unwrap())
    }

    /// Sets a value, as a user would.
    #[track_caller]
    pub fn put(&mut self, name: &str, value: f64) -> &mut Self {
        self.0.set_values([(name, value)], "test").unwrap();
        self
    }

    pub fn run(&mut self, seconds: u32) -> &mut Self {
        for _ in 0..seconds {
            self.0.step();
        }
        self
    }

    /// The values of names that are separated by spaces.
    #[track_caller]
    pub fn read(&self, names: &str) -> Vec<f64> {
        names.split(' ').map(|name| self.value_named(name).unwrap()).collect()
    }

    /// Sets `input` to each value for a second, and returns what `output` is after each.
    #[track_caller]
    pub fn respond(&mut self, input: &str, values: &[f64], output: &str) -> Vec<f64> {
        let mut responses = Vec::new();
        for &value in values {
            self.put(input, value).run(1);
            responses.push(self.value_named(output).unwrap());
        }
        responses
    }

    /// The events since the last call, a line each.
    pub fn log(&mut self) -> Vec<String> {
        self.take_events()
            .iter()
            .map(|event| format!("{} {}: {}", event.kind.label(), event.name, event.text))
            .collect()
    }
}

impl Deref for Bench {
    type Target = Runtime;
    fn deref(&self) -> &Runtime {
        &self.0.target.runtime
    }
}

impl DerefMut for Bench {
    fn deref_mut(&mut self) -> &mut Runtime {
        &mut self.0.target.runtime
    }
}

/// The diagram `D`. Each of `blocks` is `Name:type`, and each of `wires` is `input=source`.
pub fn diagram(blocks: &str, wires: &str) -> String {
    let blocks = toml_lines(blocks, ':');
    let wires = toml_lines(wires, '=');
    format!("format = 1\nname = 'D'\n[blocks]\n{blocks}[wires]\n{wires}")
}

/// The example whose programs are diagrams.
pub fn air_handler() -> Project {
    crate::example!("air-handler": "plantroom.toml" "duct.upg" "fan.fbd" "unit.fbd")
}

/// A line for each word of `pairs` that has a key and a value on either side of `separator`.
fn toml_lines(pairs: &str, separator: char) -> String {
    let mut lines = String::new();
    for pair in pairs.split_whitespace() {
        let Some((key, value)) = pair.split_once(separator) else { continue };
        if value.parse::<f64>().is_ok() {
            lines += &format!("'{key}' = {value}\n");
        } else {
            lines += &format!("'{key}' = '{value}'\n");
        }
    }
    lines
}
