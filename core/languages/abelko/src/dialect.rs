//! Which of this crate's languages a file is in.

use plantroom_base::project::has_extension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ultra,
    Diagram,
    Wmpro,
}

impl Dialect {
    /// What `--lang` and the project file call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ultra => "ultra",
            Self::Diagram => "diagram",
            Self::Wmpro => "wmpro",
        }
    }

    pub fn of_path(path: &str) -> Option<Self> {
        if has_extension(path, &["upg"]) {
            Some(Self::Ultra)
        } else if has_extension(path, &["fbd"]) {
            Some(Self::Diagram)
        } else if has_extension(path, &["gps", "gpss"]) {
            Some(Self::Wmpro)
        } else {
            None
        }
    }
}
