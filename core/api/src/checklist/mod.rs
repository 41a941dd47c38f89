//! The rules of the commissioning checklist: what may be verified and signed, and for how long that holds.
//!
//! Only a gateway calls these, so nothing that is seen in the simulator can get onto a checklist. `rows` lists the
//! points, `setup` words what a verdict depends on, and `sighting` looks at a point's value.

mod rows;
mod setup;
mod sighting;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::suggest;
use plantroom_base::time::WallTime;

use crate::protocol::{Checklist, ChecklistRow, ChecklistSheet, Signature, Verdict, Verification};
use crate::target::Target;
use sighting::Sighting;

const MAX_REMARK_LENGTH: usize = 500;
const MAX_NAME_LENGTH: usize = 60;
/// Beyond these, the oldest go.
const MAX_SIGNATURES: usize = 50;
const MAX_VERDICTS_ON_ABSENT_POINTS: usize = 2000;

/// Who makes an entry in the checklist, when, and with what remark.
#[derive(Clone, Debug)]
pub struct Entry {
    pub by: String,
    pub time: WallTime,
    pub remark: String,
}

/// Why the checklist stays as it was.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ChecklistError {
    #[error("`{name}` is not on the checklist{hint}")]
    NotListed { name: String, hint: String },
    #[error("name at least one point")]
    NothingNamed,
    #[error("`{name}` cannot pass, since {reason}")]
    CannotPass { name: String, reason: &'static str },
    #[error("a remark may have at most {MAX_REMARK_LENGTH} characters")]
    RemarkTooLong,
    #[error("sign with a name of 1 to {MAX_NAME_LENGTH} characters")]
    WrongName,
    #[error("the app has no input or output to sign for")]
    Empty,
    #[error("the checklist has {0}; pass, fail or skip every point before you sign")]
    Unfinished(String),
    #[error("the checklist has changed meanwhile; look at it again")]
    Outdated,
}

impl Checklist {
    /// The checklist for the app that `target` runs.
    pub fn sheet(&self, target: &Target) -> ChecklistSheet {
        let mut rows = rows::of(target);
        for row in &mut rows {
            row.verification = self.verifications.get(&row.name).cloned();
        }
        ChecklistSheet {
            project: target.image.app().name.clone(),
            fingerprint: target.image.fingerprint(),
            digest: digest_of(&rows),
            rows,
            signatures: self.signatures.clone(),
        }
    }

    /// Gives all of the points the verdict, or none of them.
    pub fn verify(
        &mut self,
        target: &Target,
        names: &[String],
        verdict: Verdict,
        entry: &Entry,
    ) -> Result<(), ChecklistError> {
        let remark = entry.checked_remark()?;
        if names.is_empty() {
            return Err(ChecklistError::NothingNamed);
        }
        let rows = rows::of(target);
        let listed: BTreeMap<_, _> = rows.iter().map(|row| (row.name.as_str(), row)).collect();
        let mut verified = BTreeMap::new();
        for name in names {
            let Some(row) = listed.get(name.as_str()) else {
                let hint = suggest::hint(name, listed.keys().copied());
                return Err(ChecklistError::NotListed { name: name.clone(), hint });
            };
            let sighting = Sighting::of(row, target);
            if verdict == Verdict::Pass
                && let Some(reason) = sighting.objection
            {
                return Err(ChecklistError::CannotPass { name: name.clone(), reason });
            }
            let verification = Verification {
                verdict,
                by: entry.by.clone(),
                time: entry.time,
                seen: sighting.text,
                remark: remark.clone(),
                setup: row.setup.clone(),
            };
            verified.insert(name.clone(), verification);
        }
        self.verifications.append(&mut verified);
        self.forget_oldest_absent(&listed.into_keys().collect());
        Ok(())
    }

    /// `digest` is that of the sheet that the signer has looked at.
    pub fn sign(
        &mut self,
        target: &Target,
        name: &str,
        digest: &str,
        entry: &Entry,
    ) -> Result<(), ChecklistError> {
        let remark = entry.checked_remark()?;
        let name = name.trim();
        if !(1..=MAX_NAME_LENGTH).contains(&name.chars().count()) {
            return Err(ChecklistError::WrongName);
        }
        let sheet = self.sheet(target);
        if sheet.rows.is_empty() {
            return Err(ChecklistError::Empty);
        }
        if sheet.count_to_verify() > 0 {
            return Err(ChecklistError::Unfinished(sheet.tally()));
        }
        if sheet.digest != digest {
            return Err(ChecklistError::Outdated);
        }
        self.signatures.push(Signature {
            name: name.to_owned(),
            by: entry.by.clone(),
            time: entry.time,
            remark,
            fingerprint: sheet.fingerprint,
            digest: sheet.digest,
        });
        let surplus = self.signatures.len().saturating_sub(MAX_SIGNATURES);
        self.signatures.drain(..surplus);
        Ok(())
    }

    fn forget_oldest_absent(&mut self, listed: &BTreeSet<&str>) {
        let mut absent = Vec::new();
        for (name, verification) in &self.verifications {
            if !listed.contains(name.as_str()) {
                absent.push((verification.time, name.clone()));
            }
        }
        absent.sort();
        let surplus = absent.len().saturating_sub(MAX_VERDICTS_ON_ABSENT_POINTS);
        for (_, name) in &absent[..surplus] {
            self.verifications.remove(name);
        }
    }
}

impl Entry {
    fn checked_remark(&self) -> Result<String, ChecklistError> {
        let remark = self.remark.trim();
        if remark.chars().count() > MAX_REMARK_LENGTH {
            return Err(ChecklistError::RemarkTooLong);
        }
        Ok(remark.to_owned())
    }
}

/// Signatures are stored with it, so it takes each part by name, and in an order that no compiler decides.
fn digest_of(rows: &[ChecklistRow]) -> String {
    let mut lines = Vec::new();
    for ChecklistRow { name, setup, verification, .. } in rows {
        let mut line = format!("{name}\t{}\t{}\t{}", setup.address, setup.scale, setup.wiring);
        if let Some(Verification { verdict, by, time, seen, remark, .. }) = verification {
            line += &format!("\t{}\t{by}\t{}\t{seen}\t{remark}", verdict.participle(), time.0);
        }
        lines.push(line);
    }
    lines.sort();
    setup::checksum(&lines.join("\n"))
}
