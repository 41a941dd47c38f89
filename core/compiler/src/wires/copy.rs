//! The code of one wire: it takes the source's value, scales it, and puts it in the sink.

use plantroom_frontend::ir::{Body, Builder, Label, Value};
use plantroom_model::app::{App, ChannelId, Owner, Point, Resource, Role, Service, StandInAction};
use plantroom_model::manifest::Wire;
use plantroom_vm::Binary;

use super::{ends, sensors};

/// A channel's value is the wire's value times `scale`, plus `offset`.
struct Scaling {
    scale: Value,
    offset: Value,
}

/// Notes in `sink` that the wire feeds it.
pub fn claim(wire: &Wire, sink: ChannelId, source: &Point, app: &mut App) {
    let device_source = ends::device_value(app, source);
    let channel = &mut app.channels[sink.index()];
    channel.fed_by = Some(source.name.clone());
    channel.device_source = device_source;
    channel.has_default = wire.default.is_some();
}

/// While a device's value is unusable, the sink gets the wire's default, or else stays as it is.
pub fn write(wire: &Wire, sink: ChannelId, source: &Point, body: &mut Body, builder: &mut Builder) {
    claim(wire, sink, source, &mut builder.app);
    let device_source = ends::device_value(&builder.app, source);
    body.span = wire.sink.span;
    let unusable = body.label();
    let end = body.label();
    deliver_safe_value_while_halted(sink, source, end, body, builder);
    leave_device_alone_while_undecided(sink, source, end, body, builder);
    if let Some(channel) = device_source {
        let question = if is_assigned_by_script(&builder.app, channel) {
            Service::StandIn(StandInAction::IsGiven(channel))
        } else {
            Service::IsUsable(channel)
        };
        let is_usable = body.ask(builder, question);
        body.jump_unless(builder, is_usable, unusable);
    }
    let value = match sensors::conversion(builder, sink, source) {
        Some(conversion) => sensors::convert(conversion, source, body, builder),
        None => unscaled(source, body, builder),
    };
    deliver_scaled(sink, value, body, builder);
    if wire.default.is_some() {
        body.jump(end);
    }
    body.place(unusable);
    if let Some(default) = wire.default {
        deliver_scaled(sink, Value::Constant(default), body, builder);
    }
    body.place(end);
}

/// For a stand-in's `point` that is wired both ways: passes each value that is assigned to it on, once.
pub fn write_commands(
    wire: &Wire,
    sink: ChannelId,
    point: ChannelId,
    body: &mut Body,
    builder: &mut Builder,
) {
    // A device's value that nothing feeds is the device's own again once a write has arrived.
    if !builder.app.channels[sink.index()].is_read {
        let name = builder.app.channels[point.index()].name.clone();
        builder.app.channels[sink.index()].fed_by = Some(name);
    }
    body.span = wire.sink.span;
    let end = body.label();
    let is_assigned = body.ask(builder, Service::StandIn(StandInAction::IsGiven(point)));
    body.jump_unless(builder, is_assigned, end);
    deliver_scaled(sink, Value::Stored(builder.latch(point)), body, builder);
    body.place(end);
}

/// The part of such a wire that runs in its sink's own turn.
pub fn write_safe_value(sink: ChannelId, source: &Point, body: &mut Body, builder: &mut Builder) {
    let end = body.label();
    deliver_safe_value_while_halted(sink, source, end, body, builder);
    body.place(end);
}

/// Puts `value` in `sink` as it is. A device's channel is then due to be sent, and a stand-in's counts as read.
pub fn deliver(sink: ChannelId, value: Value, body: &mut Body, builder: &mut Builder) {
    body.put(builder, sink, value);
    let channel = &builder.app.channels[sink.index()];
    if builder.app.is_delivered_by_wires(sink) {
        body.perform(builder, Service::Deliver(sink), Value::Constant(0.0));
    } else if matches!(channel.owner, Owner::Device(_)) || channel.settings.maths.is_some() {
        body.perform(builder, Service::Command(sink), Value::Constant(0.0));
    }
}

/// The same, with the sink's scale and offset.
pub fn deliver_scaled(sink: ChannelId, mut value: Value, body: &mut Body, builder: &mut Builder) {
    if let Some(Scaling { scale, offset }) = scaling(&builder.app, sink) {
        value = body.binary(builder, Binary::Multiply, value, scale);
        value = body.binary(builder, Binary::Add, value, offset);
    }
    deliver(sink, value, body, builder);
}

/// For a device's channel that has a safe value. The code goes on at `end` once it has delivered that.
fn deliver_safe_value_while_halted(
    sink: ChannelId,
    source: &Point,
    end: Label,
    body: &mut Body,
    builder: &mut Builder,
) {
    let channel = &builder.app.channels[sink.index()];
    let running = body.label();
    if let Owner::Device(_) = channel.owner
        && let Some(safe) = channel.settings.safe
    {
        let program = ends::program(&builder.app, source);
        let is_halted = body.ask(builder, Service::IsHalted(program));
        body.jump_unless(builder, is_halted, running);
        deliver(sink, Value::Constant(safe), body, builder);
        body.jump(end);
    }
    body.place(running);
}

/// A device gets neither a start-up value nor the wire's default while a first reading is awaited. A program's
/// input needs no such check, since the program itself waits.
fn leave_device_alone_while_undecided(
    sink: ChannelId,
    source: &Point,
    end: Label,
    body: &mut Body,
    builder: &mut Builder,
) {
    let Owner::Device(device) = builder.app.channels[sink.index()].owner else { return };
    let fetches_readings =
        builder.app.scripts.carriers_of(sink).any(|carrier| carrier.brings_readings);
    let question = match (source.resource, ends::program(&builder.app, source)) {
        (Resource::Channel(id), Some(program)) if is_assigned_by_script(&builder.app, id) => {
            Service::HasNotDecided(program)
        }
        (Resource::Channel(id), _) if fetches_readings => Service::IsUndecidedFor(id, device),
        (Resource::Channel(id), _) => Service::IsUndecided(id),
        (_, Some(program)) => Service::HasNotDecided(program),
        (_, None) => return,
    };
    let decided = body.label();
    let is_undecided = body.ask(builder, question);
    body.jump_unless(builder, is_undecided, decided);
    body.jump(end);
    body.place(decided);
}

/// Whether it is a stand-in's point that is written. Its wire sends it whatever its quality.
pub fn is_assigned_by_script(app: &App, id: ChannelId) -> bool {
    app.is_delivered_by_wires(id) && app.channels[id.index()].role == Role::Input
}

/// The source's value as it is on the wire. An output is scaled backwards on its way out.
fn unscaled(source: &Point, body: &mut Body, builder: &mut Builder) -> Value {
    let mut value = Value::Stored(source.slot);
    if let Resource::Channel(id) = source.resource
        && builder.app.channels[id.index()].has_maths_after_terminal()
    {
        value = body.serve(builder, Service::BeforeMaths(id), value);
    }
    if let Resource::Channel(id) = source.resource
        && builder.app.channels[id.index()].role != Role::Input
        && let Some(Scaling { scale, offset }) = scaling(&builder.app, id)
    {
        value = body.binary(builder, Binary::Subtract, value, offset);
        value = body.binary(builder, Binary::Divide, value, scale);
    }
    value
}

/// None where it changes nothing. A scale or an offset that a program adjusts is read from its slot.
fn scaling(app: &App, id: ChannelId) -> Option<Scaling> {
    let channel = &app.channels[id.index()];
    let [adjusted_scale, adjusted_offset, ..] = channel.adjusted;
    let scale = adjusted_scale.map_or(Value::Constant(channel.settings.scale), Value::Stored);
    let offset = adjusted_offset.map_or(Value::Constant(channel.settings.offset), Value::Stored);
    if scale == Value::Constant(1.0) && offset == Value::Constant(0.0) {
        return None;
    }
    Some(Scaling { scale, offset })
}
