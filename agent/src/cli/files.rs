//! Reading and writing single files, with errors that name the file.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use plantroom_core::code_page::{self, CodePage, Doubt};
use plantroom_core::text::DecodeError;
use plantroom_core::{graphic, image, text};

/// Reads a text in whichever encoding an editor has saved it.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path, image::MAX_SIZE)?;
    text::decode(&bytes).with_context(|| path.display().to_string())
}

/// Reads a CSV file in the code page that the user has named. With none, it also says what is in doubt.
pub fn read_table(path: &Path, code_page: Option<CodePage>) -> Result<(String, Option<Doubt>)> {
    let bytes = read_bytes(path, image::MAX_SIZE)?;
    if let Some(code_page) = code_page {
        return Ok((code_page.decode(&bytes).with_context(|| path.display().to_string())?, None));
    }
    let text = text::decode(&bytes).map_err(|cause| match cause {
        DecodeError::Damaged { .. } => anyhow!("{}: {cause}, or give --code-page", path.display()),
        _ => anyhow!("{}: {cause}", path.display()),
    })?;
    let doubt = code_page::doubt(&bytes, &text);
    Ok((text, doubt))
}

/// Reads the file that has `path` in the project in `folder`, as the text that the project holds for it.
pub fn read_project_file(folder: &Path, path: &str) -> Result<String> {
    if !graphic::is_graphic(path) {
        return read_text(&folder.join(path));
    }
    let bytes = read_bytes(&folder.join(path), graphic::MAX_SIZE)?;
    Ok(graphic::to_text(path, &bytes)?)
}

/// Reads at most one byte past `max_size`, so that a decoder can refuse a larger file without it filling the memory.
pub fn read_bytes(path: &Path, max_size: usize) -> Result<Vec<u8>> {
    let cannot_read = || format!("cannot read {}", path.display());
    let file = File::open(path).with_context(cannot_read)?;
    let mut bytes = Vec::new();
    file.take(max_size as u64 + 1).read_to_end(&mut bytes).with_context(cannot_read)?;
    Ok(bytes)
}

pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}
