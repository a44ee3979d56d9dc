//! Finding and loading the driver's libraries.

use std::cell::OnceCell;
use std::ffi::{CStr, OsStr, OsString, c_char, c_void};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libloading::Library;
use tempfile::TempDir;

use super::{Choice, Profile};

/// What the system's EGL and ES libraries may be called.
const NAMES: [&[&str]; 2] = if cfg!(windows) {
    [&["libEGL.dll"], &["libGLESv2.dll"]]
} else if cfg!(target_os = "macos") {
    [&["libEGL.dylib"], &["libGLESv2.dylib"]]
} else {
    [
        &["libEGL.so.1", "libEGL.so"],
        &["libGLESv2.so.2", "libGLESv2.so"],
    ]
};
const EGL_NAMES: &[&str] = NAMES[0];
const SEARCH_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

/// Lets a vendor's libraries find each other by bare name. The dynamic loader reads its search path
/// only at start-up, so the parent sets it for workers, and this must outlive them.
#[derive(Default)]
pub struct LibraryPath(Option<Links>);

struct Links {
    _folder: Option<TempDir>,
    search_path: OsString,
}

impl LibraryPath {
    pub fn new(choice: &Choice) -> Result<Self, String> {
        let Some(path) = &choice.egl_library else {
            return Ok(Self(None));
        };
        let links = Links::new(&real_path(path)?).map_err(|error| {
            format!("cannot put {} on the search path: {error}", path.display())
        })?;
        Ok(Self(Some(links)))
    }

    pub fn apply(&self, worker: &mut Command) {
        if let Some(links) = &self.0 {
            worker.env(SEARCH_PATH, &links.search_path);
        }
    }
}

impl Links {
    fn new(library: &Path) -> Result<Self, Box<dyn std::error::Error>> {
        let (folder, mut folders) = search_folders(library)?;
        // An empty entry would mean the working directory.
        let inherited = env::var_os(SEARCH_PATH).filter(|path| !path.is_empty());
        folders.extend(inherited.iter().flat_map(env::split_paths));
        Ok(Self {
            _folder: folder,
            search_path: env::join_paths(folders)?,
        })
    }
}

/// The library goes by EGL's standard name too. Going through a link allows for a folder whose own
/// name has a separator in it.
#[cfg(unix)]
fn search_folders(library: &Path) -> std::io::Result<(Option<TempDir>, Vec<PathBuf>)> {
    use std::os::unix::fs::symlink;

    let folder = TempDir::with_prefix("stencilcheck-egl-")?;
    let folders = vec![folder.path().to_owned(), folder.path().join("siblings")];
    symlink(library, folders[0].join(EGL_NAMES[0]))?;
    symlink(library.parent().unwrap_or(library), &folders[1])?;
    Ok((Some(folder), folders))
}

#[cfg(windows)]
fn search_folders(library: &Path) -> std::io::Result<(Option<TempDir>, Vec<PathBuf>)> {
    Ok((None, Vec::from_iter(library.parent().map(Path::to_owned))))
}

fn real_path(path: &Path) -> Result<PathBuf, String> {
    // On Windows a canonical path has a prefix that libraries do not expect in their own name.
    let real = match cfg!(windows) {
        true => fs::metadata(path).and(std::path::absolute(path)),
        false => fs::canonicalize(path),
    };
    match real {
        Ok(real) if real.is_file() => Ok(real),
        Ok(_) => Err(format!("EGL library {}: not a file", path.display())),
        Err(error) => Err(format!("EGL library {}: {error}", path.display())),
    }
}

pub fn load_egl(choice: &Choice) -> Result<&'static Library, String> {
    match &choice.egl_library {
        // By its real path: the loader remembers the name, and ANGLE looks for its siblings there.
        Some(path) => load(real_path(path)?),
        None => load_first(EGL_NAMES),
    }
}

/// The library that exports GL's core functions, loaded when first needed.
pub struct ClientLibrary {
    candidates: Vec<PathBuf>,
    loaded: OnceCell<Option<&'static Library>>,
}

impl ClientLibrary {
    pub fn new(choice: &Choice, profile: Profile) -> Self {
        let names: &[&str] = if profile.is_es() {
            NAMES[1]
        } else {
            &["libGL.so.1", "libOpenGL.so.0", "libGL.so"]
        };
        let candidates = match choice.egl_library.as_deref().map(real_path) {
            None => names.iter().map(PathBuf::from).collect(),
            // Only its siblings: the system's functions belong to another driver.
            Some(Ok(egl)) => names.iter().map(|name| egl.with_file_name(name)).collect(),
            Some(Err(_)) => Vec::new(),
        };
        Self {
            candidates,
            loaded: OnceCell::new(),
        }
    }

    pub fn symbol(&self, name: &CStr) -> Option<*const c_void> {
        let first = || load_first(&self.candidates).ok();
        symbol((*self.loaded.get_or_init(first))?, name)
    }
}

/// The error is that of the first name.
pub fn load_first(
    names: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> Result<&'static Library, String> {
    let mut errors = Vec::new();
    let found = (names.into_iter()).find_map(|name| load(name).map_err(|e| errors.push(e)).ok());
    found.ok_or_else(|| errors.into_iter().next().unwrap_or_default())
}

/// Loads a library for good: drivers leave threads and exit handlers that point into it.
fn load(name: impl AsRef<OsStr>) -> Result<&'static Library, String> {
    // SAFETY: running the driver's code, its initialisers included, is what a worker is for.
    let library = unsafe { Library::new(&name) }.map_err(|error| {
        // On Windows the error itself names neither the file nor the cause.
        match std::error::Error::source(&error) {
            Some(cause) => format!("{}: {cause}", name.as_ref().display()),
            None => error.to_string(),
        }
    })?;
    Ok(Box::leak(Box::new(library)))
}

/// # Safety
///
/// The pointer is null, or to a null-terminated string.
pub unsafe fn text(pointer: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) });
    text.map(|text| text.to_string_lossy().into_owned())
}

pub fn symbol(library: &Library, name: &CStr) -> Option<*const c_void> {
    // SAFETY: the symbol is only taken as an address.
    let found = unsafe { library.get::<*const c_void>(name.to_bytes_with_nul()) };
    found.ok().map(|address| *address)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choice(path: &str) -> Choice {
        Choice {
            egl_library: Some(path.into()),
            ..Choice::default()
        }
    }

    #[test]
    fn leaves_the_environment_alone_without_a_library() {
        let mut worker = Command::new("worker");
        LibraryPath::new(&Choice::default())
            .unwrap()
            .apply(&mut worker);
        assert_eq!(worker.get_envs().count(), 0);
    }

    #[test]
    fn refuses_what_is_not_a_file() {
        let error = |path| LibraryPath::new(&choice(path)).err().unwrap();
        assert!(error("missing.so").contains("missing.so"));
        assert!(error("src").ends_with("not a file"));
    }

    #[test]
    fn links_a_relative_path_until_dropped() {
        let path = LibraryPath::new(&choice("Cargo.toml")).unwrap();
        let folder = env::split_paths(&path.0.as_ref().unwrap().search_path)
            .next()
            .unwrap();
        assert!(folder.join("libEGL.so.1").is_file());
        drop(path);
        assert!(!folder.exists());
    }

    #[test]
    fn a_library_that_does_not_load_is_an_error() {
        assert!(load_egl(&choice("Cargo.toml")).is_err());
    }
}
