//! What a gateway stores of a program that resumes after a restart.

use std::collections::BTreeMap;

use plantroom_base::time::WallTime;
use plantroom_model::app::Tally;
use serde::{Deserialize, Serialize};

use crate::hidden_slots::HiddenValues;

/// All of one program's state that is not kept in any case. A gateway stores it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProgramMemory {
    pub(crate) saved: WallTime,
    /// Its channels and variables, but for those that are as they start.
    pub(crate) values: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) tallies: BTreeMap<String, Tally>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) buffers: BTreeMap<String, Vec<f64>>,
    /// The slots that no user sees, by label.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) hidden: HiddenValues,
    /// Whether it had worked its outputs out, and was not still waiting to.
    pub(crate) has_outputs: bool,
}
