//! All that a protocol is given to work with.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use plantroom_core::runtime::{Outgoing, PortEvent};
use tokio::sync::mpsc;

use super::claims::PortClaims;
use super::monitor::Monitor;
use super::plan::Plan;
use super::reporter::Reporter;
use super::search::Searches;
use super::values::LatestValues;
use crate::ports::Endpoint;

/// One bus, as its protocol sees it. It outlives a broken port.
pub struct Link {
    pub endpoint: Endpoint,
    pub plan: Arc<Plan>,
    pub values: LatestValues,
    /// What the runtime wants sent, on a bus whose frames it makes.
    pub frames: mpsc::Receiver<Outgoing>,
    /// How many frames the protocol has dropped as malformed.
    pub malformed: Arc<AtomicU64>,
    pub reporter: Reporter,
    pub monitor: Monitor,
    pub claims: PortClaims,
    pub searches: Searches,
}

impl Link {
    /// Tells the runtime that the port works.
    pub async fn report_opened(&mut self) {
        // Frames that were meant for the port before it broke would be answered as if they were new.
        while self.frames.try_recv().is_ok() {}
        self.reporter.report(PortEvent::Opened).await;
    }

    /// Waits for a frame to send. None is lost where the wait is cancelled.
    pub async fn next_frame(&mut self) -> Outgoing {
        match self.frames.recv().await {
            Some(frame) => frame,
            // The bus has been closed, and this task is about to be ended.
            None => std::future::pending().await,
        }
    }
}
