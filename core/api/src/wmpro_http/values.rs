//! Hands each read to its kind of object, and answers for the flags, which all kinds have.

use plantroom_model::app::{Flags, Resource};

use super::cells::{Cells, numbers, one_number, one_text};
use super::item::{Item, Kind};
use super::numbers::{alarm, calendar, channel, flag, parameter};
use super::view::View;
use crate::protocol::Role;

/// What a channel reads as while it is unknown or has failed. The API has no other way to mark a value.
pub const NO_VALUE: &str = "NaN";

impl View<'_> {
    /// None for a number that is not served.
    pub(super) fn values(&self, number: u16, item: Item) -> Option<Cells> {
        let kind = item.kind;
        if kind.flag_word() == Some(number) {
            return Some(one_number(self.flags(item)));
        }
        if kind.flag_array() == Some(number) {
            let flags = self.flags(item);
            return Some(numbers((0..u16::BITS).map(|bit| (flags >> bit) & 1)));
        }
        if kind.own_number() == Some(number) {
            return Some(one_number(item.number));
        }
        if matches!(
            number,
            channel::VALUE | parameter::VALUE | alarm::IS_ACTIVE | calendar::IS_ACTIVE
        ) {
            return Some(self.present_value(item));
        }
        match kind {
            Kind::System => self.system_values(number),
            Kind::Channel => self.channel_values(number, item),
            Kind::Parameter => self.parameter_values(number, item),
            Kind::Alarm => self.alarm_values(number, item),
            Kind::Database => self.database_values(number, item),
            Kind::Curve => self.curve_values(number, item),
            Kind::Summary | Kind::Overview => self.page_values(number, item),
            Kind::Calendar => self.calendar_values(number, item),
            Kind::Mail | Kind::DeviceMail => self.mail_values(number, item),
            Kind::Device => self.device_values(number, item),
            Kind::Connection => self.connection_values(number, item),
            Kind::ShareType => self.share_type_values(number, item),
        }
    }

    /// The object's flag word, which is 0 where the app lacks it.
    pub(super) fn flags(&self, item: Item) -> u16 {
        let in_scripts = flag::USED | flag::SCRIPT;
        let (exists, flags) = match item.kind {
            Kind::System => return 0,
            Kind::Connection => return self.connection_flags(item),
            Kind::Channel | Kind::Parameter | Kind::Alarm | Kind::Calendar => {
                (self.point(item).is_some(), in_scripts | self.point_flags(item))
            }
            Kind::Database => (self.database(item).is_some(), in_scripts),
            Kind::Curve => (self.curve(item).is_some(), in_scripts),
            Kind::Device => (self.device(item).is_some(), in_scripts),
            Kind::Summary => (self.summary_title(item).is_some(), flag::USED),
            Kind::Overview => (self.picture(item).is_some(), flag::USED),
            Kind::Mail | Kind::DeviceMail => (self.report(item).is_some(), flag::USED),
            Kind::ShareType => (self.share_type(item).is_some(), flag::USED),
        };
        if exists { flags } else { 0 }
    }

    /// Whether the parameter shows a value that the asker's role may not read.
    pub(super) fn is_hidden(&self, number: u16, item: Item) -> bool {
        let shows_value = matches!(
            number,
            channel::VALUE | parameter::VALUE | channel::MATHS_1..=channel::MATHS_3
        );
        shows_value && self.role < Role::from(self.declared_flags(item).read)
    }

    fn present_value(&self, item: Item) -> Cells {
        let runtime = &self.target.runtime;
        match self.point(item) {
            Some(point) if runtime.is_unusable(point) => one_text(NO_VALUE),
            Some(point) => one_number(runtime.value(point)),
            None => one_number(0),
        }
    }

    fn declared_flags(&self, item: Item) -> Flags {
        let app = self.app();
        match self.point(item).map(|point| point.resource) {
            Some(Resource::Channel(id)) => app.channels[id.index()].settings.presentation.flags,
            Some(Resource::Parameter(id)) => app.parameters[id.index()].settings.presentation.flags,
            _ => Flags::default(),
        }
    }

    fn point_flags(&self, item: Item) -> u16 {
        let Some(point) = self.point(item) else { return 0 };
        let runtime = &self.target.runtime;
        let mut flags = u16::from(self.declared_flags(item).show) << flag::SHOW_SHIFT;
        if let Resource::Parameter(id) = point.resource
            && runtime.value(point) != self.app().parameters[id.index()].settings.value
        {
            flags |= flag::EDITED;
        }
        if let Some((id, channel)) = self.channel(item) {
            if channel.settings.persistent {
                flags |= flag::BACKUP;
            }
            if runtime.is_overridden(id) {
                flags |= flag::OVERRIDDEN;
            }
        }
        flags
    }
}
