//! Debian's Mesa, built to count what it runs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::workshop::{Result, Workshop, repository, shell};

pub fn folder() -> Result<PathBuf> {
    let mesa = env::var_os("MESA").map_or_else(|| repository("target/mesa"), PathBuf::from);
    Ok(std::path::absolute(mesa)?)
}

pub fn build(mesa: &Path) -> Result {
    let quoted = mesa.to_string_lossy().replace('\'', r"'\''");
    let line = format!(r#"source "$root/scripts/counting-mesa.sh"; build_mesa '{quoted}' >&2"#);
    shell(&line).map(drop)
}

/// `stencilcheck run` on one of its drivers.
pub fn run(workshop: &Workshop, mesa: &Path, driver: &str) -> Command {
    let installed = mesa.join("installed");
    let mut command = Command::new(repository("scripts/drivers"));
    command
        .args(["with", driver])
        .arg(workshop.binary("stencilcheck"))
        .args(["run", "--no-triage", "--no-rerun"])
        .env("LD_LIBRARY_PATH", installed.join("lib"))
        .env("LIBGL_DRIVERS_PATH", installed.join("lib/dri"))
        .env(
            "__EGL_VENDOR_LIBRARY_DIRS",
            installed.join("share/glvnd/egl_vendor.d"),
        )
        // A shader that is found there is not compiled.
        .env("MESA_SHADER_CACHE_DISABLE", "true");
    command
}

/// Those under `folder` with this extension.
pub fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    for entry in entries {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    Ok(found)
}
