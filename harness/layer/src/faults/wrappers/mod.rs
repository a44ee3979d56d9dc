//! The GL functions through which the faults see the application's calls.

#![allow(unsafe_code, non_snake_case, clippy::too_many_arguments)]

mod active;
mod broken;
mod entries;
mod general;
mod pixels;

use std::ffi::c_void;

pub use active::{FAULTS, announce, contexts};

use crate::driver::SUFFIXES;

/// What stands in for the driver's GL function. `None` to use the driver's.
pub fn wrapper(name: &str) -> Option<*mut c_void> {
    let mut names = SUFFIXES
        .iter()
        .filter_map(|suffix| name.strip_suffix(suffix));
    names.find_map(|name| {
        let replaced = FAULTS
            .iter()
            .find_map(|it| broken::wrapper(it.name, name).or(entries::wrapper(it.name, name)));
        replaced.or(general::wrapper(name))
    })
}
