//! Random UltraScript, with a subroutine, a sub-application, buffers, a group, an alarm, a curve and a calendar.

use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;
use super::site::SETTINGS;

/// What WMPro scripts have too. A dialect adds the rules `leaf` and `effect`.
pub const STATEMENTS: Rules = &[
    (
        "statement",
        &[
            "$target $value;\n",
            "$target $value;\n",
            "$target $value;\n",
            "$target $value;\n",
            "$effect\n",
            "$effect\n",
            "IF $test THEN $block ENDIF;\n",
            "IF $test THEN $block ELSE $block ENDIF;\n",
            "IF $test THEN $block ELSIF $test THEN $block $otherwise ENDIF;\n",
        ],
    ),
    ("block", &["", "$statement", "$statement", "$2statement"]),
    ("otherwise", &["", "ELSE $block"]),
    ("target", &["X <-", "Y <-", "Z <-", "a :=", "b :="]),
    ("test", &["$value", "$value $comparison $value", "$value $comparison $value"]),
    (
        "value",
        &[
            "$operand",
            "$operand",
            "$operand",
            "($operand $operator $operand)",
            "($value $operator $value)",
            "($value $operator $value)",
            "($function($value))",
        ],
    ),
    ("operand", &["$input", "$input", "$own", "$own", "$number", "$leaf", "$clock"]),
    ("input", &["In1", "In2", "In3"]),
    ("own", &["X", "Y", "Z", "a", "b"]),
    ("number", &["0", "1", "-2.5", "0.1", "7", "1e300"]),
    ("clock", &["RAND", "RANDN", "TIME", "TIME_SEC", "TIME_MINUTE", "TIME_DAY"]),
    ("operator", &["+", "+", "-", "-", "*", "*", "/", "$comparison", "$comparison", "$rare"]),
    ("comparison", &["<", ">", "<=", ">=", "=", "<>", "AND", "OR"]),
    ("rare", &["MOD", "^", "XOR", "&", "|"]),
    (
        "function",
        &[
            "-", "NOT ", "ABS", "SIGN", "SQRT", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "EXP",
            "LN", "LOG10", "FLOOR", "CEIL", "ROUND",
        ],
    ),
];

const ULTRA: Rules = &[
    (
        "leaf",
        &[
            "Gain",
            "Past.$statistic",
            "Past.$end",
            "Slope($input)",
            "Day",
            "TIMELEFT(Day)",
            "In1.Odd",
            "In1.Odd.EXPECTACK",
            "ISGOOD(In3)",
            "X.MANUALOVERRIDE",
            "MO_CountActiveTotal",
            "Part.Out",
            "Busy.COUNT",
            "Busy.Load.$statistic",
        ],
    ),
    ("statistic", &["MEAN", "MIN", "MAX", "SUM", "STD", "MEDIAN", "Q1", "Q3", "IQMEAN"]),
    ("end", &["FIRST", "LAST", "SIZE", "FULL"]),
    (
        "effect",
        &[
            "Past.INSERT($value);",
            "Past.INSERTLAST($value);",
            "Past.$tidy;",
            "Part.In <- $value; CALL(Part);",
            "CALL(Busy.Share);",
            "In1.Odd.BLOCKED := $input;",
            "ACKNOWLEDGE(\"Panel\");",
            "Z.MANUALOVERRIDE := $input > 2;",
            "PRINT(\"Z is \", Z);",
        ],
    ),
    ("tidy", &["SORT", "REMOVEFIRST", "REMOVELAST", "CLEAR"]),
    ("call", &["CALL(Second);", "IF $test THEN CALL(Second); ENDIF;"]),
    ("selection", &["ALL", "Load > 0", "Load <> Visits"]),
    ("order", &["", "SORT BY Load", "SORT BY Visits - Load"]),
    ("member", &["Load", "Run", "Visits", "Index", "Count", "First", "Last", "In1", "2"]),
    ("inner", &["In", "Out", "kept", "0.5", "3"]),
];

const SCRIPT: &str = "APPLICATION Inner
  INPUTS In; OUTPUTS Out;
  ROUTINE Main VAR kept; BEGIN
    Out <- ($inner $operator $inner) $operator $inner;
    kept := $function(In);
  END;
END APPLICATION;

APPLICATION Outer
  INPUTS In1 ALARMS Odd; In2; In3;
  OUTPUTS X; Y; Z; Run1; Run2; Run3;
  PARAMETERS Gain; CURVES Slope; CALENDARS Day;
  SUBAPPLICATIONS Part : Inner;
  COLLECTION Pumps IS
    TYPEDEF INPUTS Load; OUTPUTS Run; PRIVATE Visits; END;
    INSTANCE One IS Load = In1; Run = Run1; END;
    INSTANCE Two IS Load = In2; Run = Run2; END;
    INSTANCE Three IS Load = In3; Run = Run3; END;
  END;
  GROUP Busy OF COLLECTION Pumps SELECT $selection $order
    ITERATOR Share BEGIN
      Run := $member $operator $member;
      IF $member $comparison $member THEN Visits := Visits + 1; ENDIF;
    END;
  END;
  SUBROUTINE Second VAR a; b; BUFFER Past[3]; BEGIN
$2statement  END;
  ROUTINE Main VAR a; b; BUFFER Past[4]; BEGIN
X <- $input $operator $value;
$3statement$call
$2statement  END;
END APPLICATION;
";

const OWN_SETTINGS: &str = "
parameters.'@.Gain'.value = 1.5
curves.'@.Slope' = $curve
calendars.'@.Day' = $calendar
alarms.'@.In1.Odd' = $alarm
channels.'@.Z'.manual_override = true
";

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    let script = text(SCRIPT, &[ULTRA, STATEMENTS]);
    (script, text(OWN_SETTINGS, &[SETTINGS])).prop_map(move |(text, settings)| Program {
        name,
        file: "script.upg",
        text,
        settings,
        inputs: ["In1", "In2", "In3"],
        outputs: ["X", "Y"],
    })
}
