//! A data folder that another release has written.
//!
//! Each plant here ran every language against a Modbus device, was tuned, and was pushed a second time. The first
//! release was then killed.

use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::fixtures::{files_in, fixture};
use crate::harness::*;

const FIRST_RELEASE: &str = "format-1-plant";
const PLANTS: [&str; 2] = [FIRST_RELEASE, "format-2"];

const TUNED_NAMES: &str = "Heat.Comfort Trim.Offset Air.ADF_1 Guard.Flow Heat.Valve";
const TUNED: &str =
    "Heat.Comfort=23.5\nTrim.Offset=-0.25\nAir.ADF_1=26\nGuard.Flow=2\nHeat.Valve=40\n";

fn folder_of(plant: &str) -> Folder {
    let folder = Folder::with(&[]);
    for (name, bytes) in files_in(&fixture(plant)) {
        folder.write(&name, bytes);
    }
    folder
}

#[track_caller]
fn assert_nothing_is_lost(agent: &Agent) {
    assert_eq!(agent.run(&format!("get {TUNED_NAMES}")).ok(), TUNED);
    assert_eq!(agent.get("Report.CHANNEL[10]"), 2.0);
    assert!((1234.03..1235.0).contains(&agent.get("Heat.Hours")));
    assert_eq!(agent.run("user list").ok(), "caretaker\toperator\n");
}

#[track_caller]
fn assert_copy_is_the_first_releases(folder: &Folder) {
    let original = files_in(&fixture(FIRST_RELEASE).join("data"));
    assert!(files_in(&folder.path("data/before-format-2")) == original);
}

/// Changes text in the sources of the stored app, as if a release had been stricter about them or had renamed a value.
fn change_stored_sources(folder: &Folder, old: &str, new: &str) {
    let mut image = folder.read("data/spare.image");
    let place = image.windows(old.len()).position(|text| text == old.as_bytes()).unwrap();
    image[place..][..old.len()].copy_from_slice(new.as_bytes());
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&image[16..]);
    image[12..16].copy_from_slice(&checksum.to_le_bytes());
    let database = rusqlite::Connection::open(folder.path("data/plantroom.db")).unwrap();
    database.execute("UPDATE versions SET image = ? WHERE id = 2", [&image]).unwrap();
    folder.write("data/spare.image", image);
}

/// The names of the kept values in a backup that is made now.
fn backed_up_names(agent: &Agent) -> Vec<String> {
    agent.run("backup now.json").ok();
    let backup: Value = serde_json::from_slice(&agent.folder.read("now.json")).unwrap();
    let kept = backup["kept"].as_array().unwrap();
    kept.iter().map(|fact| fact["name"].as_str().unwrap().to_owned()).collect()
}

fn replace_in(folder: &Folder, name: &str, old: &str, new: &str) {
    folder.write(name, String::from_utf8(folder.read(name)).unwrap().replace(old, new));
}

#[test]
fn an_upgraded_plant_has_every_tuned_value_counter_user_version_and_event() {
    for plant in PLANTS {
        let agent = Agent::start(folder_of(plant));
        assert_nothing_is_lost(&agent);
        assert_eq!(agent.get("Heat.Room.Cold"), 1.0);
        assert!(agent.run("events").ok().contains("Heat.Comfort,set from 21 to 23.5 by admin"));
        assert!(agent.run("history Heat.Room --tier hour --last 700d").ok().lines().count() > 1);
        assert_eq!(agent.run("versions").ok().lines().count(), 2);

        agent.run("pull site").ok();
        replace_in(&agent.folder, "site/heat.upg", "RAND / 100", "RAND / 200");
        agent.run("push site").ok();
        agent.run("rollback").ok();
        assert_nothing_is_lost(&agent.restart("KILL"));
    }
}

#[test]
fn a_recording_from_before_and_after_an_upgrade_replays_bit_for_bit() {
    for plant in PLANTS {
        let agent = Agent::start(folder_of(plant));
        agent.run("set Heat.Comfort=19").ok();
        let hours = agent.get("Heat.Hours");
        agent.await_match("Heat.Hours", |now| now > hours + 1.5 / 3600.0);
        agent.run("record all.recording --last 1h").ok();
        let replayed =
            agent.folder.run("replay all.recording --watch Heat.Comfort,Report.CHANNEL[10]");
        assert!(replayed.stderr.contains("bit for bit"), "{plant}: {replayed:?}");
        let table = replayed.ok();
        let mut rows: Vec<_> =
            table.lines().skip(1).map(|row| row.split_once(',').unwrap().1).collect();
        assert!(rows.len() > 120);
        rows.dedup();
        assert_eq!(rows, ["21,0", "21,1", "23.5,1", "23.5,2", "19,2"], "{plant}");
    }
}

#[test]
fn an_earlier_releases_backup_and_image_are_taken() {
    for plant in PLANTS {
        let folder = folder_of(plant);
        std::fs::remove_dir_all(folder.path("data")).unwrap();
        let agent = Agent::start(folder);
        agent.run("push plant.image").ok();
        assert_eq!(agent.get("Heat.Comfort"), 21.0);
        agent.run("restore backup.json").ok();
        assert_nothing_is_lost(&agent);
        assert!(!agent.folder.path("data/before-format-2").exists());
    }
}

#[test]
fn the_data_is_copied_aside_once_before_it_is_migrated() {
    let agent = Agent::start(folder_of(FIRST_RELEASE));
    agent.run("set Heat.Comfort=19").ok();
    assert!(
        agent.run("events").ok().contains("the data as it was before is in data/before-format-2")
    );
    let agent = agent.restart("TERM");
    assert_copy_is_the_first_releases(&agent.folder);
    assert!(!agent.folder.path("data/before-format-2-2").exists());
}

#[test]
fn going_back_and_upgrading_again_leaves_the_first_copy_alone() {
    let agent = Agent::start(folder_of(FIRST_RELEASE));
    agent.run("set Heat.Comfort=19").ok();
    let agent = agent.restart_after("TERM", |folder| {
        for (name, bytes) in files_in(&folder.path("data/before-format-2")) {
            folder.write(&format!("data/{name}"), bytes);
        }
        // The first release runs for a while.
        let database = rusqlite::Connection::open(folder.path("data/plantroom.db")).unwrap();
        database.execute("UPDATE kept SET fact = replace(fact, '23.5', '24.5')", []).unwrap();
    });
    assert_eq!(agent.get("Heat.Comfort"), 24.5);
    assert_copy_is_the_first_releases(&agent.folder);
    assert!(agent.folder.path("data/before-format-2-2/plantroom.db").exists());
}

#[test]
fn a_kill_at_any_moment_of_an_upgrade_loses_nothing() {
    // Each kill comes a little after one step of the upgrade has shown in the folder.
    let steps = [
        "agent.lock",
        "before-format-2.new",
        "before-format-2.new/spare.json",
        "before-format-2",
        "format.json",
        "plantroom.db-journal",
    ];
    for step in steps {
        for delay in [0, 300, 3000].map(Duration::from_micros) {
            let folder = folder_of(FIRST_RELEASE);
            let mut serve = folder.command("serve --listen 127.0.0.1:0 --data data");
            let process =
                Running(serve.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
            // A step that is over within an instant may be missed, and then the last one ends the wait.
            for _ in 0..600_000 {
                if folder.path("data").join(step).exists()
                    || folder.path("data/admin.token").exists()
                {
                    break;
                }
                std::thread::sleep(Duration::from_micros(50));
            }
            std::thread::sleep(delay);
            drop(process);

            let agent = Agent::start(folder);
            assert_nothing_is_lost(&agent);
            assert_copy_is_the_first_releases(&agent.folder);
        }
    }
}

#[test]
fn where_the_copy_cannot_be_made_the_plant_runs_and_nothing_is_migrated() {
    let folder = folder_of(FIRST_RELEASE);
    folder.write("data/before-format-2.new", "a file, where the copy's folder should go");
    let before = folder.read("data/plantroom.db");
    let agent = Agent::start(folder);
    assert_nothing_is_lost(&agent);
    agent
        .run("set Heat.Comfort=19")
        .fails(1, "the data folder cannot be made ready for this release");
    assert_eq!(agent.run("status").status, 1);
    assert!(agent.folder.read("data/plantroom.db") == before);

    agent.folder.remove("data/before-format-2.new");
    agent.run("set Heat.Comfort=18").ok();
    assert!(agent.folder.read("data/before-format-2/plantroom.db") == before);
    assert_eq!(agent.restart("KILL").get("Heat.Comfort"), 18.0);
}

#[test]
fn a_project_that_no_longer_compiles_raises_an_alarm_and_keeps_everything() {
    let folder = folder_of(FIRST_RELEASE);
    change_stored_sources(&folder, "Recent.MEAN", "Recent.MEEN");
    let agent = Agent::start(folder).restart("TERM").restart("KILL");
    let status = agent.run("status");
    assert_eq!(status.status, 1);
    let said = status.stdout + &status.stderr;
    assert!(said.contains("Plantroom 0.1.0 built the project, and it does not compile"), "{said}");
    assert!(said.contains("heat.upg:9:"), "{said}");
    assert!(backed_up_names(&agent).contains(&"Heat.Comfort".to_owned()));

    agent.run("pull site").ok();
    replace_in(&agent.folder, "site/heat.upg", "MEEN", "MEAN");
    agent.run("push site").ok();
    assert_nothing_is_lost(&agent);
    agent.run("status").ok();
}

#[test]
fn an_app_that_cannot_run_can_be_rolled_back_with_its_values() {
    let folder = folder_of(FIRST_RELEASE);
    change_stored_sources(&folder, "Recent.MEAN", "Recent.MEEN");
    let agent = Agent::start(folder);
    agent.run("rollback").ok();
    assert_nothing_is_lost(&agent);
}

#[test]
fn values_that_an_app_cannot_take_are_held_until_their_names_come_back() {
    let folder = folder_of(FIRST_RELEASE);
    change_stored_sources(&folder, "Recent.MEAN", "Recent.MEEN");
    folder.write("other/plantroom.toml", COUNTER_PROJECT);
    folder.write("other/src/count.upg", COUNTER);
    let agent = Agent::start(folder);
    agent.run("push other").ok();
    let status = agent.run("status");
    assert!((status.stdout + &status.stderr).contains("the app cannot take what was kept for"));
    agent.run("set Count.Gain=3").ok();

    // The spare files hold them too.
    let agent =
        agent.restart("KILL").restart_after("KILL", |folder| folder.remove("data/plantroom.db"));
    assert!(backed_up_names(&agent).contains(&"Trim.Offset".to_owned()));
    agent.run("push plant.image").ok();
    assert_eq!(
        agent.run("get Heat.Comfort Trim.Offset").ok(),
        "Heat.Comfort=23.5\nTrim.Offset=-0.25\n"
    );
    assert!(agent.get("Heat.Hours") > 1234.0);
    assert_ne!(agent.get("Heat.Valve"), 40.0, "an old override must not come back");
}

#[test]
fn a_later_releases_data_is_left_untouched_and_both_versions_are_named() {
    let mut later_bank = std::fs::read(fixture("format-1-plant/data/plantroom.db")).unwrap();
    later_bank[63] = 99;
    let cases = [
        (
            "format.json",
            br#"{"format": 7, "release": "3.1.4", "more": 1}"#.to_vec(),
            "by Plantroom 3.1.4 (format 7)",
        ),
        ("plantroom.db", later_bank, "written by a later Plantroom (schema 99)"),
        (
            "spare.json",
            br#"{"format": 5}"#.to_vec(),
            "spare.json was written by a later Plantroom (format 5)",
        ),
        (
            "outbox.json",
            br#"{"format": 5}"#.to_vec(),
            "outbox.json was written by a later Plantroom (format 5)",
        ),
    ];
    for (file, content, message) in cases {
        let folder = folder_of(FIRST_RELEASE);
        folder.write(&format!("data/{file}"), content);
        folder.write("data/agent.lock", "");
        let before: BTreeMap<_, _> = files_in(&folder.path("data"));
        let outcome = folder.run("serve --data data --listen 127.0.0.1:0");
        assert!(
            outcome.stderr.contains(concat!("this is Plantroom ", env!("CARGO_PKG_VERSION"))),
            "{outcome:?}"
        );
        outcome.fails(1, message);
        assert!(files_in(&folder.path("data")) == before, "{file}");
    }
}
