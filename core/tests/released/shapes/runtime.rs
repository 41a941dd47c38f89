//! The shapes of `plantroom_core::runtime`.

use super::*;

fn alarm_state_fields(this: runtime::AlarmState) {
    let _: Option<time::WallTime> = this.active_since;
    let _: bool = this.is_tripped;
    let _: bool = this.is_unacknowledged;
    let _: String = this.acknowledged_by;
    let _: bool = this.is_blocked_by_user;
    let _: bool = this.is_blocked_by_program;
    let _: Option<time::Micros> = this.pending_since;
}

fn alarm_state_is_blocked(this: &runtime::AlarmState) -> bool {
    runtime::AlarmState::is_blocked(this)
}

fn alarm_state_traits(
    this: runtime::AlarmState,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn call_describe_alarm(settings: &app::AlarmSettings) -> String {
    runtime::describe_alarm(settings)
}

fn call_local_seconds(local: jiff::civil::DateTime) -> i64 {
    runtime::local_seconds(local)
}

fn call_local_time(seconds: i64) -> jiff::civil::DateTime {
    runtime::local_time(seconds)
}

fn device_state_fields(this: runtime::DeviceState) {
    let _: app::Status = this.status;
    let _: Option<(String, bus::master::Outcome)> = this.trouble;
}

fn device_state_traits(
    this: runtime::DeviceState,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn direction_variants() -> Vec<runtime::Direction> {
    vec![
        runtime::Direction::Sent,
        runtime::Direction::Received,
        runtime::Direction::Echo,
        runtime::Direction::Dropped,
        runtime::Direction::Failed,
    ]
}

fn direction_traits(
    this: runtime::Direction,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn mirror_between(app: &app::VerifiedApp, source: &app::VerifiedApp) -> runtime::Mirror {
    runtime::Mirror::between(app, source)
}

fn mirror_traits(this: runtime::Mirror) -> impl Send + std::fmt::Debug {
    this
}

fn outgoing_fields(this: runtime::Outgoing) {
    let _: app::BusId = this.bus;
    let _: bus::slave::Peer = this.peer;
    let _: bus::LineSettings = this.line;
    let _: Vec<u8> = this.bytes;
    let _: bool = this.is_receipt;
}

fn outgoing_traits(this: runtime::Outgoing) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn port_event_variants() -> Vec<runtime::PortEvent> {
    vec![
        runtime::PortEvent::Opened,
        runtime::PortEvent::Closed(any::<String>()),
        runtime::PortEvent::Received(any::<bus::slave::Peer>(), any::<Vec<u8>>()),
        runtime::PortEvent::Left(any::<bus::slave::Peer>()),
        runtime::PortEvent::Reading(
            any::<app::ChannelId>(),
            any::<Result<f64, bus::master::Outcome>>(),
        ),
    ]
}

fn port_event_traits(
    this: runtime::PortEvent,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn probe_fields(this: runtime::Probe) {
    let _: u64 = this.ticket;
    let _: u8 = this.unit;
    let _: bus::modbus::Block = this.block;
}

fn probe_traits(
    this: runtime::Probe,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn quality_variants() -> Vec<runtime::Quality> {
    vec![
        runtime::Quality::Unknown,
        runtime::Quality::Good,
        runtime::Quality::Stale,
        runtime::Quality::Failed,
    ]
}

fn quality_traits(
    this: runtime::Quality,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn traffic_fields(this: runtime::Traffic) {
    let _: u64 = this.number;
    let _: time::WallTime = this.time;
    let _: String = this.bus;
    let _: runtime::Direction = this.direction;
    let _: String = this.party;
    let _: String = this.bytes;
    let _: String = this.meaning;
    let _: Option<f64> = this.delay;
}

fn traffic_traits(
    this: runtime::Traffic,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn event_fields(this: runtime::Event) {
    let _: time::WallTime = this.time;
    let _: runtime::EventKind = this.kind;
    let _: String = this.name;
    let _: String = this.text;
    let _: String = this.user;
    let _: Option<[f64; 2]> = this.values;
    let _: Option<Box<app::Letter>> = this.letter;
}

fn event_new(
    time: time::WallTime,
    kind: runtime::EventKind,
    name: &str,
    text: String,
) -> runtime::Event {
    runtime::Event::new(time, kind, name, text)
}

fn event_by(this: runtime::Event, user: &str) -> runtime::Event {
    runtime::Event::by(this, user)
}

fn event_traits(
    this: runtime::Event,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn event_kind_variants() -> Vec<runtime::EventKind> {
    vec![
        runtime::EventKind::Print,
        runtime::EventKind::Entry,
        runtime::EventKind::Raised,
        runtime::EventKind::Cleared,
        runtime::EventKind::Acknowledged,
        runtime::EventKind::Change,
        runtime::EventKind::Device,
        runtime::EventKind::System,
        runtime::EventKind::Sms,
        runtime::EventKind::Fault,
        runtime::EventKind::Mail,
        runtime::EventKind::Webhook,
    ]
}

fn event_kind_label(this: runtime::EventKind) -> &'static str {
    runtime::EventKind::label(this)
}

fn event_kind_is_message(this: runtime::EventKind) -> bool {
    runtime::EventKind::is_message(this)
}

fn event_kind_traits(
    this: runtime::EventKind,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn kept_variants() -> Vec<runtime::Kept> {
    vec![
        runtime::Kept::Tuned {
            name: any::<String>(),
            value: any::<f64>(),
            project_value: any::<f64>(),
        },
        runtime::Kept::Value {
            name: any::<String>(),
            value: any::<f64>(),
            tally: any::<Option<app::Tally>>(),
        },
        runtime::Kept::Override {
            name: any::<String>(),
            value: any::<f64>(),
            until: any::<Option<time::WallTime>>(),
            seconds_left: any::<Option<u64>>(),
        },
        runtime::Kept::Alarm { name: any::<String>(), state: any::<runtime::AlarmState>() },
        runtime::Kept::Stopped { name: any::<String>() },
    ]
}

fn kept_key(this: &runtime::Kept) -> String {
    runtime::Kept::key(this)
}

fn kept_traits(
    this: runtime::Kept,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn runtime_shut_down(this: &mut runtime::Runtime) {
    runtime::Runtime::shut_down(this)
}

fn runtime_set<'a>(
    this: &mut runtime::Runtime,
    values: impl IntoIterator<Item = (&'a str, f64)>,
    by: &str,
) -> Result<(), String> {
    runtime::Runtime::set(this, values, by)
}

fn runtime_check_value(
    this: &runtime::Runtime,
    point: &app::Point,
    value: f64,
) -> Result<(), String> {
    runtime::Runtime::check_value(this, point, value)
}

fn runtime_write(this: &mut runtime::Runtime, point: &app::Point, value: f64) {
    runtime::Runtime::write(this, point, value)
}

fn runtime_override_channel(
    this: &mut runtime::Runtime,
    name: &str,
    value: f64,
    duration: Option<time::Micros>,
    by: &str,
) -> Result<(), String> {
    runtime::Runtime::override_channel(this, name, value, duration, by)
}

fn runtime_force(this: &mut runtime::Runtime, name: &str, value: f64) -> Result<(), String> {
    runtime::Runtime::force(this, name, value)
}

fn runtime_release(this: &mut runtime::Runtime, name: &str, by: &str) -> Result<(), String> {
    runtime::Runtime::release(this, name, by)
}

fn runtime_acknowledge(
    this: &mut runtime::Runtime,
    name: Option<&str>,
    by: &str,
) -> Result<(), String> {
    runtime::Runtime::acknowledge(this, name, by)
}

fn runtime_block_alarm(this: &mut runtime::Runtime, name: &str, by: &str) -> Result<(), String> {
    runtime::Runtime::block_alarm(this, name, by)
}

fn runtime_unblock_alarm(this: &mut runtime::Runtime, name: &str, by: &str) -> Result<(), String> {
    runtime::Runtime::unblock_alarm(this, name, by)
}

fn runtime_stop(this: &mut runtime::Runtime, program: &str, by: &str) -> Result<(), String> {
    runtime::Runtime::stop(this, program, by)
}

fn runtime_start(this: &mut runtime::Runtime, program: &str, by: &str) -> Result<(), String> {
    runtime::Runtime::start(this, program, by)
}

fn runtime_mirror(
    this: &mut runtime::Runtime,
    source: &runtime::Runtime,
    mirror: &runtime::Mirror,
) {
    runtime::Runtime::mirror(this, source, mirror)
}

fn runtime_traffic(this: &runtime::Runtime, after: u64) -> Vec<runtime::Traffic> {
    runtime::Runtime::traffic(this, after)
}

fn runtime_reading(
    this: &runtime::Runtime,
    channel: app::ChannelId,
) -> Option<(runtime::Quality, Option<time::Micros>)> {
    runtime::Runtime::reading(this, channel)
}

fn runtime_simulate_reading(this: &mut runtime::Runtime, channel: app::ChannelId, value: f64) {
    runtime::Runtime::simulate_reading(this, channel, value)
}

fn runtime_wanted(this: &runtime::Runtime, channel: app::ChannelId) -> Option<f64> {
    runtime::Runtime::wanted(this, channel)
}

fn runtime_port_event(
    this: &mut runtime::Runtime,
    bus: app::BusId,
    event: runtime::PortEvent,
    now: time::Micros,
) {
    runtime::Runtime::port_event(this, bus, event, now)
}

fn runtime_has_outgoing(this: &runtime::Runtime) -> bool {
    runtime::Runtime::has_outgoing(this)
}

fn runtime_take_outgoing(this: &mut runtime::Runtime) -> Vec<runtime::Outgoing> {
    runtime::Runtime::take_outgoing(this)
}

fn runtime_port_trouble<'this>(
    this: &'this runtime::Runtime,
    bus: app::BusId,
) -> Option<&'this str> {
    runtime::Runtime::port_trouble(this, bus)
}

fn runtime_devices<'this>(this: &'this runtime::Runtime) -> &'this [runtime::DeviceState] {
    runtime::Runtime::devices(this)
}

fn runtime_probe(
    this: &mut runtime::Runtime,
    bus: &str,
    probe: runtime::Probe,
) -> Result<(), String> {
    runtime::Runtime::probe(this, bus, probe)
}

fn runtime_take_probed(
    this: &mut runtime::Runtime,
    ticket: u64,
) -> Option<Result<Vec<u16>, String>> {
    runtime::Runtime::take_probed(this, ticket)
}

fn runtime_are_buses_idle(this: &runtime::Runtime) -> bool {
    runtime::Runtime::are_buses_idle(this)
}

fn runtime_kept(this: &runtime::Runtime) -> Vec<runtime::Kept> {
    runtime::Runtime::kept(this)
}

fn runtime_restore(this: &mut runtime::Runtime, kept: &[runtime::Kept]) {
    runtime::Runtime::restore(this, kept)
}

fn runtime_adopt(this: &mut runtime::Runtime, kept: &[runtime::Kept]) {
    runtime::Runtime::adopt(this, kept)
}

fn runtime_replace_app(this: &mut runtime::Runtime, app: std::sync::Arc<app::VerifiedApp>) {
    runtime::Runtime::replace_app(this, app)
}

fn runtime_reset_tuned(this: &mut runtime::Runtime, by: &str) {
    runtime::Runtime::reset_tuned(this, by)
}

fn runtime_new(app: std::sync::Arc<app::VerifiedApp>, start: time::WallTime) -> runtime::Runtime {
    runtime::Runtime::new(app, start)
}

fn runtime_resume(
    app: std::sync::Arc<app::VerifiedApp>,
    state: runtime::State,
) -> Option<runtime::Runtime> {
    runtime::Runtime::resume(app, state)
}

fn runtime_continue_as(this: &mut runtime::Runtime, other: &runtime::Runtime) {
    runtime::Runtime::continue_as(this, other)
}

fn runtime_app<'this>(this: &'this runtime::Runtime) -> &'this std::sync::Arc<app::VerifiedApp> {
    runtime::Runtime::app(this)
}

fn runtime_state<'this>(this: &'this runtime::Runtime) -> &'this runtime::State {
    runtime::Runtime::state(this)
}

fn runtime_now(this: &runtime::Runtime) -> time::Micros {
    runtime::Runtime::now(this)
}

fn runtime_wall_time(this: &runtime::Runtime) -> time::WallTime {
    runtime::Runtime::wall_time(this)
}

fn runtime_set_wall_time(this: &mut runtime::Runtime, at: time::Micros, time: time::WallTime) {
    runtime::Runtime::set_wall_time(this, at, time)
}

fn runtime_next_due(this: &runtime::Runtime) -> time::Micros {
    runtime::Runtime::next_due(this)
}

fn runtime_next_program_due(this: &runtime::Runtime) -> time::Micros {
    runtime::Runtime::next_program_due(this)
}

fn runtime_run_at(this: &mut runtime::Runtime, now: time::Micros) {
    runtime::Runtime::run_at(this, now)
}

fn runtime_run_programs_at(this: &mut runtime::Runtime, now: time::Micros) {
    runtime::Runtime::run_programs_at(this, now)
}

fn runtime_value(this: &runtime::Runtime, point: &app::Point) -> f64 {
    runtime::Runtime::value(this, point)
}

fn runtime_slot(this: &runtime::Runtime, slot: vm::Slot) -> f64 {
    runtime::Runtime::slot(this, slot)
}

fn runtime_slots<'this>(this: &'this runtime::Runtime) -> &'this [f64] {
    runtime::Runtime::slots(this)
}

fn runtime_observe(this: &mut runtime::Runtime, observer: Option<vm::SharedObserver>) {
    runtime::Runtime::observe(this, observer)
}

fn runtime_get(this: &runtime::Runtime, name: &str) -> Result<f64, String> {
    runtime::Runtime::get(this, name)
}

fn runtime_alarms<'this>(this: &'this runtime::Runtime) -> &'this [runtime::AlarmState] {
    runtime::Runtime::alarms(this)
}

fn runtime_is_stopped(this: &runtime::Runtime, program: app::ProgramId) -> bool {
    runtime::Runtime::is_stopped(this, program)
}

fn runtime_is_overridden(this: &runtime::Runtime, channel: app::ChannelId) -> bool {
    runtime::Runtime::is_overridden(this, channel)
}

fn runtime_take_events(this: &mut runtime::Runtime) -> Vec<runtime::Event> {
    runtime::Runtime::take_events(this)
}

fn runtime_traits(this: runtime::Runtime) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn state_traits(
    this: runtime::State,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}
