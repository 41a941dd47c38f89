//! What a project's scripts offer, for the forms that write its project file. Nothing is compiled for this.

use plantroom_base::project::Project;
use plantroom_model::app::Presentation;

use crate::diagram::translate::Translations;
use crate::family::sources::Sources;
use crate::script::library::FoundDeviceType;
use crate::ultra::lookup::unused;

/// A `DEVICETYPE` that a project offers.
#[derive(Clone, Debug, PartialEq)]
pub struct DeviceType {
    /// The path of its file.
    pub source: String,
    pub name: String,
    pub parameters: Vec<String>,
    pub telegrams: Vec<String>,
    /// For each of `telegrams`, what `NAMED` calls it. The description is empty where it has no such name.
    pub telegram_titles: Vec<Presentation>,
}

/// The name and the file of each application that no other one uses.
pub fn top_applications(project: &Project) -> Vec<(String, String)> {
    let translations = Translations::of(project);
    let applications = Sources::new(project, &translations).library.applications();
    let tops = unused(&applications).into_iter();
    tops.map(|top| (top.name().to_owned(), top.file.path.to_owned())).collect()
}

/// Each `DEVICETYPE` that the project offers.
pub fn device_types(project: &Project) -> Vec<DeviceType> {
    // A diagram holds no device type, so none is translated.
    let translations = Translations::default();
    let found = Sources::new(project, &translations).library.device_types();
    found.iter().map(outline).collect()
}

fn outline(found: &FoundDeviceType) -> DeviceType {
    let model = found.syntax();
    DeviceType {
        source: found.file.path.to_owned(),
        name: model.name.text.to_owned(),
        parameters: model.parameter_names().map(str::to_owned).collect(),
        telegrams: model.telegrams.iter().map(|telegram| telegram.name.text.to_owned()).collect(),
        telegram_titles: model.telegrams.iter().map(|telegram| telegram.title.clone()).collect(),
    }
}
