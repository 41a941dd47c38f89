//! What a program has after a restart.

use plantroom_core::project::Project;
use plantroom_core::runtime::Kept;
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, diagram, project};
use plantroom_testbench::example;

const COUNTING: &str = "OUTPUTS Sum; Mean; ROUTINE R VAR n; BUFFER Last[3];
    BEGIN n := n + 1; Last.INSERT(n); Sum <- Last.SUM; Mean <- n; END;";
const MEAN: &str = "channels.'A.Mean'.maths = { function = 'mean' }";

/// A loop that integrates 1 a second, a delay of 20 s, and a latch.
fn drawn(settings: &str) -> Project {
    let blocks = "Start:input Pi:Pid Wait:OnDelay Hold:SetLatch";
    let wires = "Pi.Enable=1 Pi.Setpoint=1 Pi.Gain=1 Pi.Integral=1 Pi.High=100
        Wait.In=1 Wait.Seconds=20 Hold.Set=Start";
    let manifest = format!("format = 1\n{settings}\n[programs.D]\nsource = 'd.fbd'\n");
    Project::of([("plantroom.toml", &*manifest), ("d.fbd", &*diagram(blocks, wires))])
}

fn with_resume(mut project: Project, source: &str) -> Project {
    let manifest = project.files.get_mut("plantroom.toml").unwrap();
    *manifest = manifest.replace(
        &format!("source = \"{source}\""),
        &format!("source = \"{source}\"\nresume = true"),
    );
    project
}

/// Another run of the same app that starts `outage` seconds later, with what a gateway would have stored.
fn restarted(bench: &Bench, outage: i64) -> Bench {
    let stored = serde_json::to_string(&[bench.kept(), bench.kept_programs()].concat()).unwrap();
    let image = bench.0.target.image.clone();
    let start =
        bench.wall_time().local(image.app().time_zone()) + jiff::SignedDuration::from_secs(outage);
    let mut next = Bench(Simulation::starting_at(image, start).unwrap());
    let refused = next.restore_what_fits(&serde_json::from_str::<Vec<Kept>>(&stored).unwrap());
    assert_eq!(refused, []);
    next
}

fn after_ten_seconds(project: &Project) -> Bench {
    let mut bench = Bench::of(project);
    bench.put("D.Start", 1.0).run(1).put("D.Start", 0.0).run(9);
    assert_eq!(bench.read("D.Pi.Out D.Wait.Out D.Hold.Out"), [11.0, 0.0, 1.0]);
    bench
}

#[test]
fn a_diagram_goes_on_with_its_integral_its_timer_and_its_latch() {
    let mut bench = restarted(&after_ten_seconds(&drawn("")), 120);
    assert_eq!(bench.log(), ["system D: goes on from its state of 2m ago"]);
    assert_eq!(bench.run(10).read("D.Pi.Out D.Wait.Out D.Hold.Out"), [21.0, 0.0, 1.0]);
    assert_eq!(bench.run(1).read("D.Wait.Out"), [1.0]);
}

#[test]
fn after_a_long_outage_or_with_a_lost_clock_a_diagram_starts_afresh() {
    for (settings, outage, reason) in [
        ("", 1800, "its state is 30m old, and it resumes only within 30m"),
        ("resume_within = '1m'", 120, "its state is 2m old, and it resumes only within 1m"),
        ("", -3600, "the clock is behind the time at which its state was stored"),
    ] {
        let mut bench = restarted(&after_ten_seconds(&drawn(settings)), outage);
        assert_eq!(bench.log(), [format!("system D: starts afresh: {reason}")]);
        // A latch is persistent, so it outlasts any outage.
        assert_eq!(bench.run(11).read("D.Pi.Out D.Wait.Out D.Hold.Out"), [12.0, 0.0, 1.0]);
    }
}

#[test]
fn the_project_can_allow_a_longer_outage_or_none() {
    let patient = after_ten_seconds(&drawn("resume_within = '2d'"));
    assert_eq!(restarted(&patient, 86_400).run(1).read("D.Pi.Out"), [12.0]);
    let mut never = drawn("");
    never.files.get_mut("plantroom.toml").unwrap().push_str("resume = false\n");
    assert_eq!(restarted(&after_ten_seconds(&never), 1).run(1).read("D.Pi.Out"), [2.0]);
}

#[test]
fn a_script_starts_afresh_unless_its_project_asks() {
    let plain = project(COUNTING, MEAN);
    assert_eq!(restarted(Bench::of(&plain).run(5), 1).run(1).read("A.Sum A.Mean"), [1.0, 1.0]);
    let resuming = with_resume(plain, "a.upg");
    assert_eq!(restarted(Bench::of(&resuming).run(5), 1).run(1).read("A.Sum A.Mean"), [15.0, 3.5]);
}

#[test]
fn a_stopped_program_does_not_resume_when_it_is_started_again() {
    let mut bench = Bench::of(&with_resume(project(COUNTING, ""), "a.upg"));
    bench.run(5).stop_program("A", "test").unwrap();
    let mut bench = restarted(&bench, 1);
    bench.start_program("A", "test").unwrap();
    assert_eq!(bench.run(1).read("A.Sum"), [1.0]);
}

#[test]
fn a_task_file_that_resumes_keeps_its_relay_and_goes_on_updating() {
    let station =
        example!("pump-station": "plantroom.toml" "level.txt" "guard.spl" "report.gps" "well.upg");
    let mut bench = Bench::of(&with_resume(station, "level.txt"));
    assert_eq!(bench.run(100).put("Well.Level", 160.0).run(6).read("Level.RELAY_1"), [1.0]);
    // The well starts again at 100 cm, which is between the two limits.
    let mut bench = restarted(&bench, 5);
    assert_eq!(bench.run(4).read("Level.RELAY_1"), [1.0]);
    assert_eq!(bench.put("Well.Level", 20.0).run(6).read("Level.RELAY_1"), [0.0]);
}

#[test]
fn a_pid_leaves_either_limit_as_soon_as_the_error_turns_after_that_limit_has_moved() {
    let wires = "Pi.Enable=1 Pi.Gain=2 Pi.Integral=10 Pi.Actual=Actual Pi.Low=Low Pi.High=High";
    let loop_ =
        Project::of([("d.fbd", &*diagram("Actual:input Low:input High:input Pi:Pid", wires))]);
    for (limit, sign) in [("High", 1.0), ("Low", -1.0)] {
        let mut bench = Bench::of(&loop_);
        bench.put("Low", -100.0).put("High", 100.0).put("Actual", -6.0 * sign).run(120);
        assert_eq!(bench.put(limit, 30.0 * sign).run(10).read("Pi.Out"), [30.0 * sign]);
        assert_eq!(bench.put("Actual", sign).run(1).read("Pi.Out"), [27.8 * sign]);
    }
}

#[test]
fn a_task_file_that_is_stopped_while_it_waits_for_a_read_works_when_it_is_started_again() {
    let station =
        example!("pump-station": "plantroom.toml" "level.txt" "guard.spl" "report.gps" "well.upg");
    let mut bench = Bench::of(&station);
    // An update begins at each even second.
    bench.run(4).run_at(Micros::seconds(4));
    bench.stop_program("Level", "test").unwrap();
    bench.run(5).start_program("Level", "test").unwrap();
    assert_eq!(bench.put("Well.Level", 160.0).run(8).read("Level.RELAY_1"), [1.0]);
}
