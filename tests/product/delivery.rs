//! Messages that must arrive at servers and modems that refuse, stall or have ways of their own.

use serde_json::{Value, json};

use crate::harness::*;
use crate::notifications::alarming;
use crate::peers::*;
use crate::waiting::*;

fn mail_server_for(agent: &Agent) -> Peer {
    let port = free_port();
    let server = Peer::start("awkward", &[&"mail", &port.to_string()]);
    let settings = "from=plant@example.com security=none";
    agent.run(&format!("connection set mail server=127.0.0.1:{port} {settings}")).ok();
    server
}

fn webhook_for(agent: &Agent, rest: &str) -> Peer {
    let port = free_port();
    let server = Peer::start("awkward", &[&"webhook", &port.to_string(), &rest]);
    agent.run_with("connection set webhook:chat url=-", &format!("http://127.0.0.1:{port}/")).ok();
    server
}

fn modem_for(agent: &Agent, model: &str) -> (Running, Peer) {
    let pair = serial_pair(&agent.folder);
    let modem = Peer::start("awkward", &[&"modem", &agent.folder.path("theirs"), &model]);
    agent.run_with("connection set modem port=ours callers=+15555550100 pin=-", "1234").ok();
    (pair, modem)
}

#[test]
fn a_recipient_who_is_refused_or_is_no_address_does_not_keep_the_mail_from_the_others() {
    let recipients = "['gone@example.com', 'two..dots@example.com', 'night@example.com']";
    let agent = alarming("Hot", &format!("mail = {recipients}"));
    let mut server = mail_server_for(&agent);
    agent.run("set Count.Step=6").ok();
    assert_eq!(server.next_json()["to"], json!(["night@example.com"]));
    await_connection(&agent, "0 waiting\t1 delivered");
    wait_until(|| agent.run("events").ok().contains("for gone@example.com is given up"));
    wait_until(|| agent.run("events").ok().contains("for two..dots@example.com is given up"));
}

#[test]
fn a_full_mailbox_holds_up_nobody_else_and_gets_its_mails_later_in_order() {
    let agent = alarming("Hot", "mail = ['full@example.com', 'night@example.com']\ncleared = true");
    let mut server = mail_server_for(&agent);
    let mut subjects = Vec::new();
    for step in [6, 0] {
        agent.run(&format!("set Count.Step={step}")).ok();
        let mail = server.next_json();
        assert_eq!(mail["to"], json!(["night@example.com"]));
        subjects.push(mail["subject"].clone());
    }
    let outbox = || String::from_utf8(agent.folder.read("data/outbox.json")).unwrap();
    wait_until(|| outbox().contains("has cleared") && !outbox().contains("\"done_with\": []"));
    server.tell("make room");
    let _agent = agent.restart("TERM");
    for subject in subjects {
        let mail = server.next_json();
        assert_eq!((&mail["to"], &mail["subject"]), (&json!(["full@example.com"]), &subject));
    }
}

#[test]
fn the_gateway_greets_a_mail_server_with_a_full_host_name_which_can_be_set() {
    let agent = Agent::start(Folder::with_counter());
    let mut server = mail_server_for(&agent);
    agent.run("connection test mail night@example.com").ok();
    assert_eq!(server.next_json()["to"], json!(["night@example.com"]));
    agent.run("connection set mail hello=boiler_room").fails(1, "a host name with its domain");
    agent.run("connection set mail hello=plant.example.org").ok();
    agent.run("connection test mail night@example.com").ok();
    assert_eq!(server.next_json()["hello"], "plant.example.org");
}

#[test]
fn a_webhook_is_left_alone_for_as_long_as_it_asks_in_seconds_or_by_the_clock() {
    for rest in ["5", "date"] {
        let agent = alarming("Hot", "webhooks = 'chat'");
        let mut server = webhook_for(&agent, rest);
        agent.run("set Count.Step=6").ok();
        agent.run("connection test webhook:chat").ok();
        for _ in 0..2 {
            assert_eq!(server.next_json()["is_early"], false, "{rest}");
        }
    }
}

#[test]
fn each_chat_service_gets_the_body_that_it_accepts() {
    let agent = alarming("Flow <5 & falling", "webhooks = 'chat'\ncleared = true");
    let mut server = webhook_for(&agent, "0");
    let mut body_for = |format: &str, command: &str| -> Value {
        agent.run(&format!("connection set webhook:chat format={format}")).ok();
        agent.run(command).ok();
        server.next_json()["body"].take()
    };
    let slack = body_for("slack", "set Count.Step=6");
    assert_eq!(slack.as_object().unwrap().len(), 1, "{slack}");
    assert!(slack["text"].as_str().unwrap().contains("Flow &lt;5 &amp; falling"), "{slack}");

    let test = "connection test webhook:chat";
    let google = body_for("google-chat", test);
    assert_eq!(google, json!({ "text": "A test from Plantroom. The connection works." }));

    let teams = body_for("teams", test);
    assert_eq!(teams["type"], "message");
    let attachment = &teams["attachments"][0];
    assert_eq!(attachment["contentType"], "application/vnd.microsoft.card.adaptive");
    assert_eq!(attachment["content"]["type"], "AdaptiveCard");
    assert_eq!(attachment["content"]["body"][1]["text"], "The connection works.");
}

#[test]
fn a_busy_sim_is_waited_for_and_is_not_taken_to_refuse_its_pin() {
    let agent = Agent::start(Folder::with_counter());
    let (_pair, mut modem) = modem_for(&agent, "busy");
    agent.run("connection test modem 0701234567").ok();
    assert_eq!(modem.next_json()["did"], "unlock");
    assert_eq!(modem.next_json()["did"], "send");
    await_connection(&agent, "modem\tok\t0 waiting\t1 delivered");
}

#[test]
fn a_sim_that_wants_its_puk_is_not_given_the_pin() {
    let agent = Agent::start(Folder::with_counter());
    let (_pair, _modem) = modem_for(&agent, "puk");
    await_connection(&agent, "the SIM is locked, and says SIM PUK");
}

#[test]
fn a_call_is_ended_on_models_that_ignore_a_plain_ath() {
    for model in ["cvhu", "chup"] {
        let agent = Agent::start(Folder::with_counter());
        let (_pair, mut modem) = modem_for(&agent, model);
        agent.run("connection test modem 0701234567").ok();
        assert_eq!(modem.next_json()["did"], "send");
        modem.tell("+15555550199");
        assert_eq!(modem.next_json()["did"], "hang up", "{model}");
    }
}
