//! Builds the folders under `examples/` into the IDE.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../examples");
    let mut table = String::from("&[");
    for folder in sorted(Path::new("../examples"))? {
        write!(table, "({:?}, &[", folder.file_name().unwrap_or_default())?;
        for file in sorted(&folder)? {
            write!(
                table,
                "({:?}, {:?}),",
                file.file_name().unwrap_or_default(),
                fs::read_to_string(&file)?
            )?;
        }
        table.push_str("]),");
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), table + "]")?;
    Ok(())
}

fn sorted(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
