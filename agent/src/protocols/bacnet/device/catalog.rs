//! Which objects the device has. Their identifiers and names are what integrators bind to, so none may ever change.

use std::collections::HashMap;

use bacnet_types::enums::{ErrorClass, ErrorCode, ObjectType};
use bacnet_types::primitives::ObjectIdentifier;
use plantroom_core::app::Priority;
use plantroom_core::bus::bacnet::{self, MAX_INSTANCE, NO_UNITS};

use super::refusal::ErrorReply;
use crate::links::Plan;

/// The instance of the Calendar that lists the holidays, and of the File that holds a backup.
pub const ONLY_INSTANCE: u32 = 1;

pub struct Catalog {
    pub device: ObjectIdentifier,
    /// The device, then the served values in their order, and then those that come with them.
    pub objects: Vec<Object>,
    /// A digest of the objects. It only has to differ once they do.
    pub revision: u32,
    places: HashMap<ObjectIdentifier, usize>,
}

pub struct Object {
    pub id: ObjectIdentifier,
    pub name: String,
    pub kind: Kind,
    /// BACnet's number for the unit of an analog value.
    pub unit: u16,
}

/// A number in it is a place among the plan's served values.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Device,
    Value(usize),
    Schedule(usize),
    TrendLog(usize),
    Holidays,
    NotificationClass(EventClass),
    BackupFile,
}

/// A Notification Class, which has its own list of recipients.
#[derive(Clone, Copy, PartialEq)]
pub enum EventClass {
    Alarms(Priority),
    TrendLogs,
}

impl Catalog {
    /// None where the gateway is only a client.
    pub fn of(plan: &Plan) -> Option<Self> {
        let instance = match plan.settings.instance {
            Some(instance) => instance,
            None if plan.served.is_empty() => return None,
            // Only on MS/TP may a bus serve values with no instance.
            None => plan.settings.unit.into(),
        };
        let device = ObjectIdentifier::new(ObjectType::DEVICE, instance).ok()?;
        let mut catalog = Self { device, objects: Vec::new(), revision: 0, places: HashMap::new() };
        // A device's name must be the only one of its kind on the network, so it holds the instance.
        catalog.add(
            ObjectType::DEVICE,
            instance,
            format!("{} {instance}", plan.app_name),
            Kind::Device,
        )?;
        for (place, served) in plan.served.iter().enumerate() {
            let (number, instance) = bacnet::served_object_of(&served.key)?;
            let kind =
                if number == bacnet::SCHEDULE { Kind::Schedule(place) } else { Kind::Value(place) };
            let object = catalog.add(
                ObjectType::from_raw(number.into()),
                instance,
                served.name.clone(),
                kind,
            )?;
            object.unit =
                bacnet::unit_number(&served.presentation.unit, served.scale).unwrap_or(NO_UNITS);
        }
        catalog.add_companions(plan);
        Some(catalog)
    }

    pub fn add_backup_file(&mut self) {
        self.add(
            ObjectType::FILE,
            ONLY_INSTANCE,
            "Backup of the gateway".to_owned(),
            Kind::BackupFile,
        );
    }

    /// The device with the highest instance means whichever device is asked.
    pub fn find(&self, id: ObjectIdentifier) -> Result<&Object, ErrorReply> {
        let is_wildcard =
            id.object_type() == ObjectType::DEVICE && id.instance_number() > MAX_INSTANCE;
        let place = self.places.get(if is_wildcard { &self.device } else { &id });
        place
            .map(|&place| &self.objects[place])
            .ok_or((ErrorClass::OBJECT, ErrorCode::UNKNOWN_OBJECT))
    }

    /// The object of the plan's served value at `place`.
    pub fn served(&self, place: usize) -> &Object {
        &self.objects[place + 1]
    }

    pub fn first_of(&self, kind: Kind) -> Option<ObjectIdentifier> {
        self.objects.iter().find(|object| object.kind == kind).map(|object| object.id)
    }

    /// Each has a blank in its name, which no value has.
    fn add_companions(&mut self, plan: &Plan) {
        let mut classes = Vec::new();
        if plan.served.iter().any(|served| served.is_alarm) {
            classes
                .extend([Priority::High, Priority::Medium, Priority::Low].map(EventClass::Alarms));
        }
        for (place, served) in plan.served.iter().enumerate() {
            if let Some(instance) = served.trend_log {
                self.add(
                    ObjectType::TREND_LOG,
                    instance,
                    format!("{} log", served.name),
                    Kind::TrendLog(place),
                );
            }
        }
        if plan.served.iter().any(|served| served.trend_log.is_some()) {
            classes.push(EventClass::TrendLogs);
        }
        for class in classes {
            let name = class.name().to_owned();
            self.add(
                ObjectType::NOTIFICATION_CLASS,
                class.instance(),
                name,
                Kind::NotificationClass(class),
            );
        }
        if self.objects.iter().any(|object| matches!(object.kind, Kind::Schedule(_))) {
            self.add(
                ObjectType::CALENDAR,
                ONLY_INSTANCE,
                "Holidays of the site".to_owned(),
                Kind::Holidays,
            );
        }
    }

    /// None for an instance that the compiler would have refused.
    fn add(
        &mut self,
        object_type: ObjectType,
        instance: u32,
        name: String,
        kind: Kind,
    ) -> Option<&mut Object> {
        let id = ObjectIdentifier::new(object_type, instance).ok()?;
        for byte in name.bytes().chain(id.encode()) {
            self.revision = self.revision.wrapping_mul(31).wrapping_add(byte.into());
        }
        self.places.entry(id).or_insert(self.objects.len());
        self.objects.push(Object { id, name, kind, unit: NO_UNITS });
        self.objects.last_mut()
    }
}

impl EventClass {
    pub fn instance(self) -> u32 {
        match self {
            Self::Alarms(Priority::High) => 1,
            Self::Alarms(Priority::Medium) => 2,
            Self::Alarms(Priority::Low) => 3,
            Self::TrendLogs => 4,
        }
    }

    /// A lower number is more urgent. Those below 64 are for the safety of life.
    pub fn priority(self) -> u8 {
        match self {
            Self::Alarms(Priority::High) => 100,
            Self::Alarms(Priority::Medium) => 150,
            Self::Alarms(Priority::Low) => 200,
            Self::TrendLogs => 250,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Alarms(Priority::High) => "High alarms",
            Self::Alarms(Priority::Medium) => "Medium alarms",
            Self::Alarms(Priority::Low) => "Low alarms",
            Self::TrendLogs => "Trend logs",
        }
    }
}
