//! Why a run pauses by itself.

#[derive(Debug)]
pub enum Pause {
    /// At a breakpoint, or after a step to the next statement.
    Halted,
    TimeIsUp,
    ConditionHolds,
    AlarmRaised {
        name: String,
    },
    RecordingEnded,
    ScenarioEnded,
    RuleBroken {
        name: String,
    },
    NoStatementRan,
}

impl Pause {
    /// What the user is told. It is empty where the IDE shows the reason anyway.
    pub fn note(&self) -> String {
        match self {
            Self::Halted | Self::TimeIsUp => String::new(),
            Self::ConditionHolds => "The condition holds".to_owned(),
            Self::AlarmRaised { name } => format!("{name} is active"),
            Self::RecordingEnded => "The recording ends here".to_owned(),
            Self::ScenarioEnded => "The scenario ends here".to_owned(),
            Self::RuleBroken { name } => format!("The rule “{name}” is broken here"),
            Self::NoStatementRan => "No statement ran for an hour".to_owned(),
        }
    }
}
