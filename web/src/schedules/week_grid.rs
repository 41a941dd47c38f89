//! A calendar's week, with a row for each day. Periods are drawn, moved and stretched by pointer or by key.

use jiff::civil::{DateTime, Time};
use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::html::Div;
use leptos::prelude::*;
use plantroom_core::app::{CalendarSettings, DAY_NAMES, SECONDS_PER_DAY, time_of_day_text};
use plantroom_core::schedules::week::{Grip, Period, STEP, Week};

use super::day_form::{DayForm, FULL_DAY_NAMES};
use super::edited::Edited;

/// In pixels: how near a period's end a press takes hold of that end, and how far a press may slip and be a tap.
const MOUSE_REACH: f64 = 8.0;
const FINGER_REACH: f64 = 18.0;
const TAP_SLIP: f64 = 4.0;

const HINT: &str = "Drag along a day to add a period, or drag a period or its ends. \
    Pick a day to type its times or to copy it.";

#[derive(Clone, Copy)]
struct Grid {
    week: Edited<Week>,
    /// The day whose form is open.
    chosen: RwSignal<Option<usize>>,
    drag: RwSignal<Option<Drag>>,
}

/// A press on a day's row. Its times are seconds after midnight.
#[derive(Clone, Copy, PartialEq)]
struct Drag {
    day: usize,
    start: f64,
    /// The period that is held, by its place among the day's. With none, a new one is drawn.
    held: Option<(usize, Period, Grip)>,
    /// What letting go would give. None until the pointer has moved.
    result: Option<Period>,
}

/// `now` is marked on the grid.
#[component]
pub fn WeekGrid(
    calendar: Edited<CalendarSettings>,
    #[prop(optional, into)] now: Signal<Option<DateTime>>,
) -> impl IntoView {
    let replace = move |week: Week| calendar.change(|calendar| calendar.week = week.to_periods());
    let read = move || Week::of(&calendar.value.read().week);
    let week = Edited { is_locked: calendar.is_locked, ..Edited::new(read, replace) };
    let grid = Grid { week, chosen: RwSignal::new(None), drag: RwSignal::new(None) };
    let rows = (0..DAY_NAMES.len()).map(|day| day_row(grid, day, now)).collect_view();
    let hours = ["0", "6", "12", "18", "24"].map(|hour| view! { <span>{hour}</span> });
    let chosen = Memo::new(move |_| grid.chosen.get());
    let below = move || match chosen.get() {
        Some(day) => view! { <DayForm week day /> }.into_any(),
        None => view! {
            <p class="muted" hidden=week.is_locked>
                {HINT}
            </p>
        }
        .into_any(),
    };
    view! {
        <div class="week" class:locked=week.is_locked>
            <span></span>
            <p aria-hidden="true">{hours}</p>
            {rows}
        </div>
        {below}
    }
}

fn day_row(grid: Grid, day: usize, now: Signal<Option<DateTime>>) -> impl IntoView {
    let track = NodeRef::<Div>::new();
    let count = Memo::new(move |_| grid.week.value.read().0[day].len());
    let bars = move || (0..count.get()).map(|index| bar(grid, day, index)).collect_view();
    let is_chosen = move || grid.chosen.get() == Some(day);
    let drawn = move || {
        let drag = grid.drag.get().filter(|drag| drag.day == day && drag.held.is_none())?;
        let period = drag.result?;
        Some(view! {
            <div class="period" style=extent(period.from, period.to)>
                {describe(period)}
            </div>
        })
    };
    let now_mark = Memo::new(move |_| {
        let now = now.get().filter(|now| now.weekday().to_monday_zero_offset() as usize == day)?;
        Some(now.time().duration_since(Time::midnight()).as_mins() as u32 * 60)
    });
    view! {
        <button
            class="plain"
            title=FULL_DAY_NAMES[day]
            aria-pressed=move || is_chosen().to_string()
            on:click=move |_| grid.chosen.set((!untrack(is_chosen)).then_some(day))
        >
            {DAY_NAMES[day]}
        </button>
        <div
            class="track"
            data-day=DAY_NAMES[day]
            node_ref=track
            on:pointerdown=move |event| grid.press(day, track, &event)
            on:pointermove=move |event| grid.follow(track, &event)
            on:pointerup=move |_| grid.release()
            on:pointercancel=move |_| grid.drag.set(None)
        >
            {move || overnight_tails(grid, day)}
            {bars}
            {drawn}
            {move || now_mark.get().map(|now| view! { <i class="now" style=extent(now, now)></i> })}
        </div>
    }
}

fn bar(grid: Grid, day: usize, index: usize) -> impl IntoView {
    let period = Memo::new(move |_| {
        if let Some(Drag { day: held_day, held: Some((held, ..)), result: Some(result), .. }) =
            grid.drag.get()
            && (held_day, held) == (day, index)
        {
            return result;
        }
        grid.week.value.read().0[day].get(index).copied().unwrap_or(Period { from: 0, to: 0 })
    });
    let on_key = move |event: KeyboardEvent| {
        let step = i64::from(STEP);
        let grip = if event.shift_key() { Grip::End } else { Grip::Whole };
        match event.key().as_str() {
            "ArrowLeft" => grid.put(day, Some(index), period.get_untracked().moved(grip, -step)),
            "ArrowRight" => grid.put(day, Some(index), period.get_untracked().moved(grip, step)),
            "Delete" | "Backspace" => grid.week.change(|week| week.remove(day, index)),
            "Enter" | " " => grid.chosen.set(Some(day)),
            _ => return,
        }
        event.prevent_default();
    };
    view! {
        <div
            class="period"
            role="button"
            tabindex="0"
            aria-label=move || format!("{} {}", FULL_DAY_NAMES[day], describe(period.get()))
            style=move || extent(period.get().from, period.get().to)
            on:keydown=on_key
        >
            <span>{move || describe(period.get())}</span>
        </div>
    }
}

/// What runs on from the day before. It is changed there.
fn overnight_tails(grid: Grid, day: usize) -> impl IntoView {
    let mut tails = Vec::new();
    if day < 7 {
        for period in &grid.week.value.read().0[(day + 6) % 7] {
            if period.to > SECONDS_PER_DAY {
                tails.push(
                    view! { <i class="tail" style=extent(0, period.end_on_the_clock())></i> },
                );
            }
        }
    }
    tails
}

impl Grid {
    fn press(self, day: usize, track: NodeRef<Div>, event: &PointerEvent) {
        let Some((start, seconds_per_pixel)) = time_under(track, event) else { return };
        if event.button() != 0 || self.week.is_locked.get_untracked() {
            return;
        }
        if let Some(track) = track.get_untracked() {
            // It fails only for a pointer that has gone already.
            let _ = track.set_pointer_capture(event.pointer_id());
        }
        let reach = if event.pointer_type() == "mouse" { MOUSE_REACH } else { FINGER_REACH };
        let held =
            take_hold(&self.week.value.read_untracked().0[day], start, reach * seconds_per_pixel);
        self.drag.set(Some(Drag { day, start, held, result: None }));
    }

    fn follow(self, track: NodeRef<Div>, event: &PointerEvent) {
        let Some(drag) = self.drag.get_untracked() else { return };
        let Some((time, seconds_per_pixel)) = time_under(track, event) else { return };
        if drag.result.is_none() && (time - drag.start).abs() < TAP_SLIP * seconds_per_pixel {
            return;
        }
        let result = match drag.held {
            Some((_, period, grip)) => period.moved(grip, (time - drag.start) as i64),
            None => Period::swept(drag.start as u32, time as u32),
        };
        self.drag.set(Some(Drag { result: Some(result), ..drag }));
    }

    /// A tap only opens the day's form.
    fn release(self) {
        let Some(drag) = self.drag.get_untracked() else { return };
        self.drag.set(None);
        self.chosen.set(Some(drag.day));
        if let Some(period) = drag.result {
            self.put(drag.day, drag.held.map(|(index, ..)| index), period);
        }
    }

    fn put(self, day: usize, replaced: Option<usize>, period: Period) {
        self.week.change(|week| {
            if let Some(index) = replaced {
                week.remove(day, index);
            }
            week.add(day, period);
        });
    }
}

/// The period at or within `reach` of `time`, and which part of it. The middle third is always the whole.
fn take_hold(periods: &[Period], time: f64, reach: f64) -> Option<(usize, Period, Grip)> {
    let distance =
        |period: &Period| (f64::from(period.from) - time).max(time - f64::from(period.to));
    let nearest = periods
        .iter()
        .enumerate()
        .min_by(|one, other| distance(one.1).total_cmp(&distance(other.1)));
    let (index, &period) = nearest.filter(|(_, period)| distance(period) <= reach)?;
    let inward = reach.min(f64::from(period.to - period.from) / 3.0);
    let grip = if time < f64::from(period.from) + inward {
        Grip::Start
    } else if time > f64::from(period.to) - inward {
        Grip::End
    } else {
        Grip::Whole
    };
    Some((index, period, grip))
}

/// The time of day under the pointer, and the seconds that a pixel stands for.
fn time_under(track: NodeRef<Div>, event: &PointerEvent) -> Option<(f64, f64)> {
    let bounds = track.get_untracked()?.get_bounding_client_rect();
    let seconds_per_pixel = f64::from(SECONDS_PER_DAY) / bounds.width();
    Some(((f64::from(event.client_x()) - bounds.left()) * seconds_per_pixel, seconds_per_pixel))
}

/// The style that puts an element over that part of its day.
fn extent(from: u32, to: u32) -> String {
    let percent =
        |seconds: u32| f64::from(seconds.min(SECONDS_PER_DAY)) * 100.0 / f64::from(SECONDS_PER_DAY);
    format!("left: {}%; width: {}%", percent(from), percent(to) - percent(from))
}

fn describe(period: Period) -> String {
    format!("{}–{}", time_of_day_text(period.from), time_of_day_text(period.end_on_the_clock()))
}
