//! Every kind of problem. A code keeps its meaning for good; `docs/diagnostics.md` lists them.

use strum::{IntoStaticStr, VariantArray};

/// An error keeps the project from compiling, and a warning does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A kind of problem. Its id starts with `E` for an error and with `W` for a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr, VariantArray)]
pub enum Code {
    // The project file, and the files that it names.
    #[strum(serialize = "E0101")]
    TomlSyntax,
    #[strum(serialize = "E0102")]
    UnknownKey,
    #[strum(serialize = "E0103")]
    WrongValue,
    #[strum(serialize = "E0104")]
    MissingKey,
    #[strum(serialize = "E0105")]
    UnknownFormat,
    #[strum(serialize = "E0106")]
    MissingFile,
    #[strum(serialize = "E0107")]
    UnknownResource,
    #[strum(serialize = "E0108")]
    WrongWire,
    #[strum(serialize = "E0109")]
    UnknownLanguage,
    #[strum(serialize = "E0110")]
    NoProgram,
    #[strum(serialize = "W0111")]
    UnusedFile,
    #[strum(serialize = "W0112")]
    Unconfigured,
    #[strum(serialize = "E0113")]
    WrongBus,
    #[strum(serialize = "E0114")]
    Overlap,

    // Words and grammar.
    #[strum(serialize = "E0201")]
    StrayCharacter,
    #[strum(serialize = "E0202")]
    UnclosedString,
    #[strum(serialize = "E0203")]
    WrongNumber,
    #[strum(serialize = "E0204")]
    Unexpected,
    #[strum(serialize = "E0205")]
    MissingSemicolon,
    #[strum(serialize = "E0206")]
    UnclosedBlock,
    #[strum(serialize = "E0207")]
    LowerCaseKeyword,
    #[strum(serialize = "E0208")]
    ForeignSyntax,
    #[strum(serialize = "E0209")]
    ReservedName,

    // Names and meaning.
    #[strum(serialize = "E0301")]
    UnknownName,
    #[strum(serialize = "E0302")]
    DuplicateName,
    #[strum(serialize = "E0303")]
    WrongAssignment,
    #[strum(serialize = "E0304")]
    ReadOnly,
    #[strum(serialize = "E0305")]
    NotAValue,
    #[strum(serialize = "E0306")]
    UnknownMember,
    #[strum(serialize = "E0307")]
    NotCallable,
    #[strum(serialize = "E0308")]
    Recursion,
    #[strum(serialize = "E0309")]
    WrongArguments,
    #[strum(serialize = "E0310")]
    OutOfRange,
    #[strum(serialize = "E0311")]
    WrongBinding,
    #[strum(serialize = "E0312")]
    UnknownApplication,
    #[strum(serialize = "E0313")]
    Private,
    #[strum(serialize = "E0314")]
    NotAStatement,
    #[strum(serialize = "E0315")]
    Unsupported,

    #[strum(serialize = "W0316")]
    RefusedByDevice,
    #[strum(serialize = "W0317")]
    SkippedFile,
    #[strum(serialize = "W0318")]
    NoEffect,
    #[strum(serialize = "W0319")]
    Precedence,

    #[strum(serialize = "W0320")]
    WrongScenario,

    // Limits.
    #[strum(serialize = "E0401")]
    TooDeep,
    #[strum(serialize = "E0402")]
    TooLarge,
    #[strum(serialize = "E0403")]
    TickTooLong,

    // Failures.
    #[strum(serialize = "W0501")]
    NoPlan,

    // Pictures.
    #[strum(serialize = "W0601")]
    WrongPicture,

    // Links.
    #[strum(serialize = "W0130")]
    TopicTaken,

    // Units.
    #[strum(serialize = "W0701")]
    UnitMismatch,

    // Stand-ins.
    #[strum(serialize = "W0502")]
    Unwired,

    // Vendors' languages.
    #[strum(serialize = "W0340")]
    Doubtful,
    #[strum(serialize = "W0330")]
    SecondWriter,
}

impl Code {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Like `E0101`.
    pub fn id(self) -> &'static str {
        self.into()
    }

    pub fn severity(self) -> Severity {
        if self.id().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}
