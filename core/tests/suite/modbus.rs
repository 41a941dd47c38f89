//! Register tables, the quality of their values, the slave, and register lists.

use plantroom_core::bus::Order;
use plantroom_core::bus::import::{Choices, Numbering, RegisterList};
use plantroom_core::bus::modbus::Table;
use plantroom_core::project::Project;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::Quality;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, image};
use plantroom_testbench::wire::{Wire, site};

const PROGRAM: &str = "APPLICATION A
    INPUTS In; Other; OUTPUTS Out; PARAMETERS P;
    ROUTINE R BEGIN Out <- P; END;
END APPLICATION;";
const READ: &str = "01 03 00 00 00 01 CRC";

/// A project file with one program, and the device `D` as unit 1.
fn device(settings: &str, registers: &str) -> String {
    format!(
        "programs.A.source = 'd.upg'\n\
            [devices.D]\n\
            bus = 'b'\n\
            unit = 1\n\
            {settings}\n\
            [devices.D.registers]\n\
            {registers}\n"
    )
}

#[test]
fn registers_are_merged_as_far_as_the_device_allows() {
    let registers = "
        A = { address = 0 }
        B = { address = 1, type = 'float32' }
        C = { address = 2, bit = 3 }
        D = { address = 6, type = 'uint32' }
        E = { address = 3, table = 'input' }
        F = { address = 8, interval = '1m' }
        G = { address = 3, access = 'write-only' }";
    let requests = |settings| {
        let image = image(&site("", &device(settings, registers), PROGRAM));
        let telegrams = image.app().telegrams.iter();
        let names: Vec<_> = telegrams.map(|telegram| telegram.name.replace("read ", "")).collect();
        names.join(", ")
    };
    assert_eq!(requests(""), "holding 0–2, holding 6–7, input 3, holding 8, write");
    assert_eq!(requests("max_gap = 3"), "holding 0–7, input 3, holding 8, write");
    assert_eq!(
        requests("max_gap = 3\nmax_registers = 7"),
        "holding 0–2, holding 6–7, input 3, holding 8, write"
    );
}

#[test]
fn types_orders_bits_and_scales_are_decoded() {
    let registers = "
        T = { address = 0, type = 'int16', scale = 0.1 }
        K = { address = 0, scale = 2, offset = -1 }
        B = { address = 0, bit = 3 }
        L = { address = 1, type = 'int64', order = 'CDAB' }
        F = { address = 5, type = 'float64', order = 'DCBA' }";
    let mut wire = Wire::new("", &device("", registers), PROGRAM);
    wire.expect("01 03 00 00 00 09 CRC")
        .say("01 03 12 FF 29 FF FE FF FF FF FF FF FF 00 00 00 00 00 00 04 40 CRC");
    assert_eq!(wire.read("D.T D.K D.B D.L D.F"), [-21.5, 130_641.0, 1.0, -2.0, 2.5]);
}

#[test]
fn a_wired_output_is_written_on_change_and_when_the_device_has_lost_it() {
    let settings = device("", "V = { address = 0, access = 'write' }\n[wires]\n'D.V' = 'A.Out'");
    let mut wire = Wire::new("", &settings, PROGRAM);
    wire.bench.put("A.P", 70_000.0);
    let write = "01 06 00 00 FF FF CRC";
    wire.expect(write).say(write).expect(READ).say("01 03 02 FF FF CRC");
    wire.expect(READ).say("01 03 02 00 00 CRC").expect(write).say(write);
    assert_eq!(wire.read("D.V"), [70_000.0]);
}

#[test]
fn an_unwired_setting_is_never_written_unasked() {
    let mut wire = Wire::new(
        "",
        &device("writes = 'multiple'", "V = { address = 0, access = 'write' }"),
        PROGRAM,
    );
    assert_eq!(wire.expect(READ).say("01 03 02 00 09 CRC").read("D.V"), [9.0]);
    assert!(
        wire.bench
            .set_values([("D.V", -1.0)], "test")
            .unwrap_err()
            .to_string()
            .contains("outside the range")
    );
    wire.bench.put("D.V", 4.0);
    wire.expect("01 10 00 00 00 01 02 00 04 CRC").say("01 10 00 00 00 01 CRC");
    assert_eq!(wire.expect(READ).say("01 03 02 00 05 CRC").expect(READ).read("D.V"), [5.0]);
    assert_eq!(wire.bench.kept(), []);
}

#[test]
fn a_refused_write_is_logged_and_given_up() {
    let mut wire = Wire::new("", &device("", "V = { address = 0, access = 'write' }"), PROGRAM);
    wire.expect(READ).say("01 03 02 00 09 CRC").bench.put("D.V", 4.0);
    wire.expect("01 06 00 00 00 04 CRC").say("01 86 03 CRC").expect(READ).say("01 03 02 00 09 CRC");
    assert_eq!(wire.read("D.V"), [9.0]);
    assert!(wire.bench.log()[1].contains("not written: exception 3"));
}

#[test]
fn a_write_only_register_is_repeated_once_it_has_a_value() {
    let mut wire = Wire::new(
        "echo = false",
        &device("", "V = { table = 'coil', address = 2, access = 'write-only' }"),
        PROGRAM,
    );
    assert!(wire.wait(3000).is_quiet());
    wire.bench.put("D.V", 1.0);
    let write = "01 05 00 02 FF 00 CRC";
    wire.expect(write).say(write).expect(write);
    assert_eq!(wire.ms(), 5000);
}

/// A device's value that is wired to one input with a default, and to one without.
fn wired() -> Project {
    let wires = "V = { address = 0, type = 'float32' }\n\
        [wires]\n\
        'A.In' = { source = 'D.V', default = -1 }\n\
        'A.Other' = 'D.V'";
    site("", &device("simulation.values.V = 20", wires), PROGRAM)
}

/// The quality of a value, and its age in whole seconds.
fn quality(bench: &mut Bench, name: &str) -> (Quality, Option<f64>) {
    let answer =
        bench.0.target.carry_out(&Command::Get { names: vec![name.to_owned()] }, "test").unwrap();
    (answer.readings[0].quality, answer.readings[0].age.map(f64::floor))
}

#[test]
fn a_value_ages_through_stale_to_failed_and_its_wire_takes_the_default() {
    let mut bench = Bench::of(&wired());
    assert_eq!(quality(&mut bench, "D.V"), (Quality::Unknown, None));
    assert_eq!(bench.run(1).read("A.In A.Other"), [20.0, 20.0]);
    assert_eq!(bench.run(1).read("A.In A.Other"), [20.0, 20.0]);
    assert_eq!(quality(&mut bench, "A.In"), (Quality::Good, Some(0.0)));

    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    assert_eq!(quality(bench.run(1), "A.Other"), (Quality::Stale, Some(1.0)));
    assert_eq!(bench.read("A.In"), [20.0]);
    assert_eq!(quality(bench.run(4), "D.V"), (Quality::Failed, Some(4.0)));
    assert_eq!(bench.read("A.In A.Other"), [-1.0, 20.0]);

    bench.0.set_misbehaviour("D", Misbehaviour::None).unwrap();
    assert_eq!(bench.put("D.V", 21.5).run(12).read("A.In"), [21.5]);
}

#[test]
fn a_push_does_not_drop_a_wire_to_its_default() {
    let mut bench = Bench::of(&wired());
    bench.run(2).0.replace(image(&wired()));
    assert_eq!(bench.run(1).read("A.In D.Status D.Answers"), [20.0, 0.0, 4.0]);
}

#[test]
fn a_float_that_is_no_number_is_a_failed_reading() {
    let mut wire = Wire::new("", &device("", "V = { address = 0, type = 'float32' }"), PROGRAM);
    wire.next();
    wire.say("01 03 04 41 A0 00 00 CRC").next();
    wire.say("01 03 04 7F C0 00 00 CRC");
    assert_eq!(wire.read("D.V"), [20.0]);
    assert_eq!(quality(&mut wire.bench, "D.V").0, Quality::Stale);
}

/// The gateway as unit 7, with one register that can be written.
fn slave(bus: &str) -> Wire {
    let settings = "programs.A.source = 'd.upg'\n\
        [slaves.S]\n\
        bus = 'b'\n\
        unit = 7\n\
        registers.'A.P' = { address = 0, writable = true }";
    Wire::new(bus, settings, PROGRAM)
}

#[test]
fn the_slave_answers_only_its_own_unit_and_obeys_a_broadcast_silently() {
    let mut wire = slave("");
    wire.say("03 03 00 00 00 01 CRC")
        .wait(10)
        .say("03 03 02 00 01 CRC")
        .wait(10)
        .say("00 06 00 00 00 2A CRC")
        .wait(100);
    assert!(wire.is_quiet());
    wire.say("FF 07 03").wait(16).say("00 00 00 01 84 6C").expect("07 03 02 00 2A CRC");
    wire.wait(300).say("07 11 CRC").expect("07 91 01 CRC");
}

#[test]
fn the_slave_does_not_answer_its_own_echo() {
    let write = "07 06 00 00 00 05 CRC";
    for bus in ["echo = true", ""] {
        let mut wire = slave(bus);
        assert!(wire.say(write).expect(write).wait(5).say(write).wait(300).is_quiet(), "{bus}");
        wire.say(write).expect(write);
        assert_eq!(wire.bench.log(), ["change A.P: set from 0 to 5 by Modbus (S)"]);
    }
}

#[test]
fn the_slave_does_not_serve_a_failed_value() {
    let serving = "[slaves.S]\n\
        bus = 'b'\n\
        registers.'D.V'.address = 0\n\
        [devices.D]\n\
        bus = 'c'\n\
        unit = 1\n\
        registers.V.address = 0";
    let mut wire = Wire::new("kind = 'tcp'\n[buses.c]", serving, "");
    wire.say("00 09 00 00 00 06 FF 03 00 00 00 01").expect("00 09 00 00 00 03 FF 83 04");
}

/// Each row's entry or fault as text, where the name `Taken` is in use.
fn imported(csv: &str, numbering: Numbering) -> Vec<String> {
    let choices = Choices { numbering, table: Table::Holding, order: Order::Cdab };
    let taken = ["Taken".to_owned()].into();
    let mut rows = Vec::new();
    for row in RegisterList::parse(csv).unwrap().entries(choices, taken) {
        match row {
            Ok(entry) => rows.push(format!("{} {}", entry.name, entry.to_toml()).replace('"', "")),
            Err(error) => rows.push(error.to_string()),
        }
    }
    rows
}

#[test]
fn each_numbering_gives_the_wires_address() {
    let address = |listed: &str, numbering| {
        imported(&format!("Address,Name\n{listed},X"), numbering).concat()
    };
    assert!(address("0x10", Numbering::ZeroBased).contains("holding, address = 16,"));
    assert!(address("10", Numbering::OneBased).contains("holding, address = 9,"));
    assert!(address("30010", Numbering::Modicon).contains("input, address = 9,"));
    assert!(address("412345", Numbering::Modicon).contains("holding, address = 12344,"));
    assert!(address("10001", Numbering::Modicon).contains("discrete, address = 0 "));
    assert_eq!(address("0", Numbering::OneBased), "line 2: 0 is not a 1-based address");
    assert_eq!(address("20001", Numbering::Modicon), "line 2: 20001 is not a 4xxxx address");
}

#[test]
fn a_vendors_list_is_read_by_its_headings() {
    let csv = "Meter X, firmware 2;;;

Register Address (hex);Parameter;Data Type;Length;Unit;Divisor;R/W;Function
        Measurements;;;
001A;Power L1-N;Float;2;kW;;R;04
20;taken;INT16;1;-;10;R/W;03
21;Energy;int;2;;;R;03
22;Name;ASCII;8;;;R;03";
    let expected = [
        "PowerL1N { table = input, address = 26, type = float32, order = CDAB, unit = kW, description = Power L1-N }",
        "Taken_2 { table = holding, address = 32, type = int16, scale = 0.1, access = write, description = taken }",
        "line 7: the length 2 does not fit the type `int16`; write the type like int32",
        "line 8: `ASCII` is not a type of number; write one like int16, uint32 or float32",
    ];
    assert_eq!(imported(csv, Numbering::ZeroBased), expected);
}
