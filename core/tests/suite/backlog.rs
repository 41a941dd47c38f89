//! The simulator's news, held back for a client that is still drawing.

use std::collections::BTreeMap;

use plantroom_core::compile::compile;
use plantroom_core::protocol::{Command, Notice, Request};
use plantroom_core::runtime::Event;
use plantroom_core::simulator::{Backlog, Simulator};
use plantroom_core::time::{Micros, WallTime};
use plantroom_testbench::bench::project;

/// What a client makes of the notices: its chart, and its log.
type Seen = (BTreeMap<WallTime, Vec<Option<f64>>>, Vec<Event>);

fn ask(simulator: &mut Simulator, command: Command) -> Vec<Notice> {
    simulator.handle(&Request { id: 1, command })
}

/// It counts and prints in every second.
fn running_at(speed: f64) -> Simulator {
    let project = project("OUTPUTS N; ROUTINE R BEGIN N <- N + 1; PRINT(N); END;", "");
    let mut simulator = Simulator::default();
    ask(&mut simulator, Command::push(compile(&project).simulated.unwrap().bytes()));
    ask(&mut simulator, Command::Run { speed });
    simulator
}

fn advance(simulator: &mut Simulator) -> Vec<Notice> {
    simulator.advance(Micros::SECOND, || true)
}

fn seen_in(notices: Vec<Notice>) -> Seen {
    let (mut chart, mut log) = Seen::default();
    for notice in notices {
        match notice {
            Notice::Frame(frame) => {
                chart.extend(frame.simulation.unwrap().trail);
                chart.insert(frame.time, frame.values.into_iter().map(Some).collect());
            }
            Notice::Events { events } => log.extend(events),
            _ => {}
        }
    }
    (chart, log)
}

#[test]
fn frames_that_wait_become_one_with_every_sample_and_every_event() {
    for speed in [3.0, 500.0] {
        let mut simulator = running_at(speed);
        let mut one_by_one: Vec<_> = (0..6).flat_map(|_| advance(&mut simulator)).collect();
        one_by_one.extend(ask(&mut simulator, Command::Pause));
        let mut backlog = Backlog::default();
        backlog.add(one_by_one.clone());
        let joined = backlog.take();
        assert!(matches!(
            joined[..],
            [Notice::Frame(_), Notice::Events { .. }, Notice::Done { .. }]
        ));
        assert_eq!(seen_in(joined), seen_in(one_by_one));
        assert_eq!(backlog.take(), []);
    }
}

#[test]
fn a_fast_run_fills_the_backlog_and_a_slow_one_does_not() {
    for (speed, is_full) in [(1.0, false), (1000.0, true)] {
        let mut simulator = running_at(speed);
        let mut backlog = Backlog::default();
        for _ in 0..40 {
            backlog.add(advance(&mut simulator));
        }
        assert_eq!(backlog.is_full(), is_full, "{speed}");
    }
}

#[test]
fn a_run_too_fast_to_watch_is_not_held_up_and_keeps_samples_from_all_of_its_time() {
    let project = project("OUTPUTS N; ROUTINE R BEGIN N <- N + 1; END;", "");
    let mut simulator = Simulator::default();
    ask(&mut simulator, Command::push(compile(&project).simulated.unwrap().bytes()));
    ask(&mut simulator, Command::Run { speed: 10_000.0 });
    let mut backlog = Backlog::default();
    for _ in 0..60 {
        backlog.add(advance(&mut simulator));
        assert!(!backlog.is_full());
    }
    let (chart, _) = seen_in(backlog.take());
    let counts: Vec<f64> = chart.values().map(|values| values[0].unwrap()).collect();
    assert!(counts.len() <= 6002, "{} samples", counts.len());
    assert!(counts[0] == 1.0 && counts.windows(2).all(|pair| pair[1] - pair[0] < 2000.0));
}

#[test]
fn a_frame_is_not_joined_with_one_of_the_past_or_of_another_run() {
    for command in [Command::Seek { second: 1 }, Command::Reset] {
        let mut simulator = running_at(5.0);
        let mut notices = advance(&mut simulator);
        notices.extend(ask(&mut simulator, command));
        let mut backlog = Backlog::default();
        backlog.add(notices.clone());
        assert_eq!(backlog.take(), notices);
    }
}
