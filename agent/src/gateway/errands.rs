//! What a bus may ask of the whole gateway: its history, a backup, a restore and a restart.
//!
//! A bus has no accounts, so no user's password goes out over it, and a restore over it leaves the users alone.

use plantroom_core::protocol::Backup;

use super::Gateway;
use crate::control_handle::Errand;

impl Gateway {
    /// Carries them out one after the other. Returns when one asks for a restart.
    pub async fn run_errands(&self) {
        let mut errands = self.errands.lock().await;
        while let Some(errand) = errands.recv().await {
            match errand {
                Errand::History { query, reply } => reply.send(self.history(query).await.ok()),
                Errand::Backup { reply } => {
                    let backup = self.backup().await.ok();
                    reply.send(backup.map(|backup| Backup {
                        users: Vec::new(),
                        checklist: None,
                        ..backup
                    }));
                }
                Errand::Restore { backup, by } => {
                    if let Err(error) = self.restore_app(*backup, &by).await {
                        self.note(format!("a restore has failed: {error}; it was asked for"), &by)
                            .await;
                    }
                }
                Errand::Restart { by } => {
                    self.note("restart asked for".to_owned(), &by).await;
                    return;
                }
            }
        }
        std::future::pending().await
    }
}
