//! A contact, a coil or a box as a user describes it: its kind, and up to two texts in the script's own words.

/// What is filled in to make a part of a rung, or to change one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    pub kind: Kind,
    /// An object or its name. `PUMP = BO_1` gives the object a new name as well.
    pub operand: String,
    /// What it is compared with or set to, or a delay's seconds. Empty for the other kinds.
    pub setting: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// It passes power while its bit is on, or once its timer has run out.
    Contact,
    NegatedContact,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    Equal,
    Unequal,
    Good,
    NotGood,
    Coil,
    NegatedCoil,
    Set,
    Reset,
    /// A timer that counts while it has power, and is full while it has none.
    OnDelay,
    /// A timer that counts while it has no power.
    OffDelay,
    Assignment,
    /// Any other output. Its operand is its whole text.
    Action,
    /// A rung that is one whole in OpenBAS, like a schedule. Its operand is its whole text.
    #[default]
    Statement,
}

impl Element {
    pub fn new(kind: Kind, operand: impl Into<String>) -> Self {
        Self { kind, operand: operand.into(), setting: String::new() }
    }

    pub fn with(self, setting: impl Into<String>) -> Self {
        Self { setting: setting.into(), ..self }
    }

    /// In words, for a screen reader and a status line.
    pub fn describe(&self) -> String {
        let Self { kind, operand, setting } = self;
        match kind {
            Kind::OnDelay | Kind::OffDelay => format!("{} {operand}, {setting} s", kind.label()),
            Kind::Assignment => format!("{} {operand} = {setting}", kind.label()),
            _ if kind.is_comparison() => {
                format!("{operand} {} {setting}", kind.label().to_lowercase())
            }
            _ => format!("{} {operand}", kind.label()),
        }
    }
}

impl Kind {
    /// Those that stand in a rung's condition.
    pub const TESTS: &[Self] = &[
        Self::Contact,
        Self::NegatedContact,
        Self::Greater,
        Self::GreaterOrEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Equal,
        Self::Unequal,
        Self::Good,
        Self::NotGood,
    ];
    /// Those that stand by the right rail.
    pub const OUTPUTS: &[Self] = &[
        Self::Coil,
        Self::NegatedCoil,
        Self::Set,
        Self::Reset,
        Self::OnDelay,
        Self::OffDelay,
        Self::Assignment,
        Self::Action,
    ];

    pub fn is_test(self) -> bool {
        Self::TESTS.contains(&self)
    }

    pub fn is_comparison(self) -> bool {
        self.comparison_symbol().is_some()
    }

    /// The kinds that can take its place, itself among them.
    pub fn alternatives(self) -> &'static [Self] {
        match self {
            Self::Statement => &[Self::Statement],
            _ if self.is_test() => Self::TESTS,
            _ => Self::OUTPUTS,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Contact => "Normally open contact",
            Self::NegatedContact => "Normally closed contact",
            Self::Greater => "Greater than",
            Self::GreaterOrEqual => "At least",
            Self::Less => "Less than",
            Self::LessOrEqual => "At most",
            Self::Equal => "Equal to",
            Self::Unequal => "Not equal to",
            Self::Good => "Good quality",
            Self::NotGood => "Bad quality",
            Self::Coil => "Coil",
            Self::NegatedCoil => "Negated coil",
            Self::Set => "Set coil",
            Self::Reset => "Reset coil",
            Self::OnDelay => "On delay",
            Self::OffDelay => "Off delay",
            Self::Assignment => "Assignment",
            Self::Action => "Other action",
            Self::Statement => "Statement",
        }
    }

    /// What a form calls its operand.
    pub fn operand_label(self) -> &'static str {
        match self {
            Self::OnDelay | Self::OffDelay => "Timer",
            Self::Action | Self::Statement => "Text",
            _ => "Operand",
        }
    }

    /// What a form calls its setting. None where it has none.
    pub fn setting_label(self) -> Option<&'static str> {
        match self {
            Self::OnDelay | Self::OffDelay => Some("Seconds"),
            Self::Assignment => Some("Value"),
            _ if self.is_comparison() => Some("Compared with"),
            _ => None,
        }
    }

    pub(super) fn opposite(self) -> Option<Self> {
        const PAIRS: [(Kind, Kind); 8] = [
            (Kind::Contact, Kind::NegatedContact),
            (Kind::Greater, Kind::LessOrEqual),
            (Kind::Less, Kind::GreaterOrEqual),
            (Kind::Equal, Kind::Unequal),
            (Kind::Good, Kind::NotGood),
            (Kind::Coil, Kind::NegatedCoil),
            (Kind::Set, Kind::Reset),
            (Kind::OnDelay, Kind::OffDelay),
        ];
        let (one, other) = PAIRS.into_iter().find(|&(one, other)| self == one || self == other)?;
        Some(if self == one { other } else { one })
    }

    /// As a script writes it.
    pub(super) fn comparison_symbol(self) -> Option<&'static str> {
        Some(match self {
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            _ => return None,
        })
    }
}
