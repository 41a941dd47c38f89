//! Waiting for what an agent shows of its buses and connections, which work at their own pace.

use serde_json::json;

use crate::harness::{Agent, eventually};

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    eventually(|| if holds() { Some(()) } else { None });
}

/// Until `connection list` prints the `text`.
#[track_caller]
pub fn await_connection(agent: &Agent, text: &str) {
    wait_until(|| agent.run("connection list").ok().contains(text));
}

/// The bus monitor's lines, oldest first. Each is like `Meter sent: unit 1: read input 0`.
pub fn traffic(agent: &Agent) -> Vec<String> {
    let answer = agent.socket().ask(json!({ "type": "traffic", "after": 0 }));
    let mut lines = Vec::new();
    for line in answer["traffic"].as_array().unwrap() {
        let text = |key: &str| line[key].as_str().unwrap();
        let line = format!("{} {}: {}", text("party"), text("direction"), text("meaning"));
        lines.push(line.trim_start().to_owned());
    }
    lines
}

/// Until the bus monitor has these lines, one straight after the other.
#[track_caller]
pub fn await_traffic(agent: &Agent, expected: &[&str]) {
    wait_until(|| traffic(agent).windows(expected.len()).any(|lines| lines == expected));
}
