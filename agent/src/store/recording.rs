//! The recording's ring of files. Each is a whole recording of one stretch, so the oldest can simply be deleted.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::PathBuf;
use std::time::Duration;

use plantroom_core::replay;

/// In bytes. A busy bus may fill this before the ring's time is up.
const MAX_TOTAL_SIZE: u64 = replay::MAX_SIZE as u64 * 3 / 4;

pub struct RecordingStore {
    folder: PathBuf,
    /// How long a stretch is kept after it was last written.
    retention: Duration,
    /// The stretch in hand. None after a failed write, since what followed it could not be replayed.
    open: Option<File>,
}

/// The state of the stretch before a new one. A replay can run on from one to the next only if nothing is missing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Predecessor {
    Whole,
    BrokenOrAbsent,
}

/// As much of the recording as one answer holds.
#[derive(Debug, Default, PartialEq)]
pub struct Excerpt {
    pub chunks: Vec<u8>,
    /// The number of the stretch to ask for next.
    pub next: Option<u64>,
}

/// One file of the ring.
struct Stretch {
    number: u64,
    size: u64,
    /// Since it was last written. It is never less than a later stretch's, whatever the clock said at the time.
    age: Duration,
}

impl RecordingStore {
    pub fn new(folder: PathBuf, retention: Duration) -> Self {
        Self { folder, retention, open: None }
    }

    /// Starts a new stretch with the chunks that `first_chunks` makes, and deletes those that have had their time.
    pub fn begin(&mut self, first_chunks: impl FnOnce(Predecessor) -> Vec<u8>) -> io::Result<()> {
        let predecessor = match self.open.take() {
            Some(_) => Predecessor::Whole,
            None => Predecessor::BrokenOrAbsent,
        };
        let bytes = [replay::header(), first_chunks(predecessor)].concat();
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let stretches = self.stretches();
        self.delete_surplus(&stretches)?;
        let path = self.path(stretches.last().map_or(1, |last| last.number + 1));
        self.open = Some(OpenOptions::new().append(true).create_new(true).mode(0o600).open(path)?);
        self.append(&bytes)
    }

    /// After a failure, nothing more is written until the next stretch begins.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(file) = &mut self.open else { return Ok(()) };
        let written = file.write_all(bytes);
        if written.is_err() {
            self.open = None;
        }
        written
    }

    /// Reads the first stretch that has the number `from` or a later one, and is no older than `within`.
    pub fn read(&self, within: Duration, from: u64) -> io::Result<Excerpt> {
        let mut wanted = self
            .stretches()
            .into_iter()
            .filter(|stretch| stretch.number >= from && stretch.age <= within);
        let Some(first) = wanted.next() else { return Ok(Excerpt::default()) };
        let bytes = fs::read(self.path(first.number))?;
        // A power cut may have torn its end, and another version of the agent may have written it.
        let body = replay::read_body(&bytes).unwrap_or_default();
        // The first chunk is of no use without the second.
        let end_of_whole_chunks = replay::chunks(body).skip(1).last().map_or(0, |(_, end)| end);
        Ok(Excerpt {
            chunks: body[..end_of_whole_chunks].to_vec(),
            next: wanted.next().map(|next| next.number),
        })
    }

    fn delete_surplus(&self, stretches: &[Stretch]) -> io::Result<()> {
        let mut total_size = 0;
        for stretch in stretches.iter().rev() {
            total_size += stretch.size;
            if stretch.age > self.retention || total_size > MAX_TOTAL_SIZE {
                fs::remove_file(self.path(stretch.number))?;
            }
        }
        Ok(())
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:08}.recording"))
    }

    /// Oldest first.
    fn stretches(&self) -> Vec<Stretch> {
        let Ok(entries) = fs::read_dir(&self.folder) else { return Vec::new() };
        let mut stretches: Vec<_> = entries.filter_map(|entry| Stretch::of(&entry.ok()?)).collect();
        stretches.sort_by_key(|stretch| stretch.number);
        let mut least_age = Duration::ZERO;
        for stretch in stretches.iter_mut().rev() {
            least_age = least_age.max(stretch.age);
            stretch.age = least_age;
        }
        stretches
    }
}

impl Stretch {
    /// None for a file that is not of the ring.
    fn of(entry: &fs::DirEntry) -> Option<Self> {
        // Read as 32 bits, so that no file's name can make the next number overflow.
        let number: u32 = entry.file_name().to_str()?.strip_suffix(".recording")?.parse().ok()?;
        let metadata = entry.metadata().ok()?;
        let age = metadata.modified().ok()?.elapsed().unwrap_or_default();
        Some(Self { number: number.into(), size: metadata.len(), age })
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use plantroom_core::replay::Chunk;

    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    fn chunks(mark: u8) -> Vec<u8> {
        [Chunk::Image(&[mark]).to_bytes(), Chunk::Inputs(&[mark]).to_bytes()].concat()
    }

    #[test]
    fn a_stretch_from_the_future_goes_with_the_one_after_it() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let mut store = RecordingStore::new(folder.path().to_owned(), HOUR);
        store.begin(|_| chunks(1))?;
        store.begin(|_| chunks(2))?;
        File::open(store.path(1))?.set_modified(SystemTime::now() + 9000 * HOUR)?;
        File::open(store.path(2))?.set_modified(SystemTime::now() - 2 * HOUR)?;
        store.begin(|_| chunks(3))?;

        assert_eq!(store.read(9 * HOUR, 0)?, Excerpt { chunks: chunks(3), next: None });
        Ok(())
    }

    #[test]
    fn old_stretches_go_and_a_torn_end_is_left_out() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let mut store = RecordingStore::new(folder.path().to_owned(), HOUR);
        store.begin(|_| chunks(1))?;
        File::open(store.path(1))?.set_modified(SystemTime::now() - 2 * HOUR)?;
        store.begin(|_| chunks(2))?;
        store.append(&chunks(9)[..4])?;
        store.begin(|_| chunks(3))?;

        assert_eq!(store.read(9 * HOUR, 0)?, Excerpt { chunks: chunks(2), next: Some(3) });
        assert_eq!(store.read(HOUR, 3)?, Excerpt { chunks: chunks(3), next: None });
        Ok(())
    }
}
