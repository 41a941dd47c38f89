//! What a client sends, and who may send it.

use std::collections::BTreeMap;

use plantroom_base::time::WallTime;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::{Misbehaviour, SiteSetting, SiteSettingKind};
use serde::{Deserialize, Serialize};

use super::accounts::Role;
use super::backup::Backup;
use super::bytes::Bytes;
use super::checklist::Verdict;
use super::connections::{Connection, ConnectionId};
use super::notice::Notice;
use super::scan::ScanStep;
use super::simulation::{Breakpoint, Moment};
use crate::history::Query;
use crate::site_json;

/// A command, numbered so that its answer can be told from others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// Comes back in the answer.
    #[serde(default)]
    pub id: u64,
    #[serde(flatten)]
    pub command: Command,
}

/// What a client asks of a target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Command {
    /// Replaces the running app.
    Push {
        image: Bytes,
        /// Refuses the push unless this is the fingerprint of the running app.
        base: Option<String>,
        /// Gives values that were tuned on site the project's values again.
        #[serde(default)]
        reset_values: bool,
    },
    /// Says what pushing the image would change.
    Preview {
        image: Bytes,
    },
    /// Gives the running image, and with it the sources.
    Pull,
    Get {
        names: Vec<String>,
    },
    /// Sets all of the values, or none.
    Set {
        values: BTreeMap<String, f64>,
    },
    /// Holds a channel at a value, for `seconds` or until it is released.
    Override {
        name: String,
        value: f64,
        seconds: Option<f64>,
    },
    /// Ends an override.
    Release {
        name: String,
    },
    /// With no name, all alarms that are not shelved.
    Acknowledge {
        name: Option<String>,
        /// A person's name, where several share an account.
        signature: Option<String>,
    },
    /// Keeps an alarm from becoming active.
    Block {
        name: String,
    },
    Unblock {
        name: String,
    },
    Start {
        program: String,
    },
    Stop {
        program: String,
    },
    /// The bus monitor's lines that have greater numbers than `after`.
    Traffic {
        #[serde(default)]
        after: u64,
    },
    /// Reads any unit's registers once.
    Probe {
        bus: String,
        unit: u8,
        #[serde(flatten)]
        block: Block,
    },

    // For a gateway alone.
    Status,
    History {
        #[serde(flatten)]
        query: Query,
    },
    /// The stored events, newest first, after skipping as many as are given.
    Events {
        #[serde(default)]
        skip: u32,
        limit: Option<u32>,
    },
    /// Chunks of the recording of the last `seconds`, from the stretch `from` on. The answer's `next` asks for more.
    Recording {
        seconds: u64,
        #[serde(default)]
        from: u64,
    },
    /// The apps that were pushed before.
    Versions,
    /// With no fingerprint, to the version before the running one.
    Rollback {
        fingerprint: Option<String>,
    },
    Backup,
    Restore {
        backup: Box<Backup>,
    },
    /// The users and the tokens.
    Accounts,
    /// Adds a user, or changes one. A new user needs a password.
    SaveUser {
        name: String,
        role: Role,
        password: Option<String>,
    },
    RemoveUser {
        name: String,
    },
    CreateToken {
        name: String,
        role: Role,
    },
    /// `token` is the id of a token, and not the secret.
    Revoke {
        token: String,
    },
    SignOut,
    Connections,
    SaveConnection {
        connection: Connection,
    },
    RemoveConnection {
        connection: ConnectionId,
    },
    /// Puts a message in the outbox. `to` is an address or a phone number.
    TestConnection {
        connection: ConnectionId,
        #[serde(default)]
        to: String,
    },

    // For the simulator alone.
    /// Lets time run. `speed` is simulated seconds per real second.
    Run {
        speed: f64,
    },
    Pause,
    /// Runs one second.
    Step,
    /// Starts the run again.
    Reset,
    /// Makes a virtual device misbehave.
    Fault {
        device: String,
        fault: Misbehaviour,
    },
    /// Runs at full speed until any of the three that is given.
    RunUntil {
        seconds: Option<u64>,
        #[serde(default)]
        condition: String,
        #[serde(default)]
        alarm: bool,
    },
    /// Runs one statement.
    StepStatement,
    /// Goes to the moment when this many seconds had run.
    Seek {
        second: u64,
    },
    /// Replaces all breakpoints.
    Breakpoints {
        breakpoints: Vec<Breakpoint>,
    },
    /// With no moment, of the present value.
    Why {
        name: String,
        before: Option<Moment>,
    },
    /// Runs the scenarios. The report follows as a notice.
    Test,
    /// Plays the scenario with this place in the report, up to its end or its failure.
    Play {
        scenario: usize,
    },
    /// Gives the run so far as a scenario.
    Record,
    /// Plays a gateway's recording.
    Replay {
        recording: Bytes,
    },
    /// Plays a scenario that is not in the project, up to its end or its failure.
    PlayText {
        scenario: String,
    },
    /// Stops the simulated controller and starts it again, while the plant models go on.
    Restart,

    // For every target.
    /// Changes a calendar, a curve or the holidays, with no push.
    ChangeOnSite {
        kind: SiteSettingKind,
        /// The holidays need none.
        #[serde(default)]
        name: String,
        /// All of it, with the project file's keys.
        keys: serde_json::Value,
    },
    /// Keeps a calendar on for `seconds` beyond the time when it would go off, or from now if it is off.
    Extend {
        name: String,
        seconds: f64,
    },
    /// Ends that extra time early.
    EndExtension {
        name: String,
    },
    /// Gives an uploaded floor plan or photo as a `data:` URL, in the answer's `text`.
    Graphic {
        path: String,
    },

    // For the alarm console.
    /// Keeps an alarm from sending messages for a time. It still becomes active.
    Shelve {
        name: String,
        seconds: f64,
        #[serde(default)]
        reason: String,
    },
    Unshelve {
        name: String,
    },
    /// Logs a comment on the time that an alarm was raised at, or else on the latest.
    Comment {
        name: String,
        text: String,
        raised_at: Option<WallTime>,
    },
    /// A gateway's stored events about alarms, or about one, newest first.
    AlarmEvents {
        name: Option<String>,
        from: Option<WallTime>,
    },

    // What a BACnet workstation does, by way of its bus.
    /// Commands a value at a priority from 1 to 16, or with no `value`, relinquishes that priority.
    Prioritize {
        name: String,
        priority: u8,
        value: Option<f64>,
    },
    /// Keeps a text that only the bus's protocol reads. An empty one removes it.
    ChangeBusSetting {
        bus: String,
        key: String,
        text: String,
    },

    // For commissioning.
    /// Takes whichever BACnet device next answers at the device's address for the right one.
    AcceptDevice {
        device: String,
    },
    /// Asks whether one Modbus unit is there, when the plant can spare the line.
    ScanUnit {
        #[serde(flatten)]
        step: ScanStep,
    },
    /// A gateway's commissioning checklist. The next two give it too, as they have changed it.
    Checklist,
    /// Gives all of the points one verdict, or none of them.
    Verify {
        names: Vec<String>,
        verdict: Verdict,
        #[serde(default)]
        remark: String,
        /// Refuses the verdict unless this is the fingerprint of the running app.
        base: Option<String>,
    },
    SignChecklist {
        /// A person's name, which stands beside the account's.
        name: String,
        #[serde(default)]
        remark: String,
        /// That of the sheet which the signer has looked at.
        digest: String,
    },

    /// Gives the image of one of the `versions` that a gateway keeps.
    PullVersion {
        fingerprint: String,
    },

    // For the ladder.
    /// What each statement of a program saw in its last scan. A gateway notes that only once it has been asked.
    LastScan {
        /// An app with one program needs none.
        #[serde(default)]
        program: String,
    },

    // For a gateway alone, on a BACnet bus.
    /// Asks who is there, or with an `address`, asks that one device.
    Discover {
        bus: String,
        #[serde(default)]
        address: Option<String>,
    },
    /// One page of a device's objects, from that place in its list on.
    Browse {
        bus: String,
        address: String,
        #[serde(default)]
        from: u32,
    },
    /// Changes what a channel's maths function remembers, like an hour meter's hours.
    SetMathsState {
        name: String,
        /// Which of the function's three numbered places, from 0.
        place: usize,
        value: f64,
    },
}

impl Request {
    /// A message that cannot be read comes back as its refusal.
    pub fn from_json(text: &str) -> Result<Self, Box<Notice>> {
        #[derive(Deserialize)]
        struct Numbered {
            id: u64,
        }
        let error = match serde_json::from_str(text) {
            Ok(request) => return Ok(request),
            Err(error) => error,
        };
        // The client waits for an answer with its id, so that is read on its own.
        let id = serde_json::from_str(text).map_or(0, |Numbered { id }| id);
        let message = format!("the request cannot be read: {error}");
        Err(Box::new(Notice::Refused { id, message }))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Command {
    /// A push that keeps tuned values, whatever runs now.
    pub fn push(image: &[u8]) -> Self {
        Self::Push { image: Bytes(image.to_vec()), base: None, reset_values: false }
    }

    pub fn change_on_site(name: &str, setting: &SiteSetting) -> Self {
        Self::ChangeOnSite {
            kind: setting.kind(),
            name: name.to_owned(),
            keys: site_json::write(setting),
        }
    }

    /// The least role that may send it. There is no catch-all, so a new command must be given one.
    pub fn role(&self) -> Role {
        match self {
            Self::Get { .. }
            | Self::History { .. }
            | Self::Events { .. }
            | Self::AlarmEvents { .. }
            | Self::Traffic { .. }
            | Self::Checklist
            | Self::Graphic { .. }
            | Self::Status
            | Self::SignOut => Role::Viewer,
            Self::Set { .. }
            | Self::Override { .. }
            | Self::Release { .. }
            | Self::Acknowledge { .. }
            | Self::ChangeOnSite { .. }
            | Self::Extend { .. }
            | Self::EndExtension { .. }
            | Self::SetMathsState { .. }
            | Self::Shelve { .. }
            | Self::Unshelve { .. }
            | Self::Comment { .. }
            | Self::Block { .. }
            | Self::Unblock { .. } => Role::Operator,
            Self::Push { .. }
            | Self::Preview { .. }
            | Self::Pull
            | Self::PullVersion { .. }
            | Self::Versions
            | Self::Rollback { .. }
            | Self::Start { .. }
            | Self::Stop { .. }
            | Self::Probe { .. }
            | Self::Discover { .. }
            | Self::Browse { .. }
            | Self::Prioritize { .. }
            | Self::ChangeBusSetting { .. }
            | Self::AcceptDevice { .. }
            | Self::ScanUnit { .. }
            | Self::Verify { .. }
            | Self::SignChecklist { .. }
            | Self::Backup
            | Self::Restore { .. }
            | Self::Connections
            | Self::SaveConnection { .. }
            | Self::RemoveConnection { .. }
            | Self::TestConnection { .. }
            | Self::Accounts
            | Self::SaveUser { .. }
            | Self::RemoveUser { .. }
            | Self::CreateToken { .. }
            | Self::Revoke { .. }
            | Self::Run { .. }
            | Self::Pause
            | Self::Step
            | Self::Reset
            | Self::Recording { .. }
            | Self::RunUntil { .. }
            | Self::StepStatement
            | Self::Seek { .. }
            | Self::Breakpoints { .. }
            | Self::Why { .. }
            | Self::LastScan { .. }
            | Self::Test
            | Self::Play { .. }
            | Self::PlayText { .. }
            | Self::Restart
            | Self::Record
            | Self::Replay { .. }
            | Self::Fault { .. } => Role::Engineer,
        }
    }
}
