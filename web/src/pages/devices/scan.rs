//! The dialog that scans a bus for Modbus units, and adds those that it finds to the project.

use std::future::ready;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::bus::{Framing, Parity};
use plantroom_core::line_scan::{
    ALL_UNITS, LineScan, RETUNING_WARNING, ScanPlan, USUAL_SPEEDS, read_units,
};
use plantroom_core::suggest::choice_named;

use super::scan_findings::Findings;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::forms::{read_optional_duration, read_whole_number};
use crate::ide::Ide;
use crate::widgets::{
    AfterSubmit, Checkbox, ChoiceField, FormDialog, TextField, names_of, sentence,
};

/// The choice that tries each of the others.
const EVERY: &str = "try all";

#[derive(Debug, thiserror::Error)]
#[error("tick the box to let the scan change the port's speed and parity")]
struct NotAgreed;

/// What has been typed and chosen. An empty speed or parity is the bus's own.
#[derive(Clone, Copy)]
struct Choices {
    units: RwSignal<String>,
    speed: RwSignal<String>,
    parity: RwSignal<String>,
    timeout: RwSignal<String>,
    agrees: RwSignal<bool>,
}

/// The latest scan. Its signals go with the dialog, and that ends it.
#[derive(Clone, Copy)]
struct Run {
    scan: RwSignal<Option<LineScan>>,
    /// Counts the starts and the stops. A scan goes on only while this is what it started with.
    turn: StoredValue<u64>,
    is_running: RwSignal<bool>,
    trouble: RwSignal<String>,
}

pub fn open_scan(ide: Ide, feed: Feed, bus: String, framing: Framing) {
    ide.dialogs.open(move || view! { <ScanDialog feed bus=bus.clone() framing /> });
}

#[component]
fn ScanDialog(feed: Feed, bus: String, framing: Framing) -> impl IntoView {
    let title = format!("Scan {bus}");
    let choices = Choices::new();
    let run = Run::new();
    let scanned = bus.clone();
    let start = move || ready(choices.plan(&scanned).map(|plan| run.start(feed, plan)));
    let found = Memo::new(move |_| {
        run.scan.read().as_ref().map(|scan| scan.found().to_vec()).unwrap_or_default()
    });
    let purpose = if feed.is_simulated() {
        "This scans the simulator's virtual devices, and not the plant."
    } else {
        "The scan only reads, and the plant's own polling goes first."
    };
    let usual_timeout = if framing == Framing::Tcp { "1500ms" } else { "200ms" };
    view! {
        <FormDialog title action="Scan" class="wide scan" after_submit=AfterSubmit::StayOpen on_submit=start>
            <p class="muted">{purpose}</p>
            <div class="fields four">
                <TextField label="Unit ids" value=choices.units />
                <TextField label="Wait for each" value=choices.timeout placeholder=usual_timeout />
                {framing.has_line().then(|| choices.line_fields())}
            </div>
            <Show when=move || choices.retunes()>
                <div class="banner">
                    <p>{RETUNING_WARNING}</p>
                    <Checkbox label="Let the scan change the port's speed and parity" value=choices.agrees />
                </div>
            </Show>
            <Show when=move || run.scan.read().is_some()>{run.progress()}</Show>
            <Findings bus found />
        </FormDialog>
    }
}

impl Choices {
    fn new() -> Self {
        Self {
            units: RwSignal::new(ALL_UNITS.to_owned()),
            speed: RwSignal::default(),
            parity: RwSignal::default(),
            timeout: RwSignal::default(),
            agrees: RwSignal::new(false),
        }
    }

    fn retunes(self) -> bool {
        !self.speed.read().is_empty() || !self.parity.read().is_empty()
    }

    fn line_fields(self) -> impl IntoView {
        let mut speeds = USUAL_SPEEDS;
        speeds.sort_unstable();
        let speeds = with_own_and_every(speeds.map(|speed| speed.to_string()).into());
        let parities = with_own_and_every(names_of(&Parity::NAMES));
        view! {
            <ChoiceField label="Speed" value=self.speed options=speeds placeholder="the bus's" />
            <ChoiceField label="Parity" value=self.parity options=parities placeholder="the bus's" />
        }
    }

    fn plan(self, bus: &str) -> Result<ScanPlan, Failure> {
        let speeds = match self.speed.get_untracked().as_str() {
            "" => Vec::new(),
            EVERY => USUAL_SPEEDS.into(),
            speed => vec![read_whole_number(speed)?],
        };
        let parities = match self.parity.get_untracked().as_str() {
            "" => Vec::new(),
            EVERY => Parity::NAMES.map(|(_, parity)| parity).into(),
            name => vec![choice_named(&Parity::NAMES, name)?],
        };
        let plan = ScanPlan {
            bus: bus.to_owned(),
            units: read_units(&self.units.get_untracked())?,
            speeds,
            parities,
            timeout: read_optional_duration(&self.timeout.get_untracked())?,
            ..ScanPlan::default()
        };
        if plan.retunes() && !self.agrees.get_untracked() {
            return Err(NotAgreed.into());
        }
        Ok(plan)
    }
}

impl Run {
    fn new() -> Self {
        Self {
            scan: RwSignal::new(None),
            turn: StoredValue::new(0),
            is_running: RwSignal::new(false),
            trouble: RwSignal::default(),
        }
    }

    /// It takes the place of any scan that is under way.
    fn start(self, feed: Feed, plan: ScanPlan) {
        self.stop();
        let turn = self.turn.get_value();
        self.is_running.set(true);
        self.trouble.set(String::new());
        let scan = LineScan::new(plan);
        self.scan.set(Some(scan.clone()));
        spawn_local(async move {
            let ending = self.ask_each(feed, scan, turn).await;
            if !self.has_turn(turn) {
                return;
            }
            self.stop();
            if let Err(failure) = ending {
                self.trouble.set(failure.to_string());
            }
        });
    }

    fn stop(self) {
        *self.turn.write_value() += 1;
        self.is_running.set(false);
    }

    fn has_turn(self, turn: u64) -> bool {
        self.turn.try_get_value() == Some(turn)
    }

    async fn ask_each(self, feed: Feed, mut scan: LineScan, turn: u64) -> Result<(), Failure> {
        while let Some(command) = scan.next_command() {
            let answer = feed.ask(command).await?;
            if !self.has_turn(turn) {
                break;
            }
            let taken = scan.take(answer);
            self.scan.set(Some(scan.clone()));
            taken?;
        }
        Ok(())
    }

    fn progress(self) -> impl IntoView {
        let done = move || self.scan.read().as_ref().map(LineScan::steps_done);
        let count = move || self.scan.read().as_ref().map(LineScan::step_count);
        let summary = move || self.scan.read().as_ref().map(LineScan::summary);
        view! {
            <div class="scan-progress">
                <progress aria-label="Progress of the scan" max=count value=done></progress>
                <button
                    type="button"
                    class="small"
                    disabled=move || !self.is_running.get()
                    on:click=move |_| self.stop()
                >
                    "Stop"
                </button>
                <p>{summary}</p>
                <p class="form-error" role="alert">
                    {move || sentence(&self.trouble.read())}
                </p>
            </div>
        }
    }
}

fn with_own_and_every(options: Vec<String>) -> Vec<String> {
    [vec![String::new(), EVERY.to_owned()], options].concat()
}
