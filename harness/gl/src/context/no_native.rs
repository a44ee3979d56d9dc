//! Android has no binding but EGL.

use super::backend::Backend;
use super::{Platform, Profile};

/// What `--platform` would call it elsewhere.
pub const PLATFORM: Platform = Platform::Glx;

pub fn open(_: Profile) -> Result<Box<dyn Backend>, String> {
    Err("this system has only EGL".into())
}
