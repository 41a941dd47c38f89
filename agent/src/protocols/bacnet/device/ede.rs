//! The device's objects as an Engineering Data Exchange (EDE) file, which workstations import. Its fields are
//! separated by semicolons, and the words for states are in a second file.

use bacnet_types::enums::ObjectType;
use plantroom_core::number;

use super::catalog::{Catalog, Kind, Object};
use crate::links::{Plan, ServedValue};

const COLUMNS: [&str; 16] = [
    "# keyname",
    "device obj.-instance",
    "object-name",
    "object-type",
    "object-instance",
    "description",
    "present-value-default",
    "min-present-value",
    "max-present-value",
    "settable",
    "supports COV",
    "hi-limit",
    "low-limit",
    "state-text-reference",
    "unit-code",
    "vendor-specific-address",
];

/// None for a bus on which the gateway is no device. `version` tells one app from another, and `date` is today's.
pub fn objects(plan: &Plan, version: &str, date: &str) -> Option<String> {
    let catalog = Catalog::of(plan)?;
    let mut file = line(["#Engineering-Data-Exchange - B.I.G.-EU"]);
    file += &line(["PROJECT_NAME", &plan.app_name]);
    file += &line(["VERSION_OF_REFERENCEFILE", version]);
    file += &line(["TIMESTAMP_OF_LAST_CHANGE", date]);
    file += &line(["AUTHOR_OF_LAST_CHANGE", "Plantroom"]);
    file += &line(["VERSION_OF_LAYOUT", "2.2"]);
    file += &line(["#mandatory"].into_iter().chain(["mandatory"; 4]).chain(["optional"; 11]));
    file += &line(COLUMNS);
    for object in &catalog.objects {
        file += &line(row(object, &catalog, plan).iter().map(String::as_str));
    }
    Some(file)
}

/// A multi-state value's instance is the number by which the list of objects refers to its words.
pub fn state_texts(plan: &Plan) -> Option<String> {
    let catalog = Catalog::of(plan)?;
    let mut file = line(["#State Text Reference"]);
    file += &line([
        "#Reference Number",
        "Text 1 or Inactive-Text",
        "Text 2 or Active-Text",
        "Text 3",
        "Text 4",
    ]);
    for (place, served) in
        plan.served.iter().enumerate().filter(|(_, served)| !served.states.is_empty())
    {
        let reference = catalog.served(place).id.instance_number().to_string();
        file += &line(std::iter::once(&reference).chain(&served.states).map(String::as_str));
    }
    Some(file)
}

fn row(object: &Object, catalog: &Catalog, plan: &Plan) -> [String; COLUMNS.len()] {
    let device = catalog.device.instance_number();
    let object_type = object.id.object_type();
    let instance = object.id.instance_number().to_string();
    let served = match object.kind {
        Kind::Value(place) | Kind::Schedule(place) => Some(&plan.served[place]),
        _ => None,
    };
    let is_value = matches!(object.kind, Kind::Value(_));
    let is_analog = object_type == ObjectType::ANALOG_VALUE;
    let [min, max] = match served {
        Some(served) if is_analog => limits(served),
        _ => Default::default(),
    };
    let yes_or_no = |holds| if holds { "Y" } else { "N" }.to_owned();
    [
        format!("{device}:{}", object.name),
        device.to_string(),
        object.name.clone(),
        object_type.to_raw().to_string(),
        instance.clone(),
        served.map(|served| served.presentation.description.clone()).unwrap_or_default(),
        String::new(),
        min,
        max,
        yes_or_no(is_value && served.is_some_and(|served| served.is_writable)),
        yes_or_no(is_value),
        String::new(),
        String::new(),
        if object_type == ObjectType::MULTI_STATE_VALUE { instance } else { String::new() },
        if is_analog { object.unit.to_string() } else { String::new() },
        String::new(),
    ]
}

/// The least and the greatest that can be sent.
fn limits(served: &ServedValue) -> [String; 2] {
    let mut limits = [served.range.min, served.range.max];
    if served.scale < 0.0 {
        limits.reverse();
    }
    limits.map(|limit| limit.map(|limit| number::exact(limit / served.scale)).unwrap_or_default())
}

/// Importers cut a line at each semicolon and know no quotes, so no field may hold one, or a line break.
fn line<'f>(fields: impl IntoIterator<Item = &'f str>) -> String {
    let plain =
        |field: &str| field.replace(';', ",").replace('"', "'").replace(char::is_control, " ");
    fields.into_iter().map(plain).collect::<Vec<_>>().join(";") + "\r\n"
}
