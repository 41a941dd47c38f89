//! Routines, branches, sub-applications, wires and logs.

use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, HEATING};

#[test]
fn the_first_true_branch_runs() {
    let mut bench = Bench::lone(
        "INPUTS X; OUTPUTS Y; ROUTINE R BEGIN
          IF X > 8 THEN Y <- 3;
          ELSIF X > 4 THEN IF X = 5 THEN Y <- 5; ELSE Y <- 2; ENDIF;
          ELSIF X THEN Y <- 1;
          ELSE Y <- 0;
          ENDIF;
        END;",
    );
    assert_eq!(bench.respond("X", &[9.0, 6.0, 5.0, -1.0, 0.0], "Y"), [3.0, 2.0, 5.0, 1.0, 0.0]);
}

#[test]
fn routines_run_in_order_and_each_has_its_own_variables() {
    let mut bench = Bench::lone(
        "CHANNELS Trail;
        ROUTINE One VAR n; BEGIN n := n + 1; Trail <- 1; CALL(Later); END;
        ROUTINE Two VAR n; BEGIN n := n + 10; Trail <- Trail * 10 + 2; END;
        SUBROUTINE Later BEGIN Trail <- Trail * 10 + 3; END;",
    );
    assert_eq!(bench.run(2).read("Trail One.n Two.n"), [132.0, 2.0, 20.0]);
}

const SUMMER: &str = "APPLICATION Summer INPUTS In; OUTPUTS Total; PARAMETERS Bonus;
    ROUTINE Add BEGIN Total <- Total + In + Bonus; END;
    SUBROUTINE Zero BEGIN Total <- 0; END;
END APPLICATION;";

#[test]
fn a_sub_application_runs_only_when_called_and_each_has_its_own_state() {
    let top = "APPLICATION Top INPUTS Go; OUTPUTS Out; SUBAPPLICATIONS Summer; Other : Summer;
        ROUTINE R BEGIN
          Summer.In <- 1; Other.In <- 100; CALL(Other);
          IF Go > 0 THEN CALL(Summer); ELSIF Go < 0 THEN CALL(Other.Zero); ENDIF;
          Out <- Summer.Total + Other.Total;
        END; END APPLICATION;";
    let mut bench = Bench::of(&Project::of([("a.upg", &*format!("{SUMMER}\n{top}"))]));
    assert_eq!(bench.respond("Go", &[0.0, 1.0, -1.0], "Out"), [100.0, 201.0, 1.0]);
}

#[test]
fn a_sub_application_is_found_by_its_name_or_by_the_project_file() {
    let manifest = "format = 1
        programs.Top.source = 'top.upg'
        subapplications.'Top.Left'.source = 'lib/sum.upg'
        parameters.'Top.Left.Bonus'.value = 5";
    let top = "APPLICATION Top SUBAPPLICATIONS Left; Summer;
        ROUTINE R BEGIN CALL(Left); CALL(Summer); END; END APPLICATION;";
    let mut bench = Bench::of(&Project::of([
        ("plantroom.toml", manifest),
        ("top.upg", top),
        ("lib/sum.upg", SUMMER),
    ]));
    assert_eq!(bench.run(2).read("Top.Left.Total Top.Summer.Total"), [10.0, 0.0]);
}

#[test]
fn a_value_crosses_a_chain_of_wires_in_one_tick() {
    let manifest = "format = 1
        programs = { C.source = 's.upg', B.source = 's.upg', A.source = 's.upg' }
        wires = { 'C.In' = 'B.Total', 'B.In' = 'A.Total' }";
    let mut bench = Bench::of(&Project::of([("plantroom.toml", manifest), ("s.upg", SUMMER)]));
    assert_eq!(bench.put("A.In", 3.0).run(1).read("C.Total"), [3.0]);
    let refusal = bench.set_values([("B.In", 1.0)], "test").unwrap_err();
    assert!(refusal.to_string().contains("written by `A.Total`"));
}

#[test]
fn a_curve_interpolates_and_holds_its_ends() {
    let body = "INPUTS X; OUTPUTS Y; CURVES C; ROUTINE R BEGIN Y <- C(X); END;";
    let mut bench = Bench::with(body, "curves.'A.C'.points = [[10, 0], [-10, 40], [0, 30]]");
    assert_eq!(
        bench.respond("A.X", &[-99.0, -10.0, -5.0, 0.0, 7.5, 99.0], "A.Y"),
        [40.0, 40.0, 35.0, 30.0, 7.5, 0.0]
    );
}

#[test]
fn print_and_logentry_compose_their_pieces() {
    let body = r#"ROUTINE R VAR x; BEGIN x := 95.3;
        PRINT(DATE, TIME, "T ", x + 1, "/", x * 2); LOGENTRY("Off (", x, " °C)"); END;"#;
    assert_eq!(
        Bench::with(body, "").run(1).log(),
        ["print A: 2026-01-05 00:00:00 T 96.3/190.6", "entry A: Off (95.3 °C)"]
    );
}

#[test]
fn a_stopped_program_rests_and_starts_afresh() {
    let mut bench = Bench::with(
        "OUTPUTS N; Size; ROUTINE R VAR n; BUFFER B[9];
        BEGIN n := n + 1; B.INSERT(n); N <- n; Size <- B.SIZE; END;",
        "",
    );
    bench.run(3).stop_program("A", "test").unwrap();
    assert_eq!(bench.run(3).read("A.N"), [3.0]);
    bench.start_program("A", "test").unwrap();
    assert_eq!(bench.run(1).read("A.N A.Size"), [1.0, 1.0]);
}

#[test]
fn the_heating_example_holds_the_rooms_at_comfort() {
    let mut bench = Bench::of(&Project::of(HEATING));
    let room = bench.run(15 * 3600).read("Heat.Room")[0];
    assert!((20.5..21.5).contains(&room), "{room}");
    assert_eq!(bench.log(), [""; 0]);
}
