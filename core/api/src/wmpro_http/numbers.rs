//! The numbers of WMPro's API. Clients have them built in, so none may change.
//!
//! A parameter's hundreds tell the class of its object.

use plantroom_model::app::Condition;

/// What a value may not hold, since the answers are made of these.
pub const SEPARATORS: &str = "\"'+,;[\\]";

/// The parameters of the controller itself.
pub mod system {
    pub const VERSION: u16 = 1;
    pub const COMMAND: u16 = 5;
    pub const USER: u16 = 9;
    pub const CLOCK: u16 = 14;
    pub const TIME_ZONE: u16 = 16;
    pub const NAME: u16 = 21;
    pub const ADDRESS: u16 = 24;
    pub const ALARM_RECIPIENTS: u16 = 236;
    pub const HOLIDAYS: u16 = 1712;
    pub const TYPE_IDS: u16 = 2030;
    pub const TYPE_NAMES: u16 = 2031;
    pub const SHARED_KEYS: u16 = 2321;
    pub const SHARED_CHANNELS: u16 = 2322;
    pub const SCRIPT_NAME: u16 = 3000;
    pub const SCRIPT_INFO: u16 = 3001;
    pub const SCRIPT_VERSION: u16 = 3002;
    pub const SCRIPT_FIRMWARE: u16 = 3003;
    pub const FILE_NAMES: u16 = 3200;
}

pub mod channel {
    pub const NAME: u16 = 501;
    pub const UNIT: u16 = 502;
    pub const SCALE: u16 = 503;
    pub const OFFSET: u16 = 504;
    pub const CONNECTION_TYPE: u16 = 505;
    pub const CONNECTION_NUMBER: u16 = 506;
    pub const VALUE: u16 = 507;
    pub const DECIMALS: u16 = 508;
    pub const FUNCTION: u16 = 509;
    pub const MATHS_1: u16 = 510;
    pub const MATHS_2: u16 = 511;
    pub const MATHS_3: u16 = 512;
    pub const FLAG_WORD: u16 = 513;
}

/// The objects that a script calls `PARAMETER[n]`.
pub mod parameter {
    pub const NAME: u16 = 900;
    pub const UNIT: u16 = 901;
    pub const VALUE: u16 = 902;
    pub const DECIMALS: u16 = 903;
    pub const FLAG_WORD: u16 = 904;
}

pub mod alarm {
    pub const NAME: u16 = 1100;
    pub const MESSAGE: u16 = 1101;
    pub const RESET: u16 = 1102;
    pub const CHANNEL: u16 = 1103;
    pub const CONDITION: u16 = 1104;
    pub const LIMIT_1: u16 = 1105;
    pub const LIMIT_2: u16 = 1106;
    pub const HYSTERESIS: u16 = 1107;
    pub const ON_DELAY: u16 = 1108;
    pub const OFF_DELAY: u16 = 1109;
    pub const FILTER_COUNTER: u16 = 1110;
    pub const ACTION: u16 = 1111;
    pub const ACTION_CHANNEL: u16 = 1112;
    pub const IS_ACTIVE: u16 = 1113;
    pub const IS_UNACKNOWLEDGED: u16 = 1114;
    pub const ACTIVE_SINCE: u16 = 1115;
    pub const FLAG_WORD: u16 = 1116;
}

pub mod curve {
    pub const NAME: u16 = 1300;
    pub const POINT_COUNT: u16 = 1301;
    pub const X_LABEL: u16 = 1302;
    pub const Y_LABEL: u16 = 1303;
    pub const X_VALUES: u16 = 1305;
    pub const Y_VALUES: u16 = 1306;
    pub const FLAG_WORD: u16 = 1307;
    pub const DECIMALS: u16 = 1310;
    pub const GREATEST_Y: u16 = 1314;
}

pub mod calendar {
    pub const NAME: u16 = 1700;
    pub const KIND: u16 = 1701;
    pub const IS_ACTIVE: u16 = 1702;
    pub const CYCLE: u16 = 1703;
    pub const CYCLE_STARTS: u16 = 1704;
    pub const CYCLE_LENGTHS: u16 = 1705;
    pub const DATE_STARTS: u16 = 1706;
    pub const DATE_ENDS: u16 = 1707;
    pub const WEEK_STARTS: u16 = 1708;
    pub const WEEK_ENDS: u16 = 1709;
    /// A bit for each day from Monday up, and above them [`KEEPS_HOLIDAYS`].
    pub const WEEK_DAYS: u16 = 1710;
    pub const FLAG_WORD: u16 = 1714;
    pub const PERIODS_IN_USE: u16 = 1717;

    pub const KEEPS_HOLIDAYS: u8 = 1 << 7;
}

pub mod device {
    pub const NAME: u16 = 2000;
    pub const TYPE_ID: u16 = 2001;
    pub const MODEL: u16 = 2002;
    pub const ATTEMPTS: u16 = 2003;
    pub const TELEGRAM_CODES: u16 = 2004;
    pub const INPUT_VALUES: u16 = 2005;
    pub const TELEGRAM_NAMES: u16 = 2010;
    pub const INPUT_NAMES: u16 = 2011;
    pub const OUTPUT_NAMES: u16 = 2012;
    pub const OUTPUT_UNITS: u16 = 2013;
    pub const STATUS: u16 = 2020;
    pub const OUTPUT_VALUES: u16 = 2021;
    pub const UPDATED_AT: u16 = 2022;
    pub const FLAG_WORD: u16 = 2090;
}

pub mod database {
    pub const NAME: u16 = 1200;
    pub const BANK: u16 = 1201;
    pub const FIRST_SECTOR: u16 = 1202;
    pub const LAST_SECTOR: u16 = 1203;
    pub const CHANNELS: u16 = 1204;
    pub const INTERVAL: u16 = 1205;
    pub const OFFSET: u16 = 1206;
    pub const FLAG_WORD: u16 = 1209;
    pub const STAMPS_END: u16 = 1212;
    pub const OWN_NUMBER: u16 = 1213;
}

pub mod summary {
    pub const NAME: u16 = 1600;
    pub const FLAG_WORD: u16 = 1612;
}

pub mod overview {
    pub const NAME: u16 = 1800;
    pub const IMAGE: u16 = 1801;
    pub const REFRESH: u16 = 1802;
    pub const FLAG_WORD: u16 = 1805;
}

/// A mail with a database's rows.
pub mod mail {
    pub const NAME: u16 = 1900;
    pub const KIND: u16 = 1901;
    pub const DATABASE: u16 = 1902;
    pub const INTERVAL: u16 = 1903;
    pub const OFFSET: u16 = 1905;
    pub const ROW_LIMIT: u16 = 1907;
    pub const ITEMS: u16 = 1909;
    pub const RECIPIENTS: u16 = 1910;
    pub const FLAG_WORD: u16 = 1912;
}

/// What joins a channel to a device's value.
pub mod connection {
    pub const CHANNEL: u16 = 2100;
    pub const DEVICE: u16 = 2101;
    pub const VALUE: u16 = 2102;
    pub const TYPE_ID: u16 = 2103;
    pub const DEFAULT_MODE: u16 = 2104;
    pub const DEFAULT: u16 = 2105;
    pub const UPDATED_AT: u16 = 2106;
    pub const STATUS: u16 = 2107;
    pub const ACTION_CHANNEL: u16 = 2108;
    pub const FLAG_WORD: u16 = 2190;
}

/// A mail with the values of all devices of a type.
pub mod device_mail {
    pub const NAME: u16 = 2200;
    pub const TYPE_ID: u16 = 2201;
    pub const MODEL: u16 = 2202;
    pub const DEVICE_COUNT: u16 = 2203;
    pub const INTERVAL: u16 = 2204;
    pub const START: u16 = 2205;
    pub const NEXT: u16 = 2206;
    pub const RECIPIENTS: u16 = 2208;
    pub const FLAG_WORD: u16 = 2290;
}

/// A type of WMShare device.
pub mod share_type {
    pub const NAME: u16 = 2300;
    pub const KEYS: u16 = 2301;
    pub const FLAG_WORD: u16 = 2390;
}

/// The bits of an object's flag word.
pub mod flag {
    pub const USED: u16 = 1 << 6;
    pub const EDITED: u16 = 1 << 7;
    pub const BACKUP: u16 = 1 << 8;
    pub const SHOW_SHIFT: u16 = 12;
    pub const SHOW: u16 = 0b111 << SHOW_SHIFT;
    /// The third of the show flags, on a channel whose function is manual override.
    pub const OVERRIDDEN: u16 = 1 << 14;
    pub const SCRIPT: u16 = 1 << 15;

    // A connection has these in place of the backup and show flags.
    pub const EXPORT: u16 = 1 << 8;
    pub const TRYING: u16 = 1 << 11;
    pub const DISABLED: u16 = 1 << 12;
    pub const INVALID: u16 = 1 << 13;
}

/// The values of [`alarm::CONDITION`].
pub const CONDITIONS: [(u16, Condition); 7] = [
    (0, Condition::Over),
    (1, Condition::Under),
    (2, Condition::Bigger),
    (3, Condition::Smaller),
    (4, Condition::Between),
    (5, Condition::Outside),
    (6, Condition::Equals),
];

/// The values of [`channel::FUNCTION`], with the functions' names in the project file. 0 is no function.
pub const FUNCTIONS: [(u16, &str); 18] = [
    (1, "filter"),
    (2, "count_over"),
    (3, "count_under"),
    (4, "count_pulses"),
    (5, "hour_meter"),
    (6, "mean"),
    (7, "min"),
    (8, "max"),
    (9, "variance"),
    (10, "deviation"),
    (11, "sum"),
    (12, "difference"),
    (13, "change"),
    (14, "last_change"),
    (15, "rtd"),
    (16, "thermistor"),
    (17, "polynomial"),
    (18, "thermistor_kelvin"),
];

/// The values of [`channel::FUNCTION`] for the counters and the sum that start over at a database's save.
pub const SAVED_FUNCTIONS: [(u16, &str); 4] =
    [(19, "count_over"), (20, "count_under"), (21, "count_pulses"), (22, "sum")];

/// A WMPro counts manual override among its functions.
pub const MANUAL_OVERRIDE: u16 = 23;

/// Our number for each function, in the order in which the manual describes them. It gives them no numbers.
pub const IN_MANUALS_ORDER: [u16; 21] =
    [1, 2, 3, 4, 19, 20, 21, 6, 9, 10, 11, 22, 12, 7, 8, 15, 18, 17, 5, 13, MANUAL_OVERRIDE];

/// The number that `table` gives `meaning`, or 0.
pub fn number_in<T: PartialEq>(table: &[(u16, T)], meaning: T) -> u16 {
    table.iter().find(|(_, known)| *known == meaning).map_or(0, |&(number, _)| number)
}

/// What `table` says that `number` means.
pub fn meaning_in<T: Copy>(table: &[(u16, T)], number: u16) -> Option<T> {
    table.iter().find(|&&(known, _)| known == number).map(|&(_, meaning)| meaning)
}
