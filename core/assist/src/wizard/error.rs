//! Why the wizard wrote no project, in the words that the IDE and the command line show.

use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::suggest;

/// What stands between a set of answers and a project.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WizardError {
    /// `hint` names the nearest question, if one is near.
    #[error("there is no question `{key}`{hint}")]
    UnknownQuestion { key: String, hint: String },
    #[error("{label}: {reason}")]
    Answer { label: String, reason: AnswerError },
    #[error("`{0}` is not `name.` or `sensor.` and one of the inputs and outputs")]
    UnknownPoint(String),
    /// With the point's name.
    #[error("the sensor type of {0} is a number from 0 to 13")]
    SensorType(String),
    #[error("{0}")]
    NotAName(plantroom_model::manifest::InvalidName),
    #[error("`{0}` is a word of the language, and cannot be a name")]
    ReservedName(String),
    #[error("the name `{0}` is used twice")]
    NameTaken(String),
    #[error("{0}")]
    KeywordLanguage(plantroom_base::suggest::UnknownChoice),
    /// Points are named like keywords of the chosen language.
    #[error("{}", messages(.0))]
    Translation(Vec<Diagnostic>),
    /// The first thing that the compiler has to say of the project.
    #[error("{}", .0.message)]
    Compilation(Box<Diagnostic>),
    /// A mistake of ours, which no answer should reach. It holds what Jinja says.
    #[error("a template is wrong: {0}")]
    Template(String),
}

/// What is wrong with one answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum AnswerError {
    #[error("give a number from {least} to {most}")]
    Number { least: f64, most: f64 },
    #[error("give a whole number from {least} to {most}")]
    WholeNumber { least: f64, most: f64 },
    #[error("choose {}", suggest::list(.0.iter().map(String::as_str)))]
    Choice(Vec<String>),
    #[error("write it like `{example}`")]
    Form { example: String },
}

fn messages(diagnostics: &[Diagnostic]) -> String {
    let messages: Vec<_> = diagnostics.iter().map(|found| found.message.as_str()).collect();
    messages.join("; ")
}

/// For a caller that only shows the message.
impl From<WizardError> for String {
    fn from(error: WizardError) -> Self {
        error.to_string()
    }
}
