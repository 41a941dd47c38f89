//! The recording's ring of files. Each is a whole recording of one stretch, so the oldest can simply be deleted.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{Result, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::PathBuf;
use std::time::Duration;

use plantroom_core::replay;

/// A busy bus may fill this before the ring's time is up.
const MAX_TOTAL: u64 = replay::MAX_SIZE as u64 * 3 / 4;

pub struct Reel {
    folder: PathBuf,
    keeps: Duration,
    /// None after a failed write, since what followed it could not be replayed.
    open: Option<File>,
}

struct Stretch {
    number: u64,
    size: u64,
    /// Since it was last written.
    age: Duration,
}

impl Reel {
    pub fn new(folder: PathBuf, keeps: Duration) -> Self {
        Self { folder, keeps, open: None }
    }

    /// `start` makes the first chunks, and is told whether the stretch before is whole.
    pub fn begin(&mut self, start: impl FnOnce(bool) -> Vec<u8>) -> Result<()> {
        let bytes = [replay::header(), start(self.open.take().is_some())].concat();
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let (stretches, mut total) = (self.stretches(), 0);
        for stretch in stretches.iter().rev() {
            total += stretch.size;
            if stretch.age > self.keeps || total > MAX_TOTAL {
                fs::remove_file(self.path(stretch.number))?;
            }
        }
        let path = self.path(stretches.last().map_or(1, |last| last.number + 1));
        self.open = Some(OpenOptions::new().append(true).create_new(true).mode(0o600).open(path)?);
        self.append(&bytes)
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.open
            .as_mut()
            .map_or(Ok(()), |file| file.write_all(bytes))
            .inspect_err(|_| self.open = None)
    }

    /// The chunks of the first stretch from `from` on that is recent enough, and the number of the one after it.
    pub fn read(&self, within: Duration, from: u64) -> Result<(Vec<u8>, Option<u64>)> {
        let mut wanted = self
            .stretches()
            .into_iter()
            .filter(|stretch| stretch.number >= from && stretch.age <= within);
        let Some(first) = wanted.next() else { return Ok((Vec::new(), None)) };
        let bytes = fs::read(self.path(first.number))?;
        // A power cut may have torn its end, and another version of the agent may have written it.
        let body = replay::body(&bytes).unwrap_or_default();
        let whole = replay::chunks(body).skip(1).last().map_or(0, |(_, end)| end);
        Ok((body[..whole].to_vec(), wanted.next().map(|next| next.number)))
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:08}.recording"))
    }

    fn stretches(&self) -> Vec<Stretch> {
        let stretch = |entry: fs::DirEntry| {
            let (number, metadata) = (
                entry.file_name().to_str()?.strip_suffix(".recording")?.parse::<u32>().ok()?.into(),
                entry.metadata().ok()?,
            );
            Some(Stretch {
                number,
                size: metadata.len(),
                age: metadata.modified().ok()?.elapsed().unwrap_or_default(),
            })
        };
        let mut stretches: Vec<_> = fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(stretch)
            .collect();
        stretches.sort_by_key(|stretch| stretch.number);
        stretches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use plantroom_core::replay::Chunk;

    #[test]
    fn old_stretches_go_and_a_torn_end_is_left_out() -> Result<()> {
        let (folder, hour) = (tempfile::tempdir()?, Duration::from_secs(3600));
        let mut reel = Reel::new(folder.path().to_owned(), hour);
        let chunks = |mark: u8| {
            [Chunk::Image(&[mark]).to_bytes(), Chunk::Inputs(&[mark]).to_bytes()].concat()
        };
        reel.begin(|_| chunks(1))?;
        File::open(reel.path(1))?.set_modified(std::time::SystemTime::now() - 2 * hour)?;
        reel.begin(|_| chunks(2))?;
        reel.append(&chunks(9)[..4])?;
        reel.begin(|_| chunks(3))?;
        assert_eq!(
            [reel.read(9 * hour, 0)?, reel.read(hour, 3)?],
            [(chunks(2), Some(3)), (chunks(3), None)]
        );
        Ok(())
    }
}
