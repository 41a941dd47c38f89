//! Tokens, passwords, roles, origins, TLS and limits.

use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Agent, Folder, Outcome, eventually};
use crate::peers::{curl, make_certificate};
use crate::waiting::wait_until;

/// The HTTP status of a request with that token.
fn status(agent: &Agent, request: &str, token: &str) -> u16 {
    curl(agent, request, &["-H", &format!("Authorization: Bearer {token}")]).0
}

/// The session's token, or the HTTP status that refused it.
fn sign_in(agent: &Agent, name: &str, password: &str) -> Result<String, u16> {
    let attempt = json!({ "name": name, "password": password }).to_string();
    let (status, body) = curl(agent, "POST /api/sign-in", &["--json", &attempt]);
    if status != 200 {
        return Err(status);
    }
    let session: Value = serde_json::from_str(&body).unwrap();
    Ok(session["token"].as_str().unwrap().to_owned())
}

/// Returns whether the agent accepts it.
fn add_user(agent: &Agent, name: &str, role: &str, password: &str) -> bool {
    agent.run_with(&format!("user add {name} --role {role}"), &format!("{password}\n")).status == 0
}

fn token(agent: &Agent, role: &str) -> String {
    agent.run(&format!("token create {role}-tool --role {role}")).ok().trim().to_owned()
}

#[test]
fn the_first_start_makes_a_private_token_and_only_it_prints_the_link() {
    let agent = Agent::start(Folder::with(&[]));
    let mode = agent.folder.path("data/admin.token").metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
    assert!(agent.greeting.contains(&format!("http://{}/#token={}", agent.address, agent.token)));
    let token = agent.token.clone();
    assert_ne!(token, Agent::start(Folder::with(&[])).token);
    let agent = agent.restart("TERM");
    assert_eq!(agent.token, token);
    assert!(!agent.greeting.contains(&token));
}

#[test]
fn every_route_is_walked_as_each_role_and_signed_out() {
    let agent = Agent::start(Folder::with(&[]));
    let tokens = ["viewer", "operator", "engineer"].map(|role| token(&agent, role));
    for (request, signed_in) in [
        ("GET /api/status", 200),
        ("GET /api/ws", 400),
        ("GET /nothing", 404),
        ("POST /index.html", 404),
        ("GET /../data/admin.token", 404),
    ] {
        assert_eq!(curl(&agent, request, &[]).0, 401, "{request}");
        for wrong in ["", &agent.token[1..]] {
            assert_eq!(status(&agent, request, wrong), 401, "{request}");
        }
        for token in &tokens {
            assert_eq!(status(&agent, request, token), signed_in, "{request}");
        }
    }
    assert_eq!(sign_in(&agent, "admin", "admin"), Err(401));
    assert_eq!(agent.socket_with("").err(), Some(401));
    Outcome::of(agent.command("get A").env("PLANTROOM_TOKEN", "wrong"))
        .fails(1, "refuses the token");
}

/// Each role, with the messages that it is the lowest to be allowed.
const MESSAGES_BY_ROLE: [(&str, &str); 3] = [
    ("viewer", "get history events alarm_events traffic graphic status sign_out checklist"),
    (
        "operator",
        "set override release acknowledge block unblock shelve unshelve comment \
        change_on_site extend end_extension set_maths_state",
    ),
    (
        "engineer",
        "push preview pull pull_version versions rollback start stop probe backup restore \
        scan_unit verify sign_checklist \
        accounts save_user remove_user create_token revoke run pause step reset fault \
        prioritize change_bus_setting accept_device discover browse last_scan \
        connections save_connection remove_connection test_connection recording \
        run_until step_statement seek breakpoints why test play play_text restart record replay",
    ),
];

/// One body fits them all, since each takes the fields that it knows.
fn message_of_type(kind: &str) -> Value {
    let to = if kind == "test_connection" { json!("") } else { json!(1) };
    let scenario = if kind == "play_text" { json!("") } else { json!(0) };
    let address = if matches!(kind, "discover" | "browse") { json!("900") } else { json!(0) };
    json!({
        "type": kind, "image": "", "names": ["Count.Gain"], "values": {}, "name": "x", "value": 1,
        "program": "x", "bus": "x", "unit": 1, "table": "coil", "address": address, "count": 1,
        "from": 0, "to": to, "backup": { "format": 1, "kept": [], "users": [] }, "role": "viewer",
        "token": "x", "text": "x", "speed": 1, "device": "x", "fault": "none",
        "connection": { "kind": "mail", "settings": {} }, "seconds": 1, "second": 0,
        "breakpoints": [], "scenario": scenario, "recording": "",
        "kind": "curve", "keys": {}, "path": "x", "fingerprint": "x", "priority": 1, "key": "x",
        "verdict": "skip", "digest": "x", "place": 0,
    })
}

#[test]
fn every_message_is_walked_as_each_role() {
    let agent = Agent::with_counter();
    // The refusal of an unknown type lists the known ones, each between backticks.
    let complaint = agent.socket().ask(json!({ "type": "?" }))["message"].to_string();
    let mut known: Vec<_> = complaint.split('`').skip(3).step_by(2).collect();
    let mut walked: Vec<_> =
        MESSAGES_BY_ROLE.iter().flat_map(|(_, list)| list.split(' ')).collect();
    known.sort();
    walked.sort();
    assert_eq!(walked, known, "a message is missing from this test");

    for (rank, (role, _)) in MESSAGES_BY_ROLE.into_iter().enumerate() {
        let mut socket = agent.socket_with(&token(&agent, role)).unwrap();
        for (needed_rank, (needed_role, list)) in MESSAGES_BY_ROLE.into_iter().enumerate() {
            for kind in list.split(' ') {
                let refusal = socket.ask(message_of_type(kind))["message"].to_string();
                assert!(!refusal.contains("cannot be read"), "{kind}: {refusal}");
                let is_refused = refusal.contains(&format!("needs the role {needed_role}"));
                assert_eq!(is_refused, rank < needed_rank, "{kind} as {role}: {refusal}");
            }
        }
    }
}

#[test]
fn a_password_gives_a_session_that_follows_the_users_role_and_ends_with_the_password() {
    let agent = Agent::with_counter();
    assert!(!add_user(&agent, "night", "operator", "short"));
    assert!(add_user(&agent, "night", "operator", "correct horse"));
    assert_eq!(sign_in(&agent, "night", "wrong horse"), Err(401));
    let session = sign_in(&agent, "night", "correct horse").unwrap();
    let agent = agent.restart("KILL");
    let database = String::from_utf8_lossy(&agent.folder.read("data/plantroom.db")).into_owned();
    assert!(database.contains("$argon2id$"));
    assert!(!database.contains("correct horse"));
    assert!(!database.contains(&session));

    let set = |agent: &Agent| {
        Outcome::of(agent.command("set Count.Gain=3").env("PLANTROOM_TOKEN", &session))
    };
    set(&agent).ok();
    let events = agent.run("events").ok();
    assert!(events.contains(",change,Count.Gain,set from 2 to 3 by night,night,2,3\n"));
    agent.socket().ask(json!({ "type": "save_user", "name": "night", "role": "viewer" }));
    set(&agent).fails(1, "needs the role operator");
    assert!(add_user(&agent, "night", "operator", "another horse"));
    set(&agent).fails(1, "refuses the token");
}

#[test]
fn sign_in_attempts_are_limited() {
    let agent = Agent::start(Folder::with(&[]));
    assert!(add_user(&agent, "night", "viewer", "correct horse"));
    for _ in 0..5 {
        assert_eq!(sign_in(&agent, "night", "guess"), Err(401));
    }
    assert_eq!(sign_in(&agent, "night", "correct horse"), Err(429));
}

#[test]
fn a_revoked_token_loses_its_open_socket() {
    let agent = Agent::with_counter();
    let secret = token(&agent, "operator");
    let mut socket = agent.socket_with(&secret).unwrap();
    let listed = agent.run("token list").ok();
    let line = listed.lines().find(|line| line.contains("operator-tool")).unwrap();
    let (id, _) = line.split_once('\t').unwrap();
    agent.run(&format!("token revoke {id}")).ok();
    let answer = socket.try_ask(json!({ "type": "set", "values": { "Count.Gain": 9 } }));
    assert!(answer.is_none_or(|answer| answer["type"] == "refused"));
    wait_until(|| socket.read().is_none());

    let new = agent.run("token revoke admin").ok();
    agent.run("status").fails(1, "refuses the token");
    let agent = agent.restart("KILL");
    assert_eq!(agent.token, new.trim());
    assert_eq!(agent.get("Count.Gain"), 2.0);
    assert_eq!(agent.socket_with(&secret).err(), Some(401));
}

#[test]
fn tls_works_with_curl_and_the_command_line_checks_the_certificate() {
    let folder = Folder::with_counter();
    make_certificate(&folder);
    folder
        .run("serve --data data --listen 127.0.0.1:0 --tls-cert key.pem --tls-key key.pem")
        .fails(1, "do not go together");
    let agent = Agent::start_with(folder, "--tls-cert cert.pem --tls-key key.pem");
    let url = format!("https://{}", agent.address);
    let mut curl = Command::new("curl");
    curl.args(["-s", "--noproxy", "*", "--cacert", "cert.pem", "--oauth2-bearer", &agent.token]);
    curl.arg(format!("{url}/api/status"));
    assert!(Outcome::of(curl.current_dir(agent.folder.path(""))).ok().contains("engineer"));

    let push = |extra| {
        let mut command = agent.folder.command(&format!("push site --agent {url} {extra}"));
        Outcome::of(command.env("PLANTROOM_TOKEN", &agent.token))
    };
    push("").fails(1, "is not trusted");
    push("--ca cert.pem").ok();
    agent.run("status").fails(1, "does not answer as a Plantroom agent");
}

#[test]
fn messages_and_connections_are_capped() {
    let agent = Agent::with_counter();
    let mut viewer = agent.socket_with(&token(&agent, "viewer")).unwrap();
    assert_eq!(viewer.try_ask(" ".repeat(300_000)), None);

    let _idle: Vec<_> = (0..300).map(|_| TcpStream::connect(&agent.address).unwrap()).collect();
    let mut sockets: Vec<_> =
        (0..100).map(|_| eventually(|| agent.socket_with(&agent.token).ok())).collect();
    agent.run("status").fails(1, "as many clients as it allows");
    sockets.pop();
    wait_until(|| agent.run("status").status == 0);
}

#[test]
fn a_client_that_does_not_read_is_dropped_and_the_others_go_on() {
    let outputs: String = (0..3000).map(|index| format!("C{index};")).collect();
    let body: String = (0..3000).map(|index| format!("C{index} <- RAND;")).collect();
    let app = format!(
        "APPLICATION Big INPUTS In; OUTPUTS {outputs} ROUTINE R BEGIN {body} END; END APPLICATION;"
    );
    let agent = Agent::start(Folder::with(&[("big.upg", &app)]));
    agent.run("push big.upg").ok();
    let mut slow = agent.socket();
    let mut busy = agent.socket();
    // Each of these sends a frame to every client, far more in all than the sockets can hold.
    for _ in 0..500 {
        assert_eq!(busy.ask(json!({ "type": "release", "name": "In" }))["type"], "done");
    }
    assert!(std::iter::from_fn(|| slow.read()).take(500).count() < 500);
}

#[test]
fn the_socket_refuses_other_sites_even_with_the_token() {
    let agent = Agent::start_with(Folder::with(&[]), "--allow-origin https://tools.example");
    let bearer = format!("Bearer {}", agent.token);
    let from =
        |origin: &str| agent.connect(&[("Authorization", &bearer), ("Origin", origin)]).err();
    assert_eq!(from(&format!("http://{}", agent.address)), None);
    assert_eq!(from("https://tools.example"), None);
    for origin in [
        "https://other.example",
        "null",
        "http://127.0.0.1:1",
        &format!("http://{}.other.example", agent.address),
    ] {
        assert_eq!(from(origin), Some(403), "{origin}");
    }
    assert_eq!(agent.connect(&[]).err(), Some(401));
}
