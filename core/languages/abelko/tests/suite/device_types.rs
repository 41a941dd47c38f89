//! DEVICETYPE, AEADEVICE and groups over devices.

use plantroom_core::bus::hex;
use plantroom_core::project::Project;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, image, report};
use plantroom_testbench::damage::{assert_handled, edits, mangle, run_every_mutant, seeded};
use plantroom_testbench::wire::{Wire, site};
use proptest::prelude::*;

const DEVICE: &str = "[devices.D]\nbus = 'b'\nsource = 'd.upg'\nparameters.Id = 5";

const MBUS: [(&str, &str); 3] = [
    ("plantroom.toml", include_str!("../../../../../examples/mbus-heat-meter/plantroom.toml")),
    ("heat-meter.upg", include_str!("../../../../../examples/mbus-heat-meter/heat-meter.upg")),
    ("totals.upg", include_str!("../../../../../examples/mbus-heat-meter/totals.upg")),
];

const METER: [(&str, &str); 3] = [
    ("plantroom.toml", include_str!("../../../../../examples/modbus-meter/plantroom.toml")),
    ("limit.upg", include_str!("../../../../../examples/modbus-meter/limit.upg")),
    ("site.upg", include_str!("../../../../../examples/modbus-meter/site.upg")),
];

fn model(body: &str) -> String {
    format!(
        "DEVICETYPE Thing NAMED \"A thing\" TYPEID 77 IS
        PARAMETER Id :\"Id\"INT; PUBLIC V : \"V\"; W : \"W\"; PRIVATE\n{body}\nEND;"
    )
}

#[track_caller]
fn telegram(settings: &str, question: &str, answer: &str) -> Wire {
    Wire::new(
        "",
        DEVICE,
        &model(&format!(
            "{settings} TELEGRAM T NAMED \"T\" IS QUESTION {question} ANSWER {answer} TIMEOUT 300 END;"
        )),
    )
}

#[test]
fn all_eighteen_data_types_go_both_ways() {
    let float = f64::from(f32::from_bits(0x4049_0fdb));
    for (name, value, bytes) in [
        ("BYTE", 254.0, "FE"),
        ("SBYTE", -2.0, "FE"),
        ("WORD", 65_026.0, "02 FE"),
        ("RWORD", 65_026.0, "FE 02"),
        ("INT", -510.0, "02 FE"),
        ("RINT", -510.0, "FE 02"),
        ("WORD32", 4_043_440_900.0, "04 03 02 F1"),
        ("RWORD32", 4_043_440_900.0, "F1 02 03 04"),
        ("WSWORD32", 4_043_440_900.0, "03 04 F1 02"),
        ("BSWORD32", 4_043_440_900.0, "02 F1 04 03"),
        ("INT32", -251_526_396.0, "04 03 02 F1"),
        ("RINT32", -251_526_396.0, "F1 02 03 04"),
        ("FLOAT", float, "DB 0F 49 40"),
        ("RFLOAT", float, "40 49 0F DB"),
        ("BSFLOAT", float, "0F DB 40 49"),
        ("WSFLOAT", float, "49 40 DB 0F"),
        ("DOUBLE", std::f64::consts::PI, "18 2D 44 54 FB 21 09 40"),
        ("RDOUBLE", std::f64::consts::PI, "40 09 21 FB 54 44 2D 18"),
    ] {
        let answer = format!(
            "DATA[0] = HEX(B); DATA[1] = {name}({value}); V := {name}[1]; DATA[1] -> {name}(W := DATA;);"
        );
        let mut wire =
            telegram("", &format!("DATA[0] := HEX(A); DATA[1] := {name}({value});"), &answer);
        wire.expect(&format!("0A {bytes}")).say(&format!("0B {bytes}")).wait(100);
        assert_eq!(wire.read("D.V D.W"), [value, value], "{name}");
    }
}

#[test]
fn every_checksum_is_added_and_checked() {
    let question: String =
        (0..9).map(|index| format!("DATA[{index}] := BYTE({});", 0x31 + index)).collect();
    for (checksum, expected) in [
        ("SUM8", "DD"),
        ("ZSUM8", "23"),
        ("SUM8 SKIP 7", "71"),
        ("SUM16", "01 DD"),
        ("SUM16 SWAPPED", "DD 01"),
        ("ZSUM16", "FE 23"),
        ("MODBUS", "4B 37"),
        ("MODBUS SWAPPED", "37 4B"),
        ("CRC16 POLY 1021 INIT FFFF", "29 B1"),
        ("CRC16 POLY 8005 INIT 0000 REFIN REFOUT", "BB 3D"),
        ("CRC16 POLY 3D65 INIT 0 REFIN REFOUT XOR FFFF SWAPPED", "82 EA"),
        ("CRC8 POLY 1D INIT HEX(FF) XOR FF", "4B"),
    ] {
        let frame = format!("31 32 33 34 35 36 37 38 39 {expected}");
        let script = model(&format!(
            "CHECKSUM {checksum};
            TELEGRAM T IS QUESTION {question} ANSWER SIZE 10 TO 11 V := V + 1; TIMEOUT 300 END;"
        ));
        let mut wire = Wire::new("echo = false", DEVICE, &script);
        wire.expect(&frame)
            .say(&frame)
            .wait(100)
            .expect(&frame)
            .say(&frame.replace("39 ", "38 "))
            .wait(400);
        assert_eq!(wire.read("D.V D.ChecksumErrors"), [1.0, 1.0], "{checksum}");
    }
}

#[test]
fn a_trailer_follows_the_checksum_and_a_frame_with_nothing_to_sum_has_none() {
    let sent = |question| {
        hex(&telegram("CHECKSUM SUM8 SKIP 4; POSTBYTES 1;", question, "SIZE 1").next().bytes)
    };
    assert_eq!(
        sent("DATA[0] := RWORD32(0); DATA[4] := RWORD(258); DATA[6] := HEX(16);"),
        "00 00 00 00 01 02 03 16"
    );
    assert_eq!(
        sent("DATA[0] := RWORD32(0); DATA[4] := RWORD(258); DATA[7] := HEX(16);"),
        "00 00 00 00 01 02 03 16"
    );
    let short = "DATA[0] := HEX(10); DATA[1] := HEX(5B); DATA[2] := BYTE(Id);
        DATA[3] <- BYTE(DATA := Id + 91;); DATA[4] := HEX(16);";
    let mut wire =
        telegram("CHECKSUM SUM8 SKIP 4; POSTBYTES 1;", short, "SIZE 1 DATA[0] = HEX(E5);");
    assert_eq!(wire.expect("10 5B 05 60 16").say("E5").wait(100).read("D.Answers"), [1.0]);
}

#[test]
fn a_rejected_answer_leaves_no_value_behind() {
    let answer =
        "SIZE 2 TO 4 V := BYTE[0]; DATA[1] = BYTE(Id); W := RECEIVEDANSWERSIZE + BYTE[BYTE[0]];";
    let mut wire = telegram(
        "",
        "DATA[0] <- BYTE(IF Id > 4 THEN DATA := 300.9; ELSE DATA := 1; ENDIF);",
        answer,
    );
    for wrong in ["01 06", "07 05"] {
        assert_eq!(wire.expect("2C").say(wrong).wait(400).read("D.V D.W"), [0.0, 0.0], "{wrong}");
    }
    wire.expect("2C").say("02").wait(16).say("05").wait(16).say("10").wait(100);
    assert_eq!(wire.read("D.V D.W D.FormatErrors"), [2.0, 19.0, 2.0]);
}

#[test]
fn an_echo_is_not_read_as_data_even_by_a_parser_that_checks_nothing() {
    let mut wire = telegram("", "DATA[0] := RWORD(258);", "SIZE 2 V := RWORD[0];");
    assert_eq!(wire.expect("01 02").say("01 02").wait(400).read("D.V D.Timeouts"), [0.0, 1.0]);
    assert_eq!(wire.expect("01 02").say("01 02 00 09").wait(100).read("D.V"), [9.0]);
}

/// Asks `05 52 57` on a bus with these settings. The answer's fourth byte is its value.
fn summed_question(bus: &str) -> Wire {
    let script = model(
        "CHECKSUM SUM8; TELEGRAM T IS QUESTION DATA[0] := BYTE(Id); DATA[1] := HEX(52);
        ANSWER SIZE 5 V := BYTE[3]; TIMEOUT 300 END;",
    );
    Wire::new(bus, DEVICE, &script)
}

#[test]
fn an_answer_that_holds_its_question_is_taken_wherever_the_copy_stands() {
    for (answer, value) in [
        ("05 52 57 2A D8", 42.0),
        ("01 05 52 57 AF", 87.0),
        ("80 80 05 52 57", 82.0),
        ("05 52 57 2A D8 00", 42.0),
    ] {
        let mut wire = summed_question("");
        wire.expect("05 52 57").say(answer).wait(400);
        assert_eq!(wire.read("D.V D.Timeouts D.FormatErrors"), [value, 0.0, 0.0], "{answer}");
        // The line is now known not to echo, so the next one is taken at once.
        wire.expect("05 52 57").say("05 52 57 07 B5").wait(100);
        assert_eq!(wire.read("D.V"), [7.0], "{answer}");
    }
}

#[test]
fn a_true_echo_is_still_cut_from_an_answer_that_holds_its_question() {
    for bus in ["", "echo = true"] {
        let mut wire = summed_question(bus);
        wire.expect("05 52 57").say("05 52 57").wait(100).say("05 52 57 2A D8").wait(100);
        assert_eq!(wire.read("D.V"), [42.0], "{bus}");
        wire.expect("05 52 57").say("05 52 57 07 B5").wait(400);
        assert_eq!(wire.read("D.V D.Timeouts"), [42.0, 1.0], "{bus}");
    }
}

#[test]
fn an_answer_that_broke_off_after_its_copy_does_not_hide_the_later_ones() {
    let mut wire = summed_question("");
    wire.expect("05 52 57").say("05 52 57").wait(400);
    wire.expect("05 52 57").say("05 52 57 2A D8").wait(400);
    assert_eq!(wire.read("D.V D.Timeouts"), [42.0, 1.0]);
}

#[test]
fn an_echo_with_a_stray_zero_is_no_answer() {
    let mut wire = telegram("CHECKSUM ZSUM8;", "DATA[0] := 1;", "SIZE 3 V := 1 + BYTE[2];");
    wire.expect("01 FF").say("01 FF 00").wait(400);
    assert_eq!(wire.read("D.V D.Timeouts"), [0.0, 1.0]);
}

#[test]
fn each_device_on_a_line_gets_its_own_settings() {
    let script = model(
        "BAUDRATE 2400; DATABITS 7; PARITY EVEN; STOPPBITS 2; CHRGAPTIMEOUT 9;
        TELEGRAM T IS QUESTION DATA[0] := 1; ANSWER SIZE 0 TIMEOUT 9 END;",
    );
    let others = "[devices.E]\nbus = 'b'\nsource = 'd.upg'\nbaud = 300
        [devices.F]\nbus = 'b'\nunit = 1\nregisters.V.address = 0";
    let mut wire = Wire::new("baud = 115200", &format!("{DEVICE}\n{others}"), &script);
    assert_eq!(
        [(); 3].map(|()| wire.next().line.to_string()),
        ["2400 7E2", "300 7E2", "115200 8N1"]
    );
    assert_eq!(wire.read("D.Status"), [0.0]);
}

#[test]
fn a_scheduler_decides_and_sees_the_telegrams_states() {
    let script = model(
        "TELEGRAM One IS QUESTION DATA[0] := 1; ANSWER SIZE 3 TIMEOUT 1500 END;
        TELEGRAM Two IS QUESTION DATA[0] := 2; ANSWER SIZE 0 TIMEOUT 10 END;
        TELEGRAM Off IS QUESTION DATA[0] := 3; ANSWER SIZE 0 TIMEOUT 10 END;
        SCHEDULER BEGIN
          V := One.ISIDLE + 2 * One.ISTRANSMITTED + 4 * Two.ISENQUEUED + 8 * Off.ISDISABLED + 16 * One.FAILCOUNT;
          W := One.SETTING * 100 + One.TIMER * 10 + One.RECEIVEDANSWERSIZE;
          IF Id THEN TRANSMIT(Two); TRANSMIT(Two); ENDIF;
          TRANSMIT(Off); DEFAULT(One);
        END;",
    );
    let mut wire =
        Wire::new("", &format!("{DEVICE}\ntelegrams = {{ One = '5s', Off = 'off' }}"), &script);
    assert_eq!(wire.expect("01").wait(1000).read("D.V"), [14.0]);
    wire.bench.put("D.Id", 0.0);
    wire.say("09 09 09").expect("02").wait(3000);
    assert_eq!(wire.read("D.V D.W"), [9.0, 533.0]);
    assert_eq!(wire.expect("01").wait(2000).read("D.V"), [25.0]);
}

#[test]
fn names_units_formats_and_menus_reach_the_catalog() {
    let script = r#"DEVICETYPE T NAMED "T" | (sv) "U" IS PARAMETER Id :"Address"INT | (MENU) "YES";
        PUBLIC Flow :"Flow"["m³"]DEC2 | (sv) "Flöde" | (NODE) "In"; Mode :"Mode"["Off,On"]ENUM; PRIVATE END;"#;
    let points = Bench::of(&site("", DEVICE, script)).0.target.catalog().points;
    let [id, flow, mode] = [0, 1, 2].map(|index| &points[index].presentation);
    assert!(id.menu && id.decimals == Some(0) && id.description == "Address");
    assert_eq!(
        (&*flow.unit, flow.decimals, &*flow.node, &flow.translations[..]),
        ("m³", Some(2), "In", &[("sv".into(), "Flöde".into())][..])
    );
    assert_eq!((&*mode.unit, mode.labels.join("/")), ("", "Off/On".to_owned()));
    assert_eq!(report(&Project::of([("alone.upg", script)])), "");
}

fn three_things(select: &str) -> Project {
    let telegram = "CHECKSUM MODBUS SWAPPED;
        TELEGRAM T IS QUESTION DATA[0] := Id; DATA[1] := 4; DATA[2] := RWORD32(1);
        ANSWER SIZE 7 V := RINT[3]; TIMEOUT 50 END;";
    let program = format!(
        "APPLICATION A OUTPUTS N; Mean; Trail;
        GROUP G OF MAX 9 GFBI {select} SORT BY V
        ITERATOR I BEGIN Trail <- Trail * 100 + DevIndex * 10 + Status; W := Index; END; END;
        ROUTINE R BEGIN Trail <- 0; CALL(G.I); N <- G.COUNT; Mean <- G.V.MEAN; END; END APPLICATION;"
    );
    let device = |(unit, value)| {
        format!(
            "[devices.D{unit}]\nbus = 'b'\nsource = 'd.upg'\nparameters.Id = {unit}
            simulation = {{ unit = {unit}, input.0 = {value} }}\n"
        )
    };
    let devices: String = [(1, 30), (2, -10), (3, 20)].map(device).concat();
    site("", &format!("programs.A.source = 'd.upg'\n{devices}"), &(model(telegram) + &program))
}

#[test]
fn a_group_over_devices_follows_their_status() {
    let run = |select| {
        let mut bench = Bench::of(&three_things(select));
        bench.0.set_misbehaviour("D2", Misbehaviour::Silent).unwrap();
        bench.run(3).read("A.N A.Mean A.Trail D1.W")
    };
    assert_eq!(run("Thing SELECT ONLINE"), [2.0, 25.0, 3010.0, 2.0]);
    assert_eq!(run("TYPEID 77 SELECT ONLINE V > 25"), [1.0, 30.0, 10.0, 1.0]);
    assert_eq!(run("Thing SELECT ALL"), [3.0, 50.0 / 3.0, 213_010.0, 3.0]);
}

#[test]
fn an_aeacom_device_speaks_in_its_slot_and_is_acknowledged() {
    let script = r#"AEADEVICE Room NAMED "Room unit" IS PARAMETER Id : "Light"; PUBLIC V : "Temperature";
        TELEGRAM MESSAGE SIZE 8 DATA[0] = HEX(01); V := RINT[1] / 10;
        ACKNOWLEDGE DATA[0] := HEX(06); DATA[1] := BYTE(Id); END; END;"#;
    let mut bench = Bench::of(&site(
        "kind = 'aeacom'",
        &format!("{DEVICE}\nsimulation.replies = [{{ answer = '01 00 D7' }}]"),
        script,
    ));
    assert_eq!(bench.run(2).read("D.V D.Status D.Answers"), [21.5, 0.0, 2.0]);
    assert_eq!(bench.traffic(0)[2].bytes, "06 05");
}

#[test]
fn the_examples_read_their_virtual_meters() {
    assert_eq!(
        Bench::of(&Project::of(MBUS)).run(3).read("Totals.Power Totals.WarmestReturn North.Energy"),
        [25.5, 52.5, 12_345.0]
    );

    let mut bench = Bench::of(&Project::of(METER));
    assert_eq!(
        bench.put("Limit.Ceiling", 60.0).run(30).read("Meter.Voltage Relays.Heater Relays.Charger"),
        [231.4, 1.0, 1.0]
    );
    bench.0.set_misbehaviour("Meter", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(30).read("Relays.Heater Relays.Charger"), [0.0, 0.0]);
}

#[test]
fn no_image_with_devices_that_passes_verification_can_harm_the_runtime() {
    let table = "[devices.E]\nbus = 'b'\nunit = 1\nregisters.V = { address = 0, access = 'write' }
        simulation.values.V = 'D.V'";
    let rest = "[wires]\n'E.V' = { source = 'D.V', default = 1 }
        [slaves.S]\nbus = 'c'\nregisters.'D.V'.address = 0\n[buses.c]";
    let script = model(
        "TELEGRAM T IS QUESTION DATA[0] := 1; ANSWER DATA[0] = 2; V := BYTE[1]; TIMEOUT 99 END;
        SCHEDULER BEGIN DEFAULT(T); END;",
    );
    let project = site(
        "",
        &format!("{DEVICE}\nsimulation.replies = [{{ answer = '02 03' }}]\n{table}\n{rest}"),
        &script,
    );
    assert_eq!(image(&project).app().devices.len(), 2);
    run_every_mutant(&project);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_mangled_project_with_devices_is_handled(edits in edits()) {
        assert_handled(&mangle(&MBUS, &edits));
        assert_handled(&mangle(&METER, &edits));
    }
}
