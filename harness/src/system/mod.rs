//! The machine that the tool runs on: its files, terminal and signals, and how a command ends.

pub mod error;
pub mod files;
pub mod lists;
pub mod progress;
pub mod shell;
pub mod signals;
pub mod terminal;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
