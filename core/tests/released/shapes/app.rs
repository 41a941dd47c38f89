//! The shapes of `plantroom_core::app`.

use super::*;

const _: u64 = app::MAX_STEPS_PER_SECOND;

fn verified_app_new(app: app::App) -> Result<app::VerifiedApp, vm::Flaw> {
    app::VerifiedApp::new(app)
}

fn verified_app_steps(this: &app::VerifiedApp, function: vm::FunctionId) -> u64 {
    app::VerifiedApp::steps(this, function)
}

fn verified_app_runnable<'this>(this: &'this app::VerifiedApp) -> vm::Runnable<'this> {
    app::VerifiedApp::runnable(this)
}

fn verified_app_points<'this>(this: &'this app::VerifiedApp) -> &'this app::Points {
    app::VerifiedApp::points(this)
}

fn verified_app_time_zone<'this>(this: &'this app::VerifiedApp) -> &'this jiff::tz::TimeZone {
    app::VerifiedApp::time_zone(this)
}

fn verified_app_traits(this: app::VerifiedApp) -> impl Send + std::fmt::Debug {
    this
}

fn program_id_fields(this: app::ProgramId) {
    let _: u32 = this.0;
}

fn program_id_at(index: usize) -> app::ProgramId {
    app::ProgramId::at(index)
}

fn program_id_index(this: app::ProgramId) -> usize {
    app::ProgramId::index(this)
}

fn program_id_push<T>(table: &mut Vec<T>, item: T) -> app::ProgramId {
    app::ProgramId::push(table, item)
}

fn program_id_traits(
    this: app::ProgramId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn handler_id_fields(this: app::HandlerId) {
    let _: u32 = this.0;
}

fn handler_id_at(index: usize) -> app::HandlerId {
    app::HandlerId::at(index)
}

fn handler_id_index(this: app::HandlerId) -> usize {
    app::HandlerId::index(this)
}

fn handler_id_push<T>(table: &mut Vec<T>, item: T) -> app::HandlerId {
    app::HandlerId::push(table, item)
}

fn handler_id_traits(
    this: app::HandlerId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn app_fields(this: app::App) {
    let _: String = this.name;
    let _: Option<String> = this.optional_prefix;
    let _: Vec<(String, String)> = this.aliases;
    let _: time::ZoneRules = this.zone;
    let _: Option<i64> = this.start;
    let _: vm::Code = this.code;
    let _: Vec<Vec<project::Span>> = this.source_map;
    let _: Vec<app::Service> = this.services;
    let _: Vec<app::Program> = this.programs;
    let _: Vec<app::Handler> = this.handlers;
    let _: Vec<app::Channel> = this.channels;
    let _: Vec<app::Parameter> = this.parameters;
    let _: Vec<app::Alarm> = this.alarms;
    let _: Vec<app::Curve> = this.curves;
    let _: Vec<app::Calendar> = this.calendars;
    let _: app::Holidays = this.holidays;
    let _: Vec<app::Summary> = this.summaries;
    let _: Vec<app::Variable> = this.variables;
    let _: Vec<app::Buffer> = this.buffers;
    let _: Vec<app::Bus> = this.buses;
    let _: Vec<app::Device> = this.devices;
    let _: Vec<app::Telegram> = this.telegrams;
    let _: Vec<app::Notification> = this.notifications;
    let _: Vec<app::Report> = this.reports;
}

fn app_register<'this>(
    this: &'this app::App,
    channel: app::ChannelId,
) -> Option<(&'this app::Device, &'this app::Register)> {
    app::App::register(this, channel)
}

fn app_why_unsettable(this: &app::App, point: &app::Point) -> Option<String> {
    app::App::why_unsettable(this, point)
}

const _: u64 = app::App::MAX_BUFFERED;

fn app_traits(
    this: app::App,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn owner_variants() -> Vec<app::Owner> {
    vec![app::Owner::Program(any::<app::ProgramId>()), app::Owner::Device(any::<app::DeviceId>())]
}

fn owner_traits(
    this: app::Owner,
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

fn program_fields(this: app::Program) {
    let _: String = this.name;
    let _: time::Micros = this.period;
    let _: u32 = this.rank;
    let _: vm::FunctionId = this.inputs;
    let _: vm::FunctionId = this.main;
    let _: bool = this.has_alarms_last;
    let _: bool = this.is_model;
}

fn program_traits(
    this: app::Program,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn handler_fields(this: app::Handler) {
    let _: String = this.name;
    let _: app::ProgramId = this.program;
    let _: vm::FunctionId = this.function;
    let _: vm::Slot = this.argument;
    let _: vm::Slot = this.resume;
}

const _: u64 = app::Handler::STEPS_PER_SECOND;

fn handler_traits(
    this: app::Handler,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn bus_id_fields(this: app::BusId) {
    let _: u32 = this.0;
}

fn bus_id_at(index: usize) -> app::BusId {
    app::BusId::at(index)
}

fn bus_id_index(this: app::BusId) -> usize {
    app::BusId::index(this)
}

fn bus_id_push<T>(table: &mut Vec<T>, item: T) -> app::BusId {
    app::BusId::push(table, item)
}

fn bus_id_traits(
    this: app::BusId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn device_id_fields(this: app::DeviceId) {
    let _: u32 = this.0;
}

fn device_id_at(index: usize) -> app::DeviceId {
    app::DeviceId::at(index)
}

fn device_id_index(this: app::DeviceId) -> usize {
    app::DeviceId::index(this)
}

fn device_id_push<T>(table: &mut Vec<T>, item: T) -> app::DeviceId {
    app::DeviceId::push(table, item)
}

fn device_id_traits(
    this: app::DeviceId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn telegram_id_fields(this: app::TelegramId) {
    let _: u32 = this.0;
}

fn telegram_id_at(index: usize) -> app::TelegramId {
    app::TelegramId::at(index)
}

fn telegram_id_index(this: app::TelegramId) -> usize {
    app::TelegramId::index(this)
}

fn telegram_id_push<T>(table: &mut Vec<T>, item: T) -> app::TelegramId {
    app::TelegramId::push(table, item)
}

fn telegram_id_traits(
    this: app::TelegramId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn bus_fields(this: app::Bus) {
    let _: String = this.name;
    let _: bus::Framing = this.framing;
    let _: bus::LineSettings = this.line;
    let _: bus::Timing = this.timing;
    let _: Vec<app::Slave> = this.slaves;
    let _: app::Link = this.link;
}

fn bus_traits(
    this: app::Bus,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn device_fields(this: app::Device) {
    let _: String = this.name;
    let _: String = this.model;
    let _: app::BusId = this.bus;
    let _: bus::LineSettings = this.line;
    let _: bus::Checksum = this.checksum;
    let _: u16 = this.gap;
    let _: app::Patience = this.patience;
    let _: vm::Slot = this.figures;
    let _: Vec<app::ChannelId> = this.values;
    let _: vm::FunctionId = this.inputs;
    let _: app::Driver = this.driver;
    let _: app::Twin = this.twin;
}

const _: [&str; 6] = app::Device::FIGURES;

fn device_registers<'this>(this: &'this app::Device) -> &'this [app::Register] {
    app::Device::registers(this)
}

fn device_remote_points<'this>(this: &'this app::Device) -> &'this [app::RemotePoint] {
    app::Device::remote_points(this)
}

fn device_traits(
    this: app::Device,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn patience_fields(this: app::Patience) {
    let _: u16 = this.attempts;
    let _: time::Micros = this.retry;
    let _: time::Micros = this.pause;
}

fn patience_traits(
    this: app::Patience,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Default {
    this
}

fn driver_variants() -> Vec<app::Driver> {
    vec![
        app::Driver::Script {
            scheduler: any::<Option<vm::FunctionId>>(),
            memory: any::<(vm::Slot, vm::Slot)>(),
        },
        app::Driver::Registers {
            unit: any::<u8>(),
            registers: any::<Vec<app::Register>>(),
            writes: any::<app::Writes>(),
        },
        app::Driver::Remote {
            address: any::<String>(),
            interval: any::<Option<time::Micros>>(),
            timeout: any::<Option<time::Micros>>(),
            points: any::<Vec<app::RemotePoint>>(),
        },
    ]
}

fn driver_traits(
    this: app::Driver,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn telegram_fields(this: app::Telegram) {
    let _: String = this.name;
    let _: app::DeviceId = this.device;
    let _: Option<time::Micros> = this.interval;
    let _: time::Micros = this.timeout;
    let _: app::Content = this.content;
    let _: Option<app::Demand> = this.demand;
}

fn telegram_traits(
    this: app::Telegram,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn demand_fields(this: app::Demand) {
    let _: app::HandlerId = this.handler;
    let _: u8 = this.load_percent;
}

fn demand_traits(
    this: app::Demand,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn content_variants() -> Vec<app::Content> {
    vec![
        app::Content::Script {
            question: any::<vm::FunctionId>(),
            answer: any::<vm::FunctionId>(),
            sizes: any::<(u16, u16)>(),
        },
        app::Content::Slot {
            message: any::<vm::FunctionId>(),
            acknowledge: any::<vm::FunctionId>(),
            sizes: any::<(u16, u16)>(),
        },
        app::Content::Read(any::<bus::modbus::Block>()),
        app::Content::Write,
        app::Content::Send { block: any::<bus::modbus::Block>(), data: any::<vm::Slot>() },
    ]
}

fn content_traits(
    this: app::Content,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn register_fields(this: app::Register) {
    let _: app::ChannelId = this.channel;
    let _: app::Layout = this.layout;
    let _: app::Access = this.access;
}

fn register_traits(
    this: app::Register,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn layout_fields(this: app::Layout) {
    let _: bus::modbus::Table = this.table;
    let _: u16 = this.address;
    let _: bus::Encoding = this.encoding;
    let _: Option<u8> = this.bit;
    let _: f64 = this.scale;
    let _: f64 = this.offset;
}

fn layout_block(this: &app::Layout) -> bus::modbus::Block {
    app::Layout::block(this)
}

fn layout_decode(this: &app::Layout, registers: &[u16]) -> Option<f64> {
    app::Layout::decode(this, registers)
}

fn layout_encode(this: &app::Layout, value: f64) -> Vec<u16> {
    app::Layout::encode(this, value)
}

fn layout_holds(this: &app::Layout, value: f64) -> bool {
    app::Layout::holds(this, value)
}

fn layout_traits(
    this: app::Layout,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn access_variants() -> Vec<app::Access> {
    vec![app::Access::Read, app::Access::Write, app::Access::WriteOnly]
}

const _: [(&str, app::Access); 3] = app::Access::NAMES;

fn access_traits(
    this: app::Access,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn writes_variants() -> Vec<app::Writes> {
    vec![app::Writes::Any, app::Writes::Single, app::Writes::Multiple]
}

const _: [(&str, app::Writes); 3] = app::Writes::NAMES;

fn writes_traits(
    this: app::Writes,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn slave_fields(this: app::Slave) {
    let _: String = this.name;
    let _: u8 = this.unit;
    let _: Vec<app::Exposed> = this.exposed;
}

fn slave_traits(
    this: app::Slave,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn exposed_fields(this: app::Exposed) {
    let _: app::PointId = this.point;
    let _: app::Layout = this.layout;
    let _: bool = this.is_writable;
}

fn exposed_traits(
    this: app::Exposed,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn twin_fields(this: app::Twin) {
    let _: Option<u8> = this.unit;
    let _: Vec<(bus::modbus::Table, u16, u16)> = this.memory;
    let _: Vec<(app::Layout, app::TwinValue)> = this.values;
    let _: Vec<app::Reply> = this.replies;
    let _: Vec<(app::ChannelId, app::TwinValue)> = this.readings;
}

fn twin_traits(
    this: app::Twin,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn twin_value_variants() -> Vec<app::TwinValue> {
    vec![app::TwinValue::Fixed(any::<f64>()), app::TwinValue::Live(any::<app::PointId>())]
}

fn twin_value_traits(
    this: app::TwinValue,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn reply_fields(this: app::Reply) {
    let _: Vec<Option<u8>> = this.question;
    let _: Vec<Option<u8>> = this.answer;
}

fn reply_traits(
    this: app::Reply,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn status_variants() -> Vec<app::Status> {
    vec![app::Status::Ok, app::Status::Failed, app::Status::Trying]
}

fn status_after(misses: u16, patience: app::Patience) -> app::Status {
    app::Status::after(misses, patience)
}

fn status_number(this: app::Status) -> f64 {
    app::Status::number(this)
}

fn status_traits(
    this: app::Status,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn link_fields(this: app::Link) {
    let _: u8 = this.unit;
    let _: Option<u32> = this.instance;
    let _: String = this.prefix;
    let _: bool = this.has_discovery;
    let _: Vec<app::Served> = this.served;
}

fn link_traits(
    this: app::Link,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Default {
    this
}

fn served_fields(this: app::Served) {
    let _: app::PointId = this.point;
    let _: String = this.key;
    let _: bool = this.is_writable;
    let _: f64 = this.scale;
}

fn served_traits(
    this: app::Served,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn remote_point_fields(this: app::RemotePoint) {
    let _: app::ChannelId = this.channel;
    let _: String = this.key;
    let _: bool = this.is_written;
    let _: f64 = this.scale;
}

fn remote_point_traits(
    this: app::RemotePoint,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn maths_fields(this: app::Maths) {
    let _: app::Function = this.function;
    let _: Option<time::Micros> = this.period;
}

fn maths_traits(
    this: app::Maths,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn function_variants() -> Vec<app::Function> {
    vec![
        app::Function::Filter { factor: any::<f64>() },
        app::Function::CountOver { limit: any::<f64>() },
        app::Function::CountUnder { limit: any::<f64>() },
        app::Function::CountPulses { limit: any::<f64>() },
        app::Function::HourMeter { limit: any::<f64>() },
        app::Function::Mean,
        app::Function::Min,
        app::Function::Max,
        app::Function::Variance,
        app::Function::Deviation,
        app::Function::Sum { factor: any::<f64>(), limit: any::<f64>() },
        app::Function::Difference { factor: any::<f64>() },
        app::Function::Change { is_held: any::<bool>() },
        app::Function::Rtd { r0: any::<f64>(), alpha: any::<f64>(), t0: any::<f64>() },
        app::Function::Thermistor { r0: any::<f64>(), beta: any::<f64>(), t0: any::<f64>() },
        app::Function::Polynomial { a: any::<f64>(), b: any::<f64>(), c: any::<f64>() },
        app::Function::ThermistorInKelvin {
            r0: any::<f64>(),
            beta: any::<f64>(),
            t0: any::<f64>(),
        },
    ]
}

fn function_numbered<'this>(this: &'this mut app::Function) -> [Option<&'this mut f64>; 3] {
    app::Function::numbered(this)
}

fn function_accumulates(this: app::Function) -> bool {
    app::Function::accumulates(this)
}

fn function_step(this: app::Function, tally: &mut app::Tally) -> f64 {
    app::Function::step(this, tally)
}

fn function_traits(
    this: app::Function,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn tally_fields(this: app::Tally) {
    let _: f64 = this.input;
    let _: i64 = this.period;
}

fn tally_starting_at(total: f64) -> app::Tally {
    app::Tally::starting_at(total)
}

fn tally_start_over(this: &mut app::Tally) {
    app::Tally::start_over(this)
}

fn tally_traits(
    this: app::Tally,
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

fn letter_fields(this: app::Letter) {
    let _: Vec<String> = this.to;
    let _: Vec<String> = this.cc;
    let _: Vec<String> = this.bcc;
    let _: String = this.subject;
    let _: String = this.body;
    let _: Option<(Vec<String>, u32)> = this.history;
}

fn letter_size(this: &app::Letter) -> usize {
    app::Letter::size(this)
}

fn letter_traits(
    this: app::Letter,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn notification_fields(this: app::Notification) {
    let _: Vec<String> = this.mail;
    let _: Vec<String> = this.sms;
    let _: Vec<String> = this.webhooks;
    let _: Vec<app::AlarmId> = this.alarms;
    let _: app::Priority = this.priority;
    let _: bool = this.tells_of_clearing;
}

fn notification_traits(
    this: app::Notification,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn report_fields(this: app::Report) {
    let _: String = this.title;
    let _: Vec<String> = this.mail;
    let _: Vec<String> = this.values;
    let _: u32 = this.every;
    let _: u32 = this.at;
}

fn report_traits(
    this: app::Report,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn call_is_mail_address(text: &str) -> bool {
    app::is_mail_address(text)
}

fn call_is_phone_number(text: &str) -> bool {
    app::is_phone_number(text)
}

fn point_id_fields(this: app::PointId) {
    let _: u32 = this.0;
}

fn point_id_at(index: usize) -> app::PointId {
    app::PointId::at(index)
}

fn point_id_index(this: app::PointId) -> usize {
    app::PointId::index(this)
}

fn point_id_push<T>(table: &mut Vec<T>, item: T) -> app::PointId {
    app::PointId::push(table, item)
}

fn point_id_traits(
    this: app::PointId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn point_fields(this: app::Point) {
    let _: app::PointId = this.id;
    let _: String = this.name;
    let _: vm::Slot = this.slot;
    let _: app::Resource = this.resource;
}

fn point_traits(this: app::Point) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn resource_variants() -> Vec<app::Resource> {
    vec![
        app::Resource::Channel(any::<app::ChannelId>()),
        app::Resource::Parameter(any::<app::ParameterId>()),
        app::Resource::Alarm(any::<app::AlarmId>()),
        app::Resource::Calendar(any::<app::CalendarId>()),
        app::Resource::Variable,
        app::Resource::Figure(any::<app::DeviceId>()),
    ]
}

fn resource_traits(this: app::Resource) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn points_of(app: &app::App) -> app::Points {
    app::Points::of(app)
}

fn points_all<'this>(this: &'this app::Points) -> &'this [app::Point] {
    app::Points::all(this)
}

fn points_names<'this>(this: &'this app::Points) -> impl Iterator<Item = &'this str> {
    app::Points::names(this)
}

fn points_find<'this>(this: &'this app::Points, name: &str) -> Option<&'this app::Point> {
    app::Points::find(this, name)
}

fn points_require<'this>(
    this: &'this app::Points,
    name: &str,
) -> Result<&'this app::Point, String> {
    app::Points::require(this, name)
}

fn points_traits(this: app::Points) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}

fn channel_id_fields(this: app::ChannelId) {
    let _: u32 = this.0;
}

fn channel_id_at(index: usize) -> app::ChannelId {
    app::ChannelId::at(index)
}

fn channel_id_index(this: app::ChannelId) -> usize {
    app::ChannelId::index(this)
}

fn channel_id_push<T>(table: &mut Vec<T>, item: T) -> app::ChannelId {
    app::ChannelId::push(table, item)
}

fn channel_id_traits(
    this: app::ChannelId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn parameter_id_fields(this: app::ParameterId) {
    let _: u32 = this.0;
}

fn parameter_id_at(index: usize) -> app::ParameterId {
    app::ParameterId::at(index)
}

fn parameter_id_index(this: app::ParameterId) -> usize {
    app::ParameterId::index(this)
}

fn parameter_id_push<T>(table: &mut Vec<T>, item: T) -> app::ParameterId {
    app::ParameterId::push(table, item)
}

fn parameter_id_traits(
    this: app::ParameterId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn alarm_id_fields(this: app::AlarmId) {
    let _: u32 = this.0;
}

fn alarm_id_at(index: usize) -> app::AlarmId {
    app::AlarmId::at(index)
}

fn alarm_id_index(this: app::AlarmId) -> usize {
    app::AlarmId::index(this)
}

fn alarm_id_push<T>(table: &mut Vec<T>, item: T) -> app::AlarmId {
    app::AlarmId::push(table, item)
}

fn alarm_id_traits(
    this: app::AlarmId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn curve_id_fields(this: app::CurveId) {
    let _: u32 = this.0;
}

fn curve_id_at(index: usize) -> app::CurveId {
    app::CurveId::at(index)
}

fn curve_id_index(this: app::CurveId) -> usize {
    app::CurveId::index(this)
}

fn curve_id_push<T>(table: &mut Vec<T>, item: T) -> app::CurveId {
    app::CurveId::push(table, item)
}

fn curve_id_traits(
    this: app::CurveId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn calendar_id_fields(this: app::CalendarId) {
    let _: u32 = this.0;
}

fn calendar_id_at(index: usize) -> app::CalendarId {
    app::CalendarId::at(index)
}

fn calendar_id_index(this: app::CalendarId) -> usize {
    app::CalendarId::index(this)
}

fn calendar_id_push<T>(table: &mut Vec<T>, item: T) -> app::CalendarId {
    app::CalendarId::push(table, item)
}

fn calendar_id_traits(
    this: app::CalendarId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn buffer_id_fields(this: app::BufferId) {
    let _: u32 = this.0;
}

fn buffer_id_at(index: usize) -> app::BufferId {
    app::BufferId::at(index)
}

fn buffer_id_index(this: app::BufferId) -> usize {
    app::BufferId::index(this)
}

fn buffer_id_push<T>(table: &mut Vec<T>, item: T) -> app::BufferId {
    app::BufferId::push(table, item)
}

fn buffer_id_traits(
    this: app::BufferId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn presentation_fields(this: app::Presentation) {
    let _: String = this.unit;
    let _: Option<u8> = this.decimals;
    let _: String = this.description;
    let _: bool = this.trend;
    let _: Vec<(String, String)> = this.translations;
    let _: Vec<String> = this.labels;
    let _: String = this.node;
    let _: bool = this.menu;
}

fn presentation_fill_from(this: &mut app::Presentation, described: app::Presentation) {
    app::Presentation::fill_from(this, described)
}

fn presentation_traits(
    this: app::Presentation,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn channel_fields(this: app::Channel) {
    let _: String = this.name;
    let _: app::Owner = this.owner;
    let _: app::Role = this.role;
    let _: vm::Slot = this.latch;
    let _: Option<String> = this.fed_by;
    let _: bool = this.is_read;
    let _: Option<app::ChannelId> = this.device_source;
    let _: [Option<vm::Slot>; 5] = this.adjusted;
    let _: app::ChannelSettings = this.settings;
}

const _: [&str; 5] = app::Channel::ADJUSTABLE;

fn channel_numbers(this: &app::Channel, slot: impl Fn(vm::Slot) -> f64) -> [Option<f64>; 5] {
    app::Channel::numbers(this, slot)
}

fn channel_function(this: &app::Channel, slot: impl Fn(vm::Slot) -> f64) -> Option<app::Function> {
    app::Channel::function(this, slot)
}

fn channel_fresh_tally(this: &app::Channel) -> app::Tally {
    app::Channel::fresh_tally(this)
}

fn channel_is_recorded(this: &app::Channel) -> bool {
    app::Channel::is_recorded(this)
}

fn channel_traits(
    this: app::Channel,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn role_variants() -> Vec<app::Role> {
    vec![app::Role::Input, app::Role::Output, app::Role::Internal]
}

fn role_traits(
    this: app::Role,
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

fn channel_settings_fields(this: app::ChannelSettings) {
    let _: app::Presentation = this.presentation;
    let _: f64 = this.initial;
    let _: bool = this.persistent;
    let _: bool = this.manual_override;
    let _: bool = this.history;
    let _: Option<f64> = this.safe;
    let _: f64 = this.scale;
    let _: f64 = this.offset;
    let _: Option<app::Maths> = this.maths;
}

fn channel_settings_traits(
    this: app::ChannelSettings,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Default {
    this
}

fn parameter_fields(this: app::Parameter) {
    let _: String = this.name;
    let _: vm::Slot = this.slot;
    let _: app::ParameterSettings = this.settings;
}

fn parameter_traits(
    this: app::Parameter,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn parameter_settings_fields(this: app::ParameterSettings) {
    let _: app::Presentation = this.presentation;
    let _: f64 = this.value;
    let _: app::Range = this.range;
}

fn parameter_settings_traits(
    this: app::ParameterSettings,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn range_fields(this: app::Range) {
    let _: Option<f64> = this.min;
    let _: Option<f64> = this.max;
}

fn range_contains(this: app::Range, value: f64) -> bool {
    app::Range::contains(this, value)
}

fn range_traits(
    this: app::Range,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn alarm_fields(this: app::Alarm) {
    let _: String = this.name;
    let _: app::ProgramId = this.program;
    let _: Option<app::ChannelId> = this.channel;
    let _: vm::Slot = this.slot;
    let _: [Option<vm::Slot>; 5] = this.adjusted;
    let _: app::AlarmSettings = this.settings;
}

const _: [&str; 5] = app::Alarm::ADJUSTABLE;

fn alarm_numbers(this: &app::Alarm, slot: impl Fn(vm::Slot) -> f64) -> [f64; 5] {
    app::Alarm::numbers(this, slot)
}

fn alarm_traits(
    this: app::Alarm,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn alarm_settings_fields(this: app::AlarmSettings) {
    let _: Option<app::Condition> = this.condition;
    let _: f64 = this.limit;
    let _: f64 = this.limit2;
    let _: f64 = this.hysteresis;
    let _: time::Micros = this.on_delay;
    let _: time::Micros = this.off_delay;
    let _: app::Reset = this.reset;
    let _: String = this.message;
    let _: app::Priority = this.priority;
}

fn alarm_settings_traits(
    this: app::AlarmSettings,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn priority_variants() -> Vec<app::Priority> {
    vec![app::Priority::Low, app::Priority::Medium, app::Priority::High]
}

const _: [(&str, app::Priority); 3] = app::Priority::NAMES;

fn priority_traits(
    this: app::Priority,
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

fn condition_variants() -> Vec<app::Condition> {
    vec![
        app::Condition::Over,
        app::Condition::Under,
        app::Condition::Bigger,
        app::Condition::Smaller,
        app::Condition::Between,
        app::Condition::Outside,
        app::Condition::Equals,
    ]
}

const _: [(&str, app::Condition); 7] = app::Condition::NAMES;

fn condition_has_two_limits(this: app::Condition) -> bool {
    app::Condition::has_two_limits(this)
}

fn condition_traits(
    this: app::Condition,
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

fn reset_variants() -> Vec<app::Reset> {
    vec![app::Reset::Automatic, app::Reset::Acknowledge]
}

const _: [(&str, app::Reset); 3] = app::Reset::NAMES;

fn reset_traits(
    this: app::Reset,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn curve_fields(this: app::Curve) {
    let _: String = this.name;
    let _: Vec<(f64, f64)> = this.points;
}

const _: usize = app::Curve::MAX_POINTS;

fn curve_at(this: &app::Curve, x: f64) -> f64 {
    app::Curve::at(this, x)
}

fn curve_traits(
    this: app::Curve,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn calendar_fields(this: app::Calendar) {
    let _: String = this.name;
    let _: vm::Slot = this.slot;
    let _: app::CalendarSettings = this.settings;
}

fn calendar_traits(
    this: app::Calendar,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn calendar_settings_fields(this: app::CalendarSettings) {
    let _: Vec<app::WeeklyPeriod> = this.week;
    let _: Vec<app::Cycle> = this.cycles;
    let _: Vec<(i64, i64)> = this.dates;
    let _: bool = this.keeps_holidays;
}

const _: usize = app::CalendarSettings::MAX_PERIODS;

fn calendar_settings_traits(
    this: app::CalendarSettings,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn cycle_fields(this: app::Cycle) {
    let _: u32 = this.every;
    let _: u32 = this.start;
    let _: u32 = this.length;
}

fn cycle_traits(
    this: app::Cycle,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn holidays_fields(this: app::Holidays) {
    let _: Vec<app::Holiday> = this.0;
}

fn holidays_weekday(this: &app::Holidays, date: jiff::civil::Date) -> Option<u8> {
    app::Holidays::weekday(this, date)
}

fn holidays_traits(
    this: app::Holidays,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn holiday_fields(this: app::Holiday) {
    let _: i8 = this.month;
    let _: i8 = this.day;
    let _: Option<i16> = this.year;
    let _: u8 = this.weekday;
}

fn holiday_traits(
    this: app::Holiday,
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

fn summary_fields(this: app::Summary) {
    let _: String = this.title;
    let _: Vec<String> = this.values;
    let _: Vec<String> = this.plot;
    let _: bool = this.shows_alarms;
}

fn summary_traits(
    this: app::Summary,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn weekly_period_fields(this: app::WeeklyPeriod) {
    let _: u8 = this.days;
    let _: u32 = this.from;
    let _: u32 = this.to;
}

fn weekly_period_traits(
    this: app::WeeklyPeriod,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn variable_fields(this: app::Variable) {
    let _: String = this.name;
    let _: app::Owner = this.owner;
    let _: vm::Slot = this.slot;
    let _: bool = this.is_trigger;
}

fn variable_traits(
    this: app::Variable,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn buffer_fields(this: app::Buffer) {
    let _: String = this.name;
    let _: app::Owner = this.owner;
    let _: u32 = this.capacity;
}

const _: std::ops::RangeInclusive<u32> = app::Buffer::CAPACITIES;

fn buffer_traits(
    this: app::Buffer,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn service_variants() -> Vec<app::Service> {
    vec![
        app::Service::Random,
        app::Service::RandomNormal,
        app::Service::Clock(any::<app::ClockPart>()),
        app::Service::Curve(any::<app::CurveId>()),
        app::Service::TimeLeft(any::<app::CalendarId>()),
        app::Service::Buffer(any::<app::BufferId>(), any::<app::BufferAction>()),
        app::Service::Statistic(any::<app::Statistic>(), any::<Vec<app::Sample>>()),
        app::Service::Override(any::<app::ChannelId>(), any::<app::OverrideAction>()),
        app::Service::CountOverrides,
        app::Service::Feed(any::<app::ChannelId>()),
        app::Service::StartOver(any::<app::ChannelId>()),
        app::Service::IsHalted(any::<Option<app::ProgramId>>()),
        app::Service::IsAlarmBlocked(any::<app::AlarmId>()),
        app::Service::BlockAlarm(any::<app::AlarmId>()),
        app::Service::AwaitsAcknowledgement(any::<app::AlarmId>()),
        app::Service::Acknowledge {
            alarms: any::<Vec<app::AlarmId>>(),
            signature: any::<String>(),
        },
        app::Service::Write {
            log: any::<app::Log>(),
            source: any::<String>(),
            pieces: any::<Vec<app::Piece>>(),
        },
        app::Service::Frame(any::<app::FrameAction>()),
        app::Service::Telegram(any::<app::TelegramId>(), any::<app::TelegramAction>()),
        app::Service::Deliver(any::<app::ChannelId>()),
        app::Service::Command(any::<app::ChannelId>()),
        app::Service::IsUsable(any::<app::ChannelId>()),
        app::Service::Age(any::<app::ChannelId>()),
        app::Service::Raise(any::<app::HandlerId>()),
        app::Service::Sun(any::<app::SunEvent>(), any::<app::Location>()),
        app::Service::Day(any::<app::DayPart>()),
        app::Service::Mail { source: any::<String>(), letter: any::<app::Letter>() },
        app::Service::Broker(any::<app::BrokerPart>()),
    ]
}

fn service_traits(
    this: app::Service,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn day_part_variants() -> Vec<app::DayPart> {
    vec![app::DayPart::Kind, app::DayPart::Date]
}

fn day_part_traits(
    this: app::DayPart,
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

fn broker_part_variants() -> Vec<app::BrokerPart> {
    vec![app::BrokerPart::Status, app::BrokerPart::Failures]
}

fn broker_part_traits(
    this: app::BrokerPart,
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

fn sun_event_variants() -> Vec<app::SunEvent> {
    vec![app::SunEvent::Rise, app::SunEvent::Set]
}

fn sun_event_traits(
    this: app::SunEvent,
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

fn location_fields(this: app::Location) {
    let _: f64 = this.latitude;
    let _: f64 = this.longitude;
}

fn location_traits(
    this: app::Location,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn frame_action_variants() -> Vec<app::FrameAction> {
    vec![
        app::FrameAction::Put(any::<bus::Encoding>(), any::<vm::Slot>()),
        app::FrameAction::Expect(any::<bus::Encoding>(), any::<vm::Slot>()),
        app::FrameAction::Get(any::<bus::Encoding>()),
        app::FrameAction::Size,
        app::FrameAction::Timestamp,
    ]
}

fn frame_action_traits(
    this: app::FrameAction,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn telegram_action_variants() -> Vec<app::TelegramAction> {
    vec![
        app::TelegramAction::Transmit,
        app::TelegramAction::TransmitWhenDue,
        app::TelegramAction::SecondsIdle,
        app::TelegramAction::Failures,
        app::TelegramAction::IsIdle,
        app::TelegramAction::IsQueued,
        app::TelegramAction::IsSent,
        app::TelegramAction::AnswerSize,
        app::TelegramAction::ErrorCode,
        app::TelegramAction::Send,
        app::TelegramAction::Silence,
    ]
}

fn telegram_action_traits(
    this: app::TelegramAction,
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

fn clock_part_variants() -> Vec<app::ClockPart> {
    vec![
        app::ClockPart::SecondsSince2000,
        app::ClockPart::Year,
        app::ClockPart::Month,
        app::ClockPart::Day,
        app::ClockPart::Hour,
        app::ClockPart::Minute,
        app::ClockPart::Second,
    ]
}

fn clock_part_traits(
    this: app::ClockPart,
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

fn buffer_action_variants() -> Vec<app::BufferAction> {
    vec![
        app::BufferAction::InsertFirst,
        app::BufferAction::InsertLast,
        app::BufferAction::RemoveFirst,
        app::BufferAction::RemoveLast,
        app::BufferAction::Clear,
        app::BufferAction::Sort,
        app::BufferAction::First,
        app::BufferAction::Last,
        app::BufferAction::Size,
        app::BufferAction::IsFull,
        app::BufferAction::Statistic(any::<app::Statistic>()),
    ]
}

fn buffer_action_traits(
    this: app::BufferAction,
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

fn statistic_variants() -> Vec<app::Statistic> {
    vec![
        app::Statistic::Sum,
        app::Statistic::Min,
        app::Statistic::Max,
        app::Statistic::Mean,
        app::Statistic::Deviation,
        app::Statistic::Median,
        app::Statistic::FirstQuartile,
        app::Statistic::ThirdQuartile,
        app::Statistic::InterquartileMean,
    ]
}

fn statistic_needs_order(this: app::Statistic) -> bool {
    app::Statistic::needs_order(this)
}

fn statistic_traits(
    this: app::Statistic,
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

fn sample_fields(this: app::Sample) {
    let _: vm::Slot = this.selected;
    let _: vm::Slot = this.value;
}

fn sample_traits(
    this: app::Sample,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn override_action_variants() -> Vec<app::OverrideAction> {
    vec![
        app::OverrideAction::Switch,
        app::OverrideAction::Block,
        app::OverrideAction::IsBlocked,
        app::OverrideAction::Hold,
    ]
}

fn override_action_traits(
    this: app::OverrideAction,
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

fn log_variants() -> Vec<app::Log> {
    vec![app::Log::Print, app::Log::Alarm, app::Log::Sms]
}

fn log_traits(
    this: app::Log,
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

fn piece_variants() -> Vec<app::Piece> {
    vec![
        app::Piece::Text(any::<String>()),
        app::Piece::Value(any::<vm::Slot>()),
        app::Piece::Doubtful { value: any::<vm::Slot>(), is_known: any::<vm::Slot>() },
        app::Piece::Date,
        app::Piece::Time,
    ]
}

fn piece_traits(
    this: app::Piece,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}
