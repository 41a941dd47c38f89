//! What becomes of a full name.

#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    Kept,
    Renamed(String),
    Gone,
}

/// Tells the fate of any full name.
pub type Judge<'j> = &'j dyn Fn(&str) -> Fate;

/// `Unit.Fan.Running` is within itself, within `Unit.Fan`, and within `Unit`.
pub fn is_within(name: &str, owner: &str) -> bool {
    name.strip_prefix(owner).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl Fate {
    /// That of `name`, where `old` and all within it are renamed.
    pub fn after_renaming(name: &str, old: &str, new: &str) -> Self {
        if !is_within(name, old) {
            return Self::Kept;
        }
        Self::Renamed(format!("{new}{}", &name[old.len()..]))
    }
}
