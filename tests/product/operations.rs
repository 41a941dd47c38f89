//! Metrics, health, the JSON API and WMShare.

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;

/// Returns the status and the body of the answer.
fn with_token(agent: &Agent, token: &str, request: &str, body: &str) -> (u16, String) {
    let header = format!("Authorization: Bearer {}", token.trim());
    curl(agent, request, &["-H", &header, "--data-raw", body])
}

#[test]
fn the_metrics_mark_an_input_that_holds_its_default() {
    let settings = "[devices.D]\nbus = 'line'\nunit = 1\nregisters.T.address = 0
        [wires]\n'Count.Step' = { source = 'D.T', default = 5 }";
    let agent = pushed(site("", settings), "nowhere");
    agent.await_value("Count.Step", 5.0);
    let line = "plantroom_value_substituted{name=\"Count.Step\"} 1";
    let metrics = eventually(|| {
        let (_, metrics) = with_token(&agent, &agent.token, "GET /metrics", "");
        if metrics.contains(line) { Some(metrics) } else { None }
    });
    assert_eq!(metrics.matches("plantroom_value_substituted{").count(), 1);
}

#[test]
fn prometheus_reads_the_metrics_with_a_token() {
    // The unit has the two characters that a label must escape.
    let device =
        "[devices.D]\nbus = 'line'\nunit = 1\nregisters.T = { address = 0, unit = 'in \"Hg\\' }";
    let agent = pushed(site("", device), "nowhere");
    for request in ["GET /metrics", "GET /api/values", "GET /api/share"] {
        let (status, _) = curl(&agent, request, &[]);
        assert_eq!(status, 401, "{request}");
    }
    assert_eq!(curl(&agent, "GET /health", &[]), (200, r#"{"status":"ok"}"#.to_owned()));
    let (_, metrics) = with_token(&agent, &agent.token, "GET /metrics", "");
    agent.folder.write("metrics", metrics);
    let samples = Outcome::of(python("metrics").arg(agent.folder.path("metrics"))).ok();
    for line in [
        "plantroom_value Count.Gain  2",
        "plantroom_value D.T in \"Hg\\ 0",
        "plantroom_bus_up line 0",
        "plantroom_value_good D.T 0",
        "plantroom_device_exchanges_total D answer 0",
    ] {
        assert!(samples.contains(line), "{line} in {samples}");
    }
    assert!(samples.lines().all(|line| line.starts_with("plantroom_")));
}

#[test]
fn values_are_read_and_written_as_json_by_role() {
    let agent = Agent::with_counter();
    let viewer = agent.run("token create viewer --role viewer").ok();
    let operator = agent.run("token create operator --role operator").ok();
    let post = |token, body| with_token(&agent, token, "POST /api/values", body).0;
    assert_eq!(post(&viewer, r#"{"Count.Gain":3}"#), 403);
    assert_eq!(post(&operator, r#"{"Count.Gain":11}"#), 400);
    assert_eq!(post(&operator, "[3]"), 400);
    assert_eq!(post(&operator, r#"{"Count.Gain":4.5}"#), 204);

    let get = |path: &str| {
        let (_, body) = with_token(&agent, &viewer, &format!("GET /api/values{path}"), "");
        serde_json::from_str::<Value>(&body).unwrap()
    };
    let gain = json!({ "value": 4.5, "unit": "", "kind": "parameter", "quality": "good", "overridden": false });
    assert_eq!(get("/Count.Gain"), gain);
    assert_eq!(get("")["Count.Gain"], gain);
    assert!(get("/Count.Gian")["error"].as_str().unwrap().contains("did you mean"));
}

#[test]
fn a_wmshare_type_imports_keys_from_another_agent() {
    let source =
        Agent::start(site("kind = 'wmshare'", "[buses.line.serve]\n'Count.Gain' = 'FLUE'"));
    assert!(!source.run("push site").stderr.contains("warning"));
    let script = r#"WMSHAREDEVICE Roof NAMED "Roof" TYPEID 3 IS
KEY Flue "FLUE";
KEY "Wind" WIND;
END;
DEVICE DEV[1] "Roof" TYPEID 3 ACTIONS Fetch := 1; END;
"#;
    let sink = Agent::start_with(
        Folder::with(&[("share.gps", script)]),
        &format!("--bus wmshare=http://{}", source.address),
    );
    sink.run("push share.gps").ok();
    sink.await_value("DEV[1].Status", 1.0);
    assert!(sink.run("events").ok().contains("refuses the token"));
    let token = source.run("token create roof --role viewer").ok();
    let set_token = format!("connection set bus:wmshare port={} password=-", source.address);
    sink.run_with(&set_token, &token).ok();
    sink.await_value("DEV[1].Flue", 2.0);
    source.run("set Count.Gain=7.25").ok();
    sink.await_value("DEV[1].Flue", 7.25);
    assert!(sink.run("get DEV[1].Wind").stderr.contains("never read"));
}
