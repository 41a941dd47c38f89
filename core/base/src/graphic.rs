//! Uploaded floor plans and photos. They are called graphics here, since an image is a compiled app.
//!
//! A project's files are text. So an SVG is held as it is, and any other graphic in base64. On a disk and in a zip
//! each is the ordinary file. A client is never given the file itself, but an [`address`] that cannot run a script.

use std::borrow::Cow;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::project::{Project, has_extension};
use crate::text;

/// The largest graphic, in bytes.
pub const MAX_SIZE: usize = 1_000_000;
/// How large a project's graphics may be together. Each hour of a recording holds a copy of the project, and the IDE
/// must still be able to fetch a day of them.
pub const MAX_TOTAL_SIZE: usize = 1_500_000;

const RASTER_EXTENSIONS: [&str; 5] = ["png", "jpg", "jpeg", "gif", "webp"];
/// What the text of a graphic that is not an SVG starts with.
const BASE64_MARK: &str = "base64,";
/// For an SVG that states no size.
const USUAL_SVG_SIZE: (f64, f64) = (800.0, 600.0);

/// Why a file cannot be shown as a floor plan or a photo.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GraphicError {
    #[error(
        "`{0}` is too large: an image may have at most 1 MB; save it with fewer pixels, or as a JPEG"
    )]
    TooLarge(String),
    #[error(
        "the project's images are too large: they may have at most 1.5 MB together; delete one, or make it smaller"
    )]
    TooLargeTogether,
    #[error("`{0}` is not a PNG, JPEG, GIF, WebP or SVG image")]
    UnknownKind(String),
    #[error("the project has no image `{0}`")]
    Missing(String),
}

/// By the file's name alone.
pub fn is_graphic(path: &str) -> bool {
    is_svg(path) || is_raster(path)
}

/// Whether it is a graphic that has no text to read or to edit.
pub fn is_raster(path: &str) -> bool {
    has_extension(path, &RASTER_EXTENSIONS)
}

/// The text that a project holds for a graphic's bytes. Whether they show anything is for [`check`] to say.
pub fn to_text(path: &str, bytes: &[u8]) -> Result<String, GraphicError> {
    if bytes.len() > MAX_SIZE {
        return Err(GraphicError::TooLarge(path.to_owned()));
    }
    if is_svg(path) {
        return text::decode(bytes, |_| false)
            .map_err(|_| GraphicError::UnknownKind(path.to_owned()));
    }
    Ok(format!("{BASE64_MARK}{}", BASE64_STANDARD.encode(bytes)))
}

/// What any file of a project is on a disk.
pub fn to_bytes<'t>(path: &str, text: &'t str) -> Cow<'t, [u8]> {
    if is_raster(path)
        && let Some(encoded) = text.strip_prefix(BASE64_MARK)
        && let Ok(bytes) = BASE64_STANDARD.decode(encoded)
    {
        return Cow::Owned(bytes);
    }
    Cow::Borrowed(text.as_bytes())
}

/// Checks a graphic's size, and that it starts as one of the known kinds does.
pub fn check(path: &str, text: &str) -> Result<(), GraphicError> {
    media_type(path, text).map(|_| ())
}

/// Checks the project against [`MAX_TOTAL_SIZE`].
pub fn check_total_size<L>(project: &Project<L>) -> Result<(), GraphicError> {
    let graphics = project.iter().filter(|file| is_graphic(file.path));
    let total: usize = graphics.map(|file| size_on_disk(file.text)).sum();
    if total > MAX_TOTAL_SIZE { Err(GraphicError::TooLargeTogether) } else { Ok(()) }
}

/// A `data:` URL that shows one of the project's graphics. It runs no script, even where it is opened as a page.
pub fn address<L>(project: &Project<L>, path: &str) -> Result<String, GraphicError> {
    let text = match project.files.get(path) {
        Some(text) if is_graphic(path) => text,
        _ => return Err(GraphicError::Missing(path.to_owned())),
    };
    let media_type = media_type(path, text)?;
    if is_svg(path) {
        return Ok(framed_svg(text));
    }
    Ok(format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(to_bytes(path, text))))
}

fn is_svg(path: &str) -> bool {
    has_extension(path, &["svg"])
}

fn size_on_disk(text: &str) -> usize {
    match text.strip_prefix(BASE64_MARK) {
        Some(encoded) => encoded.trim_end_matches('=').len() * 3 / 4,
        None => text.len(),
    }
}

/// The first bytes decide, since a photo's name often has the wrong extension.
fn media_type(path: &str, text: &str) -> Result<&'static str, GraphicError> {
    if size_on_disk(text) > MAX_SIZE {
        return Err(GraphicError::TooLarge(path.to_owned()));
    }
    if is_svg(path) && text.contains("<svg") {
        return Ok("image/svg+xml");
    }
    let encoded_start = text.strip_prefix(BASE64_MARK).and_then(|encoded| encoded.get(..16));
    let start = BASE64_STANDARD.decode(encoded_start.unwrap_or_default()).unwrap_or_default();
    match start[..] {
        [0x89, b'P', b'N', b'G', ..] => Ok("image/png"),
        [0xFF, 0xD8, 0xFF, ..] => Ok("image/jpeg"),
        [b'G', b'I', b'F', b'8', ..] => Ok("image/gif"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P'] => Ok("image/webp"),
        _ => Err(GraphicError::UnknownKind(path.to_owned())),
    }
}

/// An SVG of our own, with the user's as an image inside it.
///
/// A browser runs an SVG's scripts where that is the page, and never where it is an image. Nor does it then fetch
/// anything for it. Only base64 and two numbers of the user's file reach the frame, so there is nothing to filter.
fn framed_svg(svg: &str) -> String {
    let (width, height) = svg_size(svg).unwrap_or(USUAL_SVG_SIZE);
    let size = format!("width='{width}' height='{height}'");
    let inner = BASE64_STANDARD.encode(without_declaration(svg));
    let frame = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' {size} viewBox='0 0 {width} {height}'>\
         <image {size} href='data:image/svg+xml;base64,{inner}'/></svg>"
    );
    let escaped = frame.replace('<', "%3C").replace('>', "%3E").replace(' ', "%20");
    format!("data:image/svg+xml,{escaped}")
}

/// The text is UTF-8 by now, whatever encoding its XML declaration names.
fn without_declaration(svg: &str) -> &str {
    let declaration =
        svg.trim_start().strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    declaration.map_or(svg, |(_, after)| after)
}

fn svg_size(svg: &str) -> Option<(f64, f64)> {
    let (_, from_root) = svg.split_once("<svg")?;
    let (root, _) = from_root.split_once('>')?;
    let root = root.replace(char::is_whitespace, " ");
    if let [_, _, width, height] = numbers_of(&root, "viewBox")[..] {
        return sound_size(width, height);
    }
    sound_size(*numbers_of(&root, "width").first()?, *numbers_of(&root, "height").first()?)
}

fn sound_size(width: f64, height: f64) -> Option<(f64, f64)> {
    let is_sound = |length: f64| (1.0..1e6).contains(&length);
    if is_sound(width) && is_sound(height) { Some((width, height)) } else { None }
}

/// The numbers in one attribute of a tag, without their units.
fn numbers_of(tag: &str, attribute: &str) -> Vec<f64> {
    let Some((_, after)) = tag.split_once(&format!(" {attribute}=")) else { return Vec::new() };
    let value = after.split(['"', '\'']).nth(1).unwrap_or_default();
    let words = value.split([' ', ',']);
    words.filter_map(|word| word.trim_end_matches(char::is_alphabetic).parse().ok()).collect()
}
