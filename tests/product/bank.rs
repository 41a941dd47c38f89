//! What the gateway stores: through kills, damage and a full disk, and in backups.

use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

use plantroom_core::compile::compile;
use plantroom_core::project::Project;
use plantroom_core::protocol::{self, Request};
use serde_json::json;

use crate::harness::*;

/// One kind of change that kills are aimed at. Each change carries a number, which can be read off the agent.
#[derive(Debug, Default)]
struct Changes {
    last_sent: u64,
    last_acknowledged: u64,
    /// How often a kill came before the answer.
    cut_off: u32,
}

/// A stream of requests that sets a parameter twice, pushes once, and so on.
#[derive(Debug, Default)]
struct Workload {
    requests: u64,
    sets: Changes,
    pushes: Changes,
}

impl Changes {
    /// A change that was cut off may have been stored or not. Whichever it was must then stay.
    #[track_caller]
    fn check_survivor(&mut self, found: &serde_json::Value) {
        let found = found.as_f64().unwrap() as u64;
        assert!(
            found == self.last_acknowledged || found == self.last_sent,
            "{found} after {self:?}"
        );
        self.last_acknowledged = found;
        self.last_sent = found;
    }
}

impl Workload {
    /// Sends requests until the connection ends, and tells `answered` of each acknowledgement.
    fn run(&mut self, mut socket: Socket, answered: mpsc::Sender<()>) {
        loop {
            self.requests += 1;
            let number = self.requests;
            let (changes, request) = if number.is_multiple_of(3) {
                (&mut self.pushes, push_of_version(number))
            } else {
                (&mut self.sets, json!({ "type": "set", "values": { "P": number } }).to_string())
            };
            changes.last_sent = number;
            let Some(answer) = socket.try_ask(request) else {
                changes.cut_off += 1;
                return;
            };
            assert_eq!(answer["type"], "done", "{answer}");
            changes.last_acknowledged = number;
            // The killer listens only for the first two.
            let _ = answered.send(());
        }
    }
}

/// The request that pushes an app whose output `Version` has this value.
fn push_of_version(version: u64) -> String {
    let source = format!(
        "APPLICATION A OUTPUTS Version; PARAMETERS P; ROUTINE R BEGIN Version <- {version}; END; END APPLICATION;"
    );
    let image = compile(&Project::of([("a.upg", source.as_str())])).image.unwrap();
    Request { id: 1, command: protocol::Command::push(image.bytes()) }.to_json()
}

#[test]
fn nothing_acknowledged_is_lost_in_a_hundred_kills() {
    let mut agent = Agent::start(Folder::with(&[]));
    assert_eq!(agent.socket().ask(push_of_version(0))["type"], "done");
    let mut workload = Workload::default();
    let mut random: u64 = 0x2545_f491_4f6c_dd1d;
    for _ in 0..100 {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let delay = Duration::from_micros((random >> 33) % 40_000);
        let socket = agent.socket();
        let process = &mut agent.process.0;
        let (answered, answers) = mpsc::channel();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                // However slow the machine is, each life has some work acknowledged.
                for _answer in answers.iter().take(2) {}
                std::thread::sleep(delay);
                process.kill().unwrap();
            });
            workload.run(socket, answered);
        });
        agent.process.0.wait().unwrap();

        agent = Agent::start(agent.folder);
        let mut socket = agent.socket();
        let found = socket.ask(json!({ "type": "get", "names": ["P", "Version"] }));
        workload.sets.check_survivor(&found["values"][0]);
        workload.pushes.check_survivor(&found["values"][1]);
        assert_eq!(socket.ask(json!({ "type": "status" }))["status"]["troubles"], json!([]));
    }
    assert!(
        workload.sets.cut_off > 5 && workload.pushes.cut_off > 5 && workload.requests > 200,
        "the kills must hit both kinds of work: {workload:?}"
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
    for number in 1..=3 {
        agent.folder.remove(&format!("data/plantroom.db.damaged-{number}"));
    }
    agent.run("set Count.Step=2").ok();
    agent.run("status").ok();
}

#[test]
fn a_database_that_is_damaged_while_the_agent_runs_is_rebuilt() {
    let agent = Agent::with_counter();
    agent.folder.write("data/plantroom.db", [0x55; 20_000]);
    agent.run("set Count.Gain=6").ok();
    assert!(agent.run("status").stderr.contains("was damaged"));
    // Without the spare copy, the value can only come from the new database.
    let agent = agent.restart_after("KILL", |folder| folder.remove("data/spare.json"));
    assert_eq!(agent.get("Count.Gain"), 6.0);
}

#[test]
fn a_full_disk_raises_an_alarm_and_control_goes_on() {
    let agent = Agent::with_counter();
    // A limit on the size of its files is a full disk for the agent alone.
    let limit_files = |size: &str| {
        let process = format!("--pid={}", agent.process.0.id());
        Outcome::of(Command::new("prlimit").arg(process).arg(format!("--fsize={size}:"))).ok()
    };
    limit_files("100");
    agent.run("set Count.Gain=5").fails(1, "in force, but could not be stored");
    agent.folder.write("other.upg", "APPLICATION Other END APPLICATION;");
    agent.run("push other.upg").fails(1, "it was not started");
    let frame = agent.socket().next(&["frame"]);
    assert!(frame["troubles"][0].as_str().unwrap().contains("plantroom.db cannot be written"));
    let ticks = agent.get("Count.Ticks");
    agent.await_match("Count.Ticks", |later| later > ticks);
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
    let old = Agent::with_counter();
    let new = Agent::with_counter();
    old.run("set Count.Gain=4 Count.Sum=50").ok();
    let save_user = json!({ "type": "save_user", "name": "night", "role": "operator", "password": "correct horse" });
    old.socket().ask(save_user);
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

/// A file that the first release wrote.
fn format_1_file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../tests/fixtures/format-1/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// These files were written by the first release. They must open for good, so never write them again.
#[test]
fn what_format_1_stored_still_opens() {
    let from_files = |names: &[&str]| {
        let folder = Folder::with(&[]);
        for name in names {
            folder.write(&format!("data/{name}"), format_1_file(name));
        }
        folder.write("backup.json", format_1_file("backup.json"));
        Agent::start(folder)
    };
    let database = from_files(&["plantroom.db", "history.db"]);
    let spare = from_files(&["spare.json", "spare.image"]);
    let restored = from_files(&[]);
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
    let days = database.run("history Heat.Valve --tier day --last 36500d").ok();
    assert!(days.lines().nth(1).unwrap().starts_with("2026-12-20T00:00:00+01:00,"));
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
    agent.await_match("Count.Ticks", |ticks| ticks >= 3.0);
    let agent = agent.restart("TERM");
    let csv = agent.run("history Count.Ticks").ok();
    let last_column: Vec<_> = csv.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(last_column[..3], ["Count.Ticks", "1", "2"]);
    let hours = agent.run("history Count.Ticks --tier hour").ok();
    assert!(hours.starts_with("time,Count.Ticks min,Count.Ticks mean,Count.Ticks max\n"));
}

#[test]
fn format_1_of_connections_the_outbox_and_a_recording_still_opens() {
    let folder = Folder::with(&[]);
    for name in ["connections.json", "outbox.json"] {
        folder.write(&format!("data/{name}"), format_1_file(name));
    }
    folder.write("a.recording", format_1_file("heating.recording"));
    assert!(folder.run("replay a.recording").stderr.contains("bit for bit"));
    let listed = Agent::start(folder).run("connection list").ok();
    assert!(listed.starts_with("modem\t"), "{listed}");
    assert!(listed.contains("\t1 waiting\t"), "{listed}");
    assert!(listed.contains("pin=********"), "{listed}");
}
