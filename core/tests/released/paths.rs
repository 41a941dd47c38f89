//! Every public path, in a module each, since names repeat.

mod app {
    pub use plantroom_core::app::{
        Access, Alarm, AlarmId, AlarmSettings, App, BrokerPart, Buffer, BufferAction, BufferId,
        Bus, BusId, Calendar, CalendarId, CalendarSettings, Channel, ChannelId, ChannelSettings,
        ClockPart, Condition, Content, Curve, CurveId, Cycle, DayPart, Demand, Device, DeviceId,
        Driver, Exposed, FrameAction, Function, Handler, HandlerId, Holiday, Holidays, Layout,
        Letter, Link, Location, Log, MAX_STEPS_PER_SECOND, Maths, Notification, OverrideAction,
        Owner, Parameter, ParameterId, ParameterSettings, Patience, Piece, Point, PointId, Points,
        Presentation, Priority, Program, ProgramId, Range, Register, RemotePoint, Reply, Report,
        Reset, Resource, Role, Sample, Served, Service, Slave, Statistic, Status, Summary,
        SunEvent, Tally, Telegram, TelegramAction, TelegramId, Twin, TwinValue, Variable,
        VerifiedApp, WeeklyPeriod, Writes, is_mail_address, is_phone_number,
    };
}

mod assist {
    pub use plantroom_core::assist::{
        Candidate, Explanation, Survey, complete, shorthand, word_at,
    };
}

mod assist_aliases {
    pub use plantroom_core::assist::aliases::{Alias, RoutineAliases, aliases, targets};
}

mod bus {
    pub use plantroom_core::bus::{
        Checksum, Crc, Encoding, Framing, LineSettings, MAX_FRAME, NumberType, Order, Parity, Sum,
        Timing, hex,
    };
}

mod bus_import {
    pub use plantroom_core::bus::import::{Choices, Entry, Numbering, RegisterList};
}

mod bus_keys {
    pub use plantroom_core::bus::keys::{
        BACNET_TYPES, MAX_BACNET_INSTANCE, Module, bacnet, check, check_address, check_topic,
        optomux,
    };
}

mod bus_master {
    pub use plantroom_core::bus::master::{
        Fault, Heard, Listener, MAX_OFFERS, Master, Offer, Outcome, Question, without_crc,
    };
}

mod bus_modbus {
    pub use plantroom_core::bus::modbus::{
        Block, Exception, Memory, Request, Table, Unwrapped, describe_answer, describe_request,
        refuse, respond, to_bytes, to_registers, unwrap, wrap,
    };
}

mod bus_optomux {
    pub use plantroom_core::bus::optomux::{
        MAX_LINE, Modules, Refusal, Response, Slave, read_command, reply, request, value,
        write_command,
    };
}

mod bus_slave {
    pub use plantroom_core::bus::slave::{Call, Peer, Receiver};
}

mod bus_sms {
    pub use plantroom_core::bus::sms::{Pdu, submit};
}

mod changes {
    pub use plantroom_core::changes::{Changes, ValueChange, counterpart};
}

mod compile {
    pub use plantroom_core::compile::{Compilation, compile};
}

mod diagnostic {
    pub use plantroom_core::diagnostic::{
        Code, Colour, Diagnostic, Diagnostics, Fix, Severity, render,
    };
}

mod diagram {
    pub use plantroom_core::diagram::{
        BlockType, FORMAT, Kind, Palette, PinType, Point, Rectangle, Router, blank, script,
    };
}

mod diagram_edit {
    pub use plantroom_core::diagram::edit::{
        Change, Clipping, Sheet, wire_name, with_first_settings,
    };
}

mod diagram_library {
    pub use plantroom_core::diagram::library::{files, holds};
}

mod diagram_scene {
    pub use plantroom_core::diagram::scene::{GRID, Node, Pin, Scene, Shape, Wire, snap};
}

mod highlight {
    pub use plantroom_core::highlight::{Style, line};
}

mod history {
    pub use plantroom_core::history::{History, MAX_RECORDED, Query, Tier, events_to_csv};
}

mod image {
    pub use plantroom_core::image::{
        FORMAT, Image, ImageError, MAX_SIZE, check_sum, encode, is_image,
    };
}

mod language {
    pub use plantroom_core::language::Language;
}

mod manifest {
    pub use plantroom_core::manifest::{
        AlarmEntry, DataPoint, Entries, FORMAT, FUNCTIONS, Manifest, ProgramEntry, ProgramSettings,
        SummaryEntry, Wire, check_name, function,
    };
}

mod manifest_devices {
    pub use plantroom_core::manifest::devices::{
        DeviceEntry, DriverEntry, ExposedEntry, LineChoices, RegisterEntry, ScriptEntry,
        SimulationEntry, SlaveEntry, TableEntry, bus, device, slave,
    };
}

mod manifest_edit {
    pub use plantroom_core::manifest::edit::{
        Array, DeviceType, Edit, InlineTable, Value, device_types, number_value,
    };
}

mod manifest_links {
    pub use plantroom_core::manifest::links::{PointEntry, RemoteEntry, ServedEntry};
}

mod number {
    pub use plantroom_core::number::{exact, parse, rounded};
}

mod openbas {
    pub use plantroom_core::openbas::{Tongue, files_with, help, place_of, translate};
}

mod openbas_ladder {
    pub use plantroom_core::openbas::ladder::{Ladder, Part, Rung, Shape, Wire};
}

mod openbas_wizard {
    pub use plantroom_core::openbas::wizard::{
        Answers, Application, Point, Question, QuestionKind, SENSORS, applications,
    };
}

mod parameter_api {
    pub use plantroom_core::parameter_api::{Address, View};
}

mod places {
    pub use plantroom_core::places::{Place, Places};
}

mod project {
    pub use plantroom_core::project::{
        File, FileId, MANIFEST, MAX_FILES, MAX_SIZE, Position, Project, Span, Spanned, check_path,
    };
}

mod protocol {
    pub use plantroom_core::protocol::{
        AlarmStatus, Answer, Backup, Breakpoint, BusInfo, Bytes, Catalog, Cause, Command,
        Connection, ConnectionId, ConnectionKind, ConnectionStatus, DeviceInfo, DeviceStatus,
        Difference, Form, Frame, GatewayStatus, HIDDEN, Identity, Moment, NAME, Notice, Operand,
        PointInfo, PointKind, Reading, ReplayStatus, Request, Role, Setting, SimulationStatus,
        TOKEN_PREFIX, TokenInfo, User, Version, Why,
    };
}

mod replay {
    pub use plantroom_core::replay::{
        Chunk, FORMAT, Input, MAX_SIZE, Replayer, body, chunks, header,
    };
}

mod runtime {
    pub use plantroom_core::runtime::{
        AlarmState, DeviceState, Direction, Event, EventKind, Kept, Mirror, Outgoing, PortEvent,
        Probe, Quality, Runtime, State, Traffic, describe_alarm, local_seconds, local_time,
    };
}

mod scenario {
    pub use plantroom_core::scenario::{
        Condition, Failure, Outcome, Player, Report, Suite, files, tables,
    };
}

mod simulator {
    pub use plantroom_core::simulator::{
        DEFAULT_START, Inputs, Misbehaviour, Simulation, Simulator, start_of, with_models,
    };
}

mod suggest {
    pub use plantroom_core::suggest::{choose, hint, list, name_of, nearest};
}

mod table {
    pub use plantroom_core::table::{LineError, Row, Table};
}

mod target {
    pub use plantroom_core::target::{NO_APP, Target};
}

mod text {
    pub use plantroom_core::text::{DecodeError, MAX_FILE_SIZE, decode, to_windows_1252};
}

mod time {
    pub use plantroom_core::time::{Micros, WallTime, ZoneRules};
}

mod vm {
    pub use plantroom_core::vm::{
        Binary, Code, Flaw, FunctionId, Fused, HUGE, Instruction, Iteration, IterationId,
        MAX_CALL_DEPTH, Machine, Member, Observer, Runnable, ServiceId, Services, SharedObserver,
        Slot, Unary, finite, put, sorting_cost, truth, verify,
    };
}
