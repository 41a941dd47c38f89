//! The shapes of `plantroom_core::suggest`.

use super::*;

fn call_nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    suggest::nearest(wrong, candidates)
}

fn call_hint<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    suggest::hint(wrong, candidates)
}

fn call_list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    suggest::list(words)
}

fn call_name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    suggest::name_of(choices, value)
}

fn call_choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, String> {
    suggest::choose(choices, name)
}
