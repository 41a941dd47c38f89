//! Notes for the porting report what whole scripts leave to the vendor's controller. The topics are in `porting.txt`.

use std::collections::BTreeSet;

use plantroom_frontend::ir::{Builder, qualify};

use super::objects::Class;
use super::syntax::WmproScript;

/// `scripts` are those of the program `path`.
pub fn note_scripts(scripts: &[&WmproScript], path: &str, builder: &mut Builder) {
    if builder.porting.is_none() {
        return;
    }
    let definitions = scripts.iter().flat_map(|script| &script.definitions);
    let defined: BTreeSet<_> = definitions.filter_map(|definition| definition.object).collect();
    for script in scripts {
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
