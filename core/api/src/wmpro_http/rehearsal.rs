//! Carries writes out on a copy of the app, and reads each back there. Only what has its effect goes to the real one.

use std::collections::BTreeMap;

use plantroom_base::project::MANIFEST;
use plantroom_compiler::Project;
use plantroom_formats::compile;
use plantroom_formats::image::Image;

use super::draft::Draft;
use super::error::{ParameterError, WriteError};
use super::gather::{Gathered, Gathering};
use super::item::Item;
use super::kinds::maths;
use super::numbers::{channel, device, parameter};
use super::parameters::{Manner, Parameters, Written};
use super::parts::{self, Part, Phase};
use super::skipped::Skipped;
use super::view::View;
use crate::protocol::{Bytes, Command};
use crate::target::Target;

/// How often one request may have the project compiled in the search for its wrong settings.
const MAX_COMPILATIONS: usize = 200;

pub struct Rehearsal<'a> {
    /// The app as it is after the writes so far.
    pub target: Target,
    pub skipped: Vec<Skipped>,
    original: &'a View<'a>,
    manner: Manner,
    items: BTreeMap<Item, Gathered>,
    live: Vec<Command>,
    compilations: usize,
}

/// A part that has been tidied, beside the part as it came.
#[derive(Clone)]
struct Attempt {
    part: Part,
    written: Written,
}

impl<'a> Rehearsal<'a> {
    pub fn run(
        original: &'a View<'a>,
        gathering: Gathering,
        manner: Manner,
    ) -> Result<Self, ParameterError> {
        let mut parts = Vec::new();
        for (&item, gathered) in &gathering.items {
            let written = gathered.written.clone();
            let mut parameters = Parameters { view: original, item, written, manner };
            if gathered.has_whole_flags {
                maths::forgive_flags(&mut parameters);
            }
            parts.extend(parts::split(&parameters));
        }
        let mut rehearsal = Self {
            target: original.target.clone(),
            skipped: gathering.skipped,
            original,
            manner,
            items: gathering.items,
            live: Vec::new(),
            compilations: 0,
        };
        parts.sort_by_key(|part| part.phase);
        for together in parts.chunk_by(|one, other| one.phase == other.phase) {
            if together[0].phase == Phase::Live {
                for part in together {
                    rehearsal.change_live(part)?;
                }
            } else {
                let attempts = rehearsal.tidied(together)?;
                rehearsal.change_project(attempts)?;
            }
        }
        Ok(rehearsal)
    }

    /// One push with all the settings, which is refused if another comes first, and then what needs none.
    pub fn commands(&self) -> Vec<Command> {
        let before = &self.original.target.image;
        let mut commands = Vec::new();
        if self.target.image != *before {
            let image = Bytes(self.target.image.bytes().to_vec());
            commands.push(Command::Push {
                image,
                base: Some(before.fingerprint()),
                reset_values: false,
            });
        }
        let mut all_values = BTreeMap::new();
        for command in self.live.clone() {
            match command {
                Command::Set { values } => all_values.extend(values),
                other => commands.push(other),
            }
        }
        if !all_values.is_empty() {
            commands.push(Command::Set { values: all_values });
        }
        commands
    }

    /// The parts that would change something.
    fn tidied(&mut self, parts: &[Part]) -> Result<Vec<Attempt>, ParameterError> {
        let view = View::new(&self.target, self.original.user)?;
        let mut attempts = Vec::new();
        for part in parts {
            let mut parameters = self.parameters(&view, part.item, &part.written);
            let is_always_set = self.is_always_set(part);
            if parameters.changes_nothing() && !is_always_set {
                continue;
            }
            match parts::tidy(&mut parameters) {
                Ok(()) if parameters.changes_nothing() && !is_always_set => {}
                Ok(()) => {
                    attempts.push(Attempt { part: part.clone(), written: parameters.written })
                }
                Err(reason) => self.skipped.extend(self.skips(part, &reason)),
            }
        }
        Ok(attempts)
    }

    /// A backup that is put back changes only what differs. A value is set anyway, as by any other client.
    fn is_always_set(&self, part: &Part) -> bool {
        let is_requested = self.manner == Manner::Request
            && (part.has(channel::VALUE) || part.has(device::INPUT_VALUES));
        part.phase == Phase::Live && (is_requested || part.has(parameter::VALUE))
    }

    /// Leaves out the parts that are refused or have no effect, until the rest goes through.
    fn change_project(&mut self, mut attempts: Vec<Attempt>) -> Result<(), ParameterError> {
        while !attempts.is_empty() {
            let count = attempts.len();
            let project = self.drafted(&mut attempts)?;
            if attempts.len() < count {
                continue;
            }
            let changed = match self.compiled(&project) {
                Ok(image) => self.running(image),
                Err(WriteError::DoesNotCompile(_)) if count > 1 => {
                    let second_half = attempts.split_off(count / 2);
                    self.change_project(attempts)?;
                    return self.change_project(second_half);
                }
                Err(reason) => {
                    self.refuse_where(&mut attempts, |_| Err(reason.clone()));
                    return Ok(());
                }
            };
            let view = View::new(&changed, self.original.user)?;
            let manner = self.manner;
            self.refuse_where(&mut attempts, |attempt| {
                attempt.seen_in(&view, manner).check_in_force()
            });
            if attempts.len() == count {
                self.target = changed;
                break;
            }
        }
        Ok(())
    }

    /// The project with all of `attempts` in it. Where any is taken out of those, the project is of no use.
    fn drafted(&mut self, attempts: &mut Vec<Attempt>) -> Result<Project, ParameterError> {
        let target = self.target.clone();
        let view = View::new(&target, self.original.user)?;
        let has_project_file = view.project().find(MANIFEST).is_some();
        let mut draft = Draft { edit: view.manifest().clone(), project: view.project().clone() };
        let manner = self.manner;
        self.refuse_where(attempts, |attempt| {
            if !has_project_file {
                return Err(WriteError::NoProjectFile);
            }
            parts::state(&mut draft, &attempt.seen_in(&view, manner))
        });
        Ok(draft.finish())
    }

    fn compiled(&mut self, project: &Project) -> Result<Image, WriteError> {
        if self.compilations == MAX_COMPILATIONS {
            return Err(WriteError::TooManyFaults);
        }
        self.compilations += 1;
        let compilation = compile(project);
        compilation.image.ok_or_else(|| {
            let first_error = compilation.diagnostics.into_iter().find(|found| found.is_error());
            WriteError::DoesNotCompile(first_error.map(|error| error.message).unwrap_or_default())
        })
    }

    fn running(&self, image: Image) -> Target {
        if self.manner == Manner::Import {
            return Target::new(image, self.target.runtime.wall_time());
        }
        let mut target = self.target.clone();
        target.replace(image);
        target
    }

    fn change_live(&mut self, part: &Part) -> Result<(), ParameterError> {
        let user = self.original.user;
        let Some(attempt) = self.tidied(std::slice::from_ref(part))?.pop() else { return Ok(()) };
        let command =
            parts::command(&attempt.seen_in(&View::new(&self.target, user)?, self.manner));
        let carried_out = command.and_then(|command| {
            self.target.carry_out(&command, user)?;
            Ok(command)
        });
        let view = View::new(&self.target, user)?;
        let checked = carried_out.and_then(|command| {
            if !is_fed(&view, part) {
                attempt.seen_in(&view, self.manner).check_in_force()?;
            }
            Ok(command)
        });
        match checked {
            Ok(command) => self.live.push(command),
            Err(reason) => self.skipped.extend(self.skips(part, &reason)),
        }
        Ok(())
    }

    fn refuse_where(
        &mut self,
        attempts: &mut Vec<Attempt>,
        mut check: impl FnMut(&Attempt) -> Result<(), WriteError>,
    ) {
        for attempt in std::mem::take(attempts) {
            match check(&attempt) {
                Ok(()) => attempts.push(attempt),
                Err(reason) => self.skipped.extend(self.skips(&attempt.part, &reason)),
            }
        }
    }

    fn skips(&self, part: &Part, reason: &WriteError) -> Vec<Skipped> {
        let Some(gathered) = self.items.get(&part.item) else { return Vec::new() };
        gathered.skip(part.item, |number| part.has(number), reason)
    }

    fn parameters<'v>(&self, view: &'v View<'v>, item: Item, written: &Written) -> Parameters<'v> {
        Parameters { view, item, written: written.clone(), manner: self.manner }
    }
}

impl Attempt {
    fn seen_in<'v>(&self, view: &'v View<'v>, manner: Manner) -> Parameters<'v> {
        Parameters { view, item: self.part.item, written: self.written.clone(), manner }
    }
}

/// Whether the part feeds a channel that shows something else: a function of its input, or that it is unknown.
fn is_fed(view: &View, part: &Part) -> bool {
    let has_maths =
        view.channel(part.item).is_some_and(|(_, channel)| channel.settings.maths.is_some());
    let is_unusable =
        view.point(part.item).is_some_and(|point| view.target.runtime.is_unusable(point));
    part.has(channel::VALUE) && (has_maths || is_unusable)
}
