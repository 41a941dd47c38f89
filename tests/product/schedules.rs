//! Calendars, curves and holidays that are changed over HTTP, with no push.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::curl;

const SCRIPT: &str = "APPLICATION Heat
INPUTS Outdoor; OUTPUTS Supply; CURVES Slope; CALENDARS Day, Hall;
ROUTINE R BEGIN Supply <- Slope(Outdoor); END;
END APPLICATION;";
const MANIFEST: &str = "format = 1
programs.Heat.source = 'heat.upg'
curves.'Heat.Slope'.points = [[0, 40], [15, 20]]
calendars.'Heat.Day'.week = []
calendars.'Heat.Hall'.week = []";
const CURVE: &str = "/api/curves/Heat.Slope";

fn heating() -> Agent {
    let agent =
        Agent::start(Folder::with(&[("site/plantroom.toml", MANIFEST), ("site/heat.upg", SCRIPT)]));
    agent.run("push site").ok();
    agent
}

/// The status, and the body, which is null where it is not JSON.
fn call(agent: &Agent, token: &str, request: &str, body: &str) -> (u16, Value) {
    let header = format!("Authorization: Bearer {}", token.trim());
    let (status, answer) = curl(agent, request, &["-H", &header, "--data-raw", body]);
    (status, serde_json::from_str(&answer).unwrap_or_default())
}

fn read(agent: &Agent, path: &str) -> Value {
    call(agent, &agent.token, &format!("GET {path}"), "").1
}

/// Each route with a body that differs from the project.
fn changes() -> [(&'static str, Value); 3] {
    let always = json!({ "week": [{ "days": "Mon-Sun", "from": "00:00", "to": "24:00" }] });
    [
        (CURVE, json!({ "points": [[0, 43.5], [15, 23]] })),
        ("/api/calendars/Heat.Day", always),
        ("/api/holidays", json!({ "12-25": "Sun", "2026-07-01..2026-07-31": "Sun" })),
    ]
}

fn change_all(agent: &Agent, token: &str) {
    for (path, body) in changes() {
        assert_eq!(call(agent, token, &format!("PUT {path}"), &body.to_string()).0, 204, "{path}");
    }
}

#[track_caller]
fn assert_all_changed(agent: &Agent) {
    for (path, body) in changes() {
        assert_eq!(read(agent, path), body);
    }
    agent.await_value("Heat.Supply", 43.5);
    assert_eq!(agent.get("Heat.Day"), 1.0);
}

#[test]
fn an_operators_changes_outlast_a_kill_and_a_push_and_are_logged_backed_up_and_replayed() {
    let agent = heating();
    change_all(&agent, &agent.run("token create kim --role operator").ok());
    let extend = json!({ "type": "extend", "name": "Heat.Hall", "seconds": 7200 });
    assert_eq!(agent.socket().ask(extend)["type"], "done");
    assert_all_changed(&agent);
    agent.run("record day.recording").ok();
    let replayed = agent.folder.run("replay day.recording --watch Heat.Supply");
    assert!(replayed.stderr.contains("bit for bit"), "{replayed:?}");

    let agent = agent.restart("KILL");
    assert_all_changed(&agent);
    assert_eq!(agent.get("Heat.Hall"), 1.0);
    let events = agent.run("events").ok();
    assert!(
        events.contains("from [[0, 40], [15, 20]] to [[0, 43.5], [15, 23]] by kim"),
        "{events}"
    );
    agent.run("push site").ok();
    assert_all_changed(&agent);

    agent.run("backup site.backup").ok();
    agent.run("push site --reset-values").ok();
    assert_eq!(read(&agent, "/api/holidays"), json!({}));
    agent.run("restore site.backup").ok();
    assert_all_changed(&agent);
}

#[test]
fn a_viewer_only_reads_and_a_bad_request_says_why() {
    let agent = heating();
    let viewer = agent.run("token create viewer --role viewer").ok();
    let before = json!({ "points": [[0, 40], [15, 20]] });
    assert_eq!(call(&agent, &viewer, &format!("GET {CURVE}"), ""), (200, before.clone()));
    assert_eq!(call(&agent, "wrong", &format!("GET {CURVE}"), "").0, 401);
    let good = r#"{"points": [[0, 1]]}"#;
    for (token, path, body, status, reason) in [
        (&viewer, CURVE, good, 403, "operator"),
        (&agent.token, "/api/curves/Heat.Slop", good, 404, "did you mean `Heat.Slope`"),
        (&agent.token, CURVE, "{", 400, "not JSON"),
        (&agent.token, CURVE, r#"{"points": []}"#, 400, "at least one point"),
        (&agent.token, "/api/holidays", r#"{"13-01": "Sun"}"#, 400, "`13-01` is not a date"),
    ] {
        let (found, answer) = call(&agent, token, &format!("PUT {path}"), body);
        assert_eq!(found, status, "{answer}");
        assert!(answer["error"].as_str().unwrap().contains(reason), "{answer}");
    }
    assert_eq!(read(&agent, "/api/curves"), json!({ "Heat.Slope": before }));
}

#[test]
fn the_command_line_shows_what_differs_on_site_and_takes_it_into_the_project() {
    let agent = heating();
    change_all(&agent, &agent.token);
    agent.folder.write("site/plantroom.toml", MANIFEST.replace("[0, 40]", "[0, 41]"));
    let preview = agent.run("push site --dry-run").ok();
    assert!(preview.contains("kept Heat.Day at [Mon-Sun 00:00-24:00], where"), "{preview}");
    assert!(preview.contains("dropped Heat.Slope at [[0, 43.5], [15, 23]], where"), "{preview}");

    agent.run("pull copy --site-changes").ok();
    let preview = agent.run("push copy --dry-run").ok();
    let (summary, changed_lines) = preview.split_once("--- plantroom.toml\n").unwrap();
    assert_eq!(summary, "file plantroom.toml\n");
    assert!(changed_lines.contains("\n+[holidays]\n"), "{changed_lines}");
    agent.run("push copy --reset-values").ok();
    assert_all_changed(&agent);
}

#[test]
fn on_a_full_disk_a_change_is_in_force_and_every_answer_says_that_it_is_not_stored() {
    let agent = heating();
    let limit_files = |size: &str| {
        let limits = [format!("--pid={}", agent.process.0.id()), format!("--fsize={size}:")];
        Outcome::of(Command::new("prlimit").args(limits)).ok()
    };
    limit_files("100");
    for _attempt in 0..2 {
        let (status, answer) =
            call(&agent, &agent.token, &format!("PUT {CURVE}"), r#"{"points": [[0, 1]]}"#);
        assert_eq!(status, 507, "{answer}");
        assert!(answer["error"].as_str().unwrap().contains("in force, but could not be stored"));
    }
    agent.await_value("Heat.Supply", 1.0);
    limit_files("unlimited");
    change_all(&agent, &agent.token);
    assert_all_changed(&agent.restart("KILL"));
}
