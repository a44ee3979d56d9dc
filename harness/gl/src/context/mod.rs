//! Headless GL contexts, through EGL, GLX, WGL or CGL.
//!
//! [`LibraryPath`] belongs to the parent process. Everything else loads the driver, so it belongs
//! to a worker.

mod backend;
mod config;
mod current;
mod egl;
mod library;
#[cfg_attr(any(target_os = "android", target_env = "ohos"), path = "no_native.rs")]
mod native;
mod search;

use std::ffi::{CStr, c_void};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use stencilcheck_plan::ContextFlag;

use backend::{Backend, MakeCurrent};
pub use egl::Ensemble;
pub use egl::devices::devices;
use library::ClientLibrary;
pub use library::LibraryPath;

/// Major and minor.
pub type Version = (u8, u8);

/// How to reach the driver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Platform {
    /// The first of the others that works
    #[default]
    Auto,
    /// An EGL device
    Device,
    /// EGL's surfaceless platform
    Surfaceless,
    /// EGL on GBM, on a DRM node
    Gbm,
    /// EGL's default display
    Default,
    /// GLX, on the X server that DISPLAY names
    Glx,
    /// WGL, on Windows
    Wgl,
    /// CGL, on macOS
    Cgl,
}

impl Platform {
    fn is_native(self) -> bool {
        matches!(self, Platform::Glx | Platform::Wgl | Platform::Cgl)
    }

    /// As `--platform` takes it.
    pub fn name(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self);
        value.map_or_else(String::new, |value| value.get_name().to_owned())
    }
}

/// The kind of context to ask for. The driver may answer with a later, compatible version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Core,
    Compatibility,
    Es2,
    Es3,
}

impl Profile {
    fn is_es(self) -> bool {
        matches!(self, Self::Es2 | Self::Es3)
    }

    /// Those worth asking for, from the lowest that will do.
    fn versions(self) -> &'static [Version] {
        const DESKTOP: &[Version] = &[
            (1, 0),
            (2, 1),
            (3, 0),
            (3, 2),
            (3, 3),
            (4, 0),
            (4, 1),
            (4, 2),
            (4, 3),
            (4, 4),
            (4, 5),
            (4, 6),
        ];
        match self {
            Self::Core => &DESKTOP[3..],
            Self::Compatibility => DESKTOP,
            Self::Es2 => &[(2, 0)],
            Self::Es3 => &[(3, 0), (3, 1), (3, 2)],
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Core => "OpenGL 3.2 core",
            Self::Compatibility => "OpenGL compatibility",
            Self::Es2 => "OpenGL ES 2",
            Self::Es3 => "OpenGL ES 3",
        }
    }
}

/// Which driver the user asked for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Choice {
    /// A vendor's EGL, in place of the system's.
    pub egl_library: Option<PathBuf>,
    pub platform: Platform,
    /// An index into [`devices`].
    pub device: Option<usize>,
    /// For GBM, in place of each render node in turn.
    pub drm_node: Option<PathBuf>,
}

impl Choice {
    /// Windows and macOS have no EGL of their own, so one that is found by chance is some other
    /// program's, and not the driver that the user means.
    fn may_use_egl(&self) -> bool {
        let is_asked_for =
            self.egl_library.is_some() || self.device.is_some() || self.platform != Platform::Auto;
        match native::PLATFORM {
            Platform::Glx => true,
            _ => is_asked_for && !self.platform.is_native(),
        }
    }
}

/// An open driver, which makes contexts of one profile.
pub struct Display {
    backend: Box<dyn Backend>,
    client: ClientLibrary,
    platform: Platform,
    /// What new contexts ask for.
    requested: Version,
}

impl Display {
    /// Opens the first platform that `choice` allows and that gives a current context of
    /// `profile`. The error has a line for each thing tried.
    pub fn open(choice: &Choice, profile: Profile) -> Result<(Display, Context), Vec<String>> {
        search::open(choice, profile)
    }

    /// The platform that answered; never `Auto`.
    pub fn platform(&self) -> Platform {
        self.platform
    }

    /// The address of a GL function, or null. An address is no proof of support.
    pub fn proc_address(&self, name: &CStr) -> *const c_void {
        let queried = || Some(self.backend.proc_address(name)).filter(|found| !found.is_null());
        let exported = || self.client.symbol(name);
        // Before EGL 1.5 the query may answer anything for a core function.
        let found = if self.backend.finds_core_functions() {
            queried().or_else(exported)
        } else {
            exported().or_else(queried)
        };
        found.unwrap_or(std::ptr::null())
    }

    /// Another context of the same profile. It shares nothing and is not yet current.
    pub fn create_context(&self) -> Result<Context, String> {
        Ok(Context(Some(self.backend.create_context(self.requested)?)))
    }

    /// A new, current context that others can join. With a `window` size, as [`Context::make_current`].
    pub fn ensemble(
        &self,
        flags: &[ContextFlag],
        window: Option<[u32; 2]>,
    ) -> Result<Ensemble, String> {
        if window.is_some() && !self.backend.buffers().suit_a_window() {
            return Err("no single-sampled pbuffer config has colour, depth and stencil".into());
        }
        let size = window.map_or(backend::IDLE_SIZE, |size| size.map(|side| side as i32));
        // `KHR_no_error` begins at 2.0.
        let least = if flags.is_empty() { (1, 0) } else { (2, 0) };
        self.backend
            .ensemble(self.requested.max(least), flags, size)
    }

    pub fn window_has_alpha(&self) -> bool {
        self.backend.buffers().rgba[3] > 0
    }
}

/// A context and its pbuffers, destroyed on drop.
pub struct Context(Option<Box<dyn MakeCurrent>>);

impl Context {
    /// Puts a new, current context in its place. The old one goes first, since a driver may have
    /// room for only one.
    pub fn renew(&mut self, display: &Display) -> Result<(), String> {
        self.0 = None;
        *self = display.create_context()?;
        self.make_current(display, None)
    }

    /// Makes the context current.
    ///
    /// With a `window` size, the default framebuffer is a new single-sampled pbuffer with colour,
    /// depth and stencil. It is bound, and the viewport and scissor box cover it. With `None` the
    /// default framebuffer is tiny or absent, and no GL state changes.
    pub fn make_current(
        &mut self,
        display: &Display,
        window: Option<[u32; 2]>,
    ) -> Result<(), String> {
        let surfaces = self.0.as_mut().ok_or("there is no context")?;
        let Some([width, height]) = window else {
            return surfaces.without_window();
        };
        let size = match [width, height].map(i32::try_from) {
            [Ok(width @ 1..), Ok(height @ 1..)] => [width, height],
            _ => return Err(format!("a pbuffer cannot be {width}x{height}")),
        };
        if !display.backend.buffers().suit_a_window() {
            return Err("no single-sampled pbuffer config has colour, depth and stencil".into());
        }
        surfaces.with_window(size)?;
        current::target_default_framebuffer(display, size)
    }
}
