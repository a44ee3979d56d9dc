//! A scratch folder to run the binary in, and the tests of the inputs that are not cases.

mod lists;
mod schema;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

const BINARY: &str = env!("CARGO_BIN_EXE_stencilcheck");

pub fn stencilcheck() -> Command {
    Command::new(BINARY)
}

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.finish(stencilcheck().args(arguments))
    }

    /// `$SC` is the binary.
    pub fn shell(&self, script: &str) -> Ran {
        self.finish(
            Command::new("bash")
                .args(["-c", &format!("IFS=; {script}")])
                .env("SC", BINARY),
        )
    }

    fn finish(&self, command: &mut Command) -> Ran {
        let ended = command
            .current_dir(&self.0)
            .env("NO_COLOR", "1")
            .output()
            .unwrap();
        let [stdout, stderr] =
            [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran {
            status: ended.status.code(),
            stdout,
            stderr,
        }
    }
}

impl Ran {
    /// Of a command that succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (Some(0), ""));
        self.stdout
    }

    #[track_caller]
    pub fn assert_refused(&self, parts: &[&str]) {
        assert_eq!(
            (self.status, self.stdout.as_str()),
            (Some(2), ""),
            "{}",
            self.stderr
        );
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "no `{part}` in:\n{}",
                self.stderr
            );
        }
    }
}
