//! WMPro scripts, and the view of them by parameter number.

use plantroom_core::assist::aliases::aliases;
use plantroom_core::project::Project;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::Direction;
use plantroom_core::wmpro_http::View;
use plantroom_testbench::bench::{Bench, report};
use plantroom_testbench::damage::{assert_handled, edits, mangle, seeded};
use proptest::prelude::*;

/// An application script with every kind of `DEFINE`, and every section.
const APPLICATION: &str = r#"SCRIPT NAME "Boiler" VERSION 4.2 INFO "A test" SWREQ 2.0 HARDWARE MODE GOLIATH
DEFINITIONS
DEFINE Bias AS CONSTANT -2;
DEFINE Ohms AS CHANNEL[1]
  NAME := "Sensor; raw"; UNIT <- "Ω"; DECIMALS = 1; SOURCE := AIN_R[1]; FLAGS SHOW1 READ GUEST;
END;
DEFINE Water AS CHANNEL[2] SOURCE := CHANNEL[1]; SCALE := 2; OFFSET := Bias; MATH := POLY(1, 0.5, 0); END;
DEFINE Lamp AS CHANNEL[3] SOURCE := DOUT[1]; END;
DEFINE Valve AS CHANNEL[4] END;
DEFINE Fixed AS PARAMETER[1] VALUE := 10; END;
DEFINE Tunable AS PARAMETER[2] NAME := "Setpoint"; VALUE <- 20; END;
DEFINE Weak AS PARAMETER[2] VALUE = 99; END;
DEFINE Slope AS CURVE[1] NAME := "Slope"; XLABEL := "x"; YLABEL := "y"; VALUEPAIRS <- (100, 50), (-100, -50); END;
DEFINE Hot AS ALARM[1]
  NAME := "Hot"; MESSAGE <- "Too hot"; CONDITION <- Water > 80; HYSTERESIS := 5; FILTER ON := 1; OFF := 0;
  ACTIONCHANNEL := Lamp; RESETFUNCTION := AUTOMATIC;
END;
DEFINE Store AS DATABASE[1]
  NAME := "Hours"; TIMESTAMPS := POSTPERIODAL; STARTSECTOR := 0; ENDSECTOR := 1; UPDATE := INTERVALL 1 HOURS;
  CHANNELS := Water;
END;
DEFINE Begun AS LOGENTRY[1] NAME := "Start"; MESSAGE := "It runs"; END;
ROUTINE Unused BEGIN Valve <- -1; END;
ROUTINE Mix BEGIN Valve <- Slope(Water) + Fixed + Tunable; END;
PROCEDURE Greet BEGIN LOGENTRY(Begun); PARAMETER[3] := 7; END;
SYSTEM
BOOT PROCEDURE Boot BEGIN CALL Greet; PUTPAR(507, 9, 0, 0, 1 + 2); PUTPAR(902, 4, 0, 0, 8); END;
SHUTDOWN PROCEDURE Shutdown BEGIN END;
EVENT PROCEDURE Event BEGIN END;
APPLICATION ROUTINE Application BEGIN CALL(Mix); END;
END;"#;

/// A car park's signs. Those on the ramps are told the free spaces in second 3, and are otherwise kept quiet.
const DEVICES: &str = r#"DEVICETYPE Sign NAMED "Parking sign" TYPEID 52 IS
  PARAMETER Post : "Post" INT;
  PUBLIC Lamps : "Lit lamps";
  PRIVATE Spaces;
  BAUDRATE 9600; CHECKSUM NONE;
  TELEGRAM Show NAMED "Show" IS
    QUESTION DATA[0] := BYTE(Spaces); DATA[1] := BYTE(Post);
    ANSWER SIZE 0 TIMEOUT 10
  END;
END;
DEVICE DEV[1] "Ramp north" TYPEID 52 ACTIONS Show := 2; INIT Post := 4; END;
DEVICE DEV[2] "Lobby" TYPEID 52 ACTIONS Show := 10; INIT Post := 6; END;
GROUP Ramps OF MAX 3 DEVICE TYPEID 52 SELECT Post > 0 PREFIX "Ramp" SORT BY -Post
  ITERATOR Announce
    ALIAS Parked = CHANNEL[1];
  BEGIN
    Spaces := 40 - Parked;
    IF TIME_SEC = 3 THEN SEND(Show); ELSE SILENCE Show; ENDIF;
  END;
END;
ROUTINE Signs BEGIN CALL(Ramps.Announce); CHANNEL[20] <- Ramps.COUNT; END;"#;

fn project(script: &str, settings: &str) -> Project {
    Project::of([
        ("plantroom.toml", &*format!("format = 1\nprograms.W.source = 'w.gps'\n{settings}")),
        ("w.gps", script),
    ])
}

fn lone(script: &str) -> Bench {
    Bench::of(&Project::of([("w.gps", script)]))
}

#[test]
fn each_operator_has_its_own_level_and_a_surprise_is_warned_of() {
    for (expression, wanted, is_surprise) in [
        ("30 / X * 5", 3.0, true),
        ("-X ^ 2", 4.0, true),
        ("X ^ 3 ^ X", 64.0, true),
        ("0 AND X OR 1", 0.0, true),
        ("X + X AND 1", 3.0, true),
        ("7 MOD X * 2", 3.0, true),
        ("X = 2 OR X = 3", 0.0, true),
        ("6 & 3 + X", 4.0, true),
        ("X * 3 / 2 - X + 1", 2.0, false),
        ("(X > 1) AND (X < 3)", 1.0, false),
        ("X<-1", 0.0, false),
        ("1 + X * 3 >= 7", 1.0, false),
    ] {
        let project = project(
            &format!("ROUTINE R ALIAS X = PARAMETER [ 1 ]; BEGIN CHANNEL[1] <- {expression}; END;"),
            "parameters.'W.PARAMETER[1]'.value = 2",
        );
        assert_eq!(Bench::of(&project).run(1).read("W.CHANNEL[1]"), [wanted], "{expression}");
        assert_eq!(report(&project).contains("W0319"), is_surprise, "{expression}");
    }
}

#[test]
fn the_application_runs_first_and_then_the_user_scripts_by_number() {
    let routine =
        |digit| format!("ROUTINE R{digit} BEGIN CHANNEL[4] <- CHANNEL[4] * 10 + {digit}; END;");
    let users = [(3, 9), (2, 2), (1, 1), (3, 3)]
        .map(|(number, digit)| format!("USER SCRIPT {number} BEGIN {} END;", routine(digit)))
        .join("\n");
    let project = Project::of([
        ("plantroom.toml", "format = 1\nprograms.W.source = 'wm'"),
        ("wm/a.gps", &*users),
        ("wm/b.gps", APPLICATION),
    ]);
    assert_eq!(Bench::of(&project).run(1).read("W.Valve"), [30_123.0]);
}

#[test]
fn an_application_script_defines_boots_and_runs() {
    assert_eq!(report(&project(APPLICATION, "")), "");
    let mut bench = lone(APPLICATION);
    bench.put("Ohms", 90.0).put("Fixed", 0.0).put("PARAMETER[2]", 25.0).run(3);
    assert_eq!(
        bench.read("Water Valve Hot Lamp CHANNEL[9] PARAMETER[3] PARAMETER[4]"),
        [90.0, 80.0, 1.0, 1.0, 3.0, 7.0, 8.0]
    );
    assert_eq!(bench.log().iter().filter(|line| *line == "entry Begun: Start: It runs").count(), 1);
    assert!(bench.app().channels[1].is_recorded());
    let edited = project(
        APPLICATION,
        "[parameters]\n'W.PARAMETER[1]'.value = 1\n'W.PARAMETER[2]'.value = 2",
    );
    assert_eq!(Bench::of(&edited).run(1).read("W.Fixed W.Tunable"), [10.0, 2.0]);
}

#[test]
fn each_maths_word_gives_its_function() {
    for (maths, wanted) in [
        ("NONE", 4.0),
        ("ARFILTER(0.5)", 3.0),
        ("COUNTOVER(3)", 1.0),
        ("COUNTUNDER(9)", 2.0),
        ("COUNTPULSE(3)", 1.0),
        ("MEAN(0)", 3.0),
        ("MIN(60)", 2.0),
        ("MAX(1)", 4.0),
        ("VARIANCE", 2.0),
        ("STD", 2f64.sqrt()),
        ("DIFF(10)", 20.0),
        ("SUM(1, 5)", 5.0),
        ("SUMDB(2, 0)", 12.0),
        ("RTD(2, 0.5, 10)", 12.0),
        ("THERMISTOR(4, 256, 3950)", 256.0),
        ("HOURMETER(3, 0, 0)", 1.0 / 3600.0),
        ("DBDIFF(1, 0, 0)", 3.0),
        ("MANUALOVERRIDE(0, 0)", 4.0),
    ] {
        let mut bench = lone(&format!("DEFINE C AS CHANNEL[1] MATH := {maths}; END;"));
        assert_eq!(bench.respond("C", &[2.0, 4.0], "C")[1], wanted, "{maths}");
    }
}

#[test]
fn each_condition_word_trips_its_alarm_and_each_terminal_is_an_input() {
    for (condition, terminal, wanted) in [
        ("BIGGER 2", "DIN", [1.0, 0.0, 1.0]),
        ("SMALLER 2", "DIN_F", [0.0, 1.0, 0.0]),
        ("BETWEEN 2 AND 4", "AIN_U", [0.0, 0.0, 1.0]),
        ("OUTSIDE 2 AND 4", "AIN_I", [1.0, 1.0, 0.0]),
        ("EQUALS 1", "COUNTER", [0.0, 1.0, 0.0]),
        ("OVER 2", "DOUT_F", [0.0, 0.0, 1.0]),
        ("UNDER 0", "AOUT_U", [1.0, 0.0, 0.0]),
        ("= 3", "AOUT_I", [0.0, 0.0, 1.0]),
    ] {
        let script = format!(
            "DEFINE C AS CHANNEL[1] SOURCE := {terminal}[1]; END;
            DEFINE A AS ALARM[1] CONDITION := C {condition}; END;"
        );
        assert_eq!(lone(&script).respond("C", &[-3.0, 1.0, 3.0], "A"), wanted, "{script}");
    }
}

#[test]
fn alarms_follow_the_outputs_and_scripts_steer_them_and_overrides() {
    let script = "ROUTINE R ALIAS Step = PARAMETER[1]; Out = CHANNEL[1]; High = ALARM[1];
        BEGIN
          Out <- Step;
          CHANNEL[2] <- 1;
          CHANNEL[3] <- ISMANUALOVERRIDE(Out) + TIMELEFT(CALENDAR[1]) * 0;
          IF Step = 2 THEN DISABLEALARM(High); ACKNOWLEDGE;
          ELSIF Step = 3 THEN ENABLEALARM High; RESET(CHANNEL[2]);
          ELSIF Step = 4 THEN SETMANUALOVERRIDE(Out);
          ELSIF Step = 6 THEN CLRMANUALOVERRIDE(Out);
          ENDIF;
        END;";
    let settings = "
        alarms.'W.ALARM[1]' = { channel = 'W.CHANNEL[1]', condition = 'over', limit = 0, reset = 'acknowledge' }
        channels = { 'W.CHANNEL[1]'.manual_override = true, 'W.CHANNEL[2]'.maths.function = 'sum' }";
    let steps = |name| {
        Bench::of(&project(script, settings)).respond(
            "W.PARAMETER[1]",
            &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
            name,
        )
    };
    assert_eq!(steps("W.ALARM[1]"), [1.0, 0.0, 1.0, 1.0, 1.0, 1.0]);
    assert_eq!(steps("W.CHANNEL[1]"), [1.0, 2.0, 3.0, 4.0, 4.0, 6.0]);
    assert_eq!(steps("W.CHANNEL[2]"), [1.0, 2.0, 1.0, 2.0, 3.0, 4.0]);
    assert_eq!(steps("W.CHANNEL[3]"), [0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn initialised_devices_keep_their_codes_and_a_group_sends_and_silences() {
    let mut bench = lone(DEVICES);
    assert_eq!(bench.put("CHANNEL[1]", 7.0).run(12).read("CHANNEL[20]"), [1.0]);
    let sent: Vec<_> = bench
        .traffic(0)
        .into_iter()
        .filter(|frame| frame.direction == Direction::Sent)
        .map(|frame| frame.bytes)
        .collect();
    assert_eq!(sent, ["00 06", "21 04", "00 06"]);
}

#[test]
fn aliases_are_reconnected_and_added_in_the_text() {
    let text = "ROUTINE A ALIAS\n  X = CHANNEL[1]; % Room\nBEGIN END;\nROUTINE B BEGIN END;";
    let [first, second] = &aliases(text)[..] else { panic!("there are two routines") };
    assert_eq!(first.aliases[0].comment, "Room");
    let text = second.edit(text, &[], Some(("Z", "ALARM[3]"))).unwrap();
    let text = first.edit(&text, &["CHANNEL[12]".to_owned()], Some(("Y", "CURVE[2]"))).unwrap();
    assert_eq!(
        text,
        "ROUTINE A ALIAS\n  X = CHANNEL[12]; % Room\n  Y = CURVE[2];\nBEGIN END;\n\
         ROUTINE B\nALIAS\n  Z = ALARM[3]; BEGIN END;"
    );
}

#[test]
fn parameters_are_read_by_number_in_rows_and_by_their_flags() {
    let mut bench = Bench::of(&project(
        &format!("{APPLICATION}\n{DEVICES}"),
        "calendars.'W.CALENDAR[1]'.week = [{ days = 'Mon-Tue', from = '01:00', to = '02:00' }]",
    ));
    bench.put("W.Tunable", 21.5).run(1);
    let view = View::new(&bench.0.target, "tool").unwrap();
    for (query, wanted) in [
        ("p501x1y0z0", "Sensor  raw"),
        ("p501x200y0z0", "Channel 200"),
        ("p503x2y0z0;p504x2y0z0", "2,-2"),
        ("p514x1y0z7", "1"),
        ("p9x0y0z0", "tool"),
        ("p906x0y0z0b128,128;p900x0y0z0b128,128", "2,Setpoint;3,Parameter 3;4,Parameter 4"),
        ("p515x4y0z0b64,64", "4;9;20"),
        ("p1103x1y0z0;p1104x1y0z0;p1105x1y0z0;p1108x1y0z0", "2,0,80,1"),
        ("p1305x1y0z0", "-100;100"),
        ("p1306x1y0z2", "50"),
        ("p1708x1y0z1;p1710x1y0z1", "3600,131"),
        ("p2005x2y0z0;p2011x2y0z0;p2012x2y0z0", "6,Post,Lit lamps"),
    ] {
        assert_eq!(view.read(query).unwrap(), wanted, "{query}");
    }
    for wrong in ["p501x201y0z0", "p501x1y1z0", "p501x1y0z2", "p777x1y0z0", "p999x1y0z0", "", "p"] {
        assert!(
            view.read(wrong).unwrap_err().to_string().contains("Invalid arguments or data"),
            "{wrong}"
        );
    }
    assert!(
        matches!(view.write_file(&view.backup()).unwrap()[..], [Command::Set { .. }]),
        "a backup that is put back changes no setting"
    );
}

#[test]
fn procedures_adjust_scales_functions_and_limits() {
    let script = "DEFINE Raw AS CHANNEL[1] END;
        DEFINE Level AS CHANNEL[2] SOURCE := Raw; MATH := POLY(0, 1, 0); END;
        DEFINE High AS ALARM[1] CONDITION := Level > 100; END;
        BOOT PROCEDURE Boot BEGIN
          Level.SCALE := 2; PUTPAR(504, 2, 0, 0, 1); Level.MATHPAR2 := 3; PUTPAR(1105, 1, 0, 0, 20);
        END;";
    let mut bench = lone(script);
    assert_eq!(bench.put("Raw", 5.0).run(2).read("Level High"), [33.0, 1.0]);
    let view = View::new(&bench.0.target, "tool").unwrap();
    assert_eq!(view.read("p503x2y0z0;p511x2y0z0;p1105x1y0z0").unwrap(), "2,3,20");
    assert!(matches!(view.write([("p1105x1y0z0", "50")]).unwrap()[..], [Command::Set { .. }]));
    for (wrong, code) in [
        ("ROUTINE R BEGIN CHANNEL[1].SCALE := 2; END;", "E0304"),
        ("PROCEDURE P BEGIN CHANNEL[1].MATHPAR1 := 2; END;", "E0315"),
        ("SHUTDOWN PROCEDURE S BEGIN PRINT(1); END;", "W0318"),
    ] {
        assert!(report(&project(wrong, "")).contains(code), "{wrong}");
    }
}

#[test]
fn two_user_scripts_may_use_one_name() {
    let script = |number| {
        format!(
            "USER SCRIPT {number} BEGIN ROUTINE Main VAR x; BEGIN x := x + {number}; CHANNEL[{number}] <- x; END; END;"
        )
    };
    assert_eq!(
        lone(&(script(1) + &script(2))).run(2).read("CHANNEL[1] CHANNEL[2] Main.x Main_2.x"),
        [2.0, 4.0, 2.0, 4.0]
    );
}

#[test]
fn calendars_maths_and_the_backup_flag_are_written_by_number() {
    let mut bench =
        Bench::of(&project("ROUTINE R BEGIN CHANNEL[2] <- CALENDAR[1] + CHANNEL[1]; END;", ""));
    for (writes, wanted) in [
        ("p1708x1y0z1=0 p1709x1y0z1=3600 p1710x1y0z1=3", "0,3600,3"),
        ("p1706x1y0z0=86400 p1707x1y0z0=90000", "86400,90000"),
        ("p1703x1y0z0=60 p1704x1y0z0=5 p1705x1y0z0=10", "60,5,10"),
        ("p509x1y0z0=16 p510x1y0z0=10000 p511x1y0z0=25 p512x1y0z0=3950", "16,10000,25,3950"),
        ("p509x1y0z0=17 p510x1y0z0=4 p511x1y0z0=1 p512x1y0z0=0", "17,4,1,0"),
        ("p514x1y0z9=1", "1"),
    ] {
        let writes: Vec<_> = writes.split(' ').filter_map(|write| write.split_once('=')).collect();
        let commands = View::new(&bench.0.target, "tool").unwrap().write(writes.clone()).unwrap();
        match &commands[..] {
            [Command::Push { image, .. }] => {
                bench.0.replace(plantroom_core::image::Image::open(&image.0).unwrap());
            }
            [change @ Command::ChangeOnSite { .. }] => {
                bench.0.target.carry_out(change, "tool").unwrap();
            }
            _ => panic!("{commands:?}"),
        }
        let query = writes.iter().map(|write| write.0).collect::<Vec<_>>().join(";");
        assert_eq!(View::new(&bench.0.target, "tool").unwrap().read(&query).unwrap(), wanted);
    }
    assert_eq!(bench.run(1).read("W.CHANNEL[2]"), [5.0]);
}

#[test]
fn hidden_slots_are_labelled_by_the_names_of_their_group_and_member() {
    let bench = lone(DEVICES);
    let labels: Vec<_> = bench.app().memory.iter().map(|memory| memory.label.as_str()).collect();
    assert_eq!(
        labels,
        [
            "Ramps DEV[1] selected",
            "Ramps DEV[1] sort key",
            "Ramps count",
            "Ramps.Announce position",
            "Ramps.Announce count"
        ]
    );
}

#[test]
fn a_wrong_setting_is_told_what_it_needs() {
    for (define, message) in [
        ("CHANNEL[1] OFFSET := Nothing;", "this needs a number"),
        ("CHANNEL[1] UNIT := 3;", "this needs text in quotes"),
        ("CHANNEL[1] SCALE := 0;", "the scale cannot be 0"),
        ("CHANNEL[1] SOURCE := Air;", "the source is a channel, or "),
        ("CHANNEL[1] MATH := CUBE;", "the function is one of "),
        ("CHANNEL[1] XLABEL := 1;", "a channel has no `XLABEL`"),
        ("CURVE[1] VALUEPAIRS := (1, 2), (1, 3);", "a curve has 1 to 10 pairs of numbers"),
        ("ALARM[1] CONDITION := CHANNEL[1] 5;", "write it like `Supply > 80`"),
        ("ALARM[1] CONDITION := CHANNEL[1] BETWEEN 5;", "this condition needs two limits"),
        ("ALARM[1] CONDITION := Later > 5;", "this needs a channel that is already defined"),
        ("ALARM[1] SCALE := 2;", "an alarm has no `SCALE`"),
    ] {
        let found = report(&project(&format!("DEFINE Thing AS {define} END;"), ""));
        assert!(found.contains(message), "{define}: {found}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mangled_script_is_handled(edits in edits()) {
        assert_handled(&mangle(&[("w.gps", &format!("{APPLICATION}\n{DEVICES}"))], &edits));
    }
}
