//! A test bench: compiles a script and runs it second by second.

use std::ops::{Deref, DerefMut};

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::{Colour, render};
use plantroom_core::image::Image;
use plantroom_core::project::Project;
use plantroom_core::runtime::Runtime;
use plantroom_core::scenario::{Report, Suite};
use plantroom_core::simulator::{Simulation, start_of};

pub struct Bench(pub Simulation);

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

pub fn application(body: &str) -> String {
    format!("APPLICATION A\n{body}\nEND APPLICATION;\n")
}

pub fn report(project: &Project) -> String {
    let diagnostics = compile(project).diagnostics;
    diagnostics.iter().map(|found| render(found, project, "", Colour::Plain) + "\n").collect()
}

#[track_caller]
pub fn image(project: &Project) -> Image {
    compile(project).simulated.unwrap_or_else(|| panic!("{}", report(project)))
}

pub fn run_scenarios(mut suite: Suite) -> Report {
    while suite.step() {}
    suite.report()
}

#[track_caller]
pub fn assert_scenarios_pass(project: &Project) {
    let found = run_scenarios(Suite::new(image(project)));
    let failures: Vec<_> = found
        .outcomes
        .iter()
        .filter(|outcome| outcome.failure.is_some())
        .map(ToString::to_string)
        .collect();
    assert!(!found.outcomes.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(report(project), "");
}

impl Bench {
    /// One application as a lone file.
    #[track_caller]
    pub fn lone(body: &str) -> Self {
        Self::of(&Project::of([("a.upg", &*application(body))]))
    }

    #[track_caller]
    pub fn with(body: &str, settings: &str) -> Self {
        Self::of(&project(body, settings))
    }

    #[track_caller]
    pub fn of(project: &Project) -> Self {
        let image = image(project);
        Self(Simulation::new(image.clone(), start_of(image.app())).unwrap())
    }

    pub fn starting(self, local: &str) -> Self {
        Self(Simulation::new(self.0.target.image, local.parse().unwrap()).unwrap())
    }

    #[track_caller]
    pub fn put(&mut self, name: &str, value: f64) -> &mut Self {
        self.0.set([(name, value)], "test").unwrap();
        self
    }

    pub fn run(&mut self, seconds: u32) -> &mut Self {
        (0..seconds).for_each(|_| self.0.step());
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
        values
            .iter()
            .map(|&value| self.put(input, value).run(1).value_named(output).unwrap())
            .collect()
    }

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
    let lines = |text: &str, mark| {
        let line = |(key, value): (&str, &str)| match value.parse::<f64>() {
            Ok(_) => format!("'{key}' = {value}\n"),
            Err(_) => format!("'{key}' = '{value}'\n"),
        };
        text.split_whitespace()
            .filter_map(|pair| pair.split_once::<char>(mark))
            .map(line)
            .collect::<String>()
    };
    format!(
        "format = 1\nname = 'D'\n[blocks]\n{}[wires]\n{}",
        lines(blocks, ':'),
        lines(wires, '=')
    )
}

pub fn air_handler() -> Project {
    crate::example!("air-handler": "plantroom.toml" "duct.upg" "fan.fbd" "unit.fbd")
}
