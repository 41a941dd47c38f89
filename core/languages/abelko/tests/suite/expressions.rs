//! Operators, functions and buffers.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, PI};

use plantroom_core::vm::HUGE;
use plantroom_testbench::bench::Bench;

/// Checks each expression twice: folded by the compiler, and computed by the VM from variables.
#[track_caller]
fn check(cases: &[(&str, f64)]) {
    for &(expression, expected) in cases {
        let folded = expression.replace("two", "2").replace("nil", "0");
        let body = format!(
            "OUTPUTS Folded; Computed; ROUTINE R VAR two; nil;
            BEGIN two := 2; Folded <- {folded}; Computed <- {expression}; END;"
        );
        let values = Bench::lone(&body).run(1).read("Folded Computed");
        assert_eq!(values[0].to_bits(), values[1].to_bits(), "{expression}");
        assert!(
            (values[0] - expected).abs() <= expected.abs() * 1e-15,
            "{expression} gave {}",
            values[0]
        );
    }
}

#[test]
fn each_level_of_precedence_binds_tighter_than_the_next() {
    check(&[
        ("two ^ 3 ^ two", 512.0),
        ("-two ^ two", -4.0),
        ("two ^ -1", 0.5),
        ("NOT nil * 5", 5.0),
        ("NOT two = 1", 0.0),
        ("1 + 7 MOD two * 3", 4.0),
        ("12 / two / 3 - 1 - two", -1.0),
        ("6 & 1 + two", 2.0),
        ("1 | two & 6", 3.0),
        ("3 = 1 | two", 1.0),
        ("two > 1 AND 5 > two", 1.0),
        ("1 XOR two AND nil", 1.0),
        ("two OR 1 XOR 1", 1.0),
        ("(1 + two) * (two + (3 - two) * (two + 1))", 15.0),
    ]);
}

#[test]
fn comparisons_and_logic_give_one_or_zero() {
    check(&[
        (
            "(two < 2) + (two <= 2) * 2 + (two > 2) * 4 + (two >= 2) * 8 + (two = 2) * 16 + (two <> 2) * 32",
            26.0,
        ),
        ("two AND -0.5", 1.0),
        ("two XOR 7", 0.0),
        ("NOT NOT two", 1.0),
        ("-two<-1", 1.0),
        ("two<-1", 0.0),
    ]);
}

#[test]
fn functions_give_their_textbook_values() {
    check(&[
        ("ABS(-two)", 2.0),
        ("SIGN(-two) + 10 * SIGN(two) + 100 * SIGN(nil)", 9.0),
        ("SQRT(two * 8)", 4.0),
        ("SIN(PI / two)", 1.0),
        ("COS(PI * two / 2)", -1.0),
        ("TAN(PI / two / 2)", 1.0),
        ("ASIN(two / 2)", FRAC_PI_2),
        ("ACOS(1 - two)", PI),
        ("ATAN(two / 2)", FRAC_PI_4),
        ("EXP(two - 1)", E),
        ("LN(EXP(two))", 2.0),
        ("LOG10(500 * two)", 3.0),
        ("FLOOR(-two - 0.5)", -3.0),
        ("CEIL(-two - 0.5)", -2.0),
        ("ROUND(two + 0.5) * 10 + ROUND(-two - 0.5)", 27.0),
        ("-7 MOD two", -1.0),
        ("7.5 MOD -two", 1.5),
        ("HEX(F) + HEX(1a) + 1e2 + .5 + two", 143.5),
    ]);
}

#[test]
fn illegal_maths_stays_finite() {
    check(&[
        ("3 / nil", HUGE),
        ("-3 / nil", -HUGE),
        ("3 / -nil", HUGE),
        ("nil / nil", 0.0),
        ("3 MOD nil", 0.0),
        ("SQRT(-two)", 0.0),
        ("LN(-two)", -HUGE),
        ("LOG10(nil)", -HUGE),
        ("ASIN(two)", 0.0),
        ("(-two) ^ 0.5", 0.0),
        ("EXP(1000 * two)", HUGE),
        ("1e308 * two", HUGE),
    ]);
}

#[test]
fn text_pasted_from_a_pdf_compiles() {
    let mut bench = Bench::lone(
        "OUTPUTS\u{a0}Bör; ROUTINE R BEGIN Bör <– –1.5; PRINT(“100 % “, Bör); END; % “",
    );
    assert_eq!(bench.run(1).read("Bör"), [-1.5]);
    assert_eq!(bench.log(), ["print : 100 % -1.5"]);
}

#[test]
fn keywords_in_other_case_are_ordinary_names() {
    let body = "INPUTS Exp; Not; OUTPUTS End; Group;
        ROUTINE R VAR mod; BEGIN mod := Exp + Not; End <- mod; Group <- End MOD 2; END;";
    assert_eq!(Bench::lone(body).put("Exp", 5.0).run(1).read("End Group"), [5.0, 1.0]);
}

#[test]
fn random_numbers_have_their_distributions() {
    let mut bench = Bench::lone(
        "OUTPUTS Low; High; Mean; NormalMean; Deviation;
        ROUTINE R BUFFER U[4000]; N[4000]; VAR n; BEGIN U.INSERT(RAND); N.INSERT(RANDN);
          IF U.FULL THEN Low <- U.MIN; High <- U.MAX; Mean <- U.MEAN; NormalMean <- N.MEAN; Deviation <- N.STD; ENDIF;
        END;",
    );
    let found = bench.run(4000).read("Low High Mean NormalMean Deviation");
    assert!(found[0] >= 0.0 && found[1] < 1.0);
    for (value, wanted) in found.iter().zip([0.0, 1.0, 0.5, 0.0, 1.0]) {
        assert!((value - wanted).abs() < 0.05, "{found:?}");
    }
}

#[test]
fn the_clock_is_local() {
    let body = "OUTPUTS Y; M; D; H; Mi; S; T; ROUTINE R BEGIN
        Y <- TIME_YEAR; M <- TIME_MONTH; D <- TIME_DAY; H <- TIME_HOUR;
        Mi <- TIME_MINUTE; S <- TIME_SEC; T <- TIME; END;";
    let mut bench = Bench::with(body, "timezone = 'Asia/Tokyo'").starting("2000-02-03T04:05:06");
    let seconds = 33.0 * 86_400.0 + 4.0 * 3600.0 + 307.0;
    assert_eq!(
        bench.run(2).read("A.Y A.M A.D A.H A.Mi A.S A.T"),
        [2000.0, 2.0, 3.0, 4.0, 5.0, 7.0, seconds]
    );
}

/// The values of `properties` for a buffer `B` of six, after `statements`.
fn buffer(statements: &str, properties: &str) -> Vec<f64> {
    let outputs: String = properties.split(' ').map(|name| format!("{name};")).collect();
    let reads: String = properties.split(' ').map(|name| format!("{name} <- B.{name};")).collect();
    Bench::lone(&format!(
        "OUTPUTS {outputs} ROUTINE R VAR BUFFER B[6]; BEGIN {statements} {reads} END;"
    ))
    .run(1)
    .read(properties)
}

fn inserts(values: &[i32]) -> String {
    values.iter().map(|value| format!("B.INSERT({value});")).collect()
}

#[test]
fn buffer_statements_work_at_both_ends() {
    let full = inserts(&[1, 9, 3, 4, 5, 2]);
    let ends = |more: &str| buffer(&format!("{full} {more}"), "FIRST LAST SIZE FULL MAXSIZE");
    assert_eq!(ends(""), [2.0, 1.0, 6.0, 1.0, 6.0]);
    assert_eq!(ends("B.INSERT(7);"), [7.0, 9.0, 6.0, 1.0, 6.0]);
    assert_eq!(ends("B.INSERTLAST(7);"), [5.0, 7.0, 6.0, 1.0, 6.0]);
    assert_eq!(ends("B.REMOVEFIRST; B.REMOVELAST();"), [5.0, 9.0, 4.0, 0.0, 6.0]);
    assert_eq!(ends("B.SORT;"), [1.0, 9.0, 6.0, 1.0, 6.0]);
    assert_eq!(ends("B.CLEAR; B.REMOVELAST;"), [0.0, 0.0, 0.0, 0.0, 6.0]);
}

#[test]
fn statistics_follow_their_definitions_and_leave_the_order_alone() {
    let all = "MIN MAX SUM MEAN MEDIAN Q1 Q3 IQMEAN STD FIRST";
    assert_eq!(buffer("", all), [0.0; 10]);
    assert_eq!(buffer(&inserts(&[4]), all), [4.0, 4.0, 4.0, 4.0, 4.0, 4.0, 4.0, 4.0, 0.0, 4.0]);
    assert_eq!(
        buffer(&inserts(&[1, 15, 2, 4, 3]), all),
        [1.0, 15.0, 25.0, 5.0, 3.0, 2.0, 4.0, 3.0, 32.5f64.sqrt(), 3.0]
    );
    assert_eq!(buffer(&inserts(&[8, 1, 2, 4]), "MEDIAN Q1 Q3 IQMEAN"), [3.0, 1.5, 6.0, 3.0]);
}
