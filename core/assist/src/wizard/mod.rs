//! The application wizard: from a few answers to a project with its scripts, a plant model, rules, scenarios and
//! a picture.
//!
//! An application is a file under `templates/`. Its sections start with `=== name`: `about` is TOML, and
//! the others are Jinja. `frame.txt` turns them into files, and holds what they share: questions, the checks
//! of sensors and contacts, and the rules about those.

mod application;
mod error;
mod picture;
mod points;
mod question;
mod sensors;
mod template;

pub use application::{Application, applications};
pub use error::{AnswerError, WizardError};
pub use points::Point;
pub use question::{Answers, Question, QuestionKind};
pub use sensors::SENSORS;
