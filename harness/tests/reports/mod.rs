//! What the tests of `--html`, `--junit` and `report` share.

// Each of those tests uses a part of it.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use serde_json::{Value, json};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_stencilcheck");

static FAULT_LAYER: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--quiet", "--package", "stencilcheck-faults"]);
    stdout(build.output().unwrap(), 0);
    Path::new(BINARY).with_file_name("libstencilcheck_faults.so")
});

/// What a command printed, once it has ended with `status`.
#[track_caller]
pub fn stdout(output: Output, status: i32) -> String {
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert_eq!(output.status.code(), Some(status), "{out}\n{err}");
    out.into_owned()
}

/// A folder to run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` have spaces between them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> String {
        stdout(self.command(arguments).output().unwrap(), status)
    }

    #[track_caller]
    pub fn run_with_fault(&self, fault: &str, arguments: &str, status: i32) {
        let mut command = self.command(arguments);
        command.env("STENCILCHECK_FAULT", fault);
        command.args(["--api", "gles3", "--jobs", "1", "--egl-library"]);
        stdout(command.arg(&*FAULT_LAYER).output().unwrap(), status);
    }

    /// `wrap.json`, whose variant INCR_WRAP takes (3, 0) from 255 to 0 in step 4. Its reference
    /// sets off the fault layer's mishaps.
    pub fn with_wrap_case() -> Folder {
        let case = json!({
            "description": "Wraps </script><!-- <img src=x>",
            "matrix": { "op": ["INCR_WRAP", "KEEP"] },
            "framebuffer": { "size": [4, 2], "stencil": [[9, 9, 9, 9], [0, 1, 254, 255]] },
            "steps": [
                { "glEnable": "STENCIL_TEST" },
                { "glStencilFunc": ["ALWAYS", 77, 255] },
                { "glStencilOp": ["KEEP", "KEEP", "$op"] },
                { "draw": { "rect": [0, 0, 4, 1] } },
                { "glStencilMask": 1 },
            ],
        });
        let folder = Folder::new();
        folder.write("wrap.json", case.to_string());
        folder
    }
}

/// A results file of one API, from names and statuses.
pub fn results(renderer: &str, api: &str, cases: &[(&str, &str)]) -> Value {
    let result = |(name, status): &(&str, &str)| json!({ "name": name, "status": status, "detail": "", "api": api });
    json!({
        "version": 1,
        "driver": { "vendor": "V", "renderer": renderer, "version": "1.0", "api": api },
        "results": cases.iter().map(result).collect::<Vec<_>>(),
    })
}

/// Results that release 0.1.0 wrote, with one failure.
pub const SAVED: &str = include_str!("../fixtures/results-0.1.0.json");
