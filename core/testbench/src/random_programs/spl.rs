//! Random SPL ASM: actions for a reset, data points, a timer and an alarm, with conditions, loops and queued events.

use proptest::prelude::*;

use super::grammar::{Rules, text};
use super::program::Program;

const SPL: Rules = &[
    (
        "statement",
        &[
            "$computation",
            "$computation",
            "$computation",
            "$computation",
            "$test$block$closing",
            "$test$blockELSE\n$blockENDIF\n",
            "MOV CTC[0], $seconds\n",
        ],
    ),
    ("block", &["NOP\n", "$computation", "$computation$statement", "$computation$leave"]),
    ("leave", &["ENDC\n", "JMP Done\n"]),
    ("closing", &["ENDIF\n", "NEWIF\n"]),
    ("test", &["$comparison", "$2comparison", "$comparisonOR\n$comparison", "TRUE\n"]),
    ("comparison", &["$relation $type $operand, $operand\n"]),
    ("relation", &["EQ", "NE", "LT", "LE", "GT", "GE"]),
    (
        "computation",
        &[
            "MOV $type $target, $operand\n",
            "$operation $type $target, $operand, $operand\n",
            "$operation $type $target, $operand, $operand\n",
            "$operation $type $target, $operand, $operand\n",
            "M$relation $type $target, $operand, $operand\n",
        ],
    ),
    ("operation", &["ADD", "ADD", "SUB", "MUL", "DIV", "MOD", "DIF", "AND", "IOR", "XOR"]),
    ("type", &["", "FLOAT", "INT", "UINT"]),
    ("target", &["DP[X]", "DP[Y]", "W[0]", "W[1]", "CNT[0]"]),
    ("input", &["DP[In1]", "DP[In2]", "DP[In3]"]),
    ("operand", &["$input", "$input", "$target", "$target", "$number", "$other"]),
    ("number", &["0", "1", "-2.5", "7", "0xFFFFFFFF", "3e38"]),
    (
        "other",
        &["Gain", "NO", "CTC[0]", "DP[In1].cfgUserHI", "DP[In2].cfgTime", "DP[In3].cfgQuality"],
    ),
    ("seconds", &["1", "2", "0"]),
    ("event", &["Action_DP_SENSE", "Action_DP_STABLE", "Action_DP_LIMIT"]),
    ("rounds", &["1", "3", "12"]),
];

/// `W[7]` counts the rounds of the loop, and nothing else writes it.
const SCRIPT: &str = r#"#INCLUDE <system.spi>
#CONST In1 = "In1", In2 = "In2", In3 = "In3", X = "X", Y = "Y"
#VALUE 1, Gain = FLOAT 1.5
#ACTION Started Action_SYS Action_SYS_RST
MOV CTC[0], 2
MOV ALR[0], DT("2026-01-05 00:00:03")
MOV DP[Y], DP[In3]
#END
#ACTION Measured Action_DP_NEW 1
$operation $type DP[X], DP[In1], $operand
$3statementDone:
#END
#ACTION Moved $event 2
$2statementEE Looping $operand
Done:
#END
#ACTION Elapsed Action_CTC 0
MOV CTC[0], 2
$statementEE Looping NO
Done:
#END
#ACTION Looping Action_ALR 0
MOV W[7], 0
again:
$2statementADD W[7], W[7], 1
LT W[7], $rounds
JMP again
ENDIF
Done:
#END
"#;

const OWN_SETTINGS: &str = "
datapoints.'@.In1' = { event = 1, interval = '1s', high = 2 }
datapoints.'@.In2' = { event = 2, sensitivity = 0.5, stable_after = '1s', low = -1, high = 2 }
";

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    text(SCRIPT, &[SPL]).prop_map(move |text| Program {
        name,
        file: "actions.spl",
        text,
        settings: OWN_SETTINGS.to_owned(),
        inputs: ["In1", "In2", "In3"],
        outputs: ["X", "Y"],
    })
}
