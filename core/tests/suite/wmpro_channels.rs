//! A WMPro's channels: their order, their maths and the databases that it follows, their sources and their flags.

use plantroom_core::app::{Flags, Level};
use plantroom_core::project::Project;
use plantroom_core::runtime::{EventKind, Kept};
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, report};

/// Saves channel 1 on each whole minute.
const MINUTES: &str =
    "DEFINE Store AS DATABASE[1] UPDATE := INTERVALL 1 MINUTES; CHANNELS := CHANNEL[1]; END;";

fn project(script: &str, settings: &str) -> Project {
    let manifest = format!("format = 1\nprograms.W.source = 'w.gps'\n{settings}");
    Project::of([("plantroom.toml", &*manifest), ("w.gps", script)])
}

fn lone(script: &str) -> Bench {
    Bench::of(&Project::of([("w.gps", script)]))
}

fn complaints(script: &str) -> String {
    report(&project(script, ""))
}

/// Channel 1 as `C`, with this `MATH`.
fn with_maths(maths: &str, rest: &str) -> String {
    format!("DEFINE C AS CHANNEL[1] MATH := {maths}; END; {rest}")
}

/// The seconds, up to `last`, in which a sum of ones has started over.
fn restarts(bench: &mut Bench, name: &str, last: u32) -> Vec<u32> {
    bench.put(name, 1.0).run(1);
    let mut seconds = Vec::new();
    for second in 1..=last {
        if bench.run(1).read(name) == [1.0] {
            seconds.push(second);
        }
    }
    seconds
}

/// Another run that starts `outage` seconds later, with what a gateway would have stored.
fn restarted(bench: &Bench, outage: i64) -> Bench {
    let stored = serde_json::to_string(&bench.kept()).unwrap();
    let image = bench.0.target.image.clone();
    let now = bench.wall_time().local(image.app().time_zone());
    let start = now + jiff::SignedDuration::from_secs(outage);
    let mut next = Bench(Simulation::starting_at(image, start).unwrap());
    assert_eq!(next.restore_what_fits(&serde_json::from_str::<Vec<Kept>>(&stored).unwrap()), []);
    next
}

#[test]
fn maths_starts_over_in_the_second_after_each_save_of_its_database() {
    for (update, wanted) in [
        ("INTERVALL 1 MINUTES", &[1, 61, 121][..]),
        ("INTERVALL 0.5 * 100 SECONDS", &[1, 51, 101]),
        ("TIME 1 MINUTES + 20 SECONDS", &[21, 81]),
        ("TIME 1 HOUR 1.5 MINUTES", &[91]),
        ("TIME 1 DAYS + 86399 SECONDS", &[]),
        ("SCRIPTED", &[]),
    ] {
        let database = format!("DEFINE D AS DATABASE[2] UPDATE := {update}; CHANNELS := C; END;");
        let mut bench = lone(&with_maths("SUMDB(1, 0)", &database));
        assert_eq!(restarts(&mut bench, "C", 130), wanted, "{update}");
    }
}

#[test]
fn each_of_two_databases_starts_the_maths_over() {
    let second = "DEFINE D AS DATABASE[2] UPDATE := TIME 1 HOURS + 30 SECONDS; CHANNELS := C; END;";
    let mut bench = lone(&with_maths("SUMDB(1, 0)", &format!("{MINUTES} {second}")));
    assert_eq!(restarts(&mut bench, "C", 100), [1, 31, 61]);
}

#[test]
fn only_the_words_that_follow_a_database_start_over_with_it() {
    for (maths, wanted) in [
        ("COUNTOVER(1)", 63.0),
        ("COUNTOVERDB(1)", 2.0),
        ("COUNTUNDERDB(9)", 2.0),
        ("COUNTPULSE(3)", 1.0),
        ("COUNTPULSEDB(3)", 0.0),
        ("SUM(1, 0)", 248.0),
        ("MIN(0)", 4.0),
        ("MIN(600)", 2.0),
        ("VARIANS", 0.0),
        ("STD", 0.0),
        ("DBDIFF(0, 0, 0)", 0.0),
        ("DBDIFF(0, 0, 1)", 2.0),
    ] {
        let mut bench = lone(&with_maths(maths, MINUTES));
        assert_eq!(bench.put("C", 2.0).run(2).put("C", 4.0).run(61).read("C"), [wanted], "{maths}");
    }
}

#[test]
fn with_no_database_at_all_maths_starts_over_on_the_hour_and_says_so() {
    let script = with_maths("SUMDB(1, 0)", "");
    assert!(
        complaints(&script)
            .contains("this starts over each hour, since the program has no database")
    );
    assert_eq!(restarts(&mut lone(&script).starting("2026-01-05T00:59:00"), "C", 130), [60]);
    assert_eq!(complaints(&with_maths("MAX(60)", "")), "");
}

#[test]
fn a_channel_that_no_database_holds_never_starts_over() {
    let script = with_maths("SUMDB(1, 0)", &MINUTES.replace("CHANNEL[1]", "CHANNEL[2]"));
    assert!(complaints(&script).contains("no database holds this channel"));
    assert_eq!(restarts(&mut lone(&script).starting("2026-01-05T00:59:00"), "C", 130), [0; 0]);
}

#[test]
fn the_project_file_gives_databases_and_maths_that_follows_them() {
    let settings = "channels.'W.CHANNEL[1]'.maths = { function = 'sum', period = 'database' }
        databases.'W.DATABASE[3]' = { every = '1m', at = '10s', channels = ['W.CHANNEL[1]'] }";
    let site = project("ROUTINE R BEGIN END;", settings);
    assert_eq!(report(&site), "");
    let mut bench = Bench::of(&site);
    assert_eq!(restarts(&mut bench, "W.CHANNEL[1]", 100), [11, 71]);
    assert!(bench.app().channels[0].is_recorded());
}

#[test]
fn a_wrong_database_in_the_project_file_is_refused() {
    for (settings, message) in [
        ("databases.'W.DATABASE[7]'.every = '1m'", "no program declares the database"),
        ("databases.'W.DATABASE[1]'.every = '0s'", "`every` must be from 1s to 366d"),
        (
            "databases.'W.DATABASE[1]'.channels = ['W.Nothing']",
            "is no channel of the database's program",
        ),
    ] {
        assert!(report(&project("ROUTINE R BEGIN END;", settings)).contains(message), "{settings}");
    }
    let ultra = plantroom_testbench::bench::project(
        "INPUTS X;",
        "channels.'A.X'.maths = { function = 'max', period = 'database' }",
    );
    assert!(report(&ultra).contains("only a WMPro program has databases"));
}

#[test]
fn an_interval_is_counted_from_the_last_start_and_not_read_off_the_clock() {
    let mut bench = lone(&with_maths("MAX(3)", MINUTES)).starting("2026-01-05T00:00:59");
    assert_eq!(
        bench.respond("C", &[9.0, 1.0, 1.0, 5.0, 1.0, 1.0, 2.0], "C"),
        [9.0, 9.0, 9.0, 5.0, 5.0, 5.0, 2.0]
    );
}

#[test]
fn gathered_maths_outlasts_a_restart_unless_a_save_fell_in_the_outage() {
    let mut bench = lone(&with_maths("DBDIFF(100, 0, 0)", MINUTES)).starting("2026-01-05T00:00:55");
    assert_eq!(bench.put("C", 130.0).run(2).read("C"), [30.0]);
    assert_eq!(bench.run(8).put("C", 137.0).run(1).read("C"), [7.0]);
    assert_eq!(restarted(&bench, 10).put("C", 139.0).run(1).read("C"), [9.0]);
    assert_eq!(restarted(&bench, 100).put("C", 139.0).run(1).read("C"), [2.0]);
}

#[test]
fn an_hour_meter_starts_at_its_third_argument_and_keeps_its_hours_when_its_limit_is_edited() {
    let script = "DEFINE C AS CHANNEL[1] MATH <- HOURMETER(0.5, 0, 120); END;";
    assert_eq!(lone(script).run(2).read("C"), [120.0]);
    let edited =
        project(script, "channels.'W.CHANNEL[1]'.maths = { function = 'hour_meter', limit = 3 }");
    let mut bench = Bench::of(&edited);
    bench.set_maths_state("W.C", 2, 40.0, "kim").unwrap();
    assert_eq!(restarted(bench.run(1), 10).run(1).read("W.C"), [40.0]);
    assert!(bench.set_maths_state("W.C", 0, 1.0, "kim").is_err());
}

#[test]
fn a_procedure_assigns_every_maths_parameter() {
    for (maths, statements, wanted) in [
        ("HOURMETER(9, 0, 0)", "PUTPAR(512, 1, 0, 0, 340);", 340.0),
        ("COUNTOVER(1)", "C.MATHPAR3 := C.MATHPAR3 + 10;", 12.0),
        ("SUM(1, 0)", "C.MATHPAR1 := 50;", 54.0),
        ("ARFILT(0.5)", "C.MATHPAR2 := 10;", 7.0),
        ("DIFF(1)", "C.MATHPAR1 := 1;", 3.0),
        ("MAX(0)", "C.MATHPAR1 := 30;", 30.0),
        ("MIN(0)", "C.MATHPAR2 := 1;", 4.0),
        ("MEAN(0)", "C.MATHPAR1 := 16; C.MATHPAR3 := 3;", 5.0),
        ("DBDIFF(0, 0, 0)", "C.MATHPAR1 := 3;", 1.0),
        ("DBDIFF(0, 0, 0)", "C.MATHPAR2 := 6; C.MATHPAR3 := 1;", 6.0),
        ("MANUALOVERRIDE(1, 0)", "C.MATHPAR1 := 8; SETMANUALOVERRIDE(C);", 8.0),
    ] {
        let script = with_maths(maths, &format!("BOOT PROCEDURE B BEGIN {statements} END;"));
        let mut bench = lone(&script).starting("2026-01-05T00:10:00");
        assert_eq!(bench.respond("C", &[2.0, 4.0], "C")[1], wanted, "{maths} {statements}");
    }
}

#[test]
fn an_override_holds_its_first_argument_and_ends_at_its_second() {
    let routine = "ROUTINE R BEGIN C <- 20; IF TIME_SEC = 1 THEN SETMANUALOVERRIDE(C); ENDIF; END;";
    let mut bench = lone(&with_maths("MANUALOVERRIDE(75, 2)", routine));
    assert_eq!([(); 5].map(|()| bench.run(1).read("C")[0]), [20.0, 75.0, 75.0, 20.0, 20.0]);
    bench.start_override("C", 5.0, Some(Micros::seconds(600)), "kim").unwrap();
    assert_eq!([bench.run(1).read("C"), bench.run(3).read("C")], [[5.0], [20.0]]);
    assert_eq!(lone(&with_maths("MANUALOVERRIDE(75, 0)", routine)).run(50).read("C"), [75.0]);
}

#[test]
fn channels_are_updated_from_the_lowest_number_up() {
    let mut bench = lone(
        "DEFINE Third AS CHANNEL[7] SOURCE := CHANNEL[6]; END;
        DEFINE Second AS CHANNEL[6] SOURCE := CHANNEL[5]; MATH := POLY(1, 1, 0); END;
        DEFINE First AS CHANNEL[5] SOURCE := AIN_U[1]; END;
        DEFINE Behind AS CHANNEL[1] SOURCE := Third; END;
        DEFINE Late AS CHANNEL[2] SOURCE := First; END;",
    );
    bench.put("First", 10.0).run(2).put("First", 20.0).run(1);
    assert_eq!(bench.read("Second Third Behind Late"), [21.0, 21.0, 11.0, 10.0]);
}

#[test]
fn a_wire_from_outside_comes_at_its_channels_turn() {
    let script = "DEFINE Before AS CHANNEL[1] SOURCE := CHANNEL[2]; END;
        DEFINE After AS CHANNEL[3] SOURCE := CHANNEL[2]; END; DEFINE P AS PARAMETER[1] END;";
    let mut bench = Bench::of(&project(script, "wires.'W.CHANNEL[2]' = 'W.P'"));
    bench.put("W.P", 1.0).run(2).put("W.P", 2.0).run(1);
    assert_eq!(bench.read("W.Before W.After"), [1.0, 2.0]);
}

#[test]
fn a_copy_takes_what_its_source_shows_and_applies_only_its_own_scale() {
    let mut bench = lone(
        "DEFINE Valve AS CHANNEL[1] SOURCE := AOUT_U[1]; SCALE := 10; OFFSET := 5; END;
        DEFINE Copy AS CHANNEL[2] SOURCE := Valve; SCALE := 2; END; ROUTINE R BEGIN Valve <- 45; END;",
    );
    assert_eq!(bench.run(2).read("Copy"), [90.0]);
}

#[test]
fn an_assigned_channel_holds_that_value_until_its_maths_runs() {
    let routine = "ROUTINE R BEGIN CHANNEL[2] <- C; C <- 1 + 2; CHANNEL[3] <- C; END;";
    let mut bench = lone(&with_maths("SUM(1, 0)", routine));
    assert_eq!(bench.run(3).read("CHANNEL[2] CHANNEL[3] C"), [6.0, 3.0, 9.0]);
}

#[test]
fn update_in_a_procedure_brings_the_inputs_up_to_date() {
    let mut bench = lone(
        "DEFINE Scaled AS CHANNEL[2] SOURCE := CHANNEL[1]; END;
        BOOT PROCEDURE B BEGIN Scaled.SCALE := 3; UPDATE; PARAMETER[1] := Scaled; END;",
    );
    assert_eq!(bench.put("CHANNEL[1]", 2.0).run(1).read("PARAMETER[1]"), [6.0]);
}

#[test]
fn a_number_in_a_define_may_be_a_constant_expression() {
    for (expression, wanted) in [
        ("1/10", 0.1),
        ("-(4)", -4.0),
        ("- -4", 4.0),
        ("60*60", 3600.0),
        ("5 -1", 4.0),
        ("(1 + Two) * -Two", -6.0),
        ("Two ^ 3 MOD 5", 3.0),
        ("SQRT(16) + ROUND(PI)", 7.0),
        ("(Two > 1)", 1.0),
    ] {
        let script = format!(
            "DEFINE Two AS CONSTANT 1 + 1; DEFINE K AS CONSTANT {expression};
            DEFINE Raw AS CHANNEL[1] VALUE := 1; END;
            DEFINE Scaled AS CHANNEL[2] SOURCE := Raw; SCALE := {expression}; END;
            DEFINE Moved AS CHANNEL[3] SOURCE := Raw; OFFSET := {expression}; END;
            DEFINE Shaped AS CHANNEL[4] MATH := POLY({expression}, 0, 0); END;
            DEFINE P AS PARAMETER[1] VALUE := {expression}; END;
            ROUTINE R BEGIN CHANNEL[5] <- K; END;"
        );
        let found = lone(&script).run(1).read("Scaled Moved Shaped P CHANNEL[5]");
        assert_eq!(found, [wanted, 1.0 + wanted, wanted, wanted, wanted], "{expression}");
    }
}

#[test]
fn curves_and_alarms_take_expressions_among_their_other_numbers() {
    for pairs in
        ["(-(10), 2*2), (1/2, -3)", "-10 4 0.5 -3", "(-10 4) (1 - 0.5 -3)", "-10 : 4; 0.5 : -3;"]
    {
        let bench = lone(&format!("DEFINE C AS CURVE[1] VALUEPAIRS := {pairs}; END;"));
        assert_eq!(bench.app().curves[0].points, [(-10.0, 4.0), (0.5, -3.0)], "{pairs}");
    }
    for (condition, limits) in [
        ("C > 80 - 5", [75.0, 0.0]),
        ("(C<-2*3)", [-6.0, 0.0]),
        ("C BETWEEN -5 -1", [-5.0, -1.0]),
        ("C OUTSIDE 1+1 AND 2*3", [2.0, 6.0]),
        ("C > 1 AND C < 2", [1.0, 2.0]),
        ("ABS(C) > 1/2", [0.5, 0.0]),
    ] {
        let bench = lone(&format!(
            "DEFINE C AS CHANNEL[1] END; DEFINE A AS ALARM[1] CONDITION := {condition};
            HYSTERESIS := 1/4; FILTER ON := 2*60; OFF 3 MINUTES; END;"
        ));
        let [first, second] = limits;
        assert_eq!(
            bench.app().alarms[0].numbers(|_| 0.0),
            [first, second, 0.25, 120.0, 180.0],
            "{condition}"
        );
    }
}

#[test]
fn anything_else_in_the_place_of_a_number_is_an_error() {
    for (define, message) in [
        ("CHANNEL[1] SCALE := 2 * Later; END", "`Later` is not a constant"),
        ("CHANNEL[1] SCALE := 2 * CHANNEL[2]; END", "`CHANNEL[2]` is not a constant"),
        ("CHANNEL[1] SCALE := RAND; END", "`RAND` is not a constant"),
        ("CHANNEL[1] SCALE := 2 *; END", "a whole expression"),
        ("CHANNEL[1] SCALE := 1 / (2 - 2); END", "this divides by 0"),
        ("CHANNEL[1] OFFSET := 0,5; END", "this takes one number"),
        ("CHANNEL[1] MATH := MAX(PARAMETER[1]); END", "`PARAMETER[1]` is not a constant"),
        ("ALARM[1] CONDITION := CHANNEL[1] > 2 + PARAMETER[1]; END", "is not a constant"),
        ("ALARM[1] FILTER ON := Long; END", "`Long` is not a constant"),
        ("CONSTANT 60 60", "this takes one number"),
    ] {
        let found = complaints(&format!("DEFINE Thing AS {define};"));
        assert!(found.contains("error[E0103]") && found.contains(message), "{define}: {found}");
    }
    assert!(complaints("DEFINE K AS CONSTANT 30 / 2 * 5;").contains("W0319"));
}

#[test]
fn a_devices_parameter_may_be_an_expression() {
    let mut bench = lone(
        "DEVICETYPE T TYPEID 5 IS PARAMETER Gain : \"Gain\"; PUBLIC PRIVATE END;
        DEVICE DEV[1] \"One\" TYPEID 5 INIT Gain := -1/4; END;",
    );
    assert_eq!(bench.run(1).read("DEV[1].Gain"), [-0.25]);
}

#[test]
fn what_has_no_effect_is_warned_of() {
    for (script, message) in [
        ("DEFINE C AS CHANNEL[1] FLAGS BANANA; END;", "`BANANA` is no flag"),
        ("DEFINE C AS CHANNEL[1] FLAGS WRITE SHOW1; END;", "`WRITE` has no level"),
        (
            "DEFINE C AS CURVE[1] VALUEPAIRS := 1, 2; FLAGS SHOW1; END;",
            "these flags have no effect",
        ),
        ("DEFINE C AS CHANNEL[1] MATH := ARFILT(0,9); END;", "no use for more than 1"),
        ("DEFINE C AS CHANNEL[1] SOURCE := SYS[101]; END;", "no system input 101"),
        ("DEFINE C AS CHANNEL[1] SOURCE := LED[33]; END;", "there is no such LED"),
        ("DEFINE D AS DATABASE[1] CHANNELS := Later; END;", "`Later` is no channel"),
        ("DEFINE D AS DATABASE[1] UPDATE := INTERVALL 0 HOURS; END;", "this is no interval"),
        ("DEFINE D AS DATABASE[1] SCALE := 2; END;", "`SCALE` has no effect"),
        ("DEFINE L AS LOGENTRY[1] UNIT := \"m\"; END;", "this `UNIT` has no effect"),
        (
            "DEFINE A AS ALARM[1] CONDITION := CHANNEL[1] > 1; ACTION EMAIL; END;",
            "nobody is to get it",
        ),
        (
            "DEFINE A AS ALARM[1] CONDITION := CHANNEL[1] > 1; RESETFUNCTION AUTO; END;",
            "no reset function",
        ),
        ("ROUTINE R BEGIN RESET(CHANNEL[1]); END;", "has no maths function"),
        ("ROUTINE R BEGIN SETMANUALOVERRIDE(CHANNEL[1]); END;", "has no manual override"),
        ("PROCEDURE P BEGIN PUTPAR(1800, 1, 0, 0, \"Roof\"); END;", "an overview is a picture"),
        ("SCRIPT NAME \"A\" HARDWARE MODE DAVID DEFINITIONS END;", "this hardware mode"),
        ("DEFINE C AS CHANNEL[1] MATH := DIFF; END;", "`DIFF` has no argument"),
        ("DEFINE D AS DATABASE[1] UPDATE := INTERVALL 2 WEEKS; END;", "this is no interval"),
        (
            "DEVICETYPE T TYPEID 5 IS PUBLIC END; DEVICE DEV[1] TYPEID 5 AUTOMATIC END;",
            "`AUTOMATIC` has no",
        ),
        ("APPLICATION PROCEDURE P BEGIN END;", "before a procedure"),
    ] {
        let found = complaints(script);
        assert!(
            found.starts_with("warning[W0318]") && found.contains(message),
            "{script}: {found}"
        );
        assert!(!found.contains("error["), "{script}: {found}");
    }
}

#[test]
fn a_heading_with_no_definitions_after_it_does_not_hide_the_routines() {
    let mut bench = lone("SCRIPT NAME \"A\" VERSION 1.0 ROUTINE R BEGIN CHANNEL[1] <- 3; END;");
    assert_eq!(bench.run(1).read("CHANNEL[1]"), [3.0]);
}

#[test]
fn flags_mark_guard_and_keep_a_value_unless_the_project_file_has_edited_them() {
    let script =
        "DEFINE C AS CHANNEL[1] FLAGS SHOW1, SHOW3 BACKUP READ OPERATOR; WRITE := CONFIG; END;
        ROUTINE R BEGIN C <- C + 1; END;";
    let flags = |bench: &Bench| bench.app().channels[0].settings.presentation.flags;
    let mut bench = lone(script);
    assert_eq!(flags(&bench), Flags { show: 0b101, read: Level::Operator, write: Level::Engineer });
    assert_eq!(restarted(bench.run(3), 10).run(1).read("C"), [4.0]);
    let edits = "channels.'W.CHANNEL[1]' = { show = [2], write_role = 'operator' }";
    let edited = Bench::of(&project(script, edits));
    assert_eq!(
        flags(&edited),
        Flags { show: 0b010, read: Level::Operator, write: Level::Operator }
    );
}

#[test]
fn an_led_is_off_on_or_blinking_and_has_a_page() {
    let mut bench = lone("DEFINE State AS CHANNEL[200] SOURCE := LED[32]; END;");
    let lit = bench.respond("State", &[0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], "LED[32]");
    assert_eq!(lit, [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0]);
    assert_eq!(bench.app().summaries[0].values, ["CHANNEL[200]"]);
}

#[test]
fn system_inputs_tell_of_the_broker_unless_a_wire_takes_their_place() {
    let script = "DEFINE Net AS CHANNEL[1] SOURCE := SYSTEM[1]; END; DEFINE P AS PARAMETER[1] VALUE := 7; END;
        DEFINE Portal AS CHANNEL[2] SOURCE := SYS[31]; END; DEFINE Forecast AS CHANNEL[3] SOURCE := SYS[4]; END;";
    for (bus, online) in [("", 0.0), ("buses.cloud.kind = 'mqtt'", 1.0)] {
        let site = project(script, &format!("wires.'W.Forecast' = 'W.P'\n{bus}"));
        assert_eq!(report(&site), "");
        assert_eq!(Bench::of(&site).run(3).read("W.Net W.Portal W.Forecast"), [1.0, online, 7.0]);
    }
}

#[test]
fn a_marked_notification_mails_only_the_alarms_with_action_email() {
    let script = "DEFINE Loud AS ALARM[1] CONDITION := CHANNEL[1] > 1; ACTION := EMAIL; END;
        DEFINE Quiet AS ALARM[2] CONDITION := CHANNEL[1] > 1; ACTION := NONE; END;";
    let site = project(script, "notifications.Duty = { mail = 'duty@example.com', marked = true }");
    assert_eq!(report(&site), "");
    let events = Bench::of(&site).put("W.CHANNEL[1]", 2.0).run(2).take_events();
    let mails = events.iter().filter(|event| event.kind == EventKind::Mail);
    assert_eq!(mails.map(|event| &*event.name).collect::<Vec<_>>(), ["W.ALARM[1]"]);
}

#[test]
fn a_report_of_a_device_type_lists_each_devices_values_and_no_number_for_an_unread_one() {
    let script = "DEVICETYPE Meter NAMED \"Meter\" TYPEID 9 IS
          PARAMETER Id : \"Id\"; PUBLIC Heat : \"Heat\" [\"kWh\"]; PRIVATE
          TELEGRAM Read IS QUESTION DATA[0] := BYTE(Id); ANSWER SIZE 2 DATA[1] -> BYTE(Heat := DATA;); TIMEOUT 50 END;
        END;
        DEVICE DEV[1] \"Flat 1\" TYPEID 9 ACTIONS Read := 1; INIT Id := 1; END;
        DEVICE DEV[2] \"Flat 2\" TYPEID 9 ACTIONS Read := 0; INIT Id := 2; END;";
    let settings =
        "reports.Heat = { mail = 'bills@example.com', every = '1m', at = '1s', device_type = 9 }";
    let mut wire = plantroom_testbench::wire::Wire::of(&project(script, settings));
    wire.expect("01").say("09 2A").wait(1500);
    let letter = wire.bench.take_events().into_iter().find_map(|event| event.letter).unwrap();
    assert_eq!(
        letter.body,
        "The devices' values at 2026-01-05 00:00:\n\n\
        W.DEV[1] (Meter)\n  Heat: 42 kWh\n\nW.DEV[2] (Meter)\n  Heat: no value"
    );
    assert_eq!(letter.history, None);
    assert!(
        report(&project(script, &settings.replace("= 9", "= 8")))
            .contains("no device has the `TYPEID` 8")
    );
}

#[test]
fn what_a_define_pins_is_known_to_the_app() {
    let bench = lone("DEFINE C AS CHANNEL[1] SCALE := 2; UNIT <- \"m\"; END;");
    assert_eq!(bench.app().fixed_settings, [("CHANNEL[1]".to_owned(), "scale".to_owned())]);
}

#[test]
fn a_value_is_rounded_to_32_bits_before_it_is_cut_to_a_whole_number() {
    let script = "DEFINE Price AS PARAMETER[1] VALUE := 2.3; END; DEFINE Cut AS CONSTANT FLOOR(2.3 * 100);
        ROUTINE R BEGIN CHANNEL[1] <- FLOOR(Price * 100); CHANNEL[2] <- CEIL(1.1 * 100); CHANNEL[3] <- Cut; END;
        DEVICETYPE T TYPEID 5 IS PARAMETER Set : \"Set\"; PUBLIC PRIVATE
          TELEGRAM Go IS QUESTION DATA[0] := BYTE(Set * 100); DATA[1] <- RWORD(DATA := Set * 100;);
          ANSWER SIZE 0 TIMEOUT 9 END;
        END;
        DEVICE DEV[1] \"One\" TYPEID 5 ACTIONS Go := 1; INIT Set := 2.3; END;";
    let mut wire = plantroom_testbench::wire::Wire::of(&Project::of([("w.gps", script)]));
    wire.expect("E6 00 E6").wait(1000);
    assert_eq!(wire.read("CHANNEL[1] CHANNEL[2] CHANNEL[3]"), [230.0, 110.0, 230.0]);
}

#[test]
fn a_group_takes_devices_by_their_numbers_and_devindex_is_that_number() {
    let mut bench = lone(
        "DEVICETYPE T TYPEID 5 IS PARAMETER Id : \"Id\"; PUBLIC PRIVATE END;
        DEVICE DEV[9] \"Late\" TYPEID 5 END; DEVICE DEV[4] \"Early\" TYPEID 5 END;
        GROUP G OF MAX 2 DEVICE TYPEID 5 SELECT ALL
          ITERATOR Note BEGIN CHANNEL[1] <- CHANNEL[1] * 10 + DevIndex; END;
        END;
        ROUTINE R BEGIN CALL G.Note; END;",
    );
    assert_eq!(bench.run(1).read("CHANNEL[1]"), [49.0]);
}

#[test]
fn a_curves_name_and_labels_make_its_caption() {
    let caption = |settings: &str| {
        let bench = lone(&format!("DEFINE C AS CURVE[1] {settings} VALUEPAIRS := 1, 2; END;"));
        bench.app().curves[0].labels.caption()
    };
    let labelled = caption("NAME := \"Heating\"; XLABEL := \"Outdoor\"; YLABEL := \"Supply\";");
    assert_eq!(labelled.as_deref(), Some("Heating · In: Outdoor · Out: Supply"));
    assert_eq!(caption(""), None);
}

#[test]
fn an_output_terminal_with_maths_sends_what_is_assigned_and_shows_the_result() {
    let script = "DEFINE Pump AS CHANNEL[1] SOURCE := DOUT[1]; MATH := COUNTOVER(0.5); END;
        ROUTINE R BEGIN Pump <- PARAMETER[1]; END;";
    let settings = "programs.B.source = 'b.upg'\nwires.'B.Relay' = 'W.Pump'
        channels.'W.CHANNEL[1]' = { safe = 7, manual_override = true }";
    let mut site = project(script, settings);
    site.files
        .insert("b.upg".to_owned(), "APPLICATION B INPUTS Relay; END APPLICATION;".to_owned());
    let mut bench = Bench::of(&site);
    assert_eq!(bench.put("W.PARAMETER[1]", 1.0).run(3).read("W.Pump B.Relay"), [3.0, 1.0]);
    assert_eq!(bench.put("W.PARAMETER[1]", 0.0).run(1).read("W.Pump B.Relay"), [3.0, 0.0]);
    bench.start_override("W.Pump", 5.0, None, "kim").unwrap();
    assert_eq!(bench.run(1).read("B.Relay"), [5.0]);
    bench.stop_program("W", "kim").unwrap();
    assert_eq!(bench.run(1).read("B.Relay"), [7.0]);
}

#[test]
fn the_porting_report_does_not_take_a_copy_for_a_terminals_wire() {
    let script = "DEFINE Raw AS CHANNEL[1] SOURCE := AIN_U[1]; END;
        DEFINE Copy AS CHANNEL[2] SOURCE := Raw; END;";
    let found = plantroom_core::porting::report(&project(script, ""));
    let terminals = found.topics.iter().find(|topic| topic.id == "terminals").unwrap();
    let states: Vec<_> = terminals.values().into_iter().map(|value| value.state()).collect();
    assert_eq!(states, ["not wired"]);
}
