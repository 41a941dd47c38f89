//! The priority array: the highest command holds a value, while what programs write waits behind it.
//!
//! A user's override is the command at priority 8, so the two replace each other. A channel is held by its latch. A
//! parameter or a variable has none, so it is put back after each program that may have written it.

use std::sync::Arc;

use plantroom_base::number;
use plantroom_model::app::{ChannelId, Point, PointId, Resource};

use crate::context::RunContext;
use crate::error::CommandError;
use crate::event::{Event, EventKind};
use crate::kept::Kept;
use crate::runtime::Runtime;
use crate::state::priority_array::{PriorityArray, PriorityCommand, point_of};

const OPERATOR: u8 = PriorityCommand::OPERATOR;
const LEVELS: usize = PriorityCommand::LOWEST as usize;

impl Runtime {
    /// Commands a value at a priority, or with no `value`, relinquishes that priority.
    pub fn command_at_priority(
        &mut self,
        name: &str,
        priority: u8,
        value: Option<f64>,
        by: &str,
    ) -> Result<(), CommandError> {
        let app = Arc::clone(&self.app);
        let point = app.points().lookup(name)?;
        if !(1..=PriorityCommand::LOWEST).contains(&priority) {
            return Err(CommandError::NoSuchPriority);
        }
        if !self.is_commandable(point) {
            return Err(CommandError::NotCommandable { name: point.name.clone() });
        }
        // One that a higher priority hides must be sound too, since it may take over later.
        if let Some(value) = value {
            self.validate_value(point, value)?;
        }
        if priority == OPERATOR
            && let Resource::Channel(id) = point.resource
        {
            let (mut context, slots) = self.split();
            context.end_override(id, &format!("override ended by {by}"), slots);
        }
        self.place_command(point, priority, value, by);
        Ok(())
    }

    /// The points that have a command, in their order, each with its commands from the highest priority down.
    pub fn commanded(&self) -> impl Iterator<Item = (&Point, &[PriorityCommand])> {
        let points = self.app.points().all();
        let arrays = self.state.resources.commanded.iter();
        arrays.map(|(id, array)| (&points[id.index()], array.commands.as_slice()))
    }

    /// The command that decides the point's value. None also where an override goes before it.
    pub fn governing_command(&self, point: &Point) -> Option<&PriorityCommand> {
        let resources = &self.state.resources;
        let highest = resources.commanded.get(&point.id)?.commands.first()?;
        let Resource::Channel(id) = point.resource else { return Some(highest) };
        let is_allowed = self.app.channels[id.index()].settings.manual_override;
        resources.overrides[id.index()].yields_to(highest, is_allowed).then_some(highest)
    }

    /// The value at each priority from 1 to 16, with an override at 8. None where all are empty.
    pub fn priority_array(&self, point: &Point) -> Option<[Option<f64>; LEVELS]> {
        let resources = &self.state.resources;
        let mut levels = [None; LEVELS];
        if let Some(array) = resources.commanded.get(&point.id) {
            for command in &array.commands {
                levels[usize::from(command.priority) - 1] = Some(command.value);
            }
        }
        if let Resource::Channel(id) = point.resource {
            let state = &resources.overrides[id.index()];
            if state.is_in_force(self.app.channels[id.index()].settings.manual_override) {
                levels[usize::from(OPERATOR) - 1] = state.value.or(Some(self.value(point)));
            }
        }
        levels.iter().any(Option::is_some).then_some(levels)
    }

    /// What the point would show with no command and no override.
    pub fn relinquish_default(&self, point: &Point) -> f64 {
        self.stored(point)
    }

    /// Says why an operator cannot set the point now, if a command is the reason.
    pub(crate) fn check_not_outranked(&self, point: &Point) -> Result<(), CommandError> {
        match self.governing_command(point) {
            Some(command) if command.outranks_operator() => Err(CommandError::Outranked {
                name: point.name.clone(),
                priority: command.priority,
                by: command.by.clone(),
            }),
            _ => Ok(()),
        }
    }

    /// Changes one place in the point's array, and logs that. A command that is there already is left alone.
    pub(crate) fn place_command(
        &mut self,
        point: &Point,
        priority: u8,
        value: Option<f64>,
        by: &str,
    ) {
        let array = self.state.resources.commanded.get(&point.id);
        let mut commands = array.map(|array| array.commands.clone()).unwrap_or_default();
        let replaced = commands.extract_if(.., |command| command.priority == priority).next();
        if replaced.map(|command| command.value) == value {
            return;
        }
        let since = self.wall_time();
        if let Some(value) = value {
            commands.push(PriorityCommand { priority, value, by: by.to_owned(), since });
        }
        let old = self.value(point);
        let (mut context, slots) = self.split();
        context.replace_commands(point.id, commands, slots);
        let new = self.value(point);

        let what = match value {
            None => "relinquished".to_owned(),
            Some(_) if new != old => {
                format!("set from {} to {}", number::exact(old), number::exact(new))
            }
            Some(value) => format!("commanded to {}", number::exact(value)),
        };
        let mut event = Event::new(since, EventKind::Change, &point.name, what).by(by);
        event.text += &format!(" at priority {priority}");
        event.values = Some([old, new]);
        self.context().emit(event);
    }

    pub(crate) fn kept_commands(&self) -> impl Iterator<Item = Kept> {
        self.commanded().map(|(point, commands)| Kept::Commanded {
            name: point.name.clone(),
            commands: commands.to_vec(),
        })
    }

    /// A command that nobody could relinquish any more is dropped, and so is one outside the value's range.
    pub(crate) fn restore_commands(&mut self, name: &str, commands: &[PriorityCommand]) {
        let app = Arc::clone(&self.app);
        let point = app.points().find(name).filter(|point| self.is_commandable(point));
        let mut fitting = Vec::new();
        for command in commands {
            let refusal = match point {
                None => Some(CommandError::NotCommandable { name: name.to_owned() }),
                Some(_) if !(1..=PriorityCommand::LOWEST).contains(&command.priority) => {
                    Some(CommandError::NoSuchPriority)
                }
                Some(point) => self.validate_value(point, command.value).err(),
            };
            let Some(refusal) = refusal else {
                fitting.push(command.clone());
                continue;
            };
            let text =
                format!("the command at priority {} is dropped: {refusal}", command.priority);
            self.context().log(EventKind::Change, name, text);
        }
        if let Some(point) = point {
            let (mut context, slots) = self.split();
            context.replace_commands(point.id, fitting, slots);
        }
    }

    fn is_commandable(&self, point: &Point) -> bool {
        self.app.buses.iter().any(|bus| {
            let mut served = bus.link.served.iter();
            bus.framing.is_bacnet() && served.any(|own| own.point == point.id && own.is_writable)
        })
    }
}

impl RunContext<'_> {
    /// Puts back each commanded parameter and variable that code has written, and keeps what it wrote.
    pub fn hold_commanded_values(&mut self, slots: &mut [f64]) {
        let points = self.app.points().all();
        for (id, array) in &mut self.state.commanded {
            let point = &points[id.index()];
            let Some(highest) = array.commands.first() else { continue };
            let slot = &mut slots[point.slot.index()];
            if *slot != highest.value && !matches!(point.resource, Resource::Channel(_)) {
                array.behind = std::mem::replace(slot, highest.value);
            }
        }
    }

    /// Drops those of a channel's commands that `ends` picks, and logs `why`.
    pub fn end_commands(
        &mut self,
        id: ChannelId,
        ends: impl Fn(&PriorityCommand) -> bool,
        why: &str,
        slots: &mut [f64],
    ) {
        let Some(array) = self.state.commanded.get(&point_of(id)) else { return };
        let (ended, lasting): (Vec<_>, Vec<_>) = array.commands.iter().cloned().partition(ends);
        for command in ended {
            let text = format!("the command at priority {} is dropped: {why}", command.priority);
            self.log(EventKind::Change, &self.app.channels[id.index()].name, text);
        }
        self.replace_commands(point_of(id), lasting, slots);
    }

    /// Every change to an array ends here, so that the point always shows its outcome.
    fn replace_commands(
        &mut self,
        id: PointId,
        mut commands: Vec<PriorityCommand>,
        slots: &mut [f64],
    ) {
        let app = self.app;
        let point = &app.points().all()[id.index()];
        let old = self.state.commanded.remove(&id);
        let behind = old.map_or(slots[point.slot.index()], |array| array.behind);
        commands.sort_by_key(|command| command.priority);
        let shown = commands.first().map_or(behind, |highest| highest.value);
        if !commands.is_empty() {
            self.state.commanded.insert(id, PriorityArray { commands, behind });
        }
        match point.resource {
            Resource::Channel(channel) => self.change_override(channel, slots, |_| {}),
            _ => slots[point.slot.index()] = shown,
        }
    }
}
