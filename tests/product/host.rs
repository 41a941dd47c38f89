//! Control outlives its host's troubles: those of the log, of signals and of the data folder's files.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::json;

use crate::harness::*;

const SERVE: &str = "serve --listen 127.0.0.1:0 --data data";

/// The counter with its gain tuned to 7, and a connection.
fn tuned() -> Agent {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=7").ok();
    agent.run("connection set bus:spare port=/dev/null").ok();
    agent
}

fn stop(mut agent: Agent) -> Folder {
    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    agent.folder
}

#[track_caller]
fn assert_ticks(agent: &Agent) {
    let ticks = agent.get("Count.Ticks");
    agent.await_match("Count.Ticks", |later| later > ticks);
}

#[track_caller]
fn await_alarm(agent: &Agent, words: &str) {
    eventually(|| agent.run("status").stderr.contains(words).then_some(()));
}

#[track_caller]
fn await_no_alarm(agent: &Agent) {
    eventually(|| (agent.run("status").status == 0).then_some(()));
}

/// An output that takes no more, and the end from which it can be read.
fn full_output() -> (OwnedFd, UnixStream) {
    let (mut writer, reader) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    while writer.write(b"\n").is_ok() {}
    writer.set_nonblocking(false).unwrap();
    (writer.into(), reader)
}

fn set_schema(folder: &Folder, file: &str, number: u32) {
    let mut bytes = folder.read(file);
    bytes[60..64].copy_from_slice(&number.to_be_bytes());
    folder.write(file, bytes);
}

/// A number from one of the agent's files under `/proc`.
fn process_figure(agent: &Agent, file: &str, label: &str) -> u64 {
    let text = fs::read_to_string(format!("/proc/{}/{file}", agent.process.0.id())).unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn a_closed_log_is_an_alarm_and_control_goes_on() {
    let folder = Folder::with_counter();
    let (_, writer) = std::io::pipe().unwrap();
    let mut serve = folder.command(SERVE);
    let agent = Agent::launch(folder, serve.stderr(writer));
    agent.run("push site").ok();
    await_alarm(&agent, "lines are lost");
    assert_ticks(&agent);
}

#[test]
fn a_stalled_log_is_an_alarm_until_it_is_read_again() {
    let folder = Folder::with_counter();
    let (writer, reader) = full_output();
    let mut serve = folder.command(SERVE);
    let agent = Agent::launch(folder, serve.stderr(writer));
    agent.run("push site").ok();
    await_alarm(&agent, "is not being read");
    assert_ticks(&agent);

    let mut lines = BufReader::new(&reader).lines();
    assert!(lines.any(|line| line.unwrap().contains("the agent starts")));
    await_no_alarm(&agent);
}

#[test]
fn an_agent_whose_outputs_are_both_full_answers_and_stops() {
    let mut agent = Agent::with_counter();
    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    let (writer, _reader) = full_output();
    let mut serve = agent.folder.command(&format!("serve --listen {} --data data", agent.address));
    agent.process =
        Running(serve.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap());
    eventually(|| (agent.run("get Count.Ticks").status == 0).then_some(()));
    agent.signal("TERM");
    assert!(eventually(|| agent.process.0.try_wait().unwrap()).success());
}

#[test]
fn a_hang_up_is_ignored_and_a_quit_is_a_clean_stop() {
    let agent = Agent::with_counter();
    for signal in ["HUP", "USR1", "USR2"] {
        agent.signal(signal);
    }
    assert_ticks(&agent);
    assert!(agent.restart("QUIT").run("events").ok().contains("the agent stops"));
}

#[test]
fn a_read_only_folder_runs_its_plant_and_is_written_again_when_it_can_be() {
    let folder = stop(tuned());
    folder.write("data/connections.json", "{ torn");
    let data = folder.path("data");
    let set_modes = |of_folder: u32, of_files: u32| {
        for entry in walkdir::WalkDir::new(&data) {
            let path = entry.unwrap().into_path();
            let mode = if path.is_dir() { of_folder } else { of_files };
            fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
        }
    };
    set_modes(0o500, 0o400);
    let mut serve = Command::new("setpriv");
    // Root may write anywhere, unless it gives that right up.
    if data.metadata().unwrap().uid() == 0 {
        serve.args(["--bounding-set=-dac_override", "--inh-caps=-dac_override"]);
    }
    serve.arg(env!("CARGO_BIN_EXE_plantroom")).args(SERVE.split(' '));
    serve.current_dir(folder.path("")).stderr(Stdio::null());
    let agent = Agent::launch(folder, &mut serve);
    assert_eq!(agent.get("Count.Gain"), 7.0);
    await_alarm(&agent, "plantroom.db cannot be written");
    await_alarm(&agent, "connections.json cannot be read, and cannot be set aside");
    await_alarm(&agent, "the recording cannot be written");
    agent.folder.run(SERVE).fails(1, "another agent is using data");

    set_modes(0o700, 0o600);
    agent.run("set Count.Gain=8").ok();
    agent.run("connection set bus:other port=/dev/null").ok();
    assert_eq!(agent.folder.read("data/connections.json.damaged-1"), b"{ torn");
    assert_eq!(agent.restart("KILL").get("Count.Gain"), 8.0);
}

#[test]
fn each_damaged_file_is_set_aside_under_a_new_name_and_is_an_alarm_until_it_is_taken_away() {
    let names = [
        "admin.token",
        "connections.json",
        "outbox.json",
        "format.json",
        "spare.json",
        "spare.image",
    ];
    let mut agent = tuned();
    for number in 1..=2 {
        agent = agent.restart_after("KILL", |folder| {
            for name in names {
                folder.write(&format!("data/{name}"), [0xff, number]);
            }
        });
        assert_eq!(agent.get("Count.Gain"), 7.0);
    }
    let agent = agent.restart("TERM");
    for name in names {
        await_alarm(&agent, &format!("take {name}.damaged-2 out"));
        for number in 1..=2 {
            let remnant = format!("data/{name}.damaged-{number}");
            assert_eq!(agent.folder.read(&remnant), [0xff, number]);
            agent.folder.remove(&remnant);
        }
    }
    await_no_alarm(&agent);
}

#[test]
fn what_a_damaged_token_file_holds_lets_nobody_in() {
    let mut agent = Agent::with_counter();
    for damaged in [String::new(), "short".to_owned(), "U".repeat(48)] {
        let old = agent.token.clone();
        agent = agent.restart_after("KILL", |folder| folder.write("data/admin.token", &damaged));
        assert_eq!(agent.socket_with(&damaged).err(), Some(401));
        assert_eq!(agent.socket_with(&old).err(), Some(401));
        await_alarm(&agent, "admin.token was damaged");
    }
}

#[test]
fn a_lost_file_is_an_alarm_that_outlasts_a_restart() {
    for name in ["connections.json", "plantroom.db", "spare.json"] {
        let agent = tuned().restart_after("KILL", |folder| folder.remove(&format!("data/{name}")));
        let agent = agent.restart("TERM");
        assert_eq!(agent.get("Count.Gain"), 7.0);
        await_alarm(&agent, &format!("take {name}.lost-1 out"));
    }
}

#[test]
fn an_emptied_database_or_a_damaged_schema_number_is_set_aside_and_the_plant_runs() {
    const BANK: &str = "data/plantroom.db";
    let damages: [fn(&Folder); 5] = [
        |folder| folder.write(BANK, ""),
        |folder| {
            let database = rusqlite::Connection::open(folder.path(BANK)).unwrap();
            database.execute_batch("DELETE FROM versions; DELETE FROM kept;").unwrap();
        },
        |folder| set_schema(folder, BANK, 0),
        |folder| set_schema(folder, BANK, 65_536),
        |folder| set_schema(folder, BANK, u32::MAX),
    ];
    let mut agent = tuned();
    for (number, damage) in (1..).zip(damages) {
        agent = agent.restart_after("TERM", damage);
        assert_eq!(agent.get("Count.Gain"), 7.0);
        await_alarm(&agent, &format!("take plantroom.db.damaged-{number} out"));
    }
}

#[test]
fn a_later_schema_in_this_formats_folder_is_left_in_place_and_the_spare_files_take_over() {
    let folder = stop(tuned());
    set_schema(&folder, "data/plantroom.db", 99);
    let before = folder.read("data/plantroom.db");
    let agent = Agent::start(folder);
    await_alarm(
        &agent,
        "schema 99, but format.json says that the folder was written with schema 2",
    );
    assert_eq!(agent.get("Count.Gain"), 7.0);
    agent.run("set Count.Gain=8").ok();
    assert!(agent.run("events").ok().contains("set from 7 to 8"));
    let agent = agent.restart("KILL");
    assert_eq!(agent.get("Count.Gain"), 8.0);
    assert!(agent.folder.read("data/plantroom.db") == before);
}

#[test]
fn a_request_that_changes_nothing_writes_nothing() {
    let agent = Agent::with_counter();
    agent.run("set Count.Step=1 Count.Gain=7").ok();
    let before = agent.folder.read("data/plantroom.db");
    // The persistent `Count.Sum` moves meanwhile.
    assert_ticks(&agent);
    agent.run("set Count.Gain=7").ok();
    assert_eq!(agent.socket().ask(json!({ "type": "acknowledge" }))["type"], "done");
    assert!(agent.run("events").ok().contains("set from 7 to 7"));
    assert!(agent.folder.read("data/plantroom.db") == before);
}

#[test]
fn a_persistent_channel_that_is_set_to_what_it_has_reached_is_stored() {
    let source = "APPLICATION Count OUTPUTS Sum; PARAMETERS Gain;
        ROUTINE Main BEGIN Sum <- Gain; END; END APPLICATION;";
    let folder =
        Folder::with(&[("site/plantroom.toml", COUNTER_PROJECT), ("site/src/count.upg", source)]);
    let agent = Agent::start(folder);
    agent.run("push site").ok();
    agent.run("set Count.Gain=5").ok();
    agent.await_value("Count.Sum", 5.0);
    agent.run("set Count.Sum=5").ok();
    let database = rusqlite::Connection::open(agent.folder.path("data/plantroom.db")).unwrap();
    let query = "SELECT fact ->> 'value' FROM kept WHERE key = 'value Count.Sum'";
    assert_eq!(database.query_row(query, [], |row| row.get(0)), Ok(5.0));
}

#[test]
fn the_memory_that_a_password_takes_is_given_back() {
    let agent = Agent::with_counter();
    let mut socket = agent.socket();
    let before = process_figure(&agent, "status", "RssAnon:");
    for _ in 0..8 {
        let save = json!({ "type": "save_user", "name": "night", "role": "viewer", "password": "correct horse" });
        assert_eq!(socket.ask(save)["type"], "done");
    }
    let after = process_figure(&agent, "status", "RssAnon:");
    assert!(after < before + 10_000, "from {before} KB to {after} KB");
}

#[test]
fn a_modbus_server_that_closes_after_each_answer_loses_no_question() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let (answered, answers) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let mut stream = stream.unwrap();
            let mut question = [0; 12];
            if stream.read_exact(&mut question).is_err() {
                continue;
            }
            let answer = [question[0], question[1], 0, 0, 0, 5, 1, 3, 2, 0, question[9]];
            let _ = stream.write_all(&answer);
            let _ = answered.send(());
            // It closes only once the next question is on its way, which is the hardest case.
            stream.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
            let _ = stream.peek(&mut question);
        }
    });
    let device = "[devices.Io]\nbus = 'line'\nunit = 1\ntimeout = '20s'
        registers = { A.address = 1, B.address = 100, C.address = 200 }";
    let agent = pushed(site("kind = 'tcp'", device), &address);
    for _ in 0..9 {
        answers.recv_timeout(Duration::from_secs(30)).unwrap();
    }
    assert_eq!(agent.run("get Io.A Io.B Io.C").ok(), "Io.A=1\nIo.B=100\nIo.C=200\n");
    let events = agent.run("events").ok();
    assert!(!events.contains("closed") && !events.contains("Io"), "{events}");
}
