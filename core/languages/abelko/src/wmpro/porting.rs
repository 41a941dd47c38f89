//! Notes for the porting report what whole scripts leave to the vendor's controller. The topics are in `porting.txt`.

use std::collections::BTreeSet;

use plantroom_frontend::ir::{Builder, qualify};

use super::objects::Class;
use super::syntax::{Definition, Initiator, Property, WmproScript};
use crate::script::lexer::TokenKind;

/// `scripts` are those of the program `path`.
pub fn note_scripts(scripts: &[&WmproScript], path: &str, builder: &mut Builder) {
    if builder.porting.is_none() {
        return;
    }
    let definitions = scripts.iter().flat_map(|script| &script.definitions);
    let defined: BTreeSet<_> = definitions.filter_map(|definition| definition.object).collect();
    for script in scripts {
        for definition in &script.definitions {
            note_definition(definition, builder);
        }
        for &span in &script.device_ranges {
            builder.note_topic("automatic-devices", span);
        }
        for (object, &span) in script.objects.iter().filter(|(object, _)| !defined.contains(object))
        {
            match object.class {
                Class::Channel => {
                    builder.note_wire("undefined-channels", span, qualify(path, object.name()));
                }
                Class::Parameter | Class::Alarm | Class::Curve | Class::Calendar => {
                    builder.note_topic("undefined-settings", span);
                }
                Class::Device | Class::Database | Class::LogEntry => {}
            }
        }
    }
}

fn note_definition(definition: &Definition, builder: &mut Builder) {
    for property in &definition.properties {
        if definition.object.is_some() && property.initiator != Initiator::Always {
            builder.note_topic("initiators", property.span());
        }
        if has_arithmetic(property) {
            builder.note_topic("define-expressions", property.span());
        }
    }
}

fn has_arithmetic(property: &Property) -> bool {
    // In a list, a minus after a number may start the next number.
    let has_one_number = matches!(property.key.text, "CONSTANT" | "SCALE" | "OFFSET" | "VALUE");
    let is_time = matches!(property.key.text, "UPDATE" | "INTERVALL" | "TIME");
    property.tokens.iter().skip(1).any(|token| match token.kind {
        TokenKind::Symbol("*" | "/" | "^") => true,
        TokenKind::Symbol("+") => !is_time,
        TokenKind::Symbol("-") => has_one_number,
        _ => token.text == "MOD",
    })
}
