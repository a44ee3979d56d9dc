//! Displays, surfaces and contexts.

use std::collections::BTreeSet;
use std::ffi::CStr;
use std::ptr::{null, null_mut, with_exposed_provenance_mut as handle};
use std::sync::{Mutex, PoisonError};

use super::choosing::attribute;
use super::error::fail;
use crate::calls::Event;
use crate::driver;
use crate::driver::real::{self, Boolean, CURRENT, Handle};
use crate::enums::egl::*;
use crate::faults::catalogue::mishaps;
use crate::faults::wrappers::{FAULTS, announce, contexts};
use crate::variations::stages;
use crate::variations::stages::memory::{Notes, all_notes};
use crate::variations::stages::selected::{DRIVER, SELECTION, chatter};

/// Surfaces that have not been current yet.
static NEW_SURFACES: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());

fn new_surfaces() -> std::sync::MutexGuard<'static, BTreeSet<usize>> {
    NEW_SURFACES.lock().unwrap_or_else(PoisonError::into_inner)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglInitialize(
    display: Handle,
    major: *mut i32,
    minor: *mut i32,
) -> Boolean {
    if !FAULTS.iter().all(|it| mishaps::survives_startup(it)) {
        return fail(EGL_NOT_INITIALIZED, 0);
    }
    // SAFETY: the caller's arguments, unchanged. On success, EGL has written the version.
    unsafe {
        let done = real::eglInitialize(display, major, minor);
        if done != 0 && DRIVER.egl_1_4 && !minor.is_null() {
            *minor = 4;
        }
        done
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateContext(
    display: Handle,
    config: Handle,
    share: Handle,
    attributes: *const i32,
) -> Handle {
    // SAFETY: the caller's arguments, unchanged.
    let context = unsafe { create_context(display, config, share, attributes) };
    // The handle may be that of a destroyed context.
    contexts().remove(&context.addr());
    context
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
    FAULTS.iter().for_each(|it| mishaps::destroy_context(it));
    forget_context(display, context);
    // SAFETY: the caller's arguments, unchanged.
    unsafe { real::eglDestroyContext(display, context) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglMakeCurrent(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> Boolean {
    if DRIVER.egl_1_4 && !context.is_null() && draw.is_null() {
        return fail(EGL_BAD_MATCH, 0);
    }
    if ![0, CURRENT.get()].contains(&context.addr()) {
        announce(Event::Leave);
    }
    // SAFETY: the caller's arguments, unchanged.
    let done = unsafe { real::eglMakeCurrent(display, draw, read, context) };
    if done != 0 {
        CURRENT.set(context.addr());
        driver::forget_unsupported();
        if !context.is_null() {
            made_current(draw);
        }
    }
    done
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffers(display: Handle, surface: Handle) -> Boolean {
    announce(Event::Swap);
    if DRIVER.junk_in_new_storage {
        stages::new_surface();
    }
    // SAFETY: the caller's arguments, unchanged.
    unsafe { real::eglSwapBuffers(display, surface) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePbufferSurface(
    display: Handle,
    config: Handle,
    wanted: *const i32,
) -> Handle {
    // SAFETY: the caller's list.
    let size = [EGL_WIDTH, EGL_HEIGHT].map(|name| unsafe { attribute(wanted, name) });
    if DRIVER.no_pbuffers {
        return fail(EGL_BAD_MATCH, null_mut());
    }
    if DRIVER
        .largest_pbuffer
        .is_some_and(|limit| size.iter().any(|&n| n > Some(limit)))
    {
        return fail(EGL_BAD_ALLOC, null_mut());
    }
    // SAFETY: the caller's arguments, unchanged.
    let surface = unsafe { real::eglCreatePbufferSurface(display, config, wanted) };
    if DRIVER.junk_in_new_storage && !surface.is_null() {
        new_surfaces().insert(surface.addr());
    }
    surface
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindAPI(api: u32) -> Boolean {
    match DRIVER.ceiling {
        Some(it) if it.es != (api == EGL_OPENGL_ES_API) => fail(EGL_BAD_PARAMETER, 0),
        // SAFETY: takes a plain value.
        _ => unsafe { real::eglBindAPI(api) },
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetDisplay(native: Handle) -> Handle {
    // SAFETY: the caller's argument, or none.
    unsafe {
        match DRIVER.egl_1_4 && native.is_null() {
            true => real::eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, native, null()),
            false => real::eglGetDisplay(native),
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryString(display: Handle, name: i32) -> Handle {
    let text: &CStr = match (name, DRIVER.ceiling) {
        _ if DRIVER.egl_1_4 && display.is_null() => return fail(EGL_BAD_DISPLAY, null_mut()),
        (EGL_VERSION, _) if DRIVER.egl_1_4 => c"1.4 Acme",
        (EGL_EXTENSIONS, _) if DRIVER.egl_1_4 => {
            c"EGL_KHR_create_context EGL_KHR_get_all_proc_addresses"
        }
        (EGL_CLIENT_APIS, Some(it)) if it.es => c"OpenGL_ES",
        (EGL_CLIENT_APIS, Some(_)) => c"OpenGL",
        // SAFETY: the caller's arguments, unchanged.
        _ => return unsafe { real::eglQueryString(display, name) },
    };
    text.as_ptr().cast_mut().cast()
}

/// # Safety
/// As for `eglCreateContext`.
unsafe fn create_context(
    display: Handle,
    config: Handle,
    share: Handle,
    wanted: *const i32,
) -> Handle {
    chatter("creating a context");
    // SAFETY: the caller's list.
    let get = |name, default| unsafe { attribute(wanted, name) }.unwrap_or(default);
    let version = (
        get(EGL_CONTEXT_MAJOR_VERSION, 1) as u8,
        get(EGL_CONTEXT_MINOR_VERSION, 0) as u8,
    );
    let is_core = version >= (3, 2) && get(EGL_CONTEXT_OPENGL_PROFILE_MASK, 1) == 1;
    if DRIVER.ceiling.is_some_and(|it| version > it.version) || DRIVER.core_only && !is_core {
        return fail(EGL_BAD_MATCH, null_mut());
    }
    if DRIVER.one_context && all_notes(|all| all.keys().any(|&context| context != 0)) {
        return fail(EGL_BAD_ALLOC, null_mut());
    }
    // SAFETY: the caller's arguments, unchanged.
    let context = unsafe { real::eglCreateContext(display, config, share, wanted) };
    all_notes(|all| {
        let shared = all.get(&share.addr()).filter(|_| !share.is_null());
        let names = shared.map(|notes| notes.names.clone()).unwrap_or_default();
        all.insert(
            context.addr(),
            Notes {
                names,
                is_without_errors: get(EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 0) != 0,
                config: config.expose_provenance(),
                ..Notes::default()
            },
        )
    });
    context
}

fn forget_context(display: Handle, context: Handle) {
    if let Some(helper @ 1..) =
        all_notes(|all| all.remove(&context.addr())).map(|notes| notes.helper)
    {
        // SAFETY: the handle is EGL's own.
        unsafe { real::eglDestroyContext(display, handle(helper)) };
    }
}

/// Follows a successful `eglMakeCurrent` of a context.
fn made_current(surface: Handle) {
    if SELECTION.is_some() {
        stages::start_context();
    }
    if new_surfaces().remove(&surface.addr()) {
        stages::new_surface();
    }
}
