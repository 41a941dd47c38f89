//! The services that can silence, restart or restore the gateway, read its backup or set its clock.
//!
//! Each is refused unless the bus's connection allows it, and all but the clock need that connection's password.

use std::time::{Duration, Instant};

use bacnet_encoding::apdu::UnconfirmedRequest;
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::device_mgmt::{
    DeviceCommunicationControlRequest, ReinitializeDeviceRequest, TimeSynchronizationRequest,
};
use bacnet_services::file::{
    AtomicReadFileAck, AtomicReadFileRequest, AtomicWriteFileAck, AtomicWriteFileRequest,
    FileAccessMethod, FileReadAckMethod, FileWriteAccessMethod, FileWriteAckMethod,
};
use bacnet_types::enums::{
    BackupAndRestoreState, ConfirmedServiceChoice as Service, DeviceStatus, EnableDisable,
    ErrorClass, ErrorCode, ObjectType, PropertyIdentifier as Id, ReinitializedState, RejectReason,
    UnconfirmedServiceChoice as Unconfirmed,
};
use bacnet_types::primitives::ObjectIdentifier;
use bacnet_types::primitives::PropertyValue::{self, Boolean, Enumerated, List, Unsigned};
use bytes::Bytes;
use jiff::tz::TimeZone;
use plantroom_core::image::Image;
use plantroom_core::protocol::Backup;
use plantroom_core::runtime::Kept;
use plantroom_core::time::WallTime;
use sha2::{Digest, Sha256};

use super::catalog::{Catalog, Kind, ONLY_INSTANCE};
use super::dates;
use super::properties::{PropertyList, text};
use super::refusal::{ErrorReply, OUT_OF_RANGE, READ_ONLY, Refusal, TROUBLE, WRONG_TYPE};
use crate::control_handle::Errand;
use crate::links::{Details, Reporter};
use crate::ports::Endpoint;
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::network::Peer;
use crate::protocols::bacnet::present_value;
use crate::wall_clock::{self, START_OF_2025, wall_time};

/// The key of the bus's setting that holds the time of the last restore, in milliseconds since 1970.
const LAST_RESTORE: &str = "last restore";
/// An image may have 32 MB, and a backup holds it in base64.
const MAX_FILE_SIZE: usize = 48 << 20;
/// What the answer to a read of the file has around its data, in bytes.
const ANSWER_OVERHEAD: usize = 20;
/// Time for the answer to leave, also on MS/TP, before the bus is closed.
const GRACE: Duration = Duration::from_millis(500);
/// After this many wrong passwords in a row, none is tried for a while.
const MAX_GUESSES: u32 = 5;
const LOCKOUT: Duration = Duration::from_secs(30);
/// A smaller correction of the clock is not logged.
const LOGGED_STEP_MS: u64 = 2000;
const STREAM_ACCESS: u32 = 1;

const DENIED: ErrorReply = (ErrorClass::SERVICES, ErrorCode::SERVICE_REQUEST_DENIED);
const WRONG_PASSWORD: ErrorReply = (ErrorClass::SECURITY, ErrorCode::PASSWORD_FAILURE);
const BUSY: ErrorReply = (ErrorClass::DEVICE, ErrorCode::CONFIGURATION_IN_PROGRESS);
const WRONG_POSITION: ErrorReply = (ErrorClass::SERVICES, ErrorCode::INVALID_FILE_START_POSITION);
const NOT_A_STREAM: ErrorReply = (ErrorClass::SERVICES, ErrorCode::INVALID_FILE_ACCESS_METHOD);

pub struct Management {
    /// The connection's `allow`.
    allowed: String,
    password: String,
    wrong_guesses: u32,
    last_wrong_guess: Instant,
    silence: Option<Silence>,
    session: Option<Session>,
    /// A session ends by itself when its workstation has been silent for this long.
    session_timeout: Duration,
    reporter: Reporter,
}

/// Each is a word in a connection's `allow`.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
enum Permission {
    Silence,
    Restart,
    Backup,
    Restore,
    Clock,
}

struct Silence {
    /// Whether the gateway does not even answer.
    is_total: bool,
    until: Option<Instant>,
}

/// A backup or a restore that is under way. Only the workstation that began it may touch the file.
struct Session {
    purpose: Permission,
    peer: Peer,
    file: Vec<u8>,
    began: WallTime,
    heard: Instant,
}

impl Management {
    pub fn new(endpoint: &Endpoint, reporter: Reporter) -> Self {
        Self {
            allowed: endpoint.bacnet.allow.clone(),
            password: endpoint.password.clone(),
            wrong_guesses: 0,
            last_wrong_guess: Instant::now(),
            silence: None,
            session: None,
            session_timeout: Duration::from_secs(300),
            reporter,
        }
    }

    pub fn has_backup_file(&self) -> bool {
        self.allows(Permission::Backup) || self.allows(Permission::Restore)
    }

    pub fn is_silenced(&self) -> bool {
        self.silence().is_some()
    }

    pub fn is_disabled(&self) -> bool {
        self.silence().is_some_and(|silence| silence.is_total)
    }

    /// A disabled device hears only what can bring it back.
    pub fn listens_to(&self, service: Service) -> bool {
        !self.is_disabled()
            || matches!(
                service,
                Service::DEVICE_COMMUNICATION_CONTROL | Service::REINITIALIZE_DEVICE
            )
    }

    pub fn control_communication(&mut self, data: &[u8], peer: &Peer) -> Result<(), Refusal> {
        let request = DeviceCommunicationControlRequest::decode(data)?;
        self.admit(Permission::Silence, request.password.as_deref())?;
        let is_total = match request.enable_disable {
            EnableDisable::ENABLE => {
                if self.silence.take().is_some() {
                    self.reporter.announce(&format!("{peer} lets the gateway speak again"));
                }
                return Ok(());
            }
            EnableDisable::DISABLE => true,
            EnableDisable::DISABLE_INITIATION => false,
            _ => return Err(Refusal::Reject(RejectReason::UNDEFINED_ENUMERATION)),
        };
        let minutes = request.time_duration.filter(|&minutes| minutes > 0);
        let until =
            minutes.map(|minutes| Instant::now() + Duration::from_secs(u64::from(minutes) * 60));
        self.silence = Some(Silence { is_total, until });
        let length = minutes
            .map_or("until further notice".to_owned(), |minutes| format!("for {minutes} min"));
        self.reporter.announce(&format!("{peer} silences the gateway {length}"));
        Ok(())
    }

    pub async fn reinitialize(&mut self, data: &[u8], peer: &Peer) -> Result<(), Refusal> {
        use ReinitializedState as Step;
        let request = ReinitializeDeviceRequest::decode(data)?;
        let step = request.reinitialized_state;
        let purpose = match step {
            Step::COLDSTART | Step::WARMSTART => Permission::Restart,
            Step::START_BACKUP | Step::END_BACKUP => Permission::Backup,
            Step::START_RESTORE | Step::END_RESTORE | Step::ABORT_RESTORE => Permission::Restore,
            _ => return Err(Refusal::Reject(RejectReason::UNDEFINED_ENUMERATION)),
        };
        self.admit(purpose, request.password.as_deref())?;
        if purpose == Permission::Restart {
            self.reporter
                .send_errand_after(GRACE, Errand::Restart { by: self.reporter.signature(peer) });
            return Ok(());
        }
        if self.is_disabled() {
            return Err((ErrorClass::SERVICES, ErrorCode::COMMUNICATION_DISABLED).into());
        }
        if self.session().is_some_and(|session| session.peer != *peer || session.purpose != purpose)
        {
            return Err(BUSY.into());
        }
        let ended =
            self.session.take().filter(|session| session.heard.elapsed() < self.session_timeout);
        let file = match step {
            Step::START_BACKUP => {
                self.reporter.announce(&format!("{peer} takes a backup"));
                self.reporter.backup().await.ok_or(TROUBLE)?.to_file()
            }
            Step::START_RESTORE => Vec::new(),
            Step::END_RESTORE => return Ok(self.restore(ended.ok_or(DENIED)?.file, peer).await?),
            _ => return Ok(()),
        };
        self.session = Some(Session {
            purpose,
            peer: peer.clone(),
            file,
            began: wall_time(),
            heard: Instant::now(),
        });
        Ok(())
    }

    /// `room` is the length of the longest answer.
    pub fn read_file(&mut self, data: &[u8], peer: &Peer, room: usize) -> Result<Bytes, Refusal> {
        let request = AtomicReadFileRequest::decode(data)?;
        self.check_file(request.file_identifier)?;
        let file = self.file_for(peer, Permission::Backup)?;
        let FileAccessMethod::Stream { file_start_position, requested_octet_count } =
            request.access
        else {
            return Err(NOT_A_STREAM.into());
        };
        let rest = usize::try_from(file_start_position).ok().and_then(|start| file.get(start..));
        let rest = rest.ok_or(WRONG_POSITION)?;
        let length = rest.len().min(requested_octet_count as usize).min(room - ANSWER_OVERHEAD);
        let access =
            FileReadAckMethod::Stream { file_start_position, file_data: rest[..length].to_vec() };
        Ok(encoded(|bytes| {
            AtomicReadFileAck { end_of_file: length == rest.len(), access }.encode(bytes)
        }))
    }

    pub fn write_file(&mut self, data: &[u8], peer: &Peer) -> Result<Bytes, Refusal> {
        let request = AtomicWriteFileRequest::decode(data)?;
        self.check_file(request.file_identifier)?;
        let file = self.file_for(peer, Permission::Restore)?;
        let FileWriteAccessMethod::Stream { file_start_position, file_data } = request.access
        else {
            return Err(NOT_A_STREAM.into());
        };
        let start = match file_start_position {
            -1 => file.len(),
            position => usize::try_from(position)
                .ok()
                .filter(|&start| start <= file.len())
                .ok_or(WRONG_POSITION)?,
        };
        let end = start + file_data.len();
        if end > MAX_FILE_SIZE {
            return Err((ErrorClass::OBJECT, ErrorCode::FILE_FULL).into());
        }
        file.resize(file.len().max(end), 0);
        file[start..end].copy_from_slice(&file_data);
        let access = FileWriteAckMethod::Stream { file_start_position: start as i32 };
        Ok(encoded(|bytes| AtomicWriteFileAck { access }.encode(bytes)))
    }

    /// Does nothing for any other request, and for one that is not allowed, since neither has an answer.
    pub fn synchronize_time(&self, request: &UnconfirmedRequest, peer: &Peer, details: &Details) {
        let zone = match request.service_choice {
            Unconfirmed::TIME_SYNCHRONIZATION => &details.zone,
            Unconfirmed::UTC_TIME_SYNCHRONIZATION => &TimeZone::UTC,
            _ => return,
        };
        if !self.allows(Permission::Clock) {
            return;
        }
        let Ok(given) = TimeSynchronizationRequest::decode(&request.service_request) else {
            return;
        };
        // A workstation that has lost its own time must not pass that on.
        let Some(time) =
            dates::moment_of(given.date, given.time, zone).filter(|&time| time >= START_OF_2025)
        else {
            return;
        };
        let now = wall_time();
        // In the hour that comes twice, a local time that agrees with the clock means the hour that it is in.
        let as_now = WallTime::of(now.local(zone), zone).unwrap_or(now);
        let time = if as_now.0.abs_diff(time.0) < 1_800_000 {
            WallTime(time.0 + now.0 - as_now.0)
        } else {
            time
        };
        if now.0.abs_diff(time.0) >= LOGGED_STEP_MS {
            self.reporter
                .announce(&format!("{peer} moves the clock by {} s", (time.0 - now.0) / 1000));
        }
        wall_clock::set(time);
    }

    /// For the device object and the file.
    pub fn write(&mut self, write: &BACnetPropertyValue, peer: &Peer) -> Result<(), ErrorReply> {
        match (write.property_identifier, present_value::decode(&write.value)) {
            (Id::BACKUP_FAILURE_TIMEOUT, Some(Unsigned(seconds @ 1..=65_535))) => {
                self.session_timeout = Duration::from_secs(seconds);
            }
            (Id::BACKUP_FAILURE_TIMEOUT, Some(Unsigned(_))) => return Err(OUT_OF_RANGE),
            (Id::FILE_SIZE, Some(Unsigned(size))) => {
                self.file_for(peer, Permission::Restore)
                    .map_err(|_| READ_ONLY)?
                    .truncate(size as usize);
            }
            (Id::BACKUP_FAILURE_TIMEOUT | Id::FILE_SIZE, _) => return Err(WRONG_TYPE),
            _ => return Err(READ_ONLY),
        }
        Ok(())
    }

    pub fn device_properties(&self, catalog: &Catalog, details: &Details) -> PropertyList {
        let (status, state) = match self.session().map(|session| session.purpose) {
            None => (DeviceStatus::OPERATIONAL, BackupAndRestoreState::IDLE),
            Some(Permission::Backup) => {
                (DeviceStatus::BACKUP_IN_PROGRESS, BackupAndRestoreState::PERFORMING_A_BACKUP)
            }
            Some(_) => {
                (DeviceStatus::DOWNLOAD_IN_PROGRESS, BackupAndRestoreState::PERFORMING_A_RESTORE)
            }
        };
        let mut own = vec![(Id::SYSTEM_STATUS, Enumerated(status.to_raw()))];
        if !self.has_backup_file() {
            return own;
        }
        let file = catalog.first_of(Kind::BackupFile).map(PropertyValue::ObjectIdentifier);
        let restored =
            details.settings.get(LAST_RESTORE).and_then(|text| text.parse().ok()).map(WallTime);
        own.extend([
            (Id::CONFIGURATION_FILES, List(file.into_iter().collect())),
            (Id::LAST_RESTORE_TIME, dates::stamp_value(&dates::stamp(restored, &details.zone))),
            (Id::BACKUP_FAILURE_TIMEOUT, Unsigned(self.session_timeout.as_secs())),
            (Id::BACKUP_PREPARATION_TIME, Unsigned(0)),
            (Id::RESTORE_PREPARATION_TIME, Unsigned(0)),
            (Id::RESTORE_COMPLETION_TIME, Unsigned(30)),
            (Id::BACKUP_AND_RESTORE_STATE, Enumerated(state.to_raw())),
        ]);
        own
    }

    pub fn file_properties(&self, zone: &TimeZone) -> PropertyList {
        let session = self.session();
        vec![
            (Id::FILE_TYPE, text("application/json")),
            (Id::FILE_SIZE, Unsigned(session.map_or(0, |session| session.file.len() as u64))),
            (
                Id::MODIFICATION_DATE,
                dates::date_time_value(session.map(|session| session.began), zone),
            ),
            (Id::ARCHIVE, Boolean(false)),
            (
                Id::READ_ONLY,
                Boolean(session.is_none_or(|session| session.purpose != Permission::Restore)),
            ),
            (Id::FILE_ACCESS_METHOD, Enumerated(STREAM_ACCESS)),
        ]
    }

    /// A file that is no backup with a sound app in it is refused, and changes nothing.
    async fn restore(&self, file: Vec<u8>, peer: &Peer) -> Result<(), ErrorReply> {
        let checking = tokio::task::spawn_blocking(move || {
            let backup = Backup::parse(&file).ok()?;
            Image::open(&backup.image.as_ref()?.0).ok()?;
            Some(backup)
        });
        let invalid = (ErrorClass::DEVICE, ErrorCode::INVALID_CONFIGURATION_DATA);
        let mut backup = checking.await.map_err(|_| TROUBLE)?.ok_or(invalid)?;
        let name = Kept::bus_setting_name(self.reporter.bus_name(), LAST_RESTORE);
        backup.kept.push(Kept::BusSetting { name, text: wall_time().0.to_string() });
        let errand =
            Errand::Restore { backup: Box::new(backup), by: self.reporter.signature(peer) };
        self.reporter.send_errand_after(GRACE, errand);
        Ok(())
    }

    fn allows(&self, permission: Permission) -> bool {
        self.allowed.split(',').any(|word| word.trim() == <&str>::from(permission))
    }

    fn admit(&mut self, permission: Permission, password: Option<&str>) -> Result<(), ErrorReply> {
        if !self.allows(permission) || self.password.is_empty() {
            return Err(DENIED);
        }
        if self.wrong_guesses >= MAX_GUESSES && self.last_wrong_guess.elapsed() < LOCKOUT {
            return Err(WRONG_PASSWORD);
        }
        // Comparing digests takes no longer for a guess that is nearly right.
        if Sha256::digest(password.unwrap_or_default()) != Sha256::digest(&self.password) {
            self.wrong_guesses = self.wrong_guesses.saturating_add(1);
            self.last_wrong_guess = Instant::now();
            if self.wrong_guesses == MAX_GUESSES {
                self.reporter.announce(&format!("{MAX_GUESSES} wrong passwords have been tried"));
            }
            return Err(WRONG_PASSWORD);
        }
        self.wrong_guesses = 0;
        Ok(())
    }

    fn silence(&self) -> Option<&Silence> {
        self.silence
            .as_ref()
            .filter(|silence| silence.until.is_none_or(|until| Instant::now() < until))
    }

    fn session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|session| session.heard.elapsed() < self.session_timeout)
    }

    fn check_file(&self, id: ObjectIdentifier) -> Result<(), ErrorReply> {
        if id.object_type() != ObjectType::FILE {
            return Err((ErrorClass::SERVICES, ErrorCode::INCONSISTENT_OBJECT_TYPE));
        }
        if id.instance_number() != ONLY_INSTANCE || !self.has_backup_file() {
            return Err((ErrorClass::OBJECT, ErrorCode::UNKNOWN_OBJECT));
        }
        Ok(())
    }

    fn file_for(&mut self, peer: &Peer, purpose: Permission) -> Result<&mut Vec<u8>, ErrorReply> {
        let is_its_own = self
            .session()
            .is_some_and(|session| session.peer == *peer && session.purpose == purpose);
        match &mut self.session {
            Some(session) if is_its_own => {
                session.heard = Instant::now();
                Ok(&mut session.file)
            }
            _ => Err((ErrorClass::SERVICES, ErrorCode::FILE_ACCESS_DENIED)),
        }
    }
}
