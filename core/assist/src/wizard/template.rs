//! The wizard's templates: their sections, and filling them in.

use std::collections::BTreeMap;

use minijinja::syntax::SyntaxConfig;
use minijinja::{Environment, UndefinedBehavior, Value};

use super::error::WizardError;
use super::sensors::{Scale, written};

/// What every application shares: the common questions and points, and a section for each file of the project.
pub const FRAME: &str = include_str!("frame.txt");

/// Each application's id and template, in the order in which they are offered.
pub const TEMPLATES: [(&str, &str); 14] = [
    ("air-handler", include_str!("templates/air-handler.txt")),
    ("rooftop", include_str!("templates/rooftop.txt")),
    ("chiller", include_str!("templates/chiller.txt")),
    ("fan-coil", include_str!("templates/fan-coil.txt")),
    ("vav", include_str!("templates/vav.txt")),
    ("pumps", include_str!("templates/pumps.txt")),
    ("lighting", include_str!("templates/lighting.txt")),
    ("power", include_str!("templates/power.txt")),
    ("ventilators", include_str!("templates/ventilators.txt")),
    ("thermostat", include_str!("templates/thermostat.txt")),
    ("touch-screen", include_str!("templates/touch-screen.txt")),
    ("conversion", include_str!("templates/conversion.txt")),
    ("alarms", include_str!("templates/alarms.txt")),
    ("blank", include_str!("templates/blank.txt")),
];

/// What a template can refer to, by name.
pub type Context = BTreeMap<String, Value>;

/// Each section's name and body.
pub fn sections(template: &str) -> impl Iterator<Item = (&str, &str)> {
    template.split("=== ").filter_map(|part| part.split_once('\n'))
}

/// The body of one section; empty where the template has none of that name.
pub fn section<'t>(template: &'t str, name: &str) -> &'t str {
    sections(template).find(|(known, _)| *known == name).map_or("", |(_, body)| body)
}

/// Fills in a section, which can put a number of °C into the controller's `scale` with `degrees(21)`, and one of the
/// controller's temperatures into °C with `celsius("Main.ROOM_WANTED")`.
pub fn render(section: &str, context: &Context, scale: Scale) -> Result<String, WizardError> {
    let mistake = |error: minijinja::Error| WizardError::Template(error.to_string());
    let syntax = SyntaxConfig::builder().trim_blocks(true).keep_trailing_newline(true).build();
    let mut environment = Environment::new();
    // The frame may ask whether something is there, but a misspelt name must not print as nothing.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_syntax(syntax.map_err(mistake)?);
    environment.add_function("degrees", move |celsius: f64| written(scale.temperature(celsius)));
    environment.add_function("celsius", move |name: String| scale.expression_in_celsius(&name));
    environment.render_str(section, Value::from(context.clone())).map_err(mistake)
}
