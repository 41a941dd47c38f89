//! What a project may say of a BACnet device, and how the points that a search finds are added to it.

use plantroom_core::bus::Framing;
use plantroom_core::bus::bacnet::{Address, FoundDevice, FoundObject};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::manifest::found_points::{ChosenObject, add_points, known_keys};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{image, report};

const BUS: &str = "format = 1\n[buses.lan]\nkind = 'bacnet-ip'\n";

fn project(text: &str) -> Project {
    Project::of([("plantroom.toml", text)])
}

#[test]
fn an_address_gives_an_instance_a_place_or_both() {
    for (kind, text, instance, place) in [
        (Framing::BacnetIp, "900", Some(900), None),
        (Framing::BacnetIp, "192.0.2.1:47808", None, Some("192.0.2.1")),
        (Framing::BacnetIp, "900@192.0.2.1:47809", Some(900), Some("192.0.2.1:47809")),
        (Framing::BacnetIp, "5:12", None, Some("5:12")),
        (Framing::BacnetIp, "7@5:192.0.2.1", Some(7), Some("5:0xc0000201bac0")),
        (Framing::BacnetMstp, "12", None, Some("12")),
        (Framing::BacnetMstp, "device 900", Some(900), None),
        (Framing::BacnetMstp, "9:0x0A0b", None, Some("9:0x0a0b")),
    ] {
        let address = Address::parse(text, kind).unwrap();
        assert_eq!(address.instance, instance, "{text}");
        assert_eq!(address.place.map(|place| place.to_string()).as_deref(), place, "{text}");
    }
    for text in
        ["", "@", "900@", "900@12", "0:1", "65535:1", "5:256", "5:0x1", "5:0xé1", "4194303@5:1"]
    {
        assert!(Address::parse(text, Framing::BacnetIp).is_err(), "{text}");
    }
}

#[test]
fn a_point_takes_its_devices_priority_unless_it_has_its_own() {
    let device = "[devices.D]\nbus = 'lan'\naddress = 1\npriority = 10\ncov = false
        points.A = 'analog-value 1'
        points.B = { key = 'analog-value 2', priority = 8, cov = true }";
    let text = format!("{BUS}{device}");
    let image = image(&project(&text));
    let points = image.app().devices[0].remote_points().iter();
    let settings: Vec<_> = points.map(|point| (point.bacnet.priority, point.bacnet.cov)).collect();
    assert_eq!(settings, [(Some(10), Some(false)), (Some(8), Some(true))]);
    assert!(report(&project(&text.replace("= 8", "= 6"))).contains("keeps priority 6"));
    assert!(report(&project(&text.replace("= 8", "= 17"))).contains("16"));
    assert!(report(&project(&text.replace("bacnet-ip", "mqtt"))).contains("for BACnet alone"));
}

#[test]
fn a_write_to_an_input_object_is_refused_or_warned_of() {
    for (key, complaint) in [
        ("analog-input 1", "error[E"),
        ("binary-input 1", "error[E"),
        ("multi-state-input 1", "warning[W0318]: `multi-state-input 1` is an input"),
    ] {
        let point = format!("points.A = {{ key = '{key}', access = 'write' }}");
        let text = format!("{BUS}[devices.D]\nbus = 'lan'\naddress = 1\n{point}");
        assert!(report(&project(&text)).starts_with(complaint), "{key}");
        assert_eq!(report(&project(&text.replace("-input", "-output"))), "");
    }
}

#[test]
fn found_points_get_valid_names_of_their_own_and_join_the_device_that_the_project_has() {
    let device = FoundDevice {
        instance: 900,
        address: "900".to_owned(),
        place: "192.0.2.1".to_owned(),
        name: "AHU-1 (roof)".to_owned(),
        ..FoundDevice::default()
    };
    let names = ["supply temp.", "Supply/Temp", "Status", "", "1st stage"];
    let object = |(number, name): (usize, &str)| FoundObject {
        key: format!("analog-value {number}"),
        name: name.to_owned(),
        description: "Says \"this\"".to_owned(),
        unit: "°C".to_owned(),
        ..FoundObject::default()
    };
    let objects: Vec<_> = names.into_iter().enumerate().map(object).collect();
    let chosen: Vec<_> =
        objects.iter().map(|object| ChosenObject { object, is_written: true }).collect();
    let mut manifest = Edit::parse(BUS).unwrap();
    assert_eq!(add_points(&mut manifest, "lan", &device, &chosen[..1]), "AHU1Roof");
    manifest.set(&["devices", "AHU1Roof"], "address", "192.0.2.1:47808");
    assert_eq!(known_keys(&manifest, "lan", &device, &objects), ["analog-value 0"].into());
    add_points(&mut manifest, "lan", &device, &chosen[1..]);

    let points = manifest.keys(&["devices", "AHU1Roof", "points"]);
    assert_eq!(points, ["SupplyTemp", "SupplyTemp_2", "Status_2", "AnalogValue3", "_1stStage"]);
    assert_eq!(image(&project(&manifest.text())).app().devices[0].remote_points().len(), 5);
}
