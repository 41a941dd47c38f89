//! What the user has said of a list so far, and the preview that follows from it.

use std::collections::BTreeSet;

use leptos::prelude::*;
use plantroom_core::bus::Order;
use plantroom_core::bus::import::{
    Answers, BothWays, MissingHeader, Note, Numbering, Preview, Question, RegisterList,
};
use plantroom_core::bus::modbus::Table;
use plantroom_core::manifest::device_edits::registers_path;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::suggest::choice_named;

use crate::widgets::TextError;

/// The signals of one open import.
#[derive(Clone, Copy)]
pub struct Import {
    /// None is chosen for the user: a wrong one reads the neighbouring register without complaint.
    pub numbering: RwSignal<Option<Numbering>>,
    /// These two are the texts of their fields, which are empty until the user chooses.
    pub table: RwSignal<String>,
    pub order: RwSignal<String>,
    /// What has been said of columns, factors and types.
    pub answers: RwSignal<Answers>,
    pub preview: Memo<Preview>,
    pub open_factors: Memo<Vec<BothWays>>,
    list: Memo<Result<RegisterList, ImportError>>,
}

/// Why nothing is imported. A single bad row is only marked in the preview, and left out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ImportError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Header(#[from] MissingHeader),
    #[error("there are no rows to import")]
    Empty,
    #[error("say how the list numbers its registers")]
    NoNumbering,
    #[error("choose the byte order, since the list has wide values and does not give it")]
    NoOrder,
    #[error("{}", asked(.0))]
    Open(Question),
    #[error("no row can be imported")]
    NoSoundRow,
}

impl Import {
    pub fn new(list: Memo<Result<RegisterList, ImportError>>, taken: BTreeSet<String>) -> Self {
        let numbering = RwSignal::new(None);
        let table = RwSignal::new(String::new());
        let order = RwSignal::new(String::new());
        let answers = RwSignal::new(Answers::new(Numbering::ZeroBased));
        let all_answers = Memo::new(move |_| Answers {
            numbering: numbering.get().unwrap_or(Numbering::ZeroBased),
            table: choice_named(&Table::NAMES, &table.read()).ok(),
            order: choice_named(&Order::NAMES, &order.read()).ok(),
            ..answers.get()
        });
        let preview = Memo::new(move |_| match &*list.read() {
            Ok(list) => list.preview(&all_answers.read(), taken.clone()),
            Err(_) => Preview::default(),
        });
        let open_factors = Memo::new(move |_| match &*list.read() {
            Ok(list) => list.open_factors(&all_answers.read()),
            Err(_) => Vec::new(),
        });
        Self { numbering, table, order, answers, preview, open_factors, list }
    }

    /// The questions that have no field of their own, the unused columns, and the core's notes.
    pub fn remarks(self) -> Vec<String> {
        let preview = self.preview.read();
        let mut remarks = Vec::new();
        for question in preview.questions() {
            if !matches!(question, Question::Factor { .. }) {
                remarks.push(asked(&question));
            }
        }
        let unused = preview.unused();
        if !unused.is_empty() {
            remarks.push(format!("these columns are not used: {}", unused.join(", ")));
        }
        let notes = preview.notes.iter().filter(|note| **note != Note::NoOrder);
        remarks.extend(notes.map(Note::to_string));
        remarks
    }

    /// Adds nothing while a question is open.
    pub fn add_registers(self, manifest: &mut Edit, device: &str) -> Result<(), ImportError> {
        self.list.get_untracked()?;
        let preview = self.preview.get_untracked();
        if self.numbering.get_untracked().is_none() {
            return Err(ImportError::NoNumbering);
        }
        if let Some(question) = preview.questions().into_iter().next() {
            return Err(ImportError::Open(question));
        }
        if preview.notes.contains(&Note::NoOrder) && self.order.read_untracked().is_empty() {
            return Err(ImportError::NoOrder);
        }
        if preview.entries().next().is_none() {
            return Err(ImportError::NoSoundRow);
        }
        let before = manifest.clone();
        let path = registers_path(&before, device, None);
        for entry in preview.entries() {
            manifest.set(&path, &entry.name, entry.to_toml());
        }
        Ok(())
    }
}

/// The question, with where to answer it.
fn asked(question: &Question) -> String {
    let advice = match question {
        Question::Addresses => "give one the meaning `address`",
        Question::Radix { .. } => "give the column the meaning `decimal-address` or `hex-address`",
        Question::Factor { .. } => "say which",
        Question::Exponent { .. } => "give the column the meaning `exponent` or `multiplier`",
        Question::Decimals { .. } => {
            "give the column the meaning `implied-decimals` or `shown-decimals`"
        }
    };
    format!("{question}; {advice}")
}
