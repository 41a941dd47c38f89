//! The commissioning checklist: what a gateway stores of it, and the sheet that it shows.
//!
//! The serde names here are a stored format too, in the data folder and in backups.

use std::collections::BTreeMap;

use plantroom_base::time::WallTime;
use serde::{Deserialize, Serialize};

/// All that has been verified and signed on one gateway.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checklist {
    /// The latest for each point, by its name. One stays when its point goes, so that a rollback finds it again.
    pub verifications: BTreeMap<String, Verification>,
    /// Oldest first.
    pub signatures: Vec<Signature>,
}

/// One user's verdict on one point. The gateway itself notes the user, the time and the value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verification {
    pub verdict: Verdict,
    pub by: String,
    pub time: WallTime,
    /// The value with its unit, and with what was unusual about it, like `40 %, by hand`.
    pub seen: String,
    pub remark: String,
    /// The verdict holds only while the point is still set up like this.
    pub setup: PointSetup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Pass,
    Fail,
    /// It was left out on purpose.
    Skip,
}

/// What decides the meaning of a point's value, in words. Each is empty where there is nothing to say.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PointSetup {
    pub address: String,
    pub scale: String,
    pub wiring: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signature {
    /// As it was typed. Anyone can type any name, so the account `by` always stands with it.
    pub name: String,
    pub by: String,
    pub time: WallTime,
    pub remark: String,
    /// The version of the app that ran.
    pub fingerprint: String,
    /// That of the sheet that was signed.
    pub digest: String,
}

/// The running app's inputs and outputs, with what is known of each.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChecklistSheet {
    pub project: String,
    pub fingerprint: String,
    /// It changes with any point, setup or verdict. A signature holds while it has this one.
    pub digest: String,
    pub rows: Vec<ChecklistRow>,
    pub signatures: Vec<Signature>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChecklistRow {
    pub name: String,
    /// Its device or its program.
    pub group: String,
    /// Whether the value goes to the plant, and does not come from it.
    pub is_output: bool,
    pub setup: PointSetup,
    /// For an output: the nearest value whose override moves it, which may be the output itself.
    pub override_point: Option<String>,
    pub verification: Option<Verification>,
}

/// Where a point stands now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Open,
    /// It has a verdict from before its setup changed.
    Changed,
    Judged(Verdict),
}

impl Verdict {
    /// Like "passed".
    pub fn participle(self) -> &'static str {
        match self {
            Self::Pass => "passed",
            Self::Fail => "failed",
            Self::Skip => "skipped",
        }
    }
}

impl ChecklistSheet {
    /// How many points have no verdict that holds.
    pub fn count_to_verify(&self) -> usize {
        self.rows.iter().filter(|row| row.is_to_verify()).count()
    }

    pub fn tally(&self) -> String {
        ChecklistRow::tally(&self.rows)
    }

    /// Whether the signature was given to the sheet as it is now.
    pub fn is_covered_by(&self, signature: &Signature) -> bool {
        signature.digest == self.digest && self.count_to_verify() == 0
    }

    pub fn is_signed(&self) -> bool {
        self.signatures.iter().any(|signature| self.is_covered_by(signature))
    }
}

impl ChecklistRow {
    /// Like `12 passed, 1 failed, 3 to verify`.
    pub fn tally(rows: &[Self]) -> String {
        let mut parts = Vec::new();
        for verdict in [Verdict::Pass, Verdict::Fail, Verdict::Skip] {
            let judged = rows.iter().filter(|row| row.standing() == Standing::Judged(verdict));
            parts.push((judged.count(), verdict.participle()));
        }
        parts.push((rows.iter().filter(|row| row.is_to_verify()).count(), "to verify"));
        parts.retain(|&(count, _)| count > 0);
        let parts: Vec<_> = parts.iter().map(|(count, what)| format!("{count} {what}")).collect();
        parts.join(", ")
    }

    pub fn standing(&self) -> Standing {
        match &self.verification {
            None => Standing::Open,
            Some(verification) if verification.setup != self.setup => Standing::Changed,
            Some(verification) => Standing::Judged(verification.verdict),
        }
    }

    pub fn is_to_verify(&self) -> bool {
        matches!(self.standing(), Standing::Open | Standing::Changed)
    }

    /// A sentence for each part of the setup that has changed since the verdict.
    pub fn changes(&self) -> Vec<String> {
        let Some(Verification { setup: then, .. }) = &self.verification else { return Vec::new() };
        let now = &self.setup;
        let parts = [
            ("address", &then.address, &now.address),
            ("scale", &then.scale, &now.scale),
            ("wiring", &then.wiring, &now.wiring),
        ];
        let mut changes = Vec::new();
        for (part, then, now) in parts {
            if then != now {
                let then = if then.is_empty() { "none" } else { then };
                changes.push(format!("The {part} has changed. It was: {then}."));
            }
        }
        changes
    }
}
