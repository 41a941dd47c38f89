//! Random text from a table of rules.

use proptest::prelude::*;

/// Below this depth every rule gives its first form, so that the text ends.
const MAX_DEPTH: u32 = 9;
/// How many choices are drawn for each rule that the first form names.
const CHOICES_FOR_A_RULE: usize = 24;

/// Each rule's name and its forms. In a form, `$name` stands for that rule, and `$3name` for it three times.
///
/// A form that stands twice is drawn twice as often. Failures shrink towards the first form, which must not lead
/// back to its own rule. Of two rules with one name, the first holds.
pub type Rules = &'static [(&'static str, &'static [&'static str])];

/// `form`, with each `$name` in it written out by the rules of `tables`.
pub fn text(form: &'static str, tables: &'static [Rules]) -> impl Strategy<Value = String> {
    let choices =
        prop::collection::vec(any::<u8>(), CHOICES_FOR_A_RULE * form.matches('$').count());
    choices.prop_map(move |choices| {
        let mut writer = Writer { tables, choices, text: String::new() };
        writer.write_form(form, 0);
        writer.text
    })
}

struct Writer {
    tables: &'static [Rules],
    /// Each picks one form. When they have run out, every rule gives its first.
    choices: Vec<u8>,
    text: String,
}

impl Writer {
    fn write_form(&mut self, form: &str, depth: u32) {
        let mut pieces = form.split('$');
        self.text += pieces.next().unwrap_or_default();
        for piece in pieces {
            let named = piece.trim_start_matches(|first: char| first.is_ascii_digit());
            let count = piece[..piece.len() - named.len()].parse().unwrap_or(1);
            let after = named.trim_start_matches(|first: char| first.is_ascii_lowercase());
            for _ in 0..count {
                self.write_rule(&named[..named.len() - after.len()], depth + 1);
            }
            self.text += after;
        }
    }

    fn write_rule(&mut self, name: &str, depth: u32) {
        let mut rules = self.tables.iter().copied().flatten();
        let Some(&(_, forms)) = rules.find(|(known, _)| *known == name) else {
            panic!("there is no rule `{name}`");
        };
        let choice = if depth > MAX_DEPTH { 0 } else { self.choices.pop().unwrap_or_default() };
        self.write_form(forms[usize::from(choice) % forms.len()], depth);
    }
}
