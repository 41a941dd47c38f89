//! Random task files. They read and write their own registers and those of a simulated unit, at several rates.

use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;

/// `?` stands for a line's number. `V?3` stands for the fourth variable, or for an earlier one if there are fewer.
const TASK_FILE: Rules = &[
    (
        "rate",
        &[
            "* UPDATE 1",
            "* UPDATE 2",
            "* UPDATE 1\n* UPDATEDIVISOR 4",
            "* UPDATE 3\n* UPDATEDIVISOR 2\n* PARAMACTUAL 2",
        ],
    ),
    (
        "type",
        &[
            "UINT16",
            "INT16",
            "INT16BLE",
            "INT32",
            "INT32BLE",
            "INT32WLE",
            "F32EP0R",
            "F32BLEEP1R",
            "F32WLEEP2R",
        ],
    ),
    ("unit", &["*", "7", "7"]),
    ("digit", &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"]),
    ("v", &["V?$digit"]),
    ("c", &["C?$digit"]),
    ("p", &["P0", "P1", "P5", "P5", "P6", "P7"]),
    ("number", &["0", "1", "-3", "7", "65537", "2147483647"]),
    (
        "variable",
        &[
            "? COPY $v\n",
            "? VAL $number\n",
            "? PARAMVAL $p\n",
            "? PARAMVAL P5\n",
            "? PARAMBIT $p $digit\n",
            "? PARAM$error $p\n",
            "? VAR$operatorVAR $v $v\n",
            "? VAR$operatorVAR $v $v\n",
            "? VAR$operatorVAL $v $number\n",
            "? VARS$fold $v $v\n",
        ],
    ),
    ("error", &["ERC", "ERN"]),
    ("operator", &["ADD", "SUB", "MUL", "DIV", "MOD"]),
    ("fold", &["MIN", "MAX", "SUM", "MINIDX", "MAXIDX"]),
    (
        "condition",
        &[
            "? IF $c\n",
            "? NOT $c\n",
            "? AND $c $c\n",
            "? OR $c $c\n",
            "? VAR$comparisonVAR $v $v\n",
            "? VAR$comparisonVAR $v $v\n",
            "? VAR$comparisonVAL $v $number\n",
        ],
    ),
    ("comparison", &["EQ", "NE", "GR", "GE", "LS", "LE"]),
    (
        "action",
        &[
            "? RELAYON $reason 1\n",
            "? RELAYOFF $reason 1\n",
            "? ALARMON $reason\n",
            "? ALARMOFF $reason\n",
            "? PARAMWRVAL P5 $number\n",
            "? PARAMWRVAR P4 $v\n",
            "? PARAMLOGCHGVAR $p $v\n",
            "? PARAMCOMMENT $p S0\n",
        ],
    ),
    ("reason", &["1", "2"]),
    ("reaction", &["* $c ACT A?$digit\n", "* $c REPEAT A?$digit\n"]),
];

const FILE: &str = "!META
$rate
!PARAMS
? * INT16 H 150
? * INT16 H 151
? * INT16 H 152
? * UINT16 H 5250
? * UINT16 H 5251
? $unit $type H 40
? * INT32 H 230
? * UINT16 H 160
!VARS
? PARAMVAL P0
? PARAMVAL P1
? PARAMVAL P2
? VAR$operatorVAR V0 $v
$5variable!CONDS
? VAR$comparisonVAR V0 V1
$4condition? CONDIS 1
!VARS
? VARSSELBYC $v $c
!STRS
? It is *V3*
!ACTS
? PARAMWRVAR P3 V3
? PARAMWRVAR P4 V9
? PARAMWRVAR P5 $v
$5action!REACTS
* C5 REPEAT A0
* C5 REPEAT A1
* C5 REPEAT A2
$5reaction";

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    text(FILE, &[TASK_FILE]).prop_map(move |text| Program {
        name,
        file: "task.txt",
        text: numbered(&text),
        settings: "programs.@.bus = 'units@'\nbuses.units@.baud = 38400".to_owned(),
        inputs: ["H150", "H151", "H152"],
        outputs: ["H5250", "H5251"],
    })
}

/// Gives each line its number, and makes each reference name a line above it.
fn numbered(text: &str) -> String {
    // The first letter of the section of each numbered line so far, which is also that of a reference to it.
    let mut letters = String::new();
    let mut section = "";
    let mut result = String::new();
    for line in text.lines() {
        if let Some(heading) = line.strip_prefix('!') {
            section = &heading[..1];
        }
        let mut words = Vec::new();
        for word in line.split(' ') {
            words.push(match word.split_once('?') {
                None => word.to_owned(),
                Some(("", _)) => letters.matches(section).count().to_string(),
                Some((letter, wanted)) => {
                    let number = wanted.parse::<usize>().unwrap() % letters.matches(letter).count();
                    format!("{letter}{number}")
                }
            });
        }
        if line.starts_with('?') {
            letters += section;
        }
        result += &(words.join(" ") + "\n");
    }
    result
}
