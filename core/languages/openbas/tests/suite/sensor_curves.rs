//! The curves of `AI_CONFIGURATION`, held against published values.

use plantroom_core::porting;
use plantroom_testbench::bench::report;

use crate::sensors::{wired, wired_project};

/// Johnson Controls' bulletin for the TE-6300, in ohms at each tenth °F from −50 to 220.
const NICKEL_OHMS: [u16; 28] = [
    674, 699, 725, 751, 777, 803, 830, 858, 885, 914, 942, 971, 1000, 1030, 1060, 1090, 1121, 1152,
    1184, 1216, 1248, 1281, 1314, 1348, 1382, 1417, 1452, 1487,
];

/// Each of `points` is a signal in `unit`, and what it should read.
#[track_caller]
fn assert_reads(kind: &str, unit: &str, points: &[(f64, f64)], tolerance: f64) {
    for &(signal, wanted) in points {
        let found = wired(kind, unit, signal, "");
        assert!((found - wanted).abs() < tolerance, "type {kind} reads {found} at {signal} {unit}");
    }
}

#[test]
fn nickel_follows_its_makers_table_in_both_scales() {
    for (ohms, fahrenheit) in NICKEL_OHMS.into_iter().zip((-50..=220).step_by(10)) {
        let ohms = f64::from(ohms);
        let fahrenheit = f64::from(fahrenheit);
        assert_reads("1", "Ω", &[(ohms, (fahrenheit - 32.0) / 1.8)], 0.15);
        assert_reads("6", "Ω", &[(ohms, fahrenheit)], 0.27);
    }
}

/// They are from Johnson Controls' bulletins for the A99 and the A421.
#[test]
fn an_a99_meets_its_makers_reference_values() {
    assert_reads("3", "Ω", &[(855.0, 0.0), (997.0, 20.0), (1035.0, 25.0)], 0.05);
    assert_reads("8", "Ω", &[(855.0, 32.0), (997.0, 68.0), (1035.0, 77.0)], 0.09);
}

/// BAPI calls this curve 10K-3, and Sontay 10K4A1.
#[test]
fn the_ntc_meets_the_values_of_type_three() {
    let points = [(29_490.0, 0.0), (10_000.0, 25.0), (3893.0, 50.0), (1255.0, 85.0)];
    assert_reads("12", "Ω", &points, 0.05);
}

/// The signals are those of ITS-90 at 50, 100, 200 and 300 °C.
#[test]
fn the_manuals_slope_is_close_for_a_thermocouple_k_and_reads_high_for_a_hot_j() {
    let of_k = [(2.023, 50.0), (4.096, 100.0), (8.138, 200.0), (12.209, 300.0)];
    assert_reads("11", "mV", &of_k, 1.0);
    let of_j = [(2.585, 50.0), (5.269, 101.9), (10.779, 208.5), (16.327, 315.8)];
    assert_reads("10", "mV", &of_j, 0.1);
}

#[test]
fn only_an_estimated_curve_gets_a_warning_and_a_porting_note() {
    for kind in 0..=13 {
        let is_estimated = [2, 3, 7, 8].contains(&kind);
        let project = wired_project(&kind.to_string(), "Ω", 1000.0, "");
        assert_eq!(report(&project).contains("an estimated curve"), is_estimated, "type {kind}");
        let topics = porting::report(&project).topics;
        let is_noted = topics.iter().any(|topic| topic.id == "estimated-curves");
        assert_eq!(is_noted, is_estimated, "type {kind}");
    }
}
