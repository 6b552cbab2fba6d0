//! Where packed subproblems wait: in memory, or in the pages of a file without a name, which no crash leaves behind.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Large enough for a disk to be quick, and small enough to waste little on a small subproblem.
const PAGE: usize = 1 << 15;

/// Keeps parcels in memory, unless it has a file.
#[derive(Clone, Default)]
pub struct Store(Option<Arc<Pages>>);

struct Pages(Mutex<PagedFile>);

struct PagedFile {
    file: File,
    /// The offsets of the pages that no parcel has, and that of the first one that none ever had.
    free: Vec<u64>,
    end: u64,
}

/// Some bytes in a store.
pub struct Parcel {
    place: Place,
    len: usize,
    checksum: u32,
}

enum Place {
    Memory(Vec<u8>),
    Disk(Arc<Pages>, Vec<u64>),
}

impl Store {
    /// A store on the disk that holds `folder`.
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        let file = PagedFile { file: tempfile::tempfile_in(folder)?, free: Vec::new(), end: 0 };
        Ok(Self(Some(Arc::new(Pages(Mutex::new(file))))))
    }

    pub(crate) fn is_on_disk(&self) -> bool {
        self.0.is_some()
    }

    /// Takes the next `len` bytes of `source`.
    pub(super) fn take(&self, source: &mut dyn Read, len: usize) -> io::Result<Parcel> {
        let place = self.0.clone().map_or(Place::Memory(Vec::new()), |pages| Place::Disk(pages, Vec::new()));
        let (mut parcel, mut checksum) = (Parcel { place, len, checksum: 0 }, crc32fast::Hasher::new());
        let mut page = vec![0; PAGE];
        for begin in (0..len).step_by(PAGE) {
            let page = &mut page[..PAGE.min(len - begin)];
            source.read_exact(page)?;
            checksum.update(page);
            match &mut parcel.place {
                Place::Memory(bytes) => bytes.extend_from_slice(page),
                Place::Disk(pages, offsets) => offsets.push(pages.lock().write(page)?),
            }
        }
        parcel.checksum = checksum.finalize();
        Ok(parcel)
    }
}

impl Pages {
    fn lock(&self) -> MutexGuard<'_, PagedFile> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PagedFile {
    /// Returns the offset of the page.
    fn write(&mut self, page: &[u8]) -> io::Result<u64> {
        let offset = self.free.last().copied().unwrap_or(self.end);
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(page)?;
        if self.free.pop().is_none() {
            self.end += PAGE as u64;
        }
        Ok(offset)
    }

    fn read(&mut self, offset: u64, page: &mut [u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.read_exact(page)
    }
}

impl Parcel {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    pub fn bytes(&self) -> io::Result<Cow<'_, [u8]>> {
        if let Place::Memory(bytes) = &self.place {
            return Ok(bytes.into());
        }
        let mut bytes = Vec::with_capacity(self.len);
        self.copy_to(&mut bytes).map(|()| bytes.into())
    }

    /// Fails, after it has written them, if the disk has changed the bytes.
    pub fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let (pages, offsets) = match &self.place {
            Place::Memory(bytes) => return out.write_all(bytes),
            Place::Disk(pages, offsets) => (pages, offsets),
        };
        let (mut page, mut checksum) = (vec![0; PAGE], crc32fast::Hasher::new());
        for (&offset, begin) in offsets.iter().zip((0..self.len).step_by(PAGE)) {
            let page = &mut page[..PAGE.min(self.len - begin)];
            pages.lock().read(offset, page)?;
            checksum.update(page);
            out.write_all(page)?;
        }
        match checksum.finalize() == self.checksum {
            true => Ok(()),
            false => Err(io::Error::other("the disk has changed a waiting branch")),
        }
    }
}

impl Drop for Parcel {
    fn drop(&mut self) {
        if let Place::Disk(pages, offsets) = &self.place {
            pages.lock().free.extend(offsets.iter().rev());
        }
    }
}
