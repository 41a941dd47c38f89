//! `#STRING` and its kin. No instruction reads a text, so they are for the people who look at the program's values.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Script, qualify};
use plantroom_model::app::Role;

use crate::syntax::NumberedText;

/// Makes a channel of each text. As with a device's text, its number is its length.
pub fn declare(script: &mut Script, path: &str, texts: &[NumberedText]) {
    let mut by_id = BTreeMap::new();
    for NumberedText { id, text } in texts {
        if let Some(earlier) = by_id.insert(id, text)
            && earlier.value != text.value
        {
            let message = format!("a later text has the number {id} too, and replaces this one");
            let replaced = Diagnostic::new(Code::NoEffect, earlier.span, message);
            script.builder.report(replaced.related(text.span, "here"));
        }
    }
    for (id, text) in by_id {
        let channel =
            script.builder.channel(qualify(path, &format!("STRING[{id}]")), Role::Internal);
        script.builder.app.channels[channel.index()].text = Some(text.value.clone());
        // A push brings the length of the old text along, so a first value would not do.
        script.put(channel, text.value.chars().count() as f64);
    }
}
