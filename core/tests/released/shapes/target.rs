//! The shapes of `plantroom_core::target`.

use super::*;

const _: &str = target::NO_APP;

fn target_fields(this: target::Target) {
    let _: image::Image = this.image;
    let _: runtime::Runtime = this.runtime;
}

fn target_new(image: image::Image, start: time::WallTime) -> target::Target {
    target::Target::new(image, start)
}

fn target_replace(this: &mut target::Target, image: image::Image) {
    target::Target::replace(this, image)
}

fn target_perform(
    this: &mut target::Target,
    command: &protocol::Command,
    by: &str,
) -> Result<protocol::Answer, String> {
    target::Target::perform(this, command, by)
}

fn target_catalog(this: &target::Target) -> protocol::Catalog {
    target::Target::catalog(this)
}

fn target_frame(this: &target::Target) -> protocol::Frame {
    target::Target::frame(this)
}

fn target_traits(this: target::Target) -> impl Send + Clone + std::fmt::Debug {
    this
}
