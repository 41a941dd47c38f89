//! The picture editor's signals. They outlive its views, so the clipboard lasts from one picture to the next.

use std::collections::{BTreeMap, BTreeSet};

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::diagram::Rectangle;
use plantroom_core::graphic;
use plantroom_core::picture::{GRID, Picture, Spot, Symbol};
use plantroom_core::project::Project;

use crate::canvas::{SurfaceBounds, Viewport};
use crate::ide::Ide;
use crate::workspace::Workspace;

/// The one picture editor of the window. It is a set of handles, so it is copied freely into closures.
#[derive(Clone, Copy)]
pub struct PictureEditor {
    pub(super) ide: Ide,
    /// The file on show, while there is one.
    pub(super) path: Memo<Option<String>>,
    /// None also where the file cannot be read.
    pub(super) picture: Memo<Option<Picture>>,
    /// The URL of each graphic that can be shown, by its path.
    pub(super) graphics: Memo<BTreeMap<String, String>>,
    /// The names of symbols.
    pub(super) selection: RwSignal<BTreeSet<String>>,
    pub(super) viewport: RwSignal<Viewport>,
    pub(super) gesture: RwSignal<Gesture>,
    /// What the gesture has made of some symbols so far, by their names. The file has not changed yet.
    pub(super) reshaped: RwSignal<BTreeMap<String, Symbol>>,
    /// The pipe or the duct that is being drawn. Its last point follows the pointer.
    pub(super) sketch: RwSignal<Option<Symbol>>,
    pub(super) side_tab: RwSignal<SideTab>,
    pub(super) clipboard: StoredValue<Vec<Symbol>>,
    pub(super) surface: NodeRef<leptos::html::Div>,
}

/// What the pointer is doing while it is pressed.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Gesture {
    #[default]
    None,
    /// `last` is in the window.
    Pan {
        last: Spot,
    },
    Band {
        from: Spot,
        to: Spot,
    },
    Move {
        from: Spot,
    },
    Resize {
        from: Spot,
    },
    /// Moves the point with this index, of the selected pipe or duct.
    Bend {
        index: usize,
    },
}

/// The tabs beside the sheet. Each is labelled with its name.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
pub enum SideTab {
    Symbols,
    Values,
    Live,
}

impl PictureEditor {
    /// Makes the editor, for the views below the current one to [`get`](Self::get).
    pub fn provide(ide: Ide) {
        let workspace = ide.workspace;
        let path = Memo::new(move |_| workspace.shows_picture().then(|| workspace.path.get()));
        let picture = Memo::new(move |_| {
            let path = path.get()?;
            let survey = workspace.survey.read();
            survey.app.pictures.iter().find(|picture| picture.path == path).cloned()
        });
        // A memo of its own, so that a graphic is not encoded again at each change to another file.
        let graphic_files = Memo::new(move |_| graphic_files(workspace));
        provide_context(Self {
            ide,
            path,
            picture,
            graphics: Memo::new(move |_| addresses(&graphic_files.read())),
            selection: RwSignal::default(),
            viewport: RwSignal::new(Viewport::HOME),
            gesture: RwSignal::default(),
            reshaped: RwSignal::default(),
            sketch: RwSignal::default(),
            side_tab: RwSignal::new(SideTab::Symbols),
            clipboard: StoredValue::default(),
            surface: NodeRef::new(),
        });
    }

    /// For a component, while it is being built.
    pub fn get() -> Self {
        expect_context()
    }

    /// Whether what is open is a picture on the sheet.
    pub fn is_shown(self) -> bool {
        self.path.read().is_some()
    }

    /// Every symbol, as the gesture has left it.
    pub(super) fn shown_symbols(self) -> Vec<Symbol> {
        let picture = self.picture.read();
        let reshaped = self.reshaped.read();
        let symbols = picture.iter().flat_map(|picture| &picture.symbols);
        symbols.map(|symbol| reshaped.get(&symbol.name).unwrap_or(symbol).clone()).collect()
    }

    /// As the file has them.
    pub(super) fn selected(self) -> Vec<Symbol> {
        let picture = self.picture.read();
        let selection = self.selection.read();
        let symbols = picture.iter().flat_map(|picture| &picture.symbols);
        symbols.filter(|symbol| selection.contains(&symbol.name)).cloned().collect()
    }

    /// The selected symbol, where there is just one.
    pub(super) fn only_selected(self) -> Option<Symbol> {
        let mut selected = self.selected();
        if selected.len() == 1 { selected.pop() } else { None }
    }

    pub(super) fn select_only(self, name: &str) {
        self.selection.set(BTreeSet::from([name.to_owned()]));
    }

    /// Sends the keys to the sheet.
    pub(super) fn focus(self) {
        if let Some(surface) = self.surface.get_untracked() {
            // It fails only for an element that cannot have the focus.
            let _ = surface.focus();
        }
    }

    /// The picture's spot under the pointer.
    pub(super) fn spot_under(self, event: &MouseEvent) -> Spot {
        let (x, y) = SurfaceBounds::of(self.surface).place_of(event);
        self.viewport.get_untracked().to_sheet(x, y)
    }

    /// Keeps the middle of the surface still.
    pub(super) fn zoom(self, factor: f64) {
        let surface = SurfaceBounds::of(self.surface);
        self.viewport.write().zoom_about(factor, surface.width / 2.0, surface.height / 2.0);
    }

    /// Brings the whole picture into view.
    pub(super) fn fit(self) {
        let size = self.picture.read_untracked().as_ref().map(|picture| picture.size);
        let area = Rectangle::between((0, 0), size.unwrap_or(Picture::USUAL_SIZE)).grown(GRID);
        self.viewport.set(Viewport::fitting(area, SurfaceBounds::of(self.surface)));
    }
}

fn graphic_files(workspace: Workspace) -> Project {
    let project = workspace.project.read();
    let graphics = project.iter().filter(|file| graphic::is_graphic(file.path));
    Project::of(graphics.map(|file| (file.path, file.text)))
}

fn addresses(graphics: &Project) -> BTreeMap<String, String> {
    let mut addresses = BTreeMap::new();
    for file in graphics.iter() {
        if let Ok(address) = graphic::address(graphics, file.path) {
            addresses.insert(file.path.to_owned(), address);
        }
    }
    addresses
}
