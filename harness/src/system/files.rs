//! Reading input files within a bound, and writing output files atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use stencilcheck_oracle::internal::case::Case;

use crate::system::error::{Error, Result};
use crate::system::lists;

/// Up to one byte more than `limit`, so that the caller can tell. `-` is standard input.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read = |from: &mut dyn Read| from.take(limit as u64 + 1).read_to_end(&mut bytes);
    let done = if path == Path::new("-") {
        static IS_SPENT: AtomicBool = AtomicBool::new(false);
        if IS_SPENT.swap(true, Ordering::Relaxed) {
            return Err(Error::input(
                "-: standard input can stand for one file only",
            ));
        }
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    done.map_err(|error| Error::input(format!("{}: cannot read it: {error}", path.display())))?;
    Ok(bytes)
}

/// A baseline, a case list, or a list of skips or flakes.
pub fn read_list(path: &Path) -> Result<Vec<u8>> {
    let bytes = read(path, lists::LIMIT_BYTES)?;
    lists::check_size(&bytes)
        .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
    Ok(bytes)
}

/// Whether both exist and are one regular file, through links of either kind.
pub fn same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Such as `/dev/null`, `NUL` or `\\.\pipe\log`.
fn names_a_device(path: &Path) -> bool {
    match cfg!(windows) {
        true => {
            std::path::absolute(path).is_ok_and(|full| full.to_string_lossy().starts_with(r"\\.\"))
        }
        false => path.starts_with("/dev") && !path.starts_with("/dev/shm"),
    }
}

/// A path that could be written when the command began.
pub struct OutputFile {
    shown: PathBuf,
    /// With links resolved, so that they survive.
    target: PathBuf,
    /// A device or a pipe, which cannot be replaced.
    is_stream: bool,
}

impl OutputFile {
    /// Refuses a path that cannot be written, or that is one of `inputs`. `-` is standard output.
    pub fn check(path: &Path, inputs: &[&Path]) -> Result<OutputFile> {
        if path == Path::new("-") {
            return Ok(OutputFile {
                shown: "standard output".into(),
                target: "/dev/stdout".into(),
                is_stream: true,
            });
        }
        let existing = fs::metadata(path).ok();
        let is_stream = existing
            .as_ref()
            .is_some_and(|found| !found.is_file() && !found.is_dir())
            || names_a_device(path);
        let target = if is_stream {
            path.to_owned()
        } else {
            fs::canonicalize(path).unwrap_or(path.to_owned())
        };
        let file = OutputFile {
            shown: path.to_owned(),
            target,
            is_stream,
        };
        if existing.as_ref().is_some_and(|found| found.is_dir())
            || path.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(file.refusal("it is a folder"));
        }
        if inputs.iter().any(|input| same_file(path, input)) {
            return Err(file.refusal("it is an input of this command"));
        }
        if !is_stream && !file.folder().is_dir() {
            let cause = format!("there is no folder {}", file.folder().display());
            return Err(file.refusal(cause));
        }
        let usable = match (is_stream, existing) {
            // Windows has no metadata for its devices.
            (true, None) if !cfg!(windows) => Err(io::ErrorKind::NotFound.into()),
            (true, _) => Ok(()),
            (false, Some(_)) => File::options()
                .append(true)
                .open(path)
                .and(file.temporary().map(drop)),
            (false, None) => file.temporary().map(drop),
        };
        usable.map_err(|error| file.refusal(error.kind()))?;
        Ok(file)
    }

    /// For an option that may be left out.
    pub fn check_option(path: &Option<PathBuf>, inputs: &[&Path]) -> Result<Option<OutputFile>> {
        let path = path.as_deref();
        path.map(|path| OutputFile::check(path, inputs)).transpose()
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!(
            "{}: cannot write it: {cause}",
            self.shown.display()
        ))
    }

    fn folder(&self) -> &Path {
        let parent = self.target.parent();
        parent
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
    }

    fn temporary(&self) -> io::Result<tempfile::NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(
            fs::metadata(&self.target)
                .map_or(std::os::unix::fs::PermissionsExt::from_mode(0o666), |old| {
                    old.permissions()
                }),
        );
        builder.prefix(".stencilcheck-").tempfile_in(self.folder())
    }

    /// Whether it has no contents to keep, and no room for a summary beside it.
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    fn is_stdout(&self) -> bool {
        ["/dev/stdout", "/dev/fd/1"]
            .iter()
            .any(|name| self.target == Path::new(name))
    }

    fn is_same_as(&self, other: &OutputFile) -> bool {
        let place = |file: &OutputFile| {
            let folder = fs::canonicalize(file.folder()).ok();
            let name = file.target.file_name().unwrap_or_default();
            match cfg!(windows) {
                true => (folder, name.to_ascii_lowercase()),
                false => (folder, name.to_owned()),
            }
        };
        self.is_stdout() && other.is_stdout() || !self.is_stream && place(self) == place(other)
    }

    pub fn write(&self, text: &str) -> Result {
        self.write_with(|to| to.write_all(text.as_bytes()))
    }

    pub fn write_with(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
        let buffered = |file: &mut dyn Write| {
            let mut to = io::BufWriter::new(file);
            fill(&mut to).and_then(|()| to.flush())
        };
        let written = match self.is_stream {
            // A socket, as some job runners give, cannot be opened again by its path.
            true if self.is_stdout() => buffered(&mut io::stdout().lock()),
            true => File::options()
                .append(true)
                .open(&self.target)
                .and_then(|mut file| buffered(&mut file)),
            false => self.temporary().and_then(|file| {
                buffered(&mut file.as_file())?;
                file.as_file().sync_all()?;
                file.persist(&self.target)?;
                Ok(())
            }),
        };
        written.map_err(|error| self.refusal(error))
    }
}

/// Refuses outputs of which two are one file. `options` names them for the message.
pub fn check_distinct(outputs: &[&Option<OutputFile>], options: &str) -> Result {
    let given: Vec<&OutputFile> = outputs.iter().copied().flatten().collect();
    for (index, file) in given.iter().enumerate() {
        if given[..index].iter().any(|other| other.is_same_as(file)) {
            return Err(Error::input(format!("two of {options} name one file")));
        }
    }
    Ok(())
}

/// Whether one of them is standard output, which then has no room for a summary.
pub fn take_stdout(outputs: &[&Option<OutputFile>]) -> bool {
    outputs.iter().copied().flatten().any(OutputFile::is_stdout)
}

/// Refuses a folder that could not be made or written to, without making it.
pub fn check_folder(folder: &Path) -> Result {
    refuse_dash(folder)?;
    let existing = folder
        .ancestors()
        .find(|ancestor| ancestor.exists())
        .unwrap_or(Path::new("."));
    tempfile::tempfile_in(existing).map(drop).map_err(|error| {
        Error::input(format!(
            "{}: cannot write there: {}",
            folder.display(),
            error.kind()
        ))
    })
}

/// Writes `NAME.json` into the folder, which is made if need be, and returns its path.
pub fn save_case(folder: &Path, name: &str, case: &Case) -> Result<PathBuf> {
    let path = folder.join(format!("{name}.json"));
    create_folder(folder)?;
    OutputFile::check(&path, &[])?.write(&case.to_file_text())?;
    Ok(path)
}

fn refuse_dash(folder: &Path) -> Result {
    match folder == Path::new("-") {
        true => Err(Error::input(
            "-: a folder is needed here, not standard output",
        )),
        false => Ok(()),
    }
}

pub fn create_folder(folder: &Path) -> Result {
    refuse_dash(folder)?;
    fs::create_dir_all(folder)
        .map_err(|error| Error::input(format!("{}: cannot create it: {error}", folder.display())))
}
