//! The calendars, curves and holidays that differ from the project's.

use std::collections::BTreeMap;

use plantroom_model::app::{
    App, CalendarId, CalendarSettings, CurveId, Holidays, SiteSetting, SiteSettingId,
};
use serde::{Deserialize, Serialize};

/// It holds nothing that equals the project's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Site {
    pub calendars: BTreeMap<CalendarId, CalendarSettings>,
    pub curves: BTreeMap<CurveId, Vec<(f64, f64)>>,
    pub holidays: Option<Holidays>,
}

impl Site {
    /// The points that are in force.
    #[inline]
    pub fn curve<'a>(&'a self, app: &'a App, id: CurveId) -> &'a [(f64, f64)] {
        self.curves.get(&id).unwrap_or(&app.curves[id.index()].points)
    }

    /// The holidays that are in force.
    pub fn holidays<'a>(&'a self, app: &'a App) -> &'a Holidays {
        self.holidays.as_ref().unwrap_or(&app.holidays)
    }

    /// None where the project's is in force.
    pub fn get(&self, id: SiteSettingId) -> Option<SiteSetting> {
        match id {
            SiteSettingId::Calendar(id) => {
                self.calendars.get(&id).cloned().map(SiteSetting::Calendar)
            }
            SiteSettingId::Curve(id) => self.curves.get(&id).cloned().map(SiteSetting::Curve),
            SiteSettingId::Holidays => self.holidays.clone().map(SiteSetting::Holidays),
        }
    }

    /// A setting of another kind than `id` changes nothing.
    pub fn put(&mut self, app: &App, id: SiteSettingId, setting: SiteSetting) {
        match (id, setting) {
            (SiteSettingId::Calendar(id), SiteSetting::Calendar(settings)) => {
                self.calendars.remove(&id);
                if settings != app.calendars[id.index()].settings {
                    self.calendars.insert(id, settings);
                }
            }
            (SiteSettingId::Curve(id), SiteSetting::Curve(points)) => {
                self.curves.remove(&id);
                if points != app.curves[id.index()].points {
                    self.curves.insert(id, points);
                }
            }
            (SiteSettingId::Holidays, SiteSetting::Holidays(holidays)) => {
                self.holidays = (holidays != app.holidays).then_some(holidays);
            }
            _ => {}
        }
    }

    pub fn fits(&self, app: &App) -> bool {
        self.calendars.keys().all(|id| id.index() < app.calendars.len())
            && self.curves.keys().all(|id| id.index() < app.curves.len())
            && app
                .site_setting_ids()
                .filter_map(|id| self.get(id))
                .all(|setting| setting.is_sound())
    }
}
