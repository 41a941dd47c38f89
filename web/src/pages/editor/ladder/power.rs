//! A ladder's live values, and which of its wires have power.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::openbas::ladder::Ladder;

use crate::ide::Ide;
use crate::workspace::Workspace;

/// The state of a whole ladder on the target that is on show.
#[derive(Clone, Copy)]
pub struct LadderPower {
    /// By [`Ladder::values`]. None for one that the target does not have.
    values: Memo<Vec<Option<f64>>>,
    /// By rung and node. Empty where the target does not run the program.
    flow: Memo<Vec<Vec<bool>>>,
}

/// The same, as one rung sees it.
#[derive(Clone, Copy)]
pub struct RungPower {
    ladder: LadderPower,
    pub index: usize,
}

impl LadderPower {
    /// The flow is worked out again only when one of the ladder's own values changes.
    pub fn follow(ide: Ide, ladder: Ladder) -> Self {
        let objects = ladder.values.clone();
        let wanted = ladder.values.clone();
        let names = Memo::new(move |_| {
            let object = |name| Ladder::quality_wanted(name).unwrap_or(name);
            objects.iter().map(|name| point_name(ide.workspace, object(name))).collect::<Vec<_>>()
        });
        let values = Memo::new(move |_| {
            let feed = ide.feed();
            let value = |(name, wanted): (&Option<String>, &String)| {
                let index = feed.index_of(name.as_ref()?)?;
                if Ladder::quality_wanted(wanted).is_none() {
                    return feed.value(index);
                }
                let is_good = feed.reading(index).is_none_or(|reading| reading.quality.is_usable());
                Some(f64::from(u8::from(is_good)))
            };
            names.read().iter().zip(&wanted).map(value).collect::<Vec<_>>()
        });
        let flow = Memo::new(move |_| {
            let values = values.read();
            if values.iter().all(Option::is_none) {
                return Vec::new();
            }
            let numbers: Vec<_> = values.iter().map(|value| value.unwrap_or_default()).collect();
            ladder.power(&numbers)
        });
        Self { values, flow }
    }

    pub fn of_rung(self, index: usize) -> RungPower {
        RungPower { ladder: self, index }
    }
}

impl RungPower {
    /// Whether the target runs the program at all.
    pub fn is_known(self) -> bool {
        !self.ladder.flow.read().is_empty()
    }

    /// Whether one of the rung's nodes has power. Node 0 is the left rail.
    pub fn at(self, node: usize) -> Memo<bool> {
        Memo::new(move |_| {
            let flow = self.ladder.flow.read();
            flow.get(self.index).and_then(|nodes| nodes.get(node)) == Some(&true)
        })
    }

    /// `value` is an index into [`Ladder::values`], as a part holds it.
    pub fn value(self, value: Option<usize>) -> Option<f64> {
        self.ladder.values.read()[value?]
    }

    /// A whole number as it is, and any other with two decimals.
    pub fn value_text(self, value: Option<usize>) -> String {
        match self.value(value) {
            Some(value) if value.fract() == 0.0 => number::rounded(value, None),
            Some(value) => number::rounded(value, Some(2)),
            None => String::new(),
        }
    }
}

/// A target knows an object by the name that the script gives it, and not as `AI_1`.
fn point_name(workspace: Workspace, object: &str) -> Option<String> {
    let name = match workspace.instance.get() {
        Some(program) if !program.is_empty() => format!("{program}.{object}"),
        _ => object.to_owned(),
    };
    let checked = workspace.checked.read();
    Some(checked.image.as_ref()?.app().points().find(&name)?.name.clone())
}
