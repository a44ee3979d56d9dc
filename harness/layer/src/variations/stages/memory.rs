//! What the stages remember.

use std::collections::{HashMap, HashSet};
use std::ffi::CString;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::calls::TextureTargets;
use crate::driver::real::CURRENT;
use crate::variations::behaviour::Version;

/// What a context says that it is.
pub struct Identity {
    pub es: bool,
    pub version: Version,
    pub extensions: Vec<CString>,
    pub strings: Vec<(u32, CString)>,
}

/// About one context.
#[derive(Default)]
pub struct Notes {
    pub config: usize,
    pub is_without_errors: bool,
    /// The context of `aside`, or 0.
    pub helper: usize,
    pub identity: Option<&'static Identity>,
    pub errors: Vec<u32>,
    /// Counts every error, also one that finds no free flag.
    pub raised: u64,
    /// The target of each query, and whether the application has asked if it is ready.
    pub queries: HashMap<u32, (u32, bool)>,
    pub ignoring_condition: bool,
    pub names: Arc<Mutex<Namespace>>,
}

/// About the objects of one share group.
#[derive(Default)]
pub struct Namespace {
    /// Each kind of object and name that is in use.
    pub used: HashSet<(u32, u32)>,
    pub made: u32,
    pub texture_targets: TextureTargets,
    /// The format that was asked for, by renderbuffer, where it is stored as another.
    pub substituted: HashMap<u32, u32>,
}

pub fn namespace<T>(work: impl FnOnce(&mut Namespace) -> T) -> T {
    notes(|notes| work(&mut notes.names.lock().unwrap_or_else(PoisonError::into_inner)))
}

pub fn all_notes<T>(work: impl FnOnce(&mut HashMap<usize, Notes>) -> T) -> T {
    static NOTES: LazyLock<Mutex<HashMap<usize, Notes>>> = LazyLock::new(Mutex::default);
    work(&mut NOTES.lock().unwrap_or_else(PoisonError::into_inner))
}

/// `work` must not come back here.
pub fn notes<T>(work: impl FnOnce(&mut Notes) -> T) -> T {
    all_notes(|all| work(all.entry(CURRENT.get()).or_default()))
}
