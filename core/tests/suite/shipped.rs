//! Every example and every wizard application keeps its rules under stress, and leaves no failure untold.

use plantroom_core::openbas::wizard::{Answers, Application, QuestionKind, SENSORS, applications};
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::stress::{FailureStudy, Search, Stress};
use plantroom_core::time::Micros;
use plantroom_testbench::all_examples;
use plantroom_testbench::bench::{Bench, assert_scenarios_pass, image};

const SEED: u64 = 1;
const RUNS_FOR_DEFAULTS: u64 = 64;
const RUNS_FOR_OTHER_ANSWERS: u64 = 8;
/// Longer than the slowest alarm for a sensor takes.
const WATCH: Micros = Micros::seconds(600);
/// Nickel in °F, 4–20 mA, NTC, A99 in °F, 0–10 V, a thermocouple and silicon in °F.
const SENSOR_TYPES: [usize; 7] = [6, 5, 12, 8, 4, 10, 7];

fn application(id: &str) -> Application {
    applications().into_iter().find(|application| application.id == id).unwrap()
}

fn project_for(id: &str, answers: &[(&str, &str)]) -> Project {
    let answers = answers.iter().map(|&(key, answer)| (key.to_owned(), answer.to_owned()));
    application(id).project(&answers.collect()).unwrap()
}

/// The `round`th choice of each question, an end of each range, and another type for each sensor.
fn answers_of_round(application: &Application, round: usize) -> Answers {
    let mut answers = Answers::new();
    for (place, question) in application.questions.iter().enumerate() {
        // Neighbouring questions are out of step, so that more than all-first and all-last is tried.
        let turn = round + place;
        let answer = match &question.kind {
            QuestionKind::Number { least, most, .. } => [least, most][turn % 2].to_string(),
            QuestionKind::Choice(choices) => choices[turn % choices.len()].clone(),
            _ => continue,
        };
        answers.insert(question.key.clone(), answer);
    }
    let mut inputs = application.terminals(&answers).unwrap();
    inputs.retain(|point| point.sensor.is_some());
    for (place, input) in inputs.iter().enumerate() {
        let sensor = SENSOR_TYPES[(round + place) % SENSOR_TYPES.len()];
        answers.insert(format!("sensor.{}", input.name), sensor.to_string());
    }
    answers
}

/// Enough for each choice of each question to have its turn.
fn rounds_for(application: &Application) -> usize {
    let choices = application.questions.iter().map(|question| match &question.kind {
        QuestionKind::Choice(choices) => choices.len(),
        _ => 2,
    });
    choices.max().unwrap()
}

#[track_caller]
fn assert_survives(project: &Project, runs: u64, case: &str) {
    let stress = Stress::new(image(project)).unwrap();
    let mut search = Search::new(&stress, SEED, Some(runs)).unwrap();
    while search.step() {}
    assert!(!search.has_found(), "{case}\n{}", search.report());
    assert_eq!(search.runs(), runs, "{case}");
    let table = FailureStudy::new(&stress, WATCH).unwrap().whole_table();
    assert!(!table.rows.is_empty(), "{case}: nothing can fail");
    assert_eq!(table.untold(), 0, "{case}\n{table}");
}

fn assert_survives_whatever_the_answers(id: &str) {
    let application = application(id);
    assert_survives(&project_for(id, &[]), RUNS_FOR_DEFAULTS, id);
    for round in 0..rounds_for(&application) {
        let answers = answers_of_round(&application, round);
        let case = format!("{id} {answers:?}");
        let project = application.project(&answers).unwrap_or_else(|why| panic!("{case}: {why}"));
        assert_survives(&project, RUNS_FOR_OTHER_ANSWERS, &case);
        // The first round has a sensor in °F.
        if round == 0 {
            assert_scenarios_pass(&project);
        }
    }
}

macro_rules! survives_stress {
    ($($name:ident)*) => {
        mod survives_stress {
            $(#[test]
            fn $name() {
                super::assert_survives_whatever_the_answers(&stringify!($name).replace('_', "-"));
            })*
        }

        #[test]
        fn every_application_but_the_blank_one_is_stressed() {
            assert_eq!([$(stringify!($name)),*].len() + 1, applications().len());
        }
    };
}

survives_stress! {
    air_handler rooftop chiller fan_coil vav pumps lighting
    power ventilators thermostat touch_screen conversion alarms
}

#[test]
fn every_example_passes_its_scenarios_and_survives_stress() {
    for (folder, project) in all_examples() {
        assert_scenarios_pass(&project);
        assert_survives(&project, RUNS_FOR_DEFAULTS, &folder);
    }
}

#[test]
fn every_output_of_every_application_has_a_safe_value() {
    for application in applications() {
        let image = image(&application.project(&Answers::new()).unwrap());
        let terminals = application.terminals(&Answers::new()).unwrap();
        for output in terminals.iter().filter(|point| point.object.contains("O_")) {
            let name = format!("Main.{}", output.name);
            let channel = image.app().channels.iter().find(|channel| channel.name == name).unwrap();
            assert!(channel.settings.safe.is_some(), "{}: {name}", application.id);
        }
    }
}

#[test]
fn every_stored_register_of_every_application_has_a_name() {
    for application in applications() {
        let image = image(&application.project(&answers_of_round(&application, 1)).unwrap());
        for parameter in &image.app().parameters {
            assert!(
                !parameter.name.starts_with("Main.AD"),
                "{}: {}",
                application.id,
                parameter.name
            );
        }
    }
}

#[test]
fn a_fan_coil_heats_a_room_of_ten_degrees_with_every_type_of_sensor() {
    for (sensor, label) in SENSORS.iter().enumerate() {
        let project = project_for("fan-coil", &[("sensor.ROOM", &sensor.to_string())]);
        let mut bench = Bench::of(&project);
        bench.put("Plant.Room", 10.0).run(5);
        assert_eq!(bench.read("Main.HEATING_VALVE Main.COOLING_VALVE"), [1.0, 0.0], "{label}");
        let (room, settings) =
            if label.ends_with("°F") { (50.0, [71.6, 7.2]) } else { (10.0, [22.0, 4.0]) };
        assert_eq!(bench.read("Main.ROOM")[0].round(), room, "{label}");
        assert_eq!(bench.read("Main.ROOM_WANTED Main.SETBACK"), settings, "{label}");
    }
}

#[test]
fn an_outdoor_sensor_in_the_other_unit_is_converted_to_the_rooms() {
    for (room, outdoor, wanted) in [("6", "1", [86.0, 53.6]), ("1", "6", [30.0, 12.0])] {
        let project = project_for("rooftop", &[("sensor.ROOM", room), ("sensor.OUTDOOR", outdoor)]);
        assert_eq!(Bench::of(&project).run(2).read("Main.OUTDOOR_AIR Main.LOCKOUT"), wanted);
    }
}

#[test]
fn a_fire_loop_on_a_dead_device_stops_the_fan_and_is_reported() {
    let mut project = project_for("air-handler", &[]);
    let manifest = project.files.get_mut(MANIFEST).unwrap();
    *manifest = manifest.replace("= \"Plant.FIRE_LOOP\"", "= \"Panel.Loop\"");
    manifest.push_str(
        "[buses.rs485]\n[devices.Panel]\nbus = 'rs485'\nunit = 1
        registers.Loop = { table = 'discrete', address = 0 }\nsimulation.values.Loop = 1",
    );
    let scenario = "scenario Dead\nexpect Main.FAN within 40s\nfail Panel
        expect Main.INPUT_FAULT.Alarm and not Main.FAN within 15s";
    project.files.insert("checks.scenario".to_owned(), scenario.to_owned());
    assert_scenarios_pass(&project);
}
