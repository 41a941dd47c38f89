//! What the bus monitor makes of frames that are not Modbus.

use plantroom_core::bus::describe_script_frame;
use plantroom_core::simulator::{DEFAULT_START, Simulation};
use plantroom_core::time::Micros;
use plantroom_testbench::all_examples;
use plantroom_testbench::bench::image;
use plantroom_testbench::wire::bytes;

#[test]
fn a_scripts_m_bus_telegrams_are_put_into_words() {
    let meter = image(&all_examples()["mbus-heat-meter"]);
    let mut simulation = Simulation::starting_at(meter, DEFAULT_START).unwrap();
    let runtime = &mut simulation.target.runtime;
    for _ in 0..100 {
        runtime.run_at(runtime.now() + Micros::millis(100));
    }
    let lines = runtime.traffic(0);
    let is_wake_up = |text: &str| text.starts_with("M-Bus address") && text.ends_with("initialise");
    assert!(lines.iter().any(|line| is_wake_up(&line.meaning)), "{lines:?}");
}

#[test]
fn a_scripts_frame_is_told_by_its_shape_and_no_other_is_guessed_at() {
    for (frame, meaning) in [
        ("E5", Some("M-Bus: acknowledged")),
        ("10 7B 05 80 16", Some("M-Bus address 5: request data")),
        ("68 07 07 68 08 05 72 78 56 34 12 93 16", Some("M-Bus address 5: data of meter 12345678")),
        ("02 54 3D 32 31 0D 0A", Some("\"T=21\"")),
        ("10 7B 05 81 16", None),
        ("01 FF 00", None),
    ] {
        assert_eq!(describe_script_frame(&bytes(frame)).as_deref(), meaning, "{frame}");
    }
}
