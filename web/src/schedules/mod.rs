//! The editors of calendars, holidays and curves.
//!
//! Each edits whatever it is handed as an [`Edited`]. The Resources page hands them the project's. The cards here hand
//! them a target's, which stay a draft until the user saves them.

mod axis;
mod calendar_card;
mod calendar_editor;
mod curve_card;
mod curve_drawing;
mod curve_editor;
mod dated_periods;
mod day_form;
mod edited;
mod exception_list;
mod number_field;
mod scheduled_values;
mod site_card;
mod site_editor;
mod week_grid;
mod year_calendar;
mod year_picker;
mod yearly_periods;

use leptos::prelude::*;
use plantroom_core::app::{Holidays, SiteSetting, SiteSettingKind};

pub use calendar_editor::{HolidaysCheckbox, ValuesSection};
pub use curve_drawing::CurveDrawing;
pub use edited::Edited;
pub use week_grid::WeekGrid;
pub use year_calendar::YearCalendar;

use crate::feed::Feed;
use site_card::SiteCard;
use site_editor::SiteEditor;

/// The card of one of a target's calendars or curves, or of its holidays.
pub fn site_card(feed: Feed, kind: SiteSettingKind, name: String) -> AnyView {
    let editor = SiteEditor::new(feed, kind, name);
    match kind {
        SiteSettingKind::Calendar => calendar_card::view(editor).into_any(),
        SiteSettingKind::Curve => curve_card::view(editor).into_any(),
        SiteSettingKind::Holidays => holidays_card(editor).into_any(),
    }
}

fn holidays_card(editor: SiteEditor) -> impl IntoView {
    let feed = editor.feed;
    let holidays = editor.edited(SiteSetting::Holidays, |setting| match setting {
        SiteSetting::Holidays(holidays) => holidays,
        _ => Holidays::default(),
    });
    let today = Memo::new(move |_| feed.today());
    view! {
        <SiteCard editor title="Holidays">
            <YearCalendar holidays today />
        </SiteCard>
    }
}
