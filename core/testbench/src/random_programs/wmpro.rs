//! Random WMPro scripts: an application with channel maths, a curve, an alarm and procedures, and a user's routine.

use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;
use super::site::SETTINGS;
use super::ultra::STATEMENTS;

const WMPRO: Rules = &[
    (
        "leaf",
        &[
            "Gain",
            "Shaped",
            "Lamp",
            "ALARM[1]",
            "Slope($input)",
            "CALENDAR[1]",
            "TIMELEFT(CALENDAR[1])",
            "ISGOOD(In3)",
        ],
    ),
    ("effect", &["CALL Tune;", "RESET(Shaped);", "LOGENTRY(Note);", "PRINT(\"Z is \", Z);"]),
    ("number", &["0", "1", "-2.5", "0.1", "7", "100000"]),
    ("math", &["POLY(1, 0.5, 0.25)", "ARFILTER(0.5)", "DIFF(2)", "COUNTOVER(1)", "HOURMETER(0)"]),
    ("side", &[">", "<"]),
    ("seconds", &["0", "2"]),
];

const SCRIPT: &str = r#"SCRIPT NAME "Random" VERSION 1.0 INFO "Drawn by lot" SWREQ 2.0 HARDWARE MODE GOLIATH
DEFINITIONS
DEFINE In1 AS CHANNEL[1] END;
DEFINE In2 AS CHANNEL[2] END;
DEFINE In3 AS CHANNEL[3] END;
DEFINE X AS CHANNEL[4] END;
DEFINE Y AS CHANNEL[5] END;
DEFINE Z AS CHANNEL[6] END;
DEFINE Shaped AS CHANNEL[7] SOURCE := CHANNEL[1]; SCALE := 2; OFFSET := 1; MATH := $math; END;
DEFINE Lamp AS CHANNEL[8] END;
DEFINE Gain AS PARAMETER[1] VALUE <- 1.5; END;
DEFINE Slope AS CURVE[1] VALUEPAIRS <- (-2, 6), (0, 1), (3, 2); END;
DEFINE Odd AS ALARM[1]
  CONDITION <- $input $side 1; FILTER ON := $seconds; OFF := $seconds; ACTIONCHANNEL := Lamp;
END;
DEFINE Note AS LOGENTRY[1] MESSAGE := "Noted"; END;
PROCEDURE Tune BEGIN PARAMETER[1] := $input $operator $number; END;
ROUTINE Second VAR a; b; BEGIN
$2statement END;
ROUTINE Main VAR a; b; BEGIN
X <- $input $operator $value;
Y <- Y + CALENDAR[1];
$4statement END;
SYSTEM
BOOT PROCEDURE Boot BEGIN CALL Tune; END;
APPLICATION ROUTINE Application BEGIN CALL(Main); IF $input THEN CALL(Second); ENDIF; END;
END;
USER SCRIPT 1 BEGIN
ROUTINE User BEGIN CHANNEL[9] <- CHANNEL[4] $operator CHANNEL[1] $operator CHANNEL[9]; END;
END;
"#;

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    let settings = text("calendars.'@.CALENDAR[1]' = $calendar", &[SETTINGS]);
    (text(SCRIPT, &[WMPRO, STATEMENTS]), settings).prop_map(move |(text, settings)| Program {
        name,
        file: "script.gps",
        text,
        settings,
        inputs: ["CHANNEL[1]", "CHANNEL[2]", "CHANNEL[3]"],
        outputs: ["CHANNEL[4]", "CHANNEL[5]"],
    })
}
