//! What the gateway stores: through kills, damage and a full disk, and in backups.

use std::process::Command;
use std::time::Duration;

use plantroom_core::compile::compile;
use plantroom_core::project::Project;
use plantroom_core::protocol::{self, Request};
use serde_json::json;

use crate::harness::*;

/// An app whose version can be read off it.
fn numbered(version: u64) -> Vec<u8> {
    let source = format!(
        "APPLICATION A OUTPUTS Version; PARAMETERS P; ROUTINE R BEGIN Version <- {version}; END; END APPLICATION;"
    );
    compile(&Project::of([("a.upg", &*source)])).image.unwrap().bytes().to_vec()
}

#[test]
fn nothing_acknowledged_is_lost_in_a_hundred_kills() {
    let mut agent = Agent::start(Folder::with(&[]));
    let push =
        |version| Request { id: 1, command: protocol::Command::push(&numbered(version)) }.to_json();
    assert_eq!(agent.socket().ask(push(0))["type"], "done");
    // For the parameter and the version: what was last acknowledged, and what was last sent.
    let (mut acknowledged, mut sent) = ([0; 2], [0; 2]);
    let (mut random, mut step, mut cut_off) = (0x2545_f491_4f6c_dd1du64, 0, [0; 2]);
    for _ in 0..100 {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let mut socket = agent.socket();
        std::thread::scope(|scope| {
            let ((answered, answers), process) = (std::sync::mpsc::channel(), &mut agent.process.0);
            scope.spawn(move || {
                // However slow the machine is, each life has some work acknowledged.
                answers.iter().take(2).for_each(drop);
                std::thread::sleep(Duration::from_micros((random >> 33) % 40_000));
                process.kill().unwrap();
            });
            loop {
                step += 1;
                let kind = usize::from(step % 3 == 0);
                sent[kind] = step;
                let request = if kind == 1 {
                    push(step)
                } else {
                    json!({ "type": "set", "values": { "P": step } }).to_string()
                };
                let Some(answer) = socket.try_ask(request) else { break cut_off[kind] += 1 };
                assert_eq!(answer["type"], "done", "{answer}");
                acknowledged[kind] = step;
                answered.send(()).unwrap_or_default();
            }
        });
        agent.process.0.wait().unwrap();
        agent = Agent::start(agent.folder);
        let mut socket = agent.socket();
        let found = socket.ask(json!({ "type": "get", "names": ["P", "Version"] }));
        for kind in 0..2 {
            let value = found["values"][kind].as_f64().unwrap() as u64;
            assert!(
                [acknowledged[kind], sent[kind]].contains(&value),
                "{found}: acknowledged {acknowledged:?}, sent {sent:?}"
            );
            (acknowledged[kind], sent[kind]) = (value, value);
        }
        assert_eq!(socket.ask(json!({ "type": "status" }))["status"]["troubles"], json!([]));
    }
    assert!(
        cut_off.iter().all(|&count| count > 5) && step > 200,
        "the kills must hit both kinds of work: {cut_off:?} in {step}"
    );
}

#[test]
fn a_damaged_database_is_set_aside_and_control_goes_on() {
    let mut agent = Agent::with_counter();
    agent.run("set Count.Gain=7").ok();
    let token = agent.run("token create tool --role viewer").ok();
    let damages: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes[..16].fill(b'x'),
        |bytes| bytes[4096..].fill(0x55),
        |bytes| bytes.truncate(5000),
    ];
    for (number, damage) in (1..).zip(damages) {
        let mut damaged = Vec::new();
        agent = agent.restart_after("KILL", |folder| {
            damaged = folder.read("data/plantroom.db");
            damage(&mut damaged);
            folder.write("data/plantroom.db", &damaged);
        });
        assert_eq!(agent.get("Count.Gain"), 7.0);
        assert!(agent.socket_with(token.trim()).is_ok());
        agent.run("set Count.Step=1").ok();
        assert!(
            agent.run("status").stderr.contains(&format!("take plantroom.db.damaged-{number} out"))
        );
        assert_eq!(agent.folder.read(&format!("data/plantroom.db.damaged-{number}")), damaged);
    }
    (1..=3).for_each(|number| {
        std::fs::remove_file(agent.folder.path(&format!("data/plantroom.db.damaged-{number}")))
            .unwrap()
    });
    agent.run("set Count.Step=2").ok();
    agent.run("status").ok();
}

#[test]
fn a_database_that_is_damaged_while_the_agent_runs_is_rebuilt() {
    let agent = Agent::with_counter();
    agent.folder.write("data/plantroom.db", [0x55; 20_000]);
    agent.run("set Count.Gain=6").ok();
    assert!(agent.run("status").stderr.contains("was damaged"));
    let agent = agent.restart_after("KILL", |folder| {
        std::fs::remove_file(folder.path("data/spare.json")).unwrap()
    });
    assert_eq!(agent.get("Count.Gain"), 6.0);
}

#[test]
fn a_full_disk_raises_an_alarm_and_control_goes_on() {
    let agent = Agent::with_counter();
    let limit_files = |size: &str| {
        Outcome::of(
            Command::new("prlimit")
                .args([format!("--pid={}", agent.process.0.id()), format!("--fsize={size}:")]),
        )
        .ok()
    };
    limit_files("100");
    agent.run("set Count.Gain=5").fails(1, "in force, but could not be stored");
    agent.folder.write("other.upg", "APPLICATION Other END APPLICATION;");
    agent.run("push other.upg").fails(1, "it was not started");
    assert!(
        agent.socket().next(&["frame"])["troubles"][0]
            .as_str()
            .unwrap()
            .contains("plantroom.db cannot be written")
    );
    let ticks = agent.get("Count.Ticks");
    eventually(|| (agent.get("Count.Ticks") > ticks).then_some(()));
    agent.run("backup rescue.json").ok();

    limit_files("unlimited");
    agent.run("set Count.Step=1").ok();
    agent.run("status").ok();
    let agent = agent.restart("KILL");
    assert_eq!(agent.get("Count.Gain"), 5.0);
    assert!(agent.run("events").ok().contains("set from 2 to 5 by admin"));
}

#[test]
fn a_backup_makes_another_gateway_the_same() {
    let (old, new) = (Agent::with_counter(), Agent::with_counter());
    old.run("set Count.Gain=4 Count.Sum=50").ok();
    old.socket().ask(json!({ "type": "save_user", "name": "night", "role": "operator", "password": "correct horse" }));
    old.run("backup site.json").ok();
    new.run("set Count.Step=9 Count.Gain=0").ok();

    let backup = old.folder.read("site.json");
    new.folder.write("cut.json", &backup[..backup.len() / 2]);
    new.run("restore cut.json").fails(1, "not a whole Plantroom backup");
    new.folder.write("site.json", backup);
    new.run("restore site.json").ok();
    let new = new.restart("KILL");
    assert_eq!(
        new.run("get Count.Gain Count.Step Count.Sum").ok(),
        "Count.Gain=4\nCount.Step=0\nCount.Sum=50\n"
    );
    assert_eq!(new.run("user list").ok(), "night\toperator\n");
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../tests/fixtures/format-1/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// These files were written by the first release. They must open for good, so never write them again.
#[test]
fn what_format_1_stored_still_opens() {
    let from_files = |names: &[&str]| {
        let folder = Folder::with(&[]);
        names.iter().for_each(|name| folder.write(&format!("data/{name}"), stored(name)));
        folder.write("backup.json", stored("backup.json"));
        Agent::start(folder)
    };
    let (database, spare, restored) = (
        from_files(&["plantroom.db", "history.db"]),
        from_files(&["spare.json", "spare.image"]),
        from_files(&[]),
    );
    restored.run("restore backup.json").ok();
    for agent in [&database, &spare, &restored] {
        assert_eq!(
            agent.run("get Heat.Comfort Heat.Valve").ok(),
            "Heat.Comfort=22.5\nHeat.Valve=40\n"
        );
        assert!(agent.get("Heat.PumpHours") >= 1234.0);
        assert_eq!(agent.run("user list").ok(), "night\toperator\n");
        agent.run("pull copy").ok();
        agent.run("check copy").ok();
    }
    assert_eq!(database.run("versions").ok().lines().count(), 2);
    assert!(database.run("events").ok().contains("Heat.Comfort,set from 21 to 22.5 by admin"));
    assert!(
        database
            .run("history Heat.Valve --tier day --last 36500d")
            .ok()
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("2026-12-20T00:00:00+01:00,")
    );
}

#[test]
fn a_database_of_a_later_release_is_left_alone() {
    let (folder, mut later) = (Folder::with(&[]), stored("plantroom.db"));
    later[63] = 99;
    folder.write("data/plantroom.db", &later);
    folder
        .run("serve --data data --listen 127.0.0.1:0")
        .fails(1, "written by a later Plantroom (schema 99)");
    assert_eq!(folder.read("data/plantroom.db"), later);
}

#[test]
fn history_is_recorded_survives_a_restart_and_comes_as_csv() {
    let folder = Folder::with_counter();
    folder.write(
        "site/plantroom.toml",
        format!("{COUNTER_PROJECT}[channels.'Count.Ticks']\nhistory = true\n"),
    );
    let agent = Agent::start(folder);
    agent.run("push site").ok();
    agent.run("history Count.Sum").fails(1, "is not recorded");
    eventually(|| (agent.get("Count.Ticks") >= 3.0).then_some(()));
    let agent = agent.restart("TERM");
    let csv = agent.run("history Count.Ticks").ok();
    assert_eq!(
        csv.lines().take(3).map(|line| line.rsplit(',').next().unwrap()).collect::<Vec<_>>(),
        ["Count.Ticks", "1", "2"]
    );
    assert!(
        agent
            .run("history Count.Ticks --tier hour")
            .ok()
            .starts_with("time,Count.Ticks min,Count.Ticks mean,Count.Ticks max\n")
    );
}

#[test]
fn format_1_of_connections_the_outbox_and_a_recording_still_opens() {
    let folder = Folder::with(&[]);
    ["connections.json", "outbox.json"]
        .iter()
        .for_each(|name| folder.write(&format!("data/{name}"), stored(name)));
    folder.write("a.recording", stored("heating.recording"));
    assert!(folder.run("replay a.recording").stderr.contains("bit for bit"));
    let listed = Agent::start(folder).run("connection list").ok();
    assert!(
        listed.starts_with("modem\t")
            && listed.contains("\t1 waiting\t")
            && listed.contains("pin=********"),
        "{listed}"
    );
}
