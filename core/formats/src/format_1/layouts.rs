//! The layout of every type that format 1 stored, under the names that the types had then.
//!
//! These describe bytes that lie on gateways, so they never change, whatever becomes of the types.

use super::positional::Layout::{self, *};

pub const APP: Layout = Fields(&[
    ("name", Text), ("optional_prefix", Optional(&Text)), ("aliases", List(&Tuple(&[Text, Text]))),
    ("zone", ZONE_RULES), ("start", Optional(&Signed)), ("code", CODE), ("source_map", List(&List(&SPAN))),
    ("services", List(&SERVICE)), ("programs", List(&PROGRAM)), ("handlers", List(&HANDLER)),
    ("channels", List(&CHANNEL)), ("parameters", List(&PARAMETER)), ("alarms", List(&ALARM)), ("curves", List(&CURVE)),
    ("calendars", List(&CALENDAR)), ("holidays", List(&HOLIDAY)), ("summaries", List(&SUMMARY)),
    ("variables", List(&VARIABLE)), ("buffers", List(&BUFFER)), ("buses", List(&BUS)), ("devices", List(&DEVICE)),
    ("telegrams", List(&TELEGRAM)), ("notifications", List(&NOTIFICATION)), ("reports", List(&REPORT)),
]);
const ZONE_RULES: Layout = Fields(&[("name", Text), ("data", List(&Byte))]);
const CODE: Layout = Fields(&[
    ("slots", List(&Number)), ("functions", List(&List(&INSTRUCTION))), ("iterations", List(&ITERATION)),
]);
const INSTRUCTION: Layout = OneOf(&[
    ("Move", Fields(&[("to", Whole), ("from", Whole)])), ("Put", Fields(&[("latch", Whole), ("from", Whole)])),
    ("Unary", Fields(&[("operator", UNARY), ("to", Whole), ("from", Whole)])),
    ("Binary", Fields(&[("operator", BINARY), ("to", Whole), ("left", Whole), ("right", Whole)])),
    ("Jump", Fields(&[("target", Whole)])), ("JumpIfZero", Fields(&[("value", Whole), ("target", Whole)])),
    ("JumpUnless", Fields(&[("operator", BINARY), ("left", Whole), ("right", Whole), ("target", Whole)])),
    ("Call", Fields(&[("function", Whole)])), ("Iterate", Fields(&[("iteration", Whole)])),
    ("Serve", Fields(&[("service", Whole), ("to", Whole), ("argument", Whole)])),
]);
const UNARY: Layout = OneOf(&[
    ("Negate", Nothing), ("Not", Nothing), ("Abs", Nothing), ("Sign", Nothing), ("Sqrt", Nothing), ("Sin", Nothing),
    ("Cos", Nothing), ("Tan", Nothing), ("Asin", Nothing), ("Acos", Nothing), ("Atan", Nothing), ("Exp", Nothing),
    ("Ln", Nothing), ("Log10", Nothing), ("Floor", Nothing), ("Ceil", Nothing), ("Round", Nothing),
    ("Signed32", Nothing), ("Unsigned32", Nothing), ("Float32", Nothing), ("FloatOfBits", Nothing),
    ("BitsOfFloat", Nothing),
]);
const BINARY: Layout = OneOf(&[
    ("Add", Nothing), ("Subtract", Nothing), ("Multiply", Nothing), ("Divide", Nothing), ("Modulo", Nothing),
    ("Power", Nothing), ("BitAnd", Nothing), ("BitOr", Nothing), ("And", Nothing), ("Or", Nothing), ("Xor", Nothing),
    ("Equal", Nothing), ("NotEqual", Nothing), ("Less", Nothing), ("LessOrEqual", Nothing), ("Greater", Nothing),
    ("GreaterOrEqual", Nothing), ("BitXor", Nothing), ("Multiply32", Nothing), ("Min", Nothing), ("Max", Nothing),
]);
const ITERATION: Layout = Fields(&[("members", List(&MEMBER)), ("position", Whole), ("count", Whole)]);
const MEMBER: Layout = Fields(&[("selected", Whole), ("key", Whole), ("body", Whole)]);
const SPAN: Layout = Fields(&[("file", Whole), ("start", Whole), ("end", Whole)]);
const SERVICE: Layout = OneOf(&[
    ("Random", Nothing), ("RandomNormal", Nothing), ("Clock", CLOCK_PART), ("Curve", Whole), ("TimeLeft", Whole),
    ("Buffer", Tuple(&[Whole, BUFFER_ACTION])), ("Statistic", Tuple(&[STATISTIC, List(&SAMPLE)])),
    ("Override", Tuple(&[Whole, OVERRIDE_ACTION])), ("CountOverrides", Nothing), ("Feed", Whole), ("StartOver", Whole),
    ("IsHalted", Optional(&Whole)), ("IsAlarmBlocked", Whole), ("BlockAlarm", Whole), ("AwaitsAcknowledgement", Whole),
    ("Acknowledge", Fields(&[("alarms", List(&Whole)), ("signature", Text)])),
    ("Write", Fields(&[("log", LOG), ("source", Text), ("pieces", List(&PIECE))])), ("Frame", FRAME_ACTION),
    ("Telegram", Tuple(&[Whole, TELEGRAM_ACTION])), ("Deliver", Whole), ("Command", Whole), ("IsUsable", Whole),
    ("Age", Whole), ("Raise", Whole), ("Sun", Tuple(&[SUN_EVENT, LOCATION])), ("Day", DAY_PART),
    ("Mail", Fields(&[("source", Text), ("letter", LETTER)])), ("Broker", BROKER_PART),
]);
const CLOCK_PART: Layout = OneOf(&[
    ("SecondsSince2000", Nothing), ("Year", Nothing), ("Month", Nothing), ("Day", Nothing), ("Hour", Nothing),
    ("Minute", Nothing), ("Second", Nothing),
]);
const BUFFER_ACTION: Layout = OneOf(&[
    ("InsertFirst", Nothing), ("InsertLast", Nothing), ("RemoveFirst", Nothing), ("RemoveLast", Nothing),
    ("Clear", Nothing), ("Sort", Nothing), ("First", Nothing), ("Last", Nothing), ("Size", Nothing),
    ("IsFull", Nothing), ("Statistic", STATISTIC),
]);
const STATISTIC: Layout = OneOf(&[
    ("Sum", Nothing), ("Min", Nothing), ("Max", Nothing), ("Mean", Nothing), ("Deviation", Nothing),
    ("Median", Nothing), ("FirstQuartile", Nothing), ("ThirdQuartile", Nothing), ("InterquartileMean", Nothing),
]);
const SAMPLE: Layout = Fields(&[("selected", Whole), ("value", Whole)]);
const OVERRIDE_ACTION: Layout = OneOf(&[
    ("Switch", Nothing), ("Block", Nothing), ("IsBlocked", Nothing), ("Hold", Nothing),
]);
const LOG: Layout = OneOf(&[("Print", Nothing), ("Alarm", Nothing), ("Sms", Nothing)]);
const PIECE: Layout = OneOf(&[
    ("Text", Text), ("Value", Whole), ("Doubtful", Fields(&[("value", Whole), ("is_known", Whole)])), ("Date", Nothing),
    ("Time", Nothing),
]);
const FRAME_ACTION: Layout = OneOf(&[
    ("Put", Tuple(&[ENCODING, Whole])), ("Expect", Tuple(&[ENCODING, Whole])), ("Get", ENCODING), ("Size", Nothing),
    ("Timestamp", Nothing),
]);
const ENCODING: Layout = Fields(&[("number", NUMBER_TYPE), ("order", ORDER)]);
const NUMBER_TYPE: Layout = OneOf(&[
    ("U8", Nothing), ("I8", Nothing), ("U16", Nothing), ("I16", Nothing), ("U32", Nothing), ("I32", Nothing),
    ("U64", Nothing), ("I64", Nothing), ("F32", Nothing), ("F64", Nothing),
]);
const ORDER: Layout = OneOf(&[("Abcd", Nothing), ("Cdab", Nothing), ("Badc", Nothing), ("Dcba", Nothing)]);
const TELEGRAM_ACTION: Layout = OneOf(&[
    ("Transmit", Nothing), ("TransmitWhenDue", Nothing), ("SecondsIdle", Nothing), ("Failures", Nothing),
    ("IsIdle", Nothing), ("IsQueued", Nothing), ("IsSent", Nothing), ("AnswerSize", Nothing), ("ErrorCode", Nothing),
    ("Send", Nothing), ("Silence", Nothing),
]);
const SUN_EVENT: Layout = OneOf(&[("Rise", Nothing), ("Set", Nothing)]);
const LOCATION: Layout = Fields(&[("latitude", Number), ("longitude", Number)]);
const DAY_PART: Layout = OneOf(&[("Kind", Nothing), ("Date", Nothing)]);
const LETTER: Layout = Fields(&[
    ("to", List(&Text)), ("cc", List(&Text)), ("bcc", List(&Text)), ("subject", Text), ("body", Text),
    ("history", Optional(&Tuple(&[List(&Text), Whole]))),
]);
const BROKER_PART: Layout = OneOf(&[("Status", Nothing), ("Failures", Nothing)]);
const PROGRAM: Layout = Fields(&[
    ("name", Text), ("period", Whole), ("rank", Whole), ("inputs", Whole), ("main", Whole), ("has_alarms_last", Flag),
    ("is_model", Flag),
]);
const HANDLER: Layout = Fields(&[
    ("name", Text), ("program", Whole), ("function", Whole), ("argument", Whole), ("resume", Whole),
]);
const CHANNEL: Layout = Fields(&[
    ("name", Text), ("owner", OWNER), ("role", ROLE), ("latch", Whole), ("fed_by", Optional(&Text)), ("is_read", Flag),
    ("device_source", Optional(&Whole)), ("adjusted", Tuple(&[Optional(&Whole); 5])), ("settings", CHANNEL_SETTINGS),
]);
const OWNER: Layout = OneOf(&[("Program", Whole), ("Device", Whole)]);
const ROLE: Layout = OneOf(&[("Input", Nothing), ("Output", Nothing), ("Internal", Nothing)]);
const CHANNEL_SETTINGS: Layout = Fields(&[
    ("presentation", PRESENTATION), ("initial", Number), ("persistent", Flag), ("manual_override", Flag),
    ("history", Flag), ("safe", Optional(&Number)), ("scale", Number), ("offset", Number), ("maths", Optional(&MATHS)),
]);
const PRESENTATION: Layout = Fields(&[
    ("unit", Text), ("decimals", Optional(&Byte)), ("description", Text), ("trend", Flag),
    ("translations", List(&Tuple(&[Text, Text]))), ("labels", List(&Text)), ("node", Text), ("menu", Flag),
]);
const MATHS: Layout = Fields(&[("function", FUNCTION), ("period", Optional(&Whole))]);
const FUNCTION: Layout = OneOf(&[
    ("Filter", Fields(&[("factor", Number)])), ("CountOver", Fields(&[("limit", Number)])),
    ("CountUnder", Fields(&[("limit", Number)])), ("CountPulses", Fields(&[("limit", Number)])),
    ("HourMeter", Fields(&[("limit", Number)])), ("Mean", Nothing), ("Min", Nothing), ("Max", Nothing),
    ("Variance", Nothing), ("Deviation", Nothing), ("Sum", Fields(&[("factor", Number), ("limit", Number)])),
    ("Difference", Fields(&[("factor", Number)])), ("Change", Fields(&[("is_held", Flag)])),
    ("Rtd", Fields(&[("r0", Number), ("alpha", Number), ("t0", Number)])),
    ("Thermistor", Fields(&[("r0", Number), ("beta", Number), ("t0", Number)])),
    ("Polynomial", Fields(&[("a", Number), ("b", Number), ("c", Number)])),
    ("ThermistorInKelvin", Fields(&[("r0", Number), ("beta", Number), ("t0", Number)])),
]);
const PARAMETER: Layout = Fields(&[("name", Text), ("slot", Whole), ("settings", PARAMETER_SETTINGS)]);
const PARAMETER_SETTINGS: Layout = Fields(&[("presentation", PRESENTATION), ("value", Number), ("range", RANGE)]);
const RANGE: Layout = Fields(&[("min", Optional(&Number)), ("max", Optional(&Number))]);
const ALARM: Layout = Fields(&[
    ("name", Text), ("program", Whole), ("channel", Optional(&Whole)), ("slot", Whole),
    ("adjusted", Tuple(&[Optional(&Whole); 5])), ("settings", ALARM_SETTINGS),
]);
const ALARM_SETTINGS: Layout = Fields(&[
    ("condition", Optional(&CONDITION)), ("limit", Number), ("limit2", Number), ("hysteresis", Number),
    ("on_delay", Whole), ("off_delay", Whole), ("reset", RESET), ("message", Text), ("priority", PRIORITY),
]);
const CONDITION: Layout = OneOf(&[
    ("Over", Nothing), ("Under", Nothing), ("Bigger", Nothing), ("Smaller", Nothing), ("Between", Nothing),
    ("Outside", Nothing), ("Equals", Nothing),
]);
const RESET: Layout = OneOf(&[("Automatic", Nothing), ("Acknowledge", Nothing)]);
const PRIORITY: Layout = OneOf(&[("low", Nothing), ("medium", Nothing), ("high", Nothing)]);
const CURVE: Layout = Fields(&[("name", Text), ("points", List(&Tuple(&[Number, Number])))]);
const CALENDAR: Layout = Fields(&[("name", Text), ("slot", Whole), ("settings", CALENDAR_SETTINGS)]);
const CALENDAR_SETTINGS: Layout = Fields(&[
    ("week", List(&WEEKLY_PERIOD)), ("cycles", List(&CYCLE)), ("dates", List(&Tuple(&[Signed, Signed]))),
    ("keeps_holidays", Flag),
]);
const WEEKLY_PERIOD: Layout = Fields(&[("days", Byte), ("from", Whole), ("to", Whole)]);
const CYCLE: Layout = Fields(&[("every", Whole), ("start", Whole), ("length", Whole)]);
const HOLIDAY: Layout = Fields(&[
    ("month", SignedByte), ("day", SignedByte), ("year", Optional(&Signed)), ("weekday", Byte),
]);
const SUMMARY: Layout = Fields(&[
    ("title", Text), ("values", List(&Text)), ("plot", List(&Text)), ("shows_alarms", Flag),
]);
const VARIABLE: Layout = Fields(&[("name", Text), ("owner", OWNER), ("slot", Whole), ("is_trigger", Flag)]);
const BUFFER: Layout = Fields(&[("name", Text), ("owner", OWNER), ("capacity", Whole)]);
const BUS: Layout = Fields(&[
    ("name", Text), ("framing", FRAMING), ("line", LINE_SETTINGS), ("timing", TIMING), ("slaves", List(&SLAVE)),
    ("link", LINK),
]);
const FRAMING: Layout = OneOf(&[
    ("Serial", Nothing), ("Tcp", Nothing), ("Slots", Nothing), ("Optomux", Nothing), ("BacnetIp", Nothing),
    ("BacnetMstp", Nothing), ("Mqtt", Nothing), ("Wmshare", Nothing), ("Private", Nothing),
]);
const LINE_SETTINGS: Layout = Fields(&[("baud", Whole), ("data_bits", Byte), ("parity", PARITY), ("stop_bits", Byte)]);
const PARITY: Layout = OneOf(&[("None", Nothing), ("Even", Nothing), ("Odd", Nothing)]);
const TIMING: Layout = Fields(&[
    ("echo", Optional(&Flag)), ("pause", Optional(&Whole)), ("guard", Optional(&Whole)), ("latency", Whole),
]);
const SLAVE: Layout = Fields(&[("name", Text), ("unit", Byte), ("exposed", List(&EXPOSED))]);
const EXPOSED: Layout = Fields(&[("point", Whole), ("layout", LAYOUT), ("is_writable", Flag)]);
const LAYOUT: Layout = Fields(&[
    ("table", TABLE), ("address", Whole), ("encoding", ENCODING), ("bit", Optional(&Byte)), ("scale", Number),
    ("offset", Number),
]);
const TABLE: Layout = OneOf(&[("coil", Nothing), ("discrete", Nothing), ("holding", Nothing), ("input", Nothing)]);
const LINK: Layout = Fields(&[
    ("unit", Byte), ("instance", Optional(&Whole)), ("prefix", Text), ("has_discovery", Flag),
    ("served", List(&SERVED)),
]);
const SERVED: Layout = Fields(&[("point", Whole), ("key", Text), ("is_writable", Flag), ("scale", Number)]);
const DEVICE: Layout = Fields(&[
    ("name", Text), ("model", Text), ("bus", Whole), ("line", LINE_SETTINGS), ("checksum", CHECKSUM), ("gap", Whole),
    ("patience", PATIENCE), ("figures", Whole), ("values", List(&Whole)), ("inputs", Whole), ("driver", DRIVER),
    ("twin", TWIN),
]);
const CHECKSUM: Layout = Fields(&[("sum", SUM), ("is_swapped", Flag), ("skip", Whole), ("trailer", Whole)]);
const SUM: Layout = OneOf(&[
    ("None", Nothing), ("Bytes8", Nothing), ("Bytes16", Nothing), ("Zero8", Nothing), ("Zero16", Nothing),
    ("Crc8", CRC), ("Crc16", CRC),
]);
const CRC: Layout = Fields(&[
    ("polynomial", Whole), ("initial", Whole), ("reflects_input", Flag), ("reflects_output", Flag),
    ("final_xor", Whole),
]);
const PATIENCE: Layout = Fields(&[("attempts", Whole), ("retry", Whole), ("pause", Whole)]);
const DRIVER: Layout = OneOf(&[
    ("Script", Fields(&[("scheduler", Optional(&Whole)), ("memory", Tuple(&[Whole, Whole]))])),
    ("Registers", Fields(&[("unit", Byte), ("registers", List(&REGISTER)), ("writes", WRITES)])),
    ("Remote", Fields(&[
        ("address", Text), ("interval", Optional(&Whole)), ("timeout", Optional(&Whole)),
        ("points", List(&REMOTE_POINT))])),
]);
const REGISTER: Layout = Fields(&[("channel", Whole), ("layout", LAYOUT), ("access", ACCESS)]);
const ACCESS: Layout = OneOf(&[("Read", Nothing), ("Write", Nothing), ("WriteOnly", Nothing)]);
const WRITES: Layout = OneOf(&[("Any", Nothing), ("Single", Nothing), ("Multiple", Nothing)]);
const REMOTE_POINT: Layout = Fields(&[("channel", Whole), ("key", Text), ("is_written", Flag), ("scale", Number)]);
const TWIN: Layout = Fields(&[
    ("unit", Optional(&Byte)), ("memory", List(&Tuple(&[TABLE, Whole, Whole]))),
    ("values", List(&Tuple(&[LAYOUT, TWIN_VALUE]))), ("replies", List(&REPLY)),
    ("readings", List(&Tuple(&[Whole, TWIN_VALUE]))),
]);
const TWIN_VALUE: Layout = OneOf(&[("Fixed", Number), ("Live", Whole)]);
const REPLY: Layout = Fields(&[("question", List(&Optional(&Byte))), ("answer", List(&Optional(&Byte)))]);
const TELEGRAM: Layout = Fields(&[
    ("name", Text), ("device", Whole), ("interval", Optional(&Whole)), ("timeout", Whole), ("content", CONTENT),
    ("demand", Optional(&DEMAND)),
]);
const CONTENT: Layout = OneOf(&[
    ("Script", Fields(&[("question", Whole), ("answer", Whole), ("sizes", Tuple(&[Whole, Whole]))])),
    ("Slot", Fields(&[("message", Whole), ("acknowledge", Whole), ("sizes", Tuple(&[Whole, Whole]))])), ("Read", BLOCK),
    ("Write", Nothing), ("Send", Fields(&[("block", BLOCK), ("data", Whole)])),
]);
const BLOCK: Layout = Fields(&[("table", TABLE), ("address", Whole), ("count", Whole)]);
const DEMAND: Layout = Fields(&[("handler", Whole), ("load_percent", Byte)]);
const NOTIFICATION: Layout = Fields(&[
    ("mail", List(&Text)), ("sms", List(&Text)), ("webhooks", List(&Text)), ("alarms", List(&Whole)),
    ("priority", PRIORITY), ("tells_of_clearing", Flag),
]);
const REPORT: Layout = Fields(&[
    ("title", Text), ("mail", List(&Text)), ("values", List(&Text)), ("every", Whole), ("at", Whole),
]);
pub const STATE: Layout = Fields(&[("slots", List(&Number)), ("resources", RESOURCES)]);
const RESOURCES: Layout = Fields(&[
    ("now", Whole), ("epoch", Signed), ("next_second", Whole), ("programs", List(&PROGRAM_STATE)),
    ("queues", List(&QUEUE)), ("overrides", List(&OVERRIDE)), ("overridden", List(&Whole)),
    ("alarms", List(&ALARM_STATE)), ("calendars", List(&OUTLOOK)), ("tallies", List(&Tuple(&[Whole, TALLY]))),
    ("is_shutting_down", Flag), ("buffers", List(&List(&Number))), ("random", Whole),
    ("reported", List(&Optional(&Signed))), ("field", FIELD),
]);
const PROGRAM_STATE: Layout = Fields(&[("due", Whole), ("is_stopped", Flag)]);
const QUEUE: Layout = Fields(&[
    ("waiting", List(&RAISED)), ("spent", Whole), ("depth", Optional(&Whole)), ("has_faulted", Flag),
]);
const RAISED: Layout = Fields(&[("handler", Whole), ("argument", Number), ("depth", Whole), ("passes", Whole)]);
const OVERRIDE: Layout = Fields(&[
    ("by_user", Optional(&Whole)), ("by_program", Optional(&Flag)), ("value", Optional(&Number)),
    ("last_held", Optional(&Number)), ("is_blocked", Flag), ("is_forced", Flag),
]);
const ALARM_STATE: Layout = Fields(&[
    ("active_since", Optional(&Signed)), ("is_tripped", Flag), ("is_unacknowledged", Flag), ("acknowledged_by", Text),
    ("is_blocked_by_user", Flag), ("is_blocked_by_program", Flag), ("pending_since", Optional(&Whole)),
]);
const OUTLOOK: Layout = Fields(&[("is_on", Flag), ("from", Signed), ("until", Signed), ("changes", Flag)]);
const TALLY: Layout = Fields(&[
    ("input", Number), ("period", Signed), ("samples", Number), ("total", Number), ("spread", Number),
    ("previous", Optional(&Number)), ("base", Optional(&Number)), ("last_change", Number),
]);
const FIELD: Layout = Fields(&[
    ("lines", List(&LINE)), ("devices", List(&DEVICE_STATE)), ("telegrams", List(&TELEGRAM_STATE)),
    ("values", List(&VALUE_STATE)),
]);
const LINE: Layout = Fields(&[
    ("trouble", Optional(&Text)), ("failures", Whole), ("master", MASTER), ("queue", List(&Whole)),
    ("probes", List(&PROBE)), ("asked", Optional(&ASKED)), ("healthy_first_until", Whole), ("receiver", RECEIVER),
    ("reply", Optional(&Tuple(&[Whole, List(&Byte), Flag]))),
]);
const MASTER: Layout = Fields(&[
    ("quiet_until", Whole), ("echoes", Optional(&Flag)), ("transaction", Whole), ("received", List(&Byte)),
    ("waiting", Optional(&WAITING)),
]);
const WAITING: Layout = Fields(&[
    ("question", QUESTION), ("deadline", Whole), ("last_deadline", Whole), ("silent_at", Whole), ("tried", Whole),
    ("echo", ECHO), ("was_rejected", Flag),
]);
const QUESTION: Layout = Fields(&[
    ("bytes", List(&Byte)), ("line", LINE_SETTINGS), ("checksum", CHECKSUM), ("sizes", Tuple(&[Whole, Whole])),
    ("timeout", Whole), ("gap", Whole),
]);
const ECHO: Layout = OneOf(&[("Unseen", Nothing), ("Seen", Nothing), ("Doubtful", Nothing)]);
const PROBE: Layout = Fields(&[("ticket", Whole), ("unit", Byte), ("block", BLOCK)]);
const ASKED: Layout = Fields(&[("since", Whole), ("by", ASKER), ("request", Optional(&Tuple(&[Byte, REQUEST])))]);
const ASKER: Layout = OneOf(&[("Telegram", Whole), ("Probe", Whole)]);
const REQUEST: Layout = OneOf(&[
    ("Read", BLOCK), ("WriteOne", Fields(&[("table", TABLE), ("address", Whole), ("value", Whole)])),
    ("WriteMany", Fields(&[("table", TABLE), ("address", Whole), ("values", List(&Whole))])),
]);
const RECEIVER: Layout = Fields(&[
    ("streams", List(&Tuple(&[Whole, List(&Byte)]))), ("silent_at", Optional(&Whole)),
    ("sent", Optional(&Tuple(&[List(&Byte), Whole]))), ("echoes", Optional(&Flag)),
]);
const DEVICE_STATE: Layout = Fields(&[
    ("status", STATUS), ("trouble", Optional(&Tuple(&[Text, OUTCOME]))), ("misses", Whole), ("ready_at", Whole),
]);
const STATUS: Layout = OneOf(&[("ok", Nothing), ("failed", Nothing), ("trying", Nothing)]);
const OUTCOME: Layout = OneOf(&[("Answered", Nothing), ("Refused", Byte), ("Failed", FAULT)]);
const FAULT: Layout = OneOf(&[("Timeout", Nothing), ("Checksum", Nothing), ("Format", Nothing), ("NoPort", Nothing)]);
const TELEGRAM_STATE: Layout = Fields(&[
    ("phase", PHASE), ("due", Whole), ("idle_since", Whole), ("failures", Whole), ("answer_size", Whole),
    ("error_code", Byte),
]);
const PHASE: Layout = OneOf(&[("Idle", Nothing), ("Queued", Nothing), ("Sent", Nothing)]);
const VALUE_STATE: Layout = Fields(&[
    ("updated", Optional(&Whole)), ("expires", Whole), ("misses", Whole), ("telegram", Optional(&Whole)),
    ("is_commanded", Flag), ("in_device", Optional(&List(&Whole))),
]);
