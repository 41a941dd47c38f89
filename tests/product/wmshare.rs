//! WMShare on the bus monitor, between two agents.

use serde_json::json;

use crate::harness::*;
use crate::waiting::*;

#[test]
fn the_monitor_shows_each_fetch_and_never_the_token() {
    let source = Agent::start(site("kind = 'wmshare'", "serve = { 'Count.Gain' = 'GAIN' }"));
    source.run("push site").ok();
    let device = "[devices.Roof]\nbus = 'line'\npoints.Gain = 'GAIN'";
    let sink = pushed(site("kind = 'wmshare'", device), &format!("http://{}", source.address));
    let refusal = "Roof failed: it refuses the token; \
        give this bus's connection a token of that agent as its password";
    await_traffic(&sink, &["Roof sent: GET /api/share", refusal]);

    let token = source.run("token create roof --role viewer").ok();
    let set_token = format!("connection set bus:line port={} password=-", source.address);
    sink.run_with(&set_token, &token).ok();
    let document = r#"Roof received: {"format":1,"values":{"GAIN":2.0}}"#;
    await_traffic(&sink, &["Roof sent: GET /api/share", document]);

    let monitor = sink.socket().ask(json!({ "type": "traffic", "after": 0 })).to_string();
    let token_as_bytes = plantroom_core::bus::hex(token.trim().as_bytes());
    assert!(!monitor.contains(token.trim()) && !monitor.contains(&token_as_bytes));
}
