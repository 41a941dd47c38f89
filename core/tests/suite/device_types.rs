//! Tables of registers that devices share, and copies of devices.

use plantroom_core::app::Driver;
use plantroom_core::manifest::device_edits::{
    DeviceCopy, DeviceEditError, duplicate, make_type, registers_path,
};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{image, report};

const ONE_METER: &str = r#"format = 1

[buses.line]

[devices.Flat01]
bus = "line"
unit = 1
order = "CDAB"

[devices.Flat01.registers]
# From the vendor's list.
Energy = { address = 0, type = "uint32" }

[channels."Flat01.Energy"]
decimals = 2
"#;

/// Each device's name and unit id, and each of its registers' address and byte order.
fn devices(manifest: &str) -> Vec<String> {
    let image = image(&Project::of([(MANIFEST, manifest)]));
    let mut described = Vec::new();
    for device in &image.app().devices {
        let Driver::Registers { unit, registers, .. } = &device.driver else { continue };
        let mut text = format!("{} {unit}", device.name);
        for register in registers {
            let layout = register.layout;
            text += &format!(" {}:{}", layout.address, layout.encoding.order.into_str());
        }
        described.push(text);
    }
    described
}

#[test]
fn a_device_takes_its_types_registers_and_may_replace_or_add_to_them() {
    let manifest = "format = 1\nbuses.line = {}\n\
        device_types.Meter = { order = 'CDAB', registers = { A.address = 0, B.address = 1 } }\n\
        devices.Plain = { bus = 'line', unit = 1, type = 'Meter' }\n\
        devices.Turned = { bus = 'line', unit = 2, type = 'Meter', order = 'DCBA' }\n\
        devices.Own = { bus = 'line', unit = 3, type = 'Meter', registers = { B.address = 5, C.address = 6 } }";
    let expected =
        ["Plain 1 0:CDAB 1:CDAB", "Turned 2 0:DCBA 1:DCBA", "Own 3 0:CDAB 5:CDAB 6:CDAB"];
    assert_eq!(devices(manifest), expected);
    let edit = Edit::parse(manifest).unwrap();
    assert_eq!(registers_path(&edit, "Own", Some("A")), ["device_types", "Meter", "registers"]);
    assert_eq!(registers_path(&edit, "Own", Some("B")), ["devices", "Own", "registers"]);
}

#[test]
fn a_fault_in_a_type_is_reported_once_and_a_misspelt_type_gets_a_suggestion() {
    let manifest = "format = 1\nbuses.line = {}\ndevice_types.Meter.registers.A.address = -1\n\
        devices.A = { bus = 'line', unit = 1, type = 'Meter' }\n\
        devices.B = { bus = 'line', unit = 2, type = 'Meter' }\n\
        devices.C = { bus = 'line', unit = 3, type = 'Metre' }";
    let report = report(&Project::of([(MANIFEST, manifest)]));
    assert_eq!(report.matches("`address` must be").count(), 1, "{report}");
    assert!(report.contains("did you mean `Meter`?"), "{report}");
}

#[test]
fn a_short_file_cannot_take_millions_of_registers_from_a_type() {
    let mut manifest = "format = 1\nbuses.line = {}\n".to_owned();
    for number in 0..1001 {
        manifest += &format!("device_types.T.registers.R{number}.address = {number}\n");
    }
    for number in 0..100 {
        manifest +=
            &format!("devices.D{number} = {{ bus = 'line', unit = {number}, type = 'T' }}\n");
    }
    let report = report(&Project::of([(MANIFEST, &*manifest)]));
    assert!(report.contains("at most 100000 registers from types"), "{report}");
}

#[test]
fn thirty_copies_share_one_type_and_follow_a_change_of_it() {
    let mut edit = Edit::parse(ONE_METER).unwrap();
    make_type(&mut edit, "Flat01", "Meter").unwrap();
    assert_eq!(devices(&edit.text()), devices(ONE_METER));
    let copies = DeviceCopy::first_of(&edit, "Flat01").series(29).unwrap();
    duplicate(&mut edit, "Flat01", &copies).unwrap();
    edit.set(&["device_types", "Meter", "registers", "Energy"], "address", 8);

    let text = edit.text();
    let devices = devices(&text);
    assert_eq!(devices.len(), 30);
    assert_eq!(devices[1], "Flat02 2 8:CDAB");
    assert_eq!(devices[29], "Flat30 30 8:CDAB");
    assert!(text.contains("[device_types.Meter.registers]\n# From the vendor's list.\n"), "{text}");
    assert!(text.contains("[channels.\"Flat30.Energy\"]\ndecimals = 2"), "{text}");
}

#[test]
fn a_copy_cannot_take_a_name_or_a_unit_id_that_is_in_use() {
    let refusal = |name: &str, unit| {
        let copy = DeviceCopy { name: name.to_owned(), unit: Some(unit) };
        duplicate(&mut Edit::parse(ONE_METER).unwrap(), "Flat01", &[copy]).unwrap_err().to_string()
    };
    assert_eq!(refusal("Flat01", 2), "the name `Flat01` is taken");
    assert_eq!(refusal("Hall", 1), "`Flat01` already has the unit id 1 on this bus");
}

#[test]
fn pasted_rows_name_the_copies_in_either_order_and_a_wrong_row_is_refused() {
    let copy = |name: &str, unit| DeviceCopy { name: name.to_owned(), unit: Some(unit) };
    let copies = DeviceCopy::from_rows("Name\tUnit\nHall\t12\n7\tGym\n");
    assert_eq!(copies, Ok(vec![copy("Hall", 12), copy("Gym", 7)]));
    assert_eq!(DeviceCopy::from_rows("Hall\t12\nGym\n"), Err(DeviceEditError::WrongRow(2)));
}
