//! The system's own binding, where it has one beside EGL: GLX, WGL or CGL.

#[cfg_attr(windows, path = "wgl.rs")]
#[cfg_attr(target_os = "macos", path = "cgl.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "glx.rs")]
mod binding;
mod with_glutin;

pub use binding::PLATFORM;
pub use with_glutin::open;
