//! The page's copy of the gateway's checklist, and its way of changing that.

use leptos::prelude::*;
use plantroom_core::protocol::{ChecklistRow, ChecklistSheet, Command, Verdict};
use plantroom_core::runtime::EventKind;
use plantroom_core::time::WallTime;

use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;

/// It is made once for the page, and handed to each of its parts.
#[derive(Clone, Copy)]
pub struct Ledger {
    pub ide: Ide,
    pub feed: Feed,
    pub sheet: RwSignal<ChecklistSheet>,
}

impl Ledger {
    /// Fetches the sheet, and again after each line in the gateway's own log, as another user's verdict is.
    pub fn follow(ide: Ide, feed: Feed) -> Self {
        let sheet = RwSignal::new(ChecklistSheet::default());
        let ledger = Self { ide, feed, sheet };
        let latest_line = Memo::new(move |_| {
            let events = feed.events.read();
            let mut lines = events.iter().filter(|logged| logged.event.kind == EventKind::System);
            lines.next_back().map(|logged| logged.number)
        });
        Effect::new(move || {
            latest_line.track();
            if !feed.has_app() {
                sheet.set(ChecklistSheet::default());
            } else if !feed.is_stale() {
                ide.attempt(ledger.send(Command::Checklist));
            }
        });
        ledger
    }

    /// Sends a command whose answer is the sheet.
    pub async fn send(self, command: Command) -> Result<(), Failure> {
        let answer = self.feed.ask(command).await?;
        // The page may have been left meanwhile.
        self.sheet.try_set(answer.checklist.unwrap_or_default());
        Ok(())
    }

    pub async fn verify(
        self,
        names: Vec<String>,
        verdict: Verdict,
        remark: String,
    ) -> Result<(), Failure> {
        let base = self.sheet.try_with_untracked(|sheet| sheet.fingerprint.clone());
        self.send(Command::Verify { names, verdict, remark, base }).await
    }

    /// The devices and the programs, in the sheet's order.
    pub fn groups(self) -> Vec<String> {
        let mut groups = Vec::new();
        for row in &self.sheet.read().rows {
            if !groups.contains(&row.group) {
                groups.push(row.group.clone());
            }
        }
        groups
    }

    pub fn rows_in(self, group: &str) -> Vec<ChecklistRow> {
        self.sheet.read().rows.iter().filter(|row| row.group == group).cloned().collect()
    }

    pub fn time_text(self, time: WallTime) -> String {
        self.feed.format_time(time, "%Y-%m-%d %H:%M")
    }
}
