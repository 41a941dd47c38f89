//! The scheduler, and state that outlives an app.

use std::sync::Arc;

use plantroom_core::app::BusId;
use plantroom_core::project::Project;
use plantroom_core::runtime::{Kept, PortEvent, Runtime};
use plantroom_core::time::{Micros, WallTime};
use plantroom_testbench::bench::{Bench, HEATING, image, project};

const COUNTER: &str = "OUTPUTS N; ROUTINE R BEGIN N <- N + 1; END;";

/// A program in which the least difference grows, so that no two runs agree by chance.
fn chaos() -> Project {
    Project::of([("a.upg", include_str!("../../../tests/fixtures/chaos.upg"))])
}

#[test]
fn late_ticks_do_not_drift() {
    let mut bench = Bench::lone(COUNTER);
    for _ in 0..1000 {
        let late = bench.next_due() + Micros::millis(37);
        bench.run_at(late);
    }
    assert_eq!(bench.next_due(), Micros::seconds(1000));
    assert_eq!(bench.read("N"), [1000.0]);
}

#[test]
fn missed_ticks_are_not_made_up_for() {
    let mut bench = Bench::lone(COUNTER);
    bench.run_at(Micros::millis(60_500));
    bench.run_at(Micros::millis(60_900));
    assert_eq!(bench.next_due(), Micros::seconds(61));
    assert_eq!(bench.read("N"), [1.0]);
}

#[test]
fn a_step_of_the_wall_clock_neither_bursts_nor_stalls_the_ticks() {
    let mut bench = Bench::lone(COUNTER);
    for time in [0, 4_000_000_000_000, i64::MAX, i64::MIN] {
        let now = bench.now();
        bench.set_wall_time(now, WallTime(time));
        bench.run(5);
    }
    assert_eq!(bench.read("N"), [20.0]);
}

#[test]
fn a_steady_tick_allocates_nothing() {
    let group = "OUTPUTS X; COLLECTION C IS TYPEDEF OUTPUTS V; END; INSTANCE I IS V = X; END; END;
        GROUP G OF COLLECTION C SELECT ALL SORT BY V ITERATOR Up BEGIN V := G.V.MEDIAN + 1; END; END;
        ROUTINE R BEGIN CALL(G.Up); END;";
    for project in [Project::of(HEATING), chaos(), project(group, "")] {
        let mut bench = Bench::of(&project);
        bench.run(2);
        assert_eq!(allocation_counter::measure(|| _ = bench.run(1000)).count_total, 0);
    }
}

#[test]
fn a_copy_of_the_state_has_the_same_future() {
    let mut bench = Bench::of(&chaos());
    let mut copy = Bench(bench.run(50).0.clone());
    assert_eq!(bench.run(50).state(), copy.run(50).state());
}

#[test]
fn a_new_version_takes_over_what_keeps_its_name() {
    let version = |first: &str| {
        format!(
        "INPUTS T ALARMS Hot; OUTPUTS {first} Out; Size;
        ROUTINE R VAR {first} n; BUFFER B[9]; BEGIN n := n + 1; B.INSERT(n); Out <- n; Size <- B.SIZE; END;"
    )
    };
    let settings = "alarms.'A.T.Hot' = { condition = 'over', limit = 5, on_delay = '3s' }";
    let mut bench = Bench::with(&version(""), settings);
    bench.put("A.T", 9.0).run(2).0.replace(image(&project(&version("New;"), settings)));
    assert_eq!(bench.read("A.Out A.T A.New"), [2.0, 9.0, 0.0]);
    assert_eq!(bench.run(2).read("A.Out A.Size A.T.Hot"), [4.0, 4.0, 1.0]);
}

#[test]
fn a_tuned_parameter_survives_a_push_unless_the_project_changes_it() {
    // The value after a push with these settings, and the lines in the log.
    let after = |settings: &str| {
        let mut bench = Bench::with("PARAMETERS P;", "parameters.'A.P'.value = 1");
        bench
            .put("A.P", 7.0)
            .run(1)
            .0
            .target
            .replace(image(&project("PARAMETERS Q; P;", settings)));
        (bench.read("A.P")[0], bench.log().len())
    };
    assert_eq!(after("parameters.'A.P' = { value = 1, unit = 's' }"), (7.0, 1));
    assert_eq!(after("parameters.'A.P' = { value = 2 }"), (2.0, 2));
    assert_eq!(after("parameters.'A.P' = { value = 1, max = 5 }"), (1.0, 2));
}

#[test]
fn a_latched_alarm_and_a_stopped_program_survive_a_restart() {
    let settings = "alarms.'A.T.Hot' = { condition = 'over', limit = 5, reset = 'acknowledge' }";
    let mut before = Bench::with("INPUTS T ALARMS Hot;", settings);
    before.put("A.T", 9.0).run(1).put("A.T", 0.0).run(1).stop_program("A", "test").unwrap();
    let stored = serde_json::to_string(&before.kept()).unwrap();
    let mut after = Bench::with("INPUTS T ALARMS Hot;", settings);
    after.restore(&serde_json::from_str::<Vec<Kept>>(&stored).unwrap());
    assert_eq!(after.run(1).read("A.T.Hot"), [1.0]);
    assert_eq!(after.0.target.frame().stopped, ["A"]);
}

#[test]
fn the_portal_status_follows_the_connection_to_the_broker() {
    let body = "OUTPUTS Status; Errors; Missing;
        ROUTINE R BEGIN
            Status <- SYSSTAT.PortalStatus(1);
            Errors <- SYSSTAT.PortalErrorCounter(1);
            Missing <- SYSSTAT.PortalStatus(Missing * 0 + 2);
        END;";
    let bench = Bench::with(body, "buses.cloud.kind = 'mqtt'");
    // The simulator opens every port at once, so this takes a runtime of its own.
    let mut runtime = Runtime::new(Arc::clone(bench.app()), WallTime(0));
    let mut after = |event: Option<PortEvent>| {
        let now = runtime.next_program_due();
        if let Some(event) = event {
            runtime.port_event(BusId::at(0), event, now);
        }
        runtime.run_at(now);
        ["A.Status", "A.Errors", "A.Missing"].map(|name| runtime.value_named(name).unwrap())
    };
    assert_eq!(after(None), [0.0, 0.0, 1.0]);
    assert_eq!(after(Some(PortEvent::Closed("refused".to_owned()))), [3.0, 1.0, 1.0]);
    assert_eq!(after(Some(PortEvent::Opened)), [2.0, 0.0, 1.0]);
}
