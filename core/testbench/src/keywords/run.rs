//! Runs a case: its scenario against virtual devices, or its `wire` section, which plays the first bus by hand.
//!
//! | A line of `wire` | Does |
//! | --- | --- |
//! | `sends 01 03 CRC` | waits for the gateway's next frame, which must be this one |
//! | `line 9600 8N1` | that frame went out with these settings |
//! | `answer 01 83 02 CRC` | lets these bytes arrive |
//! | `quiet` | nothing more has been sent |
//! | `wait 300` | lets so many milliseconds pass |
//! | `set A = 1, B = 2`, `expect A = 1, B = 2` | as in a scenario |
//! | `shows A decimals: Some(1)` | the debug form of that channel's settings has this text |

use plantroom_core::bus::hex;
use plantroom_core::image::Image;
use plantroom_core::project::Project;
use plantroom_core::scenario::Suite;
use plantroom_core::simulator::Simulation;

use super::case::Case;
use crate::bench::{Bench, run_scenarios};
use crate::wire::{self, Wire};

/// What did not go as the case expects.
pub fn faults(case: &Case, project: &Project, image: Image) -> Vec<String> {
    let mut faults = Vec::new();
    let mut log = Vec::new();
    if !case.run.is_empty() {
        // A scenario must expect something, and a case may look only at the log.
        let suite = Suite::of_text(image, &format!("scenario Case\n{}\nexpect 1 = 1\n", case.run));
        if !case.logs.is_empty() {
            log = log_of_scenario(&suite);
        }
        let outcomes = run_scenarios(suite).outcomes;
        let failed = outcomes.iter().filter(|outcome| outcome.failure.is_some());
        faults.extend(failed.map(ToString::to_string));
    }
    if !case.wire.is_empty() {
        let mut wire = Wire::of(project);
        let mut last_settings = String::new();
        for line in case.wire.lines() {
            if let Some(fault) = fault_of_line(&mut wire, &mut last_settings, line) {
                faults.push(fault);
                break;
            }
        }
        log.extend(wire.bench.log());
    }
    for text in &case.logs {
        if !log.iter().any(|event| event.contains(text)) {
            faults.push(format!("the log lacks `{text}`, and has {log:#?}"));
        }
    }
    faults
}

/// A scenario that cannot begin logs nothing.
fn log_of_scenario(suite: &Suite) -> Vec<String> {
    let Ok(simulation) = Simulation::of_scenario(suite, 0) else { return Vec::new() };
    let mut bench = Bench(simulation);
    let mut log = bench.log();
    while bench.0.player().is_some_and(|player| !player.is_done()) {
        log.extend(bench.run(1).log());
    }
    log
}

/// `last_settings` are those of the line when the last frame went out.
fn fault_of_line(wire: &mut Wire, last_settings: &mut String, line: &str) -> Option<String> {
    let (verb, rest) = line.split_once(' ').unwrap_or((line, ""));
    match verb {
        "" | "#" => {}
        "sends" => {
            let sent = wire.next();
            *last_settings = sent.line.to_string();
            if sent.bytes != wire::bytes(rest) {
                return Some(format!("`{line}`, but it sent {}", hex(&sent.bytes)));
            }
        }
        "line" if rest == last_settings => {}
        "line" => return Some(format!("`{line}`, but it was {last_settings}")),
        "shows" => {
            let (name, text) = rest.split_once(' ').unwrap();
            let channel = wire.bench.app().channels.iter().find(|channel| channel.name == name);
            let settings = format!("{:?}", channel.map(|channel| &channel.settings));
            if !settings.contains(text) {
                return Some(format!("`{line}`, but it has {settings}"));
            }
        }
        "answer" => {
            wire.say(rest);
        }
        "quiet" if wire.is_quiet() => {}
        "quiet" => return Some("`quiet`, but it has sent more".to_owned()),
        "wait" => {
            wire.wait(rest.parse().unwrap());
        }
        "set" => {
            for (name, value) in named_values(rest) {
                wire.bench.put(name, value);
            }
        }
        "expect" => {
            for (name, expected) in named_values(rest) {
                let found = wire.bench.value_named(name);
                if found != Ok(expected) {
                    return Some(format!("`{line}`, but `{name}` is {found:?}"));
                }
            }
        }
        _ => return Some(format!("`{line}` is no line of a `wire`")),
    }
    None
}

/// `A = 1, B = 2`
fn named_values(text: &str) -> Vec<(&str, f64)> {
    let mut values = Vec::new();
    for pair in text.split(',') {
        let (name, value) = pair.split_once('=').unwrap();
        values.push((name.trim(), value.trim().parse().unwrap()));
    }
    values
}
