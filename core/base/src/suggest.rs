//! Names in messages: "did you mean", and lists of choices.

/// The candidate that `wrong` most likely stands for, if any is close.
pub fn nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = wrong.to_lowercase();
    let length = lower.chars().count();
    let tolerance = (length / 3).clamp(1, 3).min(length.saturating_sub(1));
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let lacks_prefix = candidate.strip_suffix(&lower).is_some_and(|rest| rest.ends_with('.'));
        if lacks_prefix {
            Some(1)
        } else if length > MAX_LENGTH || candidate.chars().count().abs_diff(length) > tolerance {
            None
        } else {
            Some(strsim::osa_distance(&lower, &candidate)).filter(|&edits| edits <= tolerance)
        }
    };
    let close = candidates.into_iter().filter(|&candidate| candidate != wrong);
    let scored = close.filter_map(|candidate| Some((distance(candidate)?, candidate)));
    scored.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

/// "; did you mean `X`?" to end a sentence with, or nothing.
pub fn hint<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(wrong, candidates).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// "`a`, `b` or `c`", cut short where there are many.
pub fn list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let mut words: Vec<_> = words.into_iter().take(21).map(|word| format!("`{word}`")).collect();
    if let Some(last) = words.get_mut(20) {
        *last = "others".to_owned();
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// The name that a table of choices gives `value`.
pub fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name)
}

/// The choice that a user named, or a message that lists them.
pub fn choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, String> {
    let chosen = choices.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice);
    chosen.ok_or_else(|| format!("choose {}", list(choices.iter().map(|&(known, _)| known))))
}

/// Comparing takes quadratic time, and nobody types a longer name.
const MAX_LENGTH: usize = 200;

/// A type whose values a user picks by name.
pub trait Choices: Copy + 'static {
    const CHOICES: &'static [(&'static str, Self)];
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
