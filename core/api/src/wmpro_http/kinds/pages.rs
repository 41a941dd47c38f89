//! Summary pages, which are the project's summaries, and overviews, which are its pictures.
//!
//! The manual gives no parameters for what is on a page, so only the names are served.

use plantroom_assist::edit::Edit;
use plantroom_assist::picture::blank;
use plantroom_model::app::Picture;

use crate::wmpro_http::cells::{Cells, one_number};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::Item;
use crate::wmpro_http::numbers::{flag, overview, summary};
use crate::wmpro_http::parameters::Parameters;
use crate::wmpro_http::view::{View, title};

impl<'t> View<'t> {
    pub(in crate::wmpro_http) fn page_values(&self, number: u16, item: Item) -> Option<Cells> {
        let values = match number {
            summary::NAME => title(item, &self.summary_title(item).unwrap_or_default()),
            overview::NAME => title(item, self.picture(item).map_or("", |picture| &picture.title)),
            overview::IMAGE => one_number(item.number),
            // A picture follows its values every second.
            overview::REFRESH => one_number(1),
            _ => return None,
        };
        Some(values)
    }

    pub(in crate::wmpro_http) fn summary_title(&self, item: Item) -> Option<String> {
        self.titled(item, summary::NAME, self.manifest().keys(&["summaries"]))
    }

    /// The file `overview-2.picture` is number 2. The other pictures take the free numbers.
    pub(in crate::wmpro_http) fn picture(&self, item: Item) -> Option<&'t Picture> {
        let pictures = &self.app().pictures;
        let own = |item| pictures.iter().find(|picture| picture.path == picture_path(item));
        let is_free =
            |picture: &&Picture| item.kind.items().all(|item| picture.path != picture_path(item));
        own(item).or_else(|| {
            pictures.iter().filter(is_free).nth(item.place_among_free(|item| own(item).is_some()))
        })
    }

    /// Which of `titles` the object is. One whose name has been written keeps its number by that name, and the others
    /// take the free numbers in their order.
    pub(super) fn titled(
        &self,
        item: Item,
        name_number: u16,
        titles: Vec<String>,
    ) -> Option<String> {
        let claim = |item| self.kept(name_number, item).map(|cells| cells.join(";"));
        if let Some(claimed) = claim(item) {
            return titles.into_iter().find(|title| *title == claimed);
        }
        let claimed: Vec<_> = item.kind.items().filter_map(claim).collect();
        let place = item.place_among_free(|item| claim(item).is_some());
        titles.into_iter().filter(|title| !claimed.contains(title)).nth(place)
    }
}

pub fn state_summary(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    refuse_removal(parameters)?;
    let old = parameters.view.summary_title(parameters.item);
    let new = parameters.text(summary::NAME);
    if draft.edit.get(&["summaries", &new]).is_some() {
        return Err(WriteError::NameTaken(new));
    }
    match old {
        Some(old) => draft.rename("summaries", &old, &new),
        None => draft.edit.add(&["summaries", &new]),
    }
    draft.keep(parameters, summary::NAME);
    Ok(())
}

pub fn state_overview(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    refuse_removal(parameters)?;
    let name = parameters.text(overview::NAME);
    let picture = parameters.view.picture(parameters.item);
    let path =
        picture.map_or_else(|| picture_path(parameters.item), |picture| picture.path.clone());
    let text = draft.project.files.entry(path).or_insert_with(|| blank(&name));
    let mut edit =
        Edit::parse(text).map_err(|error| WriteError::DoesNotCompile(error.to_string()))?;
    edit.set(&[], "title", name);
    *text = edit.text();
    Ok(())
}

/// A page that is switched off on a WMPro keeps its rows. Here it would lose them.
fn refuse_removal(parameters: &Parameters) -> Result<(), WriteError> {
    if parameters.written_flag(flag::USED) == Some(false) {
        return Err(WriteError::MustBe("1, since a page is removed in the IDE"));
    }
    Ok(())
}

fn picture_path(item: Item) -> String {
    format!("overview-{}.picture", item.number)
}
