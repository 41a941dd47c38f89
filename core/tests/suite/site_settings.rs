//! Calendars, curves and holidays that are changed on site, with no push.

use std::sync::Arc;

use plantroom_core::app::{SiteSetting, SiteSettingKind};
use plantroom_core::changes::Changes;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::protocol::Command;
use plantroom_core::runtime::{Kept, Snapshot};
use plantroom_core::site_json;
use plantroom_core::wmpro_http::View;
use plantroom_testbench::bench::{Bench, image, project, report};
use serde_json::{Value, json};

const BODY: &str = "INPUTS X; OUTPUTS Y; CURVES K; CALENDARS C; ROUTINE R BEGIN Y <- K(X); END;";
const SETTINGS: &str = "curves.'A.K'.points = [[0, 10], [10, 20]]
calendars.'A.C'.week = [{ days = 'Mon-Fri', from = '07:00', to = '17:00' }]
holidays.'12-25' = 'Sun'";
const HOUR: u32 = 3600;

/// At a local time on Monday 5 January 2026.
fn plant(time: &str) -> Bench {
    Bench::with(BODY, SETTINGS).starting(&format!("2026-01-05T{time}"))
}

fn try_send(bench: &mut Bench, command: Value) -> Result<(), String> {
    let command: Command = serde_json::from_value(command).unwrap();
    bench.0.target.carry_out(&command, "kim").map(drop).map_err(|refusal| refusal.to_string())
}

fn try_change(bench: &mut Bench, kind: &str, name: &str, keys: Value) -> Result<(), String> {
    try_send(bench, json!({ "type": "change_on_site", "kind": kind, "name": name, "keys": keys }))
}

#[track_caller]
fn change(bench: &mut Bench, kind: &str, name: &str, keys: Value) {
    try_change(bench, kind, name, keys).unwrap();
}

#[track_caller]
fn extend(bench: &mut Bench, name: &str, seconds: u32) {
    try_send(bench, json!({ "type": "extend", "name": name, "seconds": seconds })).unwrap();
}

fn weekdays(from: &str, to: &str) -> Value {
    json!({ "week": [{ "days": "Mon-Fri", "from": from, "to": to }] })
}

/// At 06:00, with all three changed, so that the calendar is on and the curve gives 15.
fn changed_plant() -> Bench {
    let mut bench = plant("06:00");
    change(&mut bench, "curve", "A.K", json!({ "points": [[0, 15], [10, 25]] }));
    change(&mut bench, "calendar", "A.C", weekdays("05:00", "17:00"));
    change(&mut bench, "holidays", "", json!({ "2026-07-01..2026-07-31": "Sun" }));
    bench
}

fn stored(bench: &Bench) -> Vec<Kept> {
    serde_json::from_str(&serde_json::to_string(&bench.kept()).unwrap()).unwrap()
}

#[test]
fn a_change_takes_effect_at_once_and_is_logged_with_the_user_and_the_old_value() {
    let mut bench = changed_plant();
    assert_eq!(bench.put("A.X", 5.0).run(1).read("A.Y A.C"), [20.0, 1.0]);
    assert_eq!(
        bench.log()[..3],
        [
            "change A.K: changed from [[0, 10], [10, 20]] to [[0, 15], [10, 25]] by kim",
            "change A.C: changed from [Mon-Fri 07:00-17:00] to [Mon-Fri 05:00-17:00] by kim",
            "change holidays: changed from [12-25 as Sun] to [2026-07-01..2026-07-31 as Sun] by kim",
        ]
    );
    let frame = bench.0.target.frame();
    assert_eq!((frame.curve_inputs, frame.changed_on_site.len()), (vec![Some(5.0)], 3));
    change(&mut bench, "holidays", "", json!({ "2026-01-05": "Sun" }));
    assert_eq!(bench.read("A.C"), [0.0]);
}

#[test]
fn what_is_read_can_be_written_and_comes_back_the_same() {
    for (kind, keys) in [
        (SiteSettingKind::Curve, json!({ "points": [[-20, 60.5], [0.1, 1e300]] })),
        (SiteSettingKind::Holidays, json!({})),
        (
            SiteSettingKind::Holidays,
            json!({ "02-29": "Sat", "12-24..01-02": "Sun", "2026-04-03": "Sun" }),
        ),
        (SiteSettingKind::Calendar, json!({ "week": [] })),
        (
            SiteSettingKind::Calendar,
            json!({
                "week": [
                    { "days": "Mon-Wed,Sat,Sun,Hol", "from": "22:00:30", "to": "06:00" },
                    { "days": "Mon-Sun", "from": "00:00", "to": "24:00" },
                ],
                "periodic": [{ "every": "1h", "length": "5m", "start": "10m" }],
                "dates": [
                    { "from": "2026-07-01", "to": "2026-07-03" },
                    { "from": "2026-08-01 08:00", "to": "2026-08-01 12:00" },
                ],
                "holidays": false,
            }),
        ),
    ] {
        assert_eq!(site_json::write(&site_json::read(kind, &keys).unwrap()), keys);
    }
}

#[test]
fn a_bad_change_says_why_and_changes_nothing() {
    let mut bench = plant("06:00");
    let too_many: Vec<_> = (0..1001).map(|x| [x, 0]).collect();
    for (kind, name, keys, reason) in [
        ("curve", "A.L", json!({ "points": [[0, 1]] }), "there is no curve named `A.L`"),
        ("curve", "A.K", json!([[0, 1]]), "send an object like"),
        ("curve", "A.K", json!({}), "`points` is missing"),
        ("curve", "A.K", json!({ "points": [] }), "needs at least one point"),
        ("curve", "A.K", json!({ "points": [[0, 1], [0, 2]] }), "already has a point at 0"),
        ("curve", "A.K", json!({ "points": [[0, null]] }), "`points` holds a null"),
        ("curve", "A.K", json!({ "points": [[0, "1"]] }), "a number"),
        ("curve", "A.K", json!({ "points": too_many }), "at most 1000"),
        ("calendar", "A.C", json!({ "weeks": [] }), "did you mean `week`"),
        ("calendar", "A.C", weekdays("07:00", "25:00"), "`25:00` is not a time of day"),
        ("holidays", "", json!({ "01-05": "Sun", "02-30": "Sun" }), "`02-30` is not a date"),
        ("holidays", "", json!({ "01-05": "Hol" }), "`Hol` is not a day"),
        ("holidays", "", json!({ "2026-07-31..2026-07-01": "Sun" }), "ends before it starts"),
        ("holidays", "", json!({ "2026-07-01..07-31": "Sun" }), "a year at one end only"),
    ] {
        let refusal = try_change(&mut bench, kind, name, keys).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert_eq!((bench.kept(), bench.log()), (Vec::new(), Vec::new()));
}

#[test]
fn changes_outlast_a_restart_and_a_snapshot() {
    let mut bench = changed_plant();
    extend(&mut bench, "A.C", HOUR);
    let mut restarted = plant("06:10");
    assert_eq!(restarted.restore_what_fits(&stored(&bench)), []);
    assert_eq!(restarted.run(1).read("A.Y A.C"), [15.0, 1.0]);
    assert_eq!(restarted.kept(), bench.kept());

    let json = serde_json::to_string(&bench.run(1).snapshot()).unwrap();
    let snapshot: Snapshot = serde_json::from_str(&json).unwrap();
    let resumed = snapshot.resume(Arc::clone(bench.app())).unwrap();
    assert_eq!((resumed.kept(), resumed.curve_inputs()), (bench.kept(), bench.curve_inputs()));
}

#[test]
fn a_push_drops_only_the_change_that_the_project_changes_too_and_its_preview_says_so() {
    let mut bench = changed_plant();
    bench.run(1).log();
    let next = image(&project(BODY, &SETTINGS.replace("[0, 10]", "[0, 11]")));
    let changes = Changes::of(Some(bench.0.target.clone()), next.clone());
    let kept: Vec<_> = changes.site_kept.iter().map(|change| change.name.as_str()).collect();
    assert_eq!(kept, ["A.C", "holidays"]);
    assert_eq!(
        changes.site_dropped.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["A.K at [[0, 15], [10, 25]], where the project has [[0, 11], [10, 20]]"]
    );
    bench.0.replace(next);
    assert_eq!(bench.run(1).read("A.Y A.C"), [11.0, 1.0]);
    assert!(bench.log()[0].contains("was set here and is dropped"));
    bench.reset_tuned("kim");
    assert_eq!((bench.read("A.C"), bench.kept()), (vec![0.0], Vec::new()));
}

#[test]
fn changes_that_are_taken_into_the_project_no_longer_differ() {
    let mut bench = changed_plant();
    let mut taken = project(BODY, SETTINGS);
    let mut manifest = Edit::parse(&taken.files[MANIFEST]).unwrap();
    for changed in bench.0.target.frame().changed_on_site {
        manifest.set_site_setting(&changed.name, &changed.setting);
    }
    taken.files.insert(MANIFEST.to_owned(), manifest.text());
    let changes = Changes::of(Some(bench.0.target.clone()), image(&taken));
    assert_eq!((changes.site_kept, changes.site_dropped), (Vec::new(), Vec::new()));
    bench.0.replace(image(&taken));
    assert_eq!((bench.run(1).read("A.Y A.C"), bench.kept()), (vec![15.0, 1.0], Vec::new()));
}

#[test]
fn a_restored_backup_undoes_later_changes_and_an_unsound_fact_is_refused() {
    let mut bench = changed_plant();
    extend(&mut bench, "A.C", HOUR);
    let unsound = Kept::Site {
        name: "A.K".to_owned(),
        setting: SiteSetting::Curve(vec![(1.0, 0.0), (1.0, 5.0)]),
        project_setting: SiteSetting::Curve(vec![(0.0, 10.0), (10.0, 20.0)]),
    };
    bench.adopt(&[]);
    assert_eq!(bench.restore_what_fits(&[unsound]).len(), 1);
    assert_eq!((bench.run(1).read("A.Y A.C"), bench.kept()), (vec![10.0, 0.0], Vec::new()));
}

#[test]
fn extra_time_counts_from_when_the_calendar_would_go_off_and_ends_by_itself() {
    for (start, seconds_on) in [("16:30", 5 * HOUR / 2), ("20:00", 2 * HOUR)] {
        let mut bench = plant(start);
        extend(&mut bench, "A.C", 2 * HOUR);
        let status = bench.calendar_statuses()[0];
        assert_eq!(status.next_change, status.extended_until);
        assert_eq!(bench.run(seconds_on).read("A.C"), [1.0]);
        assert_eq!((bench.run(1).read("A.C"), bench.kept()), (vec![0.0], Vec::new()));
    }
}

#[test]
fn extra_time_outlasts_a_restart_but_not_its_end_or_a_clock_far_behind() {
    let mut bench = plant("20:00");
    extend(&mut bench, "A.C", 2 * HOUR);
    for (start, state) in [("21:59", 1.0), ("22:00", 0.0), ("01:00", 0.0)] {
        let mut restarted = plant(start);
        assert_eq!(restarted.restore_what_fits(&stored(&bench)), []);
        assert_eq!(restarted.run(1).read("A.C"), [state], "{start}");
    }
    try_send(&mut bench, json!({ "type": "end_extension", "name": "A.C" })).unwrap();
    assert_eq!(bench.read("A.C"), [0.0]);
    for seconds in [0.0, -1.0, 1e300] {
        let command = json!({ "type": "extend", "name": "A.C", "seconds": seconds });
        assert!(try_send(&mut bench, command).unwrap_err().contains("1s to 7d"));
    }
}

fn openbas_project(script: &str, settings: &str) -> Project {
    let manifest = format!("format = 1\nprograms.P.source = 'script_1.txt'\n{settings}");
    Project::of([("script_1.txt", script), (MANIFEST, &manifest)])
}

const HELD: &str = "DEFINE BO_1 = FAN\nFAN = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00} PERIOD";

const LEVELS: &str = "ADF_1 = SCHEDULE WEEK {MTWTF---} VALUE 21 {6:00}
ADF_1 = SCHEDULE WEEK {MTWTF---} VALUE 19 {17:00}
ADF_1 = SCHEDULE WEEK {MTWTFSS-} VALUE 16 {22:00}
ADF_1 = SCHEDULE DAY 6 MONTH 1 VALUE 12 {12:00}";

fn openbas(script: &str, time: &str) -> Bench {
    Bench::of(&openbas_project(script, "")).starting(&format!("2026-01-05T{time}"))
}

#[test]
fn an_openbas_objects_schedules_are_one_calendar() {
    for (script, wanted) in [
        (HELD, "[Mon-Fri 07:00-17:00]"),
        ("BO_1 = SCHEDULE WEEK {-----SSH} ON {22:00} OFF {6:00}", "[Sat,Sun,Hol 22:00-06:00]"),
        (
            "BO_1 = SCHEDULE WEEK {M-W-----} ON {8:00}\nBO_1 = SCHEDULE WEEK {MTWTFSSH} OFF {17:45}",
            "[Mon,Wed 08:00-17:45]",
        ),
        (
            "ADF_1 = SCHEDULE WEEK {------S-} VALUE 21 {20:00}\nADF_1 = SCHEDULE WEEK {M-------} VALUE 17 {6:00}",
            "[Mon 00:00-06:00, Sun 20:00-24:00]",
        ),
        ("BO_1 = SCHEDULE WEEK {M-------} OFF {22:00}", "[0 at Mon 22:00]"),
        ("BO_1 = SCHEDULE DAY 24 MONTH 12 ON {8:00} OFF {12:00}", "[12-24 08:00-12:00]"),
        (
            LEVELS,
            "[21 at Mon-Fri 06:00, 19 at Mon-Fri 17:00, 16 at Mon-Sun 22:00, 12 at 01-06 12:00]",
        ),
    ] {
        let catalog = openbas(script, "00:00").0.target.catalog();
        assert_eq!(catalog.site_settings[0].setting.to_string(), wanted);
    }
}

#[test]
fn an_openbas_schedule_follows_the_site_and_then_its_script_again() {
    for script in [HELD, HELD.trim_end_matches("PERIOD")] {
        let mut bench = openbas(script, "08:00");
        assert_eq!(bench.run(1).read("P.FAN"), [1.0]);
        change(&mut bench, "calendar", "P.BO_1", weekdays("08:01", "08:02"));
        assert_eq!([1, 60, 60].map(|seconds| bench.run(seconds).read("P.FAN")[0]), [0.0, 1.0, 0.0]);
        extend(&mut bench, "P.FAN", 60);
        assert_eq!([1, 60].map(|seconds| bench.run(seconds).read("P.FAN")[0]), [1.0, 0.0]);
        change(&mut bench, "calendar", "P.FAN", weekdays("07:00", "17:00"));
        assert_eq!((bench.run(1).read("P.FAN"), bench.kept()), (vec![1.0], Vec::new()));
    }
}

#[test]
fn a_setpoints_levels_follow_the_site_and_taking_over_writes_nothing() {
    let mut bench = openbas(LEVELS, "05:59");
    assert_eq!(bench.run(120).read("P.ADF_1"), [21.0]);
    let values = json!([
        { "days": "Mon", "at": "06:03", "value": 22.5 },
        { "date": "01-05", "at": "18:00", "value": 18 },
    ]);
    change(&mut bench, "calendar", "P.ADF_1", json!({ "values": values }));
    assert_eq!(bench.run(60).read("P.ADF_1"), [21.0]);
    let next = bench.0.target.frame().calendars[0].next_value.unwrap();
    assert_eq!(next.value, 22.5);
    assert_eq!(bench.run(120).read("P.ADF_1"), [22.5]);
    assert_eq!(bench.run(11 * HOUR).read("P.ADF_1"), [22.5], "the script's 17:00 rests");
    assert_eq!(bench.run(HOUR).read("P.ADF_1"), [18.0]);
}

#[test]
fn a_dated_openbas_period_can_be_moved_to_another_day() {
    let mut bench = openbas("BO_1 = SCHEDULE DAY 6 MONTH 1 ON {8:00} OFF {9:00}", "07:30");
    let yearly = json!([{ "date": "01-05", "from": "08:00", "to": "09:00" }]);
    change(&mut bench, "calendar", "P.BO_1", json!({ "yearly": yearly }));
    let seen = [1, HOUR, HOUR, 23 * HOUR].map(|seconds| bench.run(seconds).read("P.BO_1")[0]);
    assert_eq!(seen, [0.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_calendar_with_the_scripts_own_times_does_what_the_script_does() {
    let mixed = "BO_1 = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00}
        BO_1 = SCHEDULE DAY 10 MONTH 1 ON {22:00} OFF {2:00}
        BO_1 = SCHEDULE DAY 7 MONTH 1 OFF {12:00}";
    for (script, object) in [(LEVELS, "P.ADF_1"), (mixed, "P.BO_1")] {
        let mut by_script = openbas(script, "00:10");
        let setting = by_script.0.target.catalog().site_settings.remove(0).setting;
        let entry = format!("calendars.'{object}' = {}", setting.to_keys());
        let mut by_calendar =
            Bench::of(&openbas_project(script, &entry)).starting("2026-01-05T00:10");
        for hour in 0..7 * 24 {
            assert_eq!(
                by_calendar.run(HOUR).read(object),
                by_script.run(HOUR).read(object),
                "{hour}"
            );
        }
    }
}

#[test]
fn entries_that_a_calendar_cannot_act_on_are_refused() {
    let mut levels = openbas(LEVELS, "00:00");
    let refusal = try_change(&mut levels, "calendar", "P.ADF_1", weekdays("07:00", "08:00"));
    assert!(refusal.unwrap_err().contains("it can have only `values`"));
    let refusal =
        try_send(&mut levels, json!({ "type": "extend", "name": "P.ADF_1", "seconds": 60 }));
    assert!(refusal.unwrap_err().contains("has no extra time"));
    for (entry, reason) in [
        (json!({ "days": "Mon", "at": "06:00", "value": 1 }), "cannot have `values`"),
        (json!({ "days": "Mon", "at": "24:00", "value": 1 }), "a whole minute"),
        (json!({ "date": "02-30", "at": "06:00", "value": 1 }), "`02-30` is not a day of the year"),
        (json!({ "days": "Mon", "date": "02-01", "at": "06:00", "value": 1 }), "but not both"),
    ] {
        let refusal =
            try_change(&mut plant("00:00"), "calendar", "A.C", json!({ "values": [entry] }));
        assert!(refusal.as_ref().unwrap_err().contains(reason), "{refusal:?}");
    }
    let periods = "calendars.'P.ADF_1'.week = [{ days = 'Mon', from = '00:00', to = '00:01' }]";
    assert!(report(&openbas_project(LEVELS, periods)).contains("it can have only `values`"));
}

#[test]
fn a_holiday_that_is_booked_for_today_switches_an_openbas_schedule_off() {
    let mut bench = openbas(HELD, "08:00");
    change(bench.run(1), "holidays", "", json!({ "2026-01-05": "Sun" }));
    assert_eq!([1, 120].map(|seconds| bench.run(seconds).read("P.FAN")[0]), [0.0, 0.0]);
    change(&mut bench, "holidays", "", json!({}));
    assert_eq!(bench.run(1).read("P.FAN"), [1.0]);
}

#[test]
fn the_project_file_can_give_an_openbas_schedule_other_times() {
    let settings = "calendars.'P.FAN'.week = [{ days = 'Mon', from = '00:00', to = '00:01' }]";
    let project = openbas_project(HELD, settings);
    assert_eq!(report(&project), "");
    let mut bench = Bench::of(&project);
    assert_eq!([1, 60].map(|seconds| bench.run(seconds).read("P.FAN")[0]), [1.0, 0.0]);
}

#[test]
fn wmpros_parameters_change_a_curve_and_a_calendar_on_site() {
    let script = "DEFINE Slope AS CURVE[1] VALUEPAIRS <- (0, 0), (10, 5); END;
        ROUTINE R BEGIN CHANNEL[2] <- CALENDAR[1]; END;";
    let mut bench = Bench::of(&Project::of([("w.gps", script)]));
    let writes =
        [("p1306x1y0z2", "7"), ("p1708x1y0z0", "0"), ("p1709x1y0z0", "60"), ("p1710x1y0z0", "129")];
    let commands = View::new(&bench.0.target, "kim").unwrap().write(writes).unwrap();
    for command in commands {
        bench.0.target.carry_out(&command, "kim").unwrap();
    }
    assert_eq!(bench.run(1).read("CHANNEL[2]"), [1.0]);
    let view = View::new(&bench.0.target, "kim").unwrap();
    assert_eq!(view.read("p1306x1y0z2;p1710x1y0z1").unwrap(), "7,129");
}
