//! Remote points, sensors, trends and messages.

use plantroom_core::runtime::Direction;
use plantroom_core::simulator::Misbehaviour;

use crate::scripts::{lone, with_settings};

#[test]
fn remote_points_are_read_and_written_over_modbus() {
    let mut bench = lone(
        "COMM 1 PROTOCOL_MODBUS_MASTER BAUD_RATE = 19200 PARITY_ODD STOP_BIT_1
        REMOTE COM1 READ_INPUT_REGISTER 1 DEVICE_ADDRESS 7 OAT
        REMOTE COM1 READ_HOLDING_REGISTER 100 DEVICE_ADDRESS 7
        RMT_2 = OAT * 2",
    );
    assert_eq!(bench.put("OAT", -4.0).run(3).read("RMT_1 RMT_2"), [-4.0, -8.0]);
    assert_eq!(bench.app().buses[0].line.to_string(), "19200 8O1");
    assert!(
        bench.traffic(0).iter().any(|frame| frame.direction == Direction::Sent
            && frame.bytes.starts_with("07 06 00 64 FF F8"))
    );
}

#[test]
fn other_remote_points_are_simulated_and_can_fail() {
    let mut bench = lone(
        "COMM 1 PROTOCOL_BANCET_MSTP DEVICE_ADDRESS 5\n\
         COMM 2 PROTOCOL_OPTO22_MASTER\n\
         COMM 3 PROTOCOL_N2_OPEN_SLAVE DEVICE_ADDRESS 5
        WIRELESS_LINK 2 WLS_GROUP 5 WLS_ADDRESS 90
        REMOTE COM1 ANALOG_VALUE 3 DEVICE_ADDRESS 9 A\n\
         REMOTE COM2 AI_2 DEVICE_ADDRESS 1 B\n\
         REMOTE COM2 WLS_TEMP_C WIRELESS_LINK 2 C\n\
         REMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100
        REMOTE COM2 AO_1 DEVICE_ADDRESS 1 SUM\nSUM = + A B C",
    );
    assert_eq!(
        bench.put("A", 1.0).put("B", 2.0).put("C", 4.0).run(2).read("SUM COM1_9.Status"),
        [7.0, 0.0]
    );
    bench.0.set_misbehaviour("COM1_9", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(3).read("A COM1_9.Status"), [1.0, 1.0]);
    assert_eq!(
        bench.app().buses.iter().map(|bus| &*bus.name).collect::<Vec<_>>(),
        ["COM1", "COM2", "COM3", "NX", "Wireless"]
    );
}

#[test]
fn sensors_trends_and_alarms_map_onto_channels() {
    let text = "DEFINE AI_1 ROOM // North wall\n\
     AI_CONFIGURATION ROOM = 1 AI_CALIBRATION = -0.5\n\
     AI_CONFIGURATION AI_2 = 4 AI_CALIBRATION = 10\n\
     TREND ROOM INTERVAL_MINUTES = 15\n\
     AO_1 = 20";
    let mut bench = with_settings(
        text,
        "wires = { 'P.ROOM' = 'P.AO_1', 'P.AI_2' = 'P.AO_1' }
        alarms.'P.Warm' = { channel = 'P.AI_1', condition = 'over', limit = 19 }",
    );
    assert_eq!(bench.run(1).read("P.ROOM P.AI_2 P.Warm"), [19.5, 200.0, 1.0]);
    let room = bench.app().channels.iter().find(|channel| channel.name == "P.ROOM").unwrap();
    assert!(room.is_recorded());
    assert_eq!(room.trend_minutes, Some(15));
    assert_eq!(room.settings.presentation.unit, "°C");
    assert_eq!(room.settings.presentation.description, "North wall");
}

#[test]
fn messages_go_out_when_their_trigger_goes_on() {
    let mut bench = lone(
        "E_MAIL BI_1 TO a@example.com \\\n CC b@example.com BCC = c@example.com\n\
         E_MAIL E_MAIL_SUBJECT Frost IF cold // a comment\n\
         E_MAIL E_MAIL_BODY See https://example.com \\\n soon
        SMS_TEXT BI_1 TO +15555550100 SMS_REPEAT 2 SMS_RATE 1 SMS_TEXT Kältealarm: 5 °C",
    );
    let events = bench.run(1).put("BI_1", 1.0).run(1).take_events();
    let letter = events[1].letter.as_ref().unwrap();
    assert_eq!(letter.to, ["a@example.com"]);
    assert_eq!(letter.cc, ["b@example.com"]);
    assert_eq!(letter.bcc, ["c@example.com"]);
    assert_eq!(letter.subject, "Frost IF cold");
    assert_eq!(letter.body, "See https://example.com soon");
    assert_eq!(events[2].text, "+15555550100: Kältealarm: 5 °C");
    assert_eq!([59, 1, 600].map(|seconds| bench.run(seconds).log().len()), [0, 1, 1]);
}

#[test]
fn a_stop_bit_in_the_script_goes_before_that_of_the_project_file() {
    let line = |word: &str| {
        let text = format!("COMM 1 PROTOCOL_MODBUS_MASTER {word}");
        with_settings(&text, "buses.COM1.stop_bits = 2").app().buses[0].line.to_string()
    };
    assert_eq!(["", "STOP_BIT_1", "STOP_BIT_0"].map(line), ["9600 8N2", "9600 8N1", "9600 8N1"]);
}

#[test]
fn another_controllers_results_and_timers_are_remote_points() {
    let mut bench = lone(
        "COMM 2 PROTOCOL_OPTO22_MASTER
        REMOTE COM2 ADF_140 DEVICE_ADDRESS 3 LAST_RESULT
        REMOTE COM2 adi_116 DEVICE_ADDRESS 3 LAST_TIMER
        AO_1 = LAST_RESULT + LAST_TIMER",
    );
    assert_eq!(bench.put("LAST_RESULT", 2.5).put("LAST_TIMER", 4.0).run(3).read("AO_1"), [6.5]);
}

#[test]
fn a_remote_point_that_only_a_block_writes_is_sent_to_its_device() {
    let mut bench = with_settings(
        "COMM 1 PROTOCOL_MODBUS_MASTER
        REMOTE COM1 READ_HOLDING_REGISTER 9 DEVICE_ADDRESS 7 DRIVE
        REMOTE COM1 READ_COIL 2 DEVICE_ADDRESS 7 HEATER
        DRIVE = PROP_CTRL 20 ADF_1 20 2 0 20 10
        HEATER = HVAC_STAGE HEATING PV 15 SP 20 PB 2 STAGE_RUN ON EEPROM ADF_11",
        "",
    );
    bench.run(8);
    let was_sent =
        |start: &str| bench.traffic(0).iter().any(|frame| frame.bytes.starts_with(start));
    assert!(was_sent("07 06 00 09 00 0A"));
    assert!(was_sent("07 05 00 02 FF 00"));
}

#[test]
fn a_slave_offers_a_wired_result_bit_for_reading_only() {
    for protocol in ["PROTOCOL_BANCET_MSTP", "PROTOCOL_MODBUS_SLAVE"] {
        let mut bench = with_settings(
            &format!(
                "COMM 1 {protocol} DEVICE_ADDRESS 5\nDEF RES_BIT_2 Wanted
                BO_1 = AND RES_BIT_1 WANTED RES_BIT_3"
            ),
            "wires = { 'P.RES_BIT_1' = 'P.BI_1', 'P.WANTED' = 'P.BI_1' }
            alarms.'P.Shut' = { channel = 'P.BI_1', condition = 'over', limit = 0, action = 'P.RES_BIT_3' }",
        );
        assert_eq!(bench.put("P.BI_1", 1.0).run(2).read("P.BO_1"), [1.0], "{protocol}");
    }
}
