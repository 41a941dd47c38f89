//! Every kind of problem. A code keeps its meaning for good; `docs/diagnostics.md` lists them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($name:ident = $id:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code { $($name,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn id(self) -> &'static str {
                match self { $(Self::$name => $id,)* }
            }
        }
    };
}

codes! {
    TomlSyntax = "E0101",
    UnknownKey = "E0102",
    WrongValue = "E0103",
    MissingKey = "E0104",
    UnknownFormat = "E0105",
    MissingFile = "E0106",
    UnknownResource = "E0107",
    WrongWire = "E0108",
    UnknownLanguage = "E0109",
    NoProgram = "E0110",
    UnusedFile = "W0111",
    Unconfigured = "W0112",
    WrongBus = "E0113",
    Overlap = "E0114",

    StrayCharacter = "E0201",
    UnclosedString = "E0202",
    WrongNumber = "E0203",
    Unexpected = "E0204",
    MissingSemicolon = "E0205",
    UnclosedBlock = "E0206",
    LowerCaseKeyword = "E0207",
    ForeignSyntax = "E0208",
    ReservedName = "E0209",

    UnknownName = "E0301",
    DuplicateName = "E0302",
    WrongAssignment = "E0303",
    ReadOnly = "E0304",
    NotAValue = "E0305",
    UnknownMember = "E0306",
    NotCallable = "E0307",
    Recursion = "E0308",
    WrongArguments = "E0309",
    OutOfRange = "E0310",
    WrongBinding = "E0311",
    UnknownApplication = "E0312",
    Private = "E0313",
    NotAStatement = "E0314",
    Unsupported = "E0315",

    RefusedByDevice = "W0316",
    SkippedFile = "W0317",
    NoEffect = "W0318",
    Precedence = "W0319",

    WrongScenario = "W0320",

    TooDeep = "E0401",
    TooLarge = "E0402",
    TickTooLong = "E0403",
}

impl Code {
    pub fn severity(self) -> Severity {
        if self.id().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}
