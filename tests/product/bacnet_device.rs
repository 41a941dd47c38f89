//! The gateway as a BACnet device, against a bacpypes3 workstation. `docs/pics.md` names these tests.

use std::net::UdpSocket;

use serde_json::json;

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const PLANT: &str = "APPLICATION Plant INPUTS Smoke ALARMS Seen; Level; Mode; OUTPUTS Fan; Power;
PARAMETERS Setpoint; CALENDARS Day;
ROUTINE Main BEGIN Fan <- 1; Power <- Level; END; END APPLICATION;";

const PROJECT: &str = "format = 1
name = 'Plant'
timezone = 'Europe/Stockholm'
programs.Plant.source = 'plant.upg'
parameters.'Plant.Setpoint' = { value = 20, min = 5, max = 30, unit = '°C', description = 'Room; by day' }
channels.'Plant.Fan' = { manual_override = true, safe = 0 }
channels.'Plant.Level' = { history = true, unit = 'm3/s' }
channels.'Plant.Power' = { unit = 'kW' }
alarms.'Plant.Smoke.Seen' = { condition = 'over', limit = 0, priority = 'high', message = 'Smoke in the duct' }
calendars.'Plant.Day'.week = [
    { days = 'Mon-Fri', from = '07:00', to = '17:00' },
    { days = 'Sat', from = '22:00', to = '02:00' },
]
calendars.'Plant.Day'.yearly = [{ date = '12-24', from = '08:00', to = '12:00' }]
holidays = { '12-25' = 'Sun', '2030-06-21' = 'Fri' }
[buses.line]
kind = 'bacnet-ip'
instance = 7
[buses.line.serve]
'Plant.Setpoint' = { key = 'analog-value 0', writable = true }
'Plant.Level' = { key = 'analog-value 1', writable = true, trend_log = 1 }
'Plant.Power' = { key = 'analog-value 2', scale = 0.001 }
'Plant.Fan' = { key = 'binary-value 1', writable = true }
'Plant.Smoke.Seen' = 'binary-value 2'
'Plant.Mode' = { key = 'multi-state-value 1', writable = true, states = ['Off', 'Low', 'High'] }
'Plant.Day' = { key = 'schedule 1', writable = true }
";

const RAISED: &str = "binary-value,2 alarm change-of-state offnormal priority 100";
const ACKNOWLEDGED: &str = "binary-value,2 ack-notification change-of-state offnormal priority 100";

struct Site {
    agent: Agent,
    workstation: Peer,
    /// The two BACnet addresses.
    ours: String,
    theirs: String,
}

pub fn plant() -> Folder {
    Folder::with(&[("site/plantroom.toml", PROJECT), ("site/plant.upg", PLANT)])
}

/// `count` outputs that all follow one input, served as the analog values from 0 up.
fn large_plant(count: usize) -> Folder {
    let mut outputs = String::new();
    let mut statements = String::new();
    let mut project = "format = 1\nprograms.Big.source = 'big.upg'\n".to_owned();
    project += "[buses.line]\nkind = 'bacnet-ip'\ninstance = 7\n[buses.line.serve]\n";
    for number in 0..count {
        outputs += &format!("V{number}; ");
        statements += &format!("V{number} <- Source;\n");
        project += &format!("'Big.V{number}' = 'analog-value {number}'\n");
    }
    let source = format!(
        "APPLICATION Big INPUTS Source; OUTPUTS {outputs} ROUTINE R BEGIN {statements} END; END APPLICATION;"
    );
    Folder::with(&[("site/plantroom.toml", &project), ("site/big.upg", &source)])
}

impl Site {
    fn with(folder: Folder) -> Self {
        let ours = format!("127.0.0.1:{}", free_port());
        let port = free_port();
        let agent = pushed(folder, &ours);
        let workstation = Peer::start(
            "bacnet_workstation",
            &[&ours, &"--address", &format!("127.0.0.1/32:{port}")],
        );
        let mut site = Self { agent, workstation, ours, theirs: format!("127.0.0.1:{port}") };
        site.await_answer("ping", "1");
        site
    }

    /// Each line is a command for the workstation, then ` => `, and the answer that it must give.
    #[track_caller]
    fn check(&mut self, lines: &str) {
        for line in lines.lines() {
            let (command, expected) = line.trim().split_once(" => ").unwrap();
            assert_eq!(self.workstation.ask(command), expected, "{command}");
        }
    }

    #[track_caller]
    fn await_answer(&mut self, command: &str, expected: &str) {
        let mut answer = String::new();
        wait_until(|| {
            let new = self.workstation.ask(command);
            if new != answer {
                println!("{command}: {new}");
            }
            answer = new;
            answer == expected
        });
    }

    fn restart(self, signal: &str) -> Self {
        let mut site = Self { agent: self.agent.restart(signal), ..self };
        site.await_answer("ping", "1");
        site
    }

    /// Pushes a project that differs, so that the bus is opened anew.
    fn push_with(&mut self, from: &str, to: &str) {
        self.agent.folder.write("site/plantroom.toml", PROJECT.replace(from, to));
        self.agent.run("push site").ok();
        self.await_answer("ping", "1");
    }

    fn allow(&mut self, services: &str) {
        let line =
            format!("connection set bus:line port={} allow={services} password=-", self.ours);
        self.agent.run_with(&line, "open sesame\n").ok();
        self.await_answer("ping", "1");
    }
}

#[test]
fn every_object_is_found_and_read() {
    let mut site = Site::with(plant());
    site.check(
        "has Plant.Fan => [binary-value,1 Plant.Fan]
        has schedule,1 => [schedule,1 Plant.Day]
        has Plant.Nothing => []
        read device,4194303 object-name => Plant 7
        count device,7 object-list => 14
        read analog-value,1 units => cubic-meters-per-second
        read analog-value,2 units => watts
        read analog-value,9 present-value => error object: unknown-object",
    );
    let objects = site.workstation.ask("read device,7 object-list");
    for object in objects.trim_matches(['[', ']']).split(", ") {
        let properties = site.workstation.ask(&format!("read-all {object}"));
        assert!(properties.starts_with(&format!("object-identifier={object} ")), "{properties}");
    }
}

#[test]
fn a_life_safety_command_holds_against_the_program_an_operator_a_push_and_a_kill() {
    let mut site = Site::with(plant());
    site.check(
        "command binary-value,1 inactive 1 => done
        command analog-value,0 10 2 => done
        command analog-value,0 25 12 => done",
    );
    site.agent
        .run("set Plant.Setpoint=22")
        .fails(1, "held at priority 2 by the bus line from 127.0.0.1");
    site.agent.socket().ask(json!({"type": "override", "name": "Plant.Fan", "value": 1}));
    // The program has run once this has come through.
    site.agent.run("set Plant.Level=3").ok();
    site.agent.await_value("Plant.Power", 3.0);
    site.push_with("by day", "at noon");
    let frame = site.agent.socket().next(&["frame"]);
    assert_eq!(frame["commanded"][0]["commands"][0]["priority"], 1);
    site.agent.run("record run.rec").ok();
    site.agent.run("replay run.rec").ok();

    let mut site = site.restart("KILL");
    site.check(
        "read binary-value,1 present-value => inactive
        read binary-value,1 priority-array => [0, -, -, -, -, -, -, 1, -, -, -, -, -, -, -, -]
        command binary-value,1 null 1 => done
        read binary-value,1 status-flags => overridden
        command binary-value,1 null 8 => done
        read binary-value,1 priority-array => [-, -, -, -, -, -, -, -, -, -, -, -, -, -, -, -]
        read analog-value,0 present-value => 10.0
        read analog-value,0 relinquish-default => 20.0
        command analog-value,0 null 2 => done
        read analog-value,0 present-value => 25.0
        command analog-value,0 null 12 => done",
    );
    assert_eq!(site.restart("KILL").agent.get("Plant.Setpoint"), 20.0);
}

#[test]
fn several_writes_are_made_in_order_up_to_the_first_that_fails() {
    Site::with(plant()).check(
        "write-many analog-value,0=21 analog-value,1=4 => done
        write-many analog-value,1=5 analog-value,0=99 analog-value,1=6 => value-out-of-range at analog-value,0
        write-many analog-value,2=1 => write-access-denied at analog-value,2
        read analog-value,0 present-value => 21.0
        read analog-value,1 present-value => 5.0",
    );
}

#[test]
fn a_multi_state_value_counts_from_one_and_is_faulty_beyond_its_states() {
    let mut site = Site::with(plant());
    site.check(
        "read multi-state-value,1 state-text => [Off, Low, High]
        read multi-state-value,1 present-value => 1
        command multi-state-value,1 4 9 => error property: value-out-of-range
        command multi-state-value,1 0 9 => error property: value-out-of-range
        command multi-state-value,1 3 9 => done",
    );
    assert_eq!(site.agent.get("Plant.Mode"), 2.0);
    site.check("command multi-state-value,1 null 9 => done");
    site.agent.run("set Plant.Mode=7").ok();
    site.check(
        "read multi-state-value,1 reliability => multi-state-fault
        read multi-state-value,1 status-flags => fault",
    );
}

#[test]
fn the_value_of_a_dead_device_has_a_communication_failure() {
    let mut site = Site::with(plant());
    let dead = format!(
        "[devices.Dead]\nbus = 'line'\naddress = '127.0.0.1:{}'\ninterval = '100ms'\ntimeout = '100ms'
        points.Wind = 'analog-input 1'\n[buses.line.serve]\n'Dead.Wind' = 'analog-value 5'",
        free_port()
    );
    site.push_with("[buses.line.serve]", &dead);
    site.await_answer("read analog-value,5 reliability", "communication-failure");
    site.check("read analog-value,5 status-flags => fault");
}

#[test]
fn long_requests_and_answers_go_in_segments() {
    Site::with(large_plant(2000)).check(
        "read device,7 segmentation-supported => segmented-both
        count device,7 object-list => 2001
        read-many 400 => 400 up to Big.V399",
    );
}

#[test]
fn five_hundred_confirmed_subscriptions_lose_no_change_while_answers_are_slow() {
    let mut site = Site::with(large_plant(500));
    site.check("subscribe 500 confirmed => done");
    site.await_answer("told 0", "500");
    site.check("answer no => done");
    for value in [1.0, 2.0] {
        site.agent.run(&format!("set Big.Source={value}")).ok();
        site.agent.await_value("Big.V499", value);
    }
    site.check("answer yes => done");
    site.await_answer("told 2", "500");
}

#[test]
fn a_malformed_frame_is_counted_and_dropped() {
    let mut site = Site::with(plant());
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let wrong_length = [0x81, 0x0a, 0, 99, 1, 0];
    let cut_network_header = [0x81, 0x0a, 0, 6, 1, 0x20];
    let no_kind_of_message = [0x81, 0x0a, 0, 7, 1, 0, 0xf0];
    let cut_read = [0x81, 0x0a, 0, 11, 1, 4, 0, 5, 1, 12, 0x0c];
    for frame in [&[0x42][..], &wrong_length, &cut_network_header, &no_kind_of_message, &cut_read] {
        socket.send_to(frame, &site.ours).unwrap();
    }
    let bearer = format!("Authorization: Bearer {}", site.agent.token);
    let counted = "plantroom_bus_malformed_frames_total{bus=\"line\"} 5\n";
    wait_until(|| curl(&site.agent, "GET /metrics", &["-H", &bearer]).1.contains(counted));
    assert!(traffic(&site.agent).iter().any(|line| line.contains("a malformed frame is dropped")));
    site.check("read analog-value,0 present-value => 20.0");
}

#[test]
fn an_alarm_is_notified_and_acknowledged_from_either_side() {
    let mut site = Site::with(plant());
    site.check(&format!("recipient add 1 5 {} confirmed => done", site.theirs));
    let mut site = site.restart("KILL");
    site.agent.run("set Plant.Smoke=1").ok();
    site.check(&format!(
        "next-event => {RAISED} process 5 Plant.Smoke.Seen: Smoke in the duct
        read binary-value,2 status-flags => in-alarm
        event-information => [binary-value,2 new]
        alarm-summary => [binary-value,2]
        enrollments all => [binary-value,2 offnormal, trend-log,1 normal]
        enrollments not-acked => [binary-value,2 offnormal]
        acknowledge wrong => error services: invalid-time-stamp
        acknowledge own => done
        next-event => {ACKNOWLEDGED} process 5
        event-information => [binary-value,2 acknowledged]"
    ));
    assert!(
        site.agent.run("events").ok().contains("acknowledged by night desk (the bus line from")
    );

    site.agent.run("set Plant.Smoke=0").ok();
    assert!(site.workstation.ask("next-event").contains("change-of-state normal"));
    site.check("event-information => []");
    site.agent.run("set Plant.Smoke=1").ok();
    assert!(site.workstation.ask("next-event").starts_with(RAISED));
    site.agent.socket().ask(json!({"type": "acknowledge"}));
    site.check(&format!("next-event => {ACKNOWLEDGED} process 5"));
}

#[test]
fn a_recipient_that_is_given_as_a_device_is_sought_and_can_be_removed() {
    let mut site = Site::with(plant());
    site.check(
        "recipient add 1 6 device unconfirmed => done
        recipient add 1 6 device unconfirmed => done
        read notification-class,1 recipient-list => [process 6]",
    );
    site.agent.run("set Plant.Smoke=1").ok();
    // No broadcast reaches the workstation's port, so it speaks unasked.
    wait_until(|| traffic(&site.agent).iter().any(|line| line.starts_with("sent: who-is")));
    site.check("announce => done");
    assert!(site.workstation.ask("next-event").starts_with(&format!("{RAISED} process 6")));
    site.check(
        "count device,7 device-address-binding => 1
        recipient remove 1 6 device unconfirmed => done
        recipient remove 1 6 device unconfirmed => list-element-not-found
        read notification-class,1 recipient-list => []",
    );
}

#[test]
fn a_calendar_is_a_schedule_that_a_workstation_can_change() {
    let mut site = Site::with(plant());
    site.check(
        "read schedule,1 weekly-schedule[1] => [07:00=1, 17:00=0]
        read schedule,1 weekly-schedule[7] => [00:00=1, 02:00=0]
        read calendar,1 date-list => [2030-6-21, *-12-25]
        read schedule,1 exception-schedule[2] => 2030-6-21 [00:00=0, 07:00=1, 17:00=0]
        read schedule,1 exception-schedule[1] => *-12-24 [08:00=1, 12:00=null]
        write-back schedule,1 weekly-schedule => done
        write-day schedule,1 2 06:00=1,09:00=0,15:00=1 => done
        add-exception schedule,1 2031-03-01 10:00=1,12:00=0,20:00=null => done
        add-exception schedule,1 3/6/7 00:00=0 => done
        add-exception schedule,1 3/6/9 00:00=0 => error property: value-out-of-range
        holiday add 2031-05-01 => done
        holiday remove 2030-06-21 => done",
    );
    let mut site = site.restart("KILL");
    site.check(
        "read schedule,1 weekly-schedule[2] => [06:00=1, 09:00=0, 15:00=1]
        read schedule,1 weekly-schedule[6] => [22:00=1]
        read schedule,1 exception-schedule[1] => 2031-3-1 [10:00=1, 12:00=0, 20:00=null]
        read schedule,1 exception-schedule[2] => 3/6/7 [00:00=0]
        count schedule,1 exception-schedule => 4
        read calendar,1 date-list => [2031-5-1, *-12-25]",
    );
    site.push_with("'schedule 1', writable = true", "'schedule 1'");
    site.check(
        "write-day schedule,1 2 06:00=1 => error property: write-access-denied
        holiday add 2031-05-02 => write-access-denied",
    );
}

#[test]
fn a_schedule_follows_its_exceptions_and_writes_here_and_to_another_device() {
    let mut site = Site::with(plant());
    site.allow("clock");
    site.check(
        "set-time local 2031-07-02T08:00 => done
        add-exception schedule,1 2031-07-03 00:00=0 => done
        write schedule,1 priority-for-writing 12 => done",
    );
    site.agent.await_value("Plant.Day", 1.0);
    site.check(
        "schedule-target add analog-value,0 => value-out-of-range
        schedule-target add binary-value,1 => done
        schedule-target add binary-output,4 device,999 => done",
    );
    // No broadcast reaches the workstation's port, so it speaks unasked.
    wait_until(|| {
        site.workstation.ask("announce") == "done" && site.workstation.ask("writes") != "[]"
    });
    site.check("set-time local 2031-07-03T08:00 => done");
    site.agent.await_value("Plant.Fan", 0.0);
    site.check(
        "read binary-value,1 priority-array => [-, -, -, -, -, -, -, -, -, -, -, 0, -, -, -, -]
        schedule-target remove binary-value,1 => done
        schedule-target remove binary-output,4 device,999 => done",
    );
    site.agent.await_value("Plant.Fan", 1.0);
    site.await_answer(
        "writes",
        "[binary-output,4=1@12, binary-output,4=0@12, binary-output,4=null@12]",
    );
}

#[test]
fn history_is_a_trend_log_that_tells_when_it_has_new_records() {
    let mut site = Site::with(plant());
    site.agent.run("set Plant.Level=4").ok();
    site.check(&format!(
        "write trend-log,1 log-interval 150 => error property: value-out-of-range
        write trend-log,1 log-interval 100 => done
        write trend-log,1 notification-threshold 2 => done
        write trend-log,1 record-count 0 => done
        read trend-log,1 log-buffer => error property: read-access-denied
        recipient add 4 1 {} confirmed => done
        next-event => trend-log,1 event buffer-ready normal priority 250 process 1",
        site.theirs
    ));
    wait_until(|| {
        site.workstation.ask("read trend-log,1 record-count").parse::<u32>().unwrap() >= 4
    });
    let last_two = "records trend-log,1 time 2099-01-01T00:00 -2";
    wait_until(|| site.workstation.ask(last_two).ends_with(" last-item [4.0, 4.0]"));
    site.check("write trend-log,1 enable false => done");
    let newest: u32 = site.workstation.ask("read trend-log,1 total-record-count").parse().unwrap();
    // On a machine that stalls, the very last seconds may have no sample. The restart must keep what there is.
    let before = site.workstation.ask(last_two);
    assert!(before.starts_with(&format!("{} last-item [", newest - 1)), "{before}");

    let mut site = site.restart("TERM");
    site.check(&format!(
        "read trend-log,1 total-record-count => {newest}
        records trend-log,1 sequence {newest} -2 => {before}
        {last_two} => {before}
        records trend-log,1 position 1000 1 => None  []"
    ));
    assert!(
        site.workstation.ask("records trend-log,1 position 1 2").starts_with("None first-item [")
    );
    assert!(
        site.workstation
            .ask("records trend-log,1 time 2025-01-01T00:00 2")
            .contains(" first-item [")
    );
}

#[test]
fn nothing_dangerous_is_done_until_an_engineer_allows_it() {
    let mut site = Site::with(plant());
    site.check(
        "communication disable 'open sesame' => error services: service-request-denied
        reinitialize coldstart => error services: service-request-denied
        reinitialize start-backup => error services: service-request-denied
        reinitialize start-restore => error services: service-request-denied
        set-time utc 2061-01-01T00:00 => done",
    );
    assert!(!site.workstation.ask("read device,7 local-date").starts_with("2061"));
    site.agent
        .run(&format!("connection set bus:line port={} allow=restart", site.ours))
        .fails(1, "give a `password`");
    site.allow("silence");
    site.check(
        "reinitialize warmstart 'open sesame' => error services: service-request-denied
        communication disable => error security: password-failure",
    );
    for _ in 0..4 {
        site.check("communication disable guess => error security: password-failure");
    }
    site.check("communication disable 'open sesame' => error security: password-failure");
    assert!(site.agent.run("events").ok().contains("5 wrong passwords have been tried"));
}

#[test]
fn a_silenced_gateway_holds_its_notifications_until_it_may_speak() {
    let mut site = Site::with(plant());
    site.allow("silence");
    site.check("subscribe 1 unconfirmed => done");
    site.await_answer("told 20", "1");
    site.check(
        "communication disable-initiation 'open sesame' => done
        command analog-value,0 21 16 => done
        ping => 1
        told 21 => 0
        communication disable 'open sesame' => done
        ping => 0
        communication enable 'open sesame' => done",
    );
    site.await_answer("told 21", "1");
    let monitor = site.agent.socket().ask(json!({"type": "traffic"})).to_string();
    let lines = monitor.to_lowercase().replace([' ', ','], "");
    // As words, in hexadecimal and as numbers.
    for password in ["sesame", "736573616d65", "11510111597109101"] {
        assert!(!lines.contains(password), "{monitor}");
    }
}

#[test]
fn a_restart_over_bacnet_brings_the_gateway_back_with_its_commands() {
    let mut site = Site::with(plant());
    site.allow("restart");
    site.check(
        "subscribe 1 unconfirmed => done
        command analog-value,0 12 3 => done
        reinitialize warmstart 'open sesame' => done",
    );
    // Only a restart ends the subscription.
    site.await_answer("count device,7 active-cov-subscriptions", "0");
    site.check("read analog-value,0 priority-array[3] => 12.0");
    assert!(site.agent.process.0.try_wait().unwrap().is_none());
}

#[test]
fn time_synchronization_sets_the_gateways_own_clock() {
    let mut site = Site::with(plant());
    site.allow("clock");
    site.check(
        "set-time utc 2031-07-01T22:30 => done
        read device,7 local-date => 2031-7-2
        read device,7 utc-offset => -60
        read device,7 daylight-savings-status => 1
        set-time local 1970-01-01T00:00 => done
        read device,7 local-date => 2031-7-2",
    );
    site.agent.await_value("Plant.Day", 0.0);
    site.check("set-time local 2031-07-02T08:00 => done");
    site.agent.await_value("Plant.Day", 1.0);
    assert!(site.agent.run("events").ok().contains("moves the clock by"));
}

#[test]
fn a_backup_over_bacnet_restores_the_app_and_its_settings_but_touches_no_account() {
    let mut site = Site::with(plant());
    site.agent.run_with("user add night --role operator", "a long password\n").ok();
    site.allow("backup,restore");
    site.agent.run("set Plant.Setpoint=23").ok();
    site.agent.folder.write("damaged", "{\"format\": 1");
    let [backup, damaged] =
        ["backup", "damaged"].map(|name| site.agent.folder.path(name).display().to_string());
    site.check(&format!(
        "recipient add 2 9 device confirmed => done
        download {backup} => error services: file-access-denied
        read device,7 configuration-files => [file,1]
        reinitialize start-backup 'open sesame' => done
        read device,7 backup-and-restore-state => performing-abackup
        reinitialize start-restore 'open sesame' => error device: configuration-in-progress
        download {backup} => done
        reinitialize end-backup 'open sesame' => done
        recipient remove 2 9 device confirmed => done"
    ));
    assert!(!String::from_utf8(site.agent.folder.read("backup")).unwrap().contains("night"));

    site.push_with("value = 20", "value = 10");
    site.check(&format!(
        "reinitialize start-restore 'open sesame' => done
        upload {damaged} => done
        reinitialize end-restore 'open sesame' => error device: invalid-configuration-data
        read analog-value,0 present-value => 10.0
        reinitialize start-restore 'open sesame' => done
        write file,1 file-size 0 => done
        upload {backup} => done
        reinitialize end-restore 'open sesame' => done"
    ));
    site.agent.await_value("Plant.Setpoint", 23.0);
    site.await_answer("read notification-class,2 recipient-list", "[process 9]");
    assert!(site.agent.run("user list").ok().contains("night"));
}

#[test]
fn the_ede_file_lists_every_object_with_its_unit_and_its_states() {
    let folder = plant();
    let file = folder.run("ede site").ok();
    let rows: Vec<_> = file.lines().filter(|line| line.starts_with("7:")).collect();
    assert_eq!(rows.len(), 14);
    assert_eq!(rows[1], "7:Plant.Setpoint;7;Plant.Setpoint;2;0;Room, by day;;5;30;Y;Y;;;;62;");
    assert_eq!(rows[6], "7:Plant.Mode;7;Plant.Mode;19;1;;;;;Y;Y;;;1;;");
    assert!(folder.run("ede site --state-texts").ok().ends_with("1;Off;Low;High\r\n"));
    folder.run("ede site --bus other").fails(1, "no BACnet device on `other`");
    Folder::with_counter().run("ede site").fails(1, "serves nothing on BACnet");
}

#[test]
fn every_test_that_the_pics_names_exists() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/product");
    let mut sources = String::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.file_name().unwrap().to_string_lossy().starts_with("bacnet") {
            sources += &std::fs::read_to_string(path).unwrap();
        }
    }
    let pics = include_str!("../../docs/pics.md");
    let (_, rest) = pics.split_once("## What works").unwrap();
    let (table, _) = rest.split_once("\n## ").unwrap();
    let rows: Vec<_> = table.lines().filter(|line| line.starts_with('|')).skip(2).collect();
    assert!(rows.len() >= 20);
    for row in rows {
        let test = row.rsplit('`').nth(1).unwrap_or_else(|| panic!("{row} names no test"));
        assert!(sources.contains(&format!("#[test]\nfn {test}()")), "there is no test `{test}`");
    }
}
