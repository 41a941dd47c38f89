//! The shapes of `plantroom_core::manifest`.

use super::*;

fn devices_device_entry_fields(this: manifest::devices::DeviceEntry) {
    let _: project::Spanned<String> = this.name;
    let _: project::Spanned<String> = this.bus;
    let _: Option<time::Micros> = this.interval;
    let _: Option<time::Micros> = this.timeout;
    let _: manifest::devices::LineChoices = this.line;
    let _: app::Patience = this.patience;
    let _: manifest::devices::DriverEntry = this.driver;
    let _: Option<manifest::devices::SimulationEntry> = this.simulation;
}

fn devices_device_entry_traits(
    this: manifest::devices::DeviceEntry,
) -> impl Send + std::fmt::Debug {
    this
}

fn devices_driver_entry_variants() -> Vec<manifest::devices::DriverEntry> {
    vec![
        manifest::devices::DriverEntry::Script(any::<manifest::devices::ScriptEntry>()),
        manifest::devices::DriverEntry::Registers(any::<manifest::devices::TableEntry>()),
        manifest::devices::DriverEntry::Remote(any::<manifest::links::RemoteEntry>()),
    ]
}

fn devices_driver_entry_traits(
    this: manifest::devices::DriverEntry,
) -> impl Send + std::fmt::Debug {
    this
}

fn devices_script_entry_fields(this: manifest::devices::ScriptEntry) {
    let _: project::Spanned<String> = this.source;
    let _: Option<project::Spanned<String>> = this.model;
    let _: Vec<(project::Spanned<String>, f64)> = this.parameters;
    let _: Vec<(project::Spanned<String>, Option<time::Micros>)> = this.telegrams;
}

fn devices_script_entry_traits(
    this: manifest::devices::ScriptEntry,
) -> impl Send + std::fmt::Debug {
    this
}

fn devices_table_entry_fields(this: manifest::devices::TableEntry) {
    let _: u8 = this.unit;
    let _: u16 = this.max_gap;
    let _: u16 = this.max_registers;
    let _: app::Writes = this.writes;
    let _: Vec<manifest::devices::RegisterEntry> = this.registers;
}

fn devices_table_entry_traits(this: manifest::devices::TableEntry) -> impl Send + std::fmt::Debug {
    this
}

fn devices_register_entry_fields(this: manifest::devices::RegisterEntry) {
    let _: project::Spanned<String> = this.name;
    let _: app::Layout = this.layout;
    let _: app::Access = this.access;
    let _: Option<time::Micros> = this.interval;
    let _: app::Presentation = this.presentation;
}

fn devices_register_entry_traits(
    this: manifest::devices::RegisterEntry,
) -> impl Send + std::fmt::Debug {
    this
}

fn devices_line_choices_over(
    this: manifest::devices::LineChoices,
    line: bus::LineSettings,
) -> bus::LineSettings {
    manifest::devices::LineChoices::over(this, line)
}

fn devices_line_choices_traits(
    this: manifest::devices::LineChoices,
) -> impl Send + Clone + Copy + std::fmt::Debug + Default {
    this
}

fn devices_simulation_entry_fields(this: manifest::devices::SimulationEntry) {
    let _: Option<u8> = this.unit;
    let _: Vec<(bus::modbus::Table, u16, u16)> = this.memory;
    let _: Vec<(project::Spanned<String>, Result<f64, project::Spanned<String>>)> = this.values;
    let _: Vec<app::Reply> = this.replies;
}

fn devices_simulation_entry_traits(
    this: manifest::devices::SimulationEntry,
) -> impl Send + std::fmt::Debug + Default {
    this
}

fn devices_slave_entry_fields(this: manifest::devices::SlaveEntry) {
    let _: project::Spanned<String> = this.name;
    let _: project::Spanned<String> = this.bus;
    let _: u8 = this.unit;
    let _: Vec<manifest::devices::ExposedEntry> = this.registers;
}

fn devices_slave_entry_traits(this: manifest::devices::SlaveEntry) -> impl Send + std::fmt::Debug {
    this
}

fn devices_exposed_entry_fields(this: manifest::devices::ExposedEntry) {
    let _: project::Spanned<String> = this.value;
    let _: app::Layout = this.layout;
    let _: bool = this.is_writable;
    let _: project::Span = this.span;
}

fn devices_exposed_entry_traits(
    this: manifest::devices::ExposedEntry,
) -> impl Send + std::fmt::Debug {
    this
}

fn edit_edit_new_project(name: &str) -> manifest::edit::Edit {
    manifest::edit::Edit::new_project(name)
}

fn edit_edit_for_sources(sources: &project::Project) -> manifest::edit::Edit {
    manifest::edit::Edit::for_sources(sources)
}

fn edit_edit_open(text: &str) -> Result<manifest::edit::Edit, String> {
    manifest::edit::Edit::open(text)
}

fn edit_edit_get<'this>(
    this: &'this manifest::edit::Edit,
    path: &[&str],
) -> Option<&'this toml_edit::Item> {
    manifest::edit::Edit::get(this, path)
}

fn edit_edit_set(
    this: &mut manifest::edit::Edit,
    path: &[&str],
    key: &str,
    value: impl Into<manifest::edit::Value>,
) {
    manifest::edit::Edit::set(this, path, key, value)
}

fn edit_edit_set_lines(
    this: &mut manifest::edit::Edit,
    path: &[&str],
    key: &str,
    list: manifest::edit::Array,
) {
    manifest::edit::Edit::set_lines(this, path, key, list)
}

fn edit_edit_copy(
    this: &mut manifest::edit::Edit,
    table: &str,
    new: &str,
    from: &manifest::edit::Edit,
    old: &str,
) {
    manifest::edit::Edit::copy(this, table, new, from, old)
}

fn edit_edit_add(this: &mut manifest::edit::Edit, path: &[&str]) {
    manifest::edit::Edit::add(this, path)
}

fn edit_edit_keys(this: &manifest::edit::Edit, path: &[&str]) -> Vec<String> {
    manifest::edit::Edit::keys(this, path)
}

fn edit_edit_remove(this: &mut manifest::edit::Edit, path: &[&str], key: &str) {
    manifest::edit::Edit::remove(this, path, key)
}

fn edit_edit_move_source(this: &mut manifest::edit::Edit, from: &str, to: Option<&str>) {
    manifest::edit::Edit::move_source(this, from, to)
}

fn edit_edit_text(this: &manifest::edit::Edit) -> String {
    manifest::edit::Edit::text(this)
}

fn edit_edit_traits(this: manifest::edit::Edit) -> impl Send + Clone + Default {
    this
}

fn edit_device_type_fields(this: manifest::edit::DeviceType) {
    let _: String = this.source;
    let _: String = this.name;
    let _: Vec<String> = this.parameters;
    let _: Vec<String> = this.telegrams;
}

fn edit_device_type_traits(
    this: manifest::edit::DeviceType,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_edit_device_types(project: &project::Project) -> Vec<manifest::edit::DeviceType> {
    manifest::edit::device_types(project)
}

fn call_edit_number_value(value: f64) -> manifest::edit::Value {
    manifest::edit::number_value(value)
}

fn links_served_entry_fields(this: manifest::links::ServedEntry) {
    let _: project::Spanned<String> = this.value;
    let _: project::Spanned<String> = this.key;
    let _: bool = this.is_writable;
    let _: f64 = this.scale;
}

fn links_served_entry_traits(this: manifest::links::ServedEntry) -> impl Send + std::fmt::Debug {
    this
}

fn links_remote_entry_fields(this: manifest::links::RemoteEntry) {
    let _: String = this.address;
    let _: Vec<manifest::links::PointEntry> = this.points;
}

fn links_remote_entry_traits(this: manifest::links::RemoteEntry) -> impl Send + std::fmt::Debug {
    this
}

fn links_point_entry_fields(this: manifest::links::PointEntry) {
    let _: project::Spanned<String> = this.name;
    let _: String = this.key;
    let _: bool = this.is_written;
    let _: f64 = this.scale;
    let _: app::Presentation = this.presentation;
}

fn links_point_entry_traits(this: manifest::links::PointEntry) -> impl Send + std::fmt::Debug {
    this
}

fn data_point_fields(this: manifest::DataPoint) {
    let _: Option<u32> = this.address;
    let _: Option<u32> = this.event;
    let _: time::Micros = this.interval;
    let _: f64 = this.sensitivity;
    let _: time::Micros = this.stable_after;
    let _: [Option<f64>; 4] = this.settings;
}

fn data_point_traits(this: manifest::DataPoint) -> impl Send + std::fmt::Debug {
    this
}

fn program_entry_fields(this: manifest::ProgramEntry) {
    let _: project::Spanned<String> = this.name;
    let _: Option<project::Spanned<String>> = this.source;
    let _: Option<language::Language> = this.language;
    let _: manifest::ProgramSettings = this.settings;
}

fn program_entry_traits(this: manifest::ProgramEntry) -> impl Send + std::fmt::Debug {
    this
}

fn program_settings_fields(this: manifest::ProgramSettings) {
    let _: Option<project::Spanned<String>> = this.bus;
    let _: u8 = this.unit;
    let _: String = this.phone;
    let _: bool = this.is_model;
}

fn program_settings_traits(
    this: manifest::ProgramSettings,
) -> impl Send + std::fmt::Debug + Default {
    this
}

const _: [(&str, &[(&str, f64)]); 18] = manifest::FUNCTIONS;

fn call_function(name: &str, values: &[f64]) -> app::Function {
    manifest::function(name, values)
}

const _: u32 = manifest::FORMAT;

fn manifest_fields(this: manifest::Manifest) {
    let _: bool = this.is_readable;
    let _: String = this.name;
    let _: time::ZoneRules = this.zone;
    let _: Option<i64> = this.start;
    let _: Vec<manifest::ProgramEntry> = this.programs;
    let _: manifest::Entries<project::Spanned<String>> = this.subapplications;
    let _: manifest::Entries<app::ChannelSettings> = this.channels;
    let _: manifest::Entries<app::ParameterSettings> = this.parameters;
    let _: manifest::Entries<manifest::AlarmEntry> = this.alarms;
    let _: manifest::Entries<Vec<(f64, f64)>> = this.curves;
    let _: manifest::Entries<app::CalendarSettings> = this.calendars;
    let _: app::Holidays = this.holidays;
    let _: Vec<manifest::SummaryEntry> = this.summaries;
    let _: Vec<manifest::Wire> = this.wires;
    let _: Vec<app::Bus> = this.buses;
    let _: Vec<manifest::devices::DeviceEntry> = this.devices;
    let _: Vec<String> = this.unread_devices;
    let _: Vec<manifest::devices::SlaveEntry> = this.slaves;
    let _: Vec<(project::Spanned<String>, manifest::links::ServedEntry)> = this.served;
    let _: manifest::Entries<manifest::DataPoint> = this.datapoints;
    let _: Option<app::Location> = this.location;
}

fn manifest_read(
    file: project::File<'_>,
    diagnostics: &mut diagnostic::Diagnostics,
) -> manifest::Manifest {
    manifest::Manifest::read(file, diagnostics)
}

fn manifest_empty() -> manifest::Manifest {
    manifest::Manifest::empty()
}

fn manifest_states(this: &manifest::Manifest, name: &str, key: &str) -> bool {
    manifest::Manifest::states(this, name, key)
}

fn manifest_sources<'this>(this: &'this manifest::Manifest) -> impl Iterator<Item = &'this str> {
    manifest::Manifest::sources(this)
}

fn manifest_traits(this: manifest::Manifest) -> impl Send + std::fmt::Debug + Default {
    this
}

fn alarm_entry_fields(this: manifest::AlarmEntry) {
    let _: app::AlarmSettings = this.settings;
    let _: Option<project::Spanned<String>> = this.action;
    let _: Option<project::Spanned<String>> = this.channel;
}

fn alarm_entry_traits(this: manifest::AlarmEntry) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}

fn summary_entry_fields(this: manifest::SummaryEntry) {
    let _: String = this.title;
    let _: Vec<project::Spanned<String>> = this.values;
    let _: Vec<project::Spanned<String>> = this.plot;
    let _: bool = this.shows_alarms;
}

fn summary_entry_traits(this: manifest::SummaryEntry) -> impl Send + std::fmt::Debug {
    this
}

fn wire_fields(this: manifest::Wire) {
    let _: project::Spanned<String> = this.sink;
    let _: project::Spanned<String> = this.source;
    let _: Option<f64> = this.default;
}

fn wire_traits(this: manifest::Wire) -> impl Send + std::fmt::Debug {
    this
}

fn call_check_name(name: &str) -> Result<(), String> {
    manifest::check_name(name)
}
