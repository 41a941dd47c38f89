//! What the IDE does with a project apart from running it: explaining, completing and renaming names, editing the
//! project file and diagrams, and the wizard that writes new projects.

pub mod canvas;
pub mod edit;
pub mod survey;
pub mod wizard;
