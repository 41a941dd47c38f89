//! The app itself: its code, and a table for each kind of resource.

use plantroom_base::project::Span;
use plantroom_base::time::ZoneRules;
use plantroom_vm::{Code, FunctionId, Slot, SlotRoles};
use serde::{Deserialize, Serialize};

use super::alarms::Alarm;
use super::calendars::{Calendar, Holidays};
use super::channels::Channel;
use super::databases::Database;
use super::devices::{Bus, Device, Driver, Telegram};
use super::flow::Flow;
use super::ids::{ChannelId, Owner};
use super::messages::{Notification, Report};
use super::parameters::{Curve, Parameter};
use super::pictures::Picture;
use super::presentation::Summary;
use super::programs::{Buffer, Handler, Memory, Program, Variable};
use super::registers::Register;
use super::scripts::Scripts;
use super::service::Service;
use super::waits::Waits;

/// How many values an app may record.
pub const MAX_RECORDED: usize = 1000;

/// A compiled project. Nothing in it is trusted until it has been verified.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct App {
    pub name: String,
    /// What a lone file's names may, but need not, start with.
    pub optional_prefix: Option<String>,
    /// Other names that values go by, each with the value's own.
    pub aliases: Vec<(String, String)>,
    pub zone: ZoneRules,
    /// Where a simulation starts, in seconds since 2000 on the local clock.
    pub start: Option<i64>,
    pub code: Code,
    /// A recording of format 1 has none, so its replay writes every slot, as its checks need.
    #[serde(default)]
    pub slot_roles: SlotRoles,
    /// In a copy of the app that marks the code which has run: the slots of those marks. A simulated restart leaves
    /// them as they are.
    #[serde(default)]
    pub markers: Vec<Slot>,
    /// The statement that each instruction of each function came from.
    pub source_map: Vec<Vec<Span>>,
    /// The jumps that test a condition which a source states, each by its function and its index there. The other
    /// jumps are a front end's own workings.
    #[serde(default)]
    pub conditions: Vec<(FunctionId, u32)>,
    pub services: Vec<Service>,
    pub programs: Vec<Program>,
    pub handlers: Vec<Handler>,
    pub channels: Vec<Channel>,
    pub parameters: Vec<Parameter>,
    pub alarms: Vec<Alarm>,
    pub curves: Vec<Curve>,
    pub calendars: Vec<Calendar>,
    pub holidays: Holidays,
    pub summaries: Vec<Summary>,
    pub variables: Vec<Variable>,
    pub buffers: Vec<Buffer>,
    pub buses: Vec<Bus>,
    pub devices: Vec<Device>,
    pub telegrams: Vec<Telegram>,
    pub notifications: Vec<Notification>,
    pub reports: Vec<Report>,
    #[serde(default)]
    pub memory: Vec<Memory>,
    #[serde(default)]
    pub waits: Waits,
    #[serde(default)]
    pub scripts: Scripts,
    #[serde(default)]
    pub flow: Flow,
    #[serde(default)]
    pub pictures: Vec<Picture>,
    #[serde(default)]
    pub databases: Vec<Database>,
    /// The settings that a script gives whatever the project file says: each resource's name, and the key there.
    #[serde(default)]
    pub fixed_settings: Vec<(String, String)>,
}

impl App {
    /// The most values that all buffers together may hold.
    pub const MAX_BUFFERED: u64 = 4_000_000;

    /// Whether the clock sends the telegram, and not a program or a script's scheduler.
    #[inline]
    pub fn is_sent_by_clock(&self, telegram: &Telegram) -> bool {
        let driver = &self.devices[telegram.device.index()].driver;
        let has_scheduler = matches!(driver, Driver::Script { scheduler: Some(_), .. });
        telegram.interval.is_some() && telegram.demand.is_none() && !has_scheduler
    }

    /// Whether `used` is `own_name`, or an alias of it.
    pub fn goes_by(&self, own_name: &str, used: &str) -> bool {
        used == own_name || self.aliases.iter().any(|(alias, own)| alias == used && own == own_name)
    }

    /// Like `Meter.Totals`.
    pub fn name_of_telegram(&self, telegram: &Telegram) -> String {
        format!("{}.{}", self.devices[telegram.device.index()].name, telegram.name)
    }

    /// The device and the register behind a channel, if it is one of a register table's.
    pub fn register(&self, channel: ChannelId) -> Option<(&Device, &Register)> {
        let Owner::Device(id) = self.channels[channel.index()].owner else { return None };
        let device = &self.devices[id.index()];
        let register = device.registers().iter().find(|register| register.channel == channel)?;
        Some((device, register))
    }
}
