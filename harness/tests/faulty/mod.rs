//! Runs the binary in a scratch folder, on a driver with a known bug put in.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value as Json;

const BINARY: &str = env!("CARGO_BIN_EXE_stencilcheck");

static LAYER: LazyLock<PathBuf> = LazyLock::new(|| {
    let layer = Path::new(BINARY).with_file_name("libstencilcheck_faults.so");
    assert!(
        layer.exists(),
        "run `cargo build -p stencilcheck-faults` first"
    );
    layer
});

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn json(&self, name: &str) -> Json {
        serde_json::from_slice(&std::fs::read(self.path(name)).unwrap()).unwrap()
    }

    /// Runs `line` on ES 2, with no fault if it is empty, and returns all that was printed.
    #[track_caller]
    pub fn expect(&self, status: i32, fault: &str, line: &str) -> String {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).args(line.split(' '));
        if !line.contains("--api") {
            command.args(["--api", "gles2"]);
        }
        if !fault.is_empty() {
            command
                .env("STENCILCHECK_FAULT", fault)
                .arg("--egl-library")
                .arg(&*LAYER);
        }
        let output = command.output().unwrap();
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{line}\n{printed}");
        printed
    }
}
