//! WMPro's parameters: every write that is taken has its effect, and the page's table says what is served.

use std::collections::BTreeMap;

use plantroom_core::image::Image;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::protocol::{Command, Role};
use plantroom_core::wmpro_http::{self, ImportChoices, View};
use plantroom_testbench::bench::Bench;

const PAGE: &str = include_str!("../../../docs/wmpro-http.md");
const APPLICATION: &str = include_str!("wmpro_backup/appscript.gps");
const USER: &str = include_str!("wmpro_backup/userscript.gps");

/// A request in each row. Together they write every parameter that can be written, each with a new value.
const WRITES: &[&str] = &[
    "21x0=Mill&24x0=Quay 4&236x0=;duty@example.com",
    "501x1=Supply&502x1=K&503x1=2&504x1=-1&508x1=2&507x8=7",
    "505x9=12&506x9=1",
    "510x2=0.25",
    "512x2=340",
    "509x10=17&510x10=1&511x10=2&512x10=3",
    "509x11=22&511x11=2&512x11=900&510x11=40",
    "509x12=6&511x12=60",
    "509x13=23&510x13=55&511x13=600",
    "514x1z9=1&513x3=36928",
    "900x1=Lift&901x1=K&902x1=3.5&903x1=1&905x1z14=1&902x7=4",
    "904x7=36928",
    "1103x1=1&1104x1=5&1105x1=10&1106x1=80&1100x1=Range&1101x1=Out of range&1102x1=1",
    "1107x1=2&1108x1=30&1109x1=5&1111x1=1&1112x1=20",
    "1200x2=Half days&1204x2=1;0;3&1205x2=43200&1206x2=60",
    "1300x1=Slope&1302x1=Outdoor&1303x1=Flow&1310x1=1&1311x1=-30&1312x1=30&1313x1=10&1314x1=90",
    "1305x1=-10;0;10&1306x1=60;40;20&1305x2=1;2&1306x2=3;4",
    "1301x1=2",
    "1600x1=Heating&1613x2z7=1&1612x3=64",
    "1700x1=Office&1701x1=2&1708x1=3600&1709x1=7200&1710x1=3&1717x1=1",
    "1706x2=86400&1707x2=90000&1703x3=60&1704x3=5&1705x3=10",
    "1712x0=2026-12-25 7",
    "1800x1=Cellar&1806x2z7=1&1805x3=64",
    "1900x1=Daily&1902x1=2&1903x1=86400&1905x1=3600",
    "1909x1=3&1910x1z2=energy@example.com",
    "1903x2=3600&1909x2=1&1910x2=a@example.com&1912x2=64",
    "1903x3=3600&1909x3=1&1910x3=b@example.com&1913x3z7=1",
    "2001x3=61&2000x3=Flat 3&2003x3=5&2004x3=15&2005x3z1=9",
    "2100x1=5&2101x1=3",
    "2102x1=2&2104x1=1&2105x1=50",
    "2100x2=3&2101x2=3&2102x2=2&2191x2z9=1",
    "2100x3=6&2101x3=3&2102x3=1&2190x3=4160",
    "2200x1=Probes&2201x1=61&2204x1=86400&2205x1=21600&2208x1=rooms@example.com&2291x1z7=1",
    "2201x2=61&2204x2=3600&2208x2=c@example.com&2290x2=64",
    "2300x1=Roof&2301x1=WIND;SUN",
    "2321x0=FLOW",
    "2322x0=1",
];

/// All that the manual gives a number.
const IN_MANUAL: &str = "1, 5, 9, 10, 14, 16, 21, 24, 200–213, 215–226, 228–231, 233–236, 259, 260, 501–515, 900–906, \
    1100–1118, 1200–1206, 1209, 1210, 1212, 1213, 1300–1303, 1305–1314, 1507, 1612–1614, 1700–1710, 1712, 1714–1717, \
    1800–1802, 1805–1807, 1900–1903, 1905–1907, 1909, 1910, 1912–1914, 2000–2005, 2010–2013, 2020–2022, 2030, 2031, \
    2090–2092, 2100–2108, 2190–2192, 2200–2206, 2208, 2290–2292, 2300, 2301, 2321, 2322, 2390–2392, 3000–3003, 3200";

pub fn plant() -> Bench {
    with_scripts(APPLICATION, USER)
}

fn with_scripts(application: &str, user: &str) -> Bench {
    let manifest = "format = 1\nname = 'Plant'\nprograms.W.source = 'w'";
    Bench::of(&Project::of([
        (MANIFEST, manifest),
        ("w/app.gps", application),
        ("w/user.gps", user),
    ]))
}

pub fn scripts() -> Vec<(String, String)> {
    vec![
        ("appscript.gps".to_owned(), APPLICATION.to_owned()),
        ("userscript.gps".to_owned(), USER.to_owned()),
    ]
}

pub fn view(bench: &Bench) -> View<'_> {
    View::new(&bench.0.target, "tool").unwrap()
}

/// `501x1` or `514x1z9` as a whole address.
fn address(short: &str) -> String {
    let (start, place) = short.split_once('z').unwrap_or((short, "0"));
    format!("p{start}y0z{place}")
}

pub fn get(bench: &Bench, short: &str) -> String {
    view(bench).read(&address(short)).unwrap()
}

fn pairs(request: &str) -> impl Iterator<Item = (&str, &str)> {
    request.split('&').map(|pair| pair.split_once('=').unwrap())
}

pub fn carry_out(bench: &mut Bench, commands: Vec<Command>) {
    for command in commands {
        match command {
            Command::Push { image, .. } => bench.0.replace(Image::open(&image.0).unwrap()),
            other => drop(bench.0.target.carry_out(&other, "tool").unwrap()),
        }
    }
}

fn put(bench: &mut Bench, request: &str) -> Result<(), String> {
    let writes: Vec<_> = pairs(request).map(|(short, value)| (address(short), value)).collect();
    let commands =
        view(bench).write(writes.iter().map(|(address, value)| (address.as_str(), *value)));
    carry_out(bench, commands.map_err(|error| format!("{request}: {error}"))?);
    Ok(())
}

/// With only what a gateway stores: the project, and the facts that are kept.
fn restarted(bench: &Bench) -> Bench {
    let mut fresh = Bench::of(&bench.0.target.image.project());
    fresh.restore(&bench.kept());
    fresh
}

fn fully_written() -> Bench {
    let mut bench = plant();
    for request in WRITES {
        put(&mut bench, request).unwrap();
    }
    bench
}

fn listed(numbers: &str) -> Vec<u16> {
    let mut all = Vec::new();
    for range in numbers.split(',').map(str::trim) {
        let (first, last) = range.split_once('–').unwrap_or((range, range));
        all.extend(first.parse::<u16>().unwrap()..=last.parse().unwrap());
    }
    all
}

/// The state and the access that the page gives each number.
fn page_table() -> BTreeMap<u16, (&'static str, &'static str)> {
    let mut table = BTreeMap::new();
    let (_, end) = PAGE.split_once("## Every parameter").unwrap();
    for row in end.lines().filter(|line| line.starts_with('|')).skip(2) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        assert!(
            ["works", "our reading", "impossible"].contains(&cells[2]) && !cells[4].is_empty(),
            "{row}"
        );
        for number in listed(cells[1]) {
            assert!(table.insert(number, (cells[2], cells[3])).is_none(), "{number} has two rows");
        }
    }
    table
}

#[test]
fn every_writable_parameter_reads_back_also_after_a_restart() {
    let mut bench = plant();
    for request in WRITES {
        for (short, value) in pairs(request) {
            let before = view(&bench).read(&address(short)).unwrap_or_default();
            assert_ne!(before, value, "{short} must get a new value");
        }
        put(&mut bench, request).unwrap();
        let after_restart = restarted(&bench);
        for (short, value) in pairs(request) {
            assert_eq!(get(&bench, short), value, "{short}");
            assert_eq!(get(&after_restart, short), value, "{short} after a restart");
        }
    }
}

#[test]
fn the_pages_table_has_every_number_of_the_manual_and_agrees_with_the_api() {
    let table = page_table();
    for number in listed(IN_MANUAL) {
        assert!(table.contains_key(&number), "{number} is not on the page");
    }
    let bench = plant();
    let view = view(&bench);
    let written = WRITES.iter().flat_map(|request| pairs(request));
    let written: Vec<u16> =
        written.map(|(short, _)| short.split_once('x').unwrap().0.parse().unwrap()).collect();
    for number in 1..4000 {
        let (state, access) = table.get(&number).copied().unwrap_or(("impossible", ""));
        let read = view.read(&format!("p{number}x0y0z0"));
        assert_eq!(read.is_ok(), matches!(access, "read" | "write"), "reading {number}");
        assert_eq!(written.contains(&number), access == "write", "the test's writes to {number}");
        assert!(state == "impossible" || !access.is_empty(), "{number}");
        if access != "write" {
            assert!(view.write([(&*format!("p{number}x1y0z0"), "1")]).is_err(), "writing {number}");
        }
    }
}

#[test]
fn what_is_written_reaches_the_app() {
    let mut bench = fully_written();
    let app = bench.0.target.image.app().clone();
    let daily = app.reports.iter().find(|report| report.title == "Daily").unwrap();
    assert_eq!((&daily.values[..], daily.at), (&["W.CHANNEL[3]".to_owned()][..], 3600));
    assert_eq!(
        app.reports.iter().find(|report| report.title == "Probes").unwrap().devices.len(),
        1
    );
    assert_eq!(app.notifications[0].mail, ["duty@example.com"]);
    assert_eq!(app.pictures[0].title, "Cellar");
    let fed_by =
        |name: &str| app.channels.iter().find(|channel| channel.name == name)?.fed_by.as_deref();
    assert_eq!(fed_by("W.CHANNEL[5]"), Some("W.DEV[3].Damp"));
    assert_eq!(fed_by("W.DEV[3].Lamp"), Some("W.CHANNEL[3]"));
    assert_eq!(fed_by("W.CHANNEL[6]"), None, "that connection is disabled");
    bench.put("W.CHANNEL[1]", 2.0).run(40);
    assert_eq!(bench.read("W.CHANNEL[2] W.CHANNEL[4] W.CHANNEL[20]"), [340.0, 1.0, 1.0]);
    for (short, value) in
        [("2202x1", "Room probe"), ("2203x1", "1"), ("2107x3", "3"), ("3000x0", "Boiler house")]
    {
        assert_eq!(get(&bench, short), value);
    }
}

#[test]
fn a_mail_or_a_connection_that_is_switched_off_keeps_its_settings_and_stays_off() {
    let mut bench = fully_written();
    put(&mut bench, "1913x1z7=0&2191x1z7=0").unwrap();
    put(&mut bench, "1903x1=7200&2105x1=40").unwrap();
    assert!(bench.app().reports.iter().all(|report| report.title != "Daily"));
    assert_eq!(get(&bench, "2107x1"), "5");
    put(&mut bench, "1913x1z7=1&2191x1z7=1").unwrap();
    assert_eq!(
        bench.app().reports.iter().find(|report| report.title == "Daily").unwrap().every,
        7200
    );
    assert_eq!([get(&bench, "1909x1"), get(&bench, "2105x1")], ["3", "40"]);
}

#[test]
fn the_third_show_flag_switches_a_manual_override() {
    let mut bench =
        with_scripts("DEFINE Valve AS CHANNEL[1] MATH := MANUALOVERRIDE(55, 0); END;", "");
    put(&mut bench, "514x1z15=1").unwrap();
    assert_eq!(get(&bench, "507x1"), "55");
    assert!(put(&mut bench, "507x1=3").unwrap_err().contains("would read `55`"));
    put(&mut bench, "514x1z15=0").unwrap();
    assert_eq!(get(&bench, "507x1"), "0");
}

#[test]
fn an_hour_meter_keeps_its_backup_flag_and_its_hours_when_its_limit_is_written() {
    let mut bench = plant();
    put(&mut bench, "512x2=120").unwrap();
    put(&mut bench, "510x2=0.7").unwrap();
    let mut bench = restarted(&bench);
    assert_eq!(get(&bench, "514x2z9"), "1");
    assert_eq!(bench.run(1).read("W.Burner"), [120.0]);
}

#[test]
fn a_write_that_would_have_no_effect_is_refused_with_the_reason() {
    let script = "DEFINE A AS CHANNEL[1] NAME := \"a\"; SCALE := 2;
          MATH := POLY(1, 2, 3); SOURCE := CHANNEL[9]; END;
        DEFINE B AS ALARM[1] CONDITION := A > 5; HYSTERESIS := 3; END;
        DEFINE C AS ALARM[2] CONDITION <- A > 5; END;
        DEFINE D AS PARAMETER[1] UNIT := \"K\"; END;
        DEVICE DEV[1] \"Hall\" TYPEID 61 ACTIONS Ask := 2; END;";
    let mut bench = with_scripts(script, USER);
    for (request, reason) in [
        ("501x1=b", "`:=`"),
        ("503x1=3", "`:=`"),
        ("505x1=0", "`:=`"),
        ("510x1=9", "`:=`"),
        ("509x1=0", "`:=`"),
        ("901x1=C", "`:=`"),
        ("1105x1=6", "`:=`"),
        ("1107x1=6", "`:=`"),
        ("510x3=1", "no effect"),
        ("1106x2=9", "no effect"),
        ("1703x1=60", "no effect"),
        ("1107x3=1", "a channel first"),
        ("2004x1=5", "a script declares it"),
        ("2001x2=99", "no device type 99"),
        ("1901x1=1", "by the clock only"),
        ("1913x1z7=1", "without an interval"),
        ("1903x1=60&1909x1=1&1910x1=nobody", "not a mail address"),
        ("2100x1=3&2101x1=1&2102x1=1", "not an input"),
        ("902x0=5", "a value for each"),
        ("902x1=4&501x1=b", "`:=`"),
    ] {
        let refusal = put(&mut bench, request).expect_err(request);
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert_eq!(get(&bench, "902x1"), "0");
}

#[test]
fn a_value_that_its_flags_reserve_is_hidden_from_a_lower_role() {
    let bench =
        with_scripts("DEFINE Code AS PARAMETER[1] VALUE <- 77; FLAGS READ CONFIG; END;", "");
    let view = view(&bench).for_role(Role::Operator);
    assert!(view.read("p902x1y0z0").unwrap_err().to_string().contains("higher role"));
    assert!(view.read("p902x0y0z0").unwrap().starts_with("NaN;0"));
    assert!(!view.backup().contains("=77"));
    assert_eq!(get(&bench, "902x1"), "77");
}

#[test]
fn a_gateways_own_backup_imports_and_is_put_back_to_the_same_settings() {
    let backup = view(&fully_written()).backup();
    let import =
        wmpro_http::import(&backup, &ImportChoices { scripts: scripts(), ..Default::default() })
            .unwrap();
    assert_eq!(import.left_out, []);
    assert_eq!(view(&Bench::of(&import.project)).backup(), backup);

    let mut fresh = plant();
    let commands = view(&fresh).write_file(&backup).unwrap();
    carry_out(&mut fresh, commands);
    assert_eq!(view(&fresh).backup(), backup);
}
