//! What stands at each end of a wire, and whether the two may be joined.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, ChannelId, Owner, Point, ProgramId, Resource, Role, StandIn};
use plantroom_model::manifest::Wire;

/// Why a wire cannot end at a value.
#[derive(Debug, thiserror::Error)]
enum SinkError<'a> {
    #[error("`{sink}` is already written by `{writer}`")]
    Taken { sink: &'a str, writer: &'a str },
    #[error("a wire cannot end at `{0}`, which is not an input")]
    NotAnInput(&'a str),
}

/// Reports all that is wrong with a wire. Returns the input that it ends at, if that is free.
pub fn check(
    wire: &Wire,
    sink: &Point,
    source: &Point,
    builder: &mut Builder,
) -> Option<ChannelId> {
    if source.resource == Resource::Variable {
        let message = format!("`{}` is a variable, which only its routine may use", source.name);
        let wrong = Diagnostic::new(Code::WrongWire, wire.source.span, message);
        builder.report(wrong.help("put its value in an output, and wire that"));
    }
    if wire.default.is_some() && device_value(&builder.app, source).is_none() {
        let message = format!("`{}` is not read from a device, so it cannot fail", source.name);
        let wrong = Diagnostic::new(Code::WrongWire, wire.source.span, message);
        builder.report(wrong.help("take `default` away"));
    }
    let is_delivered = is_delivered_by_wires(&builder.app, sink);
    if is_delivered && stand_in(&builder.app, source).is_some() {
        let message = format!("`{}` is no real point either", source.name);
        let wrong = Diagnostic::new(Code::WrongWire, wire.source.span, message);
        builder.report(wrong.help("take the wire from a real device's value, or from a program's"));
    }
    if is_of_model(&builder.app, source)
        && !is_delivered
        && matches!(owner(&builder.app, sink), Some(Owner::Device(_)))
    {
        let message = format!("a model cannot command `{}`", sink.name);
        let wrong = Diagnostic::new(Code::WrongWire, wire.sink.span, message);
        builder.report(
            wrong.help("a model's wire ends at a program's input, or at what a device measures"),
        );
    }
    match free_input(&builder.app, sink) {
        Ok(channel) => Some(channel),
        Err(error) => {
            let wrong = Diagnostic::new(Code::WrongWire, wire.sink.span, error.to_string());
            builder.report(wrong.help("a wire is written `\"input\" = \"source\"`"));
            None
        }
    }
}

/// The point's channel, if it is read from a device.
pub fn device_value(app: &App, point: &Point) -> Option<ChannelId> {
    match point.resource {
        Resource::Channel(id) if app.channels[id.index()].is_read => Some(id),
        _ => None,
    }
}

/// None for what only users set, like a parameter.
pub fn owner(app: &App, point: &Point) -> Option<Owner> {
    match point.resource {
        Resource::Channel(id) => Some(app.channels[id.index()].owner),
        Resource::Alarm(id) => app.alarms[id.index()].declared_by().map(Owner::Program),
        _ => None,
    }
}

/// The point's owner, if that is a program. For an input of a stand-in, it is the program that decides that.
pub fn program(app: &App, point: &Point) -> Option<ProgramId> {
    match owner(app, point)? {
        Owner::Program(id) => Some(id),
        Owner::Device(_) => {
            let mut deciders = stand_in(app, point)?.deciders.iter();
            let &(_, program) =
                deciders.find(|(id, _)| point.resource == Resource::Channel(*id))?;
            Some(program)
        }
    }
}

/// Whether the point belongs to a program that stands for the plant.
pub fn is_of_model(app: &App, point: &Point) -> bool {
    program(app, point).is_some_and(|id| app.programs[id.index()].is_model)
}

fn stand_in<'a>(app: &'a App, point: &Point) -> Option<&'a StandIn> {
    let Resource::Channel(id) = point.resource else { return None };
    app.stand_in_of(id)
}

fn is_delivered_by_wires(app: &App, point: &Point) -> bool {
    matches!(point.resource, Resource::Channel(id) if app.is_delivered_by_wires(id))
}

fn free_input<'a>(app: &'a App, point: &'a Point) -> Result<ChannelId, SinkError<'a>> {
    let id = match point.resource {
        Resource::Channel(id) if app.channels[id.index()].role == Role::Input => id,
        Resource::Channel(id) if app.is_delivered_by_wires(id) => id,
        _ => return Err(SinkError::NotAnInput(&point.name)),
    };
    match &app.channels[id.index()].fed_by {
        Some(writer) => Err(SinkError::Taken { sink: &point.name, writer }),
        None => Ok(id),
    }
}
