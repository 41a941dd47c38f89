//! Plant pictures: symbols on a sheet, and the values that each of them shows. Nothing here changes what an app does.

use plantroom_base::named;
use serde::{Deserialize, Serialize};

/// Right and down, or a width and a height, in the picture's own units.
pub type Spot = (i32, i32);

/// A page for operators that shows the plant as a drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// Its file in the project, by which links know it.
    pub path: String,
    pub title: String,
    pub size: Spot,
    /// In the order in which they are drawn, so the last is on top.
    pub symbols: Vec<Symbol>,
}

/// One thing in a picture. Values are given by their full names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    /// Its key in the file.
    pub name: String,
    pub kind: SymbolKind,
    /// Its middle. A pipe or a duct has `points` in place of this, `size` and `turn`.
    pub at: Spot,
    /// Before it is turned.
    pub size: Spot,
    /// Clockwise: 0, 90, 180 or 270 degrees.
    pub turn: i32,
    pub points: Vec<Spot>,
    pub is_dashed: bool,
    /// Whether the last of `points` has an arrowhead.
    pub has_arrow: bool,
    pub label: String,
    pub label_side: LabelSide,
    /// It runs, or is open, while this is not 0.
    pub run: Option<String>,
    /// How far it is open or filled.
    pub position: Option<String>,
    /// The values of `position` for shut and for fully open.
    pub range: (i32, i32),
    /// A number to show beside it.
    pub value: Option<String>,
    /// It is in alarm while this is not 0.
    pub alarm: Option<String>,
    /// Further values that a tap opens.
    pub more: Vec<String>,
    pub link: Option<PictureLink>,
    /// The path of the graphic that it shows.
    pub file: Option<String>,
    /// All that puts it in alarm, as the compiler finds it: `alarm`, and each alarm that is or watches one of its
    /// values. A link has those of the picture that it leads to.
    pub alarms: Vec<String>,
}

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", const_into_str)]
pub enum SymbolKind {
    Boiler,
    HeatPump,
    Exchanger,
    Tank,
    Pump,
    Valve,
    MixingValve,
    Damper,
    Fan,
    Coil,
    Filter,
    Sensor,
    Meter,
    Lamp,
    Switch,
    Room,
    Value,
    Pipe,
    Duct,
    Text,
    Link,
    Image,
}

/// Where a symbol's label and its reading stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", const_into_str)]
pub enum LabelSide {
    Below,
    Above,
    Left,
    Right,
    Inside,
}

/// The page that a link leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PictureLink {
    /// By its path.
    Picture(String),
    /// By its title.
    Summary(String),
}

impl Picture {
    pub const USUAL_SIZE: Spot = (480, 400);
    pub const MAX_SYMBOLS: usize = 1000;
    /// No coordinate and no length is greater.
    pub const MAX_LENGTH: i32 = 10_000;
    /// No width and no height is smaller.
    pub const MIN_LENGTH: i32 = 10;

    /// Whether the file is a picture, by its name.
    pub fn owns_path(path: &str) -> bool {
        plantroom_base::project::has_extension(path, &["picture"])
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.iter().find(|symbol| symbol.name == name)
    }
}

impl Symbol {
    /// For a position in per cent.
    pub const USUAL_RANGE: (i32, i32) = (0, 100);
    pub const MAX_POINTS: usize = 100;
    pub const MAX_MORE: usize = 20;

    /// As the file means it where it gives only the kind. It has no name yet.
    pub fn new(kind: SymbolKind) -> Self {
        Self {
            name: String::new(),
            kind,
            at: (0, 0),
            size: kind.usual_size(),
            turn: 0,
            points: Vec::new(),
            is_dashed: false,
            has_arrow: false,
            label: String::new(),
            label_side: kind.usual_label_side(),
            run: None,
            position: None,
            range: Self::USUAL_RANGE,
            value: None,
            alarm: None,
            more: Vec::new(),
            link: None,
            file: None,
            alarms: Vec::new(),
        }
    }

    /// The names of the values that it is bound to.
    pub fn values(&self) -> impl Iterator<Item = &String> {
        let single = [&self.run, &self.position, &self.value, &self.alarm];
        single.into_iter().flatten().chain(&self.more)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let single = [&mut self.run, &mut self.position, &mut self.value, &mut self.alarm];
        single.into_iter().flatten().chain(&mut self.more)
    }
}

impl SymbolKind {
    /// As a picture's file writes them, in the order of the editor's palette.
    pub const NAMES: [(&str, Self); 22] = named![
        Self::Boiler,
        Self::HeatPump,
        Self::Exchanger,
        Self::Tank,
        Self::Pump,
        Self::Valve,
        Self::MixingValve,
        Self::Damper,
        Self::Fan,
        Self::Coil,
        Self::Filter,
        Self::Sensor,
        Self::Meter,
        Self::Lamp,
        Self::Switch,
        Self::Room,
        Self::Value,
        Self::Pipe,
        Self::Duct,
        Self::Text,
        Self::Link,
        Self::Image,
    ];

    /// Like `Heat pump`.
    pub fn title(self) -> String {
        let words = self.into_str().replace('_', " ");
        let (first, rest) = words.split_at(1);
        first.to_uppercase() + rest
    }

    /// Whether it runs through points, and has no outline.
    pub fn is_line(self) -> bool {
        matches!(self, Self::Pipe | Self::Duct)
    }

    /// Whether values can be bound to it. A pipe or a duct takes only `run`.
    pub fn takes_values(self) -> bool {
        !matches!(self, Self::Text | Self::Link | Self::Image)
    }

    /// A lower layer is drawn first, so pipes pass under the plant and over the rooms.
    pub fn layer(self) -> u8 {
        match self {
            Self::Image => 0,
            Self::Room => 1,
            Self::Duct => 2,
            Self::Pipe => 3,
            _ => 4,
        }
    }

    pub fn usual_size(self) -> Spot {
        match self {
            Self::Boiler => (60, 80),
            Self::HeatPump | Self::Exchanger => (60, 60),
            Self::Tank => (60, 100),
            Self::Coil | Self::Filter => (24, 40),
            Self::Sensor => (20, 20),
            Self::Room => (120, 100),
            Self::Value => (140, 50),
            Self::Text => (120, 20),
            Self::Link => (140, 40),
            Self::Image => (200, 160),
            _ => (40, 40),
        }
    }

    pub fn usual_label_side(self) -> LabelSide {
        match self {
            Self::Sensor => LabelSide::Above,
            Self::Room | Self::Value | Self::Text | Self::Link => LabelSide::Inside,
            _ => LabelSide::Below,
        }
    }
}

impl LabelSide {
    /// As a picture's file writes them.
    pub const NAMES: [(&str, Self); 5] =
        named![Self::Below, Self::Above, Self::Left, Self::Right, Self::Inside];
}

impl PictureLink {
    /// From what the file gives as `to`.
    pub fn to(page: &str) -> Self {
        if Picture::owns_path(page) {
            Self::Picture(page.to_owned())
        } else {
            Self::Summary(page.to_owned())
        }
    }

    /// The opposite of [`Self::to`].
    pub fn page(&self) -> &str {
        match self {
            Self::Picture(page) | Self::Summary(page) => page,
        }
    }
}
