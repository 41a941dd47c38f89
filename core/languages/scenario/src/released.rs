//! Released items that something else has replaced. They stay so that programs written against them still compile.

use plantroom_model::app::Points;

use crate::condition::{Condition, ConditionError};

impl Condition {
    #[deprecated(note = "use `Condition::compile`")]
    pub fn parse(text: &str, points: &Points) -> Result<Self, String> {
        Self::compile(text, points).map_err(String::from)
    }
}

impl From<ConditionError> for String {
    fn from(error: ConditionError) -> Self {
        error.to_string()
    }
}
