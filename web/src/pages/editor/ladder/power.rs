//! What each rung saw in the last scan of the target on show, which is asked for that whenever it sends a frame.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::app::Scan;
use plantroom_core::number;
use plantroom_core::openbas::ladder::{Ladder, LiveValue, PartFlow, RungFlow, RungState};
use plantroom_core::protocol::Command;

use crate::feed::Feed;
use crate::ide::Ide;
use crate::workspace::Workspace;

/// The pause between two questions. A simulator sends frames faster than anyone can follow a ladder.
const PAUSE: Duration = Duration::from_millis(150);

/// The state of a whole ladder on the target that is on show.
#[derive(Clone, Copy)]
pub struct LadderPower {
    flow: Memo<Vec<RungFlow>>,
}

/// The same, as one rung sees it.
#[derive(Clone, Copy)]
pub struct RungPower {
    flow: Memo<RungFlow>,
    pub index: usize,
}

/// Whom a scan was asked of. An answer that comes after the user has turned elsewhere is not shown.
#[derive(Clone, PartialEq)]
struct Subject {
    is_simulated: bool,
    program: String,
}

impl LadderPower {
    pub fn follow(ide: Ide, ladder: Memo<Arc<Ladder>>) -> Self {
        let scan = follow_scans(ide);
        let names = Memo::new(move |_| {
            let name = |value: &String| {
                let object = Ladder::quality_wanted(value).unwrap_or(value);
                point_name(ide.workspace, object).unwrap_or_default()
            };
            ladder.read().values.iter().map(name).collect::<Vec<_>>()
        });
        let values = Memo::new(move |_| {
            let feed = ide.feed();
            let value = |(name, wanted): (&String, &String)| LiveValue {
                name: name.clone(),
                present: present_value(feed, name, wanted),
            };
            names.read().iter().zip(&ladder.read().values).map(value).collect::<Vec<_>>()
        });
        let flow = Memo::new(move |_| {
            let values = values.read();
            // Without the values, as while the project has errors, every contact would seem to be open.
            let has_values = values.is_empty() || values.iter().any(|value| !value.name.is_empty());
            if !has_values {
                return ladder.read().flow(&values, None);
            }
            ladder.read().flow(&values, scan.read().as_ref())
        });
        Self { flow }
    }

    pub fn of_rung(self, index: usize) -> RungPower {
        let flow = Memo::new(move |_| self.flow.read().get(index).cloned().unwrap_or_default());
        RungPower { flow, index }
    }

    /// Says why there is no power flow, where there is none.
    pub fn note(self) -> &'static str {
        match self.flow.read().first() {
            Some(rung) if rung.state == RungState::Unknown => "No scan to show yet",
            _ => "",
        }
    }
}

impl RungPower {
    pub fn state(self) -> RungState {
        self.flow.read().state
    }

    /// Whether one of the rung's nodes has power. Node 0 is the left rail.
    pub fn at(self, node: usize) -> bool {
        self.flow.read().nodes.get(node) == Some(&true)
    }

    /// `part` is a place among the rung's parts.
    pub fn is_lit(self, part: usize) -> bool {
        self.flow.read().parts.get(part).is_some_and(|part| part.is_lit)
    }

    /// The value on a line of a box, where line 0 is its heading. A whole number shows no decimals, and any other two.
    pub fn value_text(self, part: usize, line: usize) -> String {
        let on_line = |part: &PartFlow| match line.checked_sub(1) {
            Some(line) => *part.lines.get(line)?,
            None => part.value,
        };
        match self.flow.read().parts.get(part).and_then(on_line) {
            Some(value) if value.fract() == 0.0 => number::rounded(value, None),
            Some(value) => number::rounded(value, Some(2)),
            None => String::new(),
        }
    }
}

/// One question is under way at a time, and the last frame is always followed by one.
fn follow_scans(ide: Ide) -> Memo<Option<Scan>> {
    let subject = Memo::new(move |_| Subject {
        is_simulated: ide.feed().is_simulated(),
        program: ide.workspace.instance.get().unwrap_or_default(),
    });
    let answer = RwSignal::new(None::<(Subject, Scan)>);
    let is_due = RwSignal::new(false);
    let is_asking = RwSignal::new(false);
    Effect::new(move || {
        subject.track();
        ide.feed().frame.track();
        is_due.set(true);
    });
    Effect::new(move || {
        if !is_due.get() || is_asking.get() {
            return;
        }
        is_due.set(false);
        is_asking.set(true);
        let feed = untrack(|| ide.feed());
        let asked = subject.get_untracked();
        spawn_local(async move {
            let reply = feed.ask(Command::LastScan { program: asked.program.clone() }).await;
            // The ladder may have left the page meanwhile.
            answer.try_set(reply.ok().and_then(|reply| Some((asked, reply.last_scan?))));
            set_timeout(move || _ = is_asking.try_set(false), PAUSE);
        });
    });
    Memo::new(move |_| {
        let (asked, scan) = answer.get()?;
        (asked == subject.get()).then_some(scan)
    })
}

/// `wanted` is one of the ladder's values, and `name` is its object's on the target.
fn present_value(feed: Feed, name: &str, wanted: &str) -> Option<f64> {
    let index = feed.index_of(name)?;
    if Ladder::quality_wanted(wanted).is_none() {
        return feed.value(index);
    }
    let is_good = feed.reading(index).is_none_or(|reading| reading.quality.is_usable());
    Some(f64::from(u8::from(is_good)))
}

/// A target knows an object by the name that the script gives it, and not as `AI_1`.
fn point_name(workspace: Workspace, object: &str) -> Option<String> {
    let name = match workspace.instance.get() {
        Some(program) if !program.is_empty() => format!("{program}.{object}"),
        _ => object.to_owned(),
    };
    let checked = workspace.checked.read();
    Some(checked.simulated.as_ref()?.app().points().find(&name)?.name.clone())
}
