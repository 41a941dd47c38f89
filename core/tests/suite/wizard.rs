//! Each wizard application controls its plant model, whatever the answers.

use plantroom_core::compile::compile;
use plantroom_core::openbas::wizard::{Answers, Application, QuestionKind, applications};
use plantroom_core::openbas::{KeywordLanguage, translate};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, assert_scenarios_pass, image};

fn application(id: &str) -> Application {
    applications().into_iter().find(|application| application.id == id).unwrap()
}

fn answers(text: &str) -> Answers {
    text.split_whitespace()
        .filter_map(|pair| pair.split_once('='))
        .map(|(key, answer)| (key.to_owned(), answer.to_owned()))
        .collect()
}

/// Which end of each question's range is answered.
#[derive(Clone, Copy, Debug)]
enum Extreme {
    /// The least number, and the first choice.
    Low,
    High,
}

fn answers_at(extreme: Extreme, application: &Application) -> Answers {
    let mut answers = Answers::new();
    for question in &application.questions {
        let answer = match (&question.kind, extreme) {
            (QuestionKind::Number { least, .. }, Extreme::Low) => least.to_string(),
            (QuestionKind::Number { most, .. }, Extreme::High) => most.to_string(),
            (QuestionKind::Choice(choices), Extreme::Low) => choices[0].clone(),
            (QuestionKind::Choice(choices), Extreme::High) => choices[choices.len() - 1].clone(),
            _ => continue,
        };
        answers.insert(question.key.clone(), answer);
    }
    answers
}

/// The projects for the defaults, and for the two extremes.
fn variants(application: &Application) -> [Project; 3] {
    let low = answers_at(Extreme::Low, application);
    let high = answers_at(Extreme::High, application);
    [Answers::new(), low, high].map(|answers| {
        let project = application.project(&answers);
        project.unwrap_or_else(|reason| panic!("{} {answers:?}: {reason}", application.id))
    })
}

fn assert_controls_its_plant(id: &str) {
    for project in variants(&application(id)) {
        assert_scenarios_pass(&project);
    }
}

macro_rules! controls_its_plant {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            assert_controls_its_plant(&stringify!($name).replace('_', "-"));
        })*

        #[test]
        fn every_application_but_the_blank_one_has_a_test() {
            assert_eq!([$(stringify!($name)),*].len() + 1, applications().len());
        }
    };
}

controls_its_plant! {
    air_handler rooftop chiller fan_coil vav pumps lighting
    power ventilators thermostat touch_screen conversion alarms
}

#[test]
fn translating_through_all_six_languages_leaves_the_code_unchanged() {
    for application in applications() {
        let english = application.project(&Answers::new()).unwrap();
        let wanted = image(&english);
        let mut project = english.clone();
        for (_, language) in KeywordLanguage::NAMES.into_iter().rev() {
            let translated =
                translate(&project, project.find("script_1.txt").unwrap(), language).unwrap();
            assert_ne!(translated, project);
            project = translated;
            let found = image(&project);
            let case = format!("{} in {language:?}", application.id);
            assert!(found.app().code == wanted.app().code, "{case}");
            assert!(found.app().services == wanted.app().services, "{case}");
            assert!(found.app().channels == wanted.app().channels, "{case}");
        }
        assert_eq!(project, english);
    }
}

#[test]
fn the_answers_name_the_points_and_set_the_hours() {
    let given = answers(
        "name.FAN=Ventilateur sensor.SUPPLY_AIR=12 days=--W----- opens=7:30 closes=8:00 language=French switched=yes",
    );
    let project = application("air-handler").project(&given).unwrap();
    let definitions = &project.files["script_def.txt"];
    assert!(definitions.contains("DEFINIR SB_2 = Ventilateur  // Supply fan"));
    assert!(definitions.contains("EA_CONFIGURATION SUPPLY_AIR = 12"));
    let mut bench = Bench::of(&project);
    assert_eq!(bench.run(60).read("Main.Ventilateur"), [1.0]);
    assert_eq!(bench.put("Plant.ENABLE_SWITCH", 0.0).run(1).read("Main.Ventilateur"), [0.0]);
    assert_eq!(bench.put("Plant.ENABLE_SWITCH", 1.0).run(1800).read("Main.Ventilateur"), [0.0]);
    assert!(
        compile(&project).image.unwrap().app().points().find("Plant.Supply").is_none(),
        "a gateway gets no model"
    );
}

#[test]
fn a_wrong_answer_is_refused_with_its_reason() {
    for (given, reason) in [
        ("setpoint=90", "Supply air, °C: give a number from 14 to 24"),
        ("opens=25:00", "From: write it like `7:30`"),
        ("setpiont=20", "did you mean `setpoint`"),
        ("name.FAN=IF", "a word of the language"),
        ("name.FAN=DAMPER", "twice"),
        ("name.FAN=TAG language=German", "`TAG` is a word of the language in GERMAN"),
        ("name.NOTHING=X", "inputs and outputs"),
    ] {
        let refusal = application("air-handler").project(&answers(given)).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{given}: {refusal}");
    }
}

#[test]
fn each_picture_shows_every_output_and_every_alarm_of_its_program() {
    for application in applications() {
        let answers = answers_at(Extreme::High, &application);
        let image = compile(&application.project(&answers).unwrap()).image.unwrap();
        let symbols = &image.app().pictures[0].symbols;
        for alarm in image.app().alarms.iter().filter(|alarm| alarm.failure.is_none()) {
            let is_shown = symbols.iter().any(|symbol| symbol.alarms.contains(&alarm.name));
            assert!(is_shown, "{}: {}", application.id, alarm.name);
        }
        let terminals = application.terminals(&answers).unwrap();
        for output in terminals.iter().filter(|point| point.object.contains("O_")) {
            let name = format!("Main.{}", output.name);
            let is_shown = symbols.iter().any(|symbol| symbol.values().any(|value| *value == name));
            assert!(is_shown, "{}: {name}", application.id);
        }
    }
}

#[test]
fn the_blank_template_has_each_models_terminals() {
    let counts =
        variants(&application("blank")).map(|project| image(&project).app().channels.len());
    // The low end also has the two examples of wireless points.
    assert_eq!(counts, [18, 20, 8]);
}

#[test]
fn every_master_reads_its_example_points_on_its_port() {
    for master in ["Modbus", "BACnet", "Optomux", "N2"] {
        for (dual_core, port) in [("no", "COM2"), ("yes", "COM3")] {
            let given = format!(
                "network=N2 master={master} master_baud=19200 dual_core={dual_core} wired_examples=yes"
            );
            let mut bench = Bench::of(&application("blank").project(&answers(&given)).unwrap());
            let bus = bench.app().buses.iter().find(|bus| bus.name == port).unwrap();
            assert_eq!(bus.line.baud, 19_200, "{given}");
            let point = bench.app().points().find("Main.EXAMPLE_NUMBER").unwrap().clone();
            assert_eq!(point.name, format!("Main.{port}_2.EXAMPLE_NUMBER"), "{given}");
            assert_eq!(bench.put(&point.name, 7.0).run(3).read(&point.name), [7.0], "{given}");
        }
    }
}

#[test]
fn a_master_takes_the_third_port_where_the_application_uses_the_second() {
    let project = application("power").project(&answers("master=Optomux")).unwrap();
    let definitions = &project.files["script_def.txt"];
    assert!(definitions.contains("needs a dual core for it.\nCOMM 3 PROTOCOL_OPTO22_MASTER"));
}

#[test]
fn the_blank_template_has_the_samples_as_comments_in_its_language() {
    let with = application("blank").project(&answers("samples=yes language=German")).unwrap();
    assert!(with.files["script_1.txt"].contains("// BA_1 = TIMER 1 OSZILLATOR 8"));
    let without = application("blank").project(&Answers::new()).unwrap();
    assert!(image(&with).app().code == image(&without).app().code);
}
