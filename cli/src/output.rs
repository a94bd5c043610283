//! Where results go: standard output, or a file that is replaced only on success.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{error, fmt};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};
use crate::terminal;

pub(crate) struct Output {
    name: String,
    target: Target,
}

enum Target {
    Terminal,
    /// Standard output, or a device or pipe, which cannot be replaced.
    Direct(Box<dyn Write>),
    Replacing {
        temporary: NamedTempFile,
        path: PathBuf,
    },
}

impl Output {
    /// Standard output for no path, or for `-`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            let direct = || Target::Direct(unbuffered_stdout());
            let target = if io::stdout().is_terminal() { Target::Terminal } else { direct() };
            return Ok(Self { name: "standard output".into(), target });
        };
        let name = path.display().to_string();
        let target = Target::for_path(path).map_err(|error| WriteFailed::wrap(&name, error))?;
        Ok(Self { name, target })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self.target, Target::Terminal)
    }

    pub(crate) fn refuse_terminal(&self, remedy: &str) -> Result {
        if self.is_terminal() {
            return Err(Failure::Usage(format!(
                "binary output would garble the terminal; {remedy}"
            )));
        }
        Ok(())
    }

    /// Puts the file in its place. Without this, the old one stays.
    pub(crate) fn commit(mut self) -> Result {
        self.flush()?;
        if let Target::Replacing { temporary, path } = self.target {
            let stored = temporary.as_file().sync_all().and_then(|()| Ok(temporary.persist(path)?));
            stored.map_err(|error| WriteFailed::wrap(&self.name, error))?;
        }
        Ok(())
    }
}

impl Target {
    fn for_path(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Direct(Box::new(File::options().write(true).open(path)?)));
        }
        // A link keeps pointing at its file, and the file keeps its permissions.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let create = |temporary: &Path| File::create_new(temporary);
        let directory = path.parent().unwrap_or(Path::new("."));
        let temporary = tempfile::Builder::new().prefix(".ldpack-").make_in(directory, create)?;
        if let Some(metadata) = existing {
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Replacing { temporary, path })
    }
}

/// Rust's own handle would search binary data for line breaks, and split writes at them.
fn unbuffered_stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(handle) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(handle));
    }
    Box::new(io::stdout())
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.target {
            Target::Terminal => {
                let text = String::from_utf8_lossy(bytes);
                let lines: Vec<String> = text.split('\n').map(terminal::escape).collect();
                io::stdout().write_all(lines.join("\n").as_bytes()).map(|()| bytes.len())
            }
            Target::Direct(out) => out.write(bytes),
            Target::Replacing { temporary, .. } => temporary.as_file().write(bytes),
        };
        written.map_err(|error| WriteFailed::wrap(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = match &mut self.target {
            Target::Terminal => io::stdout().flush(),
            Target::Direct(out) => out.flush(),
            Target::Replacing { .. } => Ok(()),
        };
        flushed.map_err(|error| WriteFailed::wrap(&self.name, error))
    }
}

/// Prints a whole report.
pub(crate) fn print(text: &str) -> Result {
    let mut output = Output::open(None)?;
    output.write_all(text.as_bytes())?;
    output.commit()
}

/// Marks an I/O error as the output's, so that no input is blamed for it.
#[derive(Debug)]
pub(crate) struct WriteFailed(String);

impl WriteFailed {
    pub(crate) fn wrap(name: &str, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), Self(format!("cannot write {name}: {error}")))
    }
}

impl fmt::Display for WriteFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl error::Error for WriteFailed {}
