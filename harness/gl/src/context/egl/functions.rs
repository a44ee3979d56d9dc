//! An EGL library's functions. The crates that bind EGL load it only by its standard name, or want
//! all of a version exported, which a vendor's library or a wrapper around one need not do.

use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;

use khronos_egl as egl;
use libloading::Library;

use crate::context::library::{symbol, text};

/// A display, config, context, surface, device or native object.
pub type Handle = *mut c_void;

macro_rules! functions {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        /// Each function fails, with zero, if the library lacks it.
        pub struct Egl(&'static Library);

        #[allow(non_snake_case, clippy::zero_ptr)]
        impl Egl {
            $(pub unsafe fn $name(&self, $($argument: $type),*) -> $result {
                type Function = unsafe extern "system" fn($($type),*) -> $result;
                let name = CStr::from_bytes_with_nul(concat!(stringify!($name), "\0").as_bytes());
                let found = name.ok().and_then(|name| self.function(name));
                // SAFETY: the signature is EGL's, and the caller keeps the function's contract.
                found.map_or(0 as $result, |address| unsafe {
                    transmute::<*const c_void, Function>(address)($($argument),*)
                })
            })*
        }
    };
}

functions! {
    eglBindAPI(api: u32) -> u32;
    eglChooseConfig(display: Handle, wanted: *const i32, configs: *mut Handle, room: i32, count: *mut i32) -> u32;
    eglCreateContext(display: Handle, config: Handle, share: Handle, attributes: *const i32) -> Handle;
    eglCreateImageKHR(display: Handle, context: Handle, target: u32, buffer: Handle, attributes: *const i32) -> Handle;
    eglCreatePbufferSurface(display: Handle, config: Handle, attributes: *const i32) -> Handle;
    eglCreateWindowSurface(display: Handle, config: Handle, window: Handle, attributes: *const i32) -> Handle;
    eglDestroyContext(display: Handle, context: Handle) -> u32;
    eglDestroyImageKHR(display: Handle, image: Handle) -> u32;
    eglDestroySurface(display: Handle, surface: Handle) -> u32;
    eglGetConfigAttrib(display: Handle, config: Handle, name: i32, value: *mut i32) -> u32;
    eglGetCurrentContext() -> Handle;
    eglGetDisplay(native: Handle) -> Handle;
    eglGetError() -> i32;
    eglGetPlatformDisplay(platform: u32, native: Handle, attributes: *const isize) -> Handle;
    eglGetPlatformDisplayEXT(platform: u32, native: Handle, attributes: *const i32) -> Handle;
    eglInitialize(display: Handle, major: *mut i32, minor: *mut i32) -> u32;
    eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> u32;
    eglQueryDevicesEXT(room: i32, devices: *mut Handle, count: *mut i32) -> u32;
    eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char;
    eglQueryString(display: Handle, name: i32) -> *const c_char;
    eglSwapBuffers(display: Handle, surface: Handle) -> u32;
}

impl Egl {
    /// `None` if it is no EGL.
    pub fn new(library: &'static Library) -> Option<Egl> {
        symbol(library, c"eglGetProcAddress").map(|_| Egl(library))
    }

    /// An address is no proof of support.
    pub fn proc_address(&self, name: &CStr) -> *const c_void {
        type Function = unsafe extern "system" fn(*const c_char) -> *const c_void;
        // SAFETY: this is the function's signature, and the name is terminated.
        symbol(self.0, c"eglGetProcAddress").map_or(std::ptr::null(), |get| unsafe {
            transmute::<*const c_void, Function>(get)(name.as_ptr())
        })
    }

    fn function(&self, name: &CStr) -> Option<*const c_void> {
        let queried = || Some(self.proc_address(name)).filter(|found| !found.is_null());
        symbol(self.0, name).or_else(queried)
    }

    /// Says why the last call failed.
    pub fn failure(&self, what: &str) -> String {
        // SAFETY: it takes nothing.
        match egl::Error::try_from(unsafe { self.eglGetError() }) {
            Ok(error) => format!("{what}: {error:?}"),
            Err(_) => what.to_owned(),
        }
    }

    /// Of the library itself. Before EGL 1.5 there may be no such list.
    pub fn offers(&self, extension: &str) -> bool {
        // SAFETY: this is no display.
        unsafe { self.display_offers(egl::NO_DISPLAY, extension) }
    }

    /// # Safety
    ///
    /// The display is this library's, or none.
    pub unsafe fn display_offers(&self, display: Handle, extension: &str) -> bool {
        // SAFETY: the caller's promise; the function returns a string or null.
        let list = unsafe { text(self.eglQueryString(display, egl::EXTENSIONS)) };
        list.is_some_and(|list| list.split(' ').any(|name| name == extension))
    }
}

/// The handles that `query` lists. It takes an array, its length, and a place for the count.
pub fn listed(query: impl Fn(*mut Handle, i32, &mut i32) -> u32) -> Vec<Handle> {
    let mut count = 0;
    query(std::ptr::null_mut(), 0, &mut count);
    let mut handles = vec![std::ptr::null_mut(); count.max(0) as usize];
    if count <= 0 || query(handles.as_mut_ptr(), count, &mut count) == egl::FALSE {
        count = 0;
    }
    handles.truncate(count.max(0) as usize);
    handles
}
