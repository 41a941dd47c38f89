//! Waiting for a change that is already in force to reach the disk.

use crate::store::sqlite::DatabaseError;
use crate::worker::{Pending, ShuttingDown};

/// A save that the bank's thread has been asked for. It goes ahead whether or not anyone waits.
pub struct PendingSave(Pending<Result<(), DatabaseError>>);

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
    #[error("the change is in force, but could not be stored: {0}")]
    NotStored(DatabaseError),
}

impl PendingSave {
    pub fn new(pending: Pending<Result<(), DatabaseError>>) -> Self {
        Self(pending)
    }

    /// Returns once the change is on the disk.
    pub async fn stored(self) -> Result<(), SaveError> {
        self.0.result().await?.map_err(SaveError::NotStored)
    }

    /// Returns once the bank has tried. It raises its own alarm where it fails.
    pub async fn attempted(self) {
        let _ = self.stored().await;
    }

    /// Throws the result away once it is there.
    pub fn is_done(&mut self) -> bool {
        self.0.is_done()
    }
}
