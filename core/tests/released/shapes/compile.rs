//! The shapes of `plantroom_core::compile`.

use super::*;

fn compilation_fields(this: compile::Compilation) {
    let _: Option<image::Image> = this.image;
    let _: Option<image::Image> = this.simulated;
    let _: Vec<diagnostic::Diagnostic> = this.diagnostics;
}

fn compilation_traits(this: compile::Compilation) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn call_compile(project: &project::Project) -> compile::Compilation {
    compile::compile(project)
}
