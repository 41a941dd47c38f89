//! Mail against aiosmtpd, webhooks against Python's HTTP server, and texts against smspdudecoder.

use serde_json::json;

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

/// An agent whose alarm, with this `message`, is raised by a `Step` over 5 and sent by `route`.
pub fn alarming(message: &str, route: &str) -> Agent {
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

/// A stand-in for a modem, on a serial pair whose other end is `ours`.
fn modem_for(agent: &Agent) -> (Running, Peer) {
    let pair = serial_pair(&agent.folder);
    (pair, Peer::start("messages", &[&"modem", &agent.folder.path("theirs")]))
}

#[test]
fn a_mail_outlasts_a_dead_server_and_a_kill() {
    // A lone dot would end the mail, and what follows looks like a header.
    let message = "För varmt\r\n.\r\nBcc: x@example.com";
    let agent = alarming(message, "mail = 'night@example.com'\ncleared = true");
    let port = free_port();
    make_certificate(&agent.folder);
    let settings = "from=plant@example.com ca=cert.pem user=plant password=-";
    agent
        .run_with(&format!("connection set mail server=127.0.0.1:{port} {settings}"), "secret")
        .ok();
    agent.run("set Count.Step=6").ok();
    await_connection(&agent, "refused");
    let agent = agent.restart("KILL");
    agent.run("set Count.Step=0").ok();
    let certificate = agent.folder.path("cert.pem");
    let key = agent.folder.path("key.pem");
    let mut server = Peer::start("messages", &[&"mail", &port.to_string(), &certificate, &key]);
    let mail = server.next_json();
    assert_eq!(mail["to"], json!(["night@example.com"]));
    assert_eq!(mail["subject"], "Källaren: Count.Step.High is active");
    assert!(mail["body"].as_str().unwrap().contains(message), "{mail}");
    wait_until(|| server.next_json()["subject"] == "Källaren: Count.Step.High has cleared");
    await_connection(&agent, "mail\tok\t0 waiting");
}

#[test]
fn a_report_carries_history_and_its_title_cannot_add_a_header() {
    let agent = Agent::start(Folder::with_counter());
    let port = free_port();
    let mut server = Peer::start("messages", &[&"mail", &port.to_string()]);
    let settings = "from=plant@example.com security=none";
    agent.run(&format!("connection set mail server=127.0.0.1:{port} {settings}")).ok();
    // The second of the minute that comes in four seconds, so that there is history to send.
    let soon = (jiff::Timestamp::now().as_second() + 4) % 60 + 60;
    let report = format!(
        r#"[reports."Ticks\r\nX-Evil: 1"]
        mail = 'a@example.com'
        values = 'Count.Ticks'
        every = '1m'
        at = '{soon}s'"#
    );
    agent.folder.write("site/plantroom.toml", format!("{COUNTER_PROJECT}{report}"));
    agent.run("push site").ok();
    let mail = server.next_json();
    assert!(mail["subject"].as_str().unwrap().ends_with("X-Evil: 1"), "{mail}");
    assert!(!mail["headers"].to_string().contains("Evil"), "{mail}");
    let table = mail["files"][0].as_str().unwrap();
    assert!(table.starts_with("time,Count.Ticks"), "{table}");
    assert!(table.lines().count() > 1, "{table}");
}

#[test]
fn a_webhook_is_tried_again_and_its_address_is_a_secret() {
    let agent = alarming("Too \"hot\"", "webhooks = 'chat'\nsms = '+15555550100'");
    let port = free_port();
    let mut server = Peer::start("messages", &[&"webhook", &port.to_string()]);
    let url = format!("http://127.0.0.1:{port}/key123");
    agent.run_with("connection set webhook:chat per_hour=1 url=-", &url).ok();
    agent.run("set Count.Step=6").ok();
    let call = server.next_json();
    assert_eq!(call["path"], "/key123");
    assert_eq!(call["source"], "Count.Step.High");
    assert!(call["text"].as_str().unwrap().contains("Too \"hot\""), "{call}");
    agent.run("connection test webhook:chat").ok();
    await_connection(&agent, "the limit of 1 an hour is reached\t1 waiting\t1 delivered");
    let said = agent.run("events").ok() + &agent.run("connection list").ok();
    assert!(said.contains("the gateway has no connection `modem`"), "{said}");
    assert!(!said.contains("key123"), "{said}");
}

#[test]
fn texts_arrive_whole_and_cannot_command_the_modem() {
    let message = format!("Авария 🔥\u{1a}\rATD123;\r{}", "é".repeat(70));
    let agent = alarming(&message, "sms = '+15555550100'");
    let (_pair, mut modem) = modem_for(&agent);
    agent.run_with("connection set modem port=ours pin=-", "1111").ok();
    assert_eq!(modem.next_json()["command"], "AT+CPIN=\"1111\"");
    agent.run("connection test modem 0701234567").ok();
    await_connection(&agent, "the SIM refuses the PIN\t1 waiting");
    agent.run_with("connection set modem pin=-", "1234").ok();
    assert_eq!(
        modem.next_json(),
        json!({ "to": "0701234567", "text": "A test from Plantroom. The connection works." }),
        "a wrong PIN is sent only once"
    );
    agent.run("set Count.Step=6").ok();
    let parts = [modem.next_json(), modem.next_json(), modem.next_json()];
    let text: String = parts.iter().map(|part| part["text"].as_str().unwrap()).collect();
    assert_eq!(parts[0]["to"], "15555550100");
    assert!(text.starts_with("Källaren: Count.Step.High is active"), "{text:?}");
    assert!(text.contains(&message), "{text:?}");
}

#[test]
fn a_long_plain_text_is_sent_in_parts() {
    let long = "Boiler 1 is out, 90% (see log)? ".repeat(6) + "End";
    let agent = Agent::start(Folder::with(&[(
        "script_1.txt",
        &format!("SMS_TEXT BI_1 TO +15555550100 SMS_TEXT {long}\n"),
    )]));
    let (_pair, mut modem) = modem_for(&agent);
    agent.run_with("connection set modem port=ours pin=-", "1234").ok();
    agent.run("push script_1.txt").ok();
    agent.run("set BI_1=1").ok();
    let parts = [modem.next_json(), modem.next_json()];
    let text: String = parts.iter().map(|part| part["text"].as_str().unwrap()).collect();
    assert_eq!(text, long);
}

#[test]
fn only_a_verified_caller_raises_the_event() {
    let agent = Agent::start(Folder::with(&[(
        "gate.spl",
        "#INCLUDE <system.spi>\n#ACTION Open Action_USR 1\nADD CNT[0], CNT[0], 1\n#END\n",
    )]));
    let (_pair, mut modem) = modem_for(&agent);
    agent.run("push gate.spl").ok();
    agent
        .run_with("connection set modem port=ours callers=+15555550100,+15555550101 pin=-", "1234")
        .ok();
    agent.run("connection test modem 123").ok();
    modem.next_json();
    // A stranger, a withheld number, and a verified caller. Each is hung up on.
    for number in ["+15555550199", "", "+15555550101"] {
        assert_eq!(modem.ask(number), r#"{"command": "ATH"}"#);
        await_connection(&agent, "modem\tok");
    }
    agent.await_value("CNT[0]", 1.0);
    agent.await_value("CALLER", 0.0);
    assert_eq!(agent.get("CNT[0]"), 1.0);
    assert_eq!(agent.run("events").ok().matches("set from 0 to 1").count(), 1);
}

#[test]
fn an_spl_program_hears_once_of_each_failure_and_each_recovery_of_the_modem() {
    let agent = Agent::start(Folder::with(&[(
        "watch.spl",
        "#INCLUDE <system.spi>\n\
            #ACTION On Action_SYS Action_SYS_MODEMON\nADD CNT[0], CNT[0], 1\n#END\n\
            #ACTION Failed Action_SYS Action_SYS_MODEMFAIL\nADD CNT[1], CNT[1], 1\n#END\n",
    )]));
    agent.run("push watch.spl").ok();
    agent.run_with("connection set modem port=ours pin=-", "1234").ok();
    agent.await_value("CNT[1]", 1.0);
    assert_eq!(agent.get("CNT[0]"), 0.0);
    let (pair, mut modem) = modem_for(&agent);
    agent.await_value("CNT[0]", 1.0);
    agent.run("connection test modem 123").ok();
    modem.next_json();
    drop(pair);
    agent.await_value("CNT[1]", 2.0);
    assert_eq!(agent.get("CNT[0]"), 1.0);
}

#[test]
fn a_damaged_file_of_connections_is_set_aside_and_control_starts() {
    let agent = Agent::with_counter().restart_after("KILL", |folder| {
        folder.write("data/connections.json", "{ \"format\": 1, \"conn")
    });
    wait_until(|| agent.run("status").stderr.contains("connections.json.damaged"));
    assert_eq!(agent.get("Count.Gain"), 2.0);
}
