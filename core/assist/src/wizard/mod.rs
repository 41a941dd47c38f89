//! The application wizard: from a few answers to a project with its scripts, a plant model, scenarios and
//! a picture.
//!
//! An application is a file under `templates/`. Its sections start with `=== name`: `about` is TOML, and
//! the others are Jinja. `frame.txt` turns them into files, and holds the questions that they share.

mod application;
mod error;
mod picture;
mod points;
mod question;
mod template;

pub use application::{Application, applications};
pub use error::{AnswerError, WizardError};
pub use points::{Point, SENSORS};
pub use question::{Answers, Question, QuestionKind};
