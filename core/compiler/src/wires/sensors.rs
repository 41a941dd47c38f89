//! Inputs that a script has set up for a sensor: their signal's conversion, and their calibration.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::unit;
use plantroom_frontend::ir::{Body, Builder, Conversion, Script, Value};
use plantroom_model::app::{App, ChannelId, Point, Resource, Role};

/// What `sink` does with a value in the unit of `source`, if it converts that.
pub fn conversion(builder: &Builder, sink: ChannelId, source: &Point) -> Option<Conversion> {
    let conversions = builder.conversions.get(&sink)?;
    let presentation = match source.resource {
        Resource::Channel(id) => {
            let channel = &builder.app.channels[id.index()];
            // An output that is scaled on its way out is not in its own unit on the wire.
            let is_scaled = channel.settings.scale != 1.0 || channel.settings.offset != 0.0;
            if is_scaled && channel.role != Role::Input {
                return None;
            }
            &channel.settings.presentation
        }
        Resource::Parameter(id) => &builder.app.parameters[id.index()].settings.presentation,
        _ => return None,
    };
    let unit = unit::symbol(&presentation.unit)?;
    conversions.iter().copied().find(|conversion| conversion.signal_unit == unit)
}

/// Warns at `span` if the conversion rests on no published table.
pub fn report_doubt(conversion: Conversion, span: Span, builder: &mut Builder) {
    let Some(doubt) = conversion.doubt else { return };
    let message = format!("this wire's signal is converted by an estimated curve: {doubt}");
    let help = "compare the reading with a thermometer over the range that the plant uses, \
        or wire the input from a temperature";
    builder.report(Diagnostic::new(Code::Doubtful, span, message).help(help));
}

/// Adds the code of the conversion to `body`.
pub fn convert(
    conversion: Conversion,
    source: &Point,
    body: &mut Body,
    builder: &mut Builder,
) -> Value {
    let mut script = Script { builder, body: std::mem::take(body) };
    let value = script.value((conversion.formula)(source.slot.into()));
    *body = script.body;
    value
}

/// An input that no wire feeds starts as if it had been set to its first value.
pub fn calibrate_first_values(app: &mut App) {
    for channel in app.channels.iter().filter(|channel| channel.is_free_input()) {
        if channel.calibration.is_none() {
            continue;
        }
        let first = channel.calibrated(channel.settings.initial);
        app.code.slots[channel.latch.index()] = first;
        app.code.slots[channel.latch.written().index()] = first;
    }
}
