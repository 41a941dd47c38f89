//! Metrics, health, the JSON API and WMShare.

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;

fn with_token(agent: &Agent, token: &str, request: &str, body: &str) -> (u16, String) {
    curl(
        agent,
        request,
        &["-H", &format!("Authorization: Bearer {}", token.trim()), "--data-raw", body],
    )
}

#[test]
fn prometheus_reads_the_metrics_with_a_token() {
    let agent = pushed(
        site(
            "",
            "[devices.D]\nbus = 'line'\nunit = 1\nregisters.T = { address = 0, unit = 'in \"Hg\\' }",
        ),
        "nowhere",
    );
    assert_eq!(
        [
            curl(&agent, "GET /metrics", &[]).0,
            curl(&agent, "GET /api/values", &[]).0,
            curl(&agent, "GET /api/share", &[]).0
        ],
        [401; 3]
    );
    assert_eq!(curl(&agent, "GET /health", &[]), (200, r#"{"status":"ok"}"#.to_owned()));
    agent.folder.write("metrics", with_token(&agent, &agent.token, "GET /metrics", "").1);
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
    let [viewer, operator] = ["viewer", "operator"]
        .map(|role| agent.run(&format!("token create {role} --role {role}")).ok());
    let post = |token, body| with_token(&agent, token, "POST /api/values", body).0;
    assert_eq!(
        [
            post(&viewer, r#"{"Count.Gain":3}"#),
            post(&operator, r#"{"Count.Gain":11}"#),
            post(&operator, "[3]"),
            post(&operator, r#"{"Count.Gain":4.5}"#)
        ],
        [403, 400, 400, 204]
    );
    let get = |path: &str| {
        serde_json::from_str::<Value>(
            &with_token(&agent, &viewer, &format!("GET /api/values{path}"), "").1,
        )
        .unwrap()
    };
    let gain = json!({ "value": 4.5, "unit": "", "kind": "parameter", "quality": "good", "overridden": false });
    assert_eq!([&get("/Count.Gain"), &get("")["Count.Gain"]], [&gain; 2]);
    assert!(get("/Count.Gian")["error"].as_str().unwrap().contains("did you mean"));
}

#[test]
fn a_wmshare_type_imports_keys_from_another_agent() {
    let source =
        Agent::start(site("kind = 'wmshare'", "[buses.line.serve]\n'Count.Gain' = 'OUTDOOR'"));
    assert!(!source.run("push site").stderr.contains("warning"));
    let script = "WMSHAREDEVICE Roof NAMED \"Roof\" TYPEID 1 IS\nKEY Outdoor \"OUTDOOR\";\nKEY \"Wind\" WIND;\nEND;\nDEVICE DEV[1] \"Roof\" TYPEID 1 ACTIONS Fetch := 1; END;\n";
    let sink = Agent::start_with(
        Folder::with(&[("share.gps", script)]),
        &format!("--bus wmshare=http://{}", source.address),
    );
    sink.run("push share.gps").ok();
    sink.await_value("DEV[1].Status", 1.0);
    assert!(sink.run("events").ok().contains("refuses the token"));
    sink.run_with(
        &format!("connection set bus:wmshare port={} password=-", source.address),
        &source.run("token create roof --role viewer").ok(),
    )
    .ok();
    sink.await_value("DEV[1].Outdoor", 2.0);
    source.run("set Count.Gain=7.25").ok();
    sink.await_value("DEV[1].Outdoor", 7.25);
    assert!(sink.run("get DEV[1].Wind").stderr.contains("never read"));
}
