//! The files of a registry: read without a lock, and changed atomically under one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ldpack_codecs::{Error, ErrorKind};

const VERSION_FILE: &str = "version";
const VERSION: &str = "ldpack registry 1\n";
const LOCK_FILE: &str = ".lock";
/// Only the holder of the lock writes, so one name serves.
const TEMPORARY_FILE: &str = ".new";

#[derive(Clone, Debug)]
pub(super) struct Store {
    root: PathBuf,
}

/// The right to change a registry, until it is dropped.
pub(super) struct Change<'a> {
    store: &'a Store,
    _lock: File,
}

impl Store {
    pub(super) fn new(root: PathBuf) -> Self {
        Self { root }
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    /// Gives `parse` the file, or one byte more than `max_len` of it. `None` if there is none.
    pub(super) fn read<T>(
        &self,
        folder: &str,
        name: &str,
        max_len: usize,
        parse: impl FnOnce(Vec<u8>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.check_version()?;
        let path = self.root.join(folder).join(name);
        read(&path, max_len)?.map(parse).transpose().map_err(|error| in_file(&path, error))
    }

    /// The names in a folder, sorted.
    pub(super) fn list(&self, folder: &str) -> Result<Vec<String>, Error> {
        self.check_version()?;
        let path = self.root.join(folder);
        let names = fs::read_dir(&path).and_then(|entries| {
            entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
        });
        let mut names: Vec<String> = if_found(names, &path)?.unwrap_or_default();
        names.sort_unstable();
        Ok(names)
    }

    /// Waits for other writers, and makes the registry if there is none.
    pub(super) fn lock(&self) -> Result<Change<'_>, Error> {
        let lock = fs::create_dir_all(&self.root)
            .and_then(|()| {
                File::options().create(true).append(true).open(self.root.join(LOCK_FILE))
            })
            .and_then(|file| file.lock().map(|()| file))
            .map_err(|error| in_file(&self.root, error.into()))?;
        let change = Change { store: self, _lock: lock };
        if !self.check_version()? {
            change.write("", VERSION_FILE, VERSION.as_bytes())?;
        }
        Ok(change)
    }

    /// Whether the registry states a version, which must then be ours.
    fn check_version(&self) -> Result<bool, Error> {
        let path = self.root.join(VERSION_FILE);
        let Some(version) = read(&path, 64)? else { return Ok(false) };
        if version.trim_ascii() == VERSION.trim_ascii().as_bytes() {
            return Ok(true);
        }
        let error =
            Error::new(ErrorKind::Unsupported, "this is no registry of a version that we read");
        Err(in_file(&path, error.with_remedy("upgrade ldpack, or choose another directory")))
    }
}

impl Change<'_> {
    pub(super) fn write(&self, folder: &str, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let folder = self.store.root.join(folder);
        let (temporary, path) = (folder.join(TEMPORARY_FILE), folder.join(name));
        let write = || {
            fs::create_dir_all(&folder)?;
            let mut file = File::create(&temporary)?;
            file.write_all(bytes)?;
            file.sync_all()?;
            fs::rename(&temporary, &path)
        };
        write().map_err(|error| in_file(&path, error.into()))
    }

    /// Whether the file was there.
    pub(super) fn remove(&self, folder: &str, name: &str) -> Result<bool, Error> {
        let path = self.store.root.join(folder).join(name);
        Ok(if_found(fs::remove_file(&path), &path)?.is_some())
    }
}

fn read(path: &Path, max_len: usize) -> Result<Option<Vec<u8>>, Error> {
    let mut bytes = Vec::new();
    let limit = (max_len as u64).saturating_add(1);
    let outcome = File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    Ok(if_found(outcome, path)?.map(|_| bytes))
}

fn if_found<T>(outcome: io::Result<T>, path: &Path) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(in_file(path, error.into())),
    }
}

fn in_file(path: &Path, error: Error) -> Error {
    Error::new(error.kind(), format!("{}: {error}", path.display()))
        .with_remedy("")
        .with_source(error)
}
