//! Random OpenBAS scripts, with timers, schedules, control blocks, jumps and a subroutine. They run every 100 ms.

use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;
use super::site::SETTINGS;

const OPENBAS: Rules = &[
    (
        "statement",
        &[
            "$numeric = $formula\n",
            "$numeric = $formula\n",
            "$numeric $update $number\n",
            "$flag = $logic\n",
            "$flag = $logic\n",
            "IF $test THEN $action\n",
            "IF $test THEN $action ALSO $action ELSE $action\n",
        ],
    ),
    ("numeric", &["AO_1", "AO_2", "RES_FLT_1", "RES_FLT_2", "ADF_1", "ADI_1", "ADB_1"]),
    ("flag", &["BO_1", "BO_2", "RES_BIT_1", "RES_BIT_2"]),
    ("input", &["AI_1", "AI_2", "AI_3"]),
    ("point", &["$input", "$input", "$numeric", "TMR_1", "TMR_2", "AO_3"]),
    ("number", &["$point", "$point", "0", "2", "-1.5"]),
    ("bit", &["$flag", "$flag", "$input", "RES_BIT_3", "RES_BIT_4", "BO_3"]),
    ("sign", &["+", "-", "*", "/"]),
    ("update", &["+=", "-=", "*=", "/="]),
    ("fold", &["+", "*", "MIN", "MAX", "AVG"]),
    ("formula", &["$number", "$point $sign $number", "$fold $point $point $number"]),
    (
        "logic",
        &[
            "INVERT $bit",
            "$gate $bit $bit",
            "$gate $bit $bit",
            "AND_OR $bit $bit $bit $bit",
            "SET $bit RESET $bit",
            "START $bit STOP $bit EMRG_STOP $bit",
            "$range 0 2 $point",
            "$range 0 2 $point INVERT",
        ],
    ),
    ("gate", &["AND", "NAND", "OR", "NOR", "XOR", "NXOR"]),
    ("range", &["HYSTERESIS", "INSIDE", "OUTSIDE"]),
    ("test", &["$clause", "$clause AND $clause", "$clause OR $clause AND $clause"]),
    (
        "clause",
        &["$bit", "$point $comparison $number", "$point $comparison $number", "AI_3 IS NOT GOOD"],
    ),
    ("comparison", &["<", ">", "<=", ">=", "==", "!="]),
    ("action", &["$numeric = $number", "SET $flag", "RESET $flag", "RUN $timer", "LOAD $timer"]),
    ("timer", &["TMR_1", "TMR_2"]),
    (
        "wave",
        &[
            "RES_BIT_3 = TIMER 3 OSCILATOR 2",
            "RES_BIT_3 = TIMER 3 FREQUENCY 2",
            "RES_BIT_3 = TIMER 3 FREQUENCY AI_2",
        ],
    ),
    (
        "schedule",
        &[
            "",
            "RES_BIT_4 = SCHEDULE WEEK {MTWTF---} ON {0:00} OFF {0:01} PERIOD",
            "RES_BIT_4 = SCHEDULE DAY 5 MONTH 1 ON {0:00} OFF {6:00}",
            "ADF_2 = SCHEDULE WEEK {M-------} VALUE 2.5 {0:00}",
        ],
    ),
    (
        "control",
        &[
            "",
            "AO_3 = PROP_CTRL PV $input EEPROM ADF_10 SP 1 PB 2 MIN 0 MAX 100 INTEG 4",
            "BO_3 = HVAC_STAGE COOLING EEPROM ADF_10 PV $input SP 1 PB 1 STAGE_RUN $flag TMR_MINIMUM_ON TMR_4",
            "BO_3 = ALTERNATE PV $input SP 1 PB 2 ALT_STAGES 3 EEPROM ADF_10",
            "ADF_3 = TOTALIZE PV $flag ON_CHANGE 1 PARTIAL_ACC RES_FLT_3",
            "RES_FLT_4 = HOUR_COUNTER PV $flag PARTIAL_COUNT RES_FLT_5 EEPROM ADF_10",
        ],
    ),
];

const SCRIPT: &str = "TMR_1 = TIMER 1 ADI_11 2 SECONDS
TMR_2 = TIMER 2 ADI_12 7 SEC_1_10
TMR_4 = TIMER 4 ADI_14 2 SECONDS
$wave
$schedule
AO_1 = $fold AI_1 AI_2 AI_3
AO_2 = AO_2 + RES_BIT_3
$3statement$control
IF $test THEN JUMP LATER
$2statement[LATER]
IF $test THEN CALL EXTRA
$2statement
END
SUB_BEGIN [EXTRA]
$2statement
SUB_END
";

const OWN_SETTINGS: &str = "
alarms.'@.Odd'.channel = '@.AO_1'
alarms.'@.Odd'.condition = 'over'
alarms.'@.Odd'.limit = 1
alarms.'@.Odd'.on_delay = $delay
";

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    let script = text(SCRIPT, &[OPENBAS]);
    (script, text(OWN_SETTINGS, &[SETTINGS])).prop_map(move |(text, settings)| Program {
        name,
        file: "script_1.txt",
        text,
        settings,
        inputs: ["AI_1", "AI_2", "AI_3"],
        outputs: ["AO_1", "AO_2"],
    })
}
