//! The shapes of `plantroom_core::image`.

use super::*;

const _: u32 = image::FORMAT;

const _: usize = image::MAX_SIZE;

fn image_new(project: &project::Project, app: app::App) -> Result<image::Image, image::ImageError> {
    image::Image::new(project, app)
}

fn image_open(bytes: &[u8]) -> Result<image::Image, image::ImageError> {
    image::Image::open(bytes)
}

fn image_bytes<'this>(this: &'this image::Image) -> &'this [u8] {
    image::Image::bytes(this)
}

fn image_app<'this>(this: &'this image::Image) -> &'this std::sync::Arc<app::VerifiedApp> {
    image::Image::app(this)
}

fn image_fingerprint(this: &image::Image) -> String {
    image::Image::fingerprint(this)
}

fn image_project(this: &image::Image) -> project::Project {
    image::Image::project(this)
}

fn image_traits(this: image::Image) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn image_error_variants() -> Vec<image::ImageError> {
    vec![
        image::ImageError::NotAnImage,
        image::ImageError::TooLarge,
        image::ImageError::UnknownFormat(any::<u32>()),
        image::ImageError::Checksum,
        image::ImageError::Unreadable,
        image::ImageError::Path(any::<String>()),
        image::ImageError::Unsound(any::<vm::Flaw>()),
    ]
}

fn image_error_traits(
    this: image::ImageError,
) -> impl Send + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display {
    this
}

fn call_is_image(bytes: &[u8]) -> bool {
    image::is_image(bytes)
}

fn call_encode(project: &project::Project, app: &app::App) -> Result<Vec<u8>, image::ImageError> {
    image::encode(project, app)
}

fn call_check_sum(bytes: &[u8]) -> Result<(u32, &[u8]), image::ImageError> {
    image::check_sum(bytes)
}
