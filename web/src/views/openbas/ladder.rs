//! The open script as rungs, with the power flow of whichever target is on show.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::openbas::ladder::{Ladder, Part, Rung, Shape, Wire};

use crate::ide::Ide;

const COLUMN: u32 = 132;
/// The outputs' column is wider.
const OUTPUTS: u32 = 210;
const ROW: u32 = 60;
/// From a row's top to its wire.
const WIRE: u32 = 28;
const LINE: u32 = 14;

#[derive(Clone, Copy)]
struct Live {
    /// By [`Ladder::values`]. None for one that the target does not have.
    values: Memo<Vec<Option<f64>>>,
    /// Empty where the target does not run the program.
    power: Memo<Vec<Vec<bool>>>,
    last_column: u32,
}

#[component]
pub fn LadderView() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let rungs = move || {
        let ladder =
            StoredValue::new(Ladder::of(&workspace.survey.read().project, &workspace.path.read()));
        // A target knows an object by the name that the script gives it.
        let names = Memo::new(move |_| {
            let (checked, program) =
                (workspace.checked.read(), workspace.instance.get().unwrap_or_default());
            let name = |object: &String| {
                Some(
                    checked
                        .image
                        .as_ref()?
                        .app()
                        .points()
                        .find(format!("{program}.{object}").trim_start_matches('.'))?
                        .name
                        .clone(),
                )
            };
            ladder.read_value().values.iter().map(name).collect::<Vec<_>>()
        });
        let values = Memo::new(move |_| {
            names
                .read()
                .iter()
                .map(|name| ide.feed().value(ide.feed().point(name.as_ref()?)?))
                .collect::<Vec<_>>()
        });
        let power = Memo::new(move |_| {
            values.with(|values| {
                if values.iter().any(Option::is_some) {
                    ladder.read_value().power(
                        &values.iter().map(|value| value.unwrap_or_default()).collect::<Vec<_>>(),
                    )
                } else {
                    Vec::new()
                }
            })
        });
        let live = Live { values, power, last_column: ladder.read_value().last_column };
        let hint = ladder
            .read_value()
            .rungs
            .is_empty()
            .then_some("This program has no logic to draw yet.");
        (
            ladder
                .get_value()
                .rungs
                .into_iter()
                .enumerate()
                .map(|(index, rung)| live.rung(ide, index, rung))
                .collect_view(),
            view! { <p class="empty">{hint}</p> },
        )
    };
    view! { <div class="ladder fed" aria-label="Ladder">{rungs}</div> }
}

impl Live {
    fn has_power(self, rung: usize, node: usize) -> Memo<bool> {
        Memo::new(move |_| {
            self.power.read().get(rung).and_then(|nodes| nodes.get(node)) == Some(&true)
        })
    }

    fn text(self, value: Option<usize>) -> impl Fn() -> String {
        move || {
            value
                .and_then(|index| self.values.read()[index])
                .map(|value| number::rounded(value, (value.fract() != 0.0).then_some(2)))
                .unwrap_or_default()
        }
    }

    fn left_of(self, column: Option<u32>) -> u32 {
        2 + column.unwrap_or(self.last_column) * COLUMN
    }

    fn rung(self, ide: Ide, index: usize, rung: Rung) -> impl IntoView {
        let (right, height, span) =
            (self.left_of(None) + OUTPUTS, rung.rows.max(1) * ROW, rung.span);
        let wire = |&Wire { from, to, node }: &Wire| {
            let path = format!(
                "M{} {}V{}H{}",
                self.left_of(Some(from.0)),
                from.1 * ROW + WIRE,
                to.1 * ROW + WIRE,
                self.left_of(to.0)
            );
            view! { <path d=path class:on=self.has_power(index, node)></path> }
        };
        let (rail, go) = (self.has_power(index, 0), move || ide.workspace.go_to_span(span));
        view! {
            <div class="rung" role="button" tabindex="0" title="Go to the source" class:skipped=move || !rail.get() && !self.power.read().is_empty() on:click=move |_| go() on:keyup=move |event| if event.key() == "Enter" { go() }>
                <span class="number">{index + 1}</span>
                <div style=format!("max-width: {}px; min-width: {}px", right + 2, right * 2 / 3)>
                    <p>{rung.labels.into_iter().map(|label| view! { <span class="tag">{label}</span> }).collect_view()}{rung.comment}</p>
                    <svg viewBox=format!("0 0 {} {height}", right + 2)>
                        <path class="rail" class:on=rail d=format!("M2 0V{height}")></path>
                        <path class="rail" d=format!("M{right} 0V{height}")></path>
                        {rung.wires.iter().map(wire).collect_view()}
                        {rung.parts.into_iter().map(|part| self.part(index, part)).collect_view()}
                    </svg>
                </div>
            </div>
        }
    }

    fn part(self, rung: usize, part: Part) -> impl IntoView {
        let width = if part.column.is_some() { COLUMN } else { OUTPUTS };
        let (middle, is_box) = (width / 2, matches!(part.shape, Shape::Box | Shape::Comparison));
        let (half, symbol) = match part.shape {
            _ if part.title.is_empty() && part.shape != Shape::Inverter => (0, String::new()),
            Shape::Contact => (6, format!("M{} 19v18m12 0v-18", middle - 6)),
            Shape::NegatedContact => (6, format!("M{} 19v18m12 0v-18m3 1l-18 16", middle - 6)),
            Shape::Inverter => {
                (9, format!("M{} 20v16l12-8zm12 8a3 3 0 1 0 6 0a3 3 0 1 0-6 0", middle - 9))
            }
            Shape::Coil(_) => {
                (11, format!("M{} 19a11 11 0 0 0 0 18m12 0a11 11 0 0 0 0-18", middle - 6))
            }
            Shape::Box | Shape::Comparison => (
                middle - 7,
                format!(
                    "M7 4H{}v{}H7z",
                    width - 7,
                    (LINE * (part.lines.len() as u32 + 1) + 7).max(34)
                ),
            ),
        };
        let (entering, leaving) = (self.has_power(rung, part.from), self.has_power(rung, part.to));
        // Contacts side by side share the node after them, so each shows its own state.
        let is_lit =
            move || match (part.shape, part.value.and_then(|index| self.values.read()[index])) {
                (Shape::Contact | Shape::Coil(""), Some(value)) => value != 0.0,
                (Shape::NegatedContact, Some(value)) => value == 0.0,
                _ => leaving.get() && (entering.get() || part.shape == Shape::Inverter),
            };
        let line = |(number, (label, value)): (u32, (String, Option<usize>))| {
            let y = 17 + LINE * number;
            view! { <text class="label" x="13" y=y>{shortened(&label, width - if value.is_some() { 60 } else { 20 })}</text><text class="reading" x=width - 13 y=y>{self.text(value)}</text> }
        };
        let texts = match part.shape {
            _ if is_box => view! { <text class="heading" x="13" y="17">{shortened(&part.title, width - if part.value.is_some() { 60 } else { 20 })}</text><text class="reading" x=width - 13 y="17">{self.text(part.value)}</text> }.into_any(),
            Shape::Coil(letter) => view! { <text x=middle y="13">{part.title.clone()}</text><text x=middle y="32">{letter}</text> }.into_any(),
            _ => view! { <text x=middle y="13">{shortened(&part.title, width)}</text> }.into_any(),
        };
        view! {
            <g transform=format!("translate({} {})", self.left_of(part.column), part.row * ROW) data-title=part.title.clone()>
                <path d=format!("M0 {WIRE}H{}", middle - half) class:on=entering></path>
                <path d=format!("M{} {WIRE}H{width}", middle + half) class:on=move || part.column.is_some() && leaving.get() && is_lit()></path>
                <path class="symbol" class:box=is_box class:on=is_lit d=symbol></path>
                {texts}
                {(1..).zip(part.lines).map(line).collect_view()}
            </g>
        }
    }
}

/// To fit so many pixels.
fn shortened(text: &str, width: u32) -> String {
    let room = width as usize * 10 / 63;
    if text.chars().count() <= room {
        text.to_owned()
    } else {
        text.chars().take(room - 1).chain(['…']).collect()
    }
}
