//! How the open project differs from what the gateway runs, for the marks that the views show while live.
//!
//! The gateway's sources are fetched once for each of its versions, and only when they are needed.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::assist::Survey;
use plantroom_core::compare::{self, Change, SettingDifference};
use plantroom_core::image;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::Project;
use plantroom_core::protocol::{Command, Role};

use crate::failure::Failure;
use crate::feed::Feed;
use crate::workspace::{Workspace, open_manifest};

/// It is a set of handles, so it is copied freely into closures. All of it is empty while the simulator is on show.
#[derive(Clone, Copy)]
pub struct Unpushed {
    /// The sources of what the gateway runs.
    pub running: Memo<Option<Arc<Project>>>,
    /// It is worked out only when it is read.
    pub running_survey: Memo<Option<Arc<Survey>>>,
    /// The keys of the project file that differ.
    pub settings: Memo<Vec<SettingDifference>>,
    workspace: Workspace,
    feed: Feed,
    fetched: RwSignal<Option<Sources>>,
}

/// One version's files.
#[derive(Clone)]
pub struct Sources {
    pub fingerprint: String,
    pub project: Arc<Project>,
}

#[derive(Debug, thiserror::Error)]
#[error("the gateway sent no app")]
struct NoApp;

impl Sources {
    /// Sends a command that asks for an image. Its sources may no longer compile.
    pub async fn fetch(feed: Feed, command: Command) -> Result<Self, Failure> {
        let bytes = feed.ask(command).await?.image.ok_or(NoApp)?.0;
        let project = Arc::new(image::read_project(&bytes)?);
        Ok(Self { fingerprint: image::read_fingerprint(&bytes)?, project })
    }
}

impl Unpushed {
    /// `feed` is the gateway's.
    pub fn follow(workspace: Workspace, feed: Feed, is_live: Memo<bool>) -> Self {
        let fingerprint = Memo::new(move |_| feed.catalog.read().fingerprint.clone());
        let fetched = RwSignal::new(None::<Sources>);
        let running = Memo::new(move |_| {
            let sources = fetched.get()?;
            let is_current = is_live.get() && sources.fingerprint == *fingerprint.read();
            is_current.then_some(sources.project)
        });
        let unpushed = Self {
            running,
            running_survey: Memo::new(move |_| {
                Some(Arc::new(Survey::of(Project::clone(&*running.get()?))))
            }),
            settings: Memo::new(move |_| {
                differing_settings(workspace, running).unwrap_or_default()
            }),
            workspace,
            feed,
            fetched,
        };
        Effect::new(move || {
            if is_live.get() && !fingerprint.read().is_empty() && feed.allows(Role::Engineer) {
                // A lost link runs this again when it is back. Until then, the toolbar says whether the two differ.
                spawn_local(async move { drop(unpushed.fetch_running().await) });
            }
        });
        unpushed
    }

    /// The sources of what the gateway runs, whichever target is on show. A gateway with no app has no files.
    pub async fn fetch_running(self) -> Result<Arc<Project>, Failure> {
        let fingerprint = self.feed.catalog.read_untracked().fingerprint.clone();
        if fingerprint.is_empty() {
            return Ok(Arc::default());
        }
        if let Some(sources) = self.fetched.get_untracked()
            && sources.fingerprint == fingerprint
        {
            return Ok(sources.project);
        }
        let sources = match self.open_project_if(fingerprint) {
            Some(sources) => sources,
            None => Sources::fetch(self.feed, Command::Pull).await?,
        };
        self.fetched.set(Some(sources.clone()));
        Ok(sources.project)
    }

    /// None where the gateway has the same at `path`.
    pub fn file_change(self, path: &str) -> Option<Change> {
        let running = self.running.get()?;
        compare::file_change(&running, &self.workspace.project.read(), path)
    }

    /// The paths of the files that are new, changed or gone.
    pub fn paths(self) -> Vec<String> {
        let Some(running) = self.running.get() else { return Vec::new() };
        let project = self.workspace.project.read();
        let gone = running.files.keys().filter(|path| !project.files.contains_key(*path));
        let differs = |path: &&String| running.files.get(*path) != project.files.get(*path);
        project.files.keys().filter(differs).chain(gone).cloned().collect()
    }

    /// The gateway's project file. A lone script has an empty one.
    pub fn running_manifest(self) -> Option<Edit> {
        Some(open_manifest(&*self.running.get()?).unwrap_or_default())
    }

    fn open_project_if(self, fingerprint: String) -> Option<Sources> {
        let checked = self.workspace.checked.read_untracked();
        if checked.fingerprint()? != fingerprint {
            return None;
        }
        Some(Sources { fingerprint, project: Arc::new(checked.project.clone()) })
    }
}

fn differing_settings(
    workspace: Workspace,
    running: Memo<Option<Arc<Project>>>,
) -> Option<Vec<SettingDifference>> {
    let old = open_manifest(&*running.get()?).unwrap_or_default();
    let new = open_manifest(&workspace.survey.read().project)?;
    Some(compare::settings(&old, &new))
}
