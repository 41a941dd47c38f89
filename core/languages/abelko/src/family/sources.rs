//! Puts a project's files of all three languages into one library.

use plantroom_base::project::Project;

use crate::diagram::translate::Translations;
use crate::dialect::Dialect;
use crate::script::library::Library;
use crate::ultra;
use crate::wmpro::files::WmproFiles;

/// A project's parsed files. They borrow its text, and that of its diagrams' scripts.
pub struct Sources<'a> {
    pub library: Library<'a>,
    pub wmpro: WmproFiles<'a>,
}

impl<'a> Sources<'a> {
    /// WMPro's files are parsed at once, since any script may use their device types. Any other file is parsed as
    /// UltraScript when it is first asked for.
    pub fn new(project: &'a Project, translations: &'a Translations) -> Self {
        let mut library = Library::new(project, ultra::parser::parse);
        let mut wmpro = WmproFiles::default();
        for file in project.iter() {
            if let Some(script) = translations.script(file) {
                library.add_drawn(file.id, script);
            } else if Dialect::of_path(file.path) == Some(Dialect::Wmpro) {
                wmpro.add(file, &mut library);
            }
        }
        Self { library, wmpro }
    }
}
