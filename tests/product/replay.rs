//! A real agent's recording, played again.

use crate::harness::*;
use crate::peers::*;

/// A device that is read far more often than the counter ticks, and feeds it.
const TANK: &str = "[devices.Tank]
bus = 'line'
unit = 2
interval = '50ms'
timeout = '1s'
registers.Level = { table = 'input', address = 8 }
[wires]
'Count.Step' = 'Tank.Level'";

fn await_two_ticks(agent: &Agent) {
    let before = agent.get("Count.Ticks");
    agent.await_match("Count.Ticks", |ticks| ticks >= before + 2.0);
}

#[test]
fn a_recording_with_bus_traffic_replays_exactly_and_shows_what_an_edit_would_change() {
    let folder = site("", TANK);
    let _pair = serial_pair(&folder);
    let slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    let agent = pushed(folder, "ours");

    // The recording takes in a change, a push, a restart and a device that falls silent.
    agent.await_value("Count.Step", 200.0);
    agent.run("set Count.Gain=0.1").ok();
    await_two_ticks(&agent);
    agent.run("push site").ok();
    let agent = agent.restart("TERM");
    await_two_ticks(&agent);
    drop(slave);
    agent.await_match("Tank.Timeouts", |timeouts| timeouts > 0.0);
    agent.run("set Count.Gain=0").ok();
    await_two_ticks(&agent);
    let sum = agent.run("get Count.Sum").ok();
    agent.run("record day.recording").ok();

    let same = agent.folder.run("replay day.recording --watch Count.Sum");
    assert!(same.stderr.contains("bit for bit"), "{same:?}");
    assert_eq!(same.ok().rsplit(',').next(), sum.split('=').nth(1));
    agent.folder.write("site/src/count.upg", COUNTER.replace("Step * Gain", "Step * Gain * 2"));
    let edited = agent.folder.run("replay day.recording --with site");
    let summary = "Outputs that differ: 1. The recorded inputs do not react";
    assert!(edited.stderr.contains(summary), "{edited:?}");
    assert!(edited.stdout.starts_with("Count.Sum first differs at"), "{edited:?}");
    assert!(edited.stdout.contains(" +00:00: "), "{edited:?}");

    let mut torn = agent.folder.read("day.recording");
    torn.pop();
    agent.folder.write("torn.recording", torn);
    agent.folder.run("replay torn.recording").fails(1, "is damaged after");
    assert!(
        agent.folder.run("replay day.recording --watch Count.Sun").stderr.contains("did you mean")
    );
}

#[test]
fn recording_can_be_switched_off() {
    let agent = Agent::start_with(Folder::with_counter(), "--record off");
    agent.run("push site").ok();
    agent.run("record a.recording").fails(1, "--record off");
    assert!(!agent.folder.path("data/recording").exists());
}

#[test]
fn times_keep_their_columns_and_say_their_offset() {
    let folder = Folder::with_counter();
    let settings = format!("timezone = 'Asia/Kolkata'\n{COUNTER_PROJECT}history = true");
    folder.write("site/plantroom.toml", settings);
    let agent = Agent::start(folder);
    agent.run("push site").ok();
    await_two_ticks(&agent);
    agent.run("record day.recording").ok();

    let replay = "replay day.recording --watch Count.Sum";
    for (command, length) in
        [(replay, "2026-01-05 07:00:00".len()), ("versions", "2026-01-05 07:00".len())]
    {
        let outcome = agent.run(command);
        assert!(
            outcome.stderr.contains("Times are in the zone Asia/Kolkata, at UTC+05:30."),
            "{outcome:?}"
        );
        assert_eq!(last_time_in(&outcome.ok()).len(), length, "{command}");
    }
    for command in [replay, "versions", "history Count.Sum", "events"] {
        for (zone, offset) in [("plant", "+05:30"), ("utc", "+00:00")] {
            let table = agent.run(&format!("{command} --times {zone}")).ok();
            let time = last_time_in(&table);
            assert!(
                time.ends_with(offset) && time.parse::<jiff::Timestamp>().is_ok(),
                "{command}: {time}"
            );
        }
    }
}

fn last_time_in(table: &str) -> &str {
    let mut cells = table.lines().last().unwrap().split([',', '\t']);
    cells.find(|cell| cell.contains(':')).unwrap()
}
