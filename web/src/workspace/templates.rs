//! The files that are built into the IDE: examples, standard blocks, and what a new file starts as.

use plantroom_core::diagram;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{File, MANIFEST, Project};

/// The folders under `examples/`, which `build.rs` lists.
pub const EXAMPLES: &[Example] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// A project that is built into the IDE.
pub struct Example {
    folder: &'static str,
    /// Each file's path and text.
    files: &'static [(&'static str, &'static str)],
}

/// The kinds of source file that the IDE can start. A part is used by a program, and is not one.
#[derive(Clone, Copy, PartialEq)]
pub enum ApplicationKind {
    Program,
    Part,
    DrawnProgram,
    DrawnPart,
    /// An empty OpenBAS script.
    Ladder,
}

/// What a browser with no project opens.
pub fn first_project() -> Project {
    let heating = EXAMPLES.iter().find(|example| example.folder == "heating");
    heating.map(Example::project).unwrap_or_default()
}

/// A project with one program that does next to nothing.
pub fn blank_project(name: &str) -> Project {
    let mut manifest = Edit::new_project(name);
    manifest.set(&["programs", "Main"], "source", "main.upg");
    Project::of([(MANIFEST, &*manifest.text()), ("main.upg", &*application_outline("Main"))])
}

/// One of the files of standard blocks, which every project can use and none holds.
pub fn standard_block_file(path: &str) -> Option<File<'static>> {
    diagram::library::files().map(|(_, file)| file).find(|file| file.path == path)
}

impl Example {
    pub fn project(&self) -> Project {
        Project::of(self.files.iter().copied())
    }
}

impl ApplicationKind {
    /// Whether it gets an entry in the project file, and so runs by itself.
    pub fn is_program(self) -> bool {
        matches!(self, Self::Program | Self::DrawnProgram | Self::Ladder)
    }

    /// The path of a new application's file.
    pub fn path_for(self, name: &str) -> String {
        let extension = match self {
            Self::Program | Self::Part => "upg",
            Self::DrawnProgram | Self::DrawnPart => "fbd",
            // All numbered scripts of one folder are one program.
            Self::Ladder => return format!("{}/script_1.txt", name.to_lowercase()),
        };
        format!("{}.{extension}", name.to_lowercase())
    }

    /// The text that a new application starts with.
    pub fn text_for(self, name: &str) -> String {
        match self {
            Self::Program | Self::Part => application_outline(name),
            Self::DrawnProgram | Self::DrawnPart => diagram::blank(name),
            Self::Ladder => String::new(),
        }
    }
}

fn application_outline(name: &str) -> String {
    format!(
        "APPLICATION {name}
  INPUTS In;
  OUTPUTS Out;

  ROUTINE Control
  BEGIN
    Out <- In;
  END;
END APPLICATION;
"
    )
}
