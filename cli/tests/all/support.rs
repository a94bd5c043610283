use std::fs::{self, DirEntry};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use tempfile::TempDir;

pub(crate) const LAMP: &str =
    r#"{"@type":"Thing","title":"Lämp","properties":{"on":{"type":"boolean"}},"level":0.5}"#;

/// The files of `corpus/things`.
pub(crate) static THINGS: LazyLock<Vec<DirEntry>> = LazyLock::new(|| {
    let folder = project().join("corpus/things");
    fs::read_dir(folder).unwrap().map(Result::unwrap).collect()
});

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A working directory with a registry of its own.
pub(crate) struct Machine(TempDir);

pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Machine {
    pub(crate) fn new() -> Self {
        let machine = Self(TempDir::new().unwrap());
        machine.write("lamp.json", LAMP);
        machine
    }

    /// Has also built `things.ldctx`.
    pub(crate) fn with_context() -> Self {
        let machine = Self::new();
        machine.run("context build CORPUS/things --no-builtin --budget 64k -o things.ldctx").ok();
        machine
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `CORPUS` in an argument stands for the project's corpus, and `OUTSIDE` for the outside data.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let corpus = project().join("corpus");
        let mut command = Command::new(env!("CARGO_BIN_EXE_ldpack"));
        command
            .args(
                arguments
                    .split_whitespace()
                    .map(|word| word.replace("CORPUS", corpus.to_str().unwrap()))
                    .map(|word| match word.strip_prefix("OUTSIDE") {
                        Some(path) => std::env::var("LDPACK_TEST_DATA").unwrap() + path,
                        None => word,
                    }),
            )
            .current_dir(self.0.path())
            .env("LDPACK_REGISTRY", self.path("registry"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    pub(crate) fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        let output = child.wait_with_output().unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn ok(self) -> Vec<u8> {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn text(self) -> String {
        String::from_utf8(self.ok()).unwrap()
    }

    #[track_caller]
    pub(crate) fn json(self) -> serde_json::Value {
        serde_json::from_slice(&self.ok()).unwrap()
    }

    /// Returns what was written before the failure.
    #[track_caller]
    pub(crate) fn fails(self, status: i32, expected: &str) -> Vec<u8> {
        assert!(
            self.status == status && self.stderr.contains(expected),
            "{}: {}",
            self.status,
            self.stderr
        );
        self.stdout
    }
}
