//! The token and the origin.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;

use crate::harness::{Agent, Folder, Outcome};

fn status(agent: &Agent, request: &str, headers: &str) -> u16 {
    let mut stream = TcpStream::connect(&agent.address).unwrap();
    write!(
        stream,
        "{request} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\n{headers}\r\n",
        agent.address
    )
    .unwrap();
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    String::from_utf8_lossy(&start[9..]).parse().unwrap()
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
    assert!(agent.token == token && !agent.greeting.contains(&token));
}

#[test]
fn every_route_but_the_ides_files_needs_the_token() {
    let agent = Agent::start(Folder::with(&[]));
    let almost = format!("Authorization: Bearer {}\r\n", &agent.token[1..]);
    for request in [
        "GET /api/status",
        "GET /api/ws",
        "GET /nothing",
        "POST /index.html",
        "GET /../data/admin.token",
    ] {
        for headers in ["", "Authorization: Bearer \r\n", &almost] {
            assert_eq!(status(&agent, request, headers), 401, "{request} with {headers:?}");
        }
    }
    let bearer = format!("Authorization: Bearer {}\r\n", agent.token);
    assert_eq!(status(&agent, "GET /api/status", &bearer), 200);
    assert_eq!(status(&agent, "GET /nothing", &bearer), 404);
    Outcome::of(agent.command("get A").env("PLANTROOM_TOKEN", "wrong"))
        .fails(1, "refuses the token");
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
