//! The simulator's state, and its pacing. It reads no clock: its host says how much real time has passed.

use plantroom_api::protocol::{Breakpoint, Command, Notice, Request};
use plantroom_base::time::Micros;
use plantroom_codegen::Engine;

use super::goal::Goal;
use super::run::Run;
use crate::scenarios::Suite;

/// So fast that only the host's time limits a run.
pub const FULL_SPEED: f64 = 1e12;
/// From this speed on, generating code is worth its time.
const SPEED_FOR_GENERATING: f64 = 1000.0;

/// Answers the same messages as a gateway, and those for debugging and testing besides.
#[derive(Debug, Default)]
pub struct Simulator {
    /// None until the first push.
    pub(super) run: Option<Run>,
    pub(super) breakpoints: Vec<Breakpoint>,
    /// Simulated seconds in a real one. It is 0 in a pause.
    pub(super) speed: f64,
    pub(super) goal: Option<Goal>,
    /// While the scenarios are being tested, they get all the time.
    pub(super) suite: Option<Suite>,
    /// The recording that is being replayed.
    pub(super) recording: Option<Vec<u8>>,
    /// Simulated seconds that real time has earned and that have not run yet.
    owed_seconds: f64,
    engine: Option<Box<dyn Engine + Send>>,
}

impl Simulator {
    /// One that generates code whenever it runs fast. A step or a slow run after an edit does not wait for any.
    pub fn with_engine(engine: Box<dyn Engine + Send>) -> Self {
        Self { engine: Some(engine), ..Self::default() }
    }

    /// The answer comes last, after the news that the request caused.
    pub fn handle(&mut self, request: &Request) -> Vec<Notice> {
        let shown_before = self.shown_app();
        let result = self.carry_out(&request.command);
        self.generate_code_if_fast();
        let mut notices = Vec::new();
        let starts_anew = matches!(request.command, Command::Push { .. } | Command::Reset);
        if starts_anew || self.shown_app() != shown_before {
            notices.push(self.catalog());
        }
        let only_looks = matches!(
            request.command,
            Command::Traffic { .. }
                | Command::Why { .. }
                | Command::Graphic { .. }
                | Command::ScanUnit { .. }
                | Command::LastScan { .. }
        );
        if !only_looks {
            notices.extend(self.take_news());
        }
        notices.push(Notice::answering(request.id, result.map_err(|refusal| refusal.to_string())));
        notices
    }

    /// Describes the app that is shown.
    pub fn catalog(&self) -> Notice {
        Notice::Catalog { app: self.run.as_ref().map(|run| run.simulation.target.catalog()) }
    }

    /// Runs the seconds that `elapsed` real time is worth, while the host `has_time` for them.
    pub fn advance(&mut self, elapsed: Micros, has_time: impl FnMut() -> bool) -> Vec<Notice> {
        if self.suite.is_some() {
            return self.advance_suite(has_time);
        }
        self.owed_seconds += elapsed.as_seconds() * self.speed;
        let is_second_due = self.owed_seconds >= 1.0;
        if self.run.is_none() || !is_second_due {
            return Vec::new();
        }
        let shown_before = self.shown_app();
        self.run_owed_seconds(has_time);
        let mut notices = Vec::new();
        // A run through the past, or through a recording, may pass a push.
        if self.shown_app() != shown_before {
            notices.push(self.catalog());
        }
        notices.extend(self.take_news());
        notices
    }

    /// Stops whatever runs, the scenarios too.
    pub(super) fn pause(&mut self) {
        self.speed = 0.0;
        self.owed_seconds = 0.0;
        self.goal = None;
        self.suite = None;
        if let Some(run) = &mut self.run {
            run.before_frame = None;
        }
    }

    fn generate_code_if_fast(&self) {
        if let Some(run) = &self.run
            && let Some(engine) = &self.engine
            && self.speed >= SPEED_FOR_GENERATING
        {
            run.simulation.generate_code(&**engine);
        }
    }

    fn run_owed_seconds(&mut self, has_time: impl FnMut() -> bool) {
        // A run through the past, or through a recording, may have come to another app.
        self.generate_code_if_fast();
        let Some(run) = &mut self.run else { return };
        run.begin_frame();
        let mut has_time_after = asked_rarely(has_time);
        let goal = self.goal.as_ref();
        while self.owed_seconds >= 1.0 {
            let earlier_events = run.events.len();
            let start = run.simulation.seconds();
            let left = goal.map_or(u64::MAX, |goal| goal.seconds_left(start));
            let condition = goal.and_then(|goal| goal.condition.as_ref());
            let mut pause = run.stride(left.min(self.owed_seconds as u64), condition);
            if pause.is_none()
                && let Some(goal) = goal
            {
                pause = goal.reached(&run.simulation, &run.events[earlier_events..]);
            }
            if pause.is_some() {
                run.pause = pause;
                self.pause();
                return;
            }
            let seconds = run.simulation.seconds() - start;
            self.owed_seconds -= seconds as f64;
            // What there is no time for is forgiven, or a slow host would never catch up.
            if !has_time_after(seconds) {
                self.owed_seconds = 0.0;
            }
        }
    }

    fn advance_suite(&mut self, has_time: impl FnMut() -> bool) -> Vec<Notice> {
        if let Some(suite) = &self.suite
            && let Some(engine) = &self.engine
        {
            suite.generate_code(&**engine);
        }
        let mut has_time_after = asked_rarely(has_time);
        while let Some(suite) = &mut self.suite
            && has_time_after(suite.seconds_of_last_step())
        {
            if !suite.step() {
                let report = suite.report();
                self.suite = None;
                let mut notices = self.take_news();
                notices.push(Notice::Tests(report));
                return notices;
            }
        }
        self.take_news()
    }

    /// Its fingerprint.
    fn shown_app(&self) -> Option<String> {
        self.run.as_ref().map(|run| run.simulation.target.image.fingerprint())
    }
}

/// Reading a clock costs more than a second of a small app, so it is read ever more rarely while there is time.
///
/// The result is told how many seconds have run since it was last asked.
fn asked_rarely(mut has_time: impl FnMut() -> bool) -> impl FnMut(u64) -> bool {
    let mut total = 0;
    let mut next_reading = 1;
    move |seconds| {
        total += seconds;
        if total < next_reading {
            return true;
        }
        next_reading = total + total / 8 + 1;
        has_time()
    }
}
