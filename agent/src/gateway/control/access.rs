//! What a role may do to single values, beyond what its commands allow.

use plantroom_core::app::{Flags, Point, Resource, VerifiedApp};
use plantroom_core::protocol::{Command, Role};

use crate::control_handle::ControlError;

/// Names that the app lacks pass, since the command itself reports those.
pub fn check_access(app: &VerifiedApp, command: &Command, role: Role) -> Result<(), ControlError> {
    match command {
        Command::Get { names } => names.iter().try_for_each(|name| check_read(app, name, role)),
        Command::Set { values } => values.keys().try_for_each(|name| check_write(app, name, role)),
        Command::Override { name, .. }
        | Command::Release { name }
        | Command::SetMathsState { name, .. } => check_write(app, name, role),
        _ => Ok(()),
    }
}

fn check_read(app: &VerifiedApp, name: &str, role: Role) -> Result<(), ControlError> {
    let Some(point) = app.points().find(name) else { return Ok(()) };
    let needed = Role::from(flags_of(app, point).read);
    if role < needed {
        return Err(ControlError::ReadNeedsRole {
            name: point.name.clone(),
            needed: needed.into(),
        });
    }
    Ok(())
}

/// An operator may set channels and parameters unless their flags say otherwise, but not a program's variables.
fn check_write(app: &VerifiedApp, name: &str, role: Role) -> Result<(), ControlError> {
    let Some(point) = app.points().find(name) else { return Ok(()) };
    if point.resource == Resource::Variable && role < Role::Engineer {
        return Err(ControlError::VariableNeedsEngineer(point.name.clone()));
    }
    let needed = Role::from(flags_of(app, point).write);
    if role < needed {
        return Err(ControlError::WriteNeedsRole {
            name: point.name.clone(),
            needed: needed.into(),
        });
    }
    Ok(())
}

fn flags_of(app: &VerifiedApp, point: &Point) -> Flags {
    match point.resource {
        Resource::Channel(id) => app.channels[id.index()].settings.presentation.flags,
        Resource::Parameter(id) => app.parameters[id.index()].settings.presentation.flags,
        _ => Flags::default(),
    }
}
