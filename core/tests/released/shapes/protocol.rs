//! The shapes of `plantroom_core::protocol`.

use super::*;

const _: &str = protocol::NAME;

const _: &str = protocol::TOKEN_PREFIX;

fn request_fields(this: protocol::Request) {
    let _: u64 = this.id;
    let _: protocol::Command = this.command;
}

fn request_from_json(text: &str) -> Result<protocol::Request, Box<protocol::Notice>> {
    protocol::Request::from_json(text)
}

fn request_to_json(this: &protocol::Request) -> String {
    protocol::Request::to_json(this)
}

fn request_traits(
    this: protocol::Request,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn command_variants() -> Vec<protocol::Command> {
    vec![
        protocol::Command::Push {
            image: any::<protocol::Bytes>(),
            base: any::<Option<String>>(),
            reset_values: any::<bool>(),
        },
        protocol::Command::Preview { image: any::<protocol::Bytes>() },
        protocol::Command::Pull,
        protocol::Command::Get { names: any::<Vec<String>>() },
        protocol::Command::Set { values: any::<BTreeMap<String, f64>>() },
        protocol::Command::Override {
            name: any::<String>(),
            value: any::<f64>(),
            seconds: any::<Option<f64>>(),
        },
        protocol::Command::Release { name: any::<String>() },
        protocol::Command::Acknowledge {
            name: any::<Option<String>>(),
            signature: any::<Option<String>>(),
        },
        protocol::Command::Block { name: any::<String>() },
        protocol::Command::Unblock { name: any::<String>() },
        protocol::Command::Start { program: any::<String>() },
        protocol::Command::Stop { program: any::<String>() },
        protocol::Command::Traffic { after: any::<u64>() },
        protocol::Command::Probe {
            bus: any::<String>(),
            unit: any::<u8>(),
            block: any::<bus::modbus::Block>(),
        },
        protocol::Command::Status,
        protocol::Command::History { query: any::<history::Query>() },
        protocol::Command::Events { skip: any::<u32>(), limit: any::<Option<u32>>() },
        protocol::Command::Recording { seconds: any::<u64>(), from: any::<u64>() },
        protocol::Command::Versions,
        protocol::Command::Rollback { fingerprint: any::<Option<String>>() },
        protocol::Command::Backup,
        protocol::Command::Restore { backup: any::<Box<protocol::Backup>>() },
        protocol::Command::Accounts,
        protocol::Command::SaveUser {
            name: any::<String>(),
            role: any::<protocol::Role>(),
            password: any::<Option<String>>(),
        },
        protocol::Command::RemoveUser { name: any::<String>() },
        protocol::Command::CreateToken { name: any::<String>(), role: any::<protocol::Role>() },
        protocol::Command::Revoke { token: any::<String>() },
        protocol::Command::SignOut,
        protocol::Command::Connections,
        protocol::Command::SaveConnection { connection: any::<protocol::Connection>() },
        protocol::Command::RemoveConnection { connection: any::<protocol::ConnectionId>() },
        protocol::Command::TestConnection {
            connection: any::<protocol::ConnectionId>(),
            to: any::<String>(),
        },
        protocol::Command::Run { speed: any::<f64>() },
        protocol::Command::Pause,
        protocol::Command::Step,
        protocol::Command::Reset,
        protocol::Command::Fault {
            device: any::<String>(),
            fault: any::<simulator::Misbehaviour>(),
        },
        protocol::Command::RunUntil {
            seconds: any::<Option<u64>>(),
            condition: any::<String>(),
            alarm: any::<bool>(),
        },
        protocol::Command::StepStatement,
        protocol::Command::Seek { second: any::<u64>() },
        protocol::Command::Breakpoints { breakpoints: any::<Vec<protocol::Breakpoint>>() },
        protocol::Command::Why { name: any::<String>(), before: any::<Option<protocol::Moment>>() },
        protocol::Command::Test,
        protocol::Command::Play { scenario: any::<usize>() },
        protocol::Command::Record,
        protocol::Command::Replay { recording: any::<protocol::Bytes>() },
    ]
}

fn command_role(this: &protocol::Command) -> protocol::Role {
    protocol::Command::role(this)
}

fn command_push(image: &[u8]) -> protocol::Command {
    protocol::Command::push(image)
}

fn command_traits(
    this: protocol::Command,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn notice_variants() -> Vec<protocol::Notice> {
    vec![
        protocol::Notice::Welcome(any::<protocol::Identity>()),
        protocol::Notice::Catalog { app: any::<Option<protocol::Catalog>>() },
        protocol::Notice::Frame(any::<protocol::Frame>()),
        protocol::Notice::Tests(any::<scenario::Report>()),
        protocol::Notice::Events { events: any::<Vec<runtime::Event>>() },
        protocol::Notice::Done { id: any::<u64>(), answer: any::<Box<protocol::Answer>>() },
        protocol::Notice::Refused { id: any::<u64>(), message: any::<String>() },
    ]
}

fn notice_answering(id: u64, result: Result<protocol::Answer, String>) -> protocol::Notice {
    protocol::Notice::answering(id, result)
}

fn notice_from_json(text: &str) -> Option<protocol::Notice> {
    protocol::Notice::from_json(text)
}

fn notice_to_json(this: &protocol::Notice) -> String {
    protocol::Notice::to_json(this)
}

fn notice_traits(
    this: protocol::Notice,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn answer_fields(this: protocol::Answer) {
    let _: Option<Vec<f64>> = this.values;
    let _: Option<protocol::Bytes> = this.image;
    let _: Vec<String> = this.warnings;
    let _: Vec<protocol::Reading> = this.readings;
    let _: Option<Vec<runtime::Traffic>> = this.traffic;
    let _: Option<changes::Changes> = this.changes;
    let _: Option<protocol::GatewayStatus> = this.status;
    let _: Option<history::History> = this.history;
    let _: Option<Vec<runtime::Event>> = this.events;
    let _: Option<Vec<protocol::Version>> = this.versions;
    let _: Option<protocol::Backup> = this.backup;
    let _: Option<Vec<protocol::Identity>> = this.users;
    let _: Option<Vec<protocol::TokenInfo>> = this.tokens;
    let _: Option<String> = this.token;
    let _: Option<protocol::Why> = this.why;
    let _: Option<String> = this.text;
    let _: Option<protocol::Bytes> = this.recording;
    let _: Option<u64> = this.next;
    let _: Option<Vec<protocol::ConnectionStatus>> = this.connections;
}

fn answer_traits(
    this: protocol::Answer,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn bytes_fields(this: protocol::Bytes) {
    let _: Vec<u8> = this.0;
}

fn bytes_traits(
    this: protocol::Bytes,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn connection_kind_variants() -> Vec<protocol::ConnectionKind> {
    vec![
        protocol::ConnectionKind::Bus,
        protocol::ConnectionKind::Mail,
        protocol::ConnectionKind::Modem,
        protocol::ConnectionKind::Webhook,
    ]
}

const _: [(&str, protocol::ConnectionKind); 4] = protocol::ConnectionKind::NAMES;

fn connection_kind_settings(this: protocol::ConnectionKind) -> &'static [protocol::Setting] {
    protocol::ConnectionKind::settings(this)
}

fn connection_kind_has_name(this: protocol::ConnectionKind) -> bool {
    protocol::ConnectionKind::has_name(this)
}

fn connection_kind_traits(
    this: protocol::ConnectionKind,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn connection_id_fields(this: protocol::ConnectionId) {
    let _: protocol::ConnectionKind = this.kind;
    let _: String = this.name;
}

fn connection_id_traits(
    this: protocol::ConnectionId,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display
+ std::str::FromStr {
    this
}

fn connection_fields(this: protocol::Connection) {
    let _: protocol::ConnectionId = this.id;
    let _: BTreeMap<String, String> = this.settings;
}

fn connection_get<'this>(this: &'this protocol::Connection, key: &str) -> &'this str {
    protocol::Connection::get(this, key)
}

fn connection_hidden(this: protocol::Connection) -> protocol::Connection {
    protocol::Connection::hidden(this)
}

fn connection_completed(
    this: protocol::Connection,
    old: Option<&protocol::Connection>,
) -> Result<protocol::Connection, String> {
    protocol::Connection::completed(this, old)
}

fn connection_traits(
    this: protocol::Connection,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn connection_status_fields(this: protocol::ConnectionStatus) {
    let _: protocol::Connection = this.connection;
    let _: Option<String> = this.trouble;
    let _: u32 = this.waiting;
    let _: u64 = this.delivered;
}

fn connection_status_traits(
    this: protocol::ConnectionStatus,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

const _: &str = protocol::HIDDEN;

fn setting_fields(this: protocol::Setting) {
    let _: &'static str = this.key;
    let _: &'static str = this.label;
    let _: &'static str = this.default;
    let _: protocol::Form = this.form;
}

fn setting_traits(this: protocol::Setting) -> impl Send + Clone + Copy + std::fmt::Debug {
    this
}

fn form_variants() -> Vec<protocol::Form> {
    vec![
        protocol::Form::Text,
        protocol::Form::Destination,
        protocol::Form::Secret,
        protocol::Form::Url,
        protocol::Form::Digits,
        protocol::Form::Count,
        protocol::Form::Sender,
        protocol::Form::Phones,
        protocol::Form::Certificate,
        protocol::Form::Choice(any::<&'static [&'static str]>()),
    ]
}

fn form_is_secret(this: protocol::Form) -> bool {
    protocol::Form::is_secret(this)
}

fn form_is_required(this: protocol::Form) -> bool {
    protocol::Form::is_required(this)
}

fn form_traits(this: protocol::Form) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn role_variants() -> Vec<protocol::Role> {
    vec![protocol::Role::Viewer, protocol::Role::Operator, protocol::Role::Engineer]
}

const _: [(&str, protocol::Role); 3] = protocol::Role::NAMES;

fn role_name(this: protocol::Role) -> &'static str {
    protocol::Role::name(this)
}

fn role_traits(
    this: protocol::Role,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn identity_fields(this: protocol::Identity) {
    let _: String = this.name;
    let _: protocol::Role = this.role;
}

fn identity_traits(
    this: protocol::Identity,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn token_info_fields(this: protocol::TokenInfo) {
    let _: String = this.id;
    let _: protocol::Identity = this.identity;
    let _: time::WallTime = this.created;
    let _: bool = this.is_session;
}

fn token_info_traits(
    this: protocol::TokenInfo,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn version_fields(this: protocol::Version) {
    let _: String = this.fingerprint;
    let _: String = this.name;
    let _: time::WallTime = this.time;
    let _: String = this.user;
}

fn version_traits(
    this: protocol::Version,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn gateway_status_fields(this: protocol::GatewayStatus) {
    let _: String = this.agent;
    let _: Option<String> = this.running;
    let _: u64 = this.uptime_seconds;
    let _: Vec<String> = this.troubles;
    let _: [f64; 3] = this.lateness;
}

fn gateway_status_traits(
    this: protocol::GatewayStatus,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn backup_fields(this: protocol::Backup) {
    let _: u32 = this.format;
    let _: Option<protocol::Bytes> = this.image;
    let _: Vec<runtime::Kept> = this.kept;
    let _: Vec<protocol::User> = this.users;
}

const _: u32 = protocol::Backup::FORMAT;

fn backup_from_file(bytes: &[u8]) -> Result<protocol::Backup, String> {
    protocol::Backup::from_file(bytes)
}

fn backup_check_format(format: u32) -> Result<(), String> {
    protocol::Backup::check_format(format)
}

fn backup_to_file(this: &protocol::Backup) -> Vec<u8> {
    protocol::Backup::to_file(this)
}

fn backup_traits(
    this: protocol::Backup,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn user_fields(this: protocol::User) {
    let _: protocol::Identity = this.identity;
    let _: String = this.password_hash;
}

fn user_traits(
    this: protocol::User,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn simulation_status_fields(this: protocol::SimulationStatus) {
    let _: u64 = this.second;
    let _: u64 = this.first;
    let _: u64 = this.last;
    let _: u64 = this.branch;
    let _: Option<places::Place> = this.halt;
    let _: String = this.note;
    let _: Option<f64> = this.progress;
    let _: Option<protocol::ReplayStatus> = this.replay;
    let _: Vec<(time::WallTime, Vec<Option<f64>>)> = this.trail;
}

fn simulation_status_traits(
    this: protocol::SimulationStatus,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn breakpoint_fields(this: protocol::Breakpoint) {
    let _: String = this.path;
    let _: u32 = this.line;
    let _: String = this.condition;
}

fn breakpoint_traits(
    this: protocol::Breakpoint,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn moment_fields(this: protocol::Moment) {
    let _: u64 = this.second;
    let _: u64 = this.step;
}

fn moment_traits(
    this: protocol::Moment,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn why_fields(this: protocol::Why) {
    let _: String = this.name;
    let _: String = this.note;
    let _: time::WallTime = this.time;
    let _: Vec<protocol::Cause> = this.causes;
    let _: Vec<protocol::Operand> = this.operands;
}

fn why_traits(
    this: protocol::Why,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn cause_fields(this: protocol::Cause) {
    let _: places::Place = this.place;
    let _: Vec<protocol::Operand> = this.operands;
}

fn cause_traits(
    this: protocol::Cause,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn operand_fields(this: protocol::Operand) {
    let _: String = this.name;
    let _: f64 = this.value;
    let _: protocol::Moment = this.before;
}

fn operand_traits(
    this: protocol::Operand,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn replay_status_fields(this: protocol::ReplayStatus) {
    let _: bool = this.is_edited;
    let _: Option<time::WallTime> = this.mismatch;
    let _: Vec<protocol::Difference> = this.differences;
}

fn replay_status_traits(
    this: protocol::ReplayStatus,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn difference_fields(this: protocol::Difference) {
    let _: String = this.name;
    let _: time::WallTime = this.time;
    let _: f64 = this.recorded;
    let _: f64 = this.edited;
    let _: f64 = this.largest;
    let _: u64 = this.seconds;
    let _: Vec<[u64; 2]> = this.stretches;
}

fn difference_traits(
    this: protocol::Difference,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn catalog_fields(this: protocol::Catalog) {
    let _: String = this.name;
    let _: String = this.fingerprint;
    let _: String = this.timezone;
    let _: Vec<String> = this.programs;
    let _: Vec<protocol::PointInfo> = this.points;
    let _: Vec<protocol::BusInfo> = this.buses;
    let _: Vec<protocol::DeviceInfo> = this.devices;
    let _: Vec<app::Summary> = this.summaries;
}

fn catalog_traits(
    this: protocol::Catalog,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn bus_info_fields(this: protocol::BusInfo) {
    let _: String = this.name;
    let _: String = this.kind;
    let _: String = this.line;
    let _: Vec<String> = this.slaves;
    let _: Vec<(String, usize)> = this.served;
}

fn bus_info_traits(
    this: protocol::BusInfo,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn device_info_fields(this: protocol::DeviceInfo) {
    let _: String = this.name;
    let _: String = this.model;
    let _: String = this.bus;
    let _: String = this.line;
}

fn device_info_traits(
    this: protocol::DeviceInfo,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn point_info_fields(this: protocol::PointInfo) {
    let _: String = this.name;
    let _: protocol::PointKind = this.kind;
    let _: app::Presentation = this.presentation;
    let _: app::Range = this.range;
    let _: Option<String> = this.fed_by;
    let _: bool = this.can_override;
    let _: bool = this.is_recorded;
    let _: Option<app::Priority> = this.priority;
}

fn point_info_traits(
    this: protocol::PointInfo,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn point_kind_variants() -> Vec<protocol::PointKind> {
    vec![
        protocol::PointKind::Input,
        protocol::PointKind::Output,
        protocol::PointKind::Channel,
        protocol::PointKind::Parameter,
        protocol::PointKind::Alarm,
        protocol::PointKind::Calendar,
        protocol::PointKind::Variable,
        protocol::PointKind::Figure,
        protocol::PointKind::Event,
    ]
}

fn point_kind_traits(
    this: protocol::PointKind,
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

fn frame_fields(this: protocol::Frame) {
    let _: time::WallTime = this.time;
    let _: Vec<f64> = this.values;
    let _: Vec<usize> = this.overridden;
    let _: Vec<protocol::AlarmStatus> = this.alarms;
    let _: Vec<String> = this.stopped;
    let _: Vec<protocol::Reading> = this.readings;
    let _: Vec<protocol::DeviceStatus> = this.devices;
    let _: Vec<Option<String>> = this.ports;
    let _: Vec<String> = this.troubles;
    let _: Option<f64> = this.speed;
    let _: Option<Box<protocol::SimulationStatus>> = this.simulation;
}

fn frame_traits(
    this: protocol::Frame,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn alarm_status_fields(this: protocol::AlarmStatus) {
    let _: usize = this.point;
    let _: Option<time::WallTime> = this.active_since;
    let _: bool = this.unacknowledged;
    let _: String = this.acknowledged_by;
    let _: bool = this.blocked;
}

fn alarm_status_traits(
    this: protocol::AlarmStatus,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn reading_fields(this: protocol::Reading) {
    let _: usize = this.point;
    let _: runtime::Quality = this.quality;
    let _: Option<f64> = this.age;
}

fn reading_doubt(this: &protocol::Reading) -> Option<String> {
    protocol::Reading::doubt(this)
}

fn reading_traits(
    this: protocol::Reading,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn device_status_fields(this: protocol::DeviceStatus) {
    let _: app::Status = this.status;
    let _: Option<String> = this.trouble;
    let _: [u64; 5] = this.counters;
    let _: simulator::Misbehaviour = this.fault;
}

fn device_status_traits(
    this: protocol::DeviceStatus,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}
