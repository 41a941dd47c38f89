//! What the gateway asks of the control thread: to load an app, to carry out a command, to report and to stop.

use std::sync::Arc;

use plantroom_core::protocol::{Answer, Command, GatewayStatus, Identity};
use plantroom_core::replay::{Input, InputError};
use plantroom_core::target::Target;
use plantroom_core::time::Micros;

use super::access::check_access;
use super::clock::Clock;
use super::journal::Subscription;
use super::prepared_app::{PreparedApp, RunningApp};
use super::{APP_ALARM, Control, InitialValues, KEPT_ALARM};
use crate::control_handle::ControlError;
use crate::store::PendingSave;
use crate::wall_clock::wall_time;
use crate::worker::ShuttingDown;

impl Control {
    /// Starts `app`, or swaps it in between two ticks. Returns a warning for each bus that cannot have a port.
    pub fn load(
        &mut self,
        app: PreparedApp,
        values: InitialValues,
    ) -> Result<Vec<String>, ShuttingDown> {
        self.check_running()?;
        self.tick();
        self.probes.abandon();
        let PreparedApp { image, catalog, successor } = app;
        let mut refused = Vec::new();
        let target = match &mut self.target {
            Some(target) => {
                self.scans.end(target);
                let before = Arc::clone(target.image.app());
                match successor {
                    Some(successor) => target.runtime.give_way_to(successor),
                    None => target.runtime.replace_app(Arc::clone(image.app())),
                }
                target.image = image;
                self.held.offer_again(&mut target.runtime, &before);
                target
            }
            None => {
                self.clock = Clock::start();
                self.next_second = Micros::ZERO;
                self.saves.restart();
                let target = self.target.insert(Target::new(image, wall_time()));
                refused = target.runtime.restore_what_fits(&self.held.take_waiting());
                target
            }
        };
        match values {
            InitialValues::Current => {}
            InitialValues::WithoutTuning { by } => target.runtime.reset_tuned(&by),
            InitialValues::Stored(kept) => refused.extend(target.runtime.adopt_what_fits(&kept)),
        }
        match self.held.hold(refused) {
            Some(text) => self.journal.raise(KEPT_ALARM, text),
            None => self.journal.clear(KEPT_ALARM),
        }
        self.stored_pending = target.runtime.pending_channels().count();
        self.sampler.follow(&target.runtime);
        self.recording.begin_stretch(target);
        self.catalog = catalog;
        self.journal.publish(|| Arc::clone(&self.catalog));
        self.journal.clear(APP_ALARM);
        let warnings = self.open_ports();
        self.tick();
        self.publish_frame();
        Ok(warnings)
    }

    /// Carries out a command that is the runtime's. Also returns the storing of the change, where it makes one.
    pub fn perform(
        &mut self,
        command: &Command,
        user: &Identity,
    ) -> Result<(Answer, Option<PendingSave>), ControlError> {
        self.check_running()?;
        self.tick();
        let target = self.target.as_mut().ok_or(ControlError::NoApp)?;
        check_access(target.image.app(), command, user.role)?;
        // What only reads need not be recorded or stored.
        if matches!(command, Command::Get { .. } | Command::Traffic { .. }) {
            let answer = target.carry_out(command, &user.name).map_err(InputError::from)?;
            return Ok((answer, None));
        }
        if let Command::LastScan { program } = command {
            let last_scan = self.scans.ask(target, program).map_err(InputError::from)?;
            return Ok((Answer { last_scan, ..Answer::default() }, None));
        }
        let answer = self.apply(Input::command(command, &user.name))?;
        self.publish_frame();
        Ok((answer, Some(self.save_if_changed())))
    }

    /// Stores the state, and then sends every output to its safe state.
    pub fn shut_down(&mut self) -> PendingSave {
        self.tick();
        self.journal.announce("the agent stops".to_owned(), None);
        self.sampler.flush();
        let save = self.save();
        self.is_shutting_down = true;
        self.tell_runtime(Input::ShutDown);
        self.recording.flush();
        self.publish_frame();
        save
    }

    pub fn subscribe(&self) -> Subscription {
        self.journal.subscribe(vec![Arc::clone(&self.catalog), self.frame()])
    }

    pub fn status(&self) -> GatewayStatus {
        GatewayStatus {
            agent: env!("CARGO_PKG_VERSION").to_owned(),
            running: self.running_fingerprint(),
            uptime_seconds: self.clock.now().as_seconds() as u64,
            troubles: self.journal.troubles(),
            lateness: self.lateness.percentiles(),
            programs: self.target().map(Target::program_statuses).unwrap_or_default(),
            malformed_frames: self.buses.malformed_frames(),
        }
    }

    pub fn running_app(&self) -> Option<RunningApp> {
        let image = self.target()?.image.clone();
        Some(RunningApp { image, _catalog: Arc::clone(&self.catalog) })
    }

    pub fn running_fingerprint(&self) -> Option<String> {
        self.target().map(|target| target.image.fingerprint())
    }

    fn check_running(&self) -> Result<(), ShuttingDown> {
        if self.is_shutting_down { Err(ShuttingDown) } else { Ok(()) }
    }
}
