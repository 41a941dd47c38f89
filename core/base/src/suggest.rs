//! Names in messages: "did you mean", and lists of choices.

/// Comparing takes quadratic time, and nobody types a longer name.
const MAX_LENGTH: usize = 200;

/// How many words a list spells out before it ends in "others".
const MAX_LISTED: usize = 20;

/// A type whose values a user picks by name.
pub trait Choices: Copy + 'static {
    const CHOICES: &'static [(&'static str, Self)];
}

/// A table of choices: each variant with its name, in the order in which a user is offered them.
///
/// The names are those that `strum::IntoStaticStr` derives with `#[strum(const_into_str)]`. The order is given here
/// because that of the enum itself may be part of a stored format.
#[macro_export]
macro_rules! named {
    ($($variant:expr),+ $(,)?) => {
        [$(($variant.into_str(), $variant)),+]
    };
}

/// The user named something that is not among the choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("choose {}", list(choices.iter().map(String::as_str)))]
pub struct UnknownChoice {
    pub choices: Vec<String>,
}

/// The candidate that `wrong` most likely stands for, if any is close. Of equally close ones, it is the first.
pub fn nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = wrong.to_lowercase();
    let mut lower_candidate = String::new();
    let mut best = None;
    let mut fewest_edits = usize::MAX;
    for candidate in candidates {
        if candidate == wrong {
            continue;
        }
        write_in_lower_case(candidate, &mut lower_candidate);
        if let Some(edits) = edits_if_close(&lower, &lower_candidate, fewest_edits)
            && edits < fewest_edits
        {
            best = Some(candidate);
            fewest_edits = edits;
        }
    }
    best
}

/// "; did you mean `X`?" to end a sentence with, or nothing.
pub fn hint<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(wrong, candidates) {
        Some(name) => format!("; did you mean `{name}`?"),
        None => String::new(),
    }
}

/// "`a`, `b` or `c`", cut short where there are many.
pub fn list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let mut words = words.into_iter();
    let mut listed: Vec<String> =
        words.by_ref().take(MAX_LISTED).map(|word| format!("`{word}`")).collect();
    if listed.len() == MAX_LISTED && words.next().is_some() {
        listed.push("others".to_owned());
    }
    match listed.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => listed.concat(),
    }
}

/// The name that a table of choices gives `value`, or nothing.
pub fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name)
}

/// The choice that a user named.
pub fn choice_named<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, UnknownChoice> {
    if let Some(&(_, choice)) = choices.iter().find(|(known, _)| *known == name) {
        return Ok(choice);
    }
    Err(UnknownChoice { choices: choices.iter().map(|&(known, _)| known.to_owned()).collect() })
}

/// Uses `lower`'s room again, since a project may have a hundred thousand names.
fn write_in_lower_case(text: &str, lower: &mut String) {
    if text.is_ascii() {
        text.clone_into(lower);
        lower.make_ascii_lowercase();
    } else {
        *lower = text.to_lowercase();
    }
}

/// How many slips of the keyboard turn `candidate` into `wrong`, if they are few for its length.
/// A candidate that plainly needs `to_beat` or more is not measured.
fn edits_if_close(wrong: &str, candidate: &str, to_beat: usize) -> Option<usize> {
    // `Outdoor` for `Heat.Outdoor` counts as one slip.
    let lacks_prefix = candidate.strip_suffix(wrong).is_some_and(|prefix| prefix.ends_with('.'));
    if lacks_prefix {
        return Some(1);
    }
    // A third of the name may be wrong, but never all of it.
    let length = wrong.chars().count();
    let tolerance = (length / 3).clamp(1, 3).min(length.saturating_sub(1));
    if length > MAX_LENGTH || candidate.chars().count().abs_diff(length) > tolerance {
        return None;
    }
    let at_least = lacking_characters(wrong, candidate);
    if at_least > tolerance || at_least >= to_beat {
        return None;
    }
    let edits = strsim::osa_distance(wrong, candidate);
    (edits <= tolerance).then_some(edits)
}

/// How many characters of `wrong` have no partner anywhere in `candidate`. Each takes a slip, and counting them is
/// far quicker than measuring. Characters that share a counter can only make the result smaller.
fn lacking_characters(wrong: &str, candidate: &str) -> usize {
    let mut spare = [0_u16; 128];
    for character in candidate.chars() {
        spare[character as usize % 128] += 1;
    }
    let mut lacking = 0;
    for character in wrong.chars() {
        match &mut spare[character as usize % 128] {
            0 => lacking += 1,
            count => *count -= 1,
        }
    }
    lacking
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_case_and_missing_prefixes_are_found() {
        let names = ["Heat.Outdoor", "Setpoint", "x"];
        assert_eq!(nearest("Setpiont", names), Some("Setpoint"));
        assert_eq!(nearest("SETPOINT", names), Some("Setpoint"));
        assert_eq!(nearest("Outdoor", names), Some("Heat.Outdoor"));
        assert_eq!(nearest("Pump", names), None);
        assert_eq!(nearest("y", names), None);
    }
}
