//! Each application's plant picture.
//!
//! A file under `pictures/` is Jinja, and sets three things: the `drawing`, which is lines of symbols; its `height`;
//! and the `tiles` to go under it, each with a key, a point and a label. `macros.txt` goes before it, and `frame.txt`
//! makes the file of them.

/// Where the picture goes in the project.
pub const PATH: &str = "plant.picture";

const MACROS: &str = include_str!("pictures/macros.txt");
const FRAME: &str = include_str!("pictures/frame.txt");

/// By the applications' ids.
const DRAWINGS: [(&str, &str); 14] = [
    ("air-handler", include_str!("pictures/air-handler.txt")),
    ("rooftop", include_str!("pictures/rooftop.txt")),
    ("chiller", include_str!("pictures/chiller.txt")),
    ("fan-coil", include_str!("pictures/fan-coil.txt")),
    ("vav", include_str!("pictures/vav.txt")),
    ("pumps", include_str!("pictures/pumps.txt")),
    ("lighting", include_str!("pictures/lighting.txt")),
    ("power", include_str!("pictures/power.txt")),
    ("ventilators", include_str!("pictures/ventilators.txt")),
    ("thermostat", include_str!("pictures/thermostat.txt")),
    ("touch-screen", include_str!("pictures/touch-screen.txt")),
    ("conversion", include_str!("pictures/conversion.txt")),
    ("alarms", include_str!("pictures/alarms.txt")),
    ("blank", include_str!("pictures/blank.txt")),
];

/// The whole template of an application's picture.
pub fn template(id: &str) -> String {
    let drawing = DRAWINGS.iter().find(|(known, _)| *known == id).map_or("", |(_, text)| text);
    [MACROS, drawing, FRAME].concat()
}
