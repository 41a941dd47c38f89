//! The project around a random program: a second program, a Modbus device, channel maths and a watcher.

use std::fmt;

use plantroom_core::project::Project;
use plantroom_core::time::Micros;
use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;
use crate::bench::Bench;

/// The second at which [`RandomProject::wiggle`] overrides an output, and for how long.
const OVERRIDE_AT: usize = 4;
const OVERRIDE_FOR: Micros = Micros::seconds(2);

/// A simulation starts on a Monday at midnight, so these calendars change within its first seconds.
pub const SETTINGS: Rules = &[
    (
        "calendar",
        &[
            "{ periodic = [{ every = '4s', length = '2s' }] }",
            "{ periodic = [{ every = '7s', length = '1s', start = '3s' }] }",
            "{ week = [{ days = 'Mon-Fri', from = '00:00', to = '00:01' }] }",
        ],
    ),
    ("alarm", &["{ $trip, hysteresis = $margin, on_delay = $delay, off_delay = $delay$reset }"]),
    (
        "trip",
        &[
            "condition = 'over', limit = 0.5",
            "condition = 'under', limit = 0.5",
            "condition = 'bigger', limit = 1",
            "condition = 'smaller', limit = 1",
            "condition = 'between', limit = 0.5, limit2 = 4",
            "condition = 'outside', limit = -1, limit2 = 2",
            "condition = 'equals', limit = 0",
        ],
    ),
    ("margin", &["0", "0.25"]),
    ("delay", &["'0s'", "'0s'", "'2s'"]),
    ("reset", &["", "", ", reset = 'acknowledge'"]),
    ("curve", &["{ points = [[-2, 6], [0, 1], [3, 2]] }", "{ points = [[0, 0], [100, 1]] }"]),
    (
        "maths",
        &[
            "{ function = 'filter', factor = 0.5 }",
            "{ function = '$periodic', period = '5s' }",
            "{ function = '$periodic', period = '3s' }",
            "{ function = '$plain' }",
        ],
    ),
    ("periodic", &["mean", "min", "max", "variance", "deviation", "change", "last_change", "sum"]),
    (
        "plain",
        &[
            "difference",
            "count_over",
            "count_under",
            "count_pulses",
            "hour_meter",
            "rtd",
            "thermistor",
            "polynomial",
        ],
    ),
    ("interval", &["'1s'", "'300ms'", "'3s'"]),
    ("plan", &["'run'", "'hold'", "'safe'"]),
];

/// It reports the main program's first output, and is sent that too.
const METER: &str = "
buses.field.baud = 19200
devices.Meter.bus = 'field'
devices.Meter.unit = 1
devices.Meter.interval = $interval
devices.Meter.registers.Reading = { table = 'input', address = 0, type = 'float32', min = -2, max = 1000 }
devices.Meter.registers.Demand = { address = 8, type = 'int16', scale = 0.1, access = 'write' }
programs.A.on_bad_input = $plan
";

/// It gives an alarm and a calendar to a project whose languages have none.
const WATCHER: &str = "APPLICATION Watch
  INPUTS Seen ALARMS Odd; OUTPUTS Count; CALENDARS Shift;
  ROUTINE Main BEGIN Count <- Count + Seen.Odd + Shift; END;
END APPLICATION;";
const WATCHER_SETTINGS: &str = "
programs.Watch.source = 'watch.upg'
alarms.'Watch.Seen.Odd' = $alarm
calendars.'Watch.Shift' = $calendar
";

/// A project that compiles. It is printed as its files, so that a failing case can be tried by hand.
#[derive(Clone)]
pub struct RandomProject {
    pub project: Project,
    /// The full names of the inputs that no wire feeds. There is at least one.
    pub inputs: Vec<String>,
    /// The main program's. The first may be overridden.
    pub outputs: [String; 2],
}

/// What a project has besides its main program. The texts are lines or values of the project file.
#[derive(Clone, Debug)]
struct Surroundings {
    partner: Option<Program>,
    meter: Option<String>,
    watcher: Option<String>,
    maths: Option<String>,
}

pub fn around(
    main: BoxedStrategy<Program>,
    partner: BoxedStrategy<Program>,
) -> BoxedStrategy<RandomProject> {
    let perhaps = |form| prop::option::weighted(0.35, text(form, &[SETTINGS]));
    let partner = prop::option::weighted(0.4, partner);
    let surroundings =
        (partner, perhaps(METER), perhaps(WATCHER_SETTINGS), perhaps("$maths")).prop_map(
            |(partner, meter, watcher, maths)| Surroundings { partner, meter, watcher, maths },
        );
    (main, surroundings).prop_map(|(main, surroundings)| assemble(main, surroundings)).boxed()
}

impl RandomProject {
    /// Does what a user does before `second` runs: sets the inputs from `row`, and once overrides an output.
    pub fn wiggle(&self, bench: &mut Bench, second: usize, row: &[f64]) {
        for (input, &value) in self.inputs.iter().zip(row.iter().cycle()) {
            bench.put(input, value);
        }
        if second == OVERRIDE_AT {
            bench.start_override(&self.outputs[0], 0.5, Some(OVERRIDE_FOR), "test").unwrap();
        }
    }
}

impl fmt::Debug for RandomProject {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (path, text) in &self.project.files {
            writeln!(formatter, "\n--- {path}\n{text}")?;
        }
        Ok(())
    }
}

fn assemble(main: Program, surroundings: Surroundings) -> RandomProject {
    let [first_input, second_input, third_input] = main.full_inputs();
    let outputs = main.full_outputs();
    let [first_output, second_output] = &outputs;
    let mut inputs = vec![first_input];
    let mut manifest = format!("format = 1\n{}", main.entry());
    manifest += &format!("channels.'{first_output}'.manual_override = true\n");
    let mut files = vec![(main.path(), main.text)];

    if let Some(partner) = surroundings.partner {
        let [fed, free @ ..] = partner.full_inputs();
        manifest += &partner.entry();
        manifest += &wire(&fed, first_output);
        manifest += &wire(&second_input, &partner.full_outputs()[0]);
        inputs.extend(free);
        files.push((partner.path(), partner.text));
    } else {
        inputs.push(second_input);
    }
    if let Some(meter) = surroundings.meter {
        manifest += &meter;
        manifest += &format!("devices.Meter.simulation.values.Reading = '{first_output}'\n");
        manifest += &wire(&third_input, "Meter.Reading");
        manifest += &wire("Meter.Demand", first_output);
    } else {
        inputs.push(third_input);
    }
    if let Some(watcher) = surroundings.watcher {
        manifest += &watcher;
        manifest += &wire("Watch.Seen", second_output);
        files.push(("watch.upg".to_owned(), WATCHER.to_owned()));
    }
    if let Some(maths) = surroundings.maths {
        manifest += &format!("channels.'{second_output}'.maths = {maths}\n");
    }

    files.push(("plantroom.toml".to_owned(), manifest));
    let project = Project::of(files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    RandomProject { project, inputs, outputs }
}

fn wire(sink: &str, source: &str) -> String {
    format!("wires.'{sink}' = '{source}'\n")
}
