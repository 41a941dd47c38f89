//! Random text from a table of rules.

use proptest::prelude::*;

/// Below this depth every rule gives its first form, so that the text ends.
const MAX_DEPTH: u32 = 9;

/// Each rule's name and its forms. In a form, `$name` stands for that rule, and `$3name` for it three times.
///
/// A form that stands twice is drawn twice as often. Failures shrink towards the first form, which must not lead
/// back to its own rule. Of two rules with one name, the first holds.
pub type Rules = &'static [(&'static str, &'static [&'static str])];

/// `form`, with each `$name` in it written out by the rules of `tables`.
pub fn text(form: &'static str, tables: &'static [Rules]) -> BoxedStrategy<String> {
    filled(form, tables, 0)
}

fn filled(form: &'static str, tables: &'static [Rules], depth: u32) -> BoxedStrategy<String> {
    let mut pieces = form.split('$');
    let mut parts = vec![literal(pieces.next().unwrap_or_default())];
    for piece in pieces {
        let named = piece.trim_start_matches(|first: char| first.is_ascii_digit());
        let count = piece[..piece.len() - named.len()].parse().unwrap_or(1);
        let after = named.trim_start_matches(|first: char| first.is_ascii_lowercase());
        let name = &named[..named.len() - after.len()];
        for _ in 0..count {
            parts.push(drawn(name, tables, depth + 1));
        }
        parts.push(literal(after));
    }
    parts.prop_map(|parts| parts.concat()).boxed()
}

fn drawn(name: &str, tables: &'static [Rules], depth: u32) -> BoxedStrategy<String> {
    let mut rules = tables.iter().copied().flatten();
    let Some(&(_, forms)) = rules.find(|(known, _)| *known == name) else {
        panic!("there is no rule `{name}`");
    };
    if depth > MAX_DEPTH {
        return filled(forms[0], tables, depth);
    }
    prop::sample::select(forms).prop_flat_map(move |form| filled(form, tables, depth)).boxed()
}

fn literal(text: &'static str) -> BoxedStrategy<String> {
    Just(text.to_owned()).boxed()
}
