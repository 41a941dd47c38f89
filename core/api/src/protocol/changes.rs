//! The answer to `preview`.

use plantroom_model::app::SiteSetting;
use serde::{Deserialize, Serialize};

/// What a push would do to the running app.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Changes {
    /// The files that are new, changed or gone.
    pub files: Vec<String>,
    /// The values and buffers that start afresh.
    pub added: Vec<String>,
    /// Those whose state is lost.
    pub removed: Vec<String>,
    /// Those that stay, but get another value at once.
    pub reset: Vec<ValueChange>,
    /// Those that were tuned on site and stay so; `to` is what the project would give them.
    pub tuned: Vec<ValueChange>,
    /// The calendars, curves and holidays that were changed on site and stay so.
    #[serde(default)]
    pub site_kept: Vec<SiteChange>,
    /// Those whose change on site is lost, since the project changes or lacks them.
    #[serde(default)]
    pub site_dropped: Vec<SiteChange>,
    /// The values that were tuned on site and are gone or renamed; `to` is what the running project gives them.
    #[serde(default)]
    pub tuned_dropped: Vec<ValueChange>,
}

/// A calendar, a curve or the holidays, as they were changed on site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteChange {
    pub name: String,
    pub on_site: SiteSetting,
    /// None where the pushed project has no such calendar or curve.
    pub in_project: Option<SiteSetting>,
}

/// A value before and after a push.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueChange {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

impl std::fmt::Display for SiteChange {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} at {}, where the project has ", self.name, self.on_site)?;
        match &self.in_project {
            Some(setting) => write!(formatter, "{setting}"),
            None => write!(formatter, "no such {}", self.on_site.kind()),
        }
    }
}
