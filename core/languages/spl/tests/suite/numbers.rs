//! Where a fraction is kept, where it is cut, and in how many bits.

use crate::programs::{booted, program};

#[test]
fn a_value_is_rounded_to_a_float_before_it_is_cut_and_only_a_result_is_cut() {
    for (lines, wanted) in [
        ("MOV INT W[0], 2.3 * 100", 230.0),
        ("MOV UINT W[0], 100 * 0.29", 29.0),
        ("MOV INT W[0], 0.3 / 0.1", 3.0),
        ("MOV INT W[0], DP[\"Near\"]", 230.0),
        ("AND W[0], DP[\"Near\"], 255", 230.0),
        ("MUL INT W[0], 2.3, 100", 230.0),
        ("MOV W[1], 2.5 | #RESULT INT | MUL W[0], W[1], 3", 7.0),
        ("ADD UINT W[0], 0.5, 0.5", 1.0),
        ("DIV INT W[0], 7, 0.5", 14.0),
        ("DIV INT W[0], 7.5, 0", 0.0),
        ("ADD UINT W[0], 820886400, 1.5", 820_886_401.0),
    ] {
        let settings = if lines.contains("Near") {
            "channels.'P.Near'.value = 229.99999999999997"
        } else {
            ""
        };
        let mut bench = program(&booted("", lines), settings);
        assert_eq!(bench.run(1).read("P.W[0]"), [wanted], "{lines}");
    }
}

#[test]
fn a_comparison_with_no_type_takes_its_operands_as_they_are_whatever_the_result_type() {
    for result_type in ["INT", "UINT", "FLOAT"] {
        for (stored, comparison) in [
            ("FLOAT W[1], 2.5", "GT W[1], 2"),
            ("FLOAT W[1], 2.5", "NE W[1], 2"),
            ("INT W[1], -1", "LT W[1], 0"),
            ("FLOAT W[1], 0.1", "EQ W[1], 0.1"),
            ("UINT W[1], 820886401", "GT W[1], 820886400"),
        ] {
            let (relation, operands) = comparison.split_once(' ').unwrap();
            let lines =
                format!("MOV {stored} | M{relation} W[2], {operands} | {comparison} | MOV W[0], 1");
            let mut bench = program(&booted(&format!("#RESULT {result_type}"), &lines), "");
            assert_eq!(bench.run(1).read("P.W[0] P.W[2]"), [1.0, 1.0], "{result_type}: {lines}");
        }
    }
}
