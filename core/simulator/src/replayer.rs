//! Plays a recording a second at a time. An edited app runs beside the recorded one, on its device values.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_api::protocol::{Difference, ReplayStatus};
use plantroom_api::recording::{self, Chunk, Input};
use plantroom_api::target::Target;
use plantroom_base::time::WallTime;
use plantroom_formats::image::Image;
use plantroom_model::app::{Owner, Resource, Role};
use plantroom_runtime::{Mirror, Runtime};
use plantroom_vm::Slot;

/// How many stretches are kept of each value that differs.
const MAX_STRETCHES: usize = 20;

#[derive(Clone, Debug)]
pub struct Replayer {
    parts: Arc<[Part]>,
    /// The part in hand, and how much of its inputs has been played.
    part: usize,
    offset: usize,
    edit: Option<Edit>,
    seconds: u64,
    mismatch: Option<WallTime>,
    differences: BTreeMap<String, Difference>,
}

#[derive(Debug)]
struct Part {
    start: Target,
    follows_on: bool,
    inputs: Vec<u8>,
}

#[derive(Clone, Debug)]
struct Edit {
    image: Image,
    recorded: Target,
    mirror: Arc<Mirror>,
    /// Each output's name, and its slots in the edited and the recorded app.
    outputs: Arc<[(String, Slot, Slot)]>,
    /// Whether it has a period that the recorded ticks do not cover.
    needs_own_ticks: bool,
}

impl Replayer {
    /// Also returns the target that it should be played on.
    pub(crate) fn new(recording: &[u8], edited: Option<Image>) -> Result<(Self, Target), String> {
        let (body, mut parts, mut image, mut whole) =
            (recording::body(recording)?, Vec::<Part>::new(), None::<Image>, 0);
        for (chunk, end) in recording::chunks(body) {
            match chunk {
                Chunk::Image(bytes)
                    if image.as_ref().is_some_and(|known| known.bytes() == bytes) => {}
                Chunk::Image(bytes) => {
                    image = Some(Image::open(bytes).map_err(|error| error.to_string())?)
                }
                Chunk::State { state, follows_on } => {
                    let runtime = image.as_ref().and_then(|image| {
                        Runtime::resume(Arc::clone(image.app()), postcard::from_bytes(state).ok()?)
                    });
                    let (runtime, image) = runtime
                        .zip(image.clone())
                        .ok_or("the recording is damaged: a state does not fit its app")?;
                    parts.push(Part {
                        start: Target { image, runtime },
                        follows_on,
                        inputs: Vec::new(),
                    });
                }
                Chunk::Inputs(bytes) => {
                    parts.last_mut().into_iter().for_each(|part| part.inputs.extend(bytes))
                }
            }
            whole = end;
        }
        if whole < body.len() {
            return Err(format!("the recording is damaged after {whole} bytes"));
        }
        let mut target = parts.first().ok_or("the recording is empty")?.start.clone();
        let edit = edited
            .filter(|edited| parts.iter().any(|part| ***part.start.image.app() != ***edited.app()));
        let edit = edit.map(|image| Edit::new(image, target.clone(), &mut target, false));
        Ok((
            Self {
                parts: parts.into(),
                part: 0,
                offset: 0,
                edit,
                seconds: 0,
                mismatch: None,
                differences: BTreeMap::new(),
            },
            target,
        ))
    }

    /// Returns false at the end of the recording.
    pub(crate) fn step(&mut self, target: &mut Target) -> bool {
        let parts = Arc::clone(&self.parts);
        loop {
            let inputs = &parts[self.part].inputs;
            let Ok((input, rest)) = postcard::take_from_bytes::<Input>(&inputs[self.offset..])
            else {
                let Some(next) = parts.get(self.part + 1) else { return false };
                (self.part, self.offset) = (self.part + 1, 0);
                match self.edit.take() {
                    Some(edit) => {
                        self.edit =
                            Some(Edit::new(edit.image, next.start.clone(), target, next.follows_on))
                    }
                    None => target.runtime.continue_as(&next.start.runtime),
                }
                target.image =
                    self.edit.as_ref().map_or(&next.start.image, |edit| &edit.image).clone();
                continue;
            };
            self.offset = inputs.len() - rest.len();
            if let Input::Check(_) = input {
                self.judge(&input, target);
                return true;
            }
            // What the gateway refused is refused again, and an edited app may refuse more.
            match &mut self.edit {
                Some(edit) => edit.apply(input, target),
                None => drop(input.apply(target)),
            }
            target.runtime.take_outgoing();
        }
    }

    /// The gateway's own values, where an edited app runs beside them.
    pub fn recorded(&self) -> Option<&Runtime> {
        self.edit.as_ref().map(|edit| &edit.recorded.runtime)
    }

    pub fn status(&self) -> ReplayStatus {
        let mut differences: Vec<_> = self.differences.values().cloned().collect();
        differences.sort_by_key(|difference| difference.stretches[0]);
        ReplayStatus { is_edited: self.edit.is_some(), mismatch: self.mismatch, differences }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let size = |parts: &[Part]| parts.iter().map(|part| part.inputs.len()).sum::<usize>();
        (size(&self.parts[..self.part]) + self.offset) as f64 / size(&self.parts).max(1) as f64
    }

    fn judge(&mut self, check: &Input, target: &Target) {
        self.seconds += 1;
        let (runtime, second) = (&target.runtime, self.seconds);
        if Input::check(self.recorded().unwrap_or(runtime)) != *check {
            self.mismatch.get_or_insert(runtime.wall_time());
        }
        let Some(edit) = &self.edit else { return };
        for (name, own, theirs) in edit.outputs.iter() {
            let (edited, recorded) = (runtime.slot(*own), edit.recorded.runtime.slot(*theirs));
            if edited == recorded {
                continue;
            }
            let first = || Difference {
                name: name.clone(),
                time: runtime.wall_time(),
                recorded,
                edited,
                largest: 0.0,
                seconds: 0,
                stretches: Vec::new(),
            };
            let difference = self.differences.entry(name.clone()).or_insert_with(first);
            (difference.seconds, difference.largest) = (
                difference.seconds + 1,
                plantroom_vm::Binary::Max.apply(difference.largest, (edited - recorded).abs()),
            );
            let has_room = difference.stretches.len() < MAX_STRETCHES;
            match difference.stretches.last_mut() {
                Some([_, end]) if *end + 1 == second => *end = second,
                _ => difference.stretches.extend(has_room.then_some([second; 2])),
            }
        }
    }
}

impl Edit {
    /// Unless it goes on from what `edited` has become, that starts as a push onto the recorded state would.
    fn new(image: Image, recorded: Target, edited: &mut Target, follows_on: bool) -> Self {
        if !follows_on {
            edited.runtime.continue_as(&recorded.runtime);
            edited.replace(image.clone());
        }
        let (app, old) = (image.app(), recorded.image.app());
        let is_output = |point: &&plantroom_model::app::Point| match point.resource {
            Resource::Channel(id) => matches!(
                (app.channels[id.index()].owner, app.channels[id.index()].role),
                (Owner::Program(_), Role::Output) | (Owner::Device(_), Role::Input)
            ),
            resource => matches!(resource, Resource::Alarm(_)),
        };
        let outputs = app
            .points()
            .all()
            .iter()
            .filter(is_output)
            .filter_map(|point| {
                Some((point.name.clone(), point.slot, old.points().find(&point.name)?.slot))
            })
            .collect();
        let needs_own_ticks = app
            .programs
            .iter()
            .any(|program| old.programs.iter().all(|other| other.period != program.period));
        Self {
            mirror: Arc::new(Mirror::between(app, old)),
            outputs,
            needs_own_ticks,
            image,
            recorded,
        }
    }

    fn apply(&mut self, input: Input, edited: &mut Target) {
        match &input {
            // A task file waits for its own reads, so it can only be given the recorded bytes.
            _ if self.image.app().telegrams.iter().any(|telegram| telegram.demand.is_some()) => {
                drop(input.clone().apply(edited))
            }
            Input::Tick(now) => {
                edited.runtime.mirror(&self.recorded.runtime, &self.mirror);
                for _ in (0..100).take_while(|_| self.needs_own_ticks) {
                    let due = edited.runtime.next_program_due();
                    (due < *now).then(|| edited.runtime.run_programs_at(due));
                }
                edited.runtime.run_programs_at(*now);
            }
            Input::Port(..) | Input::Probe(..) => {}
            _ => drop(input.clone().apply(edited)),
        }
        let is_from_bus = matches!(input, Input::Port(..));
        drop(input.apply(&mut self.recorded));
        self.recorded.runtime.take_outgoing();
        // What a Modbus master wrote is known from the log.
        for event in self.recorded.runtime.take_events().into_iter().filter(|_| is_from_bus) {
            event
                .values
                .map(|[_, value]| edited.runtime.set_values([(&*event.name, value)], &event.user));
        }
    }
}
