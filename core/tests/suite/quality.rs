//! Quality on its way from devices through wires, code and blocks, and programs' plans for a bad input.

use std::sync::Arc;

use plantroom_core::app::ProgramId;
use plantroom_core::bus::optomux::{Module, Modules, Slave};
use plantroom_core::project::Project;
use plantroom_core::protocol::{Command, Reading};
use plantroom_core::runtime::Quality::{self, Failed, Good, Stale};
use plantroom_core::simulator::Misbehaviour;
use plantroom_core::wmpro_http::View;
use plantroom_testbench::bench::{Bench, application, diagram, image, report};
use plantroom_testbench::example;

/// Long enough for a silent device to fail, and for one that answers again to be asked.
const SETTLING: u32 = 15;

/// The devices `X`, `Y` and `Z` measure 10, 20 and 60, each on a bus of its own.
fn plant(settings: &str, files: &[(&str, &str)]) -> Project {
    let mut manifest = format!("format = 1\n{settings}\n");
    for (name, value) in [("X", 10), ("Y", 20), ("Z", 60)] {
        manifest += &format!(
            "[buses.bus{name}]\n[devices.{name}]\nbus = 'bus{name}'\nunit = 1\n\
             registers.V = {{ address = 0 }}\nregisters.W = {{ address = 9, access = 'write' }}\n\
             simulation.values.V = {value}\n"
        );
    }
    Project::of([("plantroom.toml", &*manifest)].into_iter().chain(files.iter().copied()))
}

/// The program `A`, whose inputs `X` and `Y` are wired from those devices.
fn script(body: &str, settings: &str) -> Project {
    let settings = format!(
        "programs.A.source = 'a.upg'\nwires.'A.X' = 'X.V'\nwires.'A.Y' = 'Y.V'\n{settings}"
    );
    plant(&settings, &[("a.upg", &application(body))])
}

/// The diagram `A`, whose inputs `X`, `Y` and `Z` are wired from those devices.
fn drawn(blocks: &str, wires: &str) -> Project {
    let settings = "programs.A.source = 'a.fbd'\n\
        wires = { 'A.X' = 'X.V', 'A.Y' = 'Y.V', 'A.Z' = 'Z.V' }";
    let blocks = format!("X:input Y:input Z:input Out:output {blocks}");
    plant(settings, &[("a.fbd", &diagram(&blocks, wires))])
}

#[track_caller]
fn running(project: &Project) -> Bench {
    let mut bench = Bench::of(project);
    bench.run(3);
    bench
}

fn silence<'b>(bench: &'b mut Bench, device: &str) -> &'b mut Bench {
    bench.0.set_misbehaviour(device, Misbehaviour::Silent).unwrap();
    bench.run(SETTLING)
}

fn mend<'b>(bench: &'b mut Bench, device: &str) -> &'b mut Bench {
    bench.0.set_misbehaviour(device, Misbehaviour::None).unwrap();
    bench.run(SETTLING)
}

fn reading(bench: &mut Bench, name: &str) -> Option<Reading> {
    let get = Command::Get { names: vec![name.to_owned()] };
    bench.0.target.carry_out(&get, "test").unwrap().readings.first().copied()
}

/// Of names that are separated by spaces.
fn qualities(bench: &mut Bench, names: &str) -> Vec<Quality> {
    names.split(' ').map(|name| reading(bench, name).map_or(Good, |found| found.quality)).collect()
}

fn hold(bench: &mut Bench, name: &str, value: f64) {
    let command = serde_json::json!({ "type": "override", "name": name, "value": value });
    bench.0.target.carry_out(&serde_json::from_value(command).unwrap(), "test").unwrap();
}

#[test]
fn an_output_is_as_bad_as_what_it_is_worked_out_from_and_no_worse() {
    let body = "INPUTS X; Y; OUTPUTS Sum; OfY; Decided; Late;
        ROUTINE R VAR Scratch; Before; BEGIN
          Scratch := X; Sum <- Scratch + Y;
          Scratch := Y; OfY <- Scratch;
          IF X > 99 THEN Decided <- 1; ENDIF;
          Late <- Before; Before := X;
        END;";
    let names = "A.Sum A.OfY A.Decided A.Late";
    let mut bench = running(&script(body, ""));
    assert_eq!(qualities(&mut bench, names), [Good; 4]);
    bench.0.set_misbehaviour("X", Misbehaviour::Silent).unwrap();
    assert_eq!(qualities(bench.run(2), "A.Sum"), [Stale]);
    assert_eq!(qualities(bench.run(SETTLING), names), [Failed, Good, Failed, Failed]);
    let origin = reading(&mut bench, "A.Sum").unwrap().origin.unwrap();
    assert_eq!(bench.app().points().all()[origin].name, "X.V");
    assert_eq!(qualities(mend(&mut bench, "X"), names), [Good; 4]);
}

#[test]
fn quality_passes_from_program_to_program_and_a_loop_does_not_keep_itself_bad() {
    let body = "INPUTS X; Y; OUTPUTS Out; ROUTINE R BEGIN Out <- Out + X + Y; END;";
    let settings = "programs.A.source = 'a.upg'\nprograms.B.source = 'a.upg'\n\
        wires = { 'A.X' = 'X.V', 'A.Y' = 'B.Out', 'B.X' = 'A.Out', 'Y.W' = 'B.X' }";
    let mut bench = running(&plant(settings, &[("a.upg", &application(body))]));
    assert_eq!(qualities(silence(&mut bench, "X"), "A.Out B.X B.Out"), [Failed; 3]);
    assert_ne!(bench.read("Y.W"), bench.run(1).read("Y.W"), "the output is still sent");
    assert_eq!(qualities(mend(&mut bench, "X"), "A.Out B.X B.Out"), [Good; 3]);
}

#[test]
fn a_default_is_marked_as_a_substitute_and_is_otherwise_good() {
    let body = "INPUTS X; OUTPUTS Out; Asked; ROUTINE R BEGIN Out <- X; END;
        ROUTINE Ask BEGIN Asked <- ISGOOD(X); END;";
    let settings = "programs.A.source = 'a.upg'\nwires.'A.X' = { source = 'X.V', default = 5 }";
    let mut bench = running(&plant(settings, &[("a.upg", &application(body))]));
    assert!(!reading(&mut bench, "A.X").unwrap().substituted);
    assert_eq!(qualities(silence(&mut bench, "X"), "A.X A.Out"), [Good; 2]);
    assert!(reading(&mut bench, "A.X").unwrap().substituted);
    assert_eq!(bench.read("A.Out A.Asked"), [5.0, 1.0]);
}

#[test]
fn an_override_makes_good_all_that_follows_it() {
    let mut bench = running(&drawn("Lag:Filter", "Lag.In=X Out=Lag.Out"));
    assert_eq!(qualities(silence(&mut bench, "X"), "A.Out"), [Failed]);
    hold(&mut bench, "A.Lag.In", 4.0);
    assert_eq!(qualities(bench.run(1), "A.X A.Lag.In A.Out"), [Failed, Good, Good]);
}

#[test]
fn a_selector_has_the_quality_of_what_it_selects() {
    let wires = "S.IfOn=X S.IfOff=Y Out=S.Out M.In1=Y M.In2=X M.In3=Z M.In4=1 By.Switch=X";
    let mut bench = running(&drawn("S:Select M:Multiplex By:Select", wires));
    assert_eq!(qualities(silence(&mut bench, "X"), "A.Out A.By.Out"), [Good, Failed]);
    assert_eq!(qualities(bench.put("A.S.Switch", 1.0).run(1), "A.Out"), [Failed]);
    for (index, quality) in [(1.0, Good), (2.0, Failed), (3.0, Good), (4.0, Good)] {
        assert_eq!(qualities(bench.put("A.M.Index", index).run(1), "A.M.Out"), [quality]);
    }
}

#[test]
fn what_is_remembered_or_filtered_from_a_bad_input_is_bad_for_as_long_as_that_is() {
    let blocks = "A:SampleHold B:MovingStatistics C:Previous E:Integrator F:Ramp G:MeterTotal
        H:OnDelay I:SetLatch J:Counter K:Rate";
    let wires = "A.In=X B.In=X C.In=X E.In=X F.In=X G.In=X H.In=X I.Set=X J.Up=X K.In=X Out=A.Out";
    let names = "A.Out A.B.Mean A.C.Out A.E.Out A.F.Out A.G.Out A.H.Out A.I.Out A.J.Count A.K.Out";
    let mut bench = running(&drawn(blocks, wires));
    assert_eq!(qualities(silence(&mut bench, "X"), names), [Failed; 10]);
    assert_eq!(qualities(mend(&mut bench, "X"), names), [Good; 10]);

    let body = "INPUTS X; Y; OUTPUTS Averaged; Buffered; Once;
        ROUTINE Note VAR HasRun; BUFFER Last[3]; BEGIN
          Averaged <- X; Buffered <- Last.SUM;
          IF NOT HasRun THEN Last.INSERT(X); Once <- X; HasRun := 1; ENDIF;
        END;";
    let mut bench = running(&script(body, "channels.'A.Averaged'.maths.function = 'mean'"));
    assert_eq!(qualities(silence(&mut bench, "X"), "A.Averaged A.Buffered A.Once"), [Failed; 3]);
}

#[test]
fn quality_passes_through_a_nested_diagram() {
    let mut project = drawn("Inner:Inner", "Inner.In=X Out=Inner.Out");
    let inner = diagram("In:input Out:output Plus:Add", "Plus.A=In Out=Plus.Out");
    project.files.insert("inner.fbd".to_owned(), inner.replace("'D'", "'Inner'"));
    assert_eq!(qualities(silence(&mut running(&project), "X"), "A.Out"), [Failed]);
}

#[test]
fn a_fallback_is_good_until_its_backup_fails_too() {
    let wires = "F.In=X F.Backup=Y Out=F.Out Is.In=F.Out";
    let mut bench = running(&drawn("F:Fallback Is:IsGood", wires));
    assert_eq!(qualities(silence(&mut bench, "Y"), "A.Out"), [Good]);
    assert_eq!(bench.read("A.Out A.Is.Out"), [10.0, 1.0]);
    assert_eq!(qualities(silence(&mut bench, "X"), "A.Out A.Is.Out"), [Failed, Good]);
    assert_eq!(bench.read("A.Is.Out"), [0.0]);
    assert_eq!(qualities(mend(&mut bench, "Y"), "A.Out"), [Good]);
    assert_eq!(bench.read("A.Out A.Is.Out"), [20.0, 1.0]);
}

#[test]
fn the_mean_and_the_median_leave_out_what_is_not_good() {
    let wires = "A.Used=3 A.In1=X A.In2=Y A.In3=Z B.Used=3 B.In1=X B.In2=Y B.In3=Z";
    let project = drawn("A:GoodMean B:GoodMedian", wires);
    assert_eq!(report(&project), "");
    let mut bench = running(&project);
    let names = "A.A.Out A.B.Out A.A.Count";
    assert_eq!(bench.read(names), [30.0, 20.0, 3.0]);
    assert_eq!(silence(&mut bench, "X").read(names), [40.0, 40.0, 2.0]);
    assert_eq!(qualities(silence(&mut bench, "Y"), names), [Good; 3]);
    assert_eq!(qualities(silence(&mut bench, "Z"), names), [Failed, Failed, Good]);
}

#[test]
fn a_bad_value_trips_no_alarm_even_in_the_tick_in_which_it_recovers() {
    let body = "INPUTS X; Y; OUTPUTS Out ALARMS Low; PARAMETERS Less;
        ROUTINE R BEGIN Out <- X - Less; END;";
    let alarm = "alarms.'A.Out.Low' = { condition = 'under', limit = 5 }";
    let mut bench = Bench::of(&script(body, &format!("{alarm}\nchannels.'A.Out'.value = 10")));
    silence(bench.run(3), "X").put("A.Less", 8.0).put("X.V", 30.0);
    assert_eq!(bench.run(2).read("A.Out A.Out.Low"), [2.0, 0.0]);
    assert_eq!(mend(&mut bench, "X").read("A.Out"), [22.0]);
    assert!(!bench.log().iter().any(|line| line.contains("A.Out.Low")));
    assert_eq!(bench.put("A.Less", 28.0).run(2).read("A.Out.Low"), [1.0]);
}

#[test]
fn a_script_that_asks_has_handled_the_fault_in_each_language() {
    let scripts = [
        (
            "a.upg",
            "APPLICATION A INPUTS In; OUTPUTS Out;
             ROUTINE R BEGIN Out <- In; IF NOT ISGOOD(In) THEN Out <- 7; ENDIF; END; END APPLICATION;",
            ["A.In", "A.Out"],
        ),
        (
            "a.gps",
            "ROUTINE R BEGIN CHANNEL[2] <- CHANNEL[1];
             IF NOT ISGOOD(CHANNEL[1]) THEN CHANNEL[2] <- 7; ENDIF; END;",
            ["A.CHANNEL[1]", "A.CHANNEL[2]"],
        ),
        ("script_1.txt", "AO_1 = AI_1\nIF AI_1 IS NOT GOOD THEN AO_1 = 7\nEND\n", ["A.AI_1", "A.AO_1"]),
    ];
    for (path, text, [input, output]) in scripts {
        let settings = format!("programs.A.source = '{path}'\nwires.'{input}' = 'X.V'");
        let project = plant(&settings, &[(path, text)]);
        assert_eq!(report(&project), "", "{path}");
        let mut bench = running(&project);
        assert_eq!(bench.read(output), [10.0], "{path}");
        assert_eq!(qualities(silence(&mut bench, "X"), output), [Good], "{path}");
        assert_eq!(bench.read(output), [7.0], "{path}");
    }
}

#[test]
fn a_released_name_still_means_what_its_script_says() {
    let text = "DEFINE RES_FLT_1 = GOOD\nGOOD = 3\nIF AI_1 IS GOOD THEN AO_1 = 1\nEND\n";
    let mut bench = Bench::of(&Project::of([("script_1.txt", text)]));
    assert_eq!(bench.respond("AI_1", &[0.0, 3.0], "AO_1"), [0.0, 1.0]);
    let named = diagram("ISGOOD:input Out:output", "Out=ISGOOD");
    assert_eq!(report(&Project::of([("a.fbd", &*named)])), "");
}

#[test]
fn a_task_file_that_looks_at_its_error_code_has_handled_the_fault() {
    let reads = "!META\n* UPDATE 1\n!PARAMS\n0 4 UINT16 H 12\n!VARS\n0 PARAMVAL P0\n";
    let logs = "!CONDS\n0 VARGEVAL V0 0\n!ACTS\n0 RELAYON 1 1\n!REACTS\n* C0 ACT A0\n";
    for (asks, quality) in [("", Failed), ("1 PARAMERC P0\n", Good)] {
        let mut bench = running(&Project::of([("t.txt", &*format!("{reads}{asks}{logs}"))]));
        assert_eq!(qualities(&mut bench, "RELAY_1"), [Good]);
        let device = bench.app().devices[0].name.clone();
        assert_eq!(qualities(silence(&mut bench, &device), "RELAY_1"), [quality]);
    }
}

#[test]
fn a_statistic_of_a_group_counts_only_the_selected_members() {
    let project = example!("mbus-heat-meter": "plantroom.toml" "heat-meter.upg" "totals.upg");
    assert_eq!(report(&project), "");
    let mut bench = running(&project);
    silence(bench.run(30), "North").run(120);
    assert_eq!(bench.read("Totals.Meters"), [1.0]);
    assert_eq!(qualities(&mut bench, "North.Power Totals.Power"), [Failed, Good]);
}

#[test]
fn wmpros_api_gives_no_number_for_a_bad_channel() {
    let settings = "programs.A.source = 'a.gps'\nwires.'A.CHANNEL[1]' = 'X.V'";
    let text = "ROUTINE R BEGIN CHANNEL[2] <- CHANNEL[1] + 1; END;";
    let mut bench = running(&plant(settings, &[("a.gps", text)]));
    let read =
        |bench: &Bench| View::new(&bench.0.target, "test").unwrap().read("p507x2y0z0").unwrap();
    assert_eq!(read(&bench), "11");
    assert_eq!(read(silence(&mut bench, "X")), "NaN");
}

/// A value at position 0 of every kind of module, which has failed.
struct FailedModules;

impl Modules for FailedModules {
    fn read(&self, _: Module, position: u32) -> Option<(f64, bool)> {
        (position == 0).then_some((1.0, false))
    }

    fn is_unusable(&self, _: Module, position: u32) -> bool {
        position == 0
    }
}

#[test]
fn the_optomux_slave_does_not_serve_a_bad_value() {
    let mut slave = Slave::new(0);
    let mut ask = |line: &str| slave.answer(line.as_bytes(), &FailedModules).unwrap().reply;
    ask(">00A??");
    ask(">01A??");
    assert_eq!(ask(">00M??"), b"N07\r");
    assert!(ask(">01L0001??").starts_with(b"A????"));
}

const COUNTER: &str = "INPUTS X; Y; OUTPUTS Ticks; Pump;
    ROUTINE R BEGIN Ticks <- Ticks + 1; Pump <- X + Y; END;";

#[test]
fn a_program_that_holds_stands_still_and_goes_on_by_itself() {
    let mut bench = running(&script(COUNTER, "programs.A.on_bad_input = 'hold'"));
    bench.log();
    let held = silence(&mut bench, "X").read("A.Ticks A.Pump");
    assert_eq!(bench.put("Y.V", 1.0).run(5).read("A.Ticks A.Pump"), held);
    assert_eq!(
        bench.0.target.frame().programs[0].to_string(),
        "A holds its outputs for lack of A.X"
    );
    assert_eq!(mend(&mut bench, "X").read("A.Pump"), [11.0]);
    assert_eq!(bench.0.target.frame().programs, []);
    let mut log = bench.log();
    log.retain(|line| line.contains(" A: "));
    assert_eq!(
        log,
        ["fault A: holds its outputs for lack of X.V", "system A: runs again: its inputs are good"]
    );
}

#[test]
fn a_program_goes_to_its_safe_values_stays_there_over_a_push_and_can_be_run_by_hand() {
    let settings = "programs.A.on_bad_input = 'safe'\nwires.'Z.W' = 'A.Pump'\nwires.'Y.W' = 'A.Ticks'\n\
        channels = { 'A.Pump' = { safe = 2, manual_override = true }, 'Y.W' = { safe = 99 } }";
    let project = script(COUNTER, settings);
    let mut bench = running(&project);
    assert_eq!(silence(&mut bench, "X").read("A.Pump Z.W Y.W"), [2.0, 2.0, 99.0]);
    bench.0.replace(image(&project));
    assert_eq!(qualities(&mut bench, "A.Pump"), [Failed]);
    assert_eq!(bench.run(1).read("A.Pump Z.W Y.W"), [2.0, 2.0, 99.0]);
    hold(&mut bench, "A.Pump", 5.0);
    assert_eq!(bench.run(2).read("Z.W"), [5.0]);
}

#[test]
fn a_snapshot_keeps_doubts_and_pauses() {
    let mut bench = running(&script(COUNTER, "programs.A.on_bad_input = 'hold'"));
    let snapshot = silence(&mut bench, "X").snapshot();
    let resumed = snapshot.resume(Arc::clone(bench.app())).unwrap();
    assert_eq!(resumed.snapshot(), snapshot);
    assert!(resumed.is_paused(ProgramId(0)));
    assert!(resumed.is_unusable(bench.app().points().find("A.Pump").unwrap()));
}

#[test]
fn a_device_value_with_no_plan_gets_a_warning_and_any_plan_ends_it() {
    let unplanned = script(COUNTER, "");
    assert_eq!(report(&unplanned).matches("W0501").count(), 2);
    image(&unplanned);
    assert_eq!(report(&script(COUNTER, "programs.A.on_bad_input = 'run'")), "");
    let watching = script("INPUTS X; Y; XStatus; YStatus;", "wires.'A.XStatus' = 'X.Status'");
    assert_eq!(report(&watching).matches("W0501").count(), 1);
}
