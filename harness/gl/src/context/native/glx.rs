//! GLX, and the X connection under it.

use std::ffi::{c_int, c_void};
use std::ptr::{self, NonNull};
use std::sync::OnceLock;

use glutin::config::ConfigSurfaceTypes;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::{RawWindowHandle, XlibDisplayHandle};
use x11_dl::xlib::{self, XErrorEvent, Xlib};

use crate::context::{Platform, Profile};

pub const PLATFORM: Platform = Platform::Glx;

type ErrorHook = Box<dyn Fn(*mut c_void, *mut c_void) -> bool + Send + Sync>;

/// Through this glutin turns the X errors of its own calls into results.
static ERROR_HOOK: OnceLock<ErrorHook> = OnceLock::new();

pub struct Binding {
    pub display: Display,
}

impl Binding {
    pub fn open(_: Profile) -> Result<Binding, String> {
        connect().map(|display| Binding { display })
    }

    pub fn window(&self) -> Option<RawWindowHandle> {
        None
    }

    pub fn surface_types(&self) -> Vec<ConfigSurfaceTypes> {
        vec![ConfigSurfaceTypes::empty()]
    }

    pub fn bind_without_pbuffer(
        &self,
        context: &PossiblyCurrentContext,
    ) -> glutin::error::Result<()> {
        let PossiblyCurrentContext::Glx(context) = context;
        context.make_current_surfaceless()
    }
}

/// Opens GLX on the server that `DISPLAY` names. The connection lasts as long as the process.
fn connect() -> Result<Display, String> {
    let name = std::env::var_os("DISPLAY").filter(|name| !name.is_empty());
    let name = name.ok_or("DISPLAY is not set")?;
    // Leaked, because unloading Xlib would take the connection's code away.
    let xlib = Box::leak(Box::new(Xlib::open().map_err(|error| error.to_string())?));
    // SAFETY: a null name stands for DISPLAY.
    let connection = NonNull::new(unsafe { (xlib.XOpenDisplay)(ptr::null()) })
        .ok_or_else(|| format!("cannot connect to X server {}", name.display()))?;
    // SAFETY: the connection is open, and the handler makes no X requests.
    let screen = unsafe {
        (xlib.XSetErrorHandler)(Some(on_error));
        (xlib.XDefaultScreen)(connection.as_ptr())
    };
    let handle = XlibDisplayHandle::new(Some(connection.cast()), screen);
    let register = Box::new(|hook| {
        ERROR_HOOK.get_or_init(|| hook);
    });
    // SAFETY: the connection is never closed.
    unsafe { Display::new(handle.into(), DisplayApiPreference::Glx(register)) }
        .map_err(|error| format!("cannot initialise GLX: {error}"))
}

/// Replaces Xlib's handler, which would end the process when a profile is refused.
unsafe extern "C" fn on_error(connection: *mut xlib::Display, event: *mut XErrorEvent) -> c_int {
    if !ERROR_HOOK
        .get()
        .is_some_and(|hook| hook(connection.cast(), event.cast()))
    {
        // SAFETY: Xlib passes a valid event.
        let event = unsafe { &*event };
        eprintln!(
            "X error {} in request {}.{}",
            event.error_code, event.request_code, event.minor_code
        );
    }
    0
}
