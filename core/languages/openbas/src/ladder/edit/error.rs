//! Why an edit of the ladder is refused. A refused edit changes nothing.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error("select a rung or one of its parts first")]
    NothingSelected,
    #[error(
        "OpenBAS runs this statement as one whole, so its rung takes no other parts; \
         change its text, or use its result on another rung"
    )]
    WholeStatement,
    #[error("a branch goes around contacts, and this rung has none yet")]
    NothingToBranch,
    #[error("contacts and comparisons stand in the condition, and outputs by the right rail")]
    WrongSide,
    #[error("this has no opposite")]
    NoOpposite,
    #[error("a rung needs an output; change this one, or delete the whole rung")]
    LastOutput,
    #[error("`{0}` is an output of this rung already")]
    OutputTwice(String),
    #[error(
        "a coil or a delay cannot stand behind `ELSE`; \
         use a negated coil or an off delay among the other outputs"
    )]
    BehindElse,
    #[error("a jump or an end must be the last output, since those after it would never run")]
    AfterJump,
    #[error("schedules run before all other rungs wherever they stand, so they are always on top")]
    ScheduleOrder,
    #[error("the rung cannot go any further")]
    NoFurther,
    #[error("that would leave rungs after an `END`, where they never run")]
    Unreachable,
    #[error("that line is no rung; write it in the script")]
    NotARung,
    #[error("fill in “{0}”")]
    Missing(&'static str),
    #[error("`{0}` cannot stand in “{1}”")]
    Unexpected(String, &'static str),
    #[error("`{name}` is not defined; to name a free object, write `{name} = {example}`")]
    UnknownName { name: String, example: String },
    #[error("`{object}` is called `{name}` already")]
    NamedAlready { object: String, name: String },
    #[error("`{0}` holds a branch of a rung; choose another bit")]
    BitOfBranch(String),
    #[error("`{operand}` is {what}, but {needed}")]
    WrongObject { operand: String, what: &'static str, needed: &'static str },
    #[error("a delay is 0.1 to 999.9 seconds, or a whole number of seconds up to 9999")]
    WrongTime,
    #[error("this needs {0} for itself, and the program has none left")]
    NoneLeft(&'static str),
    /// In the compiler's words.
    #[error("{0}")]
    DoesNotCompile(String),
}
