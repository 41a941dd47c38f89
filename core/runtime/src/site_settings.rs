//! Calendars, curves and holidays that users change while the app runs. They last as a tuned value does.

use std::sync::Arc;

use plantroom_model::app::{CalendarId, CalendarSettings, CurveId, SiteSetting, SiteSettingId};

use crate::error::CommandError;
use crate::event::EventKind;
use crate::runtime::Runtime;

/// How many characters of a setting go into a line of the log.
const MAX_LOGGED_LENGTH: usize = 4000;

impl Runtime {
    /// The one that is in force.
    pub fn site_setting(&self, id: SiteSettingId) -> SiteSetting {
        self.state.resources.site.get(id).unwrap_or_else(|| self.app.project_setting(id))
    }

    /// Those that differ from the project's.
    pub fn changed_on_site(&self) -> Vec<(SiteSettingId, SiteSetting)> {
        let site = &self.state.resources.site;
        self.app.site_setting_ids().filter_map(|id| Some((id, site.get(id)?))).collect()
    }

    /// The times that are in force.
    pub fn calendar_settings(&self, id: CalendarId) -> &CalendarSettings {
        let on_site = self.state.resources.site.calendars.get(&id);
        on_site.unwrap_or(&self.app.calendars[id.index()].settings)
    }

    /// The points that are in force.
    pub fn curve_points(&self, id: CurveId) -> &[(f64, f64)] {
        self.state.resources.site.curve(&self.app, id)
    }

    /// In the order of the app's curves: where a program last looked each up.
    pub fn curve_inputs(&self) -> &[Option<f64>] {
        &self.state.resources.curve_inputs
    }

    /// Puts `setting` in force for the calendar or the curve `name`, or as the holidays.
    pub fn change_on_site(
        &mut self,
        name: &str,
        setting: SiteSetting,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.validate_site_setting(name, &setting)?;
        let what =
            format!("changed from {} to {}", logged(&self.site_setting(id)), logged(&setting));
        self.put_in_force(id, setting);
        let mut context = self.context();
        context.log_change(context.app.site_setting_name(id), what, by, None);
        Ok(())
    }

    /// Says which setting is meant, or why it cannot be changed so.
    pub fn validate_site_setting(
        &self,
        name: &str,
        setting: &SiteSetting,
    ) -> Result<SiteSettingId, CommandError> {
        let id = self.app.find_site_setting(setting.kind(), name)?;
        if *setting == self.app.project_setting(id) {
            return Ok(id);
        }
        let name = self.app.site_setting_name(id).to_owned();
        if matches!(setting, SiteSetting::Curve(points) if points.is_empty()) {
            return Err(CommandError::EmptyCurve { name });
        }
        if !setting.is_sound() {
            return Err(CommandError::UnsoundSiteSetting { name });
        }
        if let (SiteSettingId::Calendar(id), SiteSetting::Calendar(settings)) = (id, setting)
            && let Err(reason) = self.app.calendars[id.index()].parts.check(settings)
        {
            return Err(CommandError::UnfitCalendar { name, reason });
        }
        Ok(id)
    }

    /// Puts the project's calendars, curves and holidays in force again.
    pub(crate) fn reset_site_settings(&mut self, by: &str) {
        let app = Arc::clone(&self.app);
        for (id, _) in self.changed_on_site() {
            // The project's own is never refused.
            let _ = self.change_on_site(app.site_setting_name(id), app.project_setting(id), by);
        }
    }

    /// None where it does not fit this app. What the project has changed since goes before what was changed on site.
    pub(crate) fn restore_site_setting(
        &mut self,
        name: &str,
        setting: &SiteSetting,
        old_project_setting: &SiteSetting,
    ) -> Option<()> {
        let reason = match self.validate_site_setting(name, setting) {
            Ok(id) => {
                let in_project = self.app.project_setting(id);
                if in_project == *old_project_setting || in_project == *setting {
                    self.put_in_force(id, setting.clone());
                    return Some(());
                }
                format!("the project now has {}", logged(&in_project))
            }
            Err(refusal) => refusal.to_string(),
        };
        let text = format!("{} was set here and is dropped: {reason}", logged(setting));
        self.context().log(EventKind::Change, name, text);
        None
    }

    fn put_in_force(&mut self, id: SiteSettingId, setting: SiteSetting) {
        let (mut context, slots) = self.split();
        context.state.site.put(context.app, id, setting);
        if !matches!(id, SiteSettingId::Curve(_)) {
            context.rework_calendars(slots);
        }
    }
}

fn logged(setting: &SiteSetting) -> String {
    let text = setting.to_string();
    match text.char_indices().nth(MAX_LOGGED_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
