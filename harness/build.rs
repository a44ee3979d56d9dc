//! Hashes the sources that the two sides of a launcher must share, and gives Windows a Unix stack.

use std::path::Path;
use std::{env, fs};

/// A package holds only some of them, and its version pins the others.
const SHARED: [&str; 6] = [
    "../oracle/src/implementation",
    "gl/src",
    "plan/src/data",
    "src/process/protocol.rs",
    "src/session/native.rs",
    "src/session/remote",
];

/// FNV-1a, which is the same for every compiler, without the line endings of a checkout.
fn hash(sum: u32, path: &Path) -> u32 {
    let Ok(entries) = fs::read_dir(path) else {
        let is_source = path.extension().is_some_and(|ending| ending == "rs");
        let bytes = fs::read(path).ok().filter(|_| is_source);
        let text = bytes.into_iter().flatten().filter(|&byte| byte != b'\r');
        return text.fold(sum, |sum, byte| {
            (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        });
    };
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.sort();
    paths.iter().fold(sum, |sum, path| hash(sum, path))
}

fn main() {
    let mut sum = 0x811c_9dc5;
    for path in SHARED.iter().map(Path::new).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        sum = hash(sum, path);
    }
    println!("cargo::rustc-env=STENCILCHECK_SOURCES={sum:08x}");

    let target = env::var("TARGET").unwrap_or_default();
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:8388608");
    } else if target.contains("windows") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,8388608");
    }
}
