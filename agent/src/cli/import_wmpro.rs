//! `plantroom import-wmpro`: makes a project of a WMPro's backup and its scripts, and says what it left out.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plantroom_core::wmpro_http::{self, ImportChoices};

use super::files::read_text;
use super::project_folder::{self, Existing};

#[derive(clap::Args)]
pub struct Options {
    /// The controller's backup.par
    #[arg(value_name = "BACKUP")]
    backup: PathBuf,
    /// Its scripts [default: the .gps and .gpss files beside the backup]
    #[arg(value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// The folder for the new project
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The plant's time zone, like Europe/Stockholm [default: UTC]
    #[arg(long, value_name = "ZONE")]
    timezone: Option<String>,
}

/// Writes the project, and then fails if any line could not be read.
pub fn run(options: &Options) -> Result<()> {
    let path = options.backup.display();
    let backup = read_text(&options.backup)?;
    let paths = if options.scripts.is_empty() {
        scripts_beside(&options.backup)
    } else {
        options.scripts.clone()
    };
    let mut scripts = Vec::new();
    for script in paths {
        scripts.push((script.to_string_lossy().into_owned(), read_text(&script)?));
    }
    let choices =
        ImportChoices { scripts, time_zone: options.timezone.clone().unwrap_or_default() };
    let import = wmpro_http::import(&backup, &choices).with_context(|| path.to_string())?;
    project_folder::write(&import.project, &options.output, Existing::Refuse)?;

    eprintln!("imported {} of the lines", import.applied);
    for left_out in &import.left_out {
        let what = &left_out.parameters;
        if left_out.is_harmless {
            eprintln!("note: left out {what}: {}", left_out.reason);
        } else {
            eprintln!(
                "{path}:{}: {}: {}",
                left_out.lines,
                format!("left out {what}").trim_end(),
                left_out.reason
            );
        }
    }
    for note in &import.notes {
        eprintln!("note: {note}");
    }
    ensure!(
        import.unread == 0,
        "{} of the lines could not be read, and are left out",
        import.unread
    );
    Ok(())
}

/// A folder that cannot be read counts as empty.
fn scripts_beside(backup: &Path) -> Vec<PathBuf> {
    let folder =
        backup.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let paths = entries.filter_map(|entry| Some(entry.ok()?.path()));
    paths.filter(|path| path.is_file() && wmpro_http::is_script(&path.to_string_lossy())).collect()
}
