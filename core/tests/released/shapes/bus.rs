//! The shapes of `plantroom_core::bus`.

use super::*;

fn import_numbering_variants() -> Vec<bus::import::Numbering> {
    vec![
        bus::import::Numbering::ZeroBased,
        bus::import::Numbering::OneBased,
        bus::import::Numbering::Modicon,
    ]
}

const _: [(&str, bus::import::Numbering); 3] = bus::import::Numbering::NAMES;

fn import_numbering_traits(
    this: bus::import::Numbering,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

fn import_choices_fields(this: bus::import::Choices) {
    let _: bus::import::Numbering = this.numbering;
    let _: bus::modbus::Table = this.table;
    let _: bus::Order = this.order;
}

fn import_choices_traits(
    this: bus::import::Choices,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn import_register_list_read(text: &str) -> Result<bus::import::RegisterList, String> {
    bus::import::RegisterList::read(text)
}

fn import_register_list_entries(
    this: &bus::import::RegisterList,
    choices: bus::import::Choices,
    taken: BTreeSet<String>,
) -> Vec<Result<bus::import::Entry, table::LineError>> {
    bus::import::RegisterList::entries(this, choices, taken)
}

fn import_register_list_traits(
    this: bus::import::RegisterList,
) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn import_entry_fields(this: bus::import::Entry) {
    let _: String = this.name;
    let _: String = this.listed;
    let _: bus::modbus::Table = this.table;
    let _: u16 = this.address;
    let _: Option<bus::NumberType> = this.number;
    let _: bus::Order = this.order;
    let _: f64 = this.scale;
    let _: String = this.unit;
    let _: String = this.description;
    let _: bool = this.is_writable;
}

fn import_entry_traits(
    this: bus::import::Entry,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

const _: [(&str, u16); 9] = bus::keys::BACNET_TYPES;

const _: u32 = bus::keys::MAX_BACNET_INSTANCE;

fn keys_module_variants() -> Vec<bus::keys::Module> {
    vec![
        bus::keys::Module::Digital,
        bus::keys::Module::AnalogInput,
        bus::keys::Module::AnalogOutput,
    ]
}

fn keys_module_traits(
    this: bus::keys::Module,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Ord {
    this
}

fn call_keys_bacnet(key: &str) -> Result<(u16, u32), String> {
    bus::keys::bacnet(key)
}

fn call_keys_optomux(key: &str) -> Result<(bus::keys::Module, u32), String> {
    bus::keys::optomux(key)
}

fn call_keys_check_topic(topic: &str) -> Result<(), String> {
    bus::keys::check_topic(topic)
}

fn call_keys_check(framing: bus::Framing, key: &str, is_served: bool) -> Result<(), String> {
    bus::keys::check(framing, key, is_served)
}

fn call_keys_check_address(framing: bus::Framing, address: &str) -> Result<(), String> {
    bus::keys::check_address(framing, address)
}

const _: usize = bus::master::MAX_OFFERS;

fn master_question_fields(this: bus::master::Question) {
    let _: Vec<u8> = this.bytes;
    let _: bus::LineSettings = this.line;
    let _: bus::Checksum = this.checksum;
    let _: (usize, usize) = this.sizes;
    let _: time::Micros = this.timeout;
    let _: u16 = this.gap;
}

fn master_question_traits(
    this: bus::master::Question,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn master_outcome_variants() -> Vec<bus::master::Outcome> {
    vec![
        bus::master::Outcome::Answered,
        bus::master::Outcome::Refused(any::<bus::modbus::Exception>()),
        bus::master::Outcome::Failed(any::<bus::master::Fault>()),
    ]
}

fn master_outcome_counter(this: bus::master::Outcome) -> Option<u32> {
    bus::master::Outcome::counter(this)
}

fn master_outcome_error_code(this: bus::master::Outcome) -> u8 {
    bus::master::Outcome::error_code(this)
}

fn master_outcome_traits(
    this: bus::master::Outcome,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn master_fault_variants() -> Vec<bus::master::Fault> {
    vec![
        bus::master::Fault::Timeout,
        bus::master::Fault::Checksum,
        bus::master::Fault::Format,
        bus::master::Fault::NoPort,
    ]
}

fn master_fault_traits(
    this: bus::master::Fault,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn master_offer_variants() -> Vec<bus::master::Offer> {
    vec![bus::master::Offer::Plain, bus::master::Offer::MaybeEcho]
}

fn master_offer_traits(
    this: bus::master::Offer,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn master_heard_variants() -> Vec<bus::master::Heard> {
    vec![bus::master::Heard::Answer, bus::master::Heard::Echo, bus::master::Heard::Dropped]
}

fn master_heard_traits(
    this: bus::master::Heard,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn master_master_fields(this: bus::master::Master) {
    let _: time::Micros = this.quiet_until;
}

fn master_master_ask(
    this: &mut bus::master::Master,
    question: bus::master::Question,
    framing: bus::Framing,
    now: time::Micros,
) -> Vec<u8> {
    bus::master::Master::ask(this, question, framing, now)
}

fn master_master_next_due(this: &bus::master::Master) -> Option<time::Micros> {
    bus::master::Master::next_due(this)
}

fn master_master_abandon(this: &mut bus::master::Master) {
    bus::master::Master::abandon(this)
}

fn master_master_reset(this: &mut bus::master::Master) {
    bus::master::Master::reset(this)
}

fn master_master_poll(
    this: &mut bus::master::Master,
    bytes: &[u8],
    framing: bus::Framing,
    timing: &bus::Timing,
    now: time::Micros,
    listener: &mut impl bus::master::Listener,
) -> Option<bus::master::Outcome> {
    bus::master::Master::poll(this, bytes, framing, timing, now, listener)
}

fn master_master_traits(
    this: bus::master::Master,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn call_master_without_crc(frame: &[u8]) -> &[u8] {
    bus::master::without_crc(frame)
}

fn modbus_table_variants() -> Vec<bus::modbus::Table> {
    vec![
        bus::modbus::Table::Coil,
        bus::modbus::Table::Discrete,
        bus::modbus::Table::Holding,
        bus::modbus::Table::Input,
    ]
}

const _: [(&str, bus::modbus::Table); 4] = bus::modbus::Table::NAMES;

fn modbus_table_holds_bits(this: bus::modbus::Table) -> bool {
    bus::modbus::Table::holds_bits(this)
}

fn modbus_table_is_writable(this: bus::modbus::Table) -> bool {
    bus::modbus::Table::is_writable(this)
}

fn modbus_table_most_read(this: bus::modbus::Table) -> u16 {
    bus::modbus::Table::most_read(this)
}

fn modbus_table_most_written(this: bus::modbus::Table) -> u16 {
    bus::modbus::Table::most_written(this)
}

fn modbus_table_traits(
    this: bus::modbus::Table,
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

fn modbus_block_fields(this: bus::modbus::Block) {
    let _: bus::modbus::Table = this.table;
    let _: u16 = this.address;
    let _: u16 = this.count;
}

fn modbus_block_joined(
    this: bus::modbus::Block,
    next: bus::modbus::Block,
    gap: u16,
    most: u32,
) -> Option<bus::modbus::Block> {
    bus::modbus::Block::joined(this, next, gap, most)
}

fn modbus_block_end(this: bus::modbus::Block) -> u32 {
    bus::modbus::Block::end(this)
}

fn modbus_block_addresses(this: bus::modbus::Block) -> impl Iterator<Item = u16> {
    bus::modbus::Block::addresses(this)
}

fn modbus_block_locate(
    this: bus::modbus::Block,
    part: bus::modbus::Block,
) -> Option<std::ops::Range<usize>> {
    bus::modbus::Block::locate(this, part)
}

fn modbus_block_is_readable(this: bus::modbus::Block) -> bool {
    bus::modbus::Block::is_readable(this)
}

fn modbus_block_traits(
    this: bus::modbus::Block,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn modbus_request_variants() -> Vec<bus::modbus::Request> {
    vec![
        bus::modbus::Request::Read(any::<bus::modbus::Block>()),
        bus::modbus::Request::WriteOne {
            table: any::<bus::modbus::Table>(),
            address: any::<u16>(),
            value: any::<u16>(),
        },
        bus::modbus::Request::WriteMany {
            table: any::<bus::modbus::Table>(),
            address: any::<u16>(),
            values: any::<Vec<u16>>(),
        },
    ]
}

fn modbus_request_block(this: &bus::modbus::Request) -> bus::modbus::Block {
    bus::modbus::Request::block(this)
}

fn modbus_request_written<'this>(this: &'this bus::modbus::Request) -> &'this [u16] {
    bus::modbus::Request::written(this)
}

fn modbus_request_encode(this: &bus::modbus::Request, unit: u8) -> Vec<u8> {
    bus::modbus::Request::encode(this, unit)
}

fn modbus_request_decode(message: &[u8]) -> Result<bus::modbus::Request, bus::modbus::Exception> {
    bus::modbus::Request::decode(message)
}

fn modbus_request_answer_length(this: &bus::modbus::Request) -> usize {
    bus::modbus::Request::answer_length(this)
}

fn modbus_request_accept(this: &bus::modbus::Request, unit: u8, answer: &[u8]) -> Option<Vec<u16>> {
    bus::modbus::Request::accept(this, unit, answer)
}

fn modbus_request_traits(
    this: bus::modbus::Request,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn modbus_exception_fields(this: bus::modbus::Exception) {
    let _: u8 = this.0;
}

const _: bus::modbus::Exception = bus::modbus::Exception::FUNCTION;

const _: bus::modbus::Exception = bus::modbus::Exception::ADDRESS;

const _: bus::modbus::Exception = bus::modbus::Exception::VALUE;

const _: bus::modbus::Exception = bus::modbus::Exception::FAILURE;

const _: bus::modbus::Exception = bus::modbus::Exception::NO_PATH;

const _: bus::modbus::Exception = bus::modbus::Exception::NO_ANSWER;

fn modbus_exception_of(question: &[u8], answer: &[u8]) -> Option<bus::modbus::Exception> {
    bus::modbus::Exception::of(question, answer)
}

fn modbus_exception_is_from_gateway(this: bus::modbus::Exception) -> bool {
    bus::modbus::Exception::is_from_gateway(this)
}

fn modbus_exception_traits(
    this: bus::modbus::Exception,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn call_modbus_respond(message: &[u8], memory: &mut impl bus::modbus::Memory) -> Vec<u8> {
    bus::modbus::respond(message, memory)
}

fn call_modbus_refuse(message: &[u8], exception: bus::modbus::Exception) -> Vec<u8> {
    bus::modbus::refuse(message, exception)
}

fn call_modbus_wrap(transaction: u16, message: &[u8]) -> Vec<u8> {
    bus::modbus::wrap(transaction, message)
}

fn modbus_unwrapped_variants() -> Vec<bus::modbus::Unwrapped> {
    vec![
        bus::modbus::Unwrapped::Message { transaction: any::<u16>(), message: any::<Vec<u8>>() },
        bus::modbus::Unwrapped::Incomplete,
        bus::modbus::Unwrapped::Garbage,
    ]
}

fn modbus_unwrapped_traits(
    this: bus::modbus::Unwrapped,
) -> impl Send + std::fmt::Debug + PartialEq {
    this
}

fn call_modbus_unwrap(stream: &mut Vec<u8>) -> bus::modbus::Unwrapped {
    bus::modbus::unwrap(stream)
}

fn call_modbus_to_bytes(registers: &[u16]) -> Vec<u8> {
    bus::modbus::to_bytes(registers)
}

fn call_modbus_to_registers(bytes: impl Iterator<Item = u8>) -> Vec<u16> {
    bus::modbus::to_registers(bytes)
}

fn call_modbus_describe_request(message: &[u8]) -> Option<String> {
    bus::modbus::describe_request(message)
}

fn call_modbus_describe_answer(question: &[u8], answer: &[u8]) -> Option<String> {
    bus::modbus::describe_answer(question, answer)
}

const _: usize = bus::optomux::MAX_LINE;

fn optomux_refusal_variants() -> Vec<bus::optomux::Refusal> {
    vec![
        bus::optomux::Refusal::PoweredUp,
        bus::optomux::Refusal::Other(any::<bus::master::Outcome>()),
    ]
}

fn optomux_refusal_traits(
    this: bus::optomux::Refusal,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn optomux_slave_new(address: u8) -> bus::optomux::Slave {
    bus::optomux::Slave::new(address)
}

fn optomux_slave_answer(
    this: &mut bus::optomux::Slave,
    line: &[u8],
    modules: &impl bus::optomux::Modules,
) -> Option<bus::optomux::Response> {
    bus::optomux::Slave::answer(this, line, modules)
}

fn optomux_slave_traits(this: bus::optomux::Slave) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn optomux_response_fields(this: bus::optomux::Response) {
    let _: Vec<(bus::keys::Module, u32, f64)> = this.writes;
    let _: Vec<u8> = this.reply;
}

fn optomux_response_traits(
    this: bus::optomux::Response,
) -> impl Send + std::fmt::Debug + Default + PartialEq {
    this
}

fn call_optomux_request(address: u8, command: &str) -> Vec<u8> {
    bus::optomux::request(address, command)
}

fn call_optomux_reply(line: &[u8]) -> Result<&str, bus::optomux::Refusal> {
    bus::optomux::reply(line)
}

fn call_optomux_read_command(module: bus::keys::Module, position: u32) -> String {
    bus::optomux::read_command(module, position)
}

fn call_optomux_value(
    module: bus::keys::Module,
    position: u32,
    data: &str,
) -> Result<f64, bus::master::Outcome> {
    bus::optomux::value(module, position, data)
}

fn call_optomux_write_command(module: bus::keys::Module, position: u32, value: f64) -> String {
    bus::optomux::write_command(module, position, value)
}

fn slave_peer_fields(this: bus::slave::Peer) {
    let _: u32 = this.0;
}

fn slave_peer_traits(
    this: bus::slave::Peer,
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

fn slave_call_fields(this: bus::slave::Call) {
    let _: bus::slave::Peer = this.peer;
    let _: u16 = this.transaction;
    let _: Vec<u8> = this.message;
}

fn slave_call_traits(this: bus::slave::Call) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn slave_receiver_next_due(this: &bus::slave::Receiver) -> Option<time::Micros> {
    bus::slave::Receiver::next_due(this)
}

fn slave_receiver_forget(this: &mut bus::slave::Receiver, peer: bus::slave::Peer) {
    bus::slave::Receiver::forget(this, peer)
}

fn slave_receiver_receive_tcp(
    this: &mut bus::slave::Receiver,
    peer: bus::slave::Peer,
    bytes: &[u8],
) -> Vec<bus::slave::Call> {
    bus::slave::Receiver::receive_tcp(this, peer, bytes)
}

fn slave_receiver_receive_serial(
    this: &mut bus::slave::Receiver,
    bytes: &[u8],
    line: bus::LineSettings,
    timing: &bus::Timing,
    now: time::Micros,
) -> Option<bus::slave::Call> {
    bus::slave::Receiver::receive_serial(this, bytes, line, timing, now)
}

fn slave_receiver_answer(
    this: &mut bus::slave::Receiver,
    call: &bus::slave::Call,
    message: Vec<u8>,
    framing: bus::Framing,
    line: bus::LineSettings,
    timing: &bus::Timing,
    time: time::Micros,
) -> Vec<u8> {
    bus::slave::Receiver::answer(this, call, message, framing, line, timing, time)
}

fn slave_receiver_traits(
    this: bus::slave::Receiver,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn sms_pdu_fields(this: bus::sms::Pdu) {
    let _: usize = this.length;
    let _: String = this.hex;
}

fn sms_pdu_traits(this: bus::sms::Pdu) -> impl Send + std::fmt::Debug + PartialEq {
    this
}

fn call_sms_submit(number: &str, text: &str, reference: u8) -> Vec<bus::sms::Pdu> {
    bus::sms::submit(number, text, reference)
}

fn checksum_fields(this: bus::Checksum) {
    let _: bus::Sum = this.sum;
    let _: bool = this.is_swapped;
    let _: u16 = this.skip;
    let _: u16 = this.trailer;
}

const _: bus::Checksum = bus::Checksum::MODBUS;

fn checksum_width(this: &bus::Checksum) -> usize {
    bus::Checksum::width(this)
}

fn checksum_position(this: &bus::Checksum, length: usize) -> Option<usize> {
    bus::Checksum::position(this, length)
}

fn checksum_seal(this: &bus::Checksum, frame: Vec<u8>) -> Vec<u8> {
    bus::Checksum::seal(this, frame)
}

fn checksum_holds(this: &bus::Checksum, frame: &[u8]) -> bool {
    bus::Checksum::holds(this, frame)
}

fn checksum_of(this: &bus::Checksum, head: &[u8]) -> impl Iterator<Item = u8> {
    bus::Checksum::of(this, head)
}

fn checksum_traits(
    this: bus::Checksum,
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

fn crc_fields(this: bus::Crc) {
    let _: u16 = this.polynomial;
    let _: u16 = this.initial;
    let _: bool = this.reflects_input;
    let _: bool = this.reflects_output;
    let _: u16 = this.final_xor;
}

const _: bus::Crc = bus::Crc::MODBUS;

fn crc_traits(
    this: bus::Crc,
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

fn sum_variants() -> Vec<bus::Sum> {
    vec![
        bus::Sum::None,
        bus::Sum::Bytes8,
        bus::Sum::Bytes16,
        bus::Sum::Zero8,
        bus::Sum::Zero16,
        bus::Sum::Crc8(any::<bus::Crc>()),
        bus::Sum::Crc16(any::<bus::Crc>()),
    ]
}

fn sum_traits(
    this: bus::Sum,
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

fn encoding_fields(this: bus::Encoding) {
    let _: bus::NumberType = this.number;
    let _: bus::Order = this.order;
}

const _: bus::Encoding = bus::Encoding::BYTE;

fn encoding_decode(this: bus::Encoding, bytes: &[u8]) -> Option<f64> {
    bus::Encoding::decode(this, bytes)
}

fn encoding_encode(this: bus::Encoding, value: f64) -> impl Iterator<Item = u8> {
    bus::Encoding::encode(this, value)
}

fn encoding_traits(
    this: bus::Encoding,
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

fn number_type_variants() -> Vec<bus::NumberType> {
    vec![
        bus::NumberType::U8,
        bus::NumberType::I8,
        bus::NumberType::U16,
        bus::NumberType::I16,
        bus::NumberType::U32,
        bus::NumberType::I32,
        bus::NumberType::U64,
        bus::NumberType::I64,
        bus::NumberType::F32,
        bus::NumberType::F64,
    ]
}

const _: [(&str, bus::NumberType); 8] = bus::NumberType::NAMES;

fn number_type_size(this: bus::NumberType) -> usize {
    bus::NumberType::size(this)
}

fn number_type_nearest(this: bus::NumberType, value: f64) -> f64 {
    bus::NumberType::nearest(this, value)
}

fn number_type_traits(
    this: bus::NumberType,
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

fn order_variants() -> Vec<bus::Order> {
    vec![bus::Order::Abcd, bus::Order::Cdab, bus::Order::Badc, bus::Order::Dcba]
}

const _: [(&str, bus::Order); 4] = bus::Order::NAMES;

fn order_traits(
    this: bus::Order,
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

fn framing_variants() -> Vec<bus::Framing> {
    vec![
        bus::Framing::Serial,
        bus::Framing::Tcp,
        bus::Framing::Slots,
        bus::Framing::Optomux,
        bus::Framing::BacnetIp,
        bus::Framing::BacnetMstp,
        bus::Framing::Mqtt,
        bus::Framing::Wmshare,
        bus::Framing::Private,
    ]
}

const _: [(&str, bus::Framing); 9] = bus::Framing::NAMES;

fn framing_is_link(this: bus::Framing) -> bool {
    bus::Framing::is_link(this)
}

fn framing_has_line(this: bus::Framing) -> bool {
    bus::Framing::has_line(this)
}

fn framing_traits(
    this: bus::Framing,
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

fn line_settings_fields(this: bus::LineSettings) {
    let _: u32 = this.baud;
    let _: u8 = this.data_bits;
    let _: bus::Parity = this.parity;
    let _: u8 = this.stop_bits;
}

const _: std::ops::RangeInclusive<u32> = bus::LineSettings::BAUD_RATES;

fn line_settings_duration(this: bus::LineSettings, count: usize) -> time::Micros {
    bus::LineSettings::duration(this, count)
}

fn line_settings_traits(
    this: bus::LineSettings,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Default
+ std::fmt::Display {
    this
}

fn parity_variants() -> Vec<bus::Parity> {
    vec![bus::Parity::None, bus::Parity::Even, bus::Parity::Odd]
}

const _: [(&str, bus::Parity); 3] = bus::Parity::NAMES;

fn parity_traits(
    this: bus::Parity,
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

fn timing_fields(this: bus::Timing) {
    let _: Option<bool> = this.echo;
    let _: Option<time::Micros> = this.pause;
    let _: Option<time::Micros> = this.guard;
    let _: time::Micros = this.latency;
}

fn timing_pause(
    this: &bus::Timing,
    framing: bus::Framing,
    line: bus::LineSettings,
) -> time::Micros {
    bus::Timing::pause(this, framing, line)
}

fn timing_end_of_frame(
    this: &bus::Timing,
    line: bus::LineSettings,
    characters: u16,
) -> time::Micros {
    bus::Timing::end_of_frame(this, line, characters)
}

fn timing_traits(
    this: bus::Timing,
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

const _: usize = bus::MAX_FRAME;

fn call_hex(bytes: &[u8]) -> String {
    bus::hex(bytes)
}
