//! Which of this crate's languages a file is in, and what their front ends have in common.

use plantroom_base::project::{Project, has_extension};
use plantroom_frontend::Lowering;
use plantroom_model::manifest::Manifest;
use plantroom_vm::Unary;

/// Starts the one lowering that the three languages share. See [`plantroom_frontend::FrontEnd::begin`].
pub type BeginLowering = for<'a> fn(&'a Project, &Manifest) -> Box<dyn Lowering + 'a>;

/// One of this crate's languages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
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

    /// Whether a value is rounded to a 32-bit float before `function` takes it.
    ///
    /// A WMPro has no other numbers, so there 2.3 × 100 is 230, and not just below it.
    pub fn rounds_before(self, function: Unary) -> bool {
        self == Self::Wmpro && matches!(function, Unary::Floor | Unary::Ceil | Unary::Round)
    }

    /// The one that a file's extension stands for.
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
