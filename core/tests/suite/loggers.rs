//! Loggers' exports as the simulator's inputs.

use plantroom_core::project::Project;
use plantroom_core::scenario::Suite;
use plantroom_core::simulator::DEFAULT_START;
use plantroom_core::simulator::inputs::{
    ColumnUse, DateOrder, InputChoices, InputError, InputFile, Series, zone_named,
};
use plantroom_testbench::bench::{assert_scenarios_pass, image, run_scenarios};

const PLANT: [(&str, &str); 2] = [
    ("plantroom.toml", "format = 1\ntimezone = 'Europe/Berlin'\nprograms.Heat.source = 'a.upg'"),
    ("a.upg", "APPLICATION A INPUTS Air; Water; END APPLICATION;"),
];

fn read(csv: &str, choices: &InputChoices) -> Result<Series, InputError> {
    InputFile::parse(csv)?.series(choices, image(&Project::of(PLANT)).app())
}

/// The local time of the first row, and each row as `second,value`.
fn played(csv: &str, choices: &InputChoices) -> String {
    let series = read(csv, choices).unwrap_or_else(|error| panic!("{csv}: {error}"));
    let [table, scenario] = series.to_scenario("log.csv", DEFAULT_START).unwrap();
    let start = scenario.lines().find_map(|line| line.strip_prefix("start ")).unwrap();
    format!("{start} {}", table.lines().skip(1).collect::<Vec<_>>().join(" "))
}

fn warnings(csv: &str) -> String {
    let series = read(csv, &InputChoices::default()).unwrap();
    series.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn every_form_of_one_log_gives_the_same_times() {
    for csv in [
        "Zeit;Heat.Air\n13.01.2026 13:00;1,5\n13.01.2026 13:01;2",
        "Datum;Uhrzeit;Heat.Air\n13.01.26;13:00:00;1,5\n13.01.26;13:01:00;2",
        "Time,Date,Heat.Air\n1:00 PM,1/13/2026,1.5\n1:01 PM,1/13/2026,2",
        "Date,2026-01-13\n\nWhen,Heat.Air\n2026/01/13 13:00:00.25,1.5\n2026/01/13 13:01:00.75,2",
        "Stamp,Heat.Air\n13-Jan-26 1:00:00 PM CET,1.5\n13-Jan-26 1:01:00 PM CET,2",
        "Date,Heat.Air\n\"Tue, Jan 13, 2026 13:00\",1.5\n\"Tue, Jan 13, 2026 13:01\",2",
        "\"Roof\"\n\"#\",\"Date Time, GMT-05:00\",Heat.Air\n1,01/13/26 07:00:00 AM,1.5\n2,01/13/26 07:01:00 AM,2",
        "Datum;Tid (UTC);Heat.Air;;Text\n2026-01-13;12:00:00;1.5;;a\n2026-01-13;12:01:00;2",
        "TIMESTAMP,Heat.Air\nTS,degC\n,Avg\n2026-01-13 13:00:00,1.5\n2026-01-13 13:01:00,2\nTotal,3.5",
        "Station;Datum;Heat.Air\n20011;202601131300;1.5\n20011;202601131301;2",
        "timestamp,Heat.Air\n1768305600,1.5\n1768305660,2",
        "timestamp,Heat.Air\n1768305600000,1.5\n1768305660000,2",
        "Date,January\nTime,Heat.Air\n2026-01-13 13:00,1.5\n2026-01-13 13:01,2",
        "Year,2026\nYear,Month,Day,Hour,Minute,Heat.Air\n2026,1,13,13,0,1.5\n2026,1,13,13,1,2",
        "T,Date,Time,Heat.Air\n20.5,20260113,13:00,1.5\n20.6,20260113,13:01,2",
    ] {
        assert_eq!(
            played(csv, &InputChoices::default()),
            "2026-01-13 13:00:00 0,1.5 60,2",
            "{csv}"
        );
    }
}

#[test]
fn a_date_that_no_other_settles_is_refused_until_its_order_is_given() {
    let csv = "Time,Heat.Air\n01/01/2026 00:00,1\n01/02/2026 00:00,2";
    let error = read(csv, &InputChoices::default()).unwrap_err().to_string();
    assert!(
        error.contains("line 3") && error.contains("1 February 2026 or 2 January 2026"),
        "{error}"
    );
    let choices = InputChoices { dates: Some(DateOrder::MonthDayYear), ..InputChoices::default() };
    assert_eq!(played(csv, &choices), "2026-01-01 00:00:00 0,1 86400,2");
    let settled = format!("{csv}\n01/13/2026 00:00,3");
    assert!(played(&settled, &InputChoices::default()).contains(" 86400,2 "));
    assert!(read(&format!("{settled}\n14/01/2026 00:00,4"), &InputChoices::default()).is_err());
}

#[test]
fn the_repeated_hour_is_run_through_at_any_interval_and_in_either_direction() {
    let log = |times: &str| {
        let rows: String = times.split(' ').map(|time| format!("2026-10-25 {time},1\n")).collect();
        let played = played(&format!("Time,Heat.Air\n{rows}"), &InputChoices::default());
        played["2026-10-25 00:00:00 ".len()..].replace(",1", "")
    };
    assert_eq!(log("01:00 02:00 02:00 03:00"), "0 3600 7200 10800");
    assert_eq!(log("03:00 02:00 02:00 01:00"), "0 3600 7200 10800");
    assert_eq!(log("02:00 02:00 02:30 02:00 02:30 03:00"), "0 0 1800 3600 5400 7200");
}

#[test]
fn a_logger_that_keeps_standard_time_is_pointed_out_and_can_be_given_its_zone() {
    let csv = "Time,Heat.Air\n2026-03-29 01:00,1\n2026-03-29 02:00,2\n2026-03-29 03:00,3";
    assert!(warnings(csv).contains("may keep standard time"));
    let choices = InputChoices { zone: zone_named("+01:00").ok(), ..InputChoices::default() };
    assert_eq!(played(csv, &choices), "2026-03-29 01:00:00 0,1 3600,2 7200,3");
}

#[test]
fn a_spreadsheets_count_of_days_is_not_taken_for_seconds() {
    let error = read("Date,Heat.Air\n46035,1", &InputChoices::default()).unwrap_err();
    assert!(error.to_string().contains("`46035` is not a time"), "{error}");
}

#[test]
fn times_of_day_run_past_midnight() {
    let played = played("Time,Heat.Air\n23:59,1\n00:01,2", &InputChoices::default());
    assert_eq!(played, "2026-01-05 00:00:00 86340,1 86460,2");
}

#[test]
fn unused_columns_are_named_with_the_nearest_value_and_can_be_mapped() {
    let csv = "Time,Heat.Air,Watre (°C),Remarks\n2026-01-13 13:00,1,60,door open";
    let expected = "the column `Watre (°C)` is not used; did you mean `Heat.Water`?\n\
                    the column `Remarks` is not used\n";
    assert_eq!(warnings(csv), expected);
    let mut choices = InputChoices::default();
    choices.columns.insert(2, ColumnUse::Value("Heat.Air".to_owned()));
    assert_eq!(played(csv, &choices), "2026-01-13 13:00:00 0,60");
}

#[test]
fn a_gap_in_a_log_holds_the_value_before_and_is_warned_of() {
    let csv = "Time,Heat.Air\n2026-01-13 13:00,1\n2026-01-13 13:01,NAN\n2026-01-13 13:02,-999";
    let warnings = warnings(csv);
    assert!(warnings.contains("no reading in 1 of the rows, from line 3 on"), "{warnings}");
    assert!(warnings.contains("is -999 on line 4"), "{warnings}");
    let choices = InputChoices { missing: vec![-999.0], ..InputChoices::default() };
    assert_eq!(played(csv, &choices), "2026-01-13 13:00:00 0,1 60, 120,");
}

#[test]
fn the_scenario_that_is_made_of_a_log_passes() {
    let csv = "Time,Heat.Air\n2024-07-13 13:00,1\n2024-07-13 13:05,20";
    let series = read(csv, &InputChoices::default()).unwrap();
    let [table, scenario] = series.to_scenario("log.csv", DEFAULT_START).unwrap();
    let files = [("log.csv", &*table), ("log.scenario", &*scenario)];
    assert_scenarios_pass(&Project::of(PLANT.into_iter().chain(files)));
}

#[test]
fn a_scenario_warns_of_an_unused_column_and_fails_on_a_misspelt_one() {
    let outcome = |table| {
        let files =
            [("in.csv", table), ("a.scenario", "inputs in.csv\nwait 1s\nexpect Heat.Air = 1")];
        let project = Project::of(PLANT.into_iter().chain(files));
        run_scenarios(Suite::new(image(&project))).outcomes.remove(0)
    };
    let with_remarks = outcome("t,Heat.Air,Remarks\n0,1,cold");
    assert_eq!(with_remarks.failure, None);
    assert_eq!(with_remarks.warnings, ["in.csv: the column `Remarks` is not used"]);
    let failure = outcome("t,Heat.Air,Heat.Watre\n0,1,2").failure.unwrap();
    assert!(failure.reason.contains("did you mean `Heat.Water`?"), "{}", failure.reason);
}
