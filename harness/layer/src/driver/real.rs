//! The real EGL library.

use std::cell::Cell;
use std::ffi::{CStr, OsString, c_char, c_void};
use std::path::Path;
use std::sync::LazyLock;

use libloading::Library;

use super::process::{quit, variable};
use crate::enums::egl::*;

thread_local! {
    /// The handle of the current `EGLContext`.
    pub static CURRENT: Cell<usize> = const { Cell::new(0) };
}

/// A display, config, context, surface, sync, image, native object, string or function.
pub type Handle = *mut c_void;
pub type Boolean = u32;

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let path = variable("STENCILCHECK_FAULT_EGL").unwrap_or_else(system_library);
    // SAFETY: the user names an EGL library, whose initialisers are as safe as in any EGL program.
    let library = unsafe { Library::new(&path) }
        .unwrap_or_else(|error| quit(format_args!("cannot load the real EGL: {error}")));
    // SAFETY: the symbol is only looked for.
    if unsafe { library.get::<Handle>(b"stencilcheck_faults_layer") }.is_ok() {
        quit(format_args!("{path:?} is this layer, not a real EGL"));
    }
    library
});

/// Marks this library, which would recurse for ever if it loaded itself.
#[unsafe(no_mangle)]
extern "C" fn stencilcheck_faults_layer() {}

/// An absolute path, because the bare name may lead back to this library.
fn system_library() -> OsString {
    let multiarch = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    [&multiarch, "/usr/lib64", "/usr/lib", "/usr/local/lib"]
        .map(|folder| Path::new(folder).join("libEGL.so.1"))
        .into_iter()
        .find(|path| path.exists())
        .unwrap_or_else(|| {
            quit(format_args!(
                "found no libEGL.so.1; set STENCILCHECK_FAULT_EGL"
            ))
        })
        .into()
}

/// Defines each of the real library's functions, and exports those that the layer leaves alone.
macro_rules! functions {
    (
        wrapped { $($wrapped:ident $wrapped_args:tt -> $wrapped_result:ty;)* }
        forwarded { $($name:ident($($arg:ident: $type:ty),*) -> $result:ty;)* }
    ) => {
        $(functions!(real $wrapped $wrapped_args -> $wrapped_result);)*
        $(functions!(real $name($($arg: $type),*) -> $result);)*

        mod exported {
            use super::*;
            $(#[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($arg: $type),*) -> $result {
                // SAFETY: the caller's arguments, unchanged.
                unsafe { super::$name($($arg),*) }
            })*
        }
    };
    (real $name:ident($($arg:ident: $type:ty),*) -> $result:ty) => {
        pub unsafe fn $name($($arg: $type),*) -> $result {
            type Function = unsafe extern "C" fn($($type),*) -> $result;
            static FUNCTION: LazyLock<Option<Function>> = LazyLock::new(|| {
                // SAFETY: the signature is EGL's, and the library is never unloaded.
                unsafe { LIBRARY.get(stringify!($name).as_bytes()) }.ok().map(|symbol| *symbol)
            });
            // SAFETY: the caller keeps EGL's contract. Zero is EGL's failure, for an older library.
            FUNCTION.map_or(0 as $result, |function| unsafe { function($($arg),*) })
        }
    };
}

functions! {
    wrapped {
        eglCreateContext(
            display: Handle, config: Handle, share: Handle, attributes: *const i32
        ) -> Handle;
        eglDestroyContext(display: Handle, context: Handle) -> Boolean;
        eglGetError() -> i32;
        eglGetProcAddress(name: *const c_char) -> Handle;
        eglInitialize(display: Handle, major: *mut i32, minor: *mut i32) -> Boolean;
        eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> Boolean;
        eglBindAPI(api: u32) -> Boolean;
        eglChooseConfig(
            display: Handle, attributes: *const i32, configs: *mut Handle, size: i32,
            count: *mut i32
        ) -> Boolean;
        eglCreatePbufferSurface(display: Handle, config: Handle, attributes: *const i32) -> Handle;
        eglGetConfigAttrib(
            display: Handle, config: Handle, attribute: i32, value: *mut i32
        ) -> Boolean;
        eglGetConfigs(display: Handle, configs: *mut Handle, size: i32, count: *mut i32) -> Boolean;
        eglGetDisplay(native: Handle) -> Handle;
        eglQueryString(display: Handle, name: i32) -> Handle;
        eglSwapBuffers(display: Handle, surface: Handle) -> Boolean;
    }
    forwarded {
        eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean;
        eglClientWaitSync(display: Handle, sync: Handle, flags: i32, timeout: u64) -> i32;
        eglCopyBuffers(display: Handle, surface: Handle, pixmap: Handle) -> Boolean;
        eglCreateImage(
            display: Handle, context: Handle, target: u32, buffer: Handle, attributes: *const isize
        ) -> Handle;
        eglCreatePbufferFromClientBuffer(
            display: Handle, kind: u32, buffer: Handle, config: Handle, attributes: *const i32
        ) -> Handle;
        eglCreatePixmapSurface(
            display: Handle, config: Handle, pixmap: Handle, attributes: *const i32
        ) -> Handle;
        eglCreatePlatformPixmapSurface(
            display: Handle, config: Handle, pixmap: Handle, attributes: *const isize
        ) -> Handle;
        eglCreatePlatformWindowSurface(
            display: Handle, config: Handle, window: Handle, attributes: *const isize
        ) -> Handle;
        eglCreateSync(display: Handle, kind: u32, attributes: *const isize) -> Handle;
        eglCreateWindowSurface(
            display: Handle, config: Handle, window: Handle, attributes: *const i32
        ) -> Handle;
        eglDestroyImage(display: Handle, image: Handle) -> Boolean;
        eglDestroySurface(display: Handle, surface: Handle) -> Boolean;
        eglDestroySync(display: Handle, sync: Handle) -> Boolean;
        eglGetCurrentContext() -> Handle;
        eglGetCurrentDisplay() -> Handle;
        eglGetCurrentSurface(which: i32) -> Handle;
        eglGetPlatformDisplay(platform: u32, native: Handle, attributes: *const isize) -> Handle;
        eglGetSyncAttrib(
            display: Handle, sync: Handle, attribute: i32, value: *mut isize
        ) -> Boolean;
        eglQueryAPI() -> u32;
        eglQueryContext(
            display: Handle, context: Handle, attribute: i32, value: *mut i32
        ) -> Boolean;
        eglQuerySurface(
            display: Handle, surface: Handle, attribute: i32, value: *mut i32
        ) -> Boolean;
        eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean;
        eglReleaseThread() -> Boolean;
        eglSurfaceAttrib(display: Handle, surface: Handle, attribute: i32, value: i32) -> Boolean;
        eglSwapInterval(display: Handle, interval: i32) -> Boolean;
        eglTerminate(display: Handle) -> Boolean;
        eglWaitClient() -> Boolean;
        eglWaitGL() -> Boolean;
        eglWaitNative(engine: i32) -> Boolean;
        eglWaitSync(display: Handle, sync: Handle, flags: i32) -> Boolean;
    }
}

pub fn real_address(name: &CStr) -> Handle {
    // SAFETY: the string is terminated.
    unsafe { eglGetProcAddress(name.as_ptr()) }
}

/// The width and height of the current draw surface.
pub fn surface_size() -> [i32; 2] {
    [EGL_WIDTH, EGL_HEIGHT].map(|attribute| {
        let mut value = 0;
        // SAFETY: the handles are EGL's own, and it writes one value.
        unsafe {
            let surface = eglGetCurrentSurface(EGL_DRAW);
            eglQuerySurface(eglGetCurrentDisplay(), surface, attribute, &mut value);
        }
        value
    })
}
