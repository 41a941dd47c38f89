//! One point of the checklist: what it is, what it shows now, its verdict, and the buttons that give it one.

use leptos::prelude::*;
use plantroom_core::protocol::{ChecklistRow, Role, Standing, Verdict};

use super::ledger::Ledger;
use crate::feed::{Feed, IndexedPoint};
use crate::live::{OverrideButton, ValueCell};
use crate::widgets::{Icon, IconButton};

const VERDICTS: [(&str, Verdict); 3] =
    [("Pass", Verdict::Pass), ("Fail", Verdict::Fail), ("Skip", Verdict::Skip)];

/// `rows` are those of its group.
#[component]
pub fn PointRow(ledger: Ledger, rows: Memo<Vec<ChecklistRow>>, name: String) -> impl IntoView {
    let feed = ledger.feed;
    let stored_name = StoredValue::new(name.clone());
    let row = Memo::new(move |_| {
        rows.read().iter().find(|row| row.name == *stored_name.read_value()).cloned()
    });
    let point = Memo::new(move |_| point_named(feed, &stored_name.read_value()));
    let handle = Memo::new(move |_| point_named(feed, row.get()?.override_point.as_ref()?));
    // A failed point is not done, since someone has to come back to it.
    let is_done = move || {
        let standing = row.read().as_ref().map(ChecklistRow::standing);
        matches!(standing, Some(Standing::Judged(Verdict::Pass | Verdict::Skip)))
    };
    let identity = move || Some(identity(row.get()?, point.get()?.info.presentation.description));
    let is_output = Memo::new(move |_| row.read().as_ref().is_some_and(|row| row.is_output));
    let live = move || {
        let point = point.get()?;
        let action = match handle.get() {
            Some(point) => view! { <OverrideButton feed point /> }.into_any(),
            None if is_output.get() && point.info.fed_by.is_some() => forbidden_override(),
            None => ().into_any(),
        };
        Some(live_value(feed, point, handle.get().map(|handle| handle.index), action))
    };
    view! {
        <tr data-name=name class:done=is_done>
            <th scope="row">{identity}</th>
            <td class="on-screen">{live}</td>
            <td>{move || row.get().map(|row| result(ledger, &row))}</td>
            <td class="on-screen">
                <VerdictButtons ledger name=stored_name.get_value() />
            </td>
        </tr>
    }
}

/// The point and its result alone, for paper.
pub fn still_row(ledger: Ledger, row: ChecklistRow) -> impl IntoView {
    let point = point_named(ledger.feed, &row.name);
    let description = point.map(|point| point.info.presentation.description).unwrap_or_default();
    let result = result(ledger, &row);
    view! {
        <tr>
            <th scope="row">{identity(row, description)}</th>
            <td>{result}</td>
        </tr>
    }
}

fn point_named(feed: Feed, name: &str) -> Option<IndexedPoint> {
    feed.point(feed.index_of(name)?)
}

fn identity(row: ChecklistRow, description: String) -> impl IntoView {
    let direction = if row.is_output { "out" } else { "in" };
    let mut facts = vec![row.setup.address, row.setup.scale, row.setup.wiring];
    facts.retain(|fact| !fact.is_empty());
    view! {
        <span class="tag">{direction}</span>
        " "
        {row.name}
        " "
        <span class="description">{description}</span>
        <small>{facts.join(" · ")}</small>
    }
}

fn forbidden_override() -> AnyView {
    let label = "To run it by hand, allow it to be overridden under Resources, and push";
    view! { <IconButton symbol=Icon::Hand label disabled=true on_click=|| () /> }.into_any()
}

/// `handle` is the index of the value whose override moves the point.
fn live_value(
    feed: Feed,
    point: IndexedPoint,
    handle: Option<usize>,
    action: AnyView,
) -> impl IntoView {
    let unit = point.info.presentation.unit.clone();
    let is_held = move || handle.is_some_and(|index| feed.is_overridden(index));
    view! {
        <table role="presentation">
            <tr class:overridden=is_held>
                <ValueCell feed point />
                <td class="unit">{unit}</td>
                <td class="action">{action}</td>
            </tr>
        </table>
    }
}

fn result(ledger: Ledger, row: &ChecklistRow) -> impl IntoView + use<> {
    let (class, word) = match row.standing() {
        Standing::Open => ("tag", "Not verified"),
        Standing::Changed => ("tag warning", "Verify again"),
        Standing::Judged(Verdict::Pass) => ("tag sound", "Passed"),
        Standing::Judged(Verdict::Fail) => ("tag error", "Failed"),
        Standing::Judged(Verdict::Skip) => ("tag", "Skipped"),
    };
    let mut seen = String::new();
    let mut lines = row.changes();
    if let Some(verification) = &row.verification {
        let witness = format!("{}, {}", verification.by, ledger.time_text(verification.time));
        if row.standing() == Standing::Changed {
            lines.push(format!("It had been {} by {witness}.", verification.verdict.participle()));
        } else {
            seen = format!(" {}", verification.seen);
            lines.push(witness);
        }
        lines.push(verification.remark.clone());
    }
    view! {
        <span class=class>{word}</span>
        {seen}
        {lines.into_iter().map(|line| view! { <small>{line}</small> }).collect_view()}
    }
}

#[component]
fn VerdictButtons(ledger: Ledger, name: String) -> impl IntoView {
    let remark = RwSignal::new(String::new());
    let button = |(label, verdict): (&'static str, Verdict)| {
        let spoken = format!("{label} {name}");
        let names = vec![name.clone()];
        let give = move |_| {
            let giving = ledger.verify(names.clone(), verdict, remark.get_untracked());
            ledger.ide.attempt(async move {
                giving.await?;
                remark.try_set(String::new());
                Ok(())
            });
        };
        view! {
            <button class="small" aria-label=spoken on:click=give>
                {label}
            </button>
        }
    };
    let buttons = VERDICTS.map(button);
    let remark_label = format!("Remark on {name}");
    view! {
        <fieldset class="verdicts" disabled=move || !ledger.feed.allows(Role::Engineer)>
            <input class="small" aria-label=remark_label placeholder="Remark" bind:value=remark />
            {buttons}
        </fieldset>
    }
}
