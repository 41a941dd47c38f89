//! Mail against aiosmtpd, webhooks against Python's HTTP server, and texts against smspdudecoder.

use serde_json::json;

use crate::harness::*;
use crate::peers::*;

fn alarming(message: &str, route: &str) -> Agent {
    let folder = Folder::with_counter();
    folder.write("site/src/count.upg", COUNTER.replace("Step;", "Step ALARMS High;"));
    let alarm = format!(
        "[alarms.'Count.Step.High']\ncondition = 'over'\nlimit = 5\nmessage = {}",
        json!(message)
    );
    folder.write(
        "site/plantroom.toml",
        format!("name = 'Källaren'\n{COUNTER_PROJECT}{alarm}\n[notifications.All]\n{route}"),
    );
    let agent = Agent::start(folder);
    agent.run("push site").ok();
    agent
}

fn await_status(agent: &Agent, text: &str) {
    eventually(|| agent.run("connection list").ok().contains(text).then_some(()));
}

#[test]
fn a_mail_outlasts_a_dead_server_and_a_kill() {
    let (agent, port) = (
        alarming(
            "För varmt\r\n.\r\nBcc: x@example.com",
            "mail = 'night@example.com'\ncleared = true",
        ),
        free_port(),
    );
    make_certificate(&agent.folder);
    agent.run_with(&format!("connection set mail server=127.0.0.1:{port} from=plant@example.com ca=cert.pem user=plant password=-"), "secret").ok();
    agent.run("set Count.Step=6").ok();
    await_status(&agent, "refused");
    let agent = agent.restart("KILL");
    agent.run("set Count.Step=0").ok();
    let mut server = Peer::start(
        "messages",
        &[
            &"mail",
            &port.to_string(),
            &agent.folder.path("cert.pem"),
            &agent.folder.path("key.pem"),
        ],
    );
    let mail = server.next_json();
    assert_eq!(
        (&mail["to"], &mail["subject"]),
        (&json!(["night@example.com"]), &json!("Källaren: Count.Step.High is active"))
    );
    assert!(
        mail["body"].as_str().unwrap().contains("För varmt\r\n.\r\nBcc: x@example.com"),
        "{mail}"
    );
    eventually(|| {
        (server.next_json()["subject"] == "Källaren: Count.Step.High has cleared").then_some(())
    });
    await_status(&agent, "mail\tok\t0 waiting");
}

#[test]
fn a_report_carries_history_and_its_title_cannot_add_a_header() {
    let (agent, port) = (Agent::start(Folder::with_counter()), free_port());
    let mut server = Peer::start("messages", &[&"mail", &port.to_string()]);
    agent
        .run(&format!(
            "connection set mail server=127.0.0.1:{port} from=plant@example.com security=none"
        ))
        .ok();
    let soon = (jiff::Timestamp::now().as_second() + 4) % 60 + 60;
    agent.folder.write("site/plantroom.toml", format!("{COUNTER_PROJECT}[reports.\"Ticks\\r\\nX-Evil: 1\"]\nmail = 'a@example.com'\nvalues = 'Count.Ticks'\nevery = '1m'\nat = '{soon}s'"));
    agent.run("push site").ok();
    let mail = server.next_json();
    assert!(
        mail["subject"].as_str().unwrap().ends_with("X-Evil: 1")
            && !mail["headers"].to_string().contains("Evil"),
        "{mail}"
    );
    let table = mail["files"][0].as_str().unwrap();
    assert!(table.starts_with("time,Count.Ticks") && table.lines().count() > 1, "{table}");
}

#[test]
fn a_webhook_is_tried_again_and_its_address_is_a_secret() {
    let (agent, port) =
        (alarming("Too \"hot\"", "webhooks = 'chat'\nsms = '+15555550100'"), free_port());
    let mut server = Peer::start("messages", &[&"webhook", &port.to_string()]);
    agent
        .run_with(
            "connection set webhook:chat per_hour=1 url=-",
            &format!("http://127.0.0.1:{port}/key123"),
        )
        .ok();
    agent.run("set Count.Step=6").ok();
    let call = server.next_json();
    assert!(
        call["path"] == "/key123"
            && call["source"] == "Count.Step.High"
            && call["text"].as_str().unwrap().contains("Too \"hot\""),
        "{call}"
    );
    agent.run("connection test webhook:chat").ok();
    await_status(&agent, "the limit of 1 an hour is reached\t1 waiting\t1 delivered");
    let said = agent.run("events").ok() + &agent.run("connection list").ok();
    assert!(
        said.contains("the gateway has no connection `modem`") && !said.contains("key123"),
        "{said}"
    );
}

#[test]
fn texts_arrive_whole_and_cannot_command_the_modem() {
    let message = format!("Авария 🔥\u{1a}\rATD123;\r{}", "é".repeat(70));
    let agent = alarming(&message, "sms = '+15555550100'");
    let _pair = serial_pair(&agent.folder);
    let mut modem = Peer::start("messages", &[&"modem", &agent.folder.path("theirs")]);
    agent.run_with("connection set modem port=ours pin=-", "1111").ok();
    assert_eq!(modem.next_json()["command"], "AT+CPIN=\"1111\"");
    agent.run("connection test modem 0701234567").ok();
    await_status(&agent, "the SIM refuses the PIN\t1 waiting");
    agent.run_with("connection set modem pin=-", "1234").ok();
    assert_eq!(
        modem.next_json(),
        json!({ "to": "0701234567", "text": "A test from Plantroom. The connection works." }),
        "a wrong PIN is sent only once"
    );
    agent.run("set Count.Step=6").ok();
    let parts = [modem.next_json(), modem.next_json(), modem.next_json()];
    let text: String = parts.iter().map(|part| part["text"].as_str().unwrap()).collect();
    assert!(
        parts[0]["to"] == "15555550100"
            && text.starts_with("Källaren: Count.Step.High is active")
            && text.contains(&message),
        "{text:?}"
    );
}

#[test]
fn a_long_plain_text_is_sent_in_parts() {
    let long = "Boiler 1 is out, 90% (see log)? ".repeat(6) + "End";
    let agent = Agent::start(Folder::with(&[(
        "script_1.txt",
        &format!("SMS_TEXT BI_1 TO +15555550100 SMS_TEXT {long}\n"),
    )]));
    let _pair = serial_pair(&agent.folder);
    let mut modem = Peer::start("messages", &[&"modem", &agent.folder.path("theirs")]);
    agent.run_with("connection set modem port=ours pin=-", "1234").ok();
    agent.run("push script_1.txt").ok();
    agent.run("set BI_1=1").ok();
    assert_eq!(
        [modem.next_json(), modem.next_json()]
            .map(|part| part["text"].as_str().unwrap().to_owned())
            .concat(),
        long
    );
}

#[test]
fn only_a_verified_caller_raises_the_event() {
    let agent = Agent::start(Folder::with(&[(
        "gate.spl",
        "#INCLUDE <system.spi>\n#ACTION Open Action_USR 1\nADD CNT[0], CNT[0], 1\n#END\n",
    )]));
    let _pair = serial_pair(&agent.folder);
    let mut modem = Peer::start("messages", &[&"modem", &agent.folder.path("theirs")]);
    agent.run("push gate.spl").ok();
    agent
        .run_with("connection set modem port=ours callers=+15555550100,+15555550101 pin=-", "1234")
        .ok();
    agent.run("connection test modem 123").ok();
    modem.next_json();
    for number in ["+15555550199", "", "+15555550101"] {
        assert_eq!(modem.ask(number), r#"{"command": "ATH"}"#);
        eventually(|| agent.run("connection list").ok().contains("modem\tok").then_some(()));
    }
    agent.await_value("CNT[0]", 1.0);
    agent.await_value("CALLER", 0.0);
    assert_eq!(
        (agent.get("CNT[0]"), agent.run("events").ok().matches("set from 0 to 1").count()),
        (1.0, 1)
    );
}

#[test]
fn a_damaged_file_of_connections_is_set_aside_and_control_starts() {
    let agent = Agent::with_counter().restart_after("KILL", |folder| {
        folder.write("data/connections.json", "{ \"format\": 1, \"conn")
    });
    eventually(|| agent.run("status").stderr.contains("connections.json.damaged").then_some(()));
    assert_eq!(agent.get("Count.Gain"), 2.0);
}
