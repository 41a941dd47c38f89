//! Stored state is whole, and is found again by name.

use std::sync::Arc;

use plantroom_core::app::{App, VerifiedApp};
use plantroom_core::openbas::wizard::{Answers, applications};
use plantroom_core::project::Project;
use plantroom_core::replay::{self, Chunk};
use plantroom_core::runtime::{Runtime, Snapshot};
use plantroom_core::simulator::Simulation;
use plantroom_testbench::bench::{Bench, HEATING, air_handler, image, project};
use plantroom_testbench::example;

const FORMAT_1: [&[u8]; 3] = [
    include_bytes!("../../../tests/fixtures/format-1/heating.recording"),
    include_bytes!("../../../tests/fixtures/format-1-plant/data/recording/00000001.recording"),
    include_bytes!("../../../tests/fixtures/format-1-plant/data/recording/00000002.recording"),
];

fn through_json(runtime: &Runtime) -> Snapshot {
    serde_json::from_slice(&serde_json::to_vec(&runtime.snapshot()).unwrap()).unwrap()
}

/// One run is replaced by its own stored state after every second, and must go on as one that is left alone.
#[track_caller]
fn assert_state_is_whole(project: &Project, seconds: u32) {
    let mut straight = Bench::of(project);
    let mut resumed = Bench::of(project);
    for second in 0..seconds {
        straight.run(1);
        let snapshot = through_json(resumed.run(1));
        assert!(
            snapshot == straight.snapshot(),
            "{} parts in second {second}",
            straight.app().name
        );
        let restored = snapshot.resume(Arc::clone(resumed.app())).unwrap();
        resumed.continue_as(&restored);
    }
}

#[test]
fn a_snapshot_holds_all_the_state_of_every_language() {
    assert_state_is_whole(&Project::of(HEATING), 30);
    assert_state_is_whole(&air_handler(), 30);
    assert_state_is_whole(
        &example!("pump-station": "plantroom.toml" "level.txt" "guard.spl" "report.gps" "well.upg"),
        400,
    );
    assert_state_is_whole(
        &example!("mbus-heat-meter": "plantroom.toml" "heat-meter.upg" "totals.upg"),
        30,
    );
    for application in applications() {
        assert_state_is_whole(&application.project(&Answers::default()).unwrap(), 15);
    }
}

#[test]
fn a_snapshot_fits_an_app_in_which_everything_has_another_place() {
    let counting = "OUTPUTS Sum; PARAMETERS Step; ROUTINE R VAR n; BUFFER Last[3];
        BEGIN n := n + Step; Last.INSERT(n); Sum <- Last.SUM; END;";
    let manifest =
        "format = 1\n[programs.Air]\nsource = 'script_1.txt'\n[programs.A]\nsource = 'a.upg'\n";
    let mut before = project(counting, "");
    before.files.insert(
        "script_1.txt".to_owned(),
        "AO_1 = PROP_CTRL PV AI_1 EEPROM ADF_1 SP 2 PB 90 MIN 0 MAX 100 INTEG 1".to_owned(),
    );
    before.files.insert("plantroom.toml".to_owned(), manifest.to_owned());
    let mut after = before.clone();
    after.files.insert(
        "first.upg".to_owned(),
        "APPLICATION F OUTPUTS X; ROUTINE R BUFFER B[2]; BEGIN X <- 7; END; END APPLICATION;"
            .to_owned(),
    );
    after.files.insert(
        "plantroom.toml".to_owned(),
        manifest.replace("[programs.Air]", "[programs.F]\nsource = 'first.upg'\n[programs.Air]"),
    );

    let mut straight = Bench::of(&before);
    straight.put("A.Step", 2.0).run(5);
    let mut moved = straight.snapshot().resume(Arc::clone(image(&after).app())).unwrap();
    straight.run(3);
    while moved.next_due() <= straight.now() {
        moved.run_at(moved.next_due());
    }
    assert_eq!(straight.read("A.Sum"), [42.0]);
    for name in ["A.Sum", "A.Step", "Air.AO_1"] {
        assert_eq!(moved.value_named(name), straight.value_named(name), "{name}");
    }
    assert_eq!(moved.value_named("F.X"), Ok(7.0));
}

#[test]
fn a_snapshot_that_would_overfill_a_buffer_is_refused() {
    let mut bench = Bench::lone("ROUTINE R BUFFER B[5]; BEGIN B.INSERT(1); END;");
    let mut smaller = App::clone(bench.run(5).app());
    smaller.buffers[0].capacity = 2;
    assert!(bench.snapshot().resume(Arc::new(VerifiedApp::new(smaller).unwrap())).is_none());
}

#[test]
fn each_recording_of_format_1_replays_bit_for_bit() {
    for recording in FORMAT_1 {
        let mut replay = Bench(Simulation::of_recording(recording, None).unwrap());
        assert!(replay.run(500).0.seconds() > 1);
        assert_eq!(replay.0.replayer().unwrap().status().mismatch, None);
    }
}

#[test]
fn a_damaged_state_of_format_1_is_refused_or_runs_and_never_panics() {
    let chunks: Vec<_> =
        replay::chunks(replay::read_body(FORMAT_1[2]).unwrap()).map(|(chunk, _)| chunk).collect();
    let Chunk::State { state, .. } = chunks[1] else { panic!("a stretch starts with a state") };
    let mut refused = 0;
    // The slots come first and are only numbers, so the end is where the structure is.
    for place in (state.len() - 500..state.len()).step_by(3) {
        let mut damaged = state.to_vec();
        damaged[place] ^= 0x05;
        let state = Chunk::State { state: &damaged, follows_on: false };
        let recording =
            [replay::header(), chunks[0].to_bytes(), state.to_bytes(), chunks[2].to_bytes()]
                .concat();
        match Simulation::of_recording(&recording, None) {
            Ok(mut simulation) => simulation.step(),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 10, "{refused}");
}

#[test]
fn a_state_of_a_later_format_is_named() {
    let image = Chunk::Image(image(&project("", "")).bytes()).to_bytes();
    let state =
        Chunk::State { state: br#"{"format": 9, "state": []}"#, follows_on: false }.to_bytes();
    let refusal =
        Simulation::of_recording(&[replay::header(), image, state].concat(), None).unwrap_err();
    assert!(
        refusal.to_string().contains("has format 9, and this Plantroom reads up to format 2"),
        "{refusal}"
    );
}
